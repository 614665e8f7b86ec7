"""The full-text index of pages. Callers give it folded words, and never an FTS5 expression.

FTS5 keeps a deleted row's words until its table is merged whole. So the index is many tables, the shards, each for a
run of page ids, and forgetting a page merges one. A page with very many passages has a row for each part of them, so
that adding to it indexes only the last.
"""

import itertools
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.held import not_held
from readlight.store.wrist import let_others_write

# No word has these, so they can neither be typed nor occur in the text.
MARK_START, MARK_END, _KIND = "\x02", "\x03", "§"
# Both are part of the stored format.
PAGES_PER_SHARD = 4_096
PASSAGES_PER_PART = 500
_CHANGES_BETWEEN_MERGES = 200
# Each is asked for hundreds of spellings. This many hold about five years.
_SHARDS_FOR_SLIPS = 36
# A row's id is its page's, plus this for each part before it.
_PART = 2**32
_PAGE_ID = f"rowid % {_PART}"
# With the weights of the title, site, path, kind and body. Endless weights leave 2.2 times the IDF, which so cancels.
_SATURATED = "2.2 * bm25({0}, 3, 2, 1, 0, 1) / bm25({0}, 1e99, 1e99, 1e99, 1e99, 1e99)"


class Phrase(NamedTuple):
    """Words in a row, in any column unless one is named. With `is_open`, the last may be the start of a longer word."""

    words: tuple[str, ...]
    is_open: bool = False
    column: str = ""


class WaitingPage(NamedTuple):
    serial: int
    page_id: int
    url: str
    site: str
    title: str


class FoldedPage(NamedTuple):
    """Words parted by spaces. `bodies` has, by part, a line for each passage in the order of their ids."""

    title: str
    site: str
    path: str
    kind: str
    bodies: Mapping[int, str]


class MarkedPart(NamedTuple):
    part: int
    title: str
    body: str


def waiting_pages(store: Store, count: int) -> list[WaitingPage]:
    """Latest first."""
    rows = store.rows(
        "SELECT serial, page_id, url, site, title FROM unsearchable_pages JOIN pages ON pages.id = page_id"
        " ORDER BY serial DESC LIMIT ?",
        [count],
    )
    return list(map(WaitingPage._make, rows))


def count_waiting(store: Store) -> int:
    return int(store.value("SELECT count(*) FROM unsearchable_pages"))


def parts_to_fold(store: Store, page_id: int) -> dict[int, list[str]]:
    """The passages of the first part, which also has the title, and of those that may have grown."""
    texts = "SELECT text FROM passages WHERE page_id = ? ORDER BY id LIMIT ? OFFSET ?"
    parts: dict[int, list[str]] = {}
    part = 0
    while rows := store.rows(texts, [page_id, PASSAGES_PER_PART, part * PASSAGES_PER_PART]):
        parts[part] = [text for (text,) in rows]
        if len(rows) < PASSAGES_PER_PART:
            break
        part = part + 1 if part else max(len(_rows_of(store, page_id)) - 1, 1)
    return parts or {0: []}


def put_pages(store: Store, pages: Iterable[tuple[WaitingPage, FoldedPage]]) -> None:
    """A page that changed since it was read stays waiting, so that words just forgotten cannot come back."""
    with store.transaction():
        for waiting, (title, site, path, kind, bodies) in sorted(pages, key=lambda page: page[0].page_id):
            if not store.execute("DELETE FROM unsearchable_pages WHERE serial = ?", [waiting.serial]).rowcount:
                continue
            table = _table(shard := waiting.page_id // PAGES_PER_SHARD)
            if store.execute("INSERT OR IGNORE INTO word_shards (number) VALUES (?)", [shard]).rowcount:
                columns = "title, site, path, kind, body"
                store.execute(f"CREATE VIRTUAL TABLE {table} USING fts5 ({columns}, tokenize = 'porter ascii')")
            for part, body in bodies.items():
                _delete_row(store, row_id := waiting.page_id + part * _PART)
                store.execute(
                    f"INSERT INTO {table} (rowid, title, site, path, kind, body) VALUES (?, ?, ?, ?, ?, ?)",
                    [row_id, *(("",) * 4 if part else (title, site, path, _KIND + kind)), body],
                )
                store.execute(
                    "UPDATE word_shards SET row_count = row_count + 1, unmerged = unmerged + 1 WHERE number = ?",
                    [shard],
                )


def of_kind(kind: str) -> Phrase:
    return Phrase((_KIND + kind,))


def count_indexed(store: Store) -> int:
    """Here and in `count_with`, each part of a page counts as one."""
    return int(store.value("SELECT total(row_count) FROM word_shards"))


def mean_words(store: Store) -> float:
    """In a row's title and body. The latest shard's worth of rows stands for all."""
    counts: list[int] = []
    for table, _ in _shards_for(store, None):
        if len(counts) < PAGES_PER_SHARD:
            counts += (len(words.split()) for (words,) in store.execute(f"SELECT title || ' ' || body FROM {table}"))
    return sum(counts) / len(counts) if counts else 0.0


def count_with(store: Store, phrase: Phrase, enough: int) -> int:
    """Once there are plainly more than `enough`, the older shards are taken to be like those counted."""
    shards: list[tuple[int, int]] = store.rows("SELECT number, row_count FROM word_shards ORDER BY number DESC")
    rows_in_all, count, rows_seen = sum(row_count for _, row_count in shards), 0, 0
    for shard, row_count in shards:
        count += int(store.value(f"SELECT count(*) FROM {_table(shard)}(?)", [_expression(phrase)]))
        rows_seen += row_count
        if count > enough / 10 and (likely := round(count * rows_in_all / max(rows_seen, 1))) > enough:
            return likely
    return count


def pages_with_all(store: Store, phrases: Sequence[Phrase], among: Collection[int] | None = None) -> Iterator[int]:
    """Latest first, a shard at a time."""
    for table, wanted in _shards_for(store, among):
        rows = store.rows(
            f"SELECT {_PAGE_ID} FROM {table}(:expression){_among(wanted)}",
            {"expression": all_of(phrases), "among": wanted},
        )
        yield from sorted({page_id for (page_id,) in rows}, reverse=True)


def saturated_frequencies(store: Store, phrase: Phrase, among: Collection[int] | None = None) -> dict[int, float]:
    """BM25 without its IDF, from 0 to 2.2, for each page with the phrase.

    FTS5's own IDF is that of one shard, and falls to 1e-6 for a word on half of the pages, as most are at first.
    """
    found: dict[int, float] = {}
    for table, wanted in _shards_for(store, among):
        for page_id, saturated in store.rows(
            f"SELECT {_PAGE_ID}, {_SATURATED.format(table)} FROM {table}(:expression){_among(wanted)}",
            {"expression": _expression(phrase), "among": wanted},
        ):
            found[page_id] = max(saturated, found.get(page_id, 0))
    return found


def marked_pages(store: Store, phrases: Sequence[Phrase], page_ids: Collection[int]) -> dict[int, MarkedPart]:
    """The folded text of each page that has any of the phrases, with those marked. Of many parts, the best."""
    asked = {"start": MARK_START, "end": MARK_END, "expression": " OR ".join(map(_expression, phrases))}
    marked: dict[int, MarkedPart] = {}
    for table, wanted in _shards_for(store, page_ids):
        best = {page_id: page_id for page_id in json.loads(wanted or "[]")}
        if long_pages := [page_id for page_id in best if _has_row(store, page_id + _PART)]:
            among = json.dumps(long_pages)
            worst_first = f"SELECT rowid FROM {table}(:expression){_among(among)} ORDER BY +rank DESC"
            best |= {row_id % _PART: row_id for (row_id,) in store.rows(worst_first, asked | {"among": among})}
        for row_id, title, body in store.rows(
            f"SELECT rowid, highlight({table}, 0, :start, :end), highlight({table}, 4, :start, :end)"
            f" FROM {table}(:expression) WHERE +rowid IN (SELECT value FROM json_each(:rows)) ORDER BY rowid",
            asked | {"rows": json.dumps([*best, *best.values()])},
        ):
            part, page_id = divmod(row_id, _PART)
            # Only the first part has the title.
            marked[page_id] = MarkedPart(part, marked[page_id].title if page_id in marked else title, body)
    return marked


def marked_with_any(store: Store, words: Sequence[str], beside: Sequence[Phrase], count: int) -> list[str]:
    """The marked text of pages with any of the words and all of `beside`, from the latest shard that has some.

    Pages that are held back are passed over, and so are those with deleted text that is yet to be purged.
    """
    expression = any_of(words, beside)
    for table, _ in _shards_for(store, None)[:_SHARDS_FOR_SLIPS]:
        if beside and not store.value(f"SELECT 1 FROM {table}(?) LIMIT 1", [all_of(beside)]):
            continue
        marked = " || ' ' || ".join(f"highlight({table}, {column}, :start, :end)" for column in (0, 1, 2, 4))
        if rows := store.rows(
            f"SELECT {marked} FROM {table}(:expression)"
            f" WHERE {not_held(f'{table}.{_PAGE_ID}')}"
            f" AND NOT EXISTS (SELECT 1 FROM erased_words WHERE page_id = {table}.{_PAGE_ID})"
            " ORDER BY rowid DESC LIMIT :count",
            {"start": MARK_START, "end": MARK_END, "expression": expression, "count": count},
        ):
            return [text for (text,) in rows]
    return []


def all_of(phrases: Sequence[Phrase]) -> str:
    """For this package's queries, as is `any_of`."""
    return " AND ".join(map(_expression, phrases))


def any_of(words: Sequence[str], beside: Sequence[Phrase]) -> str:
    either = " OR ".join(_expression(Phrase((word,))) for word in words)
    return " AND ".join([f"({either})", *map(_expression, beside)])


def purge(store: Store) -> None:
    """Removes every trace of deleted text. What remains of its pages is indexed again.

    Call it outside a transaction: it merges a shard at a time, so that recording goes on.
    """
    while (first := store.value("SELECT min(page_id) FROM erased_words")) is not None:
        shard = first // PAGES_PER_SHARD
        with store.transaction():
            bounds = [shard * PAGES_PER_SHARD, (shard + 1) * PAGES_PER_SHARD - 1]
            for (page_id,) in store.rows(
                "DELETE FROM erased_words WHERE page_id BETWEEN ? AND ? RETURNING page_id", bounds
            ):
                for row_id in _rows_of(store, page_id):
                    _delete_row(store, row_id)
                store.execute(
                    "INSERT OR REPLACE INTO unsearchable_pages (page_id)"
                    " SELECT id FROM pages WHERE id = ? AND role = 'page'",
                    [page_id],
                )
            _merge(store, shard)
        let_others_write()


def merge_some(store: Store) -> bool:
    """Merges a shard that has had many changes, which makes it quicker to search. False if there is none."""
    shard = store.value(
        "SELECT number FROM word_shards WHERE unmerged > ? AND number < (SELECT max(number) FROM word_shards)",
        [_CHANGES_BETWEEN_MERGES],
    )
    if shard is not None:
        _merge(store, shard)
    return shard is not None


def rebuild(store: Store) -> None:
    """Empties the indexes of words and of meaning. The pipeline fills them again."""
    with store.transaction():
        for table, _ in _shards_for(store, None):
            store.execute(f"DELETE FROM {table}_content")
            # This starts from the emptied content, and so mends a damaged index too.
            store.execute(f"INSERT INTO {table} ({table}) VALUES ('rebuild')")
        store.execute("UPDATE word_shards SET row_count = 0")
        for table in "stretches", "unsearchable_pages":
            store.execute(f"DELETE FROM {table}")
        store.execute("INSERT INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE role = 'page' ORDER BY id")
        store.execute("INSERT OR REPLACE INTO embedding_progress SELECT DISTINCT page_id, 0, 1 FROM passages")


def _table(shard: int) -> str:
    return f"page_text_{shard}"


def _shards_for(store: Store, page_ids: Collection[int] | None) -> list[tuple[str, str | None]]:
    """Latest first, the table of each shard that has any of the pages, with those as JSON. None stands for all."""
    shards = [shard for (shard,) in store.rows("SELECT number FROM word_shards ORDER BY number DESC")]
    if page_ids is None:
        return [(_table(shard), None) for shard in shards]
    by_shard = defaultdict(list)
    for page_id in page_ids:
        by_shard[page_id // PAGES_PER_SHARD].append(page_id)
    return [(_table(shard), json.dumps(by_shard[shard])) for shard in shards if shard in by_shard]


def _among(wanted: str | None) -> str:
    """One pass over a phrase's pages. A look-up for each would work out the IDF each time."""
    return f" WHERE {_PAGE_ID} IN (SELECT value FROM json_each(:among))" if wanted else ""


def _has_row(store: Store, row_id: int) -> bool:
    """Its shard must exist."""
    table = _table(row_id % _PART // PAGES_PER_SHARD)
    return bool(store.value(f"SELECT 1 FROM {table}_docsize WHERE id = ?", [row_id]))


def _rows_of(store: Store, page_id: int) -> list[int]:
    row_ids = itertools.count(page_id, _PART) if _shards_for(store, [page_id]) else []
    return list(itertools.takewhile(lambda row_id: _has_row(store, row_id), row_ids))


def _delete_row(store: Store, row_id: int) -> None:
    shard = row_id % _PART // PAGES_PER_SHARD
    if _has_row(store, row_id):
        store.execute(f"DELETE FROM {_table(shard)} WHERE rowid = ?", [row_id])
        store.execute("UPDATE word_shards SET row_count = row_count - 1 WHERE number = ?", [shard])


def _merge(store: Store, shard: int) -> None:
    with store.transaction():
        if store.execute("UPDATE word_shards SET unmerged = 0 WHERE number = ?", [shard]).rowcount:
            store.execute(f"INSERT INTO {_table(shard)} ({_table(shard)}) VALUES ('optimize')")


def _expression(phrase: Phrase) -> str:
    quoted = " ".join(phrase.words).replace('"', '""')
    return f'{phrase.column}{":" if phrase.column else ""}"{quoted}"{"*" if phrase.is_open else ""}'
