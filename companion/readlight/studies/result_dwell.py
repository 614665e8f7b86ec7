"""What each result of a search had of the reader's gaze, window and pointer. A result's box is its area of interest."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from readlight.protocol.events import AnyEvent, Result, ResultBox, ResultsPlaced, Searched
from readlight.reading.gaze import Gaze, gaze_on_page, held_ms, viewport_at
from readlight.reading.kernels import runs_by_viewport
from readlight.reading.viewport import Floats, Rectangle, Viewport, inside
from readlight.reading.visit import Pointer, Visit, reconstruct
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.studies.report.searches import StudySearch

# A result is on screen while this much of it is, or of the window if that is smaller.
_SHOWN_SHARE = 0.5

# A result's address, and which of those with that address it is. The engine may answer anew at each showing.
Key = tuple[str, int]


class Arrangement(NamedTuple):
    """Where the results lay from `t_ms` on."""

    t_ms: int
    results: Sequence[Result]
    boxes: Sequence[ResultBox]


@dataclass
class ResultDwell:
    """The gaze's fields are None where no gaze was located. It is `coarse` if its error exceeds the result's height."""

    gaze_s: float | None = None
    first_gaze_ms: int | None = None
    coarse: bool | None = None
    viewport_s: float = 0
    pointer_s: float = 0


def arrangements_of(events: Iterable[AnyEvent]) -> list[Arrangement]:
    results: Sequence[Result] = []
    found = []
    for event in events:
        if isinstance(event, Searched):
            results = event.results
        elif isinstance(event, ResultsPlaced):
            found.append(Arrangement(event.t_ms, results, [box for box in event.boxes if box.result < len(results)]))
    return found


def dwell_on_results(store: Store, search: StudySearch) -> list[ResultDwell | None]:
    """For each result, summed over all showings. None for one whose box was never recorded."""
    dwells: dict[Key, ResultDwell] = {}
    for visit_id in search.visit_ids:
        if arrangements := arrangements_of(events := events_of_visit(store, visit_id)):
            visit = reconstruct(events)
            add_dwell(dwells, visit, arrangements, gaze_on_page(visit.viewports, gaze_during(store, visit.presence_ms)))
    return [dwells.get(key) for key in keys_of(search.results)]


def keys_of(results: Sequence[Result]) -> list[Key]:
    seen, keys = Counter[str](), []
    for result in results:
        seen[result.url] += 1
        keys.append((result.url, seen[result.url]))
    return keys


def arrangement_in(arrangements: Sequence[Arrangement], viewport: Viewport) -> Arrangement | None:
    count = bisect_right(arrangements, viewport.start_ms, key=lambda each: each.t_ms)
    return arrangements[count - 1] if count else None


def add_dwell(dwells: dict[Key, ResultDwell], visit: Visit, arrangements: Sequence[Arrangement], gaze: Gaze) -> None:
    # A sample stands only until the next, also if that one has no position: a blink counts for no result.
    is_located = ~np.isnan(gaze.x_page_px + gaze.y_page_px)
    located, seconds = gaze.where(is_located), held_ms(gaze.t_ms, visit.presence_ms)[is_located] / 1000
    runs = runs_by_viewport(viewport_at(visit.viewports, located.t_ms), len(visit.viewports))
    error_px = float(np.median(located.error_px)) if len(located.t_ms) else None
    for viewport, run in zip(visit.viewports, runs, strict=True):
        pointed = _pointed(visit.moves, viewport)
        for key, box in _boxes_in(arrangements, viewport):
            own = dwells.setdefault(key, ResultDwell())
            area, share = _in_window(box, viewport.frame_page_px)
            own.viewport_s += (viewport.end_ms - viewport.start_ms) / 1000 * (share >= _SHOWN_SHARE)
            own.pointer_s += float(pointed[2, inside(area, pointed[0], pointed[1])].sum())
            if error_px is None:
                continue
            hits = inside(area, located.x_page_px[run], located.y_page_px[run])
            own.gaze_s = (own.gaze_s or 0) + float(seconds[run][hits].sum())
            own.coarse = own.coarse or box.height_px < error_px
            if own.first_gaze_ms is None and hits.any():
                own.first_gaze_ms = int(located.t_ms[run][hits][0])


def _boxes_in(arrangements: Sequence[Arrangement], viewport: Viewport) -> Iterator[tuple[Key, ResultBox]]:
    if arrangement := arrangement_in(arrangements, viewport):
        keys = keys_of(arrangement.results)
        yield from ((keys[box.result], box) for box in arrangement.boxes)


def _in_window(box: ResultBox, frame: Rectangle) -> tuple[Rectangle, float]:
    """The part of the box that the window shows, and its share of the most that could be shown."""
    left, top = max(box.x_page_px, frame[0]), max(box.y_page_px, frame[1])
    right, bottom = min(box.x_page_px + box.width_px, frame[2]), min(box.y_page_px + box.height_px, frame[3])
    most_px = min(box.width_px, frame[2] - frame[0]) * min(box.height_px, frame[3] - frame[1])
    return (left, top, right, bottom), max(right - left, 0) * max(bottom - top, 0) / most_px if most_px else 0


def _pointed(moves: Sequence[Pointer], viewport: Viewport) -> Floats:
    """Rows of page x, page y and seconds. The pointer rests where it last moved, while the page scrolls under it."""
    first, last = (bisect_right(moves, t, key=lambda move: move.t_ms) for t in (viewport.start_ms, viewport.end_ms))
    rests = [(move.t_ms, move.x_client_px, move.y_client_px) for move in moves[max(first - 1, 0) : last]]
    t_ms, x_px, y_px = np.array(rests, float).reshape(-1, 3).T
    seconds = np.diff(t_ms.clip(min=viewport.start_ms), append=viewport.end_ms) / 1000
    return np.array([x_px + viewport.frame_page_px[0], y_px + viewport.frame_page_px[1], seconds])
