import pytest

from tests.support.result_pages import open_desk


@pytest.fixture(scope="module")
def shared_desk(playwright, tmp_path_factory):
    with open_desk(playwright, tmp_path_factory.mktemp("desk")) as desk:
        yield desk


@pytest.fixture
def desk(shared_desk):
    shared_desk.reset()
    return shared_desk
