"""Searching the history."""

import flask

from readlight.memory.search import search_history
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import json_response

blueprint = flask.Blueprint("history", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/api/search")
def search() -> flask.Response:
    return json_response(current_companion().analyst.call(search_history, flask.request.args.get("q", "")))
