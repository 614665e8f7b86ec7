"""Xiaomi's Mi Fitness: hlth_center_fitness_data.csv, where a key names each row's measure and its value is JSON."""

from collections.abc import Iterator

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.rows import AtLine, find_heading_row, named_rows
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import parse_time
from readlight.store.wrist import HEART_RATE, STEPS, WristSample

_HEADINGS = {"sid", "key", "time", "value"}
# The resting, highest and lowest rates have keys of their own, and a "bpm" too.
_SIGNALS = {"heart_rate": HEART_RATE, "single_heart_rate": HEART_RATE, "steps": STEPS}


class _Value(msgspec.Struct):
    time: int | None = None
    bpm: float | None = None
    steps: float | None = None


def is_mi_fitness(source: Source) -> bool:
    return find_heading_row(source, _HEADINGS) is not None


def read_mi_fitness(source: Source, context: Context) -> Iterator[WristSample]:
    decoder = msgspec.json.Decoder(_Value, strict=False)
    with context.clock() as clock:
        for line, cells in named_rows(source, _HEADINGS):
            if "tag" in cells or "category" in cells:
                raise UnknownFileError(f"{source.name} is Mi Fitness's summary of each day or workout.")
            if (signal := _SIGNALS.get(cells["key"].lower())) is None or not cells["value"]:
                continue
            with AtLine(source, line):
                value = decoder.decode(cells["value"])
                t_ms = clock.instant_ms(parse_time(str(value.time or cells["time"]), context.date_order))
            if (number := value.steps if signal == STEPS else value.bpm) is not None:
                yield WristSample(signal, t_ms, number)
