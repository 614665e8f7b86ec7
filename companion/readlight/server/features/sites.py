"""Excluding sites from recording, from the popup or the dashboard."""

from typing import Annotated

import flask
import msgspec
from werkzeug.wrappers import Response

from readlight.reading.privacy import is_excluded, normal_site
from readlight.server.companion import Companion, Link, current_companion
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings

blueprint = flask.Blueprint("sites", __name__)


class Exclusion(msgspec.Struct):
    site: Annotated[str, msgspec.Meta(max_length=8_192)]
    excluded: bool


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.links.append(Link(80, "Excluded sites", "sites.listing"))
    companion.add_call("exclude", Exclusion, lambda companion, _, exclusion: _set_excluded(companion, exclusion))


def _set_excluded(companion: Companion, exclusion: Exclusion) -> None:
    site, sites = normal_site(exclusion.site), load_settings(companion.store, SiteSettings)
    excluded, allowed = set(sites.excluded) - {site}, set(sites.allowed) - {site}
    if exclusion.excluded:
        excluded.add(site)
    elif is_excluded(f"https://{site}/", (), ()):
        allowed.add(site)
    companion.change_settings(SiteSettings, excluded=sorted(excluded), allowed=sorted(allowed))


@blueprint.get("/sites")
def listing() -> str:
    return flask.render_template("sites.html", sites=load_settings(current_companion().store, SiteSettings))


@blueprint.post("/sites")
def change() -> Response:
    form = flask.request.form
    _set_excluded(current_companion(), Exclusion(form["site"], form["excluded"] == "yes"))
    return flask.redirect(flask.url_for(".listing"), 303)
