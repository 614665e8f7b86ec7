"""Serves a study's own pages and frozen result lists at study.localhost, while its session runs.

It is an app of its own, which knows nothing of any history and so asks for no login. A stimulus may run scripts: to a
browser it is another site than the dashboard, and it may load nothing from anywhere else.
"""

import flask
import msgspec
from werkzeug.exceptions import NotFound
from werkzeug.wrappers import Response

from readlight.server.engines import Engine
from readlight.studies.folders import Study
from readlight.studies.protocol import OWN_HOST, PAGES, SEARCHES, Protocol
from readlight.studies.stimuli import address_of, page_files
from readlight.studies.words import direction_of, phrase
from readlight.textfiles import open_text

_TEXT_SUFFIXES = {".html": "text/html", ".htm": "text/html", ".txt": "text/plain"}


def engines_of(protocol: Protocol, port: int) -> list[object]:
    """How the extension finds the results in session_results.html."""
    engine = Engine(
        name="study",
        title="The study",
        hosts=(f"{OWN_HOST}:{port}",),
        path=f"^/{SEARCHES}",
        query_parameters=("q",),
        result="#results > li",
        link="h2 > a",
        snippet="p",
    )
    return [msgspec.to_builtins(engine)] if protocol.searches else []


def stimulus_app(study: Study, port: int) -> flask.Flask:
    app, protocol = flask.Flask(__name__, static_folder=None), study.protocol

    @app.get(f"/{PAGES}<path:name>")
    def page(name: str) -> Response:
        if (path := page_files(study.folder).get(PAGES + name)) is None:
            raise NotFound
        if kind := _TEXT_SUFFIXES.get(path.suffix.lower()):
            with open_text(path, errors="surrogateescape") as file:
                return _text(file.read(), path.read_bytes(), kind)
        return flask.send_file(path)

    @app.get(f"/{SEARCHES}<name>")
    def results(name: str) -> str:
        if (search := protocol.search(SEARCHES + name)) is None:
            raise NotFound
        return flask.render_template(
            "session_results.html",
            search=search,
            addresses=[address_of(result.url, protocol, port) for result in search.results],
            language=protocol.language,
            direction=direction_of(protocol),
            heading=phrase(protocol, "search_results"),
        )

    app.after_request(_confine)
    return app


def _text(text: str, as_saved: bytes, kind: str) -> Response:
    """A file that is not Unicode goes as it was saved, for the browser to read by its <meta charset>."""
    try:
        return Response(text.encode(), mimetype=kind)
    except UnicodeError:
        return Response(as_saved, content_type=kind)


def _confine(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = (
        "default-src 'self' 'unsafe-inline' data: blob:; form-action 'self'; base-uri 'self'; frame-ancestors 'self'"
    )
    response.headers["Cache-Control"] = "no-cache"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["X-DNS-Prefetch-Control"] = "off"
    return response
