"""Wristband samples: one value per signal and millisecond, whichever device or file gave it first."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.outdating import outdate_for_wrist

HEART_RATE = "heart_rate_bpm"
RR = "rr_ms"
EDA = "eda_us"
SKIN_TEMP = "skin_temp_c"
ENERGY = "energy_kcal_min"
STEPS = "steps"
# The standard deviation of the acceleration's magnitude within one second.
MOTION = "motion_g"
# 1 where the device says that its wearer was on the move: a speed, a cadence, an activity type.
MOVING = "moving"
SIGNALS = (HEART_RATE, RR, EDA, SKIN_TEMP, ENERGY, STEPS, MOTION, MOVING)

MIN_QUALITY = 0.5
ROWS_PER_TRANSACTION = 5_000


class WristSample(NamedTuple):
    """An interval is timed by its start, a beat interval by the beat that ends it.

    `quality` is the device's own flag from 0 to 1, or None where it gives none.
    """

    signal: str
    t_ms: int
    value: float
    quality: float | None = None

    @property
    def is_good(self) -> bool:
        return self.quality is None or self.quality >= MIN_QUALITY


def add_samples(store: Store, samples: Sequence[WristSample]) -> int:
    """Returns how many were new. Whatever they bear on is derived again."""
    if not samples:
        return 0
    with store.transaction():
        added = store.execute_many("INSERT OR IGNORE INTO wrist VALUES (?, ?, ?, ?)", samples)
        if added:
            times = [sample.t_ms for sample in samples]
            outdate_for_wrist(store, min(times), max(times))
    return added


def count_between(store: Store, start_ms: int, end_ms: int) -> int:
    """Of any signal, both ends included."""
    query = "SELECT count(*) FROM wrist WHERE signal = ? AND t_ms BETWEEN ? AND ?"
    return sum(store.value(query, [signal, start_ms, end_ms]) for signal in SIGNALS)


def remove_samples(store: Store, start_ms: int, end_ms: int) -> int:
    """Returns how many went. Visits whose norm they were part of are derived again.

    It goes a short transaction at a time, so that recording need not wait for years of samples.
    """
    removed = 0
    for signal in SIGNALS:
        while True:
            with store.transaction():
                count, first_ms, last_ms = store.rows(
                    "SELECT count(*), min(t_ms), max(t_ms) FROM"
                    " (SELECT t_ms FROM wrist WHERE signal = ? AND t_ms BETWEEN ? AND ? ORDER BY t_ms LIMIT ?)",
                    [signal, start_ms, end_ms, ROWS_PER_TRANSACTION],
                )[0]
                if not count:
                    break
                store.execute(
                    "DELETE FROM wrist WHERE signal = ? AND t_ms BETWEEN ? AND ?", [signal, first_ms, last_ms]
                )
                outdate_for_wrist(store, first_ms, last_ms)
            removed += count
            let_others_write()
    return removed


def let_others_write() -> None:
    """SQLite's lock has no queue: a writer that is waiting gets it only if it stays free for a moment."""
    time.sleep(0.006)


def samples_between(store: Store, signal: str, start_ms: int, end_ms: int) -> list[WristSample]:
    """In order of time, both ends included, whatever their quality."""
    rows = store.rows(
        "SELECT signal, t_ms, value, quality FROM wrist WHERE signal = ? AND t_ms BETWEEN ? AND ? ORDER BY t_ms",
        [signal, start_ms, end_ms],
    )
    return list(map(WristSample._make, rows))


def latest_sample(store: Store, signal: str) -> WristSample | None:
    rows = store.rows(
        "SELECT signal, t_ms, value, quality FROM wrist WHERE signal = ? ORDER BY t_ms DESC LIMIT 1", [signal]
    )
    return WristSample._make(rows[0]) if rows else None


def last_time_before(store: Store, t_ms: int) -> int | None:
    """Of any signal."""
    times = [store.value("SELECT max(t_ms) FROM wrist WHERE signal = ? AND t_ms < ?", [s, t_ms]) for s in SIGNALS]
    return max(filter(None, times), default=None)


def first_time_from(store: Store, t_ms: int) -> int | None:
    """Of any signal."""
    times = [store.value("SELECT min(t_ms) FROM wrist WHERE signal = ? AND t_ms >= ?", [s, t_ms]) for s in SIGNALS]
    return min(filter(None, times), default=None)
