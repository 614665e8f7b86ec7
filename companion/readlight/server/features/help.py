"""The manual, as it is in docs/, so that help needs no network."""

import posixpath
import re
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import flask
from werkzeug.exceptions import NotFound
from werkzeug.wrappers import Response

from readlight.assets import manual_folder, source_file
from readlight.invocation import program
from readlight.server.companion import Companion, current_companion

blueprint = flask.Blueprint("help", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/help/", defaults={"path": "README.md"})
@blueprint.get("/help/<path:path>")
def page(path: str) -> str | Response:
    folder = manual_folder()
    files = {file.relative_to(folder).as_posix() for kind in ("md", "png") for file in folder.rglob(f"*.{kind}")}
    if path not in files:
        raise NotFound("The manual has no such page.")
    if not path.endswith(".md"):
        return flask.send_from_directory(folder, path)
    text = (folder / path).read_text(encoding="utf-8")
    return flask.render_template(
        "help.html",
        title=text.partition("\n")[0].lstrip("# "),
        html=_rendered(text, path, files),
        is_contents=path == "README.md",
        program=program(current_companion().home) if re.search(r"(`|^)readlight[ `]", text, re.MULTILINE) else "",
    )


@blueprint.get("/help/source/<path:name>")
def source(name: str) -> Response:
    """The manual leaves some detail to files such as the example protocol."""
    if not (file := _text_file(name)):
        raise NotFound("Readlight has no such file.")
    return flask.Response(file.read_bytes(), mimetype="text/plain")


def _text_file(name: str) -> Path | None:
    return source_file(name) if re.fullmatch(r"[\w/-]+\.(js|json|md|py|sql|toml)", name) else None


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and here."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _rendered(text: str, path: str, files: set[str]) -> str:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(text)
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", anchor_of("".join(child.content for child in following.children or [])))
        elif token.type in ("th_open", "td_open"):
            # A column's alignment is an inline style, which the dashboard does not allow.
            token.attrs.clear()
        for link in (child for child in token.children or [] if child.type == "link_open"):
            target = urlsplit(str(link.attrs["href"]))
            file = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(target.path)))
            if target.scheme:
                link.attrSet("rel", "noreferrer")
            elif target.path and file not in files:
                source = posixpath.normpath(f"docs/{file}")
                link.attrs = (
                    {"href": flask.url_for(".source", name=source)} if _text_file(source) else {"title": source}
                )
    return str(markdown.renderer.render(tokens, markdown.options, {}))
