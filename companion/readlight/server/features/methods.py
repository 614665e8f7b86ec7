"""The papers' methods and their options, behind the Research switch."""

import flask
from werkzeug.wrappers import Response

from readlight.server.companion import Companion, current_companion
from readlight.settings.controls import changed_controls

blueprint = flask.Blueprint("methods", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/methods")
def form() -> str:
    return flask.render_template("methods.html")


@blueprint.post("/methods/defaults")
def restore_defaults() -> Response:
    companion = current_companion()
    for control in changed_controls(companion.store, "methods"):
        companion.change_settings(control.section, **{control.name: control.default})
    return flask.redirect(flask.url_for(".form"), 303)
