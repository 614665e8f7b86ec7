"""Reads the SQLite databases that Gadgetbridge and Health Connect export. They are not ours, so none is trusted."""

import sqlite3
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from readlight.store import wrist

_HEALTH_CONNECT = [
    ("heart_rate_record_series_table", "epoch_millis", "beats_per_minute", wrist.HEART_RATE),
    ("steps_record_table", "start_time", "count", wrist.STEPS),
]
_GADGETBRIDGE_COLUMNS = {"HEART_RATE": wrist.HEART_RATE, "STEPS": wrist.STEPS}
_GADGETBRIDGE_SUMMARIES = ("_MAX_", "_RESTING_", "_SUMMARY_", "_DAILY_")


class ExportedRow(NamedTuple):
    """`time` is Unix time in whichever unit the table uses."""

    signal: str
    time: float
    value: float


def exported_rows(path: Path) -> Generator[ExportedRow, None, None]:
    """Raises LookupError if no table is known, and ValueError if the database is damaged."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            series = list(_series_in(database))
            if not series:
                raise LookupError("it has none of Gadgetbridge's or Health Connect's tables")
            for *names, signal in series:
                table, time, value = map(_quoted, names)
                is_number = "typeof({}) IN ('integer', 'real')".format
                query = f"SELECT {time}, {value} FROM {table} WHERE {is_number(time)} AND {is_number(value)}"
                for row in database.execute(query):
                    yield ExportedRow(signal, *row)
    except sqlite3.Error as error:
        raise ValueError(f"the database is cut off or damaged ({error})") from error


def _series_in(database: sqlite3.Connection) -> Iterator[tuple[str, str, str, str]]:
    # A view or a virtual table could run for ever. Neither has a root page, and table_info omits computed columns.
    tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0").fetchall()
    for table in (str(name) for (name,) in tables):
        columns = {row[1] for row in database.execute(f"PRAGMA table_info({_quoted(table)})")}
        known = [series for series in _HEALTH_CONNECT if series[0] == table]
        if table.endswith("_SAMPLE") and not any(word in table for word in _GADGETBRIDGE_SUMMARIES):
            known = [(table, "TIMESTAMP", column, signal) for column, signal in _GADGETBRIDGE_COLUMNS.items()]
        yield from (series for series in known if {series[1], series[2]} <= columns)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
