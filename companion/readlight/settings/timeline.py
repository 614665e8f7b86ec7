"""How the timeline looks and learns."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

TimelineInterface = Literal["learning", "zooming", "scrolling"]


class TimelineSettings(Section, frozen=True):
    name: ClassVar[str] = "timeline"
    title: ClassVar[str] = "Timeline"
    place: ClassVar[int] = 70

    interface: Annotated[
        TimelineInterface,
        Meta(
            title="Interface",
            description="“learning” enlarges what resembles your picks. The others are the baselines of Ajanki and "
            "Kaski: “zooming” has only the lens, and “scrolling” is a plain row.",
        ),
    ] = "learning"
    use_movement: Annotated[
        bool,
        Meta(
            title="Learn from pointer movement",
            description="Also counts where the lens lingered and what it passed over. Off, only clicks count.",
        ),
    ] = True
    dimension: Annotated[
        int,
        Meta(
            ge=0,
            le=16,
            title="Dimension of relevance",
            description="The size of the model's latent variable. 0 takes whichever best predicts your last click, "
            "which is slower.",
        ),
    ] = 8
