import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import SCREEN, TOOLBAR_PX, Stay, simulate_visit
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.visits import visit_by_key
from readlight.studies.measures import Landing, Measures, measure_regions, measures_of_visit
from tests.support.carr_lines import carr_trials, corrected_path

START_MS = 1_700_000_000_000
# In the simulated column: the heading is at y 40 to 60, and the five lines of the body run from 96 to 228.
TEXTS = ["alpha beta gamma", "delta " * 60, "omega"]
ALPHA, BETA, GAMMA, DELTA, MARGIN = (385, 50), (440, 50), (495, 50), (385, 106), (1300, 700)


def measured(store, rests, texts=TEXTS):
    """Each rest is a point of the page and a number of samples, 50 ms apart. A blink follows it."""
    visit = simulate_visit("https://example.org/", "A page", texts, START_MS, [Stay(0, 10)])
    record_events(store, "visit", visit.events)
    samples, t_ms = [], START_MS
    for (x_px, y_px), count in rests:
        x, y = x_px / SCREEN.width_screen_px, (y_px + TOOLBAR_PX) / SCREEN.height_screen_px
        samples += [GazeSample(t_ms + 50 * step, x, y, 0.05, None, None) for step in range(count)]
        t_ms += 50 * count + 200
    add_gaze(store, samples)
    return measures_of_visit(store, visit_by_key(store, "visit"))


def test_each_measure_matches_a_reading_worked_out_by_hand():
    path = [(0, 200), (1, 180), (1, 120), (3, 250), (2, 160), (1, 90), (3, 110), (5, 300), (0, 70)]
    assert measure_regions([Landing(*each) for each in path], 7) == [
        Measures(200, 200, 200, 200, 270, 2, False, 1, 0),
        Measures(180, 300, 300, 300, 390, 3, False, 1, 0),
        Measures(None, None, None, 160, 160, 1, True, 1, 1),
        Measures(250, 250, 610, 250, 360, 2, False, 0, 1),
        Measures(None, None, None, None, 0, 0, True, 0, 0),
        Measures(300, 300, 370, 300, 300, 1, False, 0, 1),
        Measures(None, None, None, None, 0, 0, None, 0, 0),
    ]


@given(st.lists(st.builds(Landing, st.integers(0, 7), st.integers(1, 900))))
def test_total_and_go_past_times_each_account_for_every_fixation(landings):
    regions = measure_regions(landings, 8)
    whole_ms = sum(landing.duration_ms for landing in landings)
    assert sum(each.total_time_ms for each in regions) == sum(each.go_past_ms or 0 for each in regions) == whole_ms
    assert sum(each.regressions_in for each in regions) == sum(each.regressions_out for each in regions)
    for each in regions:
        if each.skipped is False:
            assert each.first_fixation_ms <= each.gaze_duration_ms <= min(each.go_past_ms, each.total_time_ms)


def test_a_stored_visit_is_measured_by_word_and_by_passage(store):
    # The blink takes each later rest's first sample, so five samples are 200 ms.
    words, passages = measured(store, [(ALPHA, 4), (GAMMA, 5), (BETA, 4), (MARGIN, 9), (DELTA, 7), (ALPHA, 3)])
    assert [(word.text, word.measures) for word in words[:3]] == [
        ("alpha", Measures(200, 200, 200, 200, 300, 2, False, 1, 0)),
        ("beta", Measures(None, None, None, 150, 150, 1, True, 1, 0)),
        ("gamma", Measures(200, 200, 350, 200, 200, 1, False, 0, 1)),
    ]
    assert [passage.measures for passage in passages] == [
        Measures(200, 550, 550, 550, 650, 4, False, 1, 0),
        Measures(300, 300, 400, 300, 300, 1, False, 0, 1),
        Measures(None, None, None, None, 0, 0, None, 0, 0),
    ]


def test_from_a_webcam_every_word_is_coarse_and_so_is_a_passage_less_tall_than_the_error(store):
    words, passages = measured(store, [(ALPHA, 4)])
    assert {word.coarse for word in words} == {True}
    assert [passage.coarse for passage in passages] == [True, False, True]


def test_text_that_was_never_on_screen_is_not_listed(store):
    _, passages = measured(store, [(ALPHA, 4)], [*TEXTS[:2], "long " * 600, "unseen"])
    assert [passage.passage for passage in passages] == [0, 1, 2]


def test_a_visit_without_gaze_has_no_measures(store):
    assert measured(store, []) == ([], [])


def test_gaze_with_no_known_window_has_no_measures(store):
    began = events.VisitBegan(0, START_MS, "https://example.org/", "")
    record_events(
        store, "visit", [began, events.Presence(1, START_MS, True), events.Presence(2, START_MS + 900, False)]
    )
    add_gaze(store, [GazeSample(START_MS + 50 * step, 0.5, 0.5, 0.05, None, None) for step in range(9)])
    assert measures_of_visit(store, visit_by_key(store, "visit")) == ([], [])


def test_steps_too_slow_for_a_saccade_still_part_the_words_of_a_line(store):
    visit = simulate_visit("https://example.org/", "", ["word " * 12], START_MS, [Stay(0, 3.168)], camera=True)
    record_events(store, "visit", visit.events)
    add_gaze(store, visit.gaze)
    words, _ = measures_of_visit(store, visit_by_key(store, "visit"))
    assert [word.measures.gaze_duration_ms for word in words] == [264] * 12


def test_measures_agree_with_pymovements_on_real_reading(shared_data):
    polars = pytest.importorskip("polars")
    reading = pytest.importorskip("pymovements.measure.reading")
    ours, fixations, words = {}, [], []
    for trial in carr_trials(shared_data):
        path = list(corrected_path(trial))
        landings = [Landing(*each) for each in path if each[0] is not None]
        ours |= {(trial["id"], n): each for n, each in enumerate(measure_regions(landings, len(trial["words"])))}
        fixations += [{"trial": trial["id"], "word_idx": word, "duration": ms} for word, ms in path]
        words += [{"trial": trial["id"], "word_idx": n, "word": word[0]} for n, word in enumerate(trial["words"])]
    theirs = reading.compute_reading_measures(
        polars.DataFrame(fixations), polars.DataFrame(words), group_columns=["trial"]
    ).to_dicts()
    assert len(theirs) == len(ours) > 2_000
    for row in theirs:
        each = ours[row["trial"], row["word_index"]]
        assert [value or 0 for value in each[:6]] == [row[c] for c in ("FFD", "FPRT", "RPD_inc", "FRT", "TFT", "TFC")]
        assert (each.regressions_in, each.regressions_out) == (row["TRC_in"], row["TRC_out"])
        assert (each.skipped is False, each.fixations == 0) == (row["FPF"], row["skipped"])
