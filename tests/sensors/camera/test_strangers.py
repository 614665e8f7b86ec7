"""Gaze with no dots, and its expected error, on simulated readers."""

import numpy as np
import pytest
from msgspec.structs import replace

from readlight.sensors.camera.centring import Text
from readlight.sensors.camera.gaze_model import GazeModel
from readlight.sensors.camera.gazing import Gazer
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.messages import Eyes
from readlight.sensors.camera.session import CameraSession
from readlight.sensors.camera.use import Screenful
from readlight.store.calibrations import all_calibrations
from tests.support.simulated_eyes import DISPLAY, FRESH, SCREEN, SimulatedReader


def unusual_reader():
    reader = SimulatedReader(0)
    reader.bias += (0.015, 0.025)
    return reader


def test_strangers_err_by_no_more_than_their_samples_expect(store):
    runs = [SimulatedReader(seed, stranger=True).read(CameraSession(store, "webcam"), 10) for seed in range(20)]
    error_mm, expected_mm = np.mean(runs, axis=0)
    assert error_mm < 65
    assert error_mm < expected_mm < 2 * error_mm


def test_drooping_lids_move_gaze_down_though_the_pupils_show_nothing():
    wide, narrow = (Eyes((0, 0, 500), 0, (0, 0), (0, 0), lid_drop) for lid_drop in (-0.015, 0.015))
    model = GazeModel.average(DISPLAY)
    assert model.estimate(narrow).point_mm - model.estimate(wide).point_mm == pytest.approx([0, 60], abs=5)


def test_a_camera_below_the_screen_expects_a_look_up():
    display = Display(344, 194, "below")
    # Average eyes that look 0.2 above the lens: the pupils show 0.6 of that, less 0.1, and the lids are wide.
    eyes = Eyes((0, 0, 520), 0, (0, 0.135 * -0.22), (0, 0), lid_drop=0.1 * (-0.2 - 0.28))
    assert Gazer(GazeModel.average(display)).gaze(0, eyes)[1] == pytest.approx(0.5, abs=0.1)


def test_gaze_just_past_the_edge_is_on_it_and_a_look_away_is_not(session, reader):
    near, away = ([session.sample(SCREEN, frame).x for frame in reader.look(x, 0.5, 10)] for x in (1.02, 1.4))
    assert np.median(near) == 1
    assert min(away) > 1.2


def test_a_stranger_who_looks_away_stays_off_the_screen_and_teaches_nothing(session):
    assert all(session.sample(SCREEN, frame).x > 1 for frame in SimulatedReader(0).look(1.6, 0.5, 300))
    assert session.gazer(SCREEN).centring.seen_s == 0


def test_gaze_that_is_off_the_screen_while_the_reader_scrolls_is_brought_onto_it(session):
    reader = SimulatedReader(0)
    reader.bias += (0.08, 0)
    frames = reader.look(0.5, 0.5, 900)
    samples = [session.sample(SCREEN, f, Screenful(Text((0.5, 0.5), (0.2, 0.25)), f.t_ms)) for f in frames]
    assert samples[0].x > 1
    assert samples[-1].x < 1
    assert samples[-1].error * DISPLAY.width_mm > 60


def test_what_centring_learned_outlasts_a_restart_and_belongs_to_its_camera_and_screen(store, session):
    reader = unusual_reader()
    reader.read(session, fixations=600)
    session.save_centring()
    reader.t_ms += 86_400_000

    restarted_mm, expected_mm = reader.read(CameraSession(store, "webcam"))
    cold_mm, _ = reader.read(CameraSession(store, "another"))

    assert restarted_mm < 0.6 * cold_mm
    assert expected_mm > restarted_mm
    assert CameraSession(store, "webcam").gazer(replace(SCREEN, left_screen_px=1920)).centring.seen_s == 0
    assert [(each.check, each.clicks) for each in all_calibrations(store)] == [(None, 0)]


def test_with_learning_off_reading_teaches_nothing(store, session):
    for frame in unusual_reader().look(0.5, 0.5, 200):
        session.sample(SCREEN, frame, learning=False)
    session.save_centring()
    assert (session.gazer(SCREEN).centring.seen_s, all_calibrations(store)) == (0, [])


def test_centring_goes_by_where_the_text_is(store):
    """The text is in a window at the left of the screen."""
    errors = {}
    for text in Text((0.25, 0.5), (0.15, 0.25)), Text((0.5, 0.5), (0.29, 0.29)):
        reader, session = SimulatedReader(0), CameraSession(store, "webcam")
        for x, y in reader.random.uniform((0.05, 0.1), (0.45, 0.9), (300, 2)):
            *_, sample = (session.sample(SCREEN, f, Screenful(text, f.t_ms)) for f in reader.look(x, y, 4))
            errors.setdefault(text.middle[0], []).append(sample.x - x)
    assert abs(np.mean(errors[0.25][-100:])) < 0.03
    assert np.mean(errors[0.5][-100:]) > np.mean(errors[0.25][-100:]) + 0.02


def test_the_expected_error_notices_a_shift_from_reading_alone(session, reader):
    _, before_mm = reader.read(session, fixations=200)
    assert not session.quality(SCREEN, reader.t_ms).calibrate
    reader.drift += (0, 0.025)
    reader.read(session, fixations=300)

    assert reader.read(session)[1] > 2 * before_mm
    assert "seems to have moved" in session.quality(SCREEN, reader.t_ms).advice


def test_one_stray_click_hardly_raises_the_expected_error_and_three_that_agree_do(session, reader):
    _, before_mm = reader.read(session, 5)
    reader.drift += (0.025, 0)
    reader.click(session, 0.2, 0.2)
    _, after_one_mm = reader.read(session, 2)
    reader.click(session, 0.5, 0.7)
    reader.click(session, 0.2, 0.6)
    error_mm, after_three_mm = reader.read(session, 10)

    assert after_one_mm < 1.4 * before_mm
    assert after_three_mm == pytest.approx(error_mm, rel=0.35)


def test_typing_refines_a_calibration_unless_the_eyes_are_on_the_keys_and_never_starts_one(store, session, reader):
    def typed(session, x, y, looking_at=None):
        for frame in reader.look(*(looking_at or (x, y)), 7):
            session.remember(frame)
        return session.typed(SCREEN, reader.t_ms, x, y)

    assert all(typed(session, *place) for place in FRESH)
    assert not any(typed(session, x, y, looking_at=(x, y + 0.7)) for x, y in FRESH * 2)
    assert not session.gazer(SCREEN).shift_mm2.any()
    uncalibrated = CameraSession(store, "another")
    assert not any(typed(uncalibrated, *place) for place in FRESH * 2)


def test_quality_is_told_in_words_and_asks_for_dots_at_first_and_after_days(session):
    reader = SimulatedReader(1)
    first = session.quality(SCREEN, reader.t_ms)
    reader.calibrate(session)
    fresh, later = session.quality(SCREEN, reader.t_ms), session.quality(SCREEN, reader.t_ms + 3 * 86_400_000)

    assert (first.grade, first.calibrate) == ("rough", True)
    assert (fresh.summary, fresh.calibrate) == ("Gaze is good: about 1 cm off. It tells paragraphs apart.", False)
    assert (later.advice, later.calibrate) == ("It was better when last checked. Calibrate again.", True)


def test_the_papers_method_follows_the_head_alone_and_leaves_the_calibration_be(store, reader):
    session, before = CameraSession(store, "webcam", "paper"), all_calibrations(store)
    left, right = (session.sample(SCREEN, reader.look(x, 0.5, 9)[-1]) for x in (0.1, 0.9))
    reader.pose.turn = (0.2, 0.1)
    turned = session.sample(SCREEN, reader.look(0.1, 0.5, 9)[-1])

    assert left.x == pytest.approx(right.x, abs=0.04)
    assert turned.x - left.x == pytest.approx(0.2 * 550 / DISPLAY.width_mm, abs=0.08)
    assert not any(reader.click(session, *place) for place in FRESH * 2)
    session.save_centring()
    assert all_calibrations(store) == before
