"""How results are reordered."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

RankerName = Literal["default", "engine"]


class RankingSettings(Section, frozen=True):
    name: ClassVar[str] = "ranking"
    title: ClassVar[str] = "Ranking"

    ranker: Annotated[
        RankerName,
        Meta(title="Ranker", description="Default moves results only when your reading bears on the search."),
    ] = "default"
