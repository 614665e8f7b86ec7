"""Set-up's buttons, and the commands that the dashboard and the popup show."""

import html
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode

import pytest

from readlight.home import Home, platform_home
from readlight.invocation import as_typed, program, windows_line
from readlight.memory.profiles import profile_name
from readlight.server.pairing import write_extension
from readlight.store.database import Store
from tests.support.browser_profiles import Profile
from tests.support.companion import RunningCompanion
from tests.support.pages import Pages
from tests.support.waiting import wait_for

FORM = {"Content-Type": "application/x-www-form-urlencoded"}
ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(sys.platform != "linux", reason="the profiles are where Linux has them")
def test_the_history_of_the_ticked_browsers_is_imported(home, store, tmp_path):
    user = tmp_path / "user"
    with (
        Profile(user / ".config/google-chrome/Default") as chrome,
        Profile(user / ".mozilla/firefox/a1b2c3d4.work", "firefox") as firefox,
        RunningCompanion(home, env={"HOME": str(user), "XDG_CONFIG_HOME": str(user / ".config")}) as companion,
    ):
        chrome.visit("https://otters.example/", "Otters")
        firefox.visit("https://office.example/", "Office")
        assert "Default" not in companion.get("/welcome").text
        listed = companion.post("/welcome/profiles").text
        assert "Chrome, profile “Default”" in listed
        assert "Firefox, profile “work”" in listed

        assert companion.post("/welcome/history", urlencode({"profile": home.database}), headers=FORM).status == 400
        assert companion.post("/welcome/history", urlencode({"profile": chrome.path}), headers=FORM).status == 303
        wait_for(lambda: "Imported." in companion.get("/welcome/history").text)
        assert "Visits added: 1." in companion.get("/welcome").text
    assert store.rows("SELECT title FROM pages") == [("Otters",)]


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("Local/Microsoft/Edge/User Data/Profile 1/History", "Edge, profile “Profile 1”"),
        (".config/BraveSoftware/Brave-Browser/Default/History", "Brave, profile “Default”"),
        ("chrome/.config/chromium/Default/History", "Chromium, profile “Default”"),
        ("Firefox/Profiles/x0y1z2ab.default-release/places.sqlite", "Firefox, profile “default-release”"),
    ],
)
def test_a_profile_is_named_by_its_browser(path, name):
    assert profile_name(Path("/users", path)) == name


def test_the_demo_imports_and_installs_nothing(home, store):
    pages = Pages(home, store, is_demo=True)
    for path in "/welcome", "/welcome/profiles", "/welcome/history", "/welcome/login":
        assert "The demo cannot be set up" in pages.post(path).json["error"]


def test_shown_commands_work_in_any_folder_with_nothing_on_the_path(tmp_path):
    home, elsewhere = Home(tmp_path / "my data & more").create(), tmp_path / "elsewhere"
    elsewhere.mkdir()
    with Store(home.database) as store:
        page = Pages(home, store).get("/privacy").text
        write_extension(store, home.extension, 1)
    export = html.unescape(re.search(r"<code>([^<]* export [^<]*)</code>", page)[1])
    start = json.loads((home.extension / "pairing.json").read_bytes())["command"]

    def run(line):
        bare = os.environ | {"PATH": str(elsewhere)}
        return subprocess.run(line, shell=True, cwd=elsewhere, env=bare, capture_output=True, text=True, check=True)

    run(export)
    assert (elsewhere / "readlight-export.zip").is_file()
    assert "my data & more" in run(f"{start} token list").stdout
    assert not (tmp_path / "home").exists()


def test_no_page_spells_a_command_out_for_itself():
    files = [*ROOT.glob("companion/readlight/server/templates/*"), *ROOT.glob("extension/popup/*")]
    files += [ROOT / "extension/shared/summary.js", *ROOT.glob("companion/readlight/server/static/**/*.js")]
    assert [file.name for file in files if re.search(r"[>“`]readlight( [a-z]|”)", file.read_text("utf-8"))] == []


def test_only_a_command_in_a_message_is_rewritten(home):
    message = "`readlight stop` stops readlight. See `readlight.db`, or run `readlight`."
    line = program(home)
    assert as_typed(message, home) == f"`{line} stop` stops readlight. See `readlight.db`, or run `{line}`."
    assert "--home" in line
    assert "--home" not in program(platform_home())


def test_on_windows_a_line_never_begins_with_a_quote():
    words = [r"C:\Users\Home PC\readlight\.venv\Scripts\readlight.exe", "--home", r"D:\R & D"]
    assert windows_line(words) == r'C:\Users\"Home PC"\readlight\.venv\Scripts\readlight.exe --home "D:\R & D"'
    assert windows_line(["readlight"]) == "readlight"
