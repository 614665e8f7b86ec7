"""Puts the Flask app together."""

import importlib
import mimetypes
import pkgutil

import flask
from flask_sock import Sock
from werkzeug.exceptions import HTTPException, Unauthorized

from readlight.errors import ReadlightError, UnavailableError
from readlight.home import Home
from readlight.server import access, features, menu, wording
from readlight.server.children.analyst import Analyst
from readlight.server.companion import Companion
from readlight.server.conversation import converse
from readlight.store.database import Store

MAX_REQUEST_BYTES = 32 * 1024 * 1024


def create_companion(
    home: Home,
    store: Store,
    port: int,
    *,
    camera_source: str | None = None,
    is_demo: bool = False,
    host: Companion | None = None,
) -> Companion:
    # Python takes these from Windows' registry, where any program may have changed them.
    for kind, ending in ("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg"):
        mimetypes.add_type(kind, ending)
    app = flask.Flask(__name__)
    app.url_map.merge_slashes = False
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.config["SOCK_SERVER_OPTIONS"] = {"receive_bytes": 65_536}
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(wording.FILTERS)
    companion = Companion(home, store, port, app, Analyst(home), camera_source, is_demo, host)
    app.extensions["readlight"] = companion
    app.jinja_env.globals.update(
        companion=companion,
        menu=menu.shown,
        research_is_on=menu.research_is_on,
        command=wording.command,
        counted=wording.counted,
    )

    app.register_blueprint(access.blueprint)
    socket = flask.Blueprint("socket", __name__)
    socket.before_request(_decline_compression)
    Sock().route("/ws", bp=socket)(converse)
    app.register_blueprint(socket)
    app.register_error_handler(HTTPException, _explain)
    app.register_error_handler(ReadlightError, _explain)

    for module in pkgutil.iter_modules(features.__path__):
        importlib.import_module(f"{features.__name__}.{module.name}").install(companion)
    return companion


def _decline_compression() -> None:
    """It gains nothing on loopback, and would let a small message unpack to a huge one."""
    flask.request.environ.pop("HTTP_SEC_WEBSOCKET_EXTENSIONS", None)


def _explain(error: HTTPException | ReadlightError) -> tuple[str | dict[str, str], int, dict[str, str]]:
    """A page for a person and JSON for a program."""
    if isinstance(error, HTTPException):
        status, message = error.code or 500, error.description or error.name
    else:
        status, message = 503 if isinstance(error, UnavailableError) else 400, str(error)
    if status == 413:
        message = f"A request may hold at most {flask.request.max_content_length:,} bytes."
    headers = {"WWW-Authenticate": "Bearer"} if isinstance(error, Unauthorized) else {}

    if flask.request.path.startswith("/api/") or "text/html" not in flask.request.headers.get("Accept", ""):
        return {"error": message}, status, headers
    if not access.presented_token():
        return access.signed_out_page(), status, headers
    return flask.render_template("error.html", message=message), status, headers
