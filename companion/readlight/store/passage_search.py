"""Full-text search over the passages."""

from collections.abc import Sequence
from typing import NamedTuple

from readlight.store.database import Store


class Match(NamedTuple):
    url: str
    title: str
    text: str
    bm25: float
    interest: float


def matching_passages(store: Store, words: Sequence[str], count: int) -> list[Match]:
    """The best passages with any of the words. Each word is quoted, so that none is taken for an operator."""
    expression = " OR ".join('"' + word.replace('"', '""') + '"' for word in words)
    rows = store.rows(
        "SELECT url, title, passages.text, -found.rank,"
        " (SELECT total(interest) FROM interest WHERE passage_id = passages.id)"
        " FROM (SELECT rowid, rank FROM passage_search WHERE passage_search MATCH ? ORDER BY rank LIMIT ?) AS found"
        " JOIN passages ON passages.id = found.rowid JOIN pages ON pages.id = page_id",
        [expression, count],
    )
    return [Match(*row) for row in rows]
