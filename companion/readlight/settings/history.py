"""History search, and the history beside a web search."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

SearchMethod = Literal["default", "paper"]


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
    method: Annotated[
        SearchMethod,
        Meta(
            title="History search",
            description="“paper” is the search of Kelly and Jones: words, context and the wristband's score alone. It "
            "knows nothing of meaning, or of what you read on a page.",
        ),
    ] = "default"
