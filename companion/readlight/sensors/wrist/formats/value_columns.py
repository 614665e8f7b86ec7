"""Finds a table's signals, their units and their quality flags, and reads them from a row."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import PurePosixPath
from statistics import median

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.headings import RESISTANCE, meaning_of, words_of
from readlight.sensors.wrist.formats.rows import parse_number
from readlight.sensors.wrist.samples import MotionMeter, beats_ending_at
from readlight.sensors.wrist.sources import Source
from readlight.store import wrist
from readlight.store.wrist import WristSample

_STANDARD_GRAVITY = 9.80665
_SPORT = re.compile(r"\b(?:speed|cadence|altitude|lat|latitude|pace|humidity|pressure|power)\b")
_GOOD_WORDS = {"good", "high", "locked", "ok", "excellent", "true", "yes", "contact", "medium", "average"}
_POOR_WORDS = {"poor", "low", "bad", "acquiring", "unreliable", "false", "no", "nocontact", "no contact"}
_BEAT_LIST = re.compile(r"\[.*\]|\d{3,4}(?:\.\d+)?(?:[ ;|/]+\d{3,4}(?:\.\d+)?)+|\d{3,4}(?:, ?\d{3,4}){2,}")
_PULSE_SIGNALS = (wrist.HEART_RATE, wrist.RR)


def could_hold_signal(names: list[str], source: Source) -> bool:
    has_meaning = any(meaning_of(name, allow_average=source.is_chosen) for name in names)
    return has_meaning or any(map(headings.is_value, names)) or bool(_axes(names))


class ValueColumns:
    """`names` are headings as `words_of` gives them, and `preview` the first rows, which settle unstated units."""

    def __init__(self, names: list[str], preview: list[list[str]], source: Source, context: Context) -> None:
        self._names, self._preview = names, preview
        self.signals = self._find_signals(source, context)
        self._value = next((column for column, name in enumerate(names) if headings.is_value(name)), None)
        self._kind = None if self._value is None else self._first(r"signal|type|metric|name|measure(?:ment)?")
        self._kinds: dict[str, str | None] = {}
        if self._value is not None and self._kind is None and (signal := _signal_named_by(source.file_name)):
            self.signals.setdefault(signal, self._value)
        self._is_fahrenheit = 70 < self._typical(self.signals.get(wrist.SKIN_TEMP)) < 120
        self._ohms_per_unit = (
            1 if RESISTANCE in self.signals and re.search(r"\bohm", names[self.signals[RESISTANCE]]) else 1000
        )
        self._contact = self._first(r"(?:skin |sensor )?contact(?: status| detected)?")
        self._blocker = self._first(r"blocker(?: bit)?")
        self._quality = self._first(r"(?:(?:hr|heart ?rate|signal) )?(?:quality|confidence)")
        best = max(self._numbers(self._quality), default=1)
        self._best_quality = next((top for top in (1, 3, 5, 10) if best <= top), 100)
        self._cadence = self._first(r"cadence(?: rpm| spm)?")
        self._axes = _axes(names)
        self._gravity = self._gravity_in_file_units()
        self._motion = MotionMeter()

    @property
    def is_empty(self) -> bool:
        return not self.signals and self._kind is None and not self._axes

    def read(self, t_ms: int, cells: Sequence[str]) -> Iterator[WristSample]:
        is_blocked = _flag(cells, self._contact) is False or _flag(cells, self._blocker) is True
        quality = self._quality_in(cells)
        for signal, column in self._columns_in(cells):
            for sample in self._samples(signal, t_ms, cells[column]):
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

    def _find_signals(self, source: Source, context: Context) -> dict[str, int]:
        found: dict[str, tuple[int, int]] = {}
        for column, name in enumerate(self._names):
            meaning = meaning_of(name, allow_average=source.is_chosen)
            if meaning is None or self._is_not_skin(column, source):
                continue
            # In a clinic's table, RR is the respiratory rate.
            if meaning.signal == wrist.RR and 5 < self._typical(column) < 100:
                continue
            doubt, first = found.get(meaning.signal, (9, column))
            if meaning.doubt < doubt:
                found[meaning.signal] = meaning.doubt, column
            elif meaning.doubt == doubt:
                context.note(f'Two columns hold {meaning.signal}: read "{self._names[first]}" and not "{name}".')
        if wrist.EDA in found:
            found.pop(RESISTANCE, None)
        return {signal: column for signal, (_, column) in found.items()}

    def _is_not_skin(self, column: int, source: Source) -> bool:
        """Beside a speed, a bare "temperature" is the air's. Near zero, it is a change from the wearer's baseline."""
        return headings.is_plain_temperature(self._names[column]) and (
            any(map(_SPORT.search, self._names)) or "device" in source.file_name.lower() or self._typical(column) <= 15
        )

    def _columns_in(self, cells: Sequence[str]) -> Iterator[tuple[str, int]]:
        yield from self.signals.items()
        if self._kind is not None and self._value is not None:
            kind = cells[self._kind]
            if kind not in self._kinds and len(self._kinds) < 1000:
                meaning = meaning_of(words_of(kind.removeprefix("HKQuantityTypeIdentifier")))
                self._kinds[kind] = meaning.signal if meaning and meaning.doubt == 0 else None
            if signal := self._kinds.get(kind):
                yield signal, self._value

    def _samples(self, signal: str, t_ms: int, text: str) -> Iterator[WristSample]:
        if signal == wrist.RR:
            texts = re.findall(r"[\d.]+", text) if _BEAT_LIST.fullmatch(text) else [text]
            intervals = [number for number in map(parse_number, texts) if number is not None]
            # No heart beats every 10 ms, so these are seconds. It also makes "1,024" right, however it was meant.
            yield from beats_ending_at(t_ms, [number * 1000 if number < 10 else number for number in intervals])
        elif (value := parse_number(text)) is None:
            return
        elif signal == RESISTANCE:
            yield WristSample(wrist.EDA, t_ms, 1e6 / (value * self._ohms_per_unit) if value else math.nan)
        elif signal == wrist.SKIN_TEMP and self._is_fahrenheit:
            yield WristSample(signal, t_ms, (value - 32) / 1.8)
        else:
            yield WristSample(signal, t_ms, value)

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

    def _typical(self, column: int | None) -> float:
        return median(list(self._numbers(column)) or [math.nan])


def _flag(cells: Sequence[str], column: int | None) -> bool | None:
    word = "" if column is None else cells[column].lower().removesuffix(".0")
    return True if word == "1" or word in _GOOD_WORDS else False if word == "0" or word in _POOR_WORDS else None


def _axes(names: list[str]) -> list[int]:
    patterns = [re.compile(rf"\bacc(?:el\w*)?(?: ln| wr)? {axis}\b(?!.*(?:uncal|raw))|^{axis} mg$") for axis in "xyz"]
    columns = [next((c for c, name in enumerate(names) if pattern.search(name)), -1) for pattern in patterns]
    return [] if -1 in columns else columns


def _signal_named_by(file_name: str) -> str | None:
    words = re.sub(r"\d+", "", words_of(PurePosixPath(file_name).stem)).strip()
    meaning = meaning_of(words)
    return meaning.signal if meaning and not headings.is_plain_temperature(words) else None
