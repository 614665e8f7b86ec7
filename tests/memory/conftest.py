import pytest

from tests.support.library import Library


@pytest.fixture
def library(workspace):
    return Library(workspace)
