"""The popup's controls, the icon, and what becomes of reading while the companion is away."""

import json

import pytest
from playwright.sync_api import expect

from readlight.invocation import program
from readlight.protocol import events
from readlight.settings import load_settings
from readlight.settings.camera import CameraSettings
from readlight.settings.sites import SiteSettings
from tests.support.chromium import Browser
from tests.support.recorded import Recorded, article, paragraphs

APPEND = "html => document.querySelector('article').insertAdjacentHTML('beforeend', html)"


@pytest.fixture
def recorded(browser, store):
    return Recorded(browser, store)


def press(popup, name):
    popup.get_by_role("button", name=name).click()


def test_a_pause_stops_every_tab_and_outlasts_a_restart(playwright, extension, store, tmp_path):
    with Browser(playwright, tmp_path / "profile", extension) as browser:
        recorded = Recorded(browser, store)
        behind = recorded.read("https://behind.example/", article("badgers"))
        page = recorded.read("https://front.example/", article("foxes"))
        recorded.wait_for_icon("Recording")
        press(recorded.popup(page), "Pause")
        recorded.wait_for_icon("Paused")
        for tab in (behind, page):
            tab.mouse.click(40, 40)
            tab.goto("about:blank")

    with Browser(playwright, tmp_path / "profile", extension) as browser:
        recorded = Recorded(browser, store)
        page = browser.open("https://later.example/", article("deer"))
        recorded.wait_for_icon("Paused")
        page.mouse.click(40, 40)
        press(recorded.popup(page), "Resume")
        recorded.wait_for_text(page.url)
        for site in ("behind", "front", "later"):
            assert not recorded.events(f"https://{site}.example/", events.Clicked)


def test_a_site_can_be_excluded_and_a_shipped_one_included(recorded, store):
    page = recorded.read("https://www.blog.example/", article("lichens"))
    popup = recorded.popup(page)
    press(popup, "Exclude this site")
    recorded.wait_for_icon("Excluded")
    page.evaluate(APPEND, paragraphs("mosses"))
    recorded.browser.wait_for(lambda: load_settings(store, SiteSettings).excluded == ("blog.example",))

    bank = recorded.browser.open("https://www.townbank.example/", article("savings"))
    popup.get_by_text("townbank.example").wait_for()
    press(popup, "Include again")
    recorded.wait_for_text(bank.url)
    assert load_settings(store, SiteSettings).allowed == ("townbank.example",)
    assert "mosses" not in recorded.text(page.url)

    with recorded.browser.context.expect_page() as opened:
        press(popup, "Dashboard")
    opened.value.get_by_role("link", name="Privacy").wait_for()


def test_reading_and_choices_outlast_a_dead_companion_and_a_restart(playwright, companion, extension, store, tmp_path):
    companion.stop()
    with Browser(playwright, tmp_path / "profile", extension) as browser:
        recorded = Recorded(browser, store)
        regretted = browser.open("https://regretted.example/", article("slugs"))
        popup = recorded.popup(regretted)
        popup.get_by_text("Events waiting").wait_for()
        recorded.wait_for_icon("Companion unreachable")
        assert popup.locator("#command").inner_text() == program(companion.home)
        press(popup, "Exclude this site")
        popup.get_by_text("Events waiting").wait_for(state="hidden")
        popup.get_by_role("switch", name="Camera").click()
        popup.get_by_text("Starts when the companion is back").wait_for()
        browser.open("https://kept.example/", article("snails"))
        popup.get_by_text("Events waiting").wait_for()
        popup.get_by_role("button", name="Exclude this site").wait_for()

    with Browser(playwright, tmp_path / "profile", extension) as browser:
        recorded = Recorded(browser, store)
        recorded.wait_for_icon("Companion unreachable")
        companion.start()
        recorded.wait_for_text("https://kept.example/", "snails")
        browser.wait_for(lambda: load_settings(store, CameraSettings).enabled)
        assert load_settings(store, SiteSettings).excluded == ("regretted.example",)
        assert [visit.lost_events for visit in recorded.visits("https://kept.example/")] == [0]
        assert not recorded.visits("https://regretted.example/")


def test_a_visit_goes_on_when_the_browser_stops_the_worker(recorded):
    page = recorded.read("https://long.example/", article("tortoises"))
    session, states = recorded.browser.context.new_cdp_session(page), []
    session.on("ServiceWorker.workerVersionUpdated", lambda e: states.extend(v["runningStatus"] for v in e["versions"]))
    session.send("ServiceWorker.enable")
    session.send("ServiceWorker.stopAllWorkers")
    recorded.browser.wait_for(lambda: "stopped" in states)
    page.evaluate(APPEND, paragraphs("turtles"))
    recorded.wait_for_text(page.url, "turtles")
    assert [visit.lost_events for visit in recorded.visits(page.url)] == [0]


def test_a_wrong_token_and_a_full_queue_are_both_shown(playwright, companion, extension, store, tmp_path):
    (extension / "pairing.json").write_text(json.dumps({"port": companion.port, "token": "wrong"}))
    outbox = extension / "background" / "outbox.js"
    outbox.write_text(outbox.read_text().replace("MAX_QUEUED_CHARS = 100_000_000", "MAX_QUEUED_CHARS = 1_000"))
    with Browser(playwright, tmp_path / "profile", extension) as browser:
        recorded = Recorded(browser, store)
        page = browser.open("https://full.example/", article("geese"))
        recorded.wait_for_icon("Not paired · Some reading was lost")
        popup = recorded.popup(page)
        popup.get_by_text("The queue was full").wait_for()
        expect(popup.get_by_role("button", name="Dashboard")).to_be_disabled()
