"""Leftovers: the copies of a row that SQLite leaves in the unused middle of a page."""

import random
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from readlight.store import erasing
from readlight.store.database import Store
from tests.support.work import bytes_of


def marks_in(home):
    return set(map(int, re.findall(rb"<mark (\d+)>", bytes_of(home))))


def churn(stores, rng, live, rounds):
    """Rows of many sizes come and go in random order, in a table with an index, from the connections in turn."""
    for _ in range(rounds):
        with (store := rng.choice(stores)).transaction():
            for _ in range(20):
                live.add(number := rng.randrange(10**9))
                url, title = (f"<mark {number}>" * rng.choice([1, 5, 20, 60, 120]) for _ in range(2))
                store.execute("INSERT INTO pages VALUES (NULL, ?, ?, ?, '', 'results')", [url, str(number), title])
            for number in rng.sample(sorted(live), 12):
                live.remove(number)
                store.execute("DELETE FROM pages WHERE site = ?", [str(number)])


@pytest.fixture
def surveyed(home):
    """Nothing in the file is unknown, so leftovers can be found only by following the log."""
    with Store(home.database) as store:
        erasing.erase(store)
    return home


def test_zeroing_rows_and_emptying_the_log_is_not_enough(surveyed):
    with Store(surveyed.database) as store:
        churn([store], random.Random(0), live := set(), 100)
        store.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    assert marks_in(surveyed) > live


@pytest.mark.parametrize("seed", range(2))
def test_no_deleted_row_is_in_any_file_whichever_connection_wrote_it(surveyed, seed):
    rng, live = random.Random(seed), set()
    with Store(surveyed.database) as store, Store(surveyed.database) as other:
        version = store.value("PRAGMA schema_version")
        store.execute("PRAGMA cache_size = 100000")
        for _ in range(3):
            churn([store, other], rng, live, 50)
            store.rows("SELECT * FROM pages")
            erasing.erase(store)
            # Pages that either connection still had in its cache are written again.
            for each in store, other:
                with each.transaction():
                    each.execute("UPDATE pages SET language = ? WHERE id % 2 = 0", [rng.choice("abc")])
            assert marks_in(surveyed) == live
        assert store.value("PRAGMA schema_version") == version, "The file was rewritten."
        assert store.value("PRAGMA integrity_check") == "ok"
        assert {int(site) for (site,) in store.rows("SELECT site FROM pages")} == live


def test_leftovers_outlive_neither_the_last_connection_nor_a_rollback(surveyed):
    rng, live = random.Random(1), set()
    for turn in range(60):
        with Store(surveyed.database) as store:
            churn([store], rng, live, 1)
            if turn % 2:
                with pytest.raises(ZeroDivisionError), store.transaction():
                    _ = 1 / 0
    with Store(surveyed.database) as store:
        erasing.erase(store)
    assert marks_in(surveyed) == live


def test_leftovers_from_before_an_update_are_found_in_the_file(surveyed, monkeypatch):
    with Store(surveyed.database) as store:
        churn([store], random.Random(0), live := set(), 100)
    with closing(sqlite3.connect(surveyed.database)) as earlier:
        earlier.executescript("DELETE FROM leftover_pages; CREATE TABLE later (a)")
    assert marks_in(surveyed) > live
    monkeypatch.setattr(erasing, "_SURVEY_BYTES", 2**18)
    monkeypatch.setattr(erasing, "_PAGES_PER_CLEARING", 20)
    with Store(surveyed.database) as store:
        erasing.erase(store)
    assert marks_in(surveyed) == live


def test_the_background_keeps_the_list_of_pages_short(surveyed, monkeypatch):
    monkeypatch.setattr(erasing, "_FEW_PAGES", 10)
    with Store(surveyed.database) as store:
        churn([store], random.Random(0), set(), 50)
        assert store.value("SELECT count(*) FROM leftover_pages") > 10
        while erasing.prepare_some(store):
            pass
        assert store.value("SELECT count(*) FROM leftover_pages") <= 10


def test_the_file_shrinks_once_most_of_it_is_gone(surveyed):
    with Store(surveyed.database) as store:
        churn([store], random.Random(0), set(), 100)
        erasing.erase(store)
        size = store.path.stat().st_size
        with store.transaction():
            store.execute("DELETE FROM pages")
        erasing.erase(store)
        assert store.path.stat().st_size < size / 2


def test_a_file_with_auto_vacuum_is_rewritten_and_never_written_to_directly(surveyed):
    with Store(surveyed.database) as store:
        store.execute("PRAGMA auto_vacuum = INCREMENTAL")
        store.execute("VACUUM")
        churn([store], random.Random(0), live := set(), 100)
        erasing.erase(store)
        assert store.value("PRAGMA integrity_check") == "ok"
    assert marks_in(surveyed) == live


def test_erasing_leaves_the_locks_of_other_connections_in_place(surveyed):
    """Or another process would take itself for the last, and delete the log."""
    with Store(surveyed.database) as staying:
        with Store(surveyed.database) as store:
            churn([store], random.Random(0), set(), 10)
            erasing.erase(store)
        script = "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('SELECT * FROM pages'); c.close()"
        subprocess.run([sys.executable, "-c", script, staying.path], check=True)
        assert staying.path.with_name("readlight.db-wal").exists()
