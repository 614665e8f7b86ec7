"""EmotiBit: the files that its DataParser writes, one for each signal, which a tag names."""

from collections.abc import Iterator

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.rows import AtLine, find_heading_row, named_rows, parse_number
from readlight.sensors.wrist.samples import Fallback
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import parse_time
from readlight.store import wrist
from readlight.store.wrist import WristSample

_HEADINGS = {"packet number", "type tag", "data reliability"}
_SIGNALS = {"hr": wrist.HEART_RATE, "bi": wrist.RR, "ea": wrist.EDA, "t1": wrist.SKIN_TEMP}
# Some models have two thermometers, which differ by a degree or more, so mixing them would draw a saw.
_OTHER_THERMOMETERS = ("t0", "th")


def is_emotibit(source: Source) -> bool:
    return find_heading_row(source, _HEADINGS) is not None


def read_emotibit(source: Source, context: Context) -> Iterator[WristSample | Fallback]:
    with context.clock() as clock:
        for line, cells in named_rows(source, _HEADINGS):
            tag = cells["typetag"].lower()
            if not tag:
                continue
            if tag not in _SIGNALS and tag not in _OTHER_THERMOMETERS:
                raise UnknownFileError(f"{source.name} is EmotiBit's, but not its HR, BI, EA or a temperature.")
            with AtLine(source, line):
                time = cells.get("localtimestamp") or cells.get("epochtimestamp")
                if not time:
                    raise ValueError("the recording was never synchronised with a computer, so it has no date")
                t_ms = clock.instant_ms(parse_time(time, context.date_order))
                value = parse_number(cells.get(tag) or cells.get("data", ""))
            if value is not None:
                sample = WristSample(_SIGNALS.get(tag, wrist.SKIN_TEMP), t_ms, value)
                yield sample if tag in _SIGNALS else Fallback(sample, 1)
