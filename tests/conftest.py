import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from readlight.home import Home
from readlight.language import download
from readlight.workspace import Workspace
from tests.support.companion import RunningCompanion

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A worker takes a file at a time. With the long ones first, none is left working alone at the end.
SLOWEST_FIRST = [f"tests/{start}" for start in ("test_nothing_leaves", "browser/", "server/", "studies/", "ranking/")]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(start) for start in SLOWEST_FIRST])


@pytest.fixture(autouse=True)
def _never_the_real_home_or_bluetooth(tmp_path, monkeypatch):
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    monkeypatch.setenv("READLIGHT_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def shared_data():
    folder = os.environ.get("READLIGHT_TEST_DATA")
    if not folder:
        pytest.skip("needs the evaluation data: set READLIGHT_TEST_DATA to its folder")
    return Path(folder).resolve(strict=True)


@pytest.fixture
def multilingual():
    if not download.is_installed():
        pytest.skip("needs the multilingual model: run `readlight languages install`")


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home").create()


@pytest.fixture
def workspace(home):
    with Workspace(home) as workspace:
        yield workspace


@pytest.fixture
def store(workspace):
    return workspace.store


@pytest.fixture
def companion(home):
    """A real `readlight serve` on the same home as `store`."""
    with RunningCompanion(home) as companion:
        yield companion
