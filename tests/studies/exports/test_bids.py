import gzip
import json
import os
import shutil
import subprocess
from importlib.resources import files

import pytest

from readlight.home import Home
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from readlight.store.wrist import EDA, HEART_RATE, WristSample, add_samples
from readlight.studies.exports.bids import task_labels
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import enrol, open_study, read_participant
from readlight.studies.records import TaskRun
from tests.ranking.senses import JAGUAR, SNAKE
from tests.support.finished_studies import BEGAN_MS, MINUTE_MS, Session, demo_exports


def issues_of(folder, tmp_path):
    """Runs the validator as its own command does, but with no permission to use the network."""
    deno = pytest.importorskip("deno")
    validator = files("bids_validator_deno") / "bids-validator.js"
    done = subprocess.run(
        [
            deno.find_deno_bin(),
            "run",
            "--no-prompt",
            "--allow-read",
            "--allow-env",
            validator,
            "--json",
            "--max-rows=-1",
            folder,
        ],
        env=os.environ | {"DENO_NO_UPDATE_CHECK": "1", "DENO_DIR": str(tmp_path / "deno")},
        capture_output=True,
    )
    assert done.stdout, done.stderr
    issues = json.loads(done.stdout)["issues"]["issues"]
    return {issue["code"] for issue in issues if not issue["code"].endswith(("_RECOMMENDED", "_AUTHORS"))}


def rows_of(path):
    return [line.split("\t") for line in gzip.decompress(path.read_bytes()).decode().splitlines()]


def test_the_validator_accepts_the_demo_and_would_notice_a_fault(tmp_path_factory, tmp_path):
    bids = demo_exports(tmp_path_factory) / "bids"
    assert issues_of(bids, tmp_path) == set()
    assert "SIMULATED" in (bids / "README").read_text(encoding="utf-8")

    spoilt = shutil.copytree(bids, tmp_path / "spoilt")
    sidecar = spoilt / "sub-SIM01/beh/sub-SIM01_task-read_recording-eye1_physio.json"
    sidecar.write_bytes(sidecar.read_bytes().replace(b"RecordedEye", b"Eye"))
    assert "SIDECAR_KEY_REQUIRED" in issues_of(spoilt, tmp_path)


def test_pymovements_reads_the_gaze_that_was_recorded(tmp_path_factory):
    import pymovements

    folder = demo_exports(tmp_path_factory)
    stem = folder / "bids/sub-SIM02/beh/sub-SIM02_task-read_recording-eye1_physio"
    columns = json.loads(stem.with_suffix(".json").read_bytes())["Columns"]
    gaze = pymovements.gaze.from_csv(
        stem.with_suffix(".tsv.gz"),
        time_column="timestamp",
        time_unit="ms",
        pixel_columns=["x_coordinate", "y_coordinate"],
        read_csv_kwargs={"separator": "\t", "has_header": False, "new_columns": columns, "null_values": "n/a"},
    )

    study = open_study(Home(folder / "home"), "demo")
    run = read_participant(study, "SIM02").runs[0]
    with Store(study.home_of("SIM02").database) as store:
        recorded = gaze_between(store, run.start_ms, run.end_ms)
    assert any(sample.x is None for sample in recorded)
    assert gaze.samples["time"].to_list() == [sample.t_ms - run.start_ms for sample in recorded]
    expected = [[None, None] if s.x is None else pytest.approx([s.x * 1440, s.y * 900]) for s in recorded]
    assert gaze.samples["pixel"].to_list() == expected


def test_a_ragged_study_is_valid_too(home, tmp_path):
    """No display, a task begun twice and never ended, awkward text, and someone who only consented."""
    session = Session(home)
    session.change(runs=(TaskRun("find-it", None, BEGAN_MS), TaskRun("find-it", None, BEGAN_MS + 5 * MINUTE_MS)))
    session.read(1, "https://wildlife.example/snake", '"A\ttitle\non two lines', [SNAKE], camera=True)
    session.search(6, "=1+1", JAGUAR, clicked=2)
    session.remark("Fine,\n\tthanks")
    enrol(session.study, BEGAN_MS + 1)
    with session.workspace() as workspace:
        pulse = [(2_100, 60, 1), (2_600, 64, 1), (3_000, 200, 0), (4_000, 70, None)]
        add_samples(workspace.store, [WristSample(HEART_RATE, BEGAN_MS + t_ms, *rest) for t_ms, *rest in pulse])
        add_samples(workspace.store, [WristSample(EDA, BEGAN_MS + 3_500, 1.5)])

    export_study(session.study, {"bids": tmp_path / "bids"})

    assert issues_of(tmp_path / "bids", tmp_path) == set()
    wrist = tmp_path / "bids/sub-P1/beh/sub-P1_task-findit_run-1_recording-wrist_physio.json"
    assert json.loads(wrist.read_bytes())["StartTime"] == 2
    assert rows_of(wrist.with_suffix(".tsv.gz")) == [["62", "n/a"], ["n/a", "1.5"], ["70", "n/a"]]
    second_run = (tmp_path / "bids/sub-P1/beh/sub-P1_task-findit_run-2_events.tsv").read_text(encoding="utf-8")
    assert "\n62\t0\tresult_click\t" in second_run
    assert "\t'=1+1\t" in second_run
    assert "wildlife" not in second_run


def test_tasks_keep_apart_when_only_letters_and_digits_are_left():
    assert list(task_labels(["a-b", "a_b", "ab2", "a-b", "../"]).values()) == ["ab", "ab2", "ab22", "task"]
