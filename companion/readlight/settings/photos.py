"""How objects are found in photos."""

from typing import Annotated, ClassVar, Literal

from msgspec import field

from readlight.settings import Section, shown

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
        shown(
            "How an object is found",
            "The four choices below apply only to the published method.",
            choices={
                "default": "Readlight's method",
                "paper": "Visual words, as published (Reyes)",
                "newest": "Newest photo first (its baseline)",
            },
        ),
    ] = "default"
    query: Annotated[
        QueryMask,
        shown(
            "What to use of the photo that you marked",
            "The thesis calls this the query's mask.",
            choices={"full": "All of it (full)", "hard": "Only the box (hard)", "soft": "Mostly the box (soft)"},
        ),
    ] = "full"
    target: Annotated[
        TargetWeights,
        shown(
            "Where to look in the other photos",
            "The thesis calls this the target's weights.",
            choices={
                "full": "Everywhere (full)",
                "centre": "Mostly the centre",
                "saliency": "What stands out (saliency)",
            },
        ),
    ] = "saliency"
    candidates: Annotated[
        CandidateRule,
        shown(
            "Which photos count as a match",
            "Only a fixed score can answer “not seen”.",
            choices={"tvss": "Above a fixed score (TVSS)", "nndr": "Near the second best score (NNDR)"},
        ),
    ] = "tvss"
    order: Annotated[
        Ordering,
        shown(
            "Which match comes first",
            "Taking scenes in turn keeps a run of near-identical photos from filling the list.",
            choices={"visual": "The most similar", "time": "The newest", "interleaving": "One from each scene in turn"},
        ),
    ] = "interleaving"
    # By candidate rule and query mask, as `readlight evaluate photos --learn` leaves them.
    thresholds: dict[str, float] = field(default_factory=dict)
