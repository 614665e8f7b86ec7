"""Keeps what a participant does on the timeline with the task during which they did it."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from readlight.clock import DAY_MS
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
    """It began `age_ms` before it was sent, so the browser's clock need not agree with the session's."""

    action: TimelineAction
    kind: Kind
    id: Annotated[int, Meta(ge=0, le=2**53)]
    position: Annotated[int, Meta(ge=0, lt=MAX_ITEMS)]
    age_ms: _Ms
    duration_ms: _Ms | None = None


class Report(Struct):
    interface: TimelineInterface
    strip_items: Annotated[int, Meta(ge=1, le=MAX_ITEMS)]
    acts: Annotated[list[ReportedAct], Meta(max_length=1_000)]


def acts_in(report: Report, store: Store, now_ms: int) -> Iterator[TimelineAct]:
    """Without those on an item that has been forgotten since."""
    for act in report.acts:
        if act.kind == "photo":
            photo = photo_by_id(store, act.id)
            item_ms, key = photo.t_ms if photo else None, None
        else:
            visit = visit_by_id(store, act.id)
            item_ms, key = (visit.start_ms, visit.key) if visit else (None, None)
        if item_ms is not None:
            place = act.position, report.strip_items
            yield TimelineAct(now_ms - act.age_ms, act.action, report.interface, *place, item_ms, key, act.duration_ms)


def with_acts(participant: Participant, acts: Sequence[TimelineAct]) -> Participant:
    """Each goes by its own time, so one that arrives late still counts, and one outside every task is dropped."""
    runs = []
    for run in participant.runs:
        timeline = [*run.timeline, *(act for act in acts if run.covers(act.t_ms))]
        runs.append(replace(run, timeline=tuple(sorted(timeline, key=lambda act: act.t_ms))))
    if sum(len(run.timeline) for run in runs) > MAX_ACTS:
        raise ReadlightError(f"A participant's record holds at most {MAX_ACTS:,} picks and hovers.")
    return replace(participant, runs=tuple(runs))
