import json
import zipfile

import pytest

from readlight import pipeline
from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.keeping.backups import restore_backup, write_backup
from readlight.keeping.export import write_export
from readlight.keeping.rebuilding import rebuild
from readlight.protocol.events import Result
from readlight.reading.page_import import import_pages
from readlight.store import tables
from readlight.store.searches import recent_searches
from readlight.store.tokens import grants, issue_token, kind_of_token, revoke
from readlight.workspace import Workspace
from tests.support.command import readlight
from tests.support.history import read, recent_visits, search
from tests.support.main_job import RESULTS, TEXTS

JAGUAR = [(f"https://{n}.example/", title, snippet) for n, (_, title, snippet) in enumerate(RESULTS)]


@pytest.fixture
def backup(home, tmp_path):
    """Of a home with one page and a file of the user's. The home has since gained a second page."""
    (home.folder / "engines").mkdir()
    (home.folder / "engines/mine.json").write_text("{}")
    with Workspace(home) as workspace:
        read(workspace.store, "https://a.example/", "Before", [TEXTS["cat"]], now_ms() - 100_000)
        path = write_backup(workspace, tmp_path / "backup.zip")
        read(workspace.store, "https://b.example/", "After", [TEXTS["car"]], now_ms() - 50_000)
    return path


def titles(home):
    with Workspace(home) as workspace:
        return [visit.title for visit in recent_visits(workspace.store, 9)]


def test_a_restore_brings_the_backup_back_and_keeps_what_it_replaced(home, backup, tmp_path):
    aside = restore_backup(home, backup)
    assert titles(home) == ["Before"]
    assert titles(Home(aside)) == ["After", "Before"]

    elsewhere = Home(tmp_path / "new-computer")
    readlight(elsewhere, "restore", backup)
    assert titles(elsewhere) == ["Before"]
    assert (elsewhere.folder / "engines/mine.json").read_text() == "{}"


def test_a_restore_neither_unpairs_the_browser_nor_revives_a_revoked_token(home, tmp_path):
    with Workspace(home) as workspace:
        revoked = issue_token(workspace.store, "script")
        backup = write_backup(workspace)
        revoke(workspace.store, grants(workspace.store)[0].id)
        paired = issue_token(workspace.store, "extension")
    restore_backup(home, backup)
    with Workspace(home) as workspace:
        assert [kind_of_token(workspace.store, token) for token in (revoked, paired)] == [None, "extension"]
    assert backup.exists()


def test_a_damaged_database_can_be_restored_over(home, backup):
    home.database.write_bytes(b"rubbish" * 1000)
    assert "readlight restore" in readlight(home, "serve", "--port", 0, check=False).stderr
    restore_backup(home, backup)
    assert titles(home) == ["Before"]


@pytest.mark.parametrize("fault", ["cut off", "flipped bits", "not a zip", "another zip", "damaged inside"])
def test_a_bad_backup_is_refused_and_changes_nothing(home, backup, fault):
    whole = backup.read_bytes()
    if fault in ("another zip", "damaged inside"):
        with zipfile.ZipFile(backup) as archive:
            database = archive.read("readlight.db")
        with zipfile.ZipFile(backup, "w") as archive:
            name = "photo.jpg" if fault == "another zip" else "readlight.db"
            archive.writestr(name, database[:20_000] + bytes(len(database) - 20_000))
    else:
        damaged = {
            "cut off": whole[:-900],
            "flipped bits": whole[:900] + bytes(99) + whole[999:],
            "not a zip": b"hello",
        }
        backup.write_bytes(damaged[fault])
    with pytest.raises(ReadlightError, match=r"backup\.zip"):
        restore_backup(home, backup)
    assert titles(home) == ["After", "Before"]
    assert sorted(path.name for path in home.folder.iterdir()) == ["engines", "readlight.db"]


def test_a_running_companion_can_be_backed_up_but_not_restored_over(companion, home):
    backup = readlight(home, "backup").stdout.strip()
    with zipfile.ZipFile(backup) as archive:
        assert archive.namelist() == ["readlight.db"]
    assert "Stop it" in readlight(home, "restore", backup, check=False).stderr
    assert "already exists" in readlight(home, "backup", backup, check=False).stderr


def test_the_export_is_complete_readable_and_importable(workspace, store, backup, tmp_path):
    search(workspace, "jaguar", JAGUAR, now_ms())
    pipeline.finish(workspace)
    write_export(workspace, tmp_path / "export.zip")
    with zipfile.ZipFile(tmp_path / "export.zip") as archive:
        files = {name: list(map(json.loads, archive.read(name).splitlines())) for name in archive.namelist()}
        archive.extract("reading.jsonl", tmp_path)

    assert {"engines/mine.json", "tables/wrist.jsonl", "tables/settings.jsonl", "tables/photos.jsonl"} <= set(files)
    assert "tables/tokens.jsonl" not in files
    for table in "visits", "passages", "gaze", "interest", "searches", "result_clicks":
        assert len(files[f"tables/{table}.jsonl"]) == store.value(f"SELECT count(*) FROM {table}") > 0
    assert len(files["tables/events.jsonl"]) == store.value("SELECT sum(last_seq + 1) FROM visits")
    assert 0 < files["tables/gaze.jsonl"][0]["x"] < 1

    with Workspace(Home(tmp_path / "other")) as other:
        assert import_pages(other.store, tmp_path / "reading.jsonl", lambda _: None).added == 2


def test_a_rebuild_makes_the_same_derived_data_from_the_record_alone(workspace, store, backup):
    search(workspace, "jaguar", JAGUAR, now_ms() - 30_000, clicked=4)
    pipeline.finish(workspace)
    results = [Result(*each) for each in JAGUAR]
    order = pipeline.rerank(workspace, "jaguar", results).order

    def derived():
        rows = {table: store.rows(f"SELECT * FROM {table} ORDER BY 1, 2") for table in ("interest", "passage_gists")}
        return rows, recent_searches(store, 9)

    before = derived()
    assert all(before[0].values())
    for table in tables.DERIVED:
        store.execute(f"DELETE FROM {table}")
    store.execute("UPDATE searches SET order_json = '[]'")
    store.execute("DELETE FROM result_clicks")

    assert rebuild(workspace) == 3
    assert derived() == before
    assert pipeline.rerank(workspace, "jaguar", results).order == order != sorted(order)
