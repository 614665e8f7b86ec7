"""History search, and the history beside a web search."""

from typing import Annotated, ClassVar, Literal

from readlight.settings import Section, shown

SearchMethod = Literal["default", "paper"]


class HistorySettings(Section, frozen=True):
    name: ClassVar[str] = "history"
    title: ClassVar[str] = "History"
    place: ClassVar[int] = 40

    read_before: Annotated[
        bool,
        shown(
            "Show “You read this before”",
            "Up to three pages from your history beside a web search. The search engine cannot see them, but someone "
            "who sees your screen can.",
            page="general",
        ),
    ] = True
    method: Annotated[
        SearchMethod,
        shown(
            "How the history is searched",
            "The published method uses words, context and the wristband. It ignores meaning, and which part you read.",
            choices={"default": "Readlight's method", "paper": "As published (Kelly and Jones)"},
        ),
    ] = "default"
