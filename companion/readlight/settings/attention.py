"""How reading becomes interest."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

Method = Literal["default", "paper", "time"]


class AttentionSettings(Section, frozen=True):
    name: ClassVar[str] = "attention"
    title: ClassVar[str] = "Attention"

    method: Annotated[
        Method,
        Meta(
            title="Method",
            description="“paper” is the method of Xu, Jiang and Lau as published, and “time” their baseline without"
            " expression. A change applies to the whole history, which is worked out again in the background.",
        ),
    ] = "default"
