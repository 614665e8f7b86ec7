import numpy as np
from msgspec.structs import replace

from readlight.sensors.camera.gaze_model import Estimate
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.smoothing import Smoother
from tests.support.simulated_eyes import CALM, SCREEN, START_MS, SimulatedReader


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


def test_a_session_knows_when_the_store_has_forgotten_its_reader(store, session):
    session.sample(SCREEN, Observation(START_MS, 1, None, CALM))
    assert not session.was_erased()
    session.save_resting_face()
    assert not session.was_erased()

    store.execute("DELETE FROM resting_faces")

    assert session.was_erased()
