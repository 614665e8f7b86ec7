"""Arousal: the wristband's weight on a visit.

No public data shows that heart rate predicts one person's interest, so the weight is small and bounded.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, median

from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.outdating import MOVEMENT_REACH_MS, NORM_REACH_MS
from readlight.store.wrist import WristSample

MAX_EFFECT = 0.15
MIN_NORM_SAMPLES = 5
# Wrist sensors are off by a few beats a minute at rest: a steadier norm than that must not magnify their noise.
MIN_SPREAD_BPM = 3.0
MAD_TO_DEVIATION = 1.4826
# A tab can be returned to all week. Its longest stays stand for it, until they and their norms cover this much.
MOST_WEIGHED_MS = 4 * NORM_REACH_MS

# The least value of each signal that means walking or more. Typing stays below them.
MOVEMENT_THRESHOLDS = {wrist.MOVING: 1.0, wrist.STEPS: 8.0, wrist.MOTION: 0.1}

PLAUSIBLE_RR_MS = (300, 2000)
RR_BUCKET_MS = 5000

Span = tuple[int, int]


def arousal_of(store: Store, spans_ms: list[Span]) -> float | None:
    """The factor on a visit's interest, between 0.85 and 1.15, or None with no usable heart rate in the spans."""
    spans = merged(spans_ms)
    samples = [sample for window in _weighed_windows(spans) for sample in still_heart_rate(store, *window)]
    during = [sample.value for sample in samples if covers(spans, sample.t_ms)]
    around = [sample.value for sample in samples if not covers(spans, sample.t_ms)]
    return arousal_factor(during, around)


def _weighed_windows(spans: Iterable[Span]) -> list[Span]:
    windows: list[Span] = []
    for start_ms, end_ms in sorted(spans, key=lambda span: span[0] - span[1]):
        windows = merged([*windows, (start_ms - NORM_REACH_MS, end_ms + NORM_REACH_MS)])
        if sum(end - start for start, end in windows) >= MOST_WEIGHED_MS:
            break
    return windows


def arousal_factor(during_bpm: Sequence[float], norm_bpm: Sequence[float]) -> float | None:
    """Squash the robust z-score of the mean rate. A few samples say less than many, so they are shrunk towards 1."""
    if not during_bpm or len(norm_bpm) < MIN_NORM_SAMPLES:
        return None
    centre = median(norm_bpm)
    spread = max(MIN_SPREAD_BPM, MAD_TO_DEVIATION * median(abs(bpm - centre) for bpm in norm_bpm))
    z = (fmean(during_bpm) - centre) / spread
    return 1 + MAX_EFFECT * math.tanh(z / 2) * len(during_bpm) / (len(during_bpm) + 1)


def still_heart_rate(store: Store, start_ms: int, end_ms: int) -> list[WristSample]:
    """Heart rate fit to be taken for arousal: of good quality, and not during or just after movement."""
    moving = movement_spans(store, start_ms, end_ms)
    return [sample for sample in heart_rate(store, start_ms, end_ms) if not covers(moving, sample.t_ms)]


def heart_rate(store: Store, start_ms: int, end_ms: int) -> list[WristSample]:
    """Good-quality heart rate. Beat intervals stand in where the device gave no rate, by their median over 5 s."""
    measured = wrist.samples_between(store, wrist.HEART_RATE, start_ms, end_ms)
    # A poor rate also blocks the fallback: the intervals behind it come from the same poor signal.
    covered = {sample.t_ms // RR_BUCKET_MS for sample in measured}
    beats: dict[int, list[WristSample]] = defaultdict(list)
    for beat in wrist.samples_between(store, wrist.RR, start_ms, end_ms):
        bucket = beat.t_ms // RR_BUCKET_MS
        if bucket not in covered and beat.is_good and PLAUSIBLE_RR_MS[0] <= beat.value <= PLAUSIBLE_RR_MS[1]:
            beats[bucket].append(beat)
    derived = [
        WristSample(wrist.HEART_RATE, run[len(run) // 2].t_ms, 60_000 / median(beat.value for beat in run))
        for run in beats.values()
    ]
    return sorted([sample for sample in measured if sample.is_good] + derived, key=lambda sample: sample.t_ms)


def movement_spans(store: Store, start_ms: int, end_ms: int) -> list[Span]:
    """When the wearer was moving or recovering from it, as disjoint spans in order."""
    return merged(
        (sample.t_ms, sample.t_ms + MOVEMENT_REACH_MS)
        for signal, threshold in MOVEMENT_THRESHOLDS.items()
        for sample in wrist.samples_between(store, signal, start_ms - MOVEMENT_REACH_MS, end_ms)
        if sample.value >= threshold
    )


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same times, as disjoint spans in order."""
    joined: list[Span] = []
    for start_ms, end_ms in sorted(span for span in spans if span[0] <= span[1]):
        if joined and start_ms <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end_ms))
        else:
            joined.append((start_ms, end_ms))
    return joined


def covers(spans: Sequence[Span], t_ms: int) -> bool:
    """`spans` must be as `merged` gives them."""
    index = bisect_right(spans, t_ms, key=lambda span: span[0])
    return index > 0 and t_ms <= spans[index - 1][1]
