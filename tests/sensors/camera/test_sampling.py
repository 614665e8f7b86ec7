import numpy as np
import pytest
from msgspec.structs import replace

from readlight.sensors.camera.concentration import RestingFace, concentration, neutral_probability
from readlight.sensors.camera.gaze_model import Estimate
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.session import CameraSession
from readlight.sensors.camera.smoothing import Smoother
from tests.support.simulated_eyes import CALM, SCREEN, START_MS, SimulatedReader

STERN = replace(CALM, frown=0.5)


@pytest.fixture
def session(store):
    return CameraSession(store, "webcam")


def smoothed(xs_mm):
    smoother, noise = Smoother(), np.diag([100.0, 100.0])
    return [smoother.smooth(Estimate(np.array([x, 0.0]), 0 * noise, noise), 67)[0] for x in xs_mm]


def test_smoothing_calms_a_fixation():
    jitter = np.random.default_rng(0).normal(0, 6, 300)
    assert np.std(smoothed(jitter)) < 0.65 * np.std(jitter)


def test_smoothing_follows_a_saccade_at_once_and_a_small_step_in_three_frames():
    assert smoothed([0, 0, 100])[-1] > 99
    assert smoothed([0, 0, 15, 15, 15])[-1] > 12


def test_a_blink_keeps_the_expression_and_a_lost_face_keeps_nothing(session):
    before, blink, reopening, after, gone = SimulatedReader(0).look(0.5, 0.5, 5)
    frames = [before, replace(blink, eyes=None), reopening, after, Observation(gone.t_ms)]
    samples = [session.sample(SCREEN, frame) for frame in frames]

    assert [sample.x is not None for sample in samples] == [True, False, False, True, False]
    assert [sample.concentration for sample in samples] == [0.5, 0.5, 0.5, 0.5, None]


def test_with_no_calibration_an_unusual_eye_still_lands_on_the_screen_and_a_look_away_does_not(session):
    reader = SimulatedReader(0)
    reader.bias = np.array([0.005, 0.035])
    error_mm, _ = reader.read(session, fixations=100)
    away = [session.sample(SCREEN, frame) for frame in reader.look(1.8, 0.5, 60)]

    assert error_mm < 60
    assert all(sample.x > 1 for sample in away)


def test_a_calm_face_is_neutral_and_gets_the_floor():
    assert neutral_probability(CALM) > 0.9
    assert concentration(CALM, rest=CALM) == 0.5


@pytest.mark.parametrize("reaction", ["smile", "frown", "surprise", "sorrow"])
def test_every_reaction_counts(reaction):
    reacting = replace(CALM, **{reaction: 1.5})
    assert neutral_probability(reacting) < 0.1
    assert concentration(reacting, rest=CALM) == 1


def test_concentration_is_as_worked_by_hand():
    # From a half to 0.7 is 0.4 of the way to 1, which is midway between noticeable (0.2) and clear (0.6).
    assert concentration(replace(CALM, frown=np.log(7 / 3)), rest=replace(CALM, frown=0)) == pytest.approx(0.75)


def test_the_resting_face_is_found_even_if_the_reader_mostly_smiles():
    rest = RestingFace()
    for second in range(100):
        rest.see(START_MS + 1000 * second, CALM if second % 5 < 2 else replace(CALM, smile=2))
    assert rest.cues == CALM


def test_a_stern_resting_face_is_calm_and_is_remembered_across_a_restart(store, session):
    assert session.sample(SCREEN, Observation(START_MS, 1, None, STERN)).concentration == 0.5
    session.save_resting_face()

    frowning = Observation(START_MS + 5_000, 1, None, replace(STERN, frown=3))
    assert CameraSession(store, "webcam").sample(SCREEN, frowning).concentration == 1


def test_a_session_knows_when_the_store_has_forgotten_its_reader(store, session):
    session.sample(SCREEN, Observation(START_MS, 1, None, STERN))
    assert not session.was_erased()
    session.save_resting_face()
    assert not session.was_erased()

    store.execute("DELETE FROM resting_faces")

    assert session.was_erased()
