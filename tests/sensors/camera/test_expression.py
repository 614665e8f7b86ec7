"""Neutral and concentration: on simulated cues, and then with the real networks on real faces."""

import gzip
import json
import math
from itertools import cycle, islice

import numpy as np
import pytest
from msgspec.structs import replace
from sklearn.metrics import roc_auc_score

from readlight.sensors.camera.concentration import Baseline, RestingFace, concentration, neutral_probability
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.session import CameraSession
from readlight.store import calibrations
from tests.support.simulated_eyes import CALM, SCREEN, START_MS

STERN = replace(CALM, emotion=1.0)
ANGRY = replace(CALM, emotion=4.0)
READING_MS = 450


def weights(*faces, rest=CALM):
    """Of faces that follow a few seconds of rest, at the pace of the camera's readings."""
    resting, faces = RestingFace(), [rest] * 40 + list(faces)
    return [concentration(cues, resting.see(START_MS + READING_MS * n, cues)) for n, cues in enumerate(faces)][40:]


def test_neutral_is_as_worked_by_hand():
    # The networks give 3 to 1 for neutral, and a faint smile at even odds takes half of the half that it may.
    assert neutral_probability(replace(CALM, emotion=-math.log(3), smile=-4)) == pytest.approx(0.75 * 0.75)


def test_a_resting_smile_is_more_neutral_than_anger():
    assert neutral_probability(CALM) > 0.9 > neutral_probability(replace(CALM, smile=0)) > 0.45
    assert neutral_probability(ANGRY) < 0.05


def test_concentration_is_as_worked_by_hand():
    # A rise of 2.5 is midway between noticeable (1.6) and clear (3.4). A smile counts from -4 at the least.
    assert concentration(replace(CALM, emotion=3.5), Baseline(STERN)) == pytest.approx(0.75)
    assert concentration(replace(CALM, smile=-1.5), Baseline(CALM)) == pytest.approx(0.75)


def test_anger_counts_at_once_and_for_as_long_as_it_lasts_even_with_bared_teeth():
    assert weights(CALM, *[replace(ANGRY, lip_gap=0.1)] * 8, CALM) == [0.5, *[1] * 8, 0.5]


def test_the_wavering_of_a_stern_face_does_not_count():
    assert weights(replace(STERN, emotion=2.5), replace(STERN, emotion=5), rest=STERN) == [0.5, 1]


def test_talking_does_not_count_even_with_a_still_jaw_and_a_reaction_after_it_does():
    talking = [replace(ANGRY, lip_gap=gap) for gap in islice(cycle([0.12, 0.02, 0.09, 0.14, 0.01]), 20)]
    seen = weights(*talking, *[ANGRY] * 5)
    # Nothing tells the first syllable from a reaction.
    assert set(seen[1:20]) == {0.5}
    assert seen[-1] == 1


def test_a_yawn_does_not_count_nor_does_the_face_that_ends_it():
    yawn = [replace(ANGRY, smile=-0.5, jaw_open=jaw, lip_gap=0.6 * jaw) for jaw in (0.2, 0.5, *[0.7] * 8, 0.3)]
    assert set(weights(*yawn, ANGRY, ANGRY, CALM)) == {0.5}


def test_surprise_and_laughter_count_though_the_mouth_is_open():
    surprise = replace(ANGRY, jaw_open=0.6, lip_gap=0.4, eyes_wide=0.3)
    laughter = [replace(ANGRY, smile=3, jaw_open=gap, lip_gap=gap) for gap in (0.3, 0.15) * 3]
    assert set(weights(surprise, surprise) + weights(*laughter)) == {1}


def test_a_reader_who_rests_with_an_open_mouth_can_still_react():
    rest = replace(CALM, jaw_open=0.15, lip_gap=0.08)
    assert weights(replace(rest, emotion=4), rest=rest) == [1]


def test_a_clock_that_is_set_back_does_not_prolong_a_yawn():
    resting = RestingFace(CALM)
    assert resting.see(START_MS, replace(CALM, jaw_open=0.7)).mouth_is_busy
    assert not resting.see(START_MS - 3_600_000, CALM).mouth_is_busy


def test_the_resting_face_is_found_even_if_the_reader_mostly_smiles():
    rest = RestingFace()
    for second in range(100):
        rest.see(START_MS + 1000 * second, CALM if second % 5 < 2 else replace(CALM, smile=2))
    assert rest.cues == CALM


def test_a_stern_resting_face_is_calm_and_is_remembered_across_a_restart(store):
    session = CameraSession(store, "webcam")
    assert session.sample(SCREEN, Observation(START_MS, 1, None, STERN)).concentration == 0.5
    session.save_resting_face()

    frowning = Observation(START_MS + 5_000, 1, None, replace(STERN, emotion=5))
    assert CameraSession(store, "webcam").sample(SCREEN, frowning).concentration == 1


def test_a_resting_face_that_was_stored_with_four_cues_is_learned_afresh(store):
    calibrations.save_resting_face(store, "webcam", "[-5.0,-3.0,-3.5,-3.0]")
    assert CameraSession(store, "webcam").sample(SCREEN, Observation(START_MS, 1, None, STERN)).concentration == 0.5


@pytest.fixture
def cv2():
    pytest.importorskip("mediapipe")
    return pytest.importorskip("cv2")


def test_resting_brows_do_not_make_a_face_less_neutral(cv2, observer):
    from readlight.sensors.camera.cues import CueReader
    from readlight.sensors.camera.landmarks import Face
    from tests.support.face_video import face_picture

    face = observer.sight(0, face_picture()).face
    high_brows = Face(face.points_px, face.blendshapes | {"browInnerUp": 0.9})
    assert neutral_probability(CueReader().read(face_picture(), high_brows)) > 0.5


def test_a_filmed_smile_raises_concentration_on_the_live_path(cv2, observer, store, shared_data):
    from readlight.sensors.camera.tracking import Tracker

    video = cv2.VideoCapture(str(shared_data / "videos/single_face.mp4"))
    pictures = [video.read()[1] for _ in range(72)][::2]
    tracker, session = Tracker(observer), CameraSession(store, "webcam")
    samples = [session.sample(SCREEN, tracker.observe(START_MS + 67 * n, each)) for n, each in enumerate(pictures)]

    assert samples[0].neutral > 0.8 > 0.1 > samples[25].neutral
    assert (samples[0].concentration, samples[25].concentration) == (0.5, 1)


def test_strangers_at_rest_are_neutral_and_their_faint_smiles_less_so(cv2, observer, shared_data):
    with gzip.open(shared_data / "expression/london.jsonl.gz") as lines:
        cases = [json.loads(line) for line in lines]
    pictures = (cv2.imread(str(shared_data / "expression" / case["image"])) for case in cases)
    neutral = np.array([neutral_probability(observer.sight(0, picture).observation.cues) for picture in pictures])
    at_rest = np.array([case["is_neutral"] for case in cases])

    assert np.mean(neutral[at_rest] > 0.5) > 0.9
    assert roc_auc_score(at_rest, neutral) > 0.93
