"""The demo's own result page. It is ranked as any search is, and its "why" box is the extension's own."""

from typing import Annotated, Literal

import flask
import gevent
import msgspec
from werkzeug.wrappers import Response

from readlight import pipeline
from readlight.assets import extension_folder
from readlight.demo import visitor
from readlight.errors import ReadlightError
from readlight.protocol.events import Name
from readlight.server.companion import Companion, current_companion
from readlight.server.features.rerank import warm
from readlight.server.requests import json_body, json_response

blueprint = flask.Blueprint("demo", __name__, url_prefix="/demo")

# These two talk through the extension's background. The demo's own talk to this module.
_REPLACED = {"content/results/frame.js": "demo/frame.js", "content/results/messages.js": "demo/messages.js"}


class Presence(msgspec.Struct):
    article: Annotated[int, msgspec.Meta(ge=0, le=1)]
    visit: Name
    present: bool


class Call(msgspec.Struct):
    name: Literal["explain", "less_like_this", "undo_less_like_this", "site_rule"]
    arguments: msgspec.Raw


def install(companion: Companion) -> None:
    if companion.is_demo and not companion.host:
        companion.app.register_blueprint(blueprint)
        companion.on_start.append(lambda: gevent.spawn(warm, companion))


@blueprint.get("")
def page() -> str:
    return flask.render_template("demo.html", scene=visitor.scene())


@blueprint.get("/extension/<path:name>")
def extension_file(name: str) -> Response:
    if name in _REPLACED:
        return flask.current_app.send_static_file(_REPLACED[name])
    return flask.send_from_directory(extension_folder(), name)


@blueprint.post("/ranking")
def ranking() -> Response:
    scene = visitor.scene()
    return json_response(current_companion().analyst.call(pipeline.rerank, scene.query, scene.listed))


@blueprint.post("/presence")
def presence() -> Response:
    told = json_body(Presence)
    article = visitor.scene().articles[told.article]
    current_companion().analyst.call_slow(visitor.note_presence, article, told.visit, told.present)
    return json_response(None)


@blueprint.post("/call")
def call() -> Response:
    companion, asked = current_companion(), json_body(Call)
    kind, handler = companion.calls[asked.name]
    try:
        arguments = msgspec.json.decode(asked.arguments, type=kind)
    except msgspec.ValidationError as error:
        raise ReadlightError(f"The arguments are not as expected: {error}.") from error
    return json_response(handler(companion, None, arguments))


@blueprint.post("/again")
def again() -> Response:
    current_companion().analyst.call_slow(visitor.start_again)
    return flask.redirect(flask.url_for(".page"), 303)
