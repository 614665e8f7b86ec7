"""The one clock: UTC milliseconds."""

import time
from datetime import UTC, datetime

DAY_MS = 86_400_000
# The last instant of 2099. Later ones are a unit mistake, and overflow date arithmetic on some systems.
LATEST_MS = 4_102_444_799_999


def now_ms() -> int:
    return time.time_ns() // 1_000_000


def iso_utc(t_ms: float) -> str:
    return datetime.fromtimestamp(t_ms / 1000, UTC).isoformat(timespec="milliseconds")
