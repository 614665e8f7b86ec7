"""Markers, the frame behind them, switching off, and looking deeper."""

import json

import pytest
from playwright.sync_api import expect

from readlight.store.searches import recent_searches
from tests.ranking.senses import CAT, JAGUAR
from tests.support.command import readlight
from tests.support.result_pages import RANKS, control, google_page, result, results, titles

SECRET = "Capybaras <img src=x> graze by the river."
PASSAGE = {"text": SECRET, "title": "Rodents", "url": "https://zoo.example/", "read_ms": 1_750_000_000_000}
# All that a page's own script can reach, open shadow roots included.
VISIBLE_TO_PAGE = """() => {
    const read = (root) =>
        root.innerHTML + [...root.querySelectorAll("*")].map(({ shadowRoot }) => shadowRoot && read(shadowRoot));
    const loads = performance.getEntries().map(({ name }) => name);
    return JSON.stringify([read(document.documentElement), loads, window.length, window.heard]);
}"""
UNCOVERED = "import('./frame.js').then(({ change }) => change('explain')).then(() => true, () => false)"
LISTENER = "<script>heard = []; addEventListener('message', ({ data }) => heard.push(data))</script>"


def markers(page):
    return page.locator("readlight-marker button")


def frames_of(page):
    return [frame for frame in page.frames if "/frames/why.html" in frame.url]


def open_why(browser, page, marker):
    marker.click()
    frame = browser.wait_for(lambda: frames_of(page))[0]
    frame.get_by_role("button", name="Pin").wait_for()
    return frame


def press(browser, page, frame, name):
    """The browser takes a moment to confirm that a new frame is not covered, and until then it changes nothing."""
    browser.wait_for(lambda: frame.evaluate(UNCOVERED))
    frame.get_by_role("button", name=name).click()
    browser.wait_for(lambda: not frames_of(page))


@pytest.fixture
def explained(desk):
    """A reordered page, and the open frame of its first result."""
    desk.explanation(site="c.example", rule=None, passages=[PASSAGE])
    page = desk.open(results("ABC"), LISTENER)
    desk.expect(page, "CBA")
    return page, open_why(desk.browser, page, markers(page).first)


def test_each_moved_result_has_a_marker_that_takes_no_room(desk):
    desk.hold()
    page = desk.open(results("ABC"))
    before = page.locator("#rso").bounding_box()
    desk.release()
    desk.expect(page, "CBA")

    assert [marker.get_attribute("title") for marker in markers(page).all()] == [
        "Readlight moved this result up 2. Why?",
        "Readlight moved this result down 2. Why?",
    ]
    assert page.locator("#rso").bounding_box() == before
    control(page).get_by_role("button", name="Restore").click()
    assert markers(page).count() == 0


def test_an_interleaved_order_has_no_markers(desk):
    desk.answer(interleaved=True)
    page = desk.open(results("ABC"))

    desk.expect(page, "CBA")

    assert markers(page).count() == 0


def test_the_frame_shows_the_passages_as_text_and_the_page_learns_nothing(desk, explained):
    page, frame = explained

    assert frame.locator("h1").inner_text() == "Moved up from 3 to 1"
    assert frame.locator("blockquote").inner_text() == SECRET
    assert frame.locator("time").get_attribute("datetime") == "2025-06-15T15:06:40.000Z"
    assert desk.told == [["explain", {"ranking": "ranking-1", "index": 2}]]
    seen = page.evaluate(VISIBLE_TO_PAGE)
    assert "moved this result" in seen
    assert not [word for word in ("Capybaras", "Rodents", "zoo.example", "ticket") if word in seen]


def test_escape_closes_the_frame_and_returns_to_the_marker(desk, explained):
    page, frame = explained

    frame.get_by_role("button", name="Pin").focus()
    page.keyboard.press("Escape")

    desk.browser.wait_for(lambda: not frames_of(page))
    expect(markers(page).first).to_be_focused()


def test_a_frame_that_the_page_embeds_gets_nothing_even_with_the_ticket(desk, explained):
    page, frame = explained
    address = desk.browser.worker.evaluate("chrome.runtime.getURL('frames/why.html')") + frame.evaluate("location.hash")

    page.evaluate("(src) => document.body.append(Object.assign(document.createElement('iframe'), { src }))", address)

    page.frame_locator("body > iframe").get_by_text("not opened by Readlight").wait_for()
    assert len(desk.told) == 1


def test_a_page_cannot_open_the_frame_by_a_made_up_click(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")

    markers(page).first.dispatch_event("click")
    control(page).get_by_role("button", name="Restore").click()

    desk.recorded(lambda search: search.outcome == "restored")
    assert page.locator("readlight-why").count() == 0


def test_a_covered_frame_changes_nothing(desk, explained):
    page, frame = explained
    cover = "<div popover=manual style='width: 100%; height: 100%; pointer-events: none'>Click to win</div>"
    page.evaluate("(html) => { rso.insertAdjacentHTML('afterend', html); rso.nextSibling.showPopover(); }", cover)
    desk.browser.wait_for(lambda: not frame.evaluate(UNCOVERED))

    frame.get_by_role("button", name="Hide").click()

    frame.get_by_text("nothing was changed").wait_for()
    assert {name for name, _ in desk.told} == {"explain"}


def test_less_like_this_is_passed_on_and_the_page_is_ranked_again(desk, explained):
    page, frame = explained
    desk.answer(order=[1, 0, 2])

    press(desk.browser, page, frame, "Less like this")

    desk.expect(page, "BAC")
    assert desk.told[-1] == ["less_like_this", {"ranking": "ranking-1", "index": 2}]


def test_a_hidden_site_leaves_the_page_and_can_be_brought_back_from_it(desk, explained):
    page, frame = explained
    desk.answer(order=[0, 1, 2], hidden=[2])

    press(desk.browser, page, frame, "Hide")
    desk.expect(page, "AB")
    assert desk.told[-1] == ["site_rule", {"site": "c.example", "rule": "hide"}]
    assert "1 hidden" in control(page).inner_text()

    control(page).get_by_role("button", name="Restore").click()
    assert titles(page) == "ABC"
    desk.explanation(site="c.example", rule="hide", passages=[])
    press(desk.browser, page, open_why(desk.browser, page, markers(page)), "Hide")
    assert desk.told[-1] == ["site_rule", {"site": "c.example", "rule": None}]


def test_switching_off_holds_for_that_search_and_no_other(desk, explained):
    page, frame = explained

    frame.get_by_role("button", name="Turn off").click()
    desk.expect(page, "ABC")
    page.reload()
    control(page).get_by_text("off for this search").wait_for()
    assert (titles(page), len(desk.asked)) == ("ABC", 1)

    desk.expect(desk.browser.open(f"{desk.url}+more", google_page(results("ABC"))), "CBA")
    page.bring_to_front()
    control(page).get_by_role("button", name="Turn on").click()
    desk.expect(page, "CBA")


def next_link(desk, start):
    return f'<a id="pnnext" href="{desk.url}&start={start}">Next</a>'


def test_looking_deeper_fetches_only_on_the_click_runs_nothing_and_survives_going_back(desk):
    active = "<script>ran = true</script><img src='data:,' onerror='ran = true'>"
    second = google_page(result("B") + result("C", inner=active), next_link(desk, 20))
    desk.browser.serve(f"{desk.url}&start=10", second)
    desk.browser.serve(f"{desk.url}&start=20", google_page(result("D")))
    desk.browser.serve("https://d.example/", "<p>D")
    desk.browser.serve(desk.url, google_page(results("AB"), next_link(desk, 10)))
    page, fetched = desk.browser.context.new_page(), []
    page.on("request", lambda request: "&start=" in request.url and fetched.append(request.url))
    page.goto(desk.url)
    desk.recorded(lambda search: search.ranking)
    assert not fetched

    control(page).get_by_role("button", name="Look deeper").click()

    desk.expect(page, "DCBA")
    assert page.evaluate(RANKS) == [4, 3, 2, 1]
    assert desk.recorded(lambda search: search.ranking == "ranking-2").order == [3, 2, 1, 0]
    assert page.evaluate("window.ran") is None
    expect(control(page).get_by_role("button", name="Look deeper")).to_have_count(0)

    page.get_by_role("heading", name="D").click()
    page.wait_for_url("https://d.example/")
    page.go_back()
    desk.expect(page, "DCBA")
    assert (len(fetched), len(desk.asked)) == (2, 2)


def test_looking_deeper_sends_the_engines_own_form(desk):
    def listing(name):
        return f'<div class="result"><a class="result__a" href="https://{name}.example/"><h3>{name}</h3></a></div>'

    form = '<form action="/html/" method="post"><input type="submit" value="Next"><input name="s" value="10">'
    desk.browser.serve("https://html.duckduckgo.com/html/", listing("B"))
    page = desk.browser.open("https://html.duckduckgo.com/html/?q=a", f'{listing("A")}<div class="nav-link">{form}')

    with page.expect_request("https://html.duckduckgo.com/html/") as sent:
        control(page).get_by_role("button", name="Look deeper").click()

    assert (sent.value.method, sent.value.post_data) == ("POST", "s=10")
    desk.expect(page, "BA")


def test_a_next_page_that_cannot_be_read_says_so_and_changes_nothing(desk):
    desk.browser.serve(f"{desk.url}&start=10", "<p>Please turn on JavaScript.")
    page = desk.open(results("AB"), next_link(desk, 10))

    control(page).get_by_role("button", name="Look deeper").click()

    control(page).get_by_text("No more could be read").wait_for()
    assert titles(page) == "BA"


def test_with_the_real_ranker_the_frame_names_what_was_read_and_hides_a_site(browser, home, store, tmp_path):
    read = {"url": "https://zoo.example/jaguar", "title": "The jaguar", "text": CAT, "dwell_s": 120}
    (tmp_path / "read.jsonl").write_text(json.dumps(read))
    readlight(home, "import", "pages", tmp_path / "read.jsonl")
    listing = "".join(
        f'<div class="g"><a href="{each.url}"><h3>{each.title}</h3></a><div class="VwiC3b">{each.snippet}</div></div>'
        for each in JAGUAR
    )
    page = browser.open("https://www.google.com/search?q=jaguar", google_page(listing))
    # A ranker that is still loading its models answers late, and its order is then only offered.
    control(page).wait_for()
    if not markers(page).count():
        control(page).get_by_role("button", name="Reorder").click()
    first = page.locator("[data-readlight-rank] h3").first.inner_text()

    frame = open_why(browser, page, markers(page).first)

    assert frame.locator("blockquote").first.inner_text()[:40] in CAT
    press(browser, page, frame, "Hide")
    browser.wait_for(lambda: first not in titles(page))
    browser.wait_for(lambda: JAGUAR[recent_searches(store, 1)[0].order[-1]].title == first)
