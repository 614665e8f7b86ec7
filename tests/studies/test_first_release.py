"""first-release.zip holds what the first release made of SIM01 in format-7.zip: the bundle, CSV and design.json."""

import shutil
from pathlib import Path

import pytest

from readlight.studies.design import check_design
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import open_study
from tests.support.finished_studies import read_csv

TESTS = Path(__file__).parents[1]
# These follow the methods of the present release.
ESTIMATES = {"attention_s", "interest", "mean_concentration", "arousal"}


def comparable(path, columns):
    rows = read_csv(path)
    if path.stem == "scores":
        rows = [row for row in rows if row["ranker"] in ("engine", "shown")]
    return [[row[name] for name in columns if name not in ESTIMATES] for row in rows]


@pytest.mark.parametrize("kept_as", ["study", "bundle"])
def test_a_study_of_the_first_release_gives_its_old_tables(home, tmp_path, kept_as):
    shutil.unpack_archive(TESTS / "studies/first-release.zip", old := tmp_path / "old")
    if kept_as == "bundle":
        study = import_study(home, old / "bundle.zip")
    else:
        shutil.unpack_archive(TESTS / "store/formats/format-7.zip", home.folder)
        study = open_study(home, "demo")
        shutil.rmtree(study.home_of("SIM02").folder)
        shutil.copy(old / "design.json", study.folder)
        check_design(study)
    export_study(study, {"csv": tmp_path / "csv"})

    for path in (old / "csv").iterdir():
        new = tmp_path / "csv" / path.name
        columns, new_columns = (each.read_text(encoding="utf-8").splitlines()[0].split(",") for each in (path, new))
        assert new_columns[: len(columns)] == columns
        assert comparable(new, columns) == comparable(path, columns), path.name
    assert {row["outcome"] for row in read_csv(tmp_path / "csv/searches.csv")} == {"ranked"}
    assert {row["gaze_s"] for row in read_csv(tmp_path / "csv/results.csv")} == {""}
