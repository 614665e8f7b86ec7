"""The settings page, generated from the sections in readlight.settings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import flask
from msgspec import inspect
from werkzeug.wrappers import Response

from readlight.server.companion import Companion, Link, current_companion
from readlight.settings import Section, load_settings, sections

blueprint = flask.Blueprint("settings", __name__)


@dataclass(frozen=True)
class Control:
    name: str
    title: str
    description: str
    kind: str
    choices: tuple[Any, ...] = ()
    limits: dict[str, Any] = field(default_factory=dict)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.links.append(Link(90, "Settings", "settings.form"))


def controls_of(section: type[Section]) -> Iterator[Control]:
    described = inspect.type_info(section)
    assert isinstance(described, inspect.StructType)
    for member in described.fields:
        if not isinstance(member.type, inspect.Metadata) or "title" not in (
            texts := member.type.extra_json_schema or {}
        ):
            continue
        words = (member.name, texts["title"], texts.get("description", ""))
        match kind := member.type.type:
            case inspect.BoolType():
                yield Control(*words, "checkbox")
            case inspect.LiteralType():
                yield Control(*words, "select", kind.values)
            case inspect.IntType() | inspect.FloatType():
                step = 1 if isinstance(kind, inspect.IntType) else "any"
                yield Control(*words, "number", limits={"min": kind.ge, "max": kind.le, "step": step})
            case _:
                yield Control(*words, "text")


@blueprint.get("/settings")
def form() -> str:
    store = current_companion().store
    shown = [(load_settings(store, section), list(controls_of(section))) for section in sections()]
    return flask.render_template(
        "settings.html", sections=[(values, controls) for values, controls in shown if controls]
    )


@blueprint.post("/settings/<name>")
def save(name: str) -> Response:
    section = next((section for section in sections() if section.name == name), None) or flask.abort(404)
    given = flask.request.form
    # A browser leaves an unticked box out of the form.
    changes = {
        control.name: control.name in given if control.kind == "checkbox" else given[control.name].strip()
        for control in controls_of(section)
        if control.kind == "checkbox" or control.name in given
    }
    current_companion().change_settings(section, **changes)
    return flask.redirect(flask.url_for(".form", saved=name, _anchor=name), 303)
