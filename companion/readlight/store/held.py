"""Pages and clicks that were stored before a rule excluded them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from readlight.store.database import Store

_CLICKED_URL = "json_extract(results_json, '$[' || result_index || '].url')"


class JudgedPage(NamedTuple):
    """`reason` is why a rule excludes it, or None."""

    id: int
    url: str
    reason: str | None


class JudgedClick(NamedTuple):
    visit_id: int
    result_index: int
    url: str
    is_barred: bool


class HeldSite(NamedTuple):
    site: str
    reason: str
    visits: int


def not_held(page_id: str = "pages.id") -> str:
    """The SQL condition that a page is not held back. `page_id` is a column with its table's name, or a parameter."""
    return f"NOT EXISTS (SELECT 1 FROM held_pages WHERE held_pages.page_id = {page_id})"


def pages_mentioning(store: Store, text: str) -> list[JudgedPage]:
    rows = store.rows(
        "SELECT id, url, reason FROM pages LEFT JOIN barred_pages ON page_id = id"
        " WHERE role = 'page' AND instr(site, ?)",
        [text],
    )
    return list(map(JudgedPage._make, rows))


def clicks_mentioning(store: Store, text: str) -> list[JudgedClick]:
    rows = store.rows(
        f"""
        SELECT visit_id, result_index, {_CLICKED_URL} AS url, max(is_barred) FROM (
            SELECT visit_id, result_index, 0 AS is_barred FROM result_clicks
            UNION ALL SELECT visit_id, result_index, 1 FROM barred_clicks
        ) JOIN searches USING (visit_id) WHERE url <> '' AND instr(lower(url), ?) GROUP BY visit_id, result_index
        """,
        [text],
    )
    return list(map(JudgedClick._make, rows))


def judge_pages(store: Store, pages: Iterable[JudgedPage]) -> None:
    """Holds those with a reason, unless the user has kept them, and lets the others go."""
    with store.transaction():
        for page_id, _, reason in pages:
            if reason is None:
                store.execute("DELETE FROM barred_pages WHERE page_id = ?", [page_id])
            else:
                store.execute(
                    "INSERT INTO barred_pages (page_id, reason) SELECT id, ? FROM pages WHERE id = ?"
                    " ON CONFLICT (page_id) DO UPDATE SET reason = excluded.reason",
                    [reason, page_id],
                )
            _index_again(store, page_id)


def judge_clicks(store: Store, clicks: Iterable[JudgedClick]) -> None:
    with store.transaction():
        for visit_id, result_index, _, is_barred in clicks:
            barring = "INSERT OR IGNORE INTO barred_clicks SELECT id, ?2, 1 FROM visits WHERE id = ?1"
            lifting = "DELETE FROM barred_clicks WHERE visit_id = ? AND result_index = ?"
            store.execute(barring if is_barred else lifting, [visit_id, result_index])
            store.execute("DELETE FROM learned_ranker")


def keep_held(store: Store) -> list[int]:
    """Returns the visits whose clicks count again."""
    with store.transaction():
        for (page_id,) in store.rows("UPDATE barred_pages SET is_held = 0 WHERE is_held RETURNING page_id"):
            _index_again(store, page_id)
        rows = store.rows("UPDATE barred_clicks SET is_held = 0 WHERE is_held RETURNING visit_id")
        return sorted({visit_id for (visit_id,) in rows})


def held_sites(store: Store) -> list[HeldSite]:
    """Most visited first."""
    rows = store.rows(
        "SELECT site, reason, count(*) FROM held_pages CROSS JOIN pages ON pages.id = held_pages.page_id"
        " CROSS JOIN visits ON visits.page_id = pages.id GROUP BY site, reason ORDER BY 3 DESC, site"
    )
    return list(map(HeldSite._make, rows))


def held_click_urls(store: Store) -> list[str]:
    clicks = (
        f"SELECT {_CLICKED_URL} AS url FROM barred_clicks JOIN searches USING (visit_id) WHERE is_held AND url <> ''"
    )
    return [url for (url,) in store.rows(clicks)]


def held_page_urls(store: Store) -> list[str]:
    return [url for (url,) in store.rows("SELECT url FROM held_pages JOIN pages ON pages.id = page_id")]


def without_held(store: Store, page_ids: Collection[int]) -> set[int]:
    return {each for each in page_ids if store.value(f"SELECT {not_held('?')}", [each])}


def is_click_held(store: Store, visit_id: int, result_index: int) -> bool:
    held = "SELECT is_held FROM barred_clicks WHERE visit_id = ? AND result_index = ?"
    return bool(store.value(held, [visit_id, result_index]))


def _index_again(store: Store, page_id: int) -> None:
    store.execute("DELETE FROM page_gists WHERE page_id = ?", [page_id])
    store.execute("DELETE FROM page_revisions WHERE page_id = ?", [page_id])
    store.execute("INSERT INTO page_revisions (page_id) VALUES (?)", [page_id])
