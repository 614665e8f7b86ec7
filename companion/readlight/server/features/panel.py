"""Whether a panel's model takes part in ranking, and how to get one."""

import flask
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.ranking.panel.stored import describe_model, loaded_model, remove_model
from readlight.server.companion import Companion, current_companion

blueprint = flask.Blueprint("panel", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/panel")
def page() -> str:
    try:
        model = loaded_model(current_companion().home)
        description = describe_model(model) if model else ""
    except ReadlightError as error:
        description = str(error)
    return flask.render_template("panel.html", description=description)


@blueprint.post("/panel/remove")
def remove() -> Response:
    remove_model(current_companion().home)
    return flask.redirect(flask.url_for(".page"), 303)
