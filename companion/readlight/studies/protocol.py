"""What a study's TOML file says. `protocol_file` reads one, and `example.toml` explains each key."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from readlight.settings.ranking import RankerName
from readlight.settings.timeline import TimelineInterface

# Names become column headings, folder names and fields of TREC files.
NAME_PATTERN = r"\A[a-z][a-z0-9_-]{0,39}\Z"
# Xu et al., section 6.1: N_top.
IDEAL_ORDER_LENGTH = 20

Name = Annotated[str, Meta(pattern=NAME_PATTERN)]
Line = Annotated[str, Meta(pattern=r"\S", max_length=500)]
Prose = Annotated[str, Meta(pattern=r"\S", max_length=30_000)]
SensorName = Literal["camera", "wristband"]


class _Table(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Condition(_Table, frozen=True):
    name: Name
    ranker: RankerName = "default"
    timeline: TimelineInterface = "learning"


class Task(_Table, frozen=True):
    """`start` is a web address, or "timeline". A task that is not `compared` runs under no condition."""

    name: Name
    instructions: Prose
    start: Annotated[str, Meta(max_length=2_000)] = ""
    compared: bool = True
    ideal_order: bool = False


class Question(_Table, frozen=True):
    """A scale has `points`, and its ends are named by `low` and `high`. `tasks` narrows a question asked per task."""

    name: Name
    text: Line
    kind: Literal["scale", "choice", "text"] = "scale"
    when: Literal["start", "task", "end"] = "task"
    tasks: tuple[Name, ...] = ()
    points: Annotated[int, Meta(ge=2, le=11)] = 5
    low: Annotated[str, Meta(max_length=100)] = ""
    high: Annotated[str, Meta(max_length=100)] = ""
    choices: Annotated[tuple[Line, ...], Meta(max_length=30)] = ()
    required: bool = True


class Protocol(_Table, frozen=True):
    """Only `sites` and their subdomains are recorded; "*" stands for all that Readlight would record anyway."""

    title: Line
    consent: Prose
    sites: Annotated[tuple[Line, ...], Meta(min_length=1, max_length=500)]
    tasks: Annotated[tuple[Task, ...], Meta(min_length=1, max_length=200)]
    authors: Annotated[tuple[Line, ...], Meta(max_length=50)] = ()
    panel_consent: Prose | None = None
    sensors: tuple[SensorName, ...] = ()
    camera_rate_hz: Annotated[int, Meta(ge=5, le=30)] = 30
    conditions: Annotated[tuple[Condition, ...], Meta(max_length=12)] = ()
    questions: Annotated[tuple[Question, ...], Meta(max_length=200)] = ()
    farewell: Prose = "Thank you for taking part."

    def condition(self, name: str | None) -> Condition | None:
        return next((condition for condition in self.conditions if condition.name == name), None)
