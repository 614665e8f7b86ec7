"""The history beside a web search."""

from typing import Annotated, ClassVar

from msgspec import Meta

from readlight.settings import Section


class HistorySettings(Section, frozen=True):
    name: ClassVar[str] = "history"
    title: ClassVar[str] = "History"
    place: ClassVar[int] = 40

    read_before: Annotated[
        bool,
        Meta(
            title="Show “You read this before”",
            description="Up to three pages from your history beside a web search. The search engine cannot see them, "
            "but someone who sees your screen can.",
        ),
    ] = True
