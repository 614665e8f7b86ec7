"""Learning from the user's clicks, and heart rate's part in it."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section


class LearningSettings(Section, frozen=True):
    name: ClassVar[str] = "ranking_learned"
    title: ClassVar[str] = "Learning from clicks"
    place: ClassVar[int] = 60

    learn: Annotated[
        bool,
        Meta(
            title="Learn from my clicks",
            description="Ranking starts from the default and follows your clicks. If you keep skipping the results "
            "that it lifts, it stops lifting them.",
        ),
    ] = True
    heart_rate_on_health_and_news: Annotated[
        bool,
        Meta(
            title="Use heart rate on health and news searches",
            description="Worry raises the pulse as interest does. White and Ma found that heart rate made these "
            "searches worse.",
        ),
    ] = False
    window_s: Annotated[
        Literal[30, 120, 300],
        Meta(
            title="Heart-rate window (s)",
            description="How long before and after a click on a result your heart rate counts, at most.",
        ),
    ] = 300
