"""A bundle as pandas frames: the tables of the CSV export, with their types and their exact text."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.scratch import scratch_folder
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.cells import Cell
from readlight.studies.exports.dictionary import Column, csv_tables
from readlight.studies.exports.source import Source
from readlight.studies.exports.tidy import tidy_rows
from readlight.studies.folders import participants
from readlight.studies.report.reranking import rank_study

# All but floats are pandas' nullable kinds, so that a missing time does not turn a column of times into floats.
_DTYPES = {"text": "string", "integer": "Int64", "number": "float64", "boolean": "boolean"}
_DICTIONARY = dict.fromkeys(("table", "column", *Column._fields), Column("text", "", ""))


def load_frames(bundle: Path) -> dict[str, Any]:
    """The bundle is imported into a passing home, so the user's own is neither read nor made."""
    try:
        import pandas
    except ImportError as error:
        raise ReadlightError('load_study needs pandas: install it, or the "analysis" extra.') from error
    if not bundle.is_file():
        raise ReadlightError(f"{bundle} is not a file. `readlight study export NAME --bundle FILE` writes a bundle.")

    def frame(columns: dict[str, Column], rows: Sequence[Sequence[Cell]]) -> Any:
        return pandas.DataFrame(
            {
                name: pandas.Series([_present(row[place]) for row in rows], dtype=_DTYPES[column.type])
                for place, (name, column) in enumerate(columns.items())
            }
        )

    tables = csv_tables()
    rows: dict[str, list[Sequence[Cell]]] = {name: [] for name in tables}
    with scratch_folder(Path(tempfile.gettempdir())) as folder:
        study = import_study(Home(folder), bundle)
        for name, some in tidy_rows(Source(study), rank_study(study, participants(study))):
            rows[name] += some
    described = [(table, name, *column) for table, columns in tables.items() for name, column in columns.items()]
    frames = {name: frame(columns, rows[name]) for name, columns in tables.items()}
    return frames | {"dictionary": frame(_DICTIONARY, described)}


def _present(cell: Cell) -> Cell:
    """Blank text is missing, as it is in the CSV."""
    return None if isinstance(cell, str) and not cell.strip() else cell
