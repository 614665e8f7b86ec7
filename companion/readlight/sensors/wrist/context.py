"""What a reader is told about an import, and how it tells the user what it assumed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

from readlight.sensors.wrist.choices import NamedColumn
from readlight.sensors.wrist.times import DateOrder
from readlight.sensors.wrist.zones import WallClock


@dataclass
class Context:
    """For one file. A zone of None is the computer's. `zone_used` names it once a time has needed it."""

    scratch: Path
    zone: tzinfo | None = None
    date_order: DateOrder | None = None
    columns: Sequence[NamedColumn] = ()
    zone_used: str | None = field(default=None, init=False)
    notes: list[str] = field(default_factory=list, init=False)
    # Only a table fills these in.
    headings: list[str] = field(default_factory=list, init=False)
    columns_read: list[NamedColumn] = field(default_factory=list, init=False)
    columns_found: set[NamedColumn] = field(default_factory=set, init=False)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def clock(self) -> Iterator[WallClock]:
        """For one run of times that are in order."""
        clock = WallClock(self.zone)
        yield clock
        clock.check_decided()
        if clock.is_used:
            self.zone_used = clock.zone_name
