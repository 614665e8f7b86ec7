"""The settings as the dashboard offers them: a control for each field that is marked `shown`."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from msgspec import inspect

from readlight.settings import Page, Section, load_settings, sections
from readlight.store.database import Store


@dataclass(frozen=True)
class Control:
    """`kind` is the type of an HTML input, or `select`. `limits` are attributes of that input."""

    section: type[Section]
    name: str
    default: Any
    title: str
    description: str
    page: Page
    choices: dict[Any, str]
    kind: str
    limits: dict[str, Any]

    def value(self, store: Store) -> Any:
        return getattr(load_settings(store, self.section), self.name)


@cache
def all_controls() -> list[Control]:
    return [control for section in sections() for control in _controls_of(section)]


def controls_on(page: Page) -> list[Control]:
    return [control for control in all_controls() if control.page == page]


def changed_controls(store: Store, page: Page) -> list[Control]:
    return [control for control in controls_on(page) if control.value(store) != control.default]


def _controls_of(section: type[Section]) -> Iterator[Control]:
    described = inspect.type_info(section)
    assert isinstance(described, inspect.StructType)
    for field in described.fields:
        if isinstance(field.type, inspect.Metadata) and (extra := field.type.extra):
            texts = extra["title"], extra["description"], extra["page"], extra["choices"]
            yield Control(section, field.name, field.default, *texts, *_input_for(field.type.type, extra["unit"]))


def _input_for(kind: inspect.Type, unit: str) -> tuple[str, dict[str, Any]]:
    match kind:
        case inspect.BoolType() | inspect.UnionType(types=(inspect.BoolType(), inspect.NoneType())):
            return "checkbox", {}
        case inspect.LiteralType():
            return "select", {}
        case inspect.IntType() | inspect.FloatType():
            limits = {"min": kind.ge, "max": kind.le, "step": 1 if isinstance(kind, inspect.IntType) else "any"}
            return ("range", limits) if unit == "%" else ("number", limits | {"required": ""})
        case _:
            return "text", {}
