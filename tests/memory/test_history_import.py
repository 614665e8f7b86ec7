import json
import sqlite3

import pytest

from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError
from readlight.keeping.forgetting import forget_page, forget_span
from readlight.memory.history_import import import_history
from readlight.memory.profiles import find_histories, histories_at
from readlight.settings import change_settings
from readlight.settings.keeping import KeepingSettings
from readlight.settings.sites import SiteSettings
from readlight.store.browser_history import ListedVisit, read_history
from readlight.store.visits import select_visits, waiting_visits
from tests.ranking.senses import CAT
from tests.support.browser_profiles import T_MS, Profile
from tests.support.command import readlight


def run(workspace, listed):
    return dict(import_history(workspace, listed, lambda _: None))


def stored(store):
    return [(visit.url, visit.title, visit.start_ms) for visit in select_visits(store, "ORDER BY visits.id")]


@pytest.mark.parametrize(
    ("browser", "unshown"),
    [("chromium", [0x30000003, 0x30000008, 0x10000000, -0x80000000]), ("firefox", [4, 7, 8, 9])],
)
def test_a_locked_history_gives_the_pages_that_were_shown(tmp_path, browser, unshown):
    with Profile(tmp_path / "profile", browser) as profile:
        profile.visit("https://late.example/", None, T_MS + 1, how=-0x60000000 if browser == "chromium" else 5)
        profile.visit("https://early.example/", "Früh 早")
        profile.visit("https://hidden.example/", hidden=1)
        for how in unshown:
            profile.visit("https://frame-reload-or-redirect.example/", how=how)
        before = {file: file.read_bytes() for file in profile.path.parent.iterdir()}
        assert read_history(profile.path) == [
            ListedVisit("https://early.example/", "Früh 早", T_MS),
            ListedVisit("https://late.example/", "", T_MS + 1),
        ]
        assert {file: file.read_bytes() for file in profile.path.parent.iterdir()} == before


def test_exclusions_and_cleaning_apply_and_a_second_run_adds_nothing(workspace, store):
    change_settings(store, SiteSettings, excluded=("private.example",))
    kept = ListedVisit("https://me:pw@news.example/a?utm_source=x&id=7&access_token=s3cret#top", " Otter\nnews ", T_MS)
    excluded = ["https://www.private.example/", "https://mail.google.com/mail/", "https://shop.example/login"]
    other = ["chrome://settings", "file:///notes.txt", "https://www.google.de/search?q=otters", "http://[bad", ""]
    listed = [kept, *(ListedVisit(url, "Otter", T_MS) for url in excluded + other)]
    listed += [ListedVisit("http://127.0.0.1:47615/", "Overview · Readlight", T_MS), kept._replace(t_ms=10**17)]
    assert run(workspace, listed) == {"added": 1, "excluded": 3, "other": 7}
    assert run(workspace, listed) == {"repeated": 1, "excluded": 3, "other": 7}
    assert stored(store) == [("https://news.example/a?id=7", "Otter news", T_MS)]
    assert not waiting_visits(store, 1)


def test_a_recorded_page_keeps_its_title_and_text_and_its_visit_is_not_doubled(library):
    visit = library.add("cat", CAT, "Jaguars", dwell_s=30)
    listed = [ListedVisit(visit.url, "Loading…", t_ms) for t_ms in (T_MS, visit.start_ms - 2_000)]
    assert run(library.workspace, listed) == {"added": 1, "repeated": 1}
    (hit,) = library.hits("capybaras when:march when:tuesday")
    assert (hit.title, hit.visit_id, hit.visited_ms) == ("Jaguars", visit.id, T_MS)


def test_what_was_forgotten_or_has_expired_does_not_come_back(workspace, store):
    listed = [ListedVisit(f"https://a.example/{days}", "", now_ms() - days * DAY_MS) for days in (1, 3, 50, 200)]
    assert run(workspace, listed[:3]) == {"added": 3}
    forget_span(workspace, now_ms() - 4 * DAY_MS, now_ms() - 2 * DAY_MS)
    forget_page(workspace, "https://a.example/50")
    change_settings(store, KeepingSettings, retention_days=100)
    assert run(workspace, listed) == {"repeated": 1, "excluded": 3}


@pytest.mark.parametrize(
    ("platform", "files"),
    [
        (
            "linux",
            [
                ".config/BraveSoftware/Brave-Browser/Profile 2/History",
                ".config/mozilla/firefox/b.default/places.sqlite",
                ".config/opera/History",
                ".mozilla/firefox/a.default/places.sqlite",
                ".var/app/com.google.Chrome/config/google-chrome/Default/History",
                "snap/chromium/common/chromium/Default/History",
                "snap/firefox/common/.mozilla/firefox/c.default/places.sqlite",
            ],
        ),
        (
            "darwin",
            [
                "Library/Application Support/Firefox/Profiles/a.default/places.sqlite",
                "Library/Application Support/Google/Chrome/Default/History",
            ],
        ),
        (
            "win32",
            [
                "AppData/Local/Microsoft/Edge/User Data/Default/History",
                "AppData/Roaming/Mozilla/Firefox/Profiles/a.default/places.sqlite",
            ],
        ),
    ],
)
def test_profiles_are_found_where_each_system_keeps_them(tmp_path, platform, files):
    for file in [*files, ".config/chromium/Guest Profile/History", ".config/Editor/User/History"]:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).touch()
    found = find_histories(platform, {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)})
    assert found == [tmp_path.resolve() / file for file in files]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_firefox_profile_kept_elsewhere_is_found_by_its_listing(tmp_path, encoding):
    (tmp_path / "firefox").mkdir()
    with pytest.raises(ReadlightError, match="holds no browser profile"):
        histories_at(tmp_path / "firefox")
    (tmp_path / "firefox" / "profiles.ini").write_text(
        f"[Profile0]\nName=Café\r\nPath={tmp_path / '100%'}\r\n", encoding
    )
    with Profile(tmp_path / "100%", "firefox") as profile:
        assert histories_at(tmp_path / "firefox") == [profile.path.resolve()]


@pytest.mark.parametrize("damage", ["empty", "text", "cut", "foreign"])
def test_a_file_that_is_no_history_is_named(tmp_path, damage):
    with Profile(tmp_path) as profile:
        profile.visit("https://a.example/")
        if damage == "foreign":
            profile.database.executescript("DROP TABLE visits; CREATE VIEW visits AS SELECT 1")
    whole = profile.path.read_bytes()
    profile.path.write_bytes({"empty": b"", "text": b"url,title\n" * 50, "cut": whole[:5000]}.get(damage, whole))
    with pytest.raises(ReadlightError, match="History is damaged, or is not a Chromium or Firefox history"):
        read_history(profile.path)


def test_recording_can_write_while_an_import_runs(workspace):
    def write_at_once(_):
        other = sqlite3.connect(workspace.home.database, timeout=0, isolation_level=None)
        seen.append(other.executescript("BEGIN IMMEDIATE; COMMIT").execute("SELECT count(*) FROM visits").fetchone()[0])
        other.close()

    seen = []
    import_history(workspace, [ListedVisit(f"https://a.example/{n}", "", T_MS) for n in range(450)], write_at_once)
    assert seen == [200, 400, 450]


def test_the_command_imports_the_sound_profiles_and_reports_the_rest(home, tmp_path):
    (tmp_path / "browser" / "Broken").mkdir(parents=True)
    (tmp_path / "browser" / "Broken" / "History").write_text("Not a database, but long enough to be read as one.")
    with Profile(tmp_path / "browser" / "Default") as profile:
        profile.visit("https://otters.example/", "Why otters juggle")
        done = readlight(home, "import", "history", tmp_path / "browser", check=False)
    assert (done.returncode, "Visits added: 1." in done.stdout, "Broken" in done.stderr) == (1, True, True)
    assert json.loads(readlight(home, "search", "juggling", "--json").stdout)[0]["url"] == "https://otters.example/"
