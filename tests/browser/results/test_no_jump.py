"""What each frame shows while a result page arrives, and what a search does not wait for."""

import threading

import pytest

from readlight.store.searches import recent_searches
from tests.support.recorded import Recorded, article
from tests.support.result_pages import HURRIED, RANKS, TWO_FRAMES, control, google_page, result, results
from tests.support.slow_engine import FRAME_LOG, SlowEngine

# A page that is left sooner is not recorded. It counts that second in steps, which a busy machine delays alike.
OVER_A_SECOND = "async () => { for (let step = 0; step < 6; step++) await new Promise((r) => setTimeout(r, 250)); }"
IS_ADMITTED = """async (url) => {
    const tab = (await chrome.tabs.query({})).find((each) => each.url === url);
    const reply = tab && (await chrome.tabs.sendMessage(tab.id, { name: "describePage" }).catch(() => null));
    return reply?.answer?.status;
}"""
IS_MARKED = """async (part) =>
    (await chrome.scripting.getRegisteredContentScripts()).some(({ matches }) => matches[0].includes(part))"""
STALL_ADMISSION = """() => {
    const { getZoom } = chrome.tabs;
    const admitted = new Promise((resolve) => (script.admit = () => resolve((chrome.tabs.getZoom = getZoom))));
    chrome.tabs.getZoom = (id) => admitted.then(() => getZoom(id));
}"""
NOTE_HOLDS = """<script>
    holds = new Set();
    look = ((look) => () => (look(), document.getAnimations().forEach((each) => holds.add(each))))(look);
</script>"""
STALLS = {
    "a backlog": ("script.stalled = []", "script.stalled.splice(0).forEach((send) => send()); script.stalled = null"),
    "a write": (
        """new Promise((begun) => (indexedDB.open("readlight").onsuccess = ({ target }) => {
            const batches = target.result.transaction("batches", "readwrite").objectStore("batches");
            const goOn = () => script.written || (batches.count().onsuccess = goOn);
            begun(void goOn());
        }))""",
        "script.written = true",
    ),
}


class Arrival:
    """A result page whose top, list and end are each sent when the test says so."""

    def __init__(self, desk, engine, listing, fragment=""):
        self.desk, self.gates = desk, [threading.Event() for _ in range(3)]
        top, rest = google_page("\0", "<footer>", before=f"{FRAME_LOG}{NOTE_HOLDS}<h1>Search</h1>").split("\0")
        waits = [gate.wait for gate in self.gates]
        self.url = engine.serve(desk.query, waits[0], top, waits[1], listing + rest, waits[2], "</footer>") + fragment
        self.page = desk.browser.context.new_page()
        self.page.evaluate("(url) => void setTimeout(() => location.assign(url))", self.url)

    def send_top(self, status="recording"):
        self.gates[0].set()
        self.await_status(status)
        if status == "recording":
            # Until the background has answered, the page itself may be held. A skipped one never is.
            self.page.wait_for_function("globalThis.holds")
            self.page.evaluate("holds.clear()")

    def await_status(self, status):
        self.desk.browser.wait_for(lambda: self.desk.browser.worker.evaluate(IS_ADMITTED, self.url) == status)

    def send_list(self):
        self.gates[1].set()
        self.page.wait_for_selector("footer", state="attached")

    def send_end(self):
        self.gates[2].set()
        self.page.wait_for_load_state()

    @property
    def painted(self):
        return painted(self.page)

    @property
    def was_held(self):
        return self.page.evaluate(f"{TWO_FRAMES}.then(() => holds.size > 0)")


def painted(page):
    return page.evaluate(f"{TWO_FRAMES}.then(() => painted.map(({{ titles }}) => titles.join('')))")


@pytest.fixture
def engine(desk):
    with SlowEngine() as engine:
        engine.add_to(desk.companion.home)
        yield engine


def after_preflight(desk, engine, listing=None, may_move=True, fragment=""):
    """Up to its list. The companion is asked before the engine has sent a byte."""
    desk.answer_preflight(may_move)
    arrival = Arrival(desk, engine, listing or results("ABC"), fragment)
    desk.browser.wait_for(lambda: desk.preflights == [desk.query])
    arrival.send_top()
    arrival.send_list()
    return arrival


def test_a_list_that_may_move_is_first_painted_in_its_final_order_before_the_page_is_whole(desk, engine):
    desk.hold()
    arrival = after_preflight(desk, engine)
    assert arrival.painted == []

    desk.release()

    assert desk.browser.wait_for(lambda: arrival.painted) == ["CBA"]
    arrival.send_end()
    assert desk.recorded(lambda search: search.ranking).order == [2, 1, 0]
    assert (arrival.painted, len(desk.asked), desk.preflights) == (["CBA"], 1, [desk.query])


def test_a_list_that_the_history_has_no_bearing_on_is_not_held(desk, engine):
    desk.hold()
    arrival = after_preflight(desk, engine, may_move=False)

    assert (arrival.painted, arrival.was_held) == (["ABC"], False)


def test_with_no_answer_the_hold_ends_by_itself_within_150_ms(desk, engine):
    desk.hold()
    arrival = after_preflight(desk, engine, fragment=HURRIED)

    assert desk.browser.wait_for(lambda: arrival.painted) == ["ABC"]
    lengths_ms = arrival.page.evaluate("[...holds].map(({ effect }) => effect.getComputedTiming().endTime)")
    assert len(lengths_ms) >= 3
    assert max(lengths_ms) <= 150


def test_a_page_that_is_there_before_the_background_has_answered_it_waits_too(desk, engine):
    worker = desk.browser.worker
    desk.answer_preflight(True)
    worker.evaluate(STALL_ADMISSION)
    try:
        arrival = Arrival(desk, engine, results("ABC"))
        desk.browser.wait_for(lambda: worker.evaluate(IS_MARKED, desk.query.replace(" ", "+") + "&"))
        arrival.gates[0].set()
        arrival.send_list()
        arrival.send_end()
        assert (arrival.painted, arrival.was_held) == ([], True)
    finally:
        worker.evaluate("script.admit()")

    assert desk.browser.wait_for(lambda: arrival.painted) == ["CBA"]


def test_a_ranking_that_fails_ends_the_hold(desk, engine):
    desk.answer(error="The disk is full.")
    arrival = after_preflight(desk, engine)

    assert desk.browser.wait_for(lambda: arrival.painted) == ["ABC"]


def test_a_preflight_that_comes_after_the_list_was_painted_does_not_take_it_away(desk, engine):
    desk.hold("foresee", "rerank")
    arrival = after_preflight(desk, engine)
    assert arrival.painted == ["ABC"]

    desk.release()

    desk.expect(arrival.page, "CBA")
    assert (arrival.painted, arrival.was_held) == (["ABC", "CBA"], False)


def test_a_search_that_is_switched_off_is_neither_asked_about_nor_held(desk, engine):
    first = after_preflight(desk, engine)
    first.send_end()
    control(first.page).get_by_role("button", name="Restore").click()
    control(first.page).get_by_role("button", name="Keep off").click()
    control(first.page).get_by_text("off for this search").wait_for()

    again = Arrival(desk, engine, results("ABC"))
    again.send_top()
    again.send_list()

    # A list that is not held may be painted while it is still arriving.
    assert all("ABC".startswith(order) for order in again.painted)
    assert (again.painted[-1], again.was_held, desk.preflights) == ("ABC", False, [desk.query])


@pytest.mark.parametrize(
    ("status", "message", "asked"), [("paused", "setPaused", {}), ("excluded", "setExcluded", {"site": "127.0.0.1"})]
)
def test_a_skipped_search_is_neither_asked_about_nor_held(desk, engine, status, message, asked):
    popup = desk.browser.open(desk.browser.extension_url("popup/popup.html"))
    tell = "([name, question]) => chrome.runtime.sendMessage({ name, question })"
    desk.answer_preflight(True)
    popup.evaluate(tell, [message, asked | {status: True}])
    try:
        arrival = Arrival(desk, engine, results("ABC"))
        arrival.send_top("waiting")
        arrival.send_list()
        arrival.send_end()
        arrival.await_status(status)

        assert (arrival.painted, arrival.was_held, desk.preflights) == (["ABC"], False, [])
    finally:
        popup.evaluate(tell, [message, asked | {status: False}])


def test_a_page_that_hydrates_shows_the_new_order_at_once_and_keeps_its_elements_until_it_has_loaded(desk, engine):
    engine.add_to(desk.companion.home, hydrated=True)
    tall = result("C").replace('class="g"', 'class="g" style="height: 300px"')
    arrival = after_preflight(desk, engine, f"{result('A')}<aside>Other</aside>{result('B')}{tall}")
    places = (
        "Object.fromEntries([...rso.children].map((each) => [each.textContent[0], each.getBoundingClientRect().y]))"
    )

    assert desk.browser.wait_for(lambda: arrival.painted) == ["CBA"]
    assert arrival.page.evaluate(RANKS) == [1, 2, 3]
    assert arrival.page.locator("readlight-marker, readlight-control").count() == 0
    drawn = arrival.page.evaluate(places)

    arrival.send_end()

    control(arrival.page).wait_for()
    assert arrival.page.evaluate(RANKS) == [3, 2, 1]
    assert (arrival.painted, arrival.page.evaluate(places)) == (["CBA"], drawn)


@pytest.mark.parametrize("schedule", ["setTimeout", "requestAnimationFrame"])
def test_a_single_page_engines_next_search_is_held_too(desk, schedule):
    page = desk.open(results("ABC"), FRAME_LOG)
    desk.expect(page, "CBA")
    desk.answer_preflight(True)
    page.evaluate("history.pushState(null, '', '?q=next')")
    desk.browser.wait_for(lambda: "next" in desk.preflights)
    # Messages to a tab keep their order, so by this answer it has had the preflight.
    desk.browser.worker.evaluate(IS_ADMITTED, page.url)

    page.evaluate(f"(html) => void {schedule}(() => (rso.innerHTML = html))", results("DEF"))

    desk.expect(page, "FED")
    assert painted(page)[-1] == "FED"
    assert "DEF" not in painted(page)


@pytest.mark.parametrize("stall", STALLS)
def test_the_page_just_read_reaches_the_companion_ahead_of_a_search_that_does_not_wait_for(desk, stall):
    recorded, worker, (begin, end) = Recorded(desk.browser, desk.store), desk.browser.worker, STALLS[stall]
    recorded.catch_up()
    urls = [f"https://notebook.example/{len(stall)}/{number}" for number in range(4)]
    worker.evaluate(begin)
    try:
        for url in urls:
            page = desk.browser.open(url, article("otters"))
            desk.browser.wait_for(lambda url=url: worker.evaluate(IS_ADMITTED, url) == "recording")
            page.evaluate(OVER_A_SECOND)
        desk.browser.serve(desk.url, google_page(results("ABC")))
        page.goto(desk.url)

        desk.expect(page, "CBA")

        sent = worker.evaluate("script.sent")
        assert urls[-1] in sent[: sent.index("rerank")]
    finally:
        worker.evaluate(end)
    recorded.catch_up()
    assert [[visit.lost_events for visit in recorded.visits(url)] for url in urls] == [[0]] * 4
    assert [search.query for search in recent_searches(desk.store, 9)].count(desk.query) == 1
