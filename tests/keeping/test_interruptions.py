"""Real commands, killed or held in the middle of their work."""

import json
import zipfile

import pytest

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.keeping.backups import restore_backup, write_backup
from readlight.keeping.forgetting import forget_page
from readlight.studies.exports.exporting import export_study
from readlight.studies.withdrawal import withdraw
from readlight.workspace import Workspace
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.finished_studies import Session
from tests.support.history import read, recent_visits
from tests.support.pausing import kill_after, paused, resume

URL, SECRET = "https://a.example/", "Quokkaville"
SNAPSHOT = "readlight.keeping.backups:write_snapshot"


@pytest.fixture(autouse=True)
def _one_page(home):
    with Workspace(home) as workspace:
        read(workspace.store, URL, SECRET, ["The ferry leaves at nine."], now_ms() - 100_000)


@pytest.fixture
def backup(home, tmp_path):
    with Workspace(home) as workspace:
        return write_backup(workspace, tmp_path / "backup.zip")


@pytest.fixture
def study(home):
    session = Session(home)
    session.read(1, "https://wildlife.example/", "Xylophones", ["Jaguars swim well."])
    return session.study


def holding(folder, text=SECRET):
    return [path for path in folder.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


def hidden(folder):
    return list(folder.rglob(".*"))


def forget(home):
    with Workspace(home) as workspace:
        return forget_page(workspace, URL)


def titles(home):
    with Workspace(home) as workspace:
        return [visit.title for visit in recent_visits(workspace.store, 9)]


@pytest.mark.parametrize(
    ("function", "command"),
    [
        (SNAPSHOT, "backup"),
        ("zipfile:ZipFile.write", "backup drive/mine.zip"),
        ("zipfile:ZipFile.open", "export drive/mine.zip"),
        ("readlight.keeping.backups:integrity_fault", "restore backup.zip"),
    ],
)
def test_forgetting_removes_what_a_killed_command_left(home, backup, tmp_path, monkeypatch, function, command):
    monkeypatch.chdir(tmp_path)
    kill_after(home, function, *command.split())
    assert set(holding(tmp_path)) - {home.database, backup}
    assert forget(home).backups == [backup]
    assert holding(tmp_path) == hidden(tmp_path) == []


def test_a_killed_import_of_a_browsers_history_leaves_no_copy_for_long(home, tmp_path):
    (profile := tmp_path / "profile").mkdir()
    (temporary := tmp_path / "temporary").mkdir()
    (profile / "History").write_text("Xylophones")
    kill_after(home, "shutil:copyfile", "import", "history", profile / "History", env={"TMPDIR": str(temporary)})
    assert len(holding(tmp_path, "Xylophones")) == 2
    forget(home)
    assert holding(tmp_path, "Xylophones") == [profile / "History"]


def test_starting_the_companion_removes_what_earlier_releases_left(home):
    for name in ".scratch-k3_9x0ab/snapshot", "backups/.readlight-k3_9x0ab/a.zip", "backups/.before-format-7.db.4711":
        (home.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (home.folder / name).write_text("Xylophones")
    with RunningCompanion(home):
        assert holding(home.folder, "Xylophones") == []


def test_forgetting_removes_the_draft_that_an_earlier_release_left_beside_a_backup(home, backup, tmp_path):
    (folder := tmp_path / ".readlight-k3_9x0ab").mkdir()
    backup.rename(folder / backup.name)
    assert forget(home).backups == hidden(tmp_path) == []


def test_forgetting_names_a_backup_that_is_being_written_and_lets_it_finish(home, tmp_path):
    with paused(home, SNAPSHOT, "backup", path := tmp_path / "mine.zip") as process:
        assert path in forget(home).backups
        assert resume(process) == (0, "")
    with zipfile.ZipFile(path) as archive:
        assert SECRET.encode() in archive.read("readlight.db")
    assert hidden(tmp_path) == []


@pytest.mark.parametrize("command", ["export", "import"])
def test_withdrawing_removes_what_a_killed_study_command_left(home, study, tmp_path, command):
    if command == "export":
        kill_after(home, "csv:writer", "study", "export", "small", "--csv", tmp_path / "csv")
    else:
        export_study(study, {"bundle": (bundle := tmp_path / "small.zip")})
        kill_after(home, "readlight.studies.exports.bundle:derive_all", "study", "import", bundle, "--name", "again")
    assert hidden(tmp_path)
    withdraw(home, study, "P1")
    assert holding(tmp_path, "Xylophones") == hidden(tmp_path) == []


def test_a_killed_study_export_can_be_made_again_in_the_same_folder(home, study, tmp_path):
    kill_after(home, "csv:writer", "study", "export", "small", "--csv", tmp_path / "csv")
    export_study(study, {"csv": tmp_path / "csv"})
    assert (tmp_path / "csv/dictionary.csv").exists()
    assert hidden(tmp_path) == []


def test_an_export_is_dropped_if_someone_in_it_withdraws_meanwhile(home, study, tmp_path):
    arguments = "study", "export", "small", "--bundle", tmp_path / "small.zip"
    with paused(home, "readlight.studies.exports.exporting:write_bundle", *arguments) as process:
        withdraw(home, study, "P1")
        status, errors = resume(process)
    assert (status, "P1 withdrew meanwhile" in errors) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@pytest.mark.parametrize("whose", ["owner", "participant"])
def test_a_restore_is_refused_while_an_import_runs_and_the_import_arrives(home, study, backup, tmp_path, whose):
    into = home if whose == "owner" else study.home_of("P1")
    page = {"url": "https://b.example/", "title": "Imported", "text": "Otters hold hands.", "dwell_s": 30}
    (tmp_path / "pages.jsonl").write_text(json.dumps(page))
    with paused(into, "readlight.pipeline:finish", "import", "pages", tmp_path / "pages.jsonl") as process:
        with pytest.raises(ReadlightError, match="still using"):
            restore_backup(home, backup)
        assert resume(process) == (0, "")
    assert "Imported" in titles(into)


def test_nothing_begins_during_a_restore(home, backup):
    with paused(home, "readlight.keeping.backups:integrity_fault", "restore", backup) as process:
        assert "being restored" in readlight(home, "forget", "page", URL, check=False).stderr
        assert resume(process)[0] == 0
    assert titles(home) == [SECRET]


@pytest.mark.parametrize("renames", range(1, 6))
def test_a_restore_that_is_killed_between_two_renames_is_undone(home, tmp_path, renames):
    (notes := home.folder / "notes.txt").write_text("earlier")
    with Workspace(home) as workspace:
        backup = write_backup(workspace, tmp_path / "backup.zip")
        read(workspace.store, "https://b.example/", "Later", ["Otters hold hands."], now_ms() - 50_000)
    notes.write_text("later")
    kill_after(home, "pathlib:Path.rename", "restore", backup, calls=renames)
    assert (titles(home), notes.read_text()) == (["Later", SECRET], "later")
    assert hidden(home.folder) == list(home.backups.glob("*")) == []
