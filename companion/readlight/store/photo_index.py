"""What a search of the photos reads: their cells and visual words, and what was fitted to them."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from readlight.errors import UnavailableError
from readlight.store.database import Store
from readlight.store.photos import PackedCells

FitName = Literal["whitening", "codebook"]


class Fit(NamedTuple):
    """`photo_count` is how many photos there were when it was made."""

    photo_count: int
    content: bytes


class PackedWords(NamedTuple):
    grid_rows: int
    grid_columns: int
    saliency: bytes
    words: bytes


def photo_ids(store: Store) -> list[int]:
    """Oldest first."""
    return [photo_id for (photo_id,) in store.rows("SELECT id FROM photos ORDER BY t_ms, id")]


def cells_of(store: Store, photo_id: int) -> PackedCells:
    rows = store.rows("SELECT grid_rows, grid_columns, saliency, cells FROM photo_cells WHERE photo_id = ?", [photo_id])
    if not rows:
        raise UnavailableError("A photo was forgotten during the search. Ask again.")
    return PackedCells._make(rows[0])


def read_fit(store: Store, name: FitName) -> Fit | None:
    rows = store.rows("SELECT photo_count, fit FROM photo_fits WHERE name = ?", [name])
    return Fit._make(rows[0]) if rows else None


def write_fit(store: Store, name: FitName, fit: Fit) -> None:
    with store.transaction():
        # REPLACE would not fire the trigger that drops an old codebook's words.
        store.execute("DELETE FROM photo_fits WHERE name = ?", [name])
        store.execute("INSERT INTO photo_fits VALUES (?, ?, ?)", [name, *fit])


def words_between(store: Store, start_ms: int, end_ms: int) -> dict[int, PackedWords]:
    """By photo id, for those that have been given words. The end is excluded."""
    rows = store.rows(
        "SELECT id, grid_rows, grid_columns, saliency, words FROM photos"
        " JOIN photo_words ON photo_words.photo_id = id JOIN photo_cells ON photo_cells.photo_id = id"
        " WHERE t_ms >= ? AND t_ms < ?",
        [start_ms, end_ms],
    )
    return {row[0]: PackedWords._make(row[1:]) for row in rows}


def add_words(store: Store, codebook: Fit, words: Mapping[int, bytes]) -> None:
    """Does nothing if another process has replaced the codebook meanwhile."""
    with store.transaction():
        if read_fit(store, "codebook") == codebook:
            store.execute_many(
                "REPLACE INTO photo_words SELECT id, ? FROM photos WHERE id = ?",
                zip(words.values(), words, strict=True),
            )
