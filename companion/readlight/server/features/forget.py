"""The Privacy page: how much data there is, backing it up, forgetting, retention, and who has access."""

import flask
import msgspec
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.keeping import forgetting
from readlight.keeping.backups import data_files, write_backup
from readlight.keeping.spans import parse_span
from readlight.protocol.events import Url
from readlight.reading.privacy import site_of
from readlight.server.companion import Companion, current_companion
from readlight.server.features.camera import current_camera
from readlight.settings import load_settings
from readlight.settings.keeping import MAX_RETENTION_DAYS, KeepingSettings
from readlight.settings.sites import SiteSettings
from readlight.store.tokens import grants, revoke
from readlight.store.visits import count_pages

blueprint = flask.Blueprint("forget", __name__)


class Forgetting(msgspec.Struct):
    url: Url
    whole_site: bool = False


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("forget", Forgetting, lambda companion, _, asked: str(_forget_for_popup(companion, asked)))


def _forget_for_popup(companion: Companion, asked: Forgetting) -> forgetting.Forgotten:
    if asked.whole_site:
        return companion.analyst.call_slow(forgetting.forget_site, site_of(asked.url))
    return companion.analyst.call_slow(forgetting.forget_page, asked.url)


@blueprint.get("/data")
@blueprint.get("/sites")
def earlier_address() -> Response:
    return flask.redirect(flask.url_for(".overview", _anchor="sites" if flask.request.path == "/sites" else None))


@blueprint.get("/privacy")
def overview(outcome: str = "", proposal: tuple[int, str] | None = None) -> str:
    companion = current_companion()
    home, store = companion.home, companion.store
    return flask.render_template(
        "privacy.html",
        sites=load_settings(store, SiteSettings),
        outcome=outcome,
        proposal=proposal,
        pages=count_pages(store),
        size_bytes=sum((home.folder / name).stat().st_size for name in data_files(home)),
        retention_days=load_settings(store, KeepingSettings).retention_days,
        grants=grants(store),
    )


@blueprint.post("/data/backup")
def backup() -> str:
    return overview(f"Backed up to {current_companion().analyst.call_slow(write_backup)}.")


@blueprint.post("/data/retention")
def retention() -> str:
    companion, form = current_companion(), flask.request.form
    days = form.get("days", -1, type=int)
    if not 0 <= days <= MAX_RETENTION_DAYS:
        raise ReadlightError(f"Give a number of days from 0, which keeps everything, to {MAX_RETENTION_DAYS:,}.")
    if days and "confirmed" not in form:
        cutoff_ms = forgetting.retention_cutoff_ms(days)
        return overview(proposal=(days, companion.analyst.call_slow(forgetting.describe_span, 0, cutoff_ms)))
    companion.change_settings(KeepingSettings, retention_days=days)
    companion.analyst.call_slow(forgetting.forget_expired)
    return overview("Saved.")


@blueprint.post("/data/forget/page")
def page() -> str:
    return overview(str(current_companion().analyst.call_slow(forgetting.forget_page, flask.request.form["url"])))


@blueprint.post("/data/forget/site")
def site() -> str:
    form, analyst = flask.request.form, current_companion().analyst
    return overview(str(analyst.call_slow(forgetting.forget_site, form["site"], subdomains="subdomains" in form)))


@blueprint.post("/data/forget/span")
def span() -> str:
    start_ms, end_ms = parse_span(flask.request.form["start"], flask.request.form.get("end", ""))
    return overview(str(current_companion().analyst.call_slow(forgetting.forget_span, start_ms, end_ms)))


@blueprint.post("/data/forget/everything")
def everything() -> str:
    if flask.request.form["confirmation"].strip().lower() != "everything":
        raise ReadlightError("Nothing was erased. Type the word “everything” to confirm.")
    forgotten = current_companion().analyst.call_slow(forgetting.forget_everything)
    current_camera().reload_calibrations()
    return overview(str(forgotten))


@blueprint.post("/data/revoke/<int(max=1000000000):grant_id>")
def revoke_access(grant_id: int) -> Response:
    revoke(current_companion().store, grant_id)
    return flask.redirect(flask.url_for(".overview", _anchor="access"), 303)
