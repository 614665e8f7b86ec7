import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.protocol.events import Screen, WindowPlaced
from readlight.sensors.camera.gaze_model import GazeModel, mm_per_sine
from readlight.sensors.camera.geometry import Display, display_of, point_looked_at, sines_towards
from readlight.sensors.camera.messages import Eyes
from readlight.sensors.camera.use import place_on_screen


def eyes_at(x_mm, y_mm, z_mm, roll_rad=0.0, pupil=(0, 0)):
    return Eyes((x_mm, y_mm, z_mm), roll_rad, pupil, (0, 0))


seated = st.builds(eyes_at, st.floats(-200, 200), st.floats(-150, 150), st.floats(350, 900), st.floats(-0.5, 0.5))
points = st.tuples(st.floats(-250, 250), st.floats(-50, 300)).map(np.array)


def test_a_three_four_five_triangle_gives_its_point():
    assert point_looked_at(eyes_at(0, 0, 400), np.array([0.6, 0])) == pytest.approx([300, 0])
    assert point_looked_at(eyes_at(0, 0, 400), np.array([0, 0.6])) == pytest.approx([0, 300])


def test_eyes_off_to_one_side_look_straight_ahead_by_turning_from_the_camera():
    assert point_looked_at(eyes_at(300, 0, 400), np.array([0.6, 0])) == pytest.approx([300, 0])


def test_a_tilted_head_tilts_the_movement_of_its_eyes():
    point = point_looked_at(eyes_at(0, 0, 400, math.radians(30)), np.array([0.6, 0]))
    assert point == pytest.approx([300 * math.sqrt(3) / 2, 150])


@given(seated, points)
def test_looking_towards_a_point_lands_on_it(eyes, point):
    assert point_looked_at(eyes, sines_towards(eyes, point)) == pytest.approx(point, abs=1e-6)


@given(seated, points)
def test_the_derivative_agrees_with_a_small_step(eyes, point):
    step = np.array([1e-6, -2e-6])
    moved = point_looked_at(eyes, sines_towards(eyes, point) + step) - point
    assert mm_per_sine(eyes, point) @ step == pytest.approx(moved, abs=1e-6)


@pytest.mark.parametrize("pupil", [(1, 0), (-1, 0), (0, -1), (0, 1)])
def test_a_wild_measurement_lands_off_the_screen_on_its_own_side(pupil):
    display = Display(300, 200)
    offset = GazeModel.average(display).estimate(eyes_at(0, 0, 500, pupil=pupil)).point_mm - display.size_mm / 2
    assert 500 < offset @ pupil < 5000


def test_a_diagonal_and_the_pixels_give_the_size():
    display = display_of(1600, 1200, 20, "below")
    assert display.size_mm == pytest.approx([406.4, 304.8])
    assert display.camera_mm == pytest.approx([203.2, 314.8])


def test_a_click_is_placed_through_zoom_window_position_and_a_second_monitor():
    window = WindowPlaced(1, 0, 800, 600, 2120, 150, pixel_ratio=2.5, screen=Screen(1920, -50, 2560, 1600))
    assert place_on_screen(np.array([176, 240]), window).tolist() == [0.25, 0.5]
