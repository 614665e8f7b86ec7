"""The JSON of Health Auto Export, an app that exports Apple Health. Its CSV files are plain tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_document
from readlight.sensors.wrist.formats.records import read_records
from readlight.sensors.wrist.samples import Fallback
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store.wrist import WristSample

_HEADINGS = {
    "heart_rate": "Heart rate",
    "step_count": "Steps",
    "apple_sleeping_wrist_temperature": "Wrist temperature",
    "electrodermal_activity": "Electrodermal activity",
}


class _Metric(msgspec.Struct):
    """The points are decoded only for the metrics that are read."""

    name: str
    data: msgspec.Raw = msgspec.Raw(b"[]")


class _Point(msgspec.Struct):
    date: str
    qty: float | None = None
    avg: float | None = None
    capital_avg: float | None = msgspec.field(default=None, name="Avg")


class _Workout(msgspec.Struct, rename="camel"):
    heart_rate_data: list[_Point] | None = None
    heart_rate_recovery: list[_Point] | None = None


class _Data(msgspec.Struct):
    metrics: list[_Metric] = []
    workouts: list[_Workout] = []


class _Export(_Data):
    data: _Data | None = None


def is_export(source: Source) -> bool:
    return source.head_text.lstrip().startswith("{") and has_keys(source, "metrics|workouts", "data", "qty|Avg|units")


def read_export(source: Source, context: Context) -> Iterator[WristSample | Fallback]:
    """Each series is read as a table, as the app can be set to sum up by the minute, the hour or the day."""
    refusals, is_read = [], False
    for heading, points in _series(source):
        is_average = all(point.qty is None for point in points)
        label = f"{heading} (avg)" if is_average else heading
        records: list[dict[str, Any]] = [{"date": p.date, label: p.capital_avg or p.avg or p.qty} for p in points]
        # The columns are this reader's making, so the user cannot name them.
        inner = replace(context, columns=[column for column in context.columns if not column.heading])
        try:
            yield from read_records(source, records.__iter__, inner)
        except UnknownFileError as error:
            refusals.append(error)
            continue
        is_read, context.zone_used = True, context.zone_used or inner.zone_used
        context.notes += inner.notes
    if refusals and not is_read:
        raise refusals[0]
    context.notes += [f"A part of {refusal}" for refusal in refusals]


def _series(source: Source) -> Iterator[tuple[str, list[_Point]]]:
    export = read_document(source, _Export)
    data = export.data or export
    for metric in data.metrics:
        heading = _HEADINGS.get(metric.name.lower().replace(" ", "_"))
        if heading and (points := msgspec.json.decode(metric.data, type=list[_Point], strict=False)):
            yield heading, points
    lists = (points or [] for each in data.workouts for points in (each.heart_rate_data, each.heart_rate_recovery))
    if during_workouts := [point for points in lists for point in points]:
        yield _HEADINGS["heart_rate"], during_workouts
