"""The Set-up page: a checklist from a new install to a working one, and the state of each part."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

import flask
from gevent.pool import Group
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.language import download
from readlight.memory.history_import import import_profile
from readlight.memory.profiles import find_histories, profile_name, refusals
from readlight.server.companion import Companion, current_companion
from readlight.server.pairing import FIREFOX_FILE, spaced
from readlight.service import service_for, start_at_login
from readlight.store.history import has_imported_history
from readlight.store.tokens import issue_pairing_code

_log = logging.getLogger(__name__)

blueprint = flask.Blueprint("setup", __name__)


@dataclass
class _Import:
    """The latest import of browsers' history. `reports` has a profile's name, what happened, and whether it failed."""

    running: Group = field(default_factory=Group)
    reports: list[tuple[str, str, bool]] = field(default_factory=list)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    latest = companion.app.extensions["history_import"] = _Import()
    companion.on_stop.append(latest.running.kill)


@blueprint.before_request
def _keep_the_demo_apart() -> None:
    if current_companion().is_demo and flask.request.method == "POST":
        raise ReadlightError("The demo cannot be set up. Stop it, and start Readlight without `demo`.")


@blueprint.context_processor
def _progress() -> dict[str, object]:
    return {"latest_import": _latest_import(), "is_imported": has_imported_history(current_companion().store)}


def _latest_import() -> _Import:
    latest: _Import = flask.current_app.extensions["history_import"]
    return latest


@blueprint.get("/welcome")
def checklist(**outcome: object) -> str:
    companion = current_companion()
    # The Microsoft Store's Python keeps what it writes to AppData elsewhere. Other programs need the real place.
    home = Home(companion.home.folder.resolve())
    return flask.render_template(
        "setup.html",
        home=home,
        firefox_file=home.extension / FIREFOX_FILE,
        is_firefox="Firefox/" in flask.request.user_agent.string,
        is_multilingual=download.is_installed(),
        starts_at_login=service_for(companion.home).is_installed(),
        **outcome,
    )


@blueprint.post("/welcome")
def pairing_code() -> str:
    return checklist(code=spaced(issue_pairing_code(current_companion().store)))


@blueprint.get("/welcome/<any(connection, history):fragment>")
def fragment(fragment: str) -> str:
    return flask.render_template(f"setup_{fragment}.html")


@blueprint.get("/welcome/<any(profiles, login):_step>")
def reopened(_step: str) -> Response:
    """A button leaves its address in the address bar."""
    return flask.redirect(flask.url_for(".checklist"))


@blueprint.post("/welcome/profiles")
def find_profiles() -> str:
    """Only on request: macOS asks the user when a program looks into another's folder."""
    profiles = [(str(database), profile_name(database)) for database in find_histories()]
    return checklist(profiles=profiles, refusals=refusals())


@blueprint.post("/welcome/history")
def import_history() -> Response:
    ticked, latest = flask.request.form.getlist("profile"), _latest_import()
    if not (chosen := [database for database in find_histories() if str(database) in ticked]):
        raise ReadlightError("Nothing was imported. Tick at least one browser.")
    if latest.running:
        raise ReadlightError("An import is still running. Wait for it to finish.")
    latest.reports = []
    latest.running.spawn(_import_each, current_companion(), chosen, latest)
    return flask.redirect(flask.url_for(".checklist", _anchor="history"), 303)


def _import_each(companion: Companion, databases: list[Path], latest: _Import) -> None:
    for database in databases:
        try:
            report, has_failed = companion.analyst.call_slow(import_profile, database), False
        except (ReadlightError, RuntimeError) as error:
            _log.warning("Could not import a browser's history: %s", error)
            report, has_failed = str(error), True
        latest.reports.append((profile_name(database), report, has_failed))


@blueprint.post("/welcome/login")
def login() -> Response | str:
    home = current_companion().home
    try:
        # Installing it again would stop a companion that it had started, which may be this one.
        if not service_for(home).is_installed():
            start_at_login(home)
    except ReadlightError as error:
        return checklist(login_fault=str(error))
    return flask.redirect(flask.url_for(".checklist", _anchor="login"), 303)
