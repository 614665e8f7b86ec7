"""Checks a guess from a heading against the column's values and their spacing, and settles its unit."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time
from itertools import pairwise, permutations
from statistics import median

from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.headings import RESISTANCE, Doubt, Meaning
from readlight.sensors.wrist.formats.rows import GROUPED, parse_count
from readlight.sensors.wrist.formats.table import FIRST_READINGS, MAX_RIVALS, Cells, Survey, Table
from readlight.sensors.wrist.formats.time_columns import TimeColumn, seconds_of
from readlight.sensors.wrist.samples import LONGEST_INTERVAL_MS
from readlight.store import wrist

# What a living wearer shows, in each signal's stored unit.
PLAUSIBLE = {
    wrist.HEART_RATE: (25, 250),
    wrist.RR: (240, 2500),
    wrist.EDA: (0, 100),
    wrist.SKIN_TEMP: (15, 45),
    wrist.STEPS: (0, 100_000),
    wrist.ENERGY: (0, 50),
}
# Low, as a band that lies on the desk for most of a file still has good readings in the rest.
_PLAUSIBLE_SHARE = 1 / 3
_MAX_STEPS_A_SECOND = 5
# A day's rows are this far apart at least, when each starts as its wearer falls asleep.
_DAILY_S = 18 * 3600
_LONGEST_S = LONGEST_INTERVAL_MS / 1000
_SPORT = re.compile(r"\b(?:speed|cadence|altitude|lat|latitude|pace|humidity|pressure|power)\b")
_BEAT_LIST = re.compile(r"\[.*\]|\d{3,4}(?:\.\d+)?(?:[ ;|/]+\d{3,4}(?:\.\d+)?)+|\d{3,4}(?:, ?\d{3,4}){2,}")


@dataclass
class SignalColumn:
    """`convert` takes a number to the signal's stored unit. A column that the user named is not doubted."""

    column: int
    label: str
    signal: str
    doubt: Doubt
    is_average: bool
    is_named: bool
    convert: Callable[[float], float] = float
    group_mark: str = ""

    def values(self, text: str) -> list[float]:
        """A gap gives no value, and a cell of beat intervals can give several."""
        texts = re.findall(r"[\d.]+", text) if self.signal == wrist.RR and _BEAT_LIST.fullmatch(text) else [text]
        return [self.convert(n) for each in texts if (n := parse_count(each, self.group_mark)) is not None]

    def first_value(self, cells: Cells) -> float | None:
        with suppress(ValueError):
            return next(iter(self.values(cells[self.column])), None)
        return None


def signal_column(table: Table, survey: Survey, column: int, meaning: Meaning, is_named: bool) -> SignalColumn:
    name, signal = table.names[column], meaning.signal
    found = SignalColumn(column, table.labels[column], signal, meaning.doubt, meaning.is_average, is_named)
    typical = median(_readings(found, survey) or [math.nan])
    if signal == RESISTANCE:
        ohms = 1 if re.search(r"\bohm", name) else 1000
        # Conductance itself is preferred, where a table has both.
        found.signal, found.doubt = wrist.EDA, Doubt.MAYBE_THE_AIR
        found.convert = lambda value: 1e6 / (value * ohms) if value else math.nan
    elif signal == wrist.RR:
        # No heart beats every 10 ms, so these are seconds. It also makes "1,024" right, however it was meant.
        found.convert = lambda value: value * 1000 if value < 10 else value
    elif signal == wrist.HEART_RATE and typical < 5 and re.search(r"\b(?:hz|(?:1|count) s)$", name):
        found.convert = lambda hz: hz * 60
    elif signal == wrist.EDA and re.search(r"\b(?:ns|nano ?siemens)\b", name):
        found.convert = lambda nanosiemens: nanosiemens / 1000
    elif signal == wrist.SKIN_TEMP and 70 < typical < 120:
        found.convert = lambda fahrenheit: (fahrenheit - 32) / 1.8
    elif signal == wrist.SKIN_TEMP and 285 < typical < 320:
        found.convert = lambda kelvin: kelvin - 273.15
    return found


def fault_in_values(found: SignalColumn, table: Table, survey: Survey) -> str | None:
    """Why the column cannot hold its signal, to follow its heading in a sentence."""
    texts, readings = survey.texts(found.column), _readings(found, survey)
    words = [text for text in texts if not _is_number(found, text)]
    if 2 * len(words) > len(texts):
        return "does not hold numbers"
    low, high = PLAUSIBLE[found.signal]
    if sum(low <= value <= high for value in readings) < _PLAUSIBLE_SHARE * len(readings):
        return f"has values outside {low} to {high:,}, the range of {found.signal}"
    # Beside a speed, a bare "temperature" is the air's.
    is_bare = found.signal == wrist.SKIN_TEMP and found.doubt == Doubt.MAYBE_THE_AIR
    if is_bare and (any(map(_SPORT.search, table.names)) or "device" in table.source.file_name.lower()):
        return "may be the temperature of the air or the device"
    is_constant = len(set(readings)) == 1 and len(readings) >= (5 if table.source.is_chosen else 1)
    if found.doubt == Doubt.AMONG_OTHER_WORDS and is_constant and not found.is_average:
        return "never changes, like a setting"
    is_counter = len(readings) >= 5 and all(
        later - earlier == 1 for earlier, later in pairwise(readings[:FIRST_READINGS])
    )
    if found.doubt == Doubt.AMONG_OTHER_WORDS and found.signal == wrist.RR and is_counter:
        return "counts up by one, like an id"
    return None


def fault_in_spacing(
    found: SignalColumn, table: Table, survey: Survey, times: TimeColumn, span_s: float | None
) -> str | None:
    """Why the rows are not readings of one moment each. `span_s` is how long a row lasts, if the table says."""
    if span_s is not None and span_s > _LONGEST_S:
        return "sums up more than an hour in each row"
    row_gap_s = gap_s(times.try_on(survey.first))
    if found.is_average and (row_gap_s or span_s or math.inf) > _LONGEST_S:
        return "holds averages of whole days or workouts"
    moments = [moment for moment in times.try_on(survey.filling[found.column][:FIRST_READINGS]) if moment]
    own_gap_s = gap_s(moments) or 0
    clocks = {moment.time() for moment in moments}
    is_in_export = not table.source.is_chosen
    # People also take their pulse once a day, but not at midnight, nor beside the day's highest and lowest.
    is_days_figure = clocks == {time()} or any(map(headings.is_pulse_statistic, table.names))
    if own_gap_s >= _DAILY_S and (is_days_figure or (is_in_export and 2 * len(clocks) <= len(moments))):
        return "holds one figure for each day"
    is_doubtful = found.doubt == Doubt.AMONG_OTHER_WORDS or any(map(headings.is_alarm, table.names))
    if is_in_export and is_doubtful and (row_gap_s or math.inf) > _LONGEST_S:
        return "has its values hours apart, like a list of events"
    if found.signal == wrist.STEPS and _is_running_total(found, survey, row_gap_s):
        return "is a running total"
    return None


def gap_s(moments: list[datetime | None] | list[datetime]) -> float | None:
    """The usual time between rows: the lower quartile, so that breaks in wearing do not count."""
    seconds = sorted({seconds_of(moment) for moment in moments if moment})
    gaps = sorted(later - earlier for earlier, later in pairwise(seconds))
    return gaps[len(gaps) // 4] if gaps else None


def group_mark(found: SignalColumn, survey: Survey, row_gap_s: float | None) -> str:
    """The mark between the thousands of a step count. Steps are whole, unless the table shows that mark as decimal."""
    grouped = [match for text in survey.texts(found.column) if (match := GROUPED.fullmatch(text))]
    marks = {match[1] for match in grouped}
    if len(marks) != 1:
        return ""
    (mark,) = marks
    decimal = re.compile(rf"-?\d+\{mark}\d+")
    cells = (cell for row in survey.filling[found.column] for cell in row)
    if any(decimal.fullmatch(cell) and not GROUPED.fullmatch(cell) for cell in cells):
        return ""
    # Apps that share a count out among minutes write fractions of a step, and write them with a point.
    typical = median(parse_count(match[0], mark) or 0 for match in grouped if _is_number(found, match[0]))
    return "" if mark == "." and row_gap_s and typical > _MAX_STEPS_A_SECOND * row_gap_s else mark


def likeliest(rivals: list[SignalColumn], survey: Survey) -> list[SignalColumn]:
    """Of the columns for one signal, those that could be meant. If there are several, they disagree."""
    rivals = [found for found in rivals if _readings(found, survey)] or rivals[:1]
    least = min(found.doubt for found in rivals)
    rivals = [found for found in rivals if found.doubt == least]
    if len(rivals) > MAX_RIVALS:
        return rivals
    rows = [cells for found in rivals[:3] for cells in survey.filling[found.column][:FIRST_READINGS]]
    distinct: list[SignalColumn] = []
    for found in rivals:
        if not any(_always(_is_close, found, other, rows) for other in distinct):
            distinct.append(found)
    # In any language, the average is the one between the lowest and the highest.
    for low, middle, high in permutations(distinct) if len(distinct) == 3 else ():
        if len(rows) >= 9 and _always(float.__le__, low, middle, rows) and _always(float.__le__, middle, high, rows):
            middle.is_average = True
            return [middle]
    return distinct


def _always(holds: Callable[[float, float], bool], one: SignalColumn, other: SignalColumn, rows: list[Cells]) -> bool:
    pairs = [(one.first_value(cells), other.first_value(cells)) for cells in rows]
    both = [(a, b) for a, b in pairs if a is not None and b is not None]
    return bool(both) and all(holds(a, b) for a, b in both)


def _is_close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=0.005)


def _readings(found: SignalColumn, survey: Survey) -> list[float]:
    """Without the zeros and negative numbers that stand for no reading."""
    texts = (text for text in survey.texts(found.column) if _is_number(found, text))
    return [value for text in texts for value in found.values(text) if value > 0]


def _is_number(found: SignalColumn, text: str) -> bool:
    with suppress(ValueError):
        found.values(text)
        return True
    return False


def _is_running_total(found: SignalColumn, survey: Survey, row_gap_s: float | None) -> bool:
    counts = _readings(found, survey)[:FIRST_READINGS]
    if len(counts) < 5 or not row_gap_s or median(counts) <= _MAX_STEPS_A_SECOND * row_gap_s:
        return False
    return counts in (sorted(counts), sorted(counts, reverse=True))
