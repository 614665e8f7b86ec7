"""Turns a PDF that is open in the browser into passages. The extension then records them, and the file is not kept."""

import flask

from readlight.errors import ReadlightError, UnavailableError
from readlight.reading.pdf import MAX_BYTES
from readlight.server.children import works
from readlight.server.children.child import Child
from readlight.server.companion import Companion
from readlight.server.requests import json_response

blueprint = flask.Blueprint("pdf", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.post("/api/pdf-text")
def text() -> flask.Response:
    flask.request.max_content_length = MAX_BYTES
    try:
        with Child(works.PDF, flask.request.get_data()) as child:
            return json_response(next(iter(child)))
    except UnavailableError as error:
        # The same file would crash or hang it again.
        raise ReadlightError(str(error)) from error
