import os
import shutil
import sqlite3
from contextlib import closing
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError, UnavailableError
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store import database, schema
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.visits import Page, add_visit, visit_by_key

PAGE = Page("https://a.example/", "a.example", "A")


def test_a_new_database_is_in_wal_mode_at_the_latest_version(store):
    assert store.value("PRAGMA journal_mode") == "wal"
    assert list(schema.migrations()) == list(range(1, schema.format_version(store) + 1))
    assert len(list(schema.MIGRATIONS.glob("*.sql"))) == schema.format_version(store)


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    """Adds a migration, as a later release would."""

    def add(sql):
        folder = shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / f"{max(schema.migrations()) + 1:03}_later.sql").write_text(sql)
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return add


def test_a_migration_backs_up_first_and_keeps_what_was_stored(store, later_release):
    add_visit(store, "key", PAGE, 1000, source="browser")
    later_release("ALTER TABLE pages ADD COLUMN note TEXT DEFAULT 'new';\n")
    with Store(store.path) as migrated:
        assert migrated.rows("SELECT title, note FROM pages") == [("A", "new")]
    (backup,) = (store.path.parent / "backups").iterdir()
    with closing(sqlite3.connect(backup)) as before:
        assert before.execute("SELECT title FROM pages").fetchall() == [("A",)]
        assert before.execute("PRAGMA user_version").fetchone()[0] == max(schema.migrations()) - 1


def test_a_failed_migration_changes_nothing(store, later_release):
    before = schema.format_version(store)
    later_release("CREATE TABLE half (a);\nINSERT INTO missing VALUES (1);\n")
    with pytest.raises(sqlite3.OperationalError):
        Store(store.path)
    assert schema.format_version(store) == before
    assert "half" not in store.db.table_names()


def test_a_large_migration_tells_its_progress_and_goes_on_where_it_was_stopped(
    home, later_release, monkeypatch, capsys
):
    with Store(home.database) as store:
        add_visit(store, "key", PAGE, 1000, source="browser")
        before = schema.format_version(store)
    original = home.database.read_bytes()
    later_release("UPDATE pages SET title = title || '1';\nUPDATE pages SET title = title || '2';\n")
    monkeypatch.setattr(schema, "_LARGE_BYTES", 0)
    monkeypatch.setattr(schema, "_COPIED_AT_ONCE", 2**15)
    # Some file systems keep times coarsely.
    os.utime(home.database, (0, 0))
    tell, told = schema._tell, []

    def stop_at(word, count):
        def tell_and_stop(news, **options):
            tell(news, **options)
            told.append(news)
            if sum(word in each for each in told) == count:
                raise KeyboardInterrupt

        told.clear()
        monkeypatch.setattr(schema, "_tell", tell_and_stop)
        with pytest.raises(KeyboardInterrupt):
            Store(home.database)
        monkeypatch.setattr(schema, "_tell", tell)
        return told[1:]

    last_told = stop_at("Backing up", 5)[-1]
    assert stop_at("Converting", 2)[0] == last_told
    with closing(sqlite3.connect(home.database)) as half_done:
        assert half_done.execute("PRAGMA user_version").fetchone()[0] > before + 1, "An earlier release would open it."
    assert "Backing up: 100%\nConverting: step 1 of 2\n" in capsys.readouterr().err
    with Store(home.database) as store:
        assert (store.value("SELECT title FROM pages"), schema.format_version(store)) == ("A12", before + 1)
    assert "Backing up" not in capsys.readouterr().err
    (backup,) = home.backups.iterdir()
    assert backup.read_bytes()[20:] == original[20:]


def test_a_half_made_backup_of_a_database_that_has_since_changed_is_begun_again(store, home, later_release):
    draft = home.backups / f".before-format-{schema.format_version(store) + 1}.db.part"
    home.backups.mkdir()
    draft.write_bytes(bytes(2**25 + 1))
    add_visit(store, "key", PAGE, 1000, source="browser")
    later_release("CREATE TABLE later (a);\n")
    Store(store.path).close()
    (backup,) = home.backups.iterdir()
    with closing(sqlite3.connect(backup)) as before:
        assert before.execute("SELECT title FROM pages").fetchall() == [("A",)]


def test_a_database_from_a_newer_release_is_refused(store):
    store.execute("PRAGMA user_version = 999")
    with pytest.raises(ReadlightError, match="newer Readlight"):
        Store(store.path)


def test_a_damaged_database_is_named_and_left_as_it_is(home):
    home.database.write_bytes(b"not a database" * 100)
    with pytest.raises(ReadlightError, match="is damaged"):
        Store(home.database)
    assert home.database.read_bytes() == b"not a database" * 100


def test_a_locked_database_is_named_and_works_again_once_free(store, monkeypatch):
    monkeypatch.setattr(database, "LOCK_PATIENCE_S", 0.05)
    with closing(sqlite3.connect(store.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(UnavailableError, match="has locked"):
            add_visit(store, "key", PAGE, 1000, source="browser")
    assert add_visit(store, "key", PAGE, 1000, source="browser").title == "A"


def test_a_full_disk_is_named_and_stores_nothing_by_halves(store):
    store.execute(f"PRAGMA max_page_count = {store.value('PRAGMA page_count')}")
    texts = [f"{number} " + "word " * 700 for number in range(50)]
    with pytest.raises(UnavailableError, match="is full"):
        record_events(store, "key", simulate_visit(PAGE.url, "A", texts, 1000, []).events)
    assert visit_by_key(store, "key") is None


def test_events_come_back_as_they_went_in_however_they_were_batched(store):
    texts = ["Jaguars swim. " * 40, "豹は泳ぐ 🐆", "Jaguars swim. " * 40]
    events = simulate_visit(PAGE.url, "A", texts, 1000, read_through(texts, 900)).events
    keys = map(str, range(10**6))

    @given(st.lists(st.integers(1, len(events) - 1), unique=True, max_size=12))
    def check(cuts):
        key, edges = next(keys), [0, *sorted(cuts), len(events)]
        for start, end in pairwise(edges):
            record_events(store, key, events[start:end])
        assert events_of_visit(store, visit_by_key(store, key).id) == events

    check()
    assert store.value("SELECT count(*) FROM passages") == 2
