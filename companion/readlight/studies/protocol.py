"""What a study's TOML file says. `protocol_file` reads one, and `example.toml` explains each key."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from readlight.sensors.lsl.plan import LslPlan
from readlight.settings.attention import Method
from readlight.settings.ranking import RankerName
from readlight.settings.timeline import TimelineInterface

# Names become column headings, folder names and fields of TREC files.
NAME_PATTERN = r"\A[a-z][a-z0-9_-]{0,39}\Z"
# Xu et al., section 6.1: N_top.
IDEAL_ORDER_LENGTH = 20
# Browsers take any name under .localhost to this computer, and keep it apart from the dashboard as another site.
OWN_HOST = "study.localhost"
PAGES, SEARCHES = "pages/", "searches/"
LARGEST_NUMBER = 1e9

Name = Annotated[str, Meta(pattern=NAME_PATTERN)]
Line = Annotated[str, Meta(pattern=r"\S", max_length=500)]
Prose = Annotated[str, Meta(pattern=r"\S", max_length=30_000)]
Address = Annotated[str, Meta(max_length=2_000)]
Number = Annotated[float, Meta(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
SensorName = Literal["camera", "wristband", "eye_tracker"]
Treatment = Literal["default", "paper", "time", "engine"]

# How reading becomes interest, and interest an order. "time" is the baseline that Xu et al. call AT08.
METHODS: dict[Treatment, tuple[Method, RankerName]] = {
    "default": ("default", "default"),
    "paper": ("paper", "paper"),
    "time": ("time", "paper"),
    "engine": ("default", "engine"),
}


class _Table(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Condition(_Table, frozen=True):
    name: Name
    ranker: Treatment = "default"
    timeline: TimelineInterface = "learning"


class Task(_Table, frozen=True):
    """`start` is a web address, "timeline" or a stimulus, or one for each condition.

    A task that is not `compared` runs under no condition.
    """

    name: Name
    instructions: Prose
    start: Address | dict[Name, Address] = ""
    compared: bool = True
    ideal_order: bool = False
    time_limit_s: Annotated[int, Meta(ge=1, le=86_400)] | None = None
    targets: Annotated[tuple[Line, ...], Meta(max_length=500)] = ()

    @property
    def starts(self) -> list[str]:
        return [self.start] if isinstance(self.start, str) else list(self.start.values())

    def start_under(self, condition: str | None) -> str:
        return self.start if isinstance(self.start, str) else self.start.get(condition or "", "")


class FrozenResult(_Table, frozen=True):
    url: Address
    title: Line
    snippet: Annotated[str, Meta(max_length=1_000)] = ""


class FrozenSearch(_Table, frozen=True):
    """`results` are in what counts as the engine's order."""

    name: Name
    query: Line
    results: Annotated[tuple[FrozenResult, ...], Meta(min_length=2, max_length=100)]


class Question(_Table, frozen=True):
    """A scale has `points`, and its ends are named by `low` and `high`. `tasks` narrows a question asked per task."""

    name: Name
    text: Line
    kind: Literal["scale", "choice", "number", "text"] = "scale"
    when: Literal["start", "task", "end"] = "task"
    tasks: tuple[Name, ...] = ()
    points: Annotated[int, Meta(ge=2, le=11)] = 5
    low: Annotated[str, Meta(max_length=100)] = ""
    high: Annotated[str, Meta(max_length=100)] = ""
    choices: Annotated[tuple[Line, ...], Meta(max_length=30)] = ()
    required: bool = True
    minimum: Number = -LARGEST_NUMBER
    maximum: Number = LARGEST_NUMBER


class Protocol(_Table, frozen=True):
    """Only `sites` and their subdomains are recorded; "*" stands for all that Readlight would record anyway."""

    title: Line
    consent: Prose
    tasks: Annotated[tuple[Task, ...], Meta(min_length=1, max_length=200)]
    sites: Annotated[tuple[Line, ...], Meta(max_length=500)] = ()
    authors: Annotated[tuple[Line, ...], Meta(max_length=50)] = ()
    panel_consent: Prose | None = None
    sensors: tuple[SensorName, ...] = ()
    camera_rate_hz: Annotated[int, Meta(ge=5, le=30)] = 30
    conditions: Annotated[tuple[Condition, ...], Meta(max_length=12)] = ()
    questions: Annotated[tuple[Question, ...], Meta(max_length=200)] = ()
    farewell: Prose = "Thank you for taking part."
    click_calibration: bool = True
    design: Literal["within", "between"] = "within"
    blind: bool = True
    result_delay_ms: Annotated[int, Meta(ge=0, le=10_000)] = 1_500
    searches: Annotated[tuple[FrozenSearch, ...], Meta(max_length=200)] = ()
    language: Annotated[str, Meta(pattern=r"\A[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}\Z")] = "en"
    words: dict[str, Line] = {}
    lsl: LslPlan | None = None

    @property
    def is_blind(self) -> bool:
        return self.blind and bool(self.conditions)

    @property
    def named_sensors(self) -> list[str]:
        """All that a participant is told of."""
        lsl = self.lsl or LslPlan()
        return list(
            dict.fromkeys([*self.sensors, *["eye_tracker"] * bool(lsl.gaze), *["amplifier"] * bool(lsl.signals)])
        )

    @property
    def references(self) -> list[str]:
        """Every place to which the protocol sends a participant."""
        results = (result.url for search in self.searches for result in search.results)
        return [*(start for task in self.tasks for start in task.starts), *results]

    @property
    def has_stimuli(self) -> bool:
        return any(reference.startswith((PAGES, SEARCHES)) for reference in self.references)

    @property
    def recorded_sites(self) -> tuple[str, ...]:
        return (*self.sites, OWN_HOST) if self.has_stimuli else self.sites

    def search(self, reference: str) -> FrozenSearch | None:
        return next((search for search in self.searches if SEARCHES + search.name == reference), None)

    def condition(self, name: str | None) -> Condition | None:
        return next((condition for condition in self.conditions if condition.name == name), None)
