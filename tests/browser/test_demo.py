"""`readlight demo` as a visitor meets it, in a browser without the extension."""

import pytest
from playwright.sync_api import expect

from tests.support.axe import needs_axe, serious_findings
from tests.support.chromium import Browser
from tests.support.command import readlight
from tests.support.demo import copy_demo, serving_demo


@pytest.fixture
def link(home, tmp_path_factory):
    copy_demo(tmp_path_factory, home)
    with serving_demo(home) as link:
        yield link


@needs_axe
def test_it_opens_on_reordered_results_that_say_why_and_follow_what_is_read(playwright, home, link, tmp_path):
    again = readlight(home, "demo", env={"BROWSER": "true"}).stderr
    assert link.partition("?")[0] in again
    with Browser(playwright, tmp_path / "profile") as browser:
        page = browser.open(link)
        first = page.locator("#results li").first
        expect(first).to_contain_text("the smallest planet")
        assert serious_findings(page) == []

        with page.expect_event("framenavigated") as opened:
            first.get_by_role("button", name="Up 4").click()
        why = opened.value
        expect(why.get_by_role("heading")).to_have_text("Moved up from 5 to 1")
        expect(why.locator("#passages")).to_contain_text("the planet that is hardest to reach")
        why.get_by_role("button", name="Turn off for this search").click()
        expect(first).to_contain_text("insurance")
        page.get_by_label("Show the engine's order").uncheck()

        page.get_by_text("The god with winged sandals").click()
        expect(first).to_contain_text("messenger of the gods")

        page.get_by_role("button", name="Start again").click()
        expect(first).to_contain_text("the smallest planet")
