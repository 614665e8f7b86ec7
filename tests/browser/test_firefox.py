"""The store package in real Firefox: paired by a code, it does the main job."""

import json
import os
import shutil
import subprocess
import time
import warnings
from pathlib import Path

import pytest

from readlight.protocol.events import Presence
from readlight.server.pairing import FIREFOX_FILE
from readlight.store.events import events_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.searches import recent_searches
from tests.support.command import readlight
from tests.support.firefox import Firefox, firefox_path
from tests.support.history import recent_visits
from tests.support.main_job import OFFER, SEARCH_URL, SENSES, SHOWN_ORDER, article, result_page
from tests.support.pdf_files import pdf_of
from tests.support.waiting import wait_for

with warnings.catch_warnings(action="ignore"):
    from marionette_driver.errors import JavascriptException

WEB_EXT = shutil.which("web-ext", path=Path(__file__).parents[2] / "node_modules/.bin")
READING_S = 30


@pytest.fixture
def package(home, tmp_path):
    readlight(home, "package", "--out", tmp_path / "packages")
    return next((tmp_path / "packages").glob("*-firefox.zip"))


def passage_in(firefox, host):
    """Marionette can enter a closed shadow root, which a page cannot."""
    driver = firefox.driver
    (element,) = wait_for(lambda: driver.find_elements("css selector", host))
    driver.switch_to_frame(element.shadow_root.find_element("css selector", "iframe"))
    try:
        return firefox.evaluate("document.querySelector('blockquote')?.textContent") or ""
    except JavascriptException:  # The frame's first, blank document was unloaded.
        return ""
    finally:
        driver.switch_to_frame()


def test_the_main_job_is_done_in_firefox(package, companion, home, store, tmp_path):
    if not firefox_path():
        pytest.skip("needs Firefox on the PATH, or in READLIGHT_TEST_FIREFOX")

    def ranked(earlier):
        if offer := firefox.evaluate(OFFER):
            offer.click()
        found = recent_searches(store, 9)
        return len(found) > earlier and found[0].outcome == "ranked" and found[0]

    def latest_text():
        return " ".join(each.text for each in passages_of_visit(store, recent_visits(store, 1)[0].id).values())

    def search():
        companion.socket().call("foresee", query="jaguar")
        earlier = len(recent_searches(store, 9))
        firefox.go(SEARCH_URL, result_page())
        found = wait_for(lambda: ranked(earlier))
        assert found.order == firefox.evaluate(SHOWN_ORDER)
        return [SENSES[index] for index in found.order]

    with Firefox(tmp_path / "firefox") as firefox:
        firefox.install(package)
        firefox.go(firefox.extension_url("popup/popup.html"))
        code, port = (firefox.driver.find_element("id", name) for name in ("code", "port"))
        wait_for(code.is_displayed)
        port.clear()
        port.send_keys(str(companion.port))
        code.send_keys(readlight(home, "pair").stdout.strip())
        firefox.driver.find_element("css selector", "#pairing button").click()
        wait_for(lambda: "Connected to Firefox" in companion.get("/overview/sensors").text)
        assert search() == SENSES

        firefox.go("https://notebook.example/cat", article("cat"))
        (visit,) = wait_for(lambda: recent_visits(store, 1))
        wait_for(lambda: Presence in map(type, events_of_visit(store, visit.id)))
        time.sleep(READING_S)
        assert search()[:3] == ["cat"] * 3
        marker, *_ = wait_for(lambda: firefox.driver.find_elements("css selector", "readlight-marker"))
        marker.shadow_root.find_element("css selector", "button").click()
        wait_for(lambda: "largest wild cat" in passage_in(firefox, "readlight-why"))
        wait_for(lambda: "largest wild cat" in passage_in(firefox, "readlight-memories"))
        assert "notebook" not in firefox.driver.page_source.lower()

        firefox.serve("https://inner.example/", article("car"))
        firefox.go("https://outer.example/", "<!doctype html><iframe src=//inner.example/ width=800 height=600>")
        wait_for(lambda: "gearbox" in latest_text())
        firefox.go("https://papers.example/pdf/1", pdf_of([["Sphagnum holds twenty times its weight in water."]]))
        wait_for(lambda: "Sphagnum" in latest_text())


@pytest.mark.parametrize("what", ["package", "paired"])
def test_mozillas_linter_passes_it(package, what, home, tmp_path):
    if not WEB_EXT:
        pytest.skip("needs `npm install`")
    target = package if what == "package" else tmp_path / "extension" / FIREFOX_FILE
    if what == "paired":
        readlight(home, "extension", "--out", target.parent)
    linted = subprocess.run(
        [WEB_EXT, "lint", "--no-config-discovery", "--output=json", "--source-dir", target],
        env=os.environ | {"NO_UPDATE_NOTIFIER": "1"},
        capture_output=True,
    )
    report = json.loads(linted.stdout)
    assert report["errors"] == []
    assert report["warnings"] == []


def test_the_paired_file_loads_with_no_warning_and_an_edition_that_allows_it_keeps_it(companion, home, tmp_path):
    if "esr" not in (firefox_path() or ""):
        pytest.skip("needs Firefox ESR")

    def is_connected():
        return "Connected to Firefox" in companion.get("/overview/sensors").text

    with Firefox(tmp_path / "firefox", {"xpinstall.signatures.required": False}) as firefox:
        identity = firefox.install(home.extension / FIREFOX_FILE, temporary=False)
        with firefox.driver.using_context("chrome"):
            assert firefox.evaluate(f"WebExtensionPolicy.getByID('{identity}').extension.warnings") == []
        wait_for(is_connected)
    wait_for(lambda: not is_connected())
    with Firefox(tmp_path / "firefox", {"xpinstall.signatures.required": False}):
        wait_for(is_connected)
