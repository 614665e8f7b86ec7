"""The few settings that a person needs, and the saving of any setting."""

import flask
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.server.companion import Companion, current_companion
from readlight.settings import sections
from readlight.settings.controls import all_controls, changed_controls, controls_on

blueprint = flask.Blueprint("settings", __name__)
blueprint.add_app_template_global(controls_on)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/settings")
def form() -> str:
    return flask.render_template("settings.html", changed=changed_controls(current_companion().store, "methods"))


@blueprint.post("/settings/<name>")
def save(name: str) -> Response:
    """Changes only the fields that are sent."""
    section = next((section for section in sections() if section.name == name), None) or flask.abort(404)
    given = flask.request.form
    controls = [control for control in all_controls() if control.section is section and control.name in given]
    if not controls:
        raise ReadlightError(f"The form names none of the settings under “{section.title}”.")
    # A browser leaves an unticked box out, so each box follows a hidden "false".
    changes = {control.name: given.getlist(control.name)[-1].strip() for control in controls}
    current_companion().change_settings(section, **changes)
    if flask.request.accept_mimetypes.best == "application/json":
        return flask.Response(status=204)
    return flask.redirect(flask.url_for(".form"), 303)
