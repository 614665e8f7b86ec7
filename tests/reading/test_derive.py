import msgspec
import pytest

from readlight.protocol.events import Presence
from readlight.protocol.messages import Batch
from readlight.reading import derive
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, read_through, simulate_visit
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.store.gaze import add_gaze
from readlight.store.interest import interest_of_page, interest_of_visit
from readlight.store.passages import add_passages
from readlight.store.visits import Page, add_visit, visit_by_id, visit_by_key, waiting_visits

START_MS = 1_700_000_000_000
URL = "https://example.org/jaguar"
CATS, CARS = "The jaguar hunts by the river at night. " * 8, "This saloon has a new engine and gearbox. " * 8
TEXTS = [CATS, CARS]


def record(store, simulated, key="visit-one"):
    record_events(store, key, simulated.events)
    add_gaze(store, simulated.gaze)
    return visit_by_key(store, key).id


def derived(store, texts, stays, camera=False):
    visit_id = record(store, simulate_visit(URL, "Jaguar", texts, START_MS, stays, camera=camera))
    derive.derive_visit(store, visit_id)
    return visit_by_id(store, visit_id), interest_of_visit(store, visit_id)


def test_half_a_minute_without_a_camera_gives_the_passages_half_a_minute(store):
    visit, passages = derived(store, TEXTS, read_through(TEXTS, 30))
    assert (visit.dwell_s, visit.attention_source, visit.arousal) == (30, "viewport", None)
    assert [(p.text, p.concentration) for p in passages] == [(CATS, None), (CARS, None)]
    assert [p.interest for p in passages] == pytest.approx([15, 15])
    assert waiting_visits(store, 9) == []


def test_gaze_on_one_of_two_neighbouring_topics_dominates(store):
    visit, (cats, cars) = derived(store, TEXTS, [Stay(1, 20)], camera=True)
    assert visit.attention_source == "gaze"
    assert cars.interest > 5 * cats.interest


def test_with_equal_gaze_the_passage_read_with_an_expressive_face_wins(store):
    stays = [Stay(1, 20, neutral=0.1, concentration=1), Stay(0, 20)]
    _, (cats, cars) = derived(store, TEXTS, stays, camera=True)
    assert cars.interest > 1.3 * cats.interest
    assert 1 < cats.concentration < cars.concentration < 1 / RESTING_CONCENTRATION
    assert cars.interest == pytest.approx(cars.attention_s * cars.concentration)


def test_words_are_stored_by_their_place_in_the_text_and_add_up_to_their_passage(store):
    _, (cats, _) = derived(store, TEXTS, [Stay(0, 10)], camera=True)
    assert [cats.text[word.start : word.end] for word in cats.words()] == CATS.split()
    assert sum(word.interest for word in cats.words()) == pytest.approx(cats.interest)


def test_a_passage_never_on_screen_has_no_row(store):
    _, passages = derived(store, [CATS, "filler " * 500, CARS], [Stay(0, 5)])
    assert [p.text[:6] for p in passages] == [CATS[:6], "filler"]


def test_an_imported_visit_spreads_its_dwell_and_joins_repeated_text(store):
    visit = add_visit(store, "imported", Page(URL, "example.org", "Jaguar"), START_MS, source="import", dwell_s=40)
    add_passages(store, visit, 0, ["one", "second", "one"])
    derive.derive_visit(store, visit.id)
    assert [(p.text, p.interest, p.words()) for p in interest_of_page(store, visit.page_id)] == [
        ("one", 20, []),
        ("second", 20, []),
    ]


def meanwhile(monkeypatch, change):
    monkeypatch.setattr(derive, "arousal_of", lambda *_: change() and None)


def test_a_visit_that_changes_while_it_is_derived_stays_waiting(store, monkeypatch):
    simulated = simulate_visit(URL, "Jaguar", TEXTS, START_MS, [Stay(0, 5)])
    visit_id = record(store, simulated)
    meanwhile(monkeypatch, lambda: record_events(store, "visit-one", [Presence(999, simulated.end_ms, True)]))
    derive.derive_visit(store, visit_id)
    assert len(interest_of_visit(store, visit_id)) == 2
    assert waiting_visits(store, 9) == [visit_id]


def test_a_visit_that_is_deleted_while_it_is_derived_leaves_nothing(store, monkeypatch):
    visit_id = record(store, simulate_visit(URL, "Jaguar", TEXTS, START_MS, [Stay(0, 5)]))
    meanwhile(monkeypatch, lambda: store.execute("DELETE FROM visits"))
    derive.derive_visit(store, visit_id)
    derive.derive_visit(store, visit_id)
    assert store.value("SELECT count(*) FROM interest") == 0


def test_a_simulated_visit_to_a_long_page_is_valid_on_the_wire_and_reaches_every_word(store):
    texts = ["word " * 790, " ", "x" * 300, CATS]
    simulated = simulate_visit(URL, "Long", texts, START_MS, read_through(texts, 120), camera=True)
    batch = msgspec.json.decode(msgspec.json.encode(Batch("visit-one", simulated.events)), type=Batch)
    assert batch.events == simulated.events
    assert all(0 <= sample.x <= 1 and 0 <= sample.y <= 1 for sample in simulated.gaze)
    visit, passages = derived(store, texts, read_through(texts, 120))
    assert visit.dwell_s == pytest.approx(120, abs=0.01)
    assert [len(p.words()) for p in passages] == [790, 5, 64]
