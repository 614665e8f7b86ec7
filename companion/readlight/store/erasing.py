"""Makes sure that what was deleted has left the disk, without rewriting the file.

SQLite zeroes a row as it deletes it. Three kinds of copy outlive that:

- The row's words in the full-text indexes, until each is purged.
- Earlier versions of its pages in the write-ahead log, until that is begun afresh and cut short.
- Leftovers. When SQLite rearranges a page, old bytes stay in its unused middle, and may be of a row that lives on
  elsewhere. Nothing tells whose they are, so all are zeroed. Each transaction notes the pages in the log that have
  some, and the background keeps that list short.
"""

from contextlib import suppress

from readlight.errors import UnavailableError
from readlight.store import query_index, word_index
from readlight.store.database import Store
from readlight.store.raw_files import MOST_PAGES, leftovers_in
from readlight.store.wrist import let_others_write

_SURVEY_BYTES = 2**24
_PAGES_PER_CLEARING = 2_000
# More than this are cleared in the background.
_FEW_PAGES = 200
_SCHEMA_VERSION = "(SELECT schema_version FROM pragma_schema_version)"


def note_deletion(store: Store) -> None:
    """In the transaction that deletes, so that erasing follows even if this process does not get to it."""
    with store.transaction():
        store.execute("UPDATE erasure SET deletions = deletions + 1")


def is_due(store: Store) -> bool:
    return bool(store.value("SELECT erased < deletions OR EXISTS (SELECT 1 FROM erased_words) FROM erasure"))


def erase(store: Store) -> None:
    """Call it outside a transaction: it goes a piece at a time, so that recording goes on."""
    deletions = store.value("SELECT deletions FROM erasure")
    word_index.purge(store)
    query_index.purge(store)
    if not _has_plain_pages(store):
        store.execute_patiently("VACUUM")
    elif 2 * store.value("PRAGMA freelist_count") > store.value("PRAGMA page_count"):
        # This only gives the space back, and what remains to be rewritten is less than what went.
        with suppress(UnavailableError):
            store.execute_patiently("VACUUM")
    while _survey_some(store):
        pass
    while not _clear_some(store):
        let_others_write()
    with store.transaction():
        store.execute("UPDATE erasure SET erased = max(erased, ?)", [deletions])


def prepare_some(store: Store) -> bool:
    """Does in advance what would otherwise fall to the next `erase`. True while more remains."""
    if _survey_some(store):
        return True
    if not store.value("SELECT 1 FROM leftover_pages LIMIT 1 OFFSET ?", [_FEW_PAGES]):
        return False
    # A backup may be reading for minutes, and nobody waits for this.
    with suppress(UnavailableError):
        _clear_some(store, patience_s=0)
        let_others_write()
        return True
    return False


def _has_plain_pages(store: Store) -> bool:
    """Whether a page's first byte tells its kind. Auto-vacuum, which Readlight never sets, adds another kind."""
    return not store.value("PRAGMA auto_vacuum") and store.value("PRAGMA page_count") < MOST_PAGES


def _survey_some(store: Store) -> bool:
    """Looks through the file itself, after changes that the log did not show. False if there is no need.

    A migration, a VACUUM and a restore all change the schema's version.
    """
    version, offset = store.rows(
        f"SELECT {_SCHEMA_VERSION}, iif(surveyed_version = {_SCHEMA_VERSION}, surveyed_bytes, 0) FROM erasure"
    )[0]
    if offset is None:
        return False
    page_bytes = store.value("PRAGMA page_size")
    # Entering a transaction notes the pages that are only in the log so far.
    with store.transaction(), store.explained():
        content = store.file.read(offset, _SURVEY_BYTES)
        starts = range(0, len(content) - page_bytes + 1, page_bytes)
        found = [[(offset + at) // page_bytes + 1] for at in starts if leftovers_in(content, at, page_bytes)]
        store.execute_many("INSERT OR IGNORE INTO leftover_pages VALUES (?)", found)
        store.execute(
            "UPDATE erasure SET surveyed_version = ?, surveyed_bytes = ?",
            [version, offset + _SURVEY_BYTES if len(content) == _SURVEY_BYTES else None],
        )
    let_others_write()
    return True


def _clear_some(store: Store, patience_s: float | None = None) -> bool:
    """Zeroes leftovers in the file itself, and leaves the log with nothing older. True if that was the last of them.

    No reader looks at those bytes, and nothing else writes to the file meanwhile. A crash leaves each page valid.
    """
    page_bytes, file, is_plain = store.value("PRAGMA page_size"), store.file, _has_plain_pages(store)
    with store.file_at_rest(patience_s):
        salt = store.log.salt
        numbers = store.rows("SELECT number FROM leftover_pages ORDER BY number LIMIT ?", [_PAGES_PER_CLEARING])
        try:
            for (number,) in numbers if is_plain else []:
                page = file.read(offset := (number - 1) * page_bytes, page_bytes)
                if len(page) == page_bytes and (unused := leftovers_in(page, 0, page_bytes)):
                    file.zero(offset + unused.start, len(unused))
            file.sync()
        except OSError as error:
            # Some file systems need free space even to write over a byte.
            raise UnavailableError(f"Cannot write to {store.path}: {error.strerror}.") from error
        # A cached page would bring them back. Other connections drop their caches when this one commits.
        store.execute("PRAGMA shrink_memory")
        store.execute_many("DELETE FROM leftover_pages WHERE number = ?", numbers)
        # There must be something to commit.
        store.execute("UPDATE erasure SET clearings = clearings + 1")
    with store.transaction():
        return len(numbers) < _PAGES_PER_CLEARING and store.log.salt != salt
