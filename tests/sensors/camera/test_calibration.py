"""On simulated readers."""

import json

import numpy as np
import pytest

from readlight.errors import ReadlightError
from readlight.protocol.events import Screen
from readlight.sensors.camera.calibration import calibrate, check, is_useful
from readlight.sensors.camera.gaze_model import GazeModel, Look
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.learned import from_json
from readlight.sensors.camera.messages import Eyes
from readlight.sensors.camera.session import CameraSession, ShownDot
from readlight.store.calibrations import Accuracy, all_calibrations, calibration_of, delete_calibration
from tests.support.simulated_eyes import DISPLAY, FRESH, GRID, SCREEN, Pose, SimulatedReader


def test_the_check_reports_centimetres_and_degrees_as_worked_by_hand():
    display = Display(300, 200)
    into_the_camera = Eyes((0, 0, 500), 0, (0, 0), (0, 0))
    _, accuracy = check(GazeModel.head_pose(display), [[Look(0, into_the_camera, np.array([150, 40]))] * 2])

    # The camera is 10 mm above the picture, and atan(50 / 500) is 5.7106 degrees.
    assert (accuracy.error_mm, accuracy.error_deg) == pytest.approx((50, 5.7106), abs=1e-4)
    assert (accuracy.precision_deg, accuracy.distance_mm) == (0, 500)


def test_a_calibration_holds_when_the_reader_leans_and_turns(store):
    measured = []
    for seed in range(4):
        reader, session = SimulatedReader(seed), CameraSession(store, f"webcam {seed}")
        reader.calibrate(session)
        seated = reader.read(session)
        # The head moves 15 cm, which a fit to the pupils alone would carry into its answer.
        reader.pose = Pose((90, 80, 430), turn=(-0.2, 0.25), roll_rad=0.15)
        measured.append((*seated, reader.read(session)[0]))
    seated_mm, expected_mm, leaning_mm = np.mean(measured, axis=0)

    assert seated_mm < 25
    assert leaning_mm < 30
    assert expected_mm == pytest.approx(seated_mm, rel=0.3)


def test_a_dot_that_was_not_looked_at_is_left_out():
    reader = SimulatedReader(2)
    dots = [[Look(0, f.eyes, DISPLAY.size_mm * place) for f in reader.look(*place, 15)] for place in GRID[:-1]]
    missed = [Look(0, frame.eyes, DISPLAY.size_mm * GRID[-1]) for frame in reader.look(0.3, 0.3, 15)]

    assert calibrate(DISPLAY, [*dots, missed]).mean == pytest.approx(calibrate(DISPLAY, dots).mean)


def test_a_run_that_was_not_followed_leaves_the_calibration_as_it_was(store, session, reader):
    before = all_calibrations(store)
    stared = reader.follow_dots(session, [(0.5, 0.5)] * 13)
    dots = [ShownDot(*place, dot.start_ms, dot.end_ms) for place, dot in zip(GRID + FRESH, stared, strict=True)]

    assert not session.calibrate(SCREEN, DISPLAY, dots[:9], dots[9:]).kept
    with pytest.raises(ReadlightError, match="only 4 of 13 dots"):
        session.calibrate(SCREEN, DISPLAY, [ShownDot(*place, 0, 1) for place in GRID], dots[9:])
    assert all_calibrations(store) == before


def test_a_calibration_outlasts_a_restart_and_belongs_to_its_camera_and_screen(store, reader):
    assert reader.read(CameraSession(store, "webcam"))[0] < 25
    assert calibration_of(store, "webcam", Screen(0, 28, 1921, 1079))
    assert not calibration_of(store, "webcam", Screen(1920, 0, 1920, 1080))
    assert not calibration_of(store, "webcam", Screen(0, 0, 2560, 1440))
    assert not calibration_of(store, "another", SCREEN)


def test_the_measured_accuracy_is_kept_by_time_even_when_the_calibration_is_forgotten(store, session, reader):
    first_ms = reader.t_ms
    second = reader.calibrate(session).accuracy
    [calibration] = all_calibrations(store)
    delete_calibration(store, calibration.id)

    first, latest = store.rows("SELECT t_ms, error_mm FROM calibration_checks ORDER BY id")
    assert first[0] == first_ms
    assert latest == (reader.t_ms, second.error_mm)


def test_the_expected_error_grows_while_nothing_is_learned(session, reader):
    fresh_mm = reader.read(session)[1]
    reader.t_ms += 3_600_000
    assert 1.3 * fresh_mm < reader.read(session)[1] < 3 * fresh_mm


def test_clicks_undo_drift(store):
    errors_mm = {}
    for learning in True, False:
        reader, session = SimulatedReader(3), CameraSession(store, f"learning {learning}")
        reader.calibrate(session)
        for _ in range(30):
            reader.drift += (0.0005, 0.0005)
            reader.spend_minute(session, learning)
        errors_mm[learning] = reader.read(session)[0]

    assert errors_mm[True] < 40 < 60 < errors_mm[False]


def test_a_click_is_rejected_if_the_eyes_were_elsewhere_on_the_move_or_unseen(session, reader):
    assert reader.click(session, 0.3, 0.6)
    assert not reader.click(session, 0.9, 0.1, looking_at=(0.3, 0.6))
    for x in np.linspace(0.1, 0.9, 6):
        session.remember(*reader.look(x, 0.5, 1))
    assert not session.click(SCREEN, reader.t_ms, 0.5, 0.5)
    assert not session.click(SCREEN, reader.t_ms + 5_000, 0.9, 0.5)


def test_pressing_one_button_while_looking_elsewhere_never_convinces(session, reader):
    assert not any(reader.click(session, 0.9, 0.9, looking_at=(0.5, 0.5)) for _ in range(12))


def test_clicks_that_agree_repair_a_sudden_shift(session, reader):
    reader.drift += (0.03, 0)
    assert reader.read(session)[0] > 80

    learned = [reader.click(session, *place) for place in GRID]

    assert not any(learned[:3])
    assert reader.read(session)[0] < 30


def test_clicks_alone_calibrate(store, session):
    reader = SimulatedReader(4)
    for place in GRID + FRESH:
        reader.click(session, *place)

    assert reader.read(session)[0] < 27
    assert [(c.check, c.clicks > 5) for c in all_calibrations(store)] == [(None, True)]


def test_ten_seconds_of_dots_help_a_stranger(store):
    before, after = [], []
    for seed in range(6):
        reader, session = SimulatedReader(seed, stranger=True), CameraSession(store, f"webcam {seed}")
        before.append(reader.read(session)[0])
        dots, checks = reader.follow_dots(session, GRID[::2]), reader.follow_dots(session, FRESH[:3])
        assert session.calibrate(SCREEN, DISPLAY, dots, checks).kept
        after.append(reader.read(session)[0])
    assert np.mean(after) < 0.7 * np.mean(before)


def test_a_rough_calibration_is_kept_only_if_it_beats_both_the_one_in_use_and_staring():
    eyes, display = Eyes((0, 0, 500), 0, (0, 0), (0, 0)), Display(600, 300)
    # The model in use looks into the camera, 200 mm or so from both targets. Their middle is 150 mm from each.
    in_use, dots = GazeModel.head_pose(display), [[Look(0, eyes, np.array([x, 140]))] * 2 for x in (150, 450)]
    close = [[look._replace(target_mm=np.array([x, 0])) for look in dots[0]] for x in (290, 310)]

    assert is_useful(Accuracy(80, 9, 1, 500, 2), dots, in_use)
    assert not is_useful(Accuracy(140, 15, 1, 500, 2), dots, in_use)
    assert not is_useful(Accuracy(80, 9, 1, 500, 2), close, in_use)


def test_a_calibration_saved_before_the_lids_were_measured_answers_as_it_did():
    mean = [0, 1, 0, 0, 0, 0.1, 0, 1, 0, 0, 5, 0]
    saved = {"display": {"width_mm": 300, "height_mm": 200}, "mean": mean, "covariance": np.eye(12).tolist()}
    model, centring = from_json(json.dumps(saved | {"learned_ms": 1, "noise_scale": 1}))

    # The sine of gaze is 0.1 + 0.5, which at 400 mm lands 300 mm below the camera.
    eyes = Eyes((0, 0, 400), 0, (0, 0.5 * 0.135), (0, 0), lid_drop=0.02)
    assert model.estimate(eyes).point_mm == pytest.approx([155, 290])
    assert centring.seen_s == 0
