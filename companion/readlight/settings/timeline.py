"""How the timeline looks and learns."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section, shown

TimelineInterface = Literal["learning", "zooming", "scrolling"]
TimelineView = Literal["list", TimelineInterface]


class TimelineSettings(Section, frozen=True):
    name: ClassVar[str] = "timeline"
    title: ClassVar[str] = "Timeline"
    place: ClassVar[int] = 70

    interface: Annotated[
        TimelineView,
        shown(
            "How the timeline opens",
            "The strips are the three interfaces of Ajanki and Kaski.",
            choices={
                "list": "A list of titles and times",
                "learning": "A strip that enlarges what resembles my picks",
                "zooming": "A strip with a lens",
                "scrolling": "A plain strip",
            },
        ),
    ] = "list"
    use_movement: Annotated[
        bool,
        shown(
            "Learn from pointer movement",
            "Also counts where the lens lingered and what it passed over. When it is off, only clicks count.",
        ),
    ] = True
    dimension: Annotated[
        int,
        Meta(ge=0, le=16),
        shown(
            "How many kinds of resemblance it learns (latent dimension)",
            "0 takes whichever number best predicts your last click, which is slower.",
        ),
    ] = 8
