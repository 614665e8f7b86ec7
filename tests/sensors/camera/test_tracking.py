"""The real models, on a real face that is moved about the frame."""

import numpy as np
import pytest

pytest.importorskip("mediapipe")

import cv2

from readlight.sensors.camera.eyes import eyes_closed
from readlight.sensors.camera.framing import framing_of
from readlight.sensors.camera.landmarks import IRISES, Face
from readlight.sensors.camera.tracking import Tracker
from tests.support.face_video import face_picture

EMPTY = np.full((480, 640, 3), 110, np.uint8)


def watch(observer, pictures):
    tracker = Tracker(observer)
    return [tracker.observe(67 * number, picture) for number, picture in enumerate(pictures)]


def glancing(observer, x_px, y_px):
    """The portrait with both irises pushed this far across the picture."""
    picture = face_picture()
    columns, rows = np.meshgrid(np.arange(640, dtype=np.float32), np.arange(480, dtype=np.float32))
    irises = observer.sight(0, picture).face.points_px[IRISES]
    reach = sum(np.exp(-((np.hypot(columns - x, rows - y) / 11) ** 4)) for x, y, _ in irises).astype(np.float32)
    return cv2.remap(picture, columns - x_px * reach, rows - y_px * reach, cv2.INTER_LINEAR)


def two_faces(left_scale, right_scale):
    return np.hstack([face_picture(-160, 0, left_scale)[:, :320], face_picture(160, 0, right_scale)[:, 320:]])


def test_the_head_is_placed_in_the_readers_own_terms(observer):
    middle = observer.sight(0, face_picture()).observation.eyes
    moved = observer.sight(0, face_picture(100, 50, scale=1.25, roll_deg=10)).observation.eyes

    assert 400 < middle.position_mm[2] < 650
    assert moved.position_mm[2] / middle.position_mm[2] == pytest.approx(0.8, abs=0.03)
    # The picture's right is the reader's left, and its anticlockwise is their clockwise.
    assert moved.position_mm[:2] == pytest.approx((-77, 42), abs=8)
    assert moved.roll_rad - middle.roll_rad == pytest.approx(np.radians(10), abs=0.03)
    assert moved.pupil == pytest.approx(middle.pupil, abs=0.015)


def test_the_eyes_are_followed_between_landmarks(observer):
    still, left, down = watch(observer, [face_picture(), glancing(observer, 2, 0), glancing(observer, 0, 1)])

    assert (left.outline, down.outline) == (None, None)
    assert np.subtract(left.eyes.pupil, still.eyes.pupil) == pytest.approx([-0.018, 0], abs=0.007)
    assert np.subtract(down.eyes.pupil, still.eyes.pupil) == pytest.approx([0, 0.009], abs=0.005)


def test_a_swaying_head_needs_landmarks_on_one_frame_in_seven_and_does_not_move_the_pupils(observer):
    seen = watch(observer, [face_picture(1.5 * step, step / 2) for step in range(8)])

    assert [frame.outline is not None for frame in seen] == [True, *[False] * 6, True]
    assert seen[3].eyes.position_mm[0] - seen[0].eyes.position_mm[0] == pytest.approx(-4.4, abs=0.5)
    assert np.ptp([frame.eyes.pupil for frame in seen[:7]], axis=0).max() < 0.002


def test_a_sudden_move_brings_the_landmarker_at_once(observer):
    assert watch(observer, [face_picture(), face_picture(40, 0)])[1].outline


def test_a_head_that_never_rests_cannot_run_up_the_cost(observer):
    seen = watch(observer, [face_picture(30 * step, 0) for step in range(5)] * 9)
    assert sum(frame.outline is not None for frame in seen[15:]) <= 9


def test_lids_that_meet_are_a_blink(observer):
    face = observer.sight(0, face_picture()).face
    lowered = face.points_px.copy()
    lowered[[160, 159, 158, 385, 386, 387]] = lowered[[144, 145, 153, 380, 374, 373]] - (0, 1, 0)

    assert not eyes_closed(face)
    assert eyes_closed(Face(lowered, face.blendshapes))


def test_a_lost_face_is_noticed_at_once_and_found_again(observer):
    seen = watch(observer, [face_picture(), *[EMPTY] * 3, *[face_picture()] * 5])
    assert [frame.faces for frame in seen] == [1, *[0] * 7, 1]


def test_a_second_face_does_not_take_over_even_when_it_is_nearer(observer):
    alone, joined = watch(observer, [face_picture(-160, 0, 0.9), *[two_faces(0.9, 1.1)] * 7])[::7]

    assert joined.faces == 2
    assert joined.eyes.position_mm == pytest.approx(alone.eyes.position_mm, abs=15)
    assert "Somebody else" in framing_of(joined).advice


def test_somebody_behind_is_not_taken_for_the_reader_who_left(observer):
    behind = face_picture(100, 0, 0.8)
    assert watch(observer, [behind])[0].faces == 1
    assert watch(observer, [face_picture(scale=1.5), behind])[1].faces == 0


@pytest.mark.parametrize(
    ("picture", "advice"),
    [
        (face_picture, "Good"),
        (lambda: EMPTY, "No face"),
        (lambda: face_picture(scale=2.1), "Sit back"),
        (lambda: face_picture(0, 150), "whole face"),
        (lambda: face_picture() // 5, "more light"),
    ],
)
def test_the_framing_aid_names_what_is_wrong(observer, picture, advice):
    framing = framing_of(watch(observer, [picture()])[0])
    assert advice in framing.advice
    assert framing.ready == (advice == "Good")
