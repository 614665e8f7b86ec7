"""How reading becomes interest."""

from typing import Annotated, ClassVar, Literal

from readlight.settings import Section, shown

Method = Literal["default", "paper", "time"]


class AttentionSettings(Section, frozen=True):
    name: ClassVar[str] = "attention"
    title: ClassVar[str] = "Attention"
    place: ClassVar[int] = 15

    method: Annotated[
        Method,
        shown(
            "How reading is measured",
            "A change applies to the whole history, which is worked out again in the background.",
            choices={
                "default": "Readlight's method",
                "paper": "Gaze and expression (Xu et al.)",
                "time": "Gaze time alone (their baseline)",
            },
        ),
    ] = "default"
