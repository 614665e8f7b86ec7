"""Eye-movement measures of reading, for each word and each passage. docs/researching/replay.md defines them.

A region is a word or a passage, numbered in reading order. Each measure takes the fixations that fell on the text,
in order of time, and gives a value for every region that has one.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import gaze_on_page
from readlight.reading.viewport import words_in_view
from readlight.reading.visit import Span, Visit, reconstruct
from readlight.store import visits
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.studies.records import Display
from readlight.studies.scan_path import ScanPath, scan_path

# Of a word's height, where no passage has a second line.
_LINE_HEIGHT = 1.3


class Landing(NamedTuple):
    """A fixation on a region."""

    region: int
    duration_ms: float


class Measures(NamedTuple):
    """The first three are None without a first pass. `skipped` is None if the reader never got this far."""

    first_fixation_ms: float | None
    gaze_duration_ms: float | None
    go_past_ms: float | None
    first_run_ms: float | None
    total_time_ms: float
    fixations: int
    skipped: bool | None
    regressions_in: int
    regressions_out: int


class Region(NamedTuple):
    """A stretch of a passage's text, in code points. It is `coarse` if gaze is too rough to tell it from the next."""

    passage: int
    start: int
    end: int
    text: str
    coarse: bool
    measures: Measures


class VisitMeasures(NamedTuple):
    """Whatever was on screen, in reading order. Both are empty for a visit with no fixation."""

    words: list[Region]
    passages: list[Region]


def first_fixation_duration(landings: Sequence[Landing]) -> dict[int, float]:
    """The first fixation of the first pass."""
    return {region: durations_ms[0] for region, durations_ms in _first_passes(landings)}


def gaze_duration(landings: Sequence[Landing]) -> dict[int, float]:
    """All fixations of the first pass."""
    return {region: sum(durations_ms) for region, durations_ms in _first_passes(landings)}


def go_past_time(landings: Sequence[Landing]) -> dict[int, float]:
    """From the start of the first pass until a later region is fixated, rereading of earlier ones included."""
    furthest = accumulate((landing.region for landing in landings), max)
    return total_time([Landing(region, each.duration_ms) for region, each in zip(furthest, landings, strict=True)])


def first_run_duration(landings: Sequence[Landing]) -> dict[int, float]:
    """From first entering a region until leaving it, even after a skip: readers of web pages jump about."""
    return {region: sum(durations_ms) for region, durations_ms in reversed(list(_runs(landings)))}


def total_time(landings: Sequence[Landing]) -> dict[int, float]:
    totals_ms: dict[int, float] = defaultdict(float)
    for region, duration_ms in landings:
        totals_ms[region] += duration_ms
    return dict(totals_ms)


def skips(landings: Sequence[Landing]) -> dict[int, bool]:
    """Whether a later region was fixated first, for each region up to the furthest."""
    entered = {region for region, _ in _first_passes(landings)}
    return {region: region not in entered for region in range(max(entered, default=-1) + 1)}


def regressions_in(landings: Sequence[Landing]) -> Counter[int]:
    """Moves to a region from a later one."""
    return Counter(after.region for before, after in pairwise(landings) if after.region < before.region)


def regressions_out(landings: Sequence[Landing]) -> Counter[int]:
    """Moves from a region to an earlier one, in any pass."""
    return Counter(before.region for before, after in pairwise(landings) if after.region < before.region)


def measure_regions(landings: Sequence[Landing], count: int) -> list[Measures]:
    """Every measure, for regions 0 to `count` - 1."""
    first, gaze, go_past = first_fixation_duration(landings), gaze_duration(landings), go_past_time(landings)
    run, total, fixations = first_run_duration(landings), total_time(landings), Counter(r for r, _ in landings)
    skipped, into, out = skips(landings), regressions_in(landings), regressions_out(landings)
    return [
        Measures(
            first.get(r), gaze.get(r), go_past.get(r), run.get(r), total.get(r, 0), fixations[r],
            skipped.get(r), into[r], out[r],
        )
        for r in range(count)
    ]  # fmt: skip


def measures_of_visit(store: Store, stored: visits.Visit, display: Display | None = None) -> VisitMeasures:
    """Give a participant's `display`, so that fixations are found in true degrees."""
    visit = reconstruct(events_of_visit(store, stored.id))
    gaze = gaze_on_page(visit.viewports, gaze_during(store, visit.presence_ms))
    return measures_of_path(visit, scan_path(visit, gaze, display))


def measures_of_path(visit: Visit, path: ScanPath) -> VisitMeasures:
    """Words are coarse if the error exceeds the step from one to the next, and a passage if it exceeds its height."""
    if not path.fixations:
        return VisitMeasures([], [])
    seen: set[int] = set()
    for view in words_in_view(visit.viewports):
        seen.update(view.words.tolist())
    words = sorted(visit.words[word] for word in seen)
    passages = {number: (number, 0, len(visit.texts[number])) for number, _, _ in words}
    landed = [
        (visit.words[word], fixation.end_ms - fixation.start_ms)
        for fixation, word in zip(path.fixations, path.words, strict=True)
        if word is not None
    ]
    heights_px = _passage_heights_px(visit)
    return VisitMeasures(
        _regions(visit, dict.fromkeys(words, path.error_px > _word_step_px(visit)), landed),
        _regions(
            visit,
            {span: heights_px[number] < path.error_px for number, span in passages.items()},
            ((passages[number], duration_ms) for (number, _, _), duration_ms in landed),
        ),
    )


def _regions(visit: Visit, coarse: dict[Span, bool], landed: Iterable[tuple[Span, float]]) -> list[Region]:
    """The keys of `coarse` are the regions, in reading order."""
    numbers = {span: number for number, span in enumerate(coarse)}
    measured = measure_regions([Landing(numbers[span], duration_ms) for span, duration_ms in landed], len(coarse))
    return [
        Region(passage, start, end, visit.texts[passage][start:end], is_coarse, measures)
        for ((passage, start, end), is_coarse), measures in zip(coarse.items(), measured, strict=True)
    ]


def _word_step_px(visit: Visit) -> float:
    """The usual distance between lines, or a word's mean width if that is less."""
    width_px, height_px = visit.mean_word_size_px
    layouts = {placed.layout for viewport in visit.viewports for placed in viewport.placed}
    drops_px = [drop for layout in layouts for drop in np.diff(layout.boxes_px[:, 1]).tolist() if drop > height_px / 2]
    return min(width_px, median(drops_px) if drops_px else _LINE_HEIGHT * height_px)


def _passage_heights_px(visit: Visit) -> dict[int, float]:
    """By each passage's latest layout."""
    layouts = dict.fromkeys(placed.layout for viewport in visit.viewports for placed in viewport.placed)
    heights_px = {}
    for layout in layouts:
        if len(layout.words):
            _, y_px, _, height_px = layout.boxes_px.T
            heights_px[visit.words[layout.words[0]][0]] = float((y_px + height_px).max() - y_px.min())
    return heights_px


def _runs(landings: Sequence[Landing]) -> Iterator[tuple[int, list[float]]]:
    for region, run in groupby(landings, lambda landing: landing.region):
        yield region, [landing.duration_ms for landing in run]


def _first_passes(landings: Sequence[Landing]) -> Iterator[tuple[int, list[float]]]:
    """A region's first run, if no later region was fixated before it."""
    furthest = -1
    for region, durations_ms in _runs(landings):
        if region > furthest:
            furthest = region
            yield region, durations_ms
