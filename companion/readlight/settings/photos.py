"""How objects are found in photos."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta, field

from readlight.settings import Section

Method = Literal["default", "paper", "newest"]
QueryMask = Literal["full", "hard", "soft"]
TargetWeights = Literal["full", "centre", "saliency"]
CandidateRule = Literal["tvss", "nndr"]
Ordering = Literal["visual", "time", "interleaving"]


class PhotoSettings(Section, frozen=True):
    """The four flags of the paper method default to the best of Reyes' table 4.4."""

    name: ClassVar[str] = "photos"
    title: ClassVar[str] = "Finding objects in photos"

    method: Annotated[
        Method,
        Meta(
            title="Method",
            description="“paper” is the bag of visual words of Reyes' thesis, and the only method that the four"
            " choices below apply to. “newest” is its baseline, which only goes back in time.",
        ),
    ] = "default"
    query: Annotated[
        QueryMask,
        Meta(title="Query", description="Use the full marked photo, only the box (hard), or mostly the box (soft)."),
    ] = "full"
    target: Annotated[
        TargetWeights,
        Meta(title="Target", description="Weigh the searched photos evenly, towards the centre, or by saliency."),
    ] = "saliency"
    candidates: Annotated[
        CandidateRule,
        Meta(
            title="Candidates",
            description="“tvss” is a fixed threshold on the score. “nndr” is relative to the second best score, so it"
            " cannot answer “not seen”.",
        ),
    ] = "tvss"
    order: Annotated[
        Ordering,
        Meta(
            title="Order", description="By visual score alone, newest candidate first, or one from each scene in turn."
        ),
    ] = "interleaving"
    # By candidate rule and query mask, as `readlight evaluate photos --learn` leaves them.
    thresholds: dict[str, float] = field(default_factory=dict)
