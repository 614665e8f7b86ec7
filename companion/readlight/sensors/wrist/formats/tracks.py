"""TCX and GPX: points along a track, some with a heart rate."""

from collections.abc import Iterator

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.markup import Opened, elements, root_name
from readlight.sensors.wrist.formats.rows import parse_number
from readlight.sensors.wrist.samples import movement
from readlight.sensors.wrist.sources import Source
from readlight.sensors.wrist.times import parse_time
from readlight.store.wrist import HEART_RATE, WristSample

_POINTS = {"trackpoint", "trkpt"}
_FIELDS = {
    "time": "time",
    "hr": "bpm",
    "heartrate": "bpm",
    "heartratebpm": "bpm",
    "speed": "speed",
    "cad": "cadence",
    "cadence": "cadence",
    "runcadence": "cadence",
}


def is_track(source: Source) -> bool:
    return root_name(source) in ("TrainingCenterDatabase", "gpx")


def read_track(source: Source, context: Context) -> Iterator[WristSample]:
    point: dict[str, str] = {}
    last_value = ""
    with context.clock() as clock:
        for element in elements(source):
            name = element.name.lower()
            if isinstance(element, Opened):
                if name in _POINTS:
                    point = {}
                last_value = ""
            elif name == "value":
                last_value = element.text
            elif name in _FIELDS:
                # TCX wraps the rate in a Value, except in its first version.
                point[_FIELDS[name]] = element.text or last_value
            elif name in _POINTS and point.get("time") and (bpm := parse_number(point.get("bpm", ""))) is not None:
                t_ms = clock.instant_ms(parse_time(point["time"]))
                yield WristSample(HEART_RATE, t_ms, bpm)
                yield from movement(t_ms, parse_number(point.get("speed", "")), parse_number(point.get("cadence", "")))
