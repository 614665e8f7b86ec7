"""How long things are kept. It is set on the Privacy page, which first says what a choice would erase."""

from typing import Annotated, ClassVar

from msgspec import Meta

from readlight.settings import Section

MAX_RETENTION_DAYS = 36_500


class KeepingSettings(Section, frozen=True):
    """0 days keeps everything."""

    name: ClassVar[str] = "keeping"
    title: ClassVar[str] = "Keeping"

    retention_days: Annotated[int, Meta(ge=0, le=MAX_RETENTION_DAYS)] = 0
