"""What the user has chosen. Each module here declares one section, from which the dashboard makes its controls."""

import importlib
import pkgutil
from typing import Any, ClassVar, Literal, TypeVar

import msgspec

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.settings import read_section, write_section


class Section(msgspec.Struct, frozen=True, omit_defaults=True):
    """Every field has a default. A field has a control in the dashboard if it is annotated with `shown`.

    Only choices that differ from the default are stored, so a better default reaches everyone who never chose.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    # A page lists its sections in this order.
    place: ClassVar[int] = 100


S = TypeVar("S", bound=Section)
# "methods" is behind the Research switch.
Page = Literal["general", "camera", "engines", "methods"]


def shown(
    title: str, description: str, *, page: Page = "methods", choices: dict[Any, str] | None = None, unit: str = ""
) -> msgspec.Meta:
    """The title says what the setting does for the user. `choices` has a label for each value of a `Literal`."""
    return msgspec.Meta(
        extra={"title": title, "description": description, "page": page, "choices": choices or {}, "unit": unit}
    )


def sections() -> list[type[Section]]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return sorted(Section.__subclasses__(), key=lambda section: (section.place, section.name))


def load_settings(store: Store, section: type[S]) -> S:
    return msgspec.json.decode(read_section(store, section.name), type=section)


def change_settings(store: Store, section: type[S], **changes: Any) -> S:
    """Checks and stores new values, which may be given as the text of a form."""
    with store.transaction():
        values = msgspec.to_builtins(load_settings(store, section)) | msgspec.to_builtins(changes)
        try:
            changed = msgspec.convert(values, section, strict=False)
        except msgspec.ValidationError as error:
            raise ReadlightError(f"{section.title} settings: {error}.") from error
        write_section(store, section.name, msgspec.json.encode(changed).decode())
    return changed
