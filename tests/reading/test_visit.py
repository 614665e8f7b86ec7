import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.protocol import events
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.viewport import MAX_WORDS_PLACED, words_in_view
from readlight.reading.visit import reconstruct
from readlight.store.gaze import GazeSample
from tests.support.scripted_visit import Script


def views(script):
    return list(words_in_view(reconstruct(script.events).viewports))


def test_time_counts_only_while_the_reader_is_present():
    script = Script(10).show((0, 0, 0)).wait(2).add(events.Presence, False)
    script.t_ms += 5_000
    visit = reconstruct(script.add(events.Presence, True).wait(3).events)
    assert visit.presence_ms == [(0, 2_000), (7_000, 10_000)]
    assert visit.dwell_s == 5


@pytest.mark.parametrize(("silence_ms", "dwell_s"), [(10_000, 13), (10_001, 3)])
def test_a_long_silence_is_not_reading(silence_ms, dwell_s):
    script = Script(10).show((0, 0, 0)).wait(2)
    script.t_ms += silence_ms
    assert reconstruct(script.add(events.Presence, True).wait(1).events).dwell_s == dwell_s


def test_a_viewport_lasts_until_the_screen_changes():
    script = Script(10).show((0, 0, 0)).wait(4).show((0, 0, -5), scroll_y_px=5).wait(1)
    assert [(v.start_ms, v.end_ms, v.frame_page_px) for v in reconstruct(script.events).viewports] == [
        (0, 4_000, (0, 0, 1000, 1000)),
        (4_000, 5_000, (0, 5, 1000, 1005)),
    ]


def test_scrolling_leaves_words_in_their_place_on_the_page_and_hides_those_it_passes():
    before, after = views(Script(20).show((0, 100, 300)).wait(1).show((0, 100, -20), scroll_y_px=320).wait(1))
    assert (before.x_page_px[10], before.y_page_px[10]) == (after.x_page_px[0], after.y_page_px[0]) == (120, 330)
    assert after.words.tolist() == list(range(10, 20))


def test_an_inner_scroll_container_hides_what_it_clips():
    (view,) = views(Script(30).show((0, 0, 0, (0, 20, 100, 40)), scroll_y_px=700).wait(1))
    assert view.words.tolist() == [10, 11]


def test_a_word_keeps_its_identity_when_its_passage_reflows():
    script = Script(2).show((0, 0, 0)).wait(1)
    _, after = views(script.add(events.WordsLaidOut, 0, [events.WordBox(5, 9, 0, 100, 80, 40)]).wait(1))
    assert (after.words.tolist(), after.y_page_px.tolist()) == ([1], [120])


def test_text_that_is_rendered_again_is_the_same_passage():
    script = Script(1).add(events.PassagesFound, 1, ["w000 "])
    script.add(events.WordsLaidOut, 1, [events.WordBox(0, 4, 0, 0, 40, 20)])
    assert reconstruct(script.events).words == [(0, 0, 4)]


def test_references_to_what_does_not_exist_are_passed_over():
    script = Script(1).add(events.WordsLaidOut, 7, [events.WordBox(0, 4, 0, 0, 40, 20)])
    script.add(events.WordsLaidOut, 0, [events.WordBox(*span, 0, 0, 40, 20) for span in [(90, 95), (3, 1), (2, 99)]])
    visit = reconstruct(script.add(events.Selected, [(7, 0, 4), (0, 1, 500)]).show((7, 0, 0)).wait(1).events)
    assert visit.words == [(0, 0, 4), (0, 2, 5)]
    assert visit.selections[0].spans == ((0, 1, 5),)
    assert [len(view.words) for view in words_in_view(visit.viewports)] == [0]


def test_a_page_cannot_claim_more_words_than_any_screen_holds():
    (view,) = views(Script(100).show(*[(0, 0, 0)] * 1_000).wait(1))
    assert len(view.words) == MAX_WORDS_PLACED


pixels = st.floats(-50, 300) | st.floats(-1e8, 1e8)
sizes = st.floats(0, 300) | st.floats(0, 1e8)
numbers, offsets = st.integers(0, 3), st.integers(0, 60)
screens = st.builds(events.Screen, pixels, pixels, st.floats(1, 1e5), st.floats(1, 1e5))
boxes = st.builds(events.WordBox, offsets, offsets, pixels, pixels, sizes, sizes)
shown = st.builds(events.Shown, numbers, pixels, pixels, st.none() | st.tuples(*[pixels] * 4))
any_event = st.one_of(
    st.tuples(st.just(kind), *values)
    for kind, *values in [
        (events.PassagesFound, numbers, st.lists(st.text(min_size=1), max_size=2)),
        (events.WordsLaidOut, numbers, st.lists(boxes, max_size=4)),
        (events.WindowPlaced, sizes, sizes, pixels, pixels, st.floats(0.05, 50), screens),
        (events.ViewportShown, pixels, pixels, st.lists(shown, max_size=3)),
        (events.Presence, st.booleans()),
        (events.PointerMoved, pixels, pixels),
        (events.Clicked, pixels, pixels),
        (events.Selected, st.lists(st.tuples(numbers, offsets, offsets), max_size=2)),
    ]
)
fractions = st.none() | st.floats(0, 1)
any_sample = st.builds(GazeSample, st.integers(0, 20_000), st.none() | st.floats(-1, 2), *[fractions] * 4)


@given(
    st.lists(st.tuples(st.integers(0, 12_000), any_event), max_size=12),
    st.lists(any_sample, max_size=8, unique_by=lambda sample: sample.t_ms),
    st.integers(0, 5),
)
def test_no_events_give_more_attention_than_there_was_time(steps, samples, lost):
    script = Script(10, 5).show((0, 0, 0), (1, 0, 100)).wait(1)
    for pause_ms, event in steps:
        script.t_ms += pause_ms
        script.add(*event)
    del script.events[lost]
    visit = reconstruct(script.events)
    gaze = gaze_on_page(visit.viewports, sorted(samples))
    assert sum(v.end_ms - v.start_ms for v in visit.viewports) / 1000 == pytest.approx(visit.dwell_s)
    assert np.nansum(estimate_interest(visit, gaze).attention_s) <= visit.dwell_s + 1e-3
    for method in ("default", "paper", "time"):
        interest = estimate_interest(visit, gaze, method=method).interest
        assert not np.isinf(interest).any()
        assert not (interest < 0).any()
