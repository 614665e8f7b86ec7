"""What a reader is told about an import, and how it tells the user what it assumed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

from readlight.sensors.wrist.times import DateOrder
from readlight.sensors.wrist.zones import WallClock

MAX_NOTES = 20


@dataclass
class Context:
    """A zone of None is the computer's. `zone_used` names it once a time has needed it."""

    scratch: Path
    zone: tzinfo | None = None
    date_order: DateOrder | None = None
    zone_used: str | None = None
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < MAX_NOTES:
            self.notes.append(text)

    @contextmanager
    def clock(self) -> Iterator[WallClock]:
        """For one run of times that are in order."""
        clock = WallClock(self.zone)
        yield clock
        clock.check_decided()
        if clock.is_used:
            self.zone_used = clock.zone_name
