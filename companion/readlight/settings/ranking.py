"""How results are reordered."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

RankerName = Literal["default", "paper", "engine"]


class RankingSettings(Section, frozen=True):
    name: ClassVar[str] = "ranking"
    title: ClassVar[str] = "Ranking"
    place: ClassVar[int] = 10

    ranker: Annotated[
        RankerName,
        Meta(
            title="Ranker",
            description="“default” moves results when your reading or your habits bear on the search. “paper” is the "
            "method of Xu et al. as published, for comparison: it reorders every search. “engine” changes nothing.",
        ),
    ] = "default"
    strength_percent: Annotated[
        int,
        Meta(
            ge=0,
            le=150,
            title="Strength (%)",
            description="How far your reading may move a result under the default ranker. At 30 it rises a few "
            "places, and at 0 only your site rules and “less like this” apply.",
        ),
    ] = 100
    interleave: Annotated[
        bool,
        Meta(
            title="Test whether it helps me",
            description="Mixes Readlight's order with the engine's, without markers, and counts whose results you "
            "click. The score is on the Interests page.",
        ),
    ] = False
