"""The static score of Kelly and Jones in history search. The paper does not report its values of w, k and a."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section, shown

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

_LABELS: dict[Formula, str] = {
    "auto": "Whatever my wristband measures",
    "off": "Not used",
    "STbase": "Skin temperature, as it is (STbase)",
    "logST": "Skin temperature, logarithm (logST)",
    "logSTdivEng": "Skin temperature, logarithm ÷ energy (logSTdivEng)",
    "sigmST": "Skin temperature, S-curve (sigmST)",
    "sigmSTdivEng": "Skin temperature, S-curve ÷ energy (sigmSTdivEng)",
    "sigmIncST": "Skin temperature, rising S-curve (sigmIncST)",
    "sigmIncSTmultEng": "Skin temperature, rising S-curve × energy (sigmIncSTmultEng)",
    "GSRbase": "Skin conductance, as it is (GSRbase)",
    "logGSR": "Skin conductance, logarithm (logGSR)",
    "logGSRdivEng": "Skin conductance, logarithm ÷ energy (logGSRdivEng)",
    "sigmGSR": "Skin conductance, S-curve (sigmGSR)",
    "sigmGSRdivEng": "Skin conductance, S-curve ÷ energy (sigmGSRdivEng)",
    "sigmHR": "Heart rate, S-curve (sigmHR)",
    "sigmHRdivEng": "Heart rate, S-curve ÷ energy (sigmHRdivEng)",
}


class BiometricSettings(Section, frozen=True):
    name: ClassVar[str] = "wristband_scores"
    title: ClassVar[str] = "Wristband in history search"
    place: ClassVar[int] = 45

    formula: Annotated[
        Formula,
        shown(
            "Which response lifts a page",
            "Pages rank higher if your body responded while you read them. The equations are those of Kelly and Jones, "
            "and energy is how much you were moving.",
            choices=_LABELS,
        ),
    ] = "auto"
    w: Annotated[
        float,
        Meta(ge=0, le=100),
        shown("How much it counts (w)", "The most that it adds to the score for matching words (BM25)."),
    ] = 0.5
    k: Annotated[
        float,
        Meta(ge=0.01, le=100),
        shown("The response that counts half (k)", "The weakest response among the pages found is 0, the strongest 1."),
    ] = 0.5
    a: Annotated[
        float,
        Meta(ge=0.1, le=20),
        shown("How sharply strong is told from weak (a)", "The higher it is, the more the S-curve is all or nothing."),
    ] = 2.0
