"""The static score of Kelly and Jones in history search. The paper does not report its values of w, k and a."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

Formula = Literal[
    "auto",
    "off",
    "STbase",
    "logST",
    "logSTdivEng",
    "sigmST",
    "sigmSTdivEng",
    "sigmIncST",
    "sigmIncSTmultEng",
    "GSRbase",
    "logGSR",
    "logGSRdivEng",
    "sigmGSR",
    "sigmGSRdivEng",
    "sigmHR",
    "sigmHRdivEng",
]


class BiometricSettings(Section, frozen=True):
    name: ClassVar[str] = "wristband_scores"
    title: ClassVar[str] = "Wristband in history search"

    formula: Annotated[
        Formula,
        Meta(
            title="Score",
            description="Lifts pages that stirred you when you read them. “auto” uses what your wristband measures. "
            "The rest are the equations of Kelly and Jones, on skin temperature (ST), skin conductance (GSR) or heart "
            "rate (HR).",
        ),
    ] = "auto"
    w: Annotated[
        float, Meta(ge=0, le=100, title="Weight (w)", description="How much the score adds to a page's BM25 score.")
    ] = 0.5
    k: Annotated[
        float,
        Meta(
            ge=0.01,
            le=100,
            title="Midpoint (k)",
            description="The response that earns half the weight, where the weakest found is 0 and the strongest 1.",
        ),
    ] = 0.5
    a: Annotated[
        float, Meta(ge=0.1, le=20, title="Steepness (a)", description="How sharply the score rises at the midpoint.")
    ] = 2.0
