"""Lays out the wristband's signals along a span of time, for a template to draw as SVG. It runs in the analyst."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from readlight.clock import local_time
from readlight.protocol.events import Clicked
from readlight.reading.arousal import MOST_WEIGHED_MS, heart_rate, movement_spans
from readlight.reading.visit import reconstruct
from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.searches import searches_between
from readlight.store.visits import Visit, visits_between
from readlight.store.wrist import WristSample
from readlight.workspace import Workspace

WIDTH, LANE_HEIGHT = 1000, 100
_COLUMNS = 400
_HOUR_MS, _QUARTER_HOUR_MS = 3_600_000, 900_000
# Long enough to show the level from which a visit's heart rate set out.
_VISIT_MARGIN_MS = 30_000
_TICK_STEPS_S = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 86_400)
_MOST_TICKS = 9
# Label, unit, and the least range to draw, so that a steady signal looks steady.
_LANES = {
    wrist.HEART_RATE: ("Heart rate", "bpm", 10),
    wrist.EDA: ("Skin conductance", "µS", 0.2),
    wrist.SKIN_TEMP: ("Skin temperature", "°C", 1),
    wrist.ENERGY: ("Energy", "kcal/min", 1),
    wrist.STEPS: ("Steps", "a sample", 10),
}


@dataclass(frozen=True)
class Lane:
    """`path` is SVG path data in a box of WIDTH by LANE_HEIGHT, whose edges stand for `top` and `bottom`."""

    label: str
    unit: str
    path: str
    bottom: float
    top: float
    mean: float


@dataclass(frozen=True)
class Mark:
    kind: str
    x: float
    label: str


@dataclass(frozen=True)
class Band:
    x: float
    width: float
    visit: Visit | None = None


@dataclass(frozen=True)
class Plot:
    lanes: list[Lane]
    ticks: list[Mark]
    marks: list[Mark]
    movement: list[Band]
    visits: list[Band]


@dataclass(frozen=True)
class _Axis:
    start_ms: int
    end_ms: int

    def x(self, t_ms: float) -> float:
        return round(WIDTH * min(1, max(0, (t_ms - self.start_ms) / (self.end_ms - self.start_ms))), 1)

    def band(self, start_ms: int, end_ms: int, visit: Visit | None = None) -> Band:
        return Band(self.x(start_ms), round(max(2, self.x(end_ms) - self.x(start_ms)), 1), visit)


def plot_day(workspace: Workspace, start_ms: int, end_ms: int) -> Plot:
    """Narrowed to the quarter hours with samples, searches or clicks. `end_ms` is the next day's start."""
    series = _series(workspace.store, start_ms, end_ms - 1)
    times = [samples[end].t_ms for samples in series.values() for end in (0, -1)] or [start_ms]
    for search in searches_between(workspace.store, start_ms, end_ms - 1):
        times += [search.t_ms, *(click.t_ms for click in search.clicks if click.t_ms < end_ms)]
    first, last = (t_ms - t_ms % _QUARTER_HOUR_MS for t_ms in (min(times), max(times)))
    axis = _Axis(first, last + _QUARTER_HOUR_MS)
    return _plot(workspace.store, axis, series, [])


def plot_visit(workspace: Workspace, visit: Visit) -> Plot:
    """Of a tab that stayed open for long, the hour either side of its longest stay."""
    events, start_ms, end_ms = events_of_visit(workspace.store, visit.id), visit.start_ms, visit.end_ms
    if end_ms - start_ms > MOST_WEIGHED_MS and (stays := reconstruct(events).presence_ms):
        first_ms, last_ms = map(round, max(stays, key=lambda stay: stay[1] - stay[0]))
        start_ms, end_ms = max(start_ms, first_ms - _HOUR_MS), min(end_ms, last_ms + _HOUR_MS)
    axis = _Axis(start_ms - _VISIT_MARGIN_MS, end_ms + _VISIT_MARGIN_MS)
    clicks = [
        Mark("click", axis.x(event.t_ms), f"{_clock(event.t_ms)} Clicked on the page")
        for event in events
        if isinstance(event, Clicked) and visit.role == "page" and start_ms <= event.t_ms <= end_ms
    ]
    return _plot(workspace.store, axis, _series(workspace.store, axis.start_ms, axis.end_ms), clicks)


def _series(store: Store, start_ms: int, end_ms: int) -> dict[str, list[WristSample]]:
    series = {
        signal: heart_rate(store, start_ms, end_ms)
        if signal == wrist.HEART_RATE
        else [sample for sample in wrist.samples_between(store, signal, start_ms, end_ms) if sample.is_good]
        for signal in _LANES
    }
    return {signal: samples for signal, samples in series.items() if samples}


def _plot(store: Store, axis: _Axis, series: dict[str, list[WristSample]], clicks: list[Mark]) -> Plot:
    visits = visits_between(store, axis.start_ms, axis.end_ms)
    moving = movement_spans(store, axis.start_ms, axis.end_ms)
    return Plot(
        lanes=[_lane(signal, samples, axis) for signal, samples in series.items()],
        ticks=_ticks(axis),
        marks=_search_marks(store, axis) + clicks,
        movement=[axis.band(*span) for span in moving],
        visits=[axis.band(visit.start_ms, visit.end_ms, visit) for visit in visits],
    )


def _search_marks(store: Store, axis: _Axis) -> list[Mark]:
    found = []
    # A result can be clicked long after its search.
    for search in searches_between(store, axis.start_ms - _HOUR_MS, axis.end_ms):
        found.append(("search", search.t_ms, f"Searched for “{search.query}”"))
        found += [
            ("click", click.t_ms, f"Opened result {click.position + 1} for “{search.query}”") for click in search.clicks
        ]
    return [
        Mark(kind, axis.x(t_ms), f"{_clock(t_ms)} {label}")
        for kind, t_ms, label in found
        if axis.start_ms <= t_ms <= axis.end_ms
    ]


def _lane(signal: str, samples: Sequence[WristSample], axis: _Axis) -> Lane:
    label, unit, least_range = _LANES[signal]
    columns: dict[int, list[WristSample]] = defaultdict(list)
    for sample in samples:
        columns[(sample.t_ms - axis.start_ms) * _COLUMNS // (axis.end_ms - axis.start_ms)].append(sample)
    points = [(fmean(s.t_ms for s in column), fmean(s.value for s in column)) for column in columns.values()]
    low, high = min(value for _, value in points), max(value for _, value in points)
    half_range = max(high - low, least_range) / 2
    bottom = max(0, (low + high) / 2 - half_range)
    # A line across a gap would show readings that were never made.
    usual_step_ms = median([after[0] - before[0] for before, after in pairwise(points)] or [0])
    longest_step_ms = max(min(3 * usual_step_ms, _QUARTER_HOUR_MS), 2 * (axis.end_ms - axis.start_ms) / _COLUMNS)
    path, last_ms = [], None
    for t_ms, value in points:
        point = f"{axis.x(t_ms)} {LANE_HEIGHT * (1 - (value - bottom) / (2 * half_range)):.1f}"
        # A stroke of no length still shows, as a dot.
        path.append(f"L{point}" if last_ms is not None and t_ms - last_ms <= longest_step_ms else f"M{point}h0")
        last_ms = t_ms
    return Lane(label, unit, "".join(path), bottom, bottom + 2 * half_range, fmean(s.value for s in samples))


def _ticks(axis: _Axis) -> list[Mark]:
    span_s = (axis.end_ms - axis.start_ms) / 1000
    step_ms = 1000 * next((step for step in _TICK_STEPS_S if span_s / step <= _MOST_TICKS), round(span_s))
    offset = local_time(axis.start_ms).utcoffset()
    first_ms = axis.start_ms + -(axis.start_ms + round(offset.total_seconds() * 1000 if offset else 0)) % step_ms
    return [
        Mark("tick", axis.x(t_ms), _clock(t_ms)[: 8 if step_ms < 60_000 else 5])
        for t_ms in range(first_ms, axis.end_ms + 1, step_ms)
    ]


def _clock(t_ms: int) -> str:
    return f"{local_time(t_ms):%H:%M:%S}"
