"""Tells a call that hangs in the analyst from one that is only long, by the processor time that it uses."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

# Even a copy to a slow disk uses more than this in a beat.
_LEAST_WORK_S = 0.001


class Limits(NamedTuple):
    """For how long a call may use no processor at all, and for how long it may compute."""

    idle_s: float
    busy_s: float


# Rankings, pages and background steps take seconds at the most.
SHORT = Limits(idle_s=60, busy_s=300)
# A backup or an erasure takes as long as the history is large, and may wait minutes for the disk.
LONG = Limits(idle_s=600, busy_s=math.inf)


@dataclass(eq=False)
class Running:
    is_long: bool
    age_s: float = 0.0
    idle_s: float = 0.0
    busy_s: float = 0.0


def count_beat(calls: Collection[Running], beat_s: float, cpu_s: float, *, others_ran: bool) -> bool:
    """Accounts for one beat, in which the process used `cpu_s`. True if one of the calls has hung.

    Only the whole process's time can be read on every system. So it is a call's progress only if nothing else ran.
    """
    # A short call may be waiting for something that a long one holds.
    limits = LONG if any(call.is_long for call in calls) else SHORT
    for call in calls:
        call.age_s += beat_s
        if cpu_s < _LEAST_WORK_S:
            call.idle_s += beat_s
        else:
            if limits is SHORT:
                call.busy_s += beat_s
            if len(calls) == 1 and not others_ran:
                call.idle_s = 0.0
    return any(call.idle_s > limits.idle_s or call.busy_s > limits.busy_s for call in calls)
