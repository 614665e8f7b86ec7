"""What the user has chosen. Each module here declares one section, and the settings page is generated from them."""

import importlib
import pkgutil
from typing import Any, ClassVar, TypeVar

import msgspec

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.settings import read_section, write_section


class Section(msgspec.Struct, frozen=True, omit_defaults=True):
    """Every field has a default. A field shows on the settings page if its `Meta` has a title.

    Only choices that differ from the default are stored, so a better default reaches everyone who never chose.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    # On the settings page, what most people want comes before the papers' variants.
    place: ClassVar[int] = 100


S = TypeVar("S", bound=Section)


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
