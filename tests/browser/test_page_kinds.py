"""Each kind of page is recorded as pages/expected.json says. Its pages are invented, and its answers model-labelled."""

import json
from pathlib import Path

import pytest

from readlight.workspace import Workspace
from tests.support import page_kinds
from tests.support.recorded import recording

PAGES = Path(__file__).with_name("pages")
EXPECTED = json.loads((PAGES / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def shared(playwright, tmp_path_factory):
    with (
        recording(playwright, tmp_path_factory.mktemp("kinds")) as recorded,
        Workspace(recorded.companion.home) as workspace,
    ):
        yield recorded, workspace


@pytest.mark.parametrize("name", EXPECTED)
def test_a_page_is_recorded_as_expected(shared, name):
    (recorded, workspace), case = shared, EXPECTED[name]
    frames = {url: (PAGES / inner).read_bytes() for url, inner in case.get("also", {}).items()}
    page_kinds.check(recorded, workspace, case, (PAGES / name).read_bytes(), frames)
