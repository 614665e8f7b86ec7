import zipfile

import pytest

from readlight.errors import ReadlightError
from readlight.keeping.backups import restore_backup, write_backup
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import enrol, pseudonyms
from readlight.studies.withdrawal import withdraw, withdrawals
from readlight.workspace import Workspace
from tests.support.command import readlight
from tests.support.finished_studies import BEGAN_MS, Session


def back_up(home, path):
    with Workspace(home) as workspace:
        return write_backup(workspace, path)


@pytest.fixture
def before_the_study(home, tmp_path):
    return back_up(home, tmp_path / "before.zip")


@pytest.fixture
def study(home, before_the_study):
    session = Session(home)
    session.read(1, "https://wildlife.example/", "Xylophones", ["Jaguars swim well."])
    enrol(session.study, BEGAN_MS, pseudonym="P2")
    return session.study


def test_a_restore_leaves_out_who_withdrew_and_so_does_the_next_export(home, study, tmp_path):
    backup = back_up(home, tmp_path / "backup.zip")
    withdraw(home, study, "P1")
    moved = backup.rename(tmp_path / "moved.zip")
    assert "withdrawn: small/P1" in readlight(home, "restore", moved).stderr
    assert not [path for path in home.folder.rglob("*") if path.is_file() and b"Xylophones" in path.read_bytes()]
    assert [(each.pseudonym, each.remaining_copies) for each in withdrawals(study)] == [("P1", [str(moved)])]
    export_study(study, {"bundle": tmp_path / "small.zip"})
    with zipfile.ZipFile(tmp_path / "small.zip") as bundle:
        assert {name.split("/")[1] for name in bundle.namelist() if "/" in name} == {"P2"}


def test_a_withdrawal_outlasts_a_restore_to_before_its_study(home, study, before_the_study, tmp_path):
    backup = back_up(home, tmp_path / "backup.zip")
    withdraw(home, study, "P1")
    restore_backup(home, before_the_study)
    assert pseudonyms(study) == []
    restore_backup(home, backup)
    assert pseudonyms(study) == ["P2"]


@pytest.mark.parametrize("name", ["small", "renamed"])
def test_an_import_leaves_out_who_withdrew(home, study, before_the_study, tmp_path, name):
    export_study(study, {"bundle": (bundle := tmp_path / "small.zip")})
    withdraw(home, study, "P1")
    restore_backup(home, before_the_study)
    imported = import_study(home, bundle, name, (told := []).append)
    assert pseudonyms(imported) == ["P2"]
    assert "withdrawn: P1" in told[0]
    assert [each.remaining_copies for each in withdrawals(imported)] == [[str(bundle)]]


def test_a_participants_own_backup_cannot_bring_them_back(home, study, tmp_path):
    backup = back_up(study.home_of("P1"), tmp_path / "theirs.zip")
    withdraw(home, study, "P1")
    with pytest.raises(ReadlightError, match="P1 has withdrawn"):
        restore_backup(study.home_of("P1"), backup)
    assert pseudonyms(study) == ["P2"]


def test_after_a_restore_a_withdrawal_still_names_the_exports_made_since_the_backup(home, study, tmp_path):
    backup = back_up(home, tmp_path / "backup.zip")
    export_study(study, {"bundle": (bundle := tmp_path / "small.zip")})
    aside = restore_backup(home, backup)
    assert set(withdraw(home, study, "P1").copies) == {str(backup), str(bundle), str(aside)}


def test_a_damaged_record_of_withdrawals_stops_a_restore(home, study, tmp_path):
    backup = back_up(home, tmp_path / "backup.zip")
    withdraw(home, study, "P1")
    (study.folder / "withdrawals.json").write_text("[{")
    with pytest.raises(ReadlightError, match=r"withdrawals\.json is damaged"):
        restore_backup(home, backup)
    assert pseudonyms(study) == ["P2"]
