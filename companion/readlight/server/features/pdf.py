"""Turns a PDF that is open in the browser into passages. The extension then records them, and the file is not kept."""

import flask

from readlight.reading.pdf import MAX_BYTES, read_pdf
from readlight.server.companion import Companion
from readlight.server.requests import json_response

blueprint = flask.Blueprint("pdf", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.post("/api/pdf-text")
def text() -> flask.Response:
    flask.request.max_content_length = MAX_BYTES
    return json_response(read_pdf(flask.request.get_data()))
