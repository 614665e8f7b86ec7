"""Reads a row's signals, with the columns that qualify them: contact, quality, cadence and acceleration."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from statistics import median

from readlight.sensors.wrist.formats.rows import parse_number
from readlight.sensors.wrist.formats.signal_columns import SignalColumn
from readlight.sensors.wrist.samples import MotionMeter, beats_ending_at
from readlight.store import wrist
from readlight.store.wrist import WristSample

_STANDARD_GRAVITY = 9.80665
_GOOD_WORDS = {"good", "high", "locked", "ok", "excellent", "true", "yes", "contact", "medium", "average"}
_POOR_WORDS = {"poor", "low", "bad", "acquiring", "unreliable", "false", "no", "nocontact", "no contact"}
_PULSE_SIGNALS = (wrist.HEART_RATE, wrist.RR)


class ValueColumns:
    """`names` are headings as `words_of` gives them, and `preview` the first rows, which settle unstated scales."""

    def __init__(self, signals: list[SignalColumn], names: list[str], preview: list[list[str]]) -> None:
        self._names, self._preview = names, preview
        self.signals = {found.signal: found for found in signals}
        self._contact = self._first(r"(?:skin |sensor )?contact(?: status| detected)?")
        self._blocker = self._first(r"blocker(?: bit)?")
        self._quality = self._first(r"(?:(?:hr|heart ?rate|signal) )?(?:quality|confidence)")
        best = max(self._numbers(self._quality), default=1)
        self._best_quality = next((top for top in (1, 3, 5, 10) if best <= top), 100)
        self._cadence = self._first(r"cadence(?: rpm| spm)?")
        self._axes = axes_in(names)
        self._gravity = self._gravity_in_file_units()
        self._motion = MotionMeter()

    def read(self, t_ms: int, cells: Sequence[str]) -> Iterator[WristSample]:
        is_blocked = _flag(cells, self._contact) is False or _flag(cells, self._blocker) is True
        quality = self._quality_in(cells)
        for signal, found in self.signals.items():
            for sample in _samples(found, t_ms, cells[found.column]):
                if signal in _PULSE_SIGNALS and is_blocked:
                    yield sample._replace(value=math.nan)
                else:
                    yield sample if quality is None else sample._replace(quality=quality)
        if self._cadence is not None and self.signals and (parse_number(cells[self._cadence]) or 0) > 0:
            yield WristSample(wrist.MOVING, t_ms, 1)
        if self._axes and (magnitude := self._magnitude(cells)) is not None:
            yield from self._motion.add(t_ms, magnitude / self._gravity)

    def finish(self) -> list[WristSample]:
        return self._motion.flush()

    def _quality_in(self, cells: Sequence[str]) -> float | None:
        if self._quality is None:
            return None
        with suppress(ValueError):
            number = parse_number(cells[self._quality])
            return None if number is None else min(1.0, max(0.0, number / self._best_quality))
        flag = _flag(cells, self._quality)
        return None if flag is None else float(flag)

    def _magnitude(self, cells: Sequence[str]) -> float | None:
        with suppress(ValueError):
            return math.hypot(*(float(cells[column].replace(",", ".")) for column in self._axes))
        return None

    def _gravity_in_file_units(self) -> float:
        """Gravity dominates any wrist's acceleration, so the typical magnitude shows the unit."""
        magnitudes = [m for cells in self._preview if self._axes and (m := self._magnitude(cells))]
        typical = median(magnitudes or [1])
        return min((1, _STANDARD_GRAVITY, 64, 1000), key=lambda unit: abs(math.log(unit) - math.log(typical)))

    def _first(self, pattern: str) -> int | None:
        return next((column for column, name in enumerate(self._names) if re.fullmatch(pattern, name)), None)

    def _numbers(self, column: int | None) -> Iterator[float]:
        for cells in self._preview:
            with suppress(ValueError):
                if column is not None and (number := parse_number(cells[column])) is not None:
                    yield number


def _samples(found: SignalColumn, t_ms: int, text: str) -> Iterable[WristSample]:
    try:
        values = found.values(text)
    except ValueError as error:
        raise ValueError(f'{error}, under "{found.label}"') from None
    if found.signal == wrist.RR:
        return beats_ending_at(t_ms, values)
    return [WristSample(found.signal, t_ms, value) for value in values]


def _flag(cells: Sequence[str], column: int | None) -> bool | None:
    word = "" if column is None else cells[column].lower().removesuffix(".0")
    return True if word == "1" or word in _GOOD_WORDS else False if word == "0" or word in _POOR_WORDS else None


def axes_in(names: list[str]) -> list[int]:
    patterns = [re.compile(rf"\bacc(?:el\w*)?(?: ln| wr)? {axis}\b(?!.*(?:uncal|raw))|^{axis} mg$") for axis in "xyz"]
    columns = [next((c for c, name in enumerate(names) if pattern.search(name)), -1) for pattern in patterns]
    return [] if -1 in columns else columns
