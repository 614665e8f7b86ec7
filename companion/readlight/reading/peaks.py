"""The readings by which Kelly and Jones tag an item: the extreme of each signal, and the energy spent at the time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from readlight.reading.arousal import Span, covers, heart_rate, merged, movement_spans
from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.peaks import Peak, replace_peaks
from readlight.store.wrist import WristSample

# Stays that are nearer than this are read as one.
_NEAR_MS = 60_000
# Devices report energy about once a minute, timed by the minute's start.
ENERGY_REACH_MS = 120_000


def keep_peaks(store: Store, visit_id: int, spans_ms: Sequence[Span]) -> None:
    """`spans_ms` are the times at which the reader was on the page."""
    replace_peaks(store, visit_id, list(_peaks(store, merged(spans_ms))))


def _peaks(store: Store, spans: list[Span]) -> Iterator[Peak]:
    sittings = [(start, end - _NEAR_MS) for start, end in merged((start, end + _NEAR_MS) for start, end in spans)]
    moving = merged(span for sitting in sittings for span in movement_spans(store, *sitting))
    sources: dict[str, Callable[[int, int], list[WristSample]]] = {
        wrist.SKIN_TEMP: partial(wrist.samples_between, store, wrist.SKIN_TEMP),
        wrist.EDA: partial(wrist.samples_between, store, wrist.EDA),
        wrist.HEART_RATE: partial(heart_rate, store),
    }
    for signal, between in sources.items():
        usable = [
            sample
            for sitting in sittings
            for sample in between(*sitting)
            if sample.is_good and sample.value > 0 and covers(spans, sample.t_ms) and not covers(moving, sample.t_ms)
        ]
        if usable:
            peak = (min if signal == wrist.SKIN_TEMP else max)(usable, key=lambda sample: sample.value)
            yield Peak(signal, peak.value, _energy_at(store, peak.t_ms))


def _energy_at(store: Store, t_ms: int) -> float | None:
    """A living body spends some, so 0 is a device that counts only exercise."""
    samples = wrist.samples_between(store, wrist.ENERGY, t_ms - ENERGY_REACH_MS, t_ms)
    return next((sample.value or None for sample in reversed(samples) if sample.is_good), None)
