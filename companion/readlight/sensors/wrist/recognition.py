"""Chooses a file's reader by what the file begins with."""

from collections.abc import Callable, Iterator

from readlight.errors import ReadlightError
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats import (
    apple,
    databases,
    embrace,
    emotibit,
    empatica_e4,
    fit,
    fitbit,
    google_fit,
    health_auto_export,
    polar,
    records,
    suunto,
    tracks,
    withings,
    xiaomi,
)
from readlight.sensors.wrist.formats.delimited import read_delimited
from readlight.sensors.wrist.samples import Fallback
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store.wrist import WristSample

Reader = Callable[[Source, Context], Iterator[WristSample | Fallback]]

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"

# The first that matches is used, so the general ones come last.
_BINARY_OR_STRUCTURED: list[tuple[Callable[[Source], bool], Reader]] = [
    (fit.is_fit, fit.read_fit),
    (embrace.is_avro, embrace.read_embrace),
    (databases.is_database, databases.read_database),
    (apple.is_apple_export, apple.read_apple_export),
    (tracks.is_track, tracks.read_track),
    (suunto.is_sml, suunto.read_sml),
    (suunto.is_app_export, suunto.read_app_export),
    (health_auto_export.is_export, health_auto_export.read_export),
    (google_fit.is_google_fit, google_fit.read_google_fit),
    (fitbit.is_intraday, fitbit.read_intraday),
    (polar.is_training_session, polar.read_training_session),
    (polar.is_all_day, polar.read_all_day),
    (polar.is_accesslink, polar.read_accesslink),
    (fitbit.is_takeout, fitbit.read_takeout),
    (records.is_record_list, records.read_record_list),
]
_DELIMITED: list[tuple[Callable[[Source], bool], Reader]] = [
    (empatica_e4.is_e4, empatica_e4.read_e4),
    (emotibit.is_emotibit, emotibit.read_emotibit),
    (xiaomi.is_mi_fitness, xiaomi.read_mi_fitness),
    (polar.is_flow_table, polar.read_flow_table),
    (withings.is_withings, withings.read_withings),
]


def read_samples(source: Source, context: Context) -> Iterator[WristSample | Fallback]:
    try:
        yield from _reader_for(source)(source, context)
    except (ValueError, OverflowError) as error:
        raise ReadlightError(f"{source.name}: {error}.") from error
    except RecursionError as error:
        raise ReadlightError(f"{source.name} is nested too deeply to be an export.") from error


def _reader_for(source: Source) -> Reader:
    for matches, reader in _BINARY_OR_STRUCTURED:
        if matches(source):
            return reader
    if source.head.startswith(_OLD_OFFICE):
        raise UnknownFileError(f"{source.name} is an old or locked Office file. Save it as .xlsx or CSV, unlocked.")
    start = source.head_text.lstrip()[:1024]
    if not start:
        raise UnknownFileError(f"{source.name} is empty.")
    if kind := _kind_other_than_table(start):
        raise UnknownFileError(f"{source.name} is {kind}, but not one of the wristband exports that Readlight knows.")
    return next((reader for matches, reader in _DELIMITED if matches(source)), read_delimited)


def _kind_other_than_table(start: str) -> str | None:
    if start.count("\0") > 2:
        return "a binary file"
    if start[0] == "<":
        return "XML or HTML"
    return (
        "JSON" if start[0] == "{" or start[:200].replace(" ", "").replace("\n", "")[:2] in ("[{", "[[", "[]") else None
    )
