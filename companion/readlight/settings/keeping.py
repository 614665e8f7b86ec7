from typing import Annotated, ClassVar

from msgspec import Meta

from readlight.settings import Section


class KeepingSettings(Section, frozen=True):
    name: ClassVar[str] = "keeping"
    title: ClassVar[str] = "Keeping"
    place: ClassVar[int] = 30

    retention_days: Annotated[
        int,
        Meta(
            ge=0,
            le=36_500,
            title="Forget after this many days",
            description="Visits, searches, sensor samples and photos older than this are erased for good, "
            "within the hour and from then on. 0 keeps everything.",
        ),
    ] = 0
