"""Whether the dashboard shows what only a researcher needs."""

from typing import Annotated, ClassVar

from readlight.settings import Section, shown


class ResearchSettings(Section, frozen=True):
    """None means that the user has not chosen."""

    name: ClassVar[str] = "research"
    title: ClassVar[str] = "Research"
    place: ClassVar[int] = 200

    enabled: Annotated[
        bool | None,
        shown(
            "Research",
            "Adds a menu for running reading studies, trying the methods of the papers behind Readlight, and pooling "
            "a panel of participants.",
            page="general",
        ),
    ] = None
