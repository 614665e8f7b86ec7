"""Reads the history databases of Chromium and Firefox. They are not ours: each is copied, and none is trusted."""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from readlight.errors import ReadlightError
from readlight.scratch import scratch_folder
from readlight.store.snapshots import copy_with_logs

# Chromium counts microseconds from 1601. Of `transition`, the low byte tells frames (3, 4) and reloads (8), and the
# top four bits the place in a chain of redirects, where only the end (0x20000000) was shown.
_CHROMIUM = """
    SELECT urls.url, title, coalesce(visit_time, last_visit_time) / 1000 - 11644473600000 AS t_ms,
        {duration} / 1000 AS open_ms
    FROM urls LEFT JOIN visits ON visits.url = urls.id
    WHERE NOT coalesce({hidden}, 0) AND coalesce({how}, 0) & 0xFF NOT IN (3, 4, 8)
        AND (coalesce({how}, 0) & 0xF0000000 = 0 OR {how} & 0x20000000)
"""
# Firefox hides the sources of redirects. The types are embedded (4), download (7), framed (8) and reload (9).
_FIREFOX = """
    SELECT url, title, coalesce(visit_date, last_visit_date) / 1000 AS t_ms, 0 AS open_ms
    FROM moz_places LEFT JOIN moz_historyvisits ON place_id = moz_places.id
    WHERE NOT coalesce({hidden}, 0) AND coalesce({how}, 0) NOT IN (4, 7, 8, 9)
"""
_SCHEMAS = [("urls", "visits", "transition", _CHROMIUM), ("moz_places", "moz_historyvisits", "visit_type", _FIREFOX)]


class ListedVisit(NamedTuple):
    """`open_ms` is how long the page was open, or 0 where the browser does not say."""

    url: str
    title: str
    t_ms: int
    open_ms: int = 0


def read_history(path: Path, scratch: Path | None = None) -> list[ListedVisit]:
    """The pages that were shown, oldest first.

    A running browser locks its database, so a copy is read, in `scratch` or else the system's temporary folder.
    """
    try:
        with (
            scratch_folder(scratch or Path(tempfile.gettempdir())) as folder,
            closing(sqlite3.connect(copy_with_logs(path, folder / "copy"))) as database,
        ):
            database.text_factory = lambda raw: raw.decode(errors="replace")
            database.execute("PRAGMA trusted_schema = OFF")
            rows = database.execute(
                "SELECT url, iif(typeof(title) = 'text', title, ''), CAST(t_ms AS INTEGER),"
                f" max(coalesce(CAST(open_ms AS INTEGER), 0), 0) FROM ({_query(database)})"
                " WHERE typeof(url) = 'text' AND t_ms > 0 ORDER BY t_ms"
            )
            return list(map(ListedVisit._make, rows))
    except (sqlite3.Error, UnicodeError) as error:
        raise ReadlightError(f"{path} is damaged, or is not a Chromium or Firefox history ({error}).") from error
    except OSError as error:
        remedy = remedy_for_refusal(sys.platform) if isinstance(error, PermissionError) else ""
        raise ReadlightError(f"Cannot copy {path}: {error.strerror}. {remedy}".strip()) from error


def remedy_for_refusal(platform: str) -> str:
    if platform == "darwin":
        return (
            "macOS keeps browsers' data from other apps. Allow your terminal under System Settings > Privacy & "
            "Security > Full Disk Access, then quit it and open it again. You can take that back after the import."
        )
    return "If the browser has it locked, close the browser." if platform == "win32" else "Check who may read it."


def _query(database: sqlite3.Connection) -> str:
    # A view or a virtual table could run for ever. Neither has a root page.
    tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage")}
    for places, visits, how, query in _SCHEMAS:
        if {places, visits} <= tables:
            columns = {row[1] for table in (places, visits) for row in database.execute(f"PRAGMA table_info({table})")}
            wanted = {"hidden": "hidden", "how": how, "duration": "visit_duration"}
            return query.format_map({name: column if column in columns else 0 for name, column in wanted.items()})
    raise sqlite3.DatabaseError("it has no table of visits")
