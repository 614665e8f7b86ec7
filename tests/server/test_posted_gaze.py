import pytest

from readlight.clock import now_ms
from readlight.reading.simulated import Stay, simulate_visit
from readlight.store.database import Store
from readlight.store.gaze import stream_gaze
from readlight.store.visits import visit_by_key
from readlight.studies.measures import measures_of_visit
from tests.support.sessions import Lab

KEY, TEXT = "a" * 32, "alpha gamma delta omega " * 5


def posted(t_ms, x=0.5, y=0.5, error=0.01):
    return {"t_ms": t_ms, "x": x, "y": y, "error": error}


@pytest.mark.parametrize(("error", "coarse"), [(0.01, False), (0.03, True)])
def test_a_trackers_gaze_gives_word_measures_that_are_coarse_only_if_it_is(companion, store, error, coarse):
    """The simulated page has a line every 28 px."""
    visit = simulate_visit("https://wild.example/", "Cats", [TEXT], now_ms() - 60_000, [Stay(0, 8)], camera=True)
    assert companion.socket().events(KEY, visit.events)["type"] == "ack"
    gaze = [posted(each.t_ms, each.x, each.y, error) for each in visit.gaze]
    assert companion.post("/api/samples", {"gaze": gaze}).json == {"added": len(gaze), "repeated": 0, "dropped": 0}
    assert companion.post("/api/samples", {"gaze": gaze[:3]}).json == {"added": 0, "repeated": 3, "dropped": 0}
    words = measures_of_visit(store, visit_by_key(store, KEY)).words
    assert [(word.coarse, word.measures.fixations) for word in words] == [(coarse, 1)] * 20


def test_a_mistake_refuses_the_whole_batch_with_its_cause(companion, store):
    t_ms, pulse = now_ms(), [{"signal": "heart_rate_bpm", "value": 70}]
    faults = [
        (posted(t_ms, 960, 540), "gaze[1]: x and y are fractions"),
        (posted(t_ms // 1000), "gaze[1]: the time"),
        (posted(t_ms, error=0), "error"),
        ({"t_ms": t_ms, "x": 0.5, "y": 0.5}, "error"),
    ]
    for fault, cause in faults:
        answer = companion.post("/api/samples", {"samples": pulse, "gaze": [posted(t_ms - 1), fault]})
        assert (answer.status, cause in answer.json["error"]) == (400, True), answer.text
    assert companion.post("/api/samples", {"gazes": []}).status == 400
    assert companion.post("/api/samples", {"samples": pulse, "gaze": [posted(t_ms, None)]}).json["added"] == 2
    assert [(each.x, each.y) for each in stream_gaze(store)] == [(None, None)]


def test_in_a_session_gaze_needs_its_sensor_and_consent_and_is_kept_only_during_a_task(companion, store):
    lab = Lab(companion, ["eye_tracker"])
    lab.begin()
    assert companion.post("/api/samples", {"gaze": [posted(now_ms())]}).status == 403
    lab.consent()
    lab.act("begin")
    start_ms = lab.participant.runs[0].start_ms
    answer = companion.post("/api/samples", {"gaze": [posted(start_ms - 1), posted(start_ms + 1)]})
    assert answer.json == {"added": 1, "repeated": 0, "dropped": 1}
    assert companion.post("/api/samples", {"samples": [{"signal": "heart_rate_bpm", "value": 70}]}).status == 403
    with Store(lab.their_home.database) as theirs:
        assert [each.t_ms for each in stream_gaze(theirs)] == [start_ms + 1]
    assert not list(stream_gaze(store))
