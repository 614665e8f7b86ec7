"""Which searches listed which pages and sites, under keys that reading/mentions.py makes."""

import json
from collections.abc import Collection, Iterable

from readlight.store.database import Store


def unlisted_searches(store: Store, count: int) -> list[int]:
    return [visit_id for (visit_id,) in store.rows("SELECT visit_id FROM unlisted_searches LIMIT ?", [count])]


def put_mentions(store: Store, visit_id: int, keys: Iterable[int]) -> None:
    """In the transaction that read the search."""
    if store.execute("DELETE FROM unlisted_searches WHERE visit_id = ?", [visit_id]).rowcount:
        store.execute_many("INSERT INTO mentions VALUES (?, ?)", [(key, visit_id) for key in set(keys)])


def searches_with(store: Store, keys: Collection[int]) -> list[int]:
    """And those that are not listed yet, which may have them too."""
    rows = store.rows(
        "SELECT visit_id FROM mentions WHERE key IN (SELECT value FROM json_each(?))"
        " UNION SELECT visit_id FROM unlisted_searches",
        [json.dumps(list(keys))],
    )
    return [visit_id for (visit_id,) in rows]
