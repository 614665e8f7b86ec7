"""How results are reordered."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section, shown

RankerName = Literal["default", "paper", "engine"]


class RankingSettings(Section, frozen=True):
    name: ClassVar[str] = "ranking"
    title: ClassVar[str] = "Ranking"
    place: ClassVar[int] = 10

    ranker: Annotated[
        RankerName,
        shown(
            "How results are ordered",
            "Readlight's method moves results only when your reading or your habits bear on the search. The published "
            "one reorders every search.",
            choices={
                "default": "Readlight's method",
                "paper": "As published (Xu et al.)",
                "engine": "As the engine has them",
            },
        ),
    ] = "default"
    strength_percent: Annotated[
        int,
        Meta(ge=0, le=150),
        shown(
            "How far results may move",
            "100 % is the usual. At 30 % a result rises only a few places. At 0 only your own rules move results.",
            page="general",
            unit="%",
        ),
    ] = 100
    # The test "Does it help me?" on the Interests page.
    interleave: bool = False
