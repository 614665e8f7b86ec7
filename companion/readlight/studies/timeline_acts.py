"""Keeps what a participant does on the timeline with the task during which they did it."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from readlight.clock import DAY_MS, LATEST_MS
from readlight.errors import ReadlightError
from readlight.memory.timeline.strip import MAX_ITEMS, Kind
from readlight.settings.timeline import TimelineInterface
from readlight.store.database import Store
from readlight.store.photos import photo_by_id
from readlight.store.visits import visit_by_id
from readlight.studies.records import Participant, TimelineAct, TimelineAction

# Hours of browsing. The record is written whole, and must fit one piece of a bundle.
MAX_ACTS = 50_000

_Ms = Annotated[int, Meta(ge=0, le=DAY_MS)]


class ReportedAct(Struct):
    """It began at `t_ms` on the session's clock, however late it arrives.

    A page of an earlier release has no `key`, and says instead that it began `age_ms` before it was sent.
    """

    action: TimelineAction
    kind: Kind
    id: Annotated[int, Meta(ge=0, le=2**53)]
    position: Annotated[int, Meta(ge=0, lt=MAX_ITEMS)]
    age_ms: _Ms | None = None
    duration_ms: _Ms | None = None
    t_ms: Annotated[int, Meta(ge=0, le=LATEST_MS)] | None = None
    key: Annotated[str, Meta(min_length=1, max_length=40)] | None = None

    def __post_init__(self) -> None:
        if (self.t_ms is None) == (self.age_ms is None):
            raise ValueError("an act needs either `t_ms` or `age_ms`")

    def began_ms(self, now_ms: int) -> int:
        return now_ms - (self.age_ms or 0) if self.t_ms is None else min(self.t_ms, now_ms)


class Report(Struct):
    interface: TimelineInterface
    strip_items: Annotated[int, Meta(ge=1, le=MAX_ITEMS)]
    acts: Annotated[list[ReportedAct], Meta(max_length=1_000)]
    session: str | None = None


def acts_in(report: Report, store: Store, now_ms: int) -> Iterator[TimelineAct]:
    """Without those on an item that has been forgotten since."""
    for act in report.acts:
        if act.kind == "photo":
            photo = photo_by_id(store, act.id)
            item_ms, visit_key = photo.t_ms if photo else None, None
        else:
            visit = visit_by_id(store, act.id)
            item_ms, visit_key = (visit.start_ms, visit.key) if visit else (None, None)
        if item_ms is not None:
            item = act.position, report.strip_items, item_ms, visit_key
            yield TimelineAct(act.began_ms(now_ms), act.action, report.interface, *item, act.duration_ms, act.key)


def with_acts(participant: Participant, acts: Sequence[TimelineAct]) -> Participant:
    """Each goes by its own time, so one that arrives late still counts, and one outside every task is dropped."""
    acts, runs = list(_new(participant, acts)), []
    for run in participant.runs:
        timeline = [*run.timeline, *(act for act in acts if run.covers(act.t_ms))]
        runs.append(replace(run, timeline=tuple(sorted(timeline, key=lambda act: act.t_ms))))
    if sum(len(run.timeline) for run in runs) > MAX_ACTS:
        raise ReadlightError(f"A participant's record holds at most {MAX_ACTS:,} picks and hovers.")
    return replace(participant, runs=tuple(runs))


def _new(participant: Participant, acts: Sequence[TimelineAct]) -> Iterator[TimelineAct]:
    """A page sends an act until it hears that it was kept. Keys are in the record, so they outlast a crash."""
    known = {act.key for run in participant.runs for act in run.timeline}
    for act in acts:
        if act.key is None or act.key not in known:
            known.add(act.key)
            yield act
