"""Google Fit's "All Data" files, from Google Takeout."""

from collections.abc import Iterator

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_items
from readlight.sensors.wrist.samples import energy_over, steps_over
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store.wrist import HEART_RATE, WristSample

_HEART_RATE, _STEPS, _CALORIES = (
    "com.google.heart_rate.bpm",
    "com.google.step_count.delta",
    "com.google.calories.expended",
)


class _Number(msgspec.Struct, rename="camel"):
    fp_val: float | None = None
    int_val: float | None = None


class _FitValue(msgspec.Struct):
    value: _Number = msgspec.field(default_factory=_Number)


class _Point(msgspec.Struct, rename="camel"):
    data_type_name: str
    start_time_nanos: float
    end_time_nanos: float = 0
    fit_value: list[_FitValue] = []


def is_google_fit(source: Source) -> bool:
    return has_keys(source, "Data Points")


def read_google_fit(source: Source, _context: Context) -> Iterator[WristSample]:
    head = source.head_text
    # A day's resting rate is filed under the same type as a reading.
    is_resting = "resting_heart_rate" in head.partition('"Data Points"')[0] and not source.is_chosen
    if is_resting or not any(kind in head for kind in (_HEART_RATE, _STEPS, _CALORIES)):
        raise UnknownFileError(f"{source.name} is Google Fit's, but holds no heart rate, steps or calories.")
    for point in read_items(source, _Point, "Data Points"):
        number = point.fit_value[0].value if point.fit_value else _Number()
        value = number.int_val if number.fp_val is None else number.fp_val
        start_ms, end_ms = round(point.start_time_nanos / 1e6), round(point.end_time_nanos / 1e6)
        if value is None:
            continue
        if point.data_type_name == _HEART_RATE:
            yield WristSample(HEART_RATE, start_ms, value)
        elif point.data_type_name == _STEPS:
            yield from steps_over(start_ms, end_ms, value)
        elif point.data_type_name == _CALORIES:
            yield from energy_over(start_ms, end_ms, value)
