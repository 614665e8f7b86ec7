"""How complete the record is."""

from typing import NamedTuple

from readlight.clock import LATEST_MS
from readlight.store.database import Store
from readlight.store.wrist import HEART_RATE, MIN_QUALITY

# A longer wait between two samples means that the camera was not needed, and is no fault of its rate.
_LONGEST_INTERVAL_MS = 2_000


class GazeQuality(NamedTuple):
    samples: int
    face_share: float | None
    rate_hz: float | None


def gaze_quality(store: Store, start_ms: int = 0) -> GazeQuality:
    samples, face_share, interval_ms = store.rows(
        "SELECT count(*), avg(has_face), avg(interval_ms) FILTER (WHERE interval_ms <= ?) FROM ("
        " SELECT neutral IS NOT NULL OR x IS NOT NULL AS has_face, t_ms - lag(t_ms) OVER (ORDER BY t_ms) AS interval_ms"
        " FROM gaze WHERE t_ms >= ?)",
        [_LONGEST_INTERVAL_MS, start_ms],
    )[0]
    return GazeQuality(samples, face_share, 1000 / interval_ms if interval_ms else None)


def good_heart_rates(store: Store, start_ms: int = 0, end_ms: int = LATEST_MS) -> int:
    count: int = store.value(
        "SELECT count(*) FROM wrist WHERE signal = ? AND t_ms BETWEEN ? AND ? AND coalesce(quality, 1) >= ?",
        [HEART_RATE, start_ms, end_ms, MIN_QUALITY],
    )
    return count


class EventCounts(NamedTuple):
    visits: int
    stored: int
    lost: int


def event_counts(store: Store) -> EventCounts:
    sums = store.rows("SELECT count(*), total(last_seq + 1 - lost_events), total(lost_events) FROM visits")[0]
    return EventCounts(*map(int, sums))


def last_recorded_ms(store: Store) -> int:
    """Wrist samples do not count, since a phone's clock may be ahead."""
    latest = [store.value("SELECT max(end_ms) FROM visits"), store.value("SELECT max(t_ms) FROM gaze")]
    return max(filter(None, latest), default=0)


class Summary(NamedTuple):
    events: EventCounts
    gaze: GazeQuality
    heart_rates: int


def summary_of(store: Store) -> Summary:
    return Summary(event_counts(store), gaze_quality(store), good_heart_rates(store))
