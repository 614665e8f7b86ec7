from contextlib import closing

import pytest

from readlight.sensors.camera.session import CameraSession
from tests.support.simulated_eyes import SimulatedReader


@pytest.fixture(scope="module")
def observer():
    from readlight.sensors.camera.tracking import Observer

    with closing(Observer()) as observer:
        yield observer


@pytest.fixture
def session(store):
    return CameraSession(store, "webcam")


@pytest.fixture
def reader(session):
    """A simulated one, who has calibrated."""
    reader = SimulatedReader(1)
    assert reader.calibrate(session).kept
    return reader
