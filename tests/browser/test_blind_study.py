"""Blind studies in Chromium, with the real extension: on frozen results, with an eye tracker, and late rankings."""

import re
import signal
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import readlight as library
from readlight.clock import LATEST_MS, now_ms
from readlight.protocol import events
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from readlight.studies import folders, sessions
from readlight.studies.report.searches import searches_of
from tests.browser.test_study import Person, heading, press
from tests.support.command import readlight
from tests.support.content_world import in_content_world
from tests.support.frozen_study import PROTOCOL, TITLES, write_study
from tests.support.lsl import Outlet, on_loopback_only
from tests.support.recorded import Recorded
from tests.support.result_pages import google_page, results
from tests.support.sessions import PASSCODE

TRACKER = "\n[lsl.gaze]\nx = [1]\ny = [2]\nerror_deg = 0.5\nscreen_mm = [520, 290]\ndistance_mm = 650\n"
# Notes the order of the titles in every frame in which they can be seen. A resize observer has the last word
# before a frame is painted.
WATCH = """
window.seen = new Set();
const looker = new ResizeObserver(() => {
  looker.disconnect();
  const titles = [...document.querySelectorAll("#results h2")];
  if (titles.length && titles[0].checkVisibility({opacityProperty: true})) {
    titles.sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top);
    seen.add(titles.map((title) => title.textContent).join("|"));
  }
});
requestAnimationFrame(function look() {
  if (document.documentElement) looker.observe(document.documentElement);
  requestAnimationFrame(look);
});
"""
IS_COVERED = "getComputedStyle(document.documentElement).opacity === '0'"


def start_session(tab, companion):
    tab.goto(f"{companion.address}/studies/cats")
    tab.get_by_label("Passcode").fill(PASSCODE)
    press(tab, "Start a session")


def consent(person):
    heading(person.tab, "Before you begin")
    person.tab.get_by_label("I agree").check()
    press(person.tab, "Take part")
    heading(person.tab, re.compile("Task 1"))
    session = sessions.current_session(person.home)
    person.pseudonym, person.their_home = session.pseudonym, session.study(person.home).home_of(session.pseudonym)


def open_task(person):
    person.begin()
    with person.browser.context.expect_page() as opened:
        person.tab.get_by_role("link", name="Open the task's page").click()
    opened.value.wait_for_url(re.compile("^http"))
    return opened.value


def dwell(recorded, page, duration_ms):
    """Until the store shows that the page has been in front for so long from now."""
    until_ms = now_ms() + duration_ms
    page.wait_for_timeout(duration_ms)
    page.mouse.move(5, 5 + until_ms % 50)
    recorded.wait_for_event(page.url, events.PointerMoved, lambda event: event.t_ms >= until_ms)


def look_at(tracker, recorded, page, title):
    result = page.get_by_role("listitem").filter(has_text=title)
    top_px = result.evaluate("result => (result.scrollIntoView({block: 'center'}), scrollY)")
    recorded.wait_for_event(page.url, events.ViewportShown, lambda event: event.scroll_y_px == top_px)
    window, box = recorded.wait_for_event(page.url, events.WindowPlaced), result.bounding_box()
    x_px = window.origin_x_screen_px + window.pixel_ratio * (box["x"] + box["width"] / 2)
    y_px = window.origin_y_screen_px + window.pixel_ratio * (box["y"] + box["height"] / 2)
    since_ms = tracker.hold(x_px / window.screen.width_screen_px, y_px / window.screen.height_screen_px)
    page.wait_for_timeout(500)
    return (tracker.hold(-1, -1) - since_ms) / 1000


def take_part(person, tracker):
    """Returns the order seen in each task, and the seconds for which the tracker rested on results."""
    consent(person)
    orders, gazed_s = {}, {}
    with Store(person.their_home.database) as store:
        recorded, page = Recorded(person.browser, store), open_task(person)
        dwell(recorded, page, 4_000)
        page.close()
        press(person.tab, "I am done")
        for task, indices in ("first", (1, 8)), ("second", (7,)):
            page = open_task(person)
            recorded.wait_for_event(page.url, events.ResultsPlaced)
            page.mouse.move(5, 5)
            if tracker:
                person.browser.wait_for(lambda: gaze_between(store, now_ms() - 2_000, LATEST_MS))
            for index in indices if tracker else ():
                gazed_s[task, index + 1] = look_at(tracker, recorded, page, TITLES[index])
            dwell(recorded, page, 300)
            order, *others = page.evaluate("[...seen]")
            assert not others
            orders[task] = order.split("|")
            assert not re.search(r"<readlight|<iframe", page.content())
            page.close()
            press(person.tab, "I am done")
            person.tab.get_by_label("How long").fill("1.5")
            press(person.tab, "Continue")
    heading(person.tab, "You have finished")
    return orders, gazed_s


@on_loopback_only
def test_two_participants_take_a_blind_study_on_frozen_results_one_with_an_eye_tracker(browser, companion, tmp_path):
    pytest.importorskip("pandas")
    home = companion.home
    readlight(home, "study", "new", "cats", "--from", write_study(tmp_path / "draft", PROTOCOL + TRACKER))
    browser.context.add_init_script(WATCH)
    tab, hosts = browser.open(companion.login_link()), set()
    browser.context.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    tracked, untracked = Person(browser, tab, home), Person(browser, tab, home)
    with Outlet() as tracker:
        tracker.hold(-1, -1)
        start_session(tab, companion)
        first_orders, gazed_s = take_part(tracked, tracker)
    readlight(home, "study", "stop")
    start_session(tab, companion)
    second_orders, _ = take_part(untracked, None)
    readlight(home, "study", "stop")

    assert hosts == {"127.0.0.1", "study.localhost"}
    assert first_orders["second"] == second_orders["first"] == TITLES
    assert first_orders["first"] != TITLES != second_orders["second"]
    readlight(home, "study", "export", "cats", "--bundle", tmp_path / "cats.zip")
    tables = library.load_study(tmp_path / "cats.zip")
    searches = tables["searches"]
    assert list(searches.outcome) == ["ranked"] * 4
    assert searches.waited_ms.min() >= 595
    assert list(tables["answers"].number) == [1.5] * 4
    seen = tables["results"].merge(searches[["search", "task"]]).set_index(["task", "engine_rank"])
    first, second = (seen[seen.participant == person.pseudonym] for person in (tracked, untracked))
    assert list(first.loc["first"].sort_values("shown_rank").title) == first_orders["first"]
    assert first.gaze_s[first.gaze_s > 0].to_dict() == pytest.approx(gazed_s, abs=0.25)
    assert second.gaze_s.isna().all()
    on_screen = second.loc["first"].viewport_s
    assert on_screen[1] > 0.3
    assert on_screen[10] == 0

    readlight(home, "study", "report", "cats", "--out", tmp_path / "report.html")
    report = browser.open((tmp_path / "report.html").as_uri())
    for number, task in (2, "first"), (3, "second"):
        rows = report.get_by_role("group", name=f"Results looked at in Task {number}").locator("tbody tr")
        expect(rows.locator("th")).to_have_text([re.compile(", gaze$"), re.compile(", on screen$")])
        marked = rows.locator("td:has(mark)").evaluate_all("cells => cells.map((cell) => cell.cellIndex)")
        assert marked == [rank for gazed_task, rank in gazed_s if gazed_task == task]

    tab.goto(f"{companion.address}/studies/cats/participants/{tracked.pseudonym}/visits")
    tab.get_by_role("link", name="the jaguar · Search results").click()
    expect(tab.locator("#time")).to_contain_text("0:00 /")
    tab.get_by_label("Time", exact=True).press("End")
    expect(tab.locator("#stage .result b")).to_have_text(TITLES)
    gaze = tab.locator("#result-rows tr").filter(has_text=TITLES[7]).locator("td").nth(1).text_content()
    assert float(gaze) == pytest.approx(first.gaze_s["second", 8], abs=0.051)


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="holds the companion still by a signal")
def test_a_page_waits_for_a_late_ranking_and_one_that_never_comes_is_a_failure(browser, companion):
    protocol = """
        title = "Late"
        consent = "Yes."
        sites = ["google.com"]
        result_delay_ms = 0
        conditions = [{name = "ours", ranker = "engine"}]
        tasks = [{name = "search", instructions = "Search."}]
    """
    home, study = companion.home, folders.create_study(companion.home, "cats", protocol)
    person = Person(browser, browser.open(companion.login_link()), home)
    start_session(person.tab, companion)
    consent(person)
    person.begin()
    browser.wait_for(lambda: browser.worker.evaluate("chrome.scripting.getRegisteredContentScripts()"))
    with Store(person.their_home.database) as store:
        recorded = Recorded(browser, store)
        recorded.wait_for_event(
            browser.open("https://www.google.com/search?q=soon", google_page(results("AB"))).url, events.Searched
        )
        companion.process.send_signal(signal.SIGSTOP)
        try:
            late = browser.open("https://www.google.com/search?q=late", google_page(results("ABC")))
            expect(late.locator("[data-readlight-rank]")).to_have_count(3)
            late.mouse.wheel(0, 50)
            late.wait_for_timeout(2_100)
            assert late.evaluate(IS_COVERED)
            never = browser.open("https://www.google.com/search?q=never", google_page(results("ABC")))
            expect(never.locator("[data-readlight-rank]")).to_have_count(3)
            # The wait's limit is looked at again when a result is added.
            in_content_world(never, "{ const now = performance.now(); performance.now = () => now + 60_000; }")
            never.evaluate("""() => {
                const last = document.querySelector('[data-readlight-rank="3"]');
                last.after(last.cloneNode(true));
            }""")
            never.wait_for_function(f"!({IS_COVERED})")
        finally:
            companion.process.send_signal(signal.SIGCONT)
        late.bring_to_front()
        late.wait_for_function(f"!({IS_COVERED})")
        for page in late, never:
            recorded.wait_for_event(page.url, events.Searched)
        searches = {each.query: each for each in searches_of(folders.participants(study)[0], store)}
    assert (searches["late"].outcome, searches["never"].outcome) == ("ranked", "unanswered")
    assert searches["late"].waited_ms > 2_000
    assert "Left out of the comparison: unanswered" in companion.get("/session/quality").text

    popup = recorded.popup(late)
    expect(popup.get_by_role("heading", level=2)).to_contain_text("Recording")
    expect(popup.get_by_role("button")).to_have_text(["Dashboard", "Pause"])
    assert "order" not in popup.get_by_role("main").inner_text()


def test_a_time_limit_ends_a_task_and_brings_the_session_back_in_another_language(browser, companion, tmp_path):
    protocol = """
        title = "Katzen"
        consent = "Ja."
        design = "between"
        language = "de"
        conditions = [{name = "a", ranker = "engine"}, {name = "b", ranker = "engine"}]
        questions = [{name = "alter", text = "Alter?", when = "end", kind = "number", minimum = 18}]

        [[tasks]]
        name = "lesen"
        instructions = "Lesen Sie."
        start = {a = "pages/1.html", b = "pages/2.html"}
        time_limit_s = 2

        [words]
        begin = "Los <geht's>"
        time_is_up = "Die Zeit ist um."
    """
    home = companion.home
    readlight(home, "study", "new", "cats", "--from", write_study(tmp_path / "draft", protocol))
    person = Person(browser, tab := browser.open(companion.login_link()), home)
    start_session(tab, companion)
    consent(person)
    expect(tab.get_by_role("main")).to_have_attribute("lang", "de")
    expect(tab.get_by_text("not connected")).to_have_count(0)
    # Another tab is in front from the start, however slow the machine.
    browser.open(f"http://study.localhost:{companion.port}/pages/1.html")
    press(tab, "Los <geht's>")
    front = "chrome.tabs.query({active: true, lastFocusedWindow: true}).then(([tab]) => tab.url)"
    expect(tab.get_by_text("Die Zeit ist um.")).to_be_visible()
    (run,) = folders.participants(folders.open_study(home, "cats"))[0].runs
    assert (run.timed_out, run.end_ms - run.start_ms) == (True, 2_000)
    browser.wait_for(lambda: browser.worker.evaluate(front).endswith("/session"))
