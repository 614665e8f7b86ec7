"""Excluding sites from recording, from the popup or the dashboard."""

from typing import Annotated

import flask
import msgspec
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.keeping.forgetting import forget_addresses
from readlight.keeping.review import keep_held, review_stored
from readlight.reading.privacy import is_excluded, normal_site
from readlight.server.companion import Companion, current_companion
from readlight.server.features.forget import overview
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings
from readlight.store import held

blueprint = flask.Blueprint("sites", __name__)


class Exclusion(msgspec.Struct):
    site: Annotated[str, msgspec.Meta(max_length=8_192)]
    excluded: bool


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("exclude", Exclusion, lambda companion, _, exclusion: _set_excluded(companion, exclusion))
    companion.on_start.append(lambda: _review(companion))


def _review(companion: Companion) -> None:
    """A participant's record stays as their study made it."""
    if companion.host is None:
        review_stored(companion.store)


def _set_excluded(companion: Companion, exclusion: Exclusion) -> None:
    """Taking back one's own exclusion of a social site does not let its direct messages in. Including it does."""
    site, sites = normal_site(exclusion.site), load_settings(companion.store, SiteSettings)
    excluded, allowed = set(sites.excluded) - {site}, set(sites.allowed) - {site}
    if exclusion.excluded:
        excluded.add(site)
    elif site not in sites.excluded or is_excluded(f"https://{site}/", (), ()):
        allowed.add(site)
    companion.change_settings(SiteSettings, excluded=sorted(excluded), allowed=sorted(allowed))
    _review(companion)


@blueprint.app_template_global()
def held_back() -> tuple[list[held.HeldSite], int]:
    """The visits, by site, and the number of clicks."""
    store = current_companion().store
    return held.held_sites(store), len(held.held_click_urls(store))


@blueprint.post("/sites")
def change() -> Response:
    companion, form = current_companion(), flask.request.form
    if form["excluded"] == "default":
        allowed = set(load_settings(companion.store, SiteSettings).allowed) - {normal_site(form["site"])}
        companion.change_settings(SiteSettings, allowed=sorted(allowed))
        _review(companion)
    else:
        _set_excluded(companion, Exclusion(form["site"], form["excluded"] == "yes"))
    return flask.redirect(flask.url_for("forget.overview", _anchor="sites"), 303)


@blueprint.post("/sites/held")
def decide() -> str:
    companion, choice = current_companion(), flask.request.form["choice"]
    store = companion.store
    if choice == "keep":
        keep_held(store)
        return overview("Kept. They count again, but nothing new is recorded there.")
    if choice != "forget":
        raise ReadlightError("Choose “forget” or “keep”.")
    urls = {*held.held_page_urls(store), *held.held_click_urls(store)}
    forgotten = companion.analyst.call_slow(forget_addresses, urls)
    return overview(str(forgotten) if forgotten or not urls else "Forgot the clicks.")
