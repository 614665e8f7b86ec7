"""What the user has said about ranking: rules for sites, disliked results, and how much pages count."""

import json
from collections.abc import Collection
from typing import Literal, NamedTuple

from readlight.store.database import Store

SiteRule = Literal["pin", "raise", "lower", "hide"]


class Dislike(NamedTuple):
    id: int
    t_ms: int
    site: str
    title: str
    vector: bytes
    terms: bytes


def site_rules(store: Store) -> dict[str, SiteRule]:
    return dict(store.rows("SELECT site, rule FROM site_rules ORDER BY site"))


def set_site_rule(store: Store, site: str, rule: SiteRule | None) -> None:
    with store.transaction():
        store.execute("DELETE FROM site_rules WHERE site = ?", [site])
        if rule:
            store.execute("INSERT INTO site_rules VALUES (?, ?)", [site, rule])


def dislikes(store: Store) -> list[Dislike]:
    """Latest first."""
    return list(map(Dislike._make, store.rows("SELECT * FROM dislikes ORDER BY id DESC")))


def dislike_id(store: Store, site: str, title: str) -> int | None:
    found: int | None = store.value("SELECT id FROM dislikes WHERE site = ? AND title = ?", [site, title])
    return found


def add_dislike(store: Store, t_ms: int, site: str, title: str, vector: bytes, terms: bytes) -> None:
    with store.transaction():
        store.execute(
            "INSERT OR REPLACE INTO dislikes VALUES (NULL, ?, ?, ?, ?, ?)", [t_ms, site, title, vector, terms]
        )


def remove_dislike(store: Store, dislike_id: int) -> None:
    with store.transaction():
        store.execute("DELETE FROM dislikes WHERE id = ?", [dislike_id])


def page_emphases(store: Store) -> dict[int, float]:
    """Only those that are not 1."""
    return dict(store.rows("SELECT page_id, emphasis FROM page_emphasis"))


def set_emphasis(store: Store, page_ids: Collection[int], emphasis: float) -> None:
    with store.transaction():
        store.execute(
            "INSERT OR REPLACE INTO page_emphasis SELECT id, ? FROM pages WHERE id IN (SELECT value FROM json_each(?))",
            [emphasis, json.dumps(list(page_ids))],
        )
        store.execute("DELETE FROM page_emphasis WHERE emphasis = 1")


def count_muted_pages(store: Store) -> int:
    return int(store.value("SELECT count(*) FROM page_emphasis WHERE emphasis = 0"))


def restore_muted_pages(store: Store) -> None:
    with store.transaction():
        store.execute("DELETE FROM page_emphasis WHERE emphasis = 0")
