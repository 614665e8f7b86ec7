"""The sheets of an Excel workbook, each written out as CSV so that it is read like any other table."""

import csv
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from readlight.errors import ReadlightError

MAX_UNPACKED_BYTES = 512 * 2**20
# Sheets are streamed, but the shared texts and the styles are held in memory.
MAX_SHARED_BYTES = 64 * 2**20
MAX_SHEETS = 200
MAX_ROWS = 1_048_576
MAX_CELLS = 20_000_000
MAX_TEXT_CHARS = 1_000_000_000


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def write_sheets(name: str, stream: IO[bytes], archive: zipfile.ZipFile, folder: Path) -> list[tuple[str, Path]]:
    """The title and the file of each sheet that has something in it. Formulas give their saved results."""
    import openpyxl

    _check_sizes(name, archive)
    written, budget = [], _Budget(name)
    with (
        _faults_named(name),
        closing(openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        if len(book.worksheets) > MAX_SHEETS:
            raise _too_large(name, f"{MAX_SHEETS} sheets")
        for number, sheet in enumerate(book.worksheets):
            # The size that a sheet declares is often wrong.
            sheet.reset_dimensions()
            path, is_filled = folder / f"{number}.csv", False
            with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
                writer = csv.writer(file)
                for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
                    cells = [cell_text(value) for value in values]
                    is_filled = is_filled or any(cells)
                    budget.spend(line, len(cells), writer.writerow(cells))
            if is_filled:
                written.append((sheet.title, path))
    if not written:
        raise ReadlightError(f"{name} is a workbook with nothing in its sheets.")
    return written


def _check_sizes(name: str, archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise _too_large(name, f"{MAX_UNPACKED_BYTES // 2**20} MiB unpacked")
    shared = [m for m in members if m.filename.endswith(".xml") and not m.filename.startswith("xl/worksheets/")]
    if sum(member.file_size for member in shared) > MAX_SHARED_BYTES:
        raise _too_large(name, f"{MAX_SHARED_BYTES // 2**20} MiB of texts and styles")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise ReadlightError(f"{name} is packed by an unusual method. Open it and save it again.")


class _Budget:
    def __init__(self, name: str) -> None:
        self._name = name
        self._cells = self._chars = 0

    def spend(self, line: int, cells: int, chars: int) -> None:
        self._cells += cells or 1
        self._chars += chars
        if line > MAX_ROWS:
            raise _too_large(self._name, f"{MAX_ROWS:,} rows in a sheet")
        if self._cells > MAX_CELLS:
            raise _too_large(self._name, f"{MAX_CELLS:,} cells")
        if self._chars > MAX_TEXT_CHARS:
            raise _too_large(self._name, f"{MAX_TEXT_CHARS:,} characters")


def _too_large(name: str, limit: str) -> ReadlightError:
    return ReadlightError(f"{name} is a workbook of over {limit}. Save the sheet as CSV and import that.")


@contextmanager
def _faults_named(name: str) -> Iterator[None]:
    try:
        # openpyxl warns of every feature that it would lose on saving.
        with warnings.catch_warnings(action="ignore"):
            yield
    except ReadlightError:
        raise
    # It raises whatever its parsers do, and an OSError with no number for a missing part.
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise
        raise ReadlightError(f"{name} is a workbook that is cut off or damaged ({str(error)[:200]}).") from error


def cell_text(value: Any) -> str:
    """A typed value as text that reads back as that value. 12.345 gets a fourth place, so as not to pass for 12,345."""
    if isinstance(value, float) and len(str(value).partition(".")[2]) == 3 and abs(value) < 1000:
        return f"{value:.4f}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else str(value).replace("\n", " ")
