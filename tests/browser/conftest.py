import pytest
from playwright.sync_api import expect, sync_playwright

from readlight.server.pairing import write_extension
from tests.support.chromium import Browser

# A busy machine outlasts the default of five seconds. Only a failing test reaches this limit.
expect.set_options(timeout=90_000)


@pytest.fixture(scope="module")
def playwright():
    # Not for the whole session: it keeps an event loop running, and other tests need one of their own.
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture
def extension(companion, store, tmp_path):
    """The folder that `readlight extension` writes."""
    write_extension(store, tmp_path / "extension", companion.port)
    return tmp_path / "extension"


@pytest.fixture
def browser(playwright, companion, extension, tmp_path):
    """Chromium with the extension, connected to `companion`."""
    with Browser(playwright, tmp_path / "profile", extension) as browser:
        browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
        yield browser


@pytest.fixture
def dashboard(playwright, companion, tmp_path):
    """A signed-in tab in Chromium without the extension. A script error or a blocked resource fails the test."""
    with Browser(playwright, tmp_path / "plain-profile") as browser:
        page, faults = browser.context.new_page(), []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.goto(companion.login_link())
        yield page
        assert not faults
