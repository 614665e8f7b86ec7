"""Everything that the replay page plays and lists for one visit. It runs in the analyst."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike

from readlight.reading.arousal import heart_rate, merged
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import LONGEST_HOLD_MS, gaze_on_page
from readlight.reading.visit import Pointer, Visit, reconstruct
from readlight.settings import load_settings
from readlight.settings.attention import AttentionSettings
from readlight.store import visits
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.studies.measures import Measures, Region, VisitMeasures, measures_of_path
from readlight.studies.records import Display
from readlight.studies.replay.clock import ReplayClock
from readlight.studies.replay.listing import Card, Listing, listing_of
from readlight.studies.replay.scenery import Scenery, scenery_of
from readlight.studies.replay.warming import Warming, warming_of
from readlight.studies.result_dwell import arrangements_of
from readlight.studies.scan_path import ScanPath, scan_path
from readlight.workspace import Workspace

MOST_POINTS = 2_000
_SHORTEST_BIN_MS = 250
# A watch may give one rate a minute, and a chest strap one a second.
_HOLD_INTERVALS = 3
# Of a tab that stayed open, only rates this near to a stay are read.
_RATE_REACH_MS = 600_000
_LONE_RATE_HOLD_MS = 10_000


class Series(Struct, rename="camel"):
    """Points of (at_ms, value). One stands for `hold_ms` at most, and a longer gap is shown as a gap."""

    hold_ms: float
    points: list[list[float]]


class Row(NamedTuple):
    """A line of a table of measures. `first_at_ms` is when the region was first fixated."""

    text: str
    first_at_ms: float | None
    coarse: bool
    measures: Measures


class PassageRows(NamedTuple):
    passage: Row
    words: list[Row]


class Tracks(Struct, rename="camel"):
    """`fixations` are rows of (at_ms, duration_ms, x_page_px, y_page_px), and the pointer's of (at_ms, client x, y)."""

    length_ms: float
    utc_offset_min: int
    resumes_at_ms: list[float]
    scenery: Scenery
    listing: Listing
    warming: Warming
    error_px: float
    fixations: list[list[float]]
    moves: list[list[float]]
    clicks: list[list[float]]
    concentration: Series
    heart_rate: Series
    measures: list[PassageRows]


class Replay(NamedTuple):
    """The tracks are encoded here, so that the server has only to pass them on."""

    tracks_json: str
    length_s: float
    has_text: bool
    has_gaze: bool
    has_coarse_words: bool
    results: list[Card]


def own_replay(workspace: Workspace, stored: visits.Visit) -> Replay | None:
    return _encoded(tracks_of(workspace.store, stored))


def participant_replay(_: Workspace, database: Path, stored: visits.Visit, display: Display | None) -> Replay | None:
    with Store(database) as store:
        return _encoded(tracks_of(store, stored, display))


def tracks_of(store: Store, stored: visits.Visit, display: Display | None = None) -> Tracks | None:
    """None if nobody was ever at the page, as with an imported visit or a tab left in the background."""
    visit = reconstruct(events := events_of_visit(store, stored.id))
    if not visit.viewports:
        return None
    clock = ReplayClock(visit.presence_ms)
    gaze = gaze_on_page(visit.viewports, gaze_during(store, visit.presence_ms))
    estimate = estimate_interest(visit, gaze, stored.arousal, load_settings(store, AttentionSettings).method)
    near = merged(
        (max(round(start_ms) - _RATE_REACH_MS, stored.start_ms), min(round(end_ms) + _RATE_REACH_MS, stored.end_ms))
        for start_ms, end_ms in visit.presence_ms
    )
    path, rates = scan_path(visit, gaze, display), [rate for span in near for rate in heart_rate(store, *span)]
    rate_times_ms = [rate.t_ms for rate in rates]
    rate_hold_ms = _HOLD_INTERVALS * float(np.median(np.diff(rate_times_ms))) if len(rates) > 1 else _LONE_RATE_HOLD_MS
    return Tracks(
        length_ms=clock.length_ms,
        utc_offset_min=stored.utc_offset_min,
        resumes_at_ms=clock.resumes_at_ms[1:].tolist(),
        scenery=scenery_of(visit, clock),
        listing=listing_of(visit, arrangements_of(events), gaze, clock),
        warming=warming_of(visit, gaze, estimate, clock),
        error_px=round(path.error_px),
        fixations=_timed(clock, [(f.start_ms, f.end_ms - f.start_ms, f.x_px, f.y_px) for f in path.fixations]),
        moves=_pointed(clock, visit.moves),
        clicks=_pointed(clock, visit.clicks),
        concentration=_series(clock, gaze.t_ms, gaze.concentration, LONGEST_HOLD_MS),
        heart_rate=_series(clock, rate_times_ms, [rate.value for rate in rates], rate_hold_ms),
        measures=_rows(visit, path, measures_of_path(visit, path), clock),
    )


def _encoded(tracks: Tracks | None) -> Replay | None:
    if tracks is None:
        return None
    text = msgspec.json.encode(tracks).decode()
    has = bool(tracks.scenery.words), bool(tracks.fixations), any(w.coarse for p in tracks.measures for w in p.words)
    return Replay(text, tracks.length_ms / 1000, *has, tracks.listing.cards)


def _timed(clock: ReplayClock, rows: Sequence[tuple[float, ...]]) -> list[list[float]]:
    """Puts the first column on the replay's clock, and drops the rows from when nobody was present."""
    if not rows:
        return []
    table = np.array(rows, float)
    table[:, 0] = clock.at_ms(table[:, 0])
    timed: list[list[float]] = table[~np.isnan(table[:, 0])].round().astype(int).tolist()
    return timed


def _pointed(clock: ReplayClock, pointers: list[Pointer]) -> list[list[float]]:
    return _timed(clock, [(each.t_ms, each.x_client_px, each.y_client_px) for each in pointers])


def _series(clock: ReplayClock, t_ms: ArrayLike, values: ArrayLike, hold_ms: float) -> Series:
    """The mean of each bin of time, at the bin's first sample."""
    at_ms, values = clock.at_ms(t_ms), np.asarray(values, float)
    known = ~np.isnan(at_ms + values)
    at_ms, bin_ms = at_ms[known], max(_SHORTEST_BIN_MS, clock.length_ms / MOST_POINTS)
    _, firsts, bins = np.unique(at_ms // bin_ms, return_index=True, return_inverse=True)
    means = np.bincount(bins, values[known]) / np.bincount(bins)
    return Series(hold_ms + bin_ms, np.column_stack([at_ms[firsts], means.round(2)]).tolist())


def _rows(visit: Visit, path: ScanPath, measured: VisitMeasures, clock: ReplayClock) -> list[PassageRows]:
    first_at_ms: dict[object, float] = {}
    for word, at_ms in zip(path.words, clock.at_ms([f.start_ms for f in path.fixations]).tolist(), strict=True):
        if word is not None:
            first_at_ms.setdefault(visit.words[word], at_ms)
            first_at_ms.setdefault(visit.words[word][0], at_ms)

    def row(region: Region, key: object) -> Row:
        return Row(region.text, first_at_ms.get(key), region.coarse, region.measures)

    rows = {each.passage: PassageRows(row(each, each.passage), []) for each in measured.passages}
    for each in measured.words:
        rows[each.passage].words.append(row(each, (each.passage, each.start, each.end)))
    return list(rows.values())
