"""History databases with the tables and columns that Chromium and Firefox write."""

import sqlite3

# 4 March 2025, 12:00 UTC.
T_MS = 1_741_089_600_000
# A link that is both the start and the end of its chain of redirects.
CHROMIUM_LINK = 0x30000000

_CHROMIUM = """
    CREATE TABLE urls (id INTEGER PRIMARY KEY, url LONGVARCHAR, title LONGVARCHAR, last_visit_time INTEGER,
        hidden INTEGER DEFAULT 0);
    CREATE TABLE visits (id INTEGER PRIMARY KEY, url INTEGER, visit_time INTEGER, transition INTEGER);
"""
_FIREFOX = """
    CREATE TABLE moz_places (id INTEGER PRIMARY KEY, url LONGVARCHAR, title LONGVARCHAR, last_visit_date INTEGER,
        hidden INTEGER DEFAULT 0);
    CREATE TABLE moz_historyvisits (id INTEGER PRIMARY KEY, place_id INTEGER, visit_date INTEGER, visit_type INTEGER);
"""


class Profile:
    """It stays open and locked, with its visits in the write-ahead log, as in a running browser."""

    def __init__(self, folder, browser="chromium"):
        folder.mkdir(parents=True, exist_ok=True)
        self.is_chromium = browser == "chromium"
        self.path = folder / ("History" if self.is_chromium else "places.sqlite")
        self.database = sqlite3.connect(self.path, isolation_level=None)
        self.database.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;"
            + (_CHROMIUM if self.is_chromium else _FIREFOX)
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.database.close()

    def visit(self, url, title="", t_ms=T_MS, how=None, hidden=0):
        places, visits = ("urls", "visits") if self.is_chromium else ("moz_places", "moz_historyvisits")
        t_us = 1000 * t_ms + (11_644_473_600_000_000 if self.is_chromium else 0)
        how = how or (CHROMIUM_LINK if self.is_chromium else 1)
        place = self.database.execute(f"INSERT INTO {places} VALUES (NULL, ?, ?, ?, ?)", [url, title, t_us, hidden])
        self.database.execute(f"INSERT INTO {visits} VALUES (NULL, ?, ?, ?)", [place.lastrowid, t_us, how])
