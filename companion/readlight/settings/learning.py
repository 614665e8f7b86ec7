"""Learning from the user's clicks, and heart rate's part in it."""

from typing import Annotated, ClassVar, Literal

from readlight.settings import Section, shown


class LearningSettings(Section, frozen=True):
    name: ClassVar[str] = "ranking_learned"
    title: ClassVar[str] = "Learning from clicks"
    place: ClassVar[int] = 60

    learn: Annotated[
        bool,
        shown(
            "Learn from my clicks",
            "If you keep skipping the results that Readlight lifts, it stops lifting them.",
            page="general",
        ),
    ] = True
    heart_rate_on_health_and_news: Annotated[
        bool,
        shown(
            "Use heart rate on health and news searches",
            "Worry raises the pulse as interest does. White and Ma found that heart rate made these searches worse.",
        ),
    ] = False
    window_s: Annotated[
        Literal[30, 120, 300],
        shown(
            "How long heart rate counts around a click",
            "The most that is used before and after you click a result (White and Ma's window).",
            choices={30: "30 seconds", 120: "2 minutes", 300: "5 minutes"},
        ),
    ] = 300
