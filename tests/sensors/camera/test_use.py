import pytest

from readlight.protocol import events
from readlight.sensors.camera.use import PageUse
from tests.support.scripted_visit import SCREEN, Script


def follow(script):
    """The last screenful, and the places pointed at."""
    use = PageUse()
    targets = [(target.x, target.y) for event in script.events if (target := use.see(event))]
    return use.screenful(), targets


def test_the_text_is_where_the_words_in_the_window_are():
    """Five of the ten lines show, at 910 to 990, and words are at 120 to 570."""
    (text, _), _ = follow(Script(100).show((0, 100, 900)))
    assert text.middle == pytest.approx((0.345, 0.95))


def test_with_hardly_any_text_the_window_stands_for_it():
    (text, _), _ = follow(Script(5, window=(500, 1000, 500, 0, 1, SCREEN)).show((0, 0, 0)))
    assert (*text.middle, text.spread[1]) == pytest.approx((0.75, 0.5, 0.29))


def test_a_screenful_is_new_after_a_scroll_and_not_after_the_page_rearranges_itself():
    script = Script(50).wait(1).show((0, 0, 0)).wait(1).show((0, 0, 10))
    assert follow(script)[0].shown_ms == 1000
    assert follow(script.wait(1).show((0, 0, -20), scroll_y_px=30))[0].shown_ms == 3000


def test_a_dragged_selection_points_at_its_moving_end_in_either_direction():
    script = Script(50).show((0, 100, 200))
    for start, end in (60, 64), (60, 79), (60, 119), (10, 119):
        script.wait(1).add(events.Selected, [(0, start, end)])
    assert follow(script)[1] == [(0.37, 0.23), (0.27, 0.25), (0.22, 0.21)]


def test_a_double_click_is_one_look_and_a_new_selection_is_none():
    script = Script(50).show((0, 0, 0)).wait(1).add(events.Selected, [(0, 0, 4)]).wait(1)
    script.add(events.Clicked, 70, 10).add(events.Selected, [(0, 0, 9)]).wait(1).add(events.Selected, [(0, 50, 90)])
    script.wait(1).add(events.Selected, [(7, 50, 90)]).wait(1).add(events.Selected, [(7, 50, 99)])
    assert follow(script)[1] == [(0.07, 0.01)]


def test_a_click_in_a_window_whose_place_is_hidden_points_nowhere():
    assert follow(Script(5, window=(500, 500, 0, 0, 1, SCREEN, True)).add(events.Clicked, 70, 10))[1] == []
