import pytest

from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.store.gaze import GazeSample, add_gaze
from readlight.studies.exports.exporting import export_study
from readlight.studies.report.searches import searches_of
from readlight.studies.result_dwell import ResultDwell, dwell_on_results
from tests.support.finished_studies import BEGAN_MS, Session, read_csv

A, B, C = RESULTS = [events.Result(f"https://{name}.example/", name) for name in "abc"]
# The page is zoomed to 200 %, so the window shows 500 by 400 of its pixels, under a toolbar.
WINDOW = (500, 400, 0, 200, 2, events.Screen(0, 0, 1000, 1000))


def show(store, key, start_s, results, tops_px, *happenings):
    """Boxes are 200 tall. Each happening is (seconds, event, its fields)."""
    boxes = [events.ResultBox(index, 100, top_px, 300, 200) for index, top_px in enumerate(tops_px)]
    timed = [
        (0, events.VisitBegan, "https://search.example/?q=a", "a", "", "results"),
        (0, events.WindowPlaced, *WINDOW),
        (0, events.Presence, True),
        (1, events.Searched, "searchco", "a", results, list(range(len(results))), "ranked"),
        (1, events.ResultsPlaced, boxes),
        (1, events.ViewportShown, 0, 0, []),
        *happenings,
    ]
    at_ms = BEGAN_MS + start_s * 1000
    record_events(store, key, [kind(n, at_ms + s * 1000, *rest) for n, (s, kind, *rest) in enumerate(timed)])


def gaze(store, start_s, end_s, y_client_px, error=0.02):
    times_ms = range(BEGAN_MS + start_s * 1000, BEGAN_MS + end_s * 1000, 100)
    add_gaze(store, [GazeSample(t, 0.5, (200 + 2 * y_client_px) / 1000, error, None, None) for t in times_ms])


def dwell_in(session, store):
    return dwell_on_results(store, *searches_of(session.participant, store))


def test_gaze_window_and_pointer_follow_the_results_through_scrolling_and_a_second_showing(home, tmp_path):
    session = Session(home)
    with session.workspace() as workspace:
        store = workspace.store
        pointing, scrolling = (2, events.PointerMoved, 150, 50), (4, events.ViewportShown, 0, 250, [])
        show(store, "first", 0, RESULTS, [0, 200, 400], pointing, scrolling, (6, events.Presence, False))
        # The first second is before the results are shown, and the last after the reader has left.
        gaze(store, 0, 3, 100)
        gaze(store, 3, 7, 300)
        show(store, "again", 10, [C, A], [0, 350], (3, events.Presence, False))
        gaze(store, 11, 13, 100)
        found = dwell_in(session, store)
    assert found == [
        ResultDwell(pytest.approx(2), BEGAN_MS + 1_000, False, viewport_s=3, pointer_s=2),
        ResultDwell(pytest.approx(1), BEGAN_MS + 3_000, False, viewport_s=5, pointer_s=2),
        ResultDwell(pytest.approx(4), BEGAN_MS + 4_000, False, viewport_s=4, pointer_s=0),
    ]
    for name, without_text in ("whole", False), ("masked", True):
        export_study(session.study, {"csv": tmp_path / name}, without_text=without_text)
        assert [float(row["gaze_s"]) for row in read_csv(tmp_path / name / "results.csv")] == pytest.approx([2, 1, 4])


def test_what_was_not_measured_is_missing_and_not_zero(home):
    session = Session(home)
    with session.workspace() as workspace:
        show(workspace.store, "first", 0, RESULTS, [0, 900], (3, events.Presence, False))
        assert dwell_in(session, workspace.store) == [ResultDwell(viewport_s=2), ResultDwell(), None]
        gaze(workspace.store, 1, 3, 100, error=0.5)
        assert [(each.gaze_s, each.coarse) for each in dwell_in(session, workspace.store)[:2]] == [
            (pytest.approx(2), True),
            (0, True),
        ]


def test_a_box_for_no_result_is_passed_over(home):
    session = Session(home)
    with session.workspace() as workspace:
        show(workspace.store, "first", 0, [A, A], [0, 500, 100], (3, events.Presence, False))
        assert dwell_in(session, workspace.store) == [ResultDwell(viewport_s=2), ResultDwell()]
