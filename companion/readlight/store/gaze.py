"""What the camera measured. No picture is ever stored."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from readlight.clock import LATEST_MS
from readlight.store.database import Store
from readlight.store.visits import mark_changed

_SCALE = 10_000


class GazeSample(NamedTuple):
    """x and y are fractions of the screen, outside 0 to 1 when the gaze is off it, and None with no gaze (a blink).

    `error` is the expected distance from the true point, as a fraction of the screen's width. `neutral` is the
    probability of a neutral face, and `concentration` the default expression weight.
    """

    t_ms: int
    x: float | None
    y: float | None
    error: float | None
    neutral: float | None
    concentration: float | None


def add_gaze(store: Store, samples: Sequence[GazeSample]) -> None:
    if not samples:
        return
    rows = [[t_ms, *(None if v is None else round(v * _SCALE) for v in values)] for t_ms, *values in samples]
    with store.transaction():
        store.execute_many("INSERT OR IGNORE INTO gaze VALUES (?, ?, ?, ?, ?, ?)", rows)
        mark_changed(store, min(s.t_ms for s in samples), max(s.t_ms for s in samples))


def gaze_between(store: Store, start_ms: int, end_ms: int) -> list[GazeSample]:
    return list(stream_gaze(store, start_ms, end_ms))


def gaze_during(store: Store, spans_ms: Iterable[tuple[float, float]]) -> list[GazeSample]:
    """For a visit's presence, which may be minutes of a week. The spans must be in order, and apart."""
    return [sample for start, end in spans_ms for sample in stream_gaze(store, math.ceil(start), math.floor(end))]


def stream_gaze(store: Store, start_ms: int = 0, end_ms: int = LATEST_MS) -> Iterator[GazeSample]:
    rows = store.execute(
        "SELECT t_ms, x / :scale, y / :scale, error / :scale, neutral / :scale, concentration / :scale"
        " FROM gaze WHERE t_ms BETWEEN :start AND :end ORDER BY t_ms",
        {"scale": float(_SCALE), "start": start_ms, "end": end_ms},
    )
    with store.explained():
        yield from map(GazeSample._make, rows)
