import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.protocol import events
from readlight.reading.derive import derive_visit
from readlight.reading.recording import record_events
from readlight.reading.simulated import SCREEN, Stay, read_through, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.interest import interest_of_visit
from readlight.store.visits import visit_by_key
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.studies.replay.clock import ReplayClock
from readlight.studies.replay.tracks import MOST_POINTS, tracks_of
from readlight.studies.replay.warming import MOST_STEPS

START_MS, HOUR_MS = 1_700_000_000_000, 3_600_000
TEXTS = ["first " * 40, "between " * 300, "last " * 40]
WINDOW = (events.WindowPlaced, 1440, 800, 0, 100, 1, SCREEN)


def simulated(store, stays, camera=True):
    visit = simulate_visit("https://example.org/", "", TEXTS, START_MS, stays, camera=camera)
    record_events(store, "visit", visit.events)
    add_gaze(store, visit.gaze)
    return visit_by_key(store, "visit")


def scripted(store, *script):
    """Each line is a time from the visit's start, a kind of event, and its fields."""
    lines = [(0, events.VisitBegan, "https://example.org/", ""), *script]
    record_events(store, "visit", [kind(n, START_MS + ms, *fields) for n, (ms, kind, *fields) in enumerate(lines)])
    return tracks_of(store, visit_by_key(store, "visit"))


def heat_after(tracks, steps):
    heat = np.zeros(len(tracks.scenery.words))
    for step in tracks.warming.steps[:steps]:
        for word, gain in step:
            heat[word] += gain / tracks.warming.full_heat
    return heat


@given(st.lists(st.tuples(st.integers(1, HOUR_MS), st.integers(1, 9_000)), min_size=1, max_size=6), st.floats(0, 0.999))
def test_a_moment_of_the_replay_and_its_time_by_the_clock_lead_to_each_other(gaps_and_stays, share):
    clock = ReplayClock((START_MS + np.cumsum(gaps_and_stays)).reshape(-1, 2).tolist())
    assert clock.length_ms == sum(stay for _, stay in gaps_and_stays)
    at_ms = np.array([int(share * clock.length_ms)], float)
    assert clock.at_ms(clock.t_ms(at_ms)) == at_ms


def test_time_away_is_cut_out_of_every_track(store):
    rates = [(1_000, 60), (HOUR_MS // 2, 150), (HOUR_MS + 500, 70)]
    add_samples(store, [WristSample(HEART_RATE, START_MS + ms, bpm) for ms, bpm in rates])
    tracks = scripted(
        store,
        (0, *WINDOW),
        (0, events.Presence, True),
        (2_000, events.Presence, False),
        (9_000, events.PointerMoved, 1, 1),
        (HOUR_MS, events.Presence, True),
        (HOUR_MS + 700, events.Clicked, 30, 40),
        (HOUR_MS + 1_000, events.Presence, False),
    )
    assert (tracks.length_ms, tracks.resumes_at_ms) == (3_000, [2_000])
    assert [(frame.at_ms, frame.t_ms - START_MS) for frame in tracks.scenery.frames] == [(0, 0), (2_000, HOUR_MS)]
    assert (tracks.moves, tracks.clicks) == ([], [[2_700, 30, 40]])
    assert tracks.heart_rate.points == [[1_000, 60], [2_500, 70]]


def test_words_keep_their_place_on_the_page_and_their_punctuation_while_it_scrolls(store):
    boxes = [events.WordBox(1, 5, 8, 0, 40, 20), events.WordBox(6, 11, 54, 0, 50, 20)]
    scenery = scripted(
        store,
        (0, *WINDOW),
        (0, events.PassagesFound, 0, ["(well-known), so"]),
        (0, events.WordsLaidOut, 0, boxes),
        (0, events.ViewportShown, 0, 0, [events.Shown(0, 100, 300)]),
        (0, events.Presence, True),
        (1_000, events.ViewportShown, 0, 250.1, [events.Shown(0, 100, 49.8)]),
        (2_000, events.Presence, False),
    ).scenery
    assert scenery.words == [("(", "well", "-"), ("", "known", "),")]
    assert scenery.layouts == [[(0, 8, 0, 40, 20), (1, 54, 0, 50, 20)]]
    assert scenery.scenes == [((0, 100, 300, None),)]
    assert [frame[2:] for frame in scenery.frames] == [(0, 0, 0, 1440, 800), (0, 0, 250.1, 1440, 800)]


@pytest.mark.parametrize("camera", [True, False])
def test_heat_comes_when_a_passage_is_read_and_ends_at_its_smoothed_interest(store, camera):
    stored = simulated(store, [Stay(0, 10), Stay(2, 20)], camera)
    derive_visit(store, stored.id)
    tracks = tracks_of(store, stored)
    texts = np.array([word.text for word in tracks.scenery.words])
    early, final = heat_after(tracks, 10), heat_after(tracks, 30)
    assert early[texts == "first"].tolist() == final[texts == "first"].tolist()
    assert (early[texts == "first"].all(), early[texts == "last"].any()) == (True, False)
    first, _, last = ([word.interest for word in passage.words()] for passage in interest_of_visit(store, stored.id))
    # Gaze favours the longer word for its width, which heat leaves out.
    ratio = np.mean(first) / np.mean(last) * ((4 / 5) ** 0.75 if camera else 1)
    assert final[texts == "first"].mean() / final[texts == "last"].mean() == pytest.approx(ratio, rel=0.15)
    assert np.abs(np.diff(final[texts == "last"])).max() < 0.02


def test_a_visit_with_no_sensors_has_only_text_scrolling_and_heat(store):
    tracks = tracks_of(store, simulated(store, read_through(TEXTS, 20), camera=False))
    assert tracks.fixations == tracks.measures == tracks.concentration.points == tracks.heart_rate.points == []
    assert len({frame.top_page_px for frame in tracks.scenery.frames}) > 1


def test_a_page_that_nobody_looked_at_has_no_replay(store):
    assert scripted(store, (0, *WINDOW), (500, events.Presence, False)) is None


def test_an_hour_of_reading_stays_small(store):
    tracks = tracks_of(store, simulated(store, read_through(TEXTS, 3_600)))
    assert (len(tracks.warming.steps), len(tracks.concentration.points)) == (MOST_STEPS, MOST_POINTS)
    assert len(msgspec.json.encode(tracks)) < 500_000
