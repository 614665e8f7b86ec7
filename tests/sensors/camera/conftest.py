from contextlib import closing

import pytest


@pytest.fixture(scope="module")
def observer():
    from readlight.sensors.camera.tracking import Observer

    with closing(Observer()) as observer:
        yield observer
