"""Gadgetbridge and Health Connect, which export a whole SQLite database."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import epoch_ms
from readlight.store.wrist import WristSample
from readlight.store.wrist_exports import exported_rows


def is_database(source: Source) -> bool:
    return source.head.startswith(b"SQLite format 3\0")


def read_database(source: Source, context: Context) -> Iterator[WristSample]:
    with tempfile.TemporaryDirectory(dir=context.scratch) as folder:
        path = Path(folder, "export.db")
        with source.open() as stream, path.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        try:
            with closing(exported_rows(path)) as rows:
                for signal, time, value in rows:
                    yield WristSample(signal, _instant_ms(time), value)
        except LookupError as error:
            raise UnknownFileError(f"{source.name} is a database, but {error}.") from error


def _instant_ms(time: float) -> int:
    """A band whose battery ran out counts from 1970 until it is next synchronised. Such rows are dropped as invalid."""
    try:
        return epoch_ms(time)
    except ValueError:
        return 0
