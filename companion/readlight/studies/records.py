"""What a study knows of one participant, beyond their history. It is kept as participant.json in their home."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from readlight.clock import LATEST_MS
from readlight.protocol.events import Result
from readlight.settings.timeline import TimelineInterface

# Letters and digits only, as a BIDS label must be.
PSEUDONYM_PATTERN = r"\A[A-Za-z0-9]{1,32}\Z"


class Consent(Struct, frozen=True):
    """The words that were agreed to."""

    t_ms: int
    text: str


class Display(Struct, frozen=True):
    """Gaze is stored as fractions of this screen. The distance is from the eyes."""

    width_px: int
    height_px: int
    width_mm: float
    height_mm: float
    distance_mm: float


class Calibration(Struct, frozen=True):
    """The mean distance of gaze from targets that the model was not fitted to. `error` is of the screen's width.

    One that was too poor to use is not `kept`.
    """

    t_ms: int
    error: float
    error_deg: float
    kept: bool = True


TimelineAction = Literal["hover", "pick", "unpick", "open", "view"]


class TimelineAct(Struct, frozen=True, omit_defaults=True):
    """Something done to the item at `position`, from 0, on a strip of `strip_items`.

    The item is the visit with that key, or else a photo, and `item_ms` is its own time. Only a hover has a duration.
    `key` is the page's name for the act, by which a repeated report of it is known.
    """

    t_ms: int
    action: TimelineAction
    interface: TimelineInterface
    position: int
    strip_items: int
    item_ms: int
    visit_key: str | None = None
    duration_ms: int | None = None
    key: str | None = None


class TaskRun(Struct, frozen=True):
    """`end_ms` is None until it is done. `breaks` are (start, end) spans; one that still lasts ends at LATEST_MS."""

    task: str
    condition: str | None
    start_ms: int
    end_ms: int | None = None
    breaks: tuple[tuple[int, int], ...] = ()
    timeline: tuple[TimelineAct, ...] = ()
    timed_out: bool = False

    def covers(self, t_ms: int) -> bool:
        """Whether the participant was at work on it then."""
        end_ms = LATEST_MS if self.end_ms is None else self.end_ms
        return self.start_ms <= t_ms <= end_ms and not any(start < t_ms < end for start, end in self.breaks)

    @property
    def is_under_way(self) -> bool:
        return self.end_ms is None and self.covers(LATEST_MS - 1)


class Answer(Struct, frozen=True):
    """A point of a scale (from 1), a number (a float), a choice or text; None if left open. It followed `task`."""

    question: str
    task: str | None
    t_ms: int
    value: int | float | str | None


class IdealOrder(Struct, frozen=True):
    """Xu et al., section 6.1. `results` are the engine's first 20, in its order, and the orders index them.

    `visit_key` and `searched_ms` are those of the result page. `shown` is the order that it showed, `offered` the
    shuffled one from which the participant began, and `order` theirs, best first.
    """

    task: str
    t_ms: int
    visit_key: str
    searched_ms: int
    engine: str
    query: str
    results: tuple[Result, ...]
    shown: tuple[int, ...]
    order: tuple[int, ...]
    offered: tuple[int, ...] = ()


class ClockStep(Struct, frozen=True):
    """At `t_ms` the computer slept, or its clock was set, by `step_ms`. Stored times go on rising through it."""

    t_ms: int
    step_ms: int


class Participant(Struct, frozen=True):
    """Nothing is kept before consent, so every participant has one. `panel_consent` allows pooling with others."""

    pseudonym: Annotated[str, Meta(pattern=PSEUDONYM_PATTERN)]
    consent: Consent
    panel_consent: Consent | None = None
    simulated: bool = False
    condition_order: tuple[str, ...] = ()
    display: Display | None = None
    calibrations: tuple[Calibration, ...] = ()
    runs: tuple[TaskRun, ...] = ()
    answers: tuple[Answer, ...] = ()
    ideal_orders: tuple[IdealOrder, ...] = ()
    clock_steps: tuple[ClockStep, ...] = ()
    # Steps that were passed over, such as an ideal order for a task with no search.
    skipped: tuple[str, ...] = ()
    finished_ms: int | None = None
