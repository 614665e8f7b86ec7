import json
import os
import re
import time
import zipfile

import pytest

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError, UnavailableError
from readlight.keeping import forgetting
from readlight.keeping.backups import write_backup
from readlight.keeping.export import write_export
from readlight.keeping.spans import parse_span
from readlight.memory.lookup import look_up
from readlight.memory.search import search_history
from readlight.memory.words import index_words
from readlight.protocol import events
from readlight.reading.mentions import list_some
from readlight.reading.recording import record_events
from readlight.settings import change_settings, load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.store import database
from readlight.store.corrections import add_dislike, dislikes
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from readlight.store.history import Listing, add_listed_visit
from readlight.store.rankings import RankedResult, RankingRecord, add_ranking
from readlight.store.searches import recent_searches
from readlight.store.tables import one_moment
from readlight.store.visits import Page
from readlight.store.wrist import HEART_RATE, WristSample, add_samples, samples_between
from tests.support.command import readlight
from tests.support.history import read, recent_visits, search
from tests.support.main_job import RESULTS, SENSES, TEXTS
from tests.support.past_searches import visit_results
from tests.support.work import bytes_of

URL = "https://notes.quokkaville.example/zebrawood"
SECRETS = ["quokkaville", "zebrawood", "xylophonist", "capybara and kills"]
HOUR_MS = 3_600_000


@pytest.fixture
def then_ms():
    return now_ms() - 3 * DAY_MS


@pytest.fixture
def history(workspace, store, then_ms):
    """The secret page, found through a search that quotes it, and a later page that must survive."""
    search(
        workspace, "wood", [(URL, "Zebrawood", "The xylophonist wrote"), ("https://b.example/", "B")], then_ms - 9000
    )
    key = read(store, URL, "Zebrawood", [TEXTS["cat"], "The xylophonist wrote this about the jaguar."], then_ms)
    read(store, "https://kept.example/", "Kept", ["A sourdough starter needs flour and water."], now_ms() - HOUR_MS)
    add_samples(store, [WristSample(HEART_RATE, t_ms, 70) for t_ms in (then_ms, now_ms() - HOUR_MS)])
    pipeline.finish(workspace)
    return key


def traces(workspace, tmp_path):
    """Which secrets are in any file of the home, or come out when the compressed rows are unpacked."""
    held = bytes_of(workspace.home)
    write_export(workspace, tmp_path / "export.zip")
    with zipfile.ZipFile(tmp_path / "export.zip") as archive:
        held += b"".join(map(archive.read, archive.namelist()))
    (tmp_path / "export.zip").unlink()
    return [secret for secret in SECRETS if secret.encode() in held.lower()]


def first_sense(workspace):
    results = [events.Result(f"https://{n}.example/", title, snippet) for n, (_, title, snippet) in enumerate(RESULTS)]
    return SENSES[pipeline.rerank(workspace, "jaguar", results).order[0]]


@pytest.mark.parametrize("way", ["page", "site", "span", "retention", "everything"])
def test_what_is_forgotten_is_in_no_file_and_moves_no_result(workspace, store, history, then_ms, tmp_path, way):
    assert traces(workspace, tmp_path) == SECRETS
    assert first_sense(workspace) == "cat"

    if way == "page":
        forgetting.forget_page(workspace, f"{URL.removeprefix('https://')}?utm_source=mail")
    elif way == "site":
        forgetting.forget_site(workspace, "Quokkaville.example", subdomains=True)
    elif way == "span":
        forgetting.forget_span(workspace, then_ms - 10_000, then_ms + 1_000)
    elif way == "retention":
        change_settings(store, KeepingSettings, retention_days=2)
        forgetting.forget_expired(workspace)
    else:
        forgetting.forget_everything(workspace)

    assert traces(workspace, tmp_path) == []
    assert first_sense(workspace) == "other"
    assert URL not in [hit.url for hit in search_history(workspace, "xylophonist jaguar")]
    assert not gaze_between(store, 0, then_ms + HOUR_MS)
    kept = way != "everything"
    assert [visit.title for visit in recent_visits(store, 9)] == ["Kept"] * kept
    assert bool(gaze_between(store, then_ms + HOUR_MS, now_ms())) == kept
    assert len(samples_between(store, HEART_RATE, 0, now_ms())) == (2 if way in ("page", "site") else kept)
    assert store.value("PRAGMA integrity_check") == "ok"


def test_forgetting_everything_takes_the_face_calibration_and_a_span_does_not(workspace, store, home):
    with store.transaction():
        store.execute(
            "INSERT INTO calibrations (camera, left_screen_px, top_screen_px, width_screen_px, height_screen_px, model)"
            " VALUES ('0', 0, 0, 1440, 900, 'my-eyes')"
        )
        store.execute(
            "INSERT INTO calibration_checks (t_ms, error_mm, error_deg, precision_deg, distance_mm, dots)"
            " VALUES (5, 20, 2, 1, 600, 9)"
        )
        store.execute("INSERT INTO resting_faces (camera, cues) VALUES ('0', 'my-face')")
    counts = [f"SELECT count(*) FROM {table}" for table in ("calibrations", "calibration_checks", "resting_faces")]
    forgetting.forget_span(workspace, 0, now_ms())
    assert list(map(store.value, counts)) == [1, 1, 1]
    forgetting.forget_everything(workspace)
    assert list(map(store.value, counts)) == [0, 0, 0]
    assert not re.search(b"my-eyes|my-face", bytes_of(home))


def test_a_span_takes_its_photos_and_leaves_the_others(workspace, store, home, then_ms):
    with store.transaction():
        for t_ms, name in (then_ms, b"thumbnail-gone"), (then_ms + DAY_MS, b"thumbnail-kept"):
            photo_id = store.value("INSERT INTO photos VALUES (NULL, ?, 'exif', 4, 3, ?) RETURNING id", [t_ms, name])
            store.execute("INSERT INTO photo_thumbnails VALUES (?, ?)", [photo_id, name])
    assert str(forgetting.forget_span(workspace, then_ms - 1, then_ms + 1)) == "Forgot 1 photo."
    assert set(re.findall(b"thumbnail-(gone|kept)", bytes_of(home))) == {b"kept"}


@pytest.mark.parametrize("by_itself", [False, True])
def test_a_disk_that_fills_after_the_deletion_says_that_erasing_is_left(workspace, store, history, tmp_path, by_itself):
    for number in range(30):
        read(store, f"https://a.example/{number}", "A", [" ".join(f"w{number}x{n}" for n in range(400))], number, 1)
    while index_words(workspace) or list_some(store):
        pass
    # Leaves no free page for merging the index, which needs more than the deletion gives back.
    store.execute("VACUUM")
    store.execute(f"PRAGMA max_page_count = {store.value('PRAGMA page_count')}")
    with pytest.raises(UnavailableError, match=r"deleted from the history, but not yet erased.* is full") as raised:
        forgetting.forget_page(workspace, URL)
    assert "lost" not in str(raised.value)
    assert b"xylophonist" in bytes_of(workspace.home)
    store.execute("PRAGMA max_page_count = 1000000")
    if by_itself:
        while pipeline.tidy_some(workspace):
            pass
    else:
        assert "deleted earlier is now erased" in str(forgetting.forget_page(workspace, URL))
    assert traces(workspace, tmp_path) == []


def test_a_deletion_that_cannot_finish_says_that_the_page_is_still_stored(workspace, store, history, monkeypatch):
    monkeypatch.setattr(database, "LOCK_PATIENCE_S", 0.05)
    with (
        Store(store.path) as other,
        other.transaction(),
        pytest.raises(UnavailableError, match=r"still stored.* locked"),
    ):
        forgetting.forget_page(workspace, URL)
    assert forgetting.forget_page(workspace, URL).visits == 1


def test_a_reader_that_keeps_the_old_log_alive_is_not_taken_for_success(workspace, store, history, monkeypatch):
    monkeypatch.setattr(database, "LOCK_PATIENCE_S", 0.05)
    with Store(store.path) as other, one_moment(other):
        other.value("SELECT count(*) FROM visits")
        with pytest.raises(UnavailableError, match=r"not yet erased.* Another program"):
            forgetting.forget_page(workspace, URL)


def test_a_search_that_listed_a_forgotten_page_keeps_its_other_results(workspace, store, history):
    forgetting.forget_page(workspace, URL)
    assert [result.title for result in recent_searches(store, 1)[0].results] == ["(forgotten)", "B"]


def test_a_dislike_goes_with_its_site_even_when_its_search_is_long_gone(workspace, store):
    for site in "a.example", "b.example":
        add_dislike(store, now_ms(), site, "A title", b"", b"")
    forgetting.forget_site(workspace, "a.example")
    assert [dislike.site for dislike in dislikes(store)] == ["b.example"]


def test_a_page_is_known_as_the_address_bar_shows_it(workspace, store):
    for url in "https://www.a.example/sea/", "http://a.example/sea", "https://a.example/sea?page=2":
        read(store, url, url, ["Text."], now_ms() - HOUR_MS, 1)
    assert forgetting.forget_page(workspace, "a.example/sea").visits == 2
    assert [visit.url for visit in recent_visits(store, 9)] == ["https://a.example/sea?page=2"]


def test_a_site_takes_its_subdomains_only_if_asked_and_never_a_site_that_ends_alike(workspace, store):
    for host in "a.example", "www.a.example", "b.a.example", "ba.example":
        read(store, f"https://{host}/", host, ["Text."], now_ms() - HOUR_MS, 1)
    with pytest.raises(ReadlightError, match="every site that ends"):
        forgetting.forget_site(workspace, "example", subdomains=True)
    assert (
        str(forgetting.forget_site(workspace, "a.example")) == "Forgot 2 visits. Its subdomains were kept: b.a.example."
    )
    assert forgetting.forget_site(workspace, "a.example", subdomains=True).visits == 1
    assert [visit.site for visit in recent_visits(store, 9)] == ["ba.example"]


def test_a_span_spares_a_tab_that_sat_in_the_background_and_another_visit_to_the_same_page(workspace, store, then_ms):
    waited = [
        events.VisitBegan(0, then_ms - HOUR_MS, "https://tab.example/", "Tab"),
        events.Presence(1, then_ms + HOUR_MS, True),
    ]
    record_events(store, "background-tab", waited)
    read(store, URL, "Page", ["Always here.", "Only the first time."], then_ms)
    read(store, URL, "Page", ["Always here."], then_ms + DAY_MS)
    assert forgetting.forget_span(workspace, then_ms + 1_000, then_ms + 2_000).visits == 1
    assert sorted(visit.title for visit in recent_visits(store, 9)) == ["Page", "Tab"]
    assert store.rows("SELECT text FROM passages") == [("Always here.",)]


def test_an_open_tab_and_a_late_queue_do_not_bring_it_back(workspace, store, history, then_ms):
    forgetting.forget_span(workspace, then_ms, then_ms + HOUR_MS)
    assert record_events(store, history, [events.Presence(500, now_ms(), True)]) == []
    late = read(store, URL, "Late", ["Queued."], then_ms + 60_000, camera=False)
    assert record_events(store, late, [events.Presence(500, now_ms(), True)]) == []
    assert [visit.title for visit in recent_visits(store, 9)] == ["Kept"]


def test_the_backups_that_may_still_hold_it_are_named(workspace, history, then_ms, tmp_path):
    older, deleted = (write_backup(workspace, tmp_path / name) for name in ("older.zip", "deleted.zip"))
    os.utime(older, (then_ms / 1000 - 60,) * 2)
    deleted.unlink()
    holding = [write_backup(workspace), write_backup(workspace, tmp_path / "elsewhere.zip")]
    forgotten = forgetting.forget_page(workspace, URL)
    assert forgotten.backups == sorted(holding)
    assert str(holding[1]) in str(forgotten)


def test_the_command_forgets_beside_a_running_companion(companion, home, workspace, history, tmp_path):
    assert companion.get("/api/search?q=xylophonist").json[0]["url"] == URL
    assert "--yes" in readlight(home, "forget", "everything", check=False).stderr
    assert "This erases 3 visits" in readlight(home, "forget", "span", "30d", check=False).stderr
    assert readlight(home, "forget", "page", URL).stdout == "Forgot 1 visit.\n"
    assert URL not in json.dumps(companion.get("/api/search?q=xylophonist").json)
    assert traces(workspace, tmp_path) == []


def test_retention_says_what_it_would_erase_and_waits_to_be_confirmed(companion, store, history):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert "This erases 2 visits" in companion.post("/data/retention", "days=2", headers=form).text
    assert load_settings(store, KeepingSettings).retention_days == 0
    assert len(recent_visits(store, 9)) == 2
    companion.post("/data/retention", "days=2&confirmed=", headers=form)
    assert [visit.title for visit in recent_visits(store, 9)] == ["Kept"]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="TZ does not set the zone on Windows")
def test_a_day_is_the_computers_own_even_when_the_clocks_change(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "AEST-10AEDT,M10.1.0,M4.1.0/3")
        time.tzset()
        # Midnight in Sydney is 13:00 UTC in summer, and 5 April 2026 has 25 hours.
        spans = parse_span("2026-04-05", "2026-04-05"), parse_span("2026-04-05T00:00", "2026-04-04T14:00Z")
    time.tzset()
    assert spans == ((1_775_307_600_000, 1_775_397_599_999), (1_775_307_600_000, 1_775_311_200_000))
    with pytest.raises(ReadlightError, match="01/02/2026"):
        parse_span("01/02/2026", "")


def test_a_span_that_runs_backwards_is_refused_before_anyone_is_asked_to_confirm_it():
    with pytest.raises(ReadlightError, match="ends before it begins"):
        parse_span("2026-04-06", "2026-04-04")


@pytest.mark.parametrize("way", ["search", "everything"])
def test_a_forgotten_search_is_in_no_file_and_the_others_stay(workspace, store, then_ms, tmp_path, way):
    query, shared = "Quokkaville  Éclair", "https://www.startpage.com/sp/search"
    visit_results(store, "quokka", then_ms - DAY_MS, "A", engine="startpage", url=shared)
    visit_results(store, query, then_ms, "A", engine="startpage", url=shared)
    # The first ranking was replaced by one that was then shown.
    for name in "replaced", "shown":
        result = RankedResult("a.example", "Zebrawood", "The xylophonist wrote", None, "{}", "[]")
        add_ranking(store, RankingRecord(name, then_ms + 1, "default", [result]))
    add_dislike(store, then_ms + 2, "a.example", "Zebrawood", b"", b"")
    still_open = visit_results(store, query, then_ms, ["Zebrawood"], names=["Zebrawood"], ranking="shown")
    # As format 7 converted it.
    store.execute("UPDATE searches SET query_key = lower(query) WHERE engine = 'google'")
    pictures = "https://www.google.com/search?q=quokkaville+%C3%A9clair&udm=2"
    record_events(store, "pictures", [events.VisitBegan(0, then_ms, pictures, query, role="results")])
    listing = Listing(9, pictures, "quokkaville éclair")
    add_listed_visit(store, "history:1", Page("https://kept.example/", "kept.example", "Kept"), then_ms, 0, listing)
    pipeline.finish(workspace)
    assert traces(workspace, tmp_path) == SECRETS[:3]

    if way == "search":
        assert str(forgetting.forget_search(workspace, "quokkaville éclair")) == "Forgot 1 search."
    else:
        forgetting.forget_everything(workspace)

    assert record_events(store, still_open, [events.Presence(9, now_ms(), True)]) == []
    assert traces(workspace, tmp_path) == []
    assert b"eclair" not in bytes_of(workspace.home)
    assert store.value("SELECT count(*) FROM learned_ranker") == 0
    kept = way == "search"
    assert [hit.title for hit in look_up(workspace, "quokka").hits] == ["quokka"] * kept
    assert [visit.title for visit in recent_visits(store, 9)] == ["Kept"] * kept
    assert store.value("SELECT count(*) FROM result_clicks") == kept
    assert not forgetting.forget_search(workspace, query)
