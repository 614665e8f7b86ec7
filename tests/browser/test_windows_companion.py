"""The main job, between this system's Chromium and a Windows companion under Wine. tests/run_as_windows.py runs it.

Only the Windows side opens the database, since Wine's locks are not Linux's.
"""

import json
import os
import re
import subprocess

import pytest

from tests.support.chromium import Browser
from tests.support.main_job import OFFER, SEARCH_URL, SENSES, SHOWN_ORDER, article, result_page

PYTHON = os.environ.get("READLIGHT_TEST_WINDOWS_PYTHON")
pytestmark = pytest.mark.skipif(not PYTHON, reason="needs Wine: run tests/run_as_windows.py")


def begin(*arguments):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(["wine", PYTHON, "-P", "-m", "readlight", *arguments], encoding="utf-8", **pipes)


def readlight(*arguments):
    output, errors = (process := begin(*arguments)).communicate()
    assert process.returncode == 0, output + errors
    return output


@pytest.fixture
def login_link(tmp_path, monkeypatch):
    monkeypatch.setenv("READLIGHT_HOME", f"Z:{tmp_path / 'home'}")
    with begin("serve", "--port", "0") as companion:
        try:
            yield next(found[0] for line in companion.stderr if (found := re.search(r"http://\S+/login\S+", line)))
        finally:
            stopped = readlight("stop")
        assert "Stopped" in stopped
        assert "Traceback" not in companion.communicate(timeout=60)[1]
        assert companion.returncode == 0


def test_reading_in_chromium_reorders_the_next_search(playwright, login_link, tmp_path):
    def search():
        page = browser.open(SEARCH_URL, result_page())
        page.wait_for_selector("[data-readlight-rank]")
        page.wait_for_timeout(5000)
        page.evaluate(f"({OFFER})?.click()")
        shown = [SENSES[index] for index in page.evaluate(SHOWN_ORDER)]
        page.close()
        return shown

    with Browser(playwright, tmp_path / "profile", tmp_path / "home/extension") as browser:
        dashboard = browser.context.new_page()
        dashboard.goto(login_link)
        dashboard.goto(login_link.partition("/login")[0] + "/welcome")
        dashboard.get_by_text("The extension is connected").wait_for()
        assert search() == SENSES

        browser.open("https://notebook.example/cat", article("cat")).wait_for_timeout(30_000)
        browser.wait_for(lambda: search()[:3] == ["cat"] * 3, 180)
        assert json.loads(readlight("search", "spotted predator", "--json"))[0]["url"] == "https://notebook.example/cat"
