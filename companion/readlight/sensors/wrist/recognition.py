"""Chooses a file's reader by what the file begins with."""

from collections.abc import Iterator

from readlight.errors import ReadlightError
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.table import read_table
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store.wrist import WristSample


def read_samples(source: Source, context: Context) -> Iterator[WristSample]:
    """Raises UnknownFileError only before the first sample."""
    if not source.head_text.strip():
        raise UnknownFileError(f"{source.name} is empty.")
    try:
        yield from read_table(source, context)
    except (ValueError, OverflowError) as error:
        raise ReadlightError(f"{source.name}: {error}.") from error
