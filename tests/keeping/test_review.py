"""What was stored before a rule excluded it is held back until the user chooses."""

import pytest

from readlight import pipeline
from readlight.clock import now_ms
from readlight.keeping.rebuilding import rebuild
from readlight.keeping.review import review_stored
from readlight.protocol import events
from readlight.ranking.word_interest import words_of_page
from readlight.reading import recording
from readlight.settings import change_settings
from readlight.settings.sites import SiteSettings
from readlight.store.events import events_of_visit
from readlight.store.visits import select_visits
from tests.support import history
from tests.support.companion import RunningCompanion
from tests.support.history import recent_visits
from tests.support.main_job import RESULTS, SENSES, TEXTS

FORM = {"Content-Type": "application/x-www-form-urlencoded"}
JAGUAR = [events.Result(f"https://site{n}.example/", title, snippet) for n, (_, title, snippet) in enumerate(RESULTS)]
CHAT = "https://chatgpt.com/c/1"
DAY_AGO_MS = now_ms() - 86_400_000


@pytest.fixture
def earlier(workspace, monkeypatch):
    """A conversation about jaguars, and a click that led to a shared document, as a release with no such rules kept."""
    with monkeypatch.context() as patch:
        patch.setattr(recording, "is_excluded", lambda *_: False)
        history.read(workspace.store, CHAT, "Jaguar habitat", [TEXTS["cat"]], now_ms() - 60_000)
        history.search(workspace, "rota", [("https://docs.google.com/d/rota", "Rota")], DAY_AGO_MS)
        pipeline.finish(workspace)
    assert workspace.store.value("SELECT count(*) FROM measured_clicks") == 1
    return workspace


def first_sense(companion):
    return SENSES[companion.post("/api/rerank", {"query": "jaguar", "results": JAGUAR}).json["order"][1]]


def test_it_moves_nothing_and_appears_beside_no_search_until_it_is_kept(earlier, home):
    with RunningCompanion(home) as companion:
        socket, page = companion.socket(), companion.get("/").text
        assert ("1 visit<" in page, "1 click on a result" in page, "private conversation" in page) == (True,) * 3
        assert socket.call("rerank", query="jaguar", results=JAGUAR)["order"] == list(range(10))
        assert socket.call("read_before", query="jaguar habitat") == []
        assert companion.get("/api/search?q=jaguar").json[0]["url"] == CHAT
        assert earlier.store.value("SELECT count(*) FROM measured_clicks") == 0

        companion.post("/sites/held", "choice=keep", headers=FORM)
        assert first_sense(companion) == "cat"
        assert socket.call("read_before", query="jaguar habitat")[0]["url"] == CHAT
    review_stored(earlier.store)
    assert earlier.store.value("SELECT count(*) FROM held_pages") == 0
    assert earlier.store.value("SELECT count(*) FROM result_clicks") == 1


def test_forgetting_it_leaves_none_of_it_and_all_else(earlier, home):
    history.read(earlier.store, "https://cars.example/", "Cars", [TEXTS["car"]], DAY_AGO_MS)
    with RunningCompanion(home) as companion:
        answer = companion.post("/sites/held", "choice=forget", headers=FORM).text
    assert ("Forgot 1 visit." in answer, "Stored before" in answer) == (True, False)
    assert [visit.title for visit in recent_visits(earlier.store, 9)] == ["Cars"]
    stored = b"".join(path.read_bytes() for path in home.folder.rglob("*.db*"))
    assert [word for word in (b"capybara", b"chatgpt", b"d/rota") if word in stored] == []


def test_the_papers_ranker_loses_its_words_too(earlier):
    (visit,) = recent_visits(earlier.store, 9)
    assert "capybara" in words_of_page(earlier.store, visit.page_id)
    review_stored(earlier.store)
    assert words_of_page(earlier.store, visit.page_id) == {}


def test_it_stays_held_through_a_rebuild_and_counts_again_once_its_site_is_included(earlier):
    store = earlier.store
    before = pipeline.rerank(earlier, "jaguar", JAGUAR).order
    assert before != list(range(10))
    review_stored(store)
    assert pipeline.rerank(earlier, "jaguar", JAGUAR).order == list(range(10))
    rebuild(earlier)
    assert pipeline.rerank(earlier, "jaguar", JAGUAR).order == list(range(10))
    assert store.value("SELECT count(*) FROM result_clicks") == 0

    change_settings(store, SiteSettings, allowed=["chatgpt.com", "docs.google.com"])
    review_stored(store)
    pipeline.finish(earlier)
    assert pipeline.rerank(earlier, "jaguar", JAGUAR).order == before
    assert store.value("SELECT count(*) FROM result_clicks") == 1


def test_a_list_of_results_from_an_earlier_extension_steers_nothing(workspace):
    history.read(workspace.store, "https://www.mojeek.com/search?q=jaguar", "jaguar", [TEXTS["car"]], now_ms() - 60_000)
    assert pipeline.rerank(workspace, "jaguar", JAGUAR).order == list(range(10))


@pytest.mark.parametrize("url", ["https://www.chase.com/a", "https://x.com/messages/1", "https://my.diary.example/"])
def test_a_click_on_a_result_at_an_excluded_site_leaves_nothing(workspace, url):
    store = workspace.store
    change_settings(store, SiteSettings, excluded=["diary.example"])
    shown = [
        events.VisitBegan(0, DAY_AGO_MS, "https://search.example/?q=mine", "mine", role="results"),
        events.Searched(1, DAY_AGO_MS, "test", "mine", [events.Result(url, "Mine")], [0], "ranked"),
        events.Clicked(2, DAY_AGO_MS + 3_000, 200, 150),
    ]
    for batch in shown, [events.ResultClicked(3, DAY_AGO_MS + 3_100, 0)]:
        recording.record_events(store, "a-search", batch)
    pipeline.finish(workspace)
    (visit,) = select_visits(store, "")
    assert [type(event) for event in events_of_visit(store, visit.id)] == [events.VisitBegan, events.Searched]
    assert [store.value(f"SELECT count(*) FROM {table}") for table in ("result_clicks", "measured_clicks")] == [0, 0]
    assert visit.lost_events == 0


def test_taking_back_an_exclusion_does_not_let_direct_messages_in(companion):
    socket = companion.socket()

    def allowed_after(excluded):
        socket.call("exclude", site="x.com", excluded=excluded)
        return companion.socket().notice("state")["allowed_sites"]

    assert [allowed_after(excluded) for excluded in (True, False, False)] == [[], [], ["x.com"]]
    companion.post("/sites", "site=x.com&excluded=default", headers=FORM)
    state = companion.socket().notice("state")
    assert (state["allowed_sites"], state["excluded_sites"]) == ([], [])
