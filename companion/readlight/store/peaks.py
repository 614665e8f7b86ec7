"""The body's strongest response during each visit, kept so that a search need not read samples."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.wrist import SKIN_TEMP


class Peak(NamedTuple):
    """The lowest skin temperature, or the highest value of another signal."""

    signal: str
    level: float
    energy_kcal_min: float | None


def replace_peaks(store: Store, visit_id: int, peaks: Iterable[Peak]) -> None:
    """A visit deleted meanwhile is passed over."""
    with store.transaction():
        store.execute("DELETE FROM peaks WHERE visit_id = ?", [visit_id])
        store.execute_many(
            "INSERT INTO peaks SELECT id, page_id, ?, ?, ? FROM visits WHERE id = ?",
            [(*peak, visit_id) for peak in peaks],
        )


def peaks_of_pages(store: Store, signal: str, page_ids: Iterable[int]) -> list[tuple[int, float, float | None]]:
    """(page id, level, energy) over all visits, for the pages that have the signal."""
    # Beside min() or max(), SQLite takes a bare column from the row that holds the extreme.
    return store.rows(
        f"SELECT page_id, {'min' if signal == SKIN_TEMP else 'max'}(level), energy_kcal_min FROM peaks"
        " WHERE signal = ? AND page_id IN (SELECT value FROM json_each(?)) GROUP BY page_id",
        [signal, json.dumps(list(page_ids))],
    )
