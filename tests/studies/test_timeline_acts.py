import pytest

from readlight.errors import ReadlightError
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import read_participant
from readlight.studies.records import TaskRun
from readlight.studies.timeline_acts import Report, ReportedAct, acts_in, with_acts
from tests.support.finished_studies import BEGAN_MS, Session, read_csv
from tests.support.timeline_items import add_simulated_photo


@pytest.fixture
def session(home):
    """Its task ran for 100 s, with a break from 40 to 50 s. The acts arrive 10 s after its end."""
    session = Session(home)
    session.read(0, "https://wildlife.example/", "Otters", ["Otters hold hands"])
    run = TaskRun("find-it", None, BEGAN_MS, BEGAN_MS + 100_000, ((BEGAN_MS + 40_000, BEGAN_MS + 50_000),))
    session.change(runs=(run,))
    with session.workspace() as workspace:
        add_simulated_photo(workspace.store, 0, 1_234)
        reported = [
            ReportedAct("pick", "photo", 1, 0, 20_000),
            ReportedAct("hover", "visit", 1, 1, 30_000, 700),
            ReportedAct("pick", "photo", 99, 0, 20_000),
            *(ReportedAct("open", "photo", 1, 0, age_ms) for age_ms in (120_000, 65_000, 5_000)),
        ]
        acts = list(acts_in(Report("zooming", 2, reported), workspace.store, BEGAN_MS + 110_000))
    session.change(runs=with_acts(session.participant, acts).runs)
    return session


@pytest.mark.parametrize(("without_text", "visit"), [(False, "read0"), (True, "visit-1")])
def test_what_was_done_during_a_task_reaches_the_table_through_a_bundle(session, home, tmp_path, without_text, visit):
    export_study(session.study, {"bundle": tmp_path / "b.zip"}, without_text=without_text)
    export_study(import_study(home, tmp_path / "b.zip", "theirs"), {"csv": tmp_path / "csv"})
    task = {"participant": "P1", "task": "find-it", "condition": "", "interface": "zooming", "strip_items": "2"}
    assert read_csv(tmp_path / "csv/timeline.csv") == [
        task
        | {"t_ms": str(BEGAN_MS + 80_000), "action": "hover", "duration_ms": "700", "position": "2"}
        | {"kind": "visit", "visit": visit, "item_ms": str(BEGAN_MS)},
        task
        | {"t_ms": str(BEGAN_MS + 90_000), "action": "pick", "duration_ms": "", "position": "1"}
        | {"kind": "photo", "visit": "", "item_ms": "1234"},
    ]
    assert [row["visit"] for row in read_csv(tmp_path / "csv/visits.csv")] == [visit]


def test_an_act_that_is_reported_again_is_kept_once_and_at_its_own_time(session):
    pick, again = (ReportedAct("pick", "photo", 1, 0, t_ms=BEGAN_MS + 1_000, key=key) for key in ("a-0", "a-1"))
    for arrived_ms, reported in (2_000, [pick, pick]), (45_000, [pick, again]), (200_000, [again]):
        with session.workspace() as workspace:
            acts = list(acts_in(Report("zooming", 2, reported), workspace.store, BEGAN_MS + arrived_ms))
        session.change(runs=with_acts(read_participant(session.study, "P1"), acts).runs)
    kept = [(act.key, act.t_ms - BEGAN_MS) for act in session.participant.runs[0].timeline]
    assert kept == [("a-0", 1_000), ("a-1", 1_000), (None, 80_000), (None, 90_000)]


def test_a_full_record_takes_no_more(session, monkeypatch):
    monkeypatch.setattr("readlight.studies.timeline_acts.MAX_ACTS", 3)
    with pytest.raises(ReadlightError, match="at most 3"):
        with_acts(session.participant, session.participant.runs[0].timeline)
