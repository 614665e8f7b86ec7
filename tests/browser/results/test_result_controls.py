"""Markers, the frame behind them, switching off, and looking deeper."""

import json
import re

import pytest
from playwright.sync_api import expect

from readlight.store.searches import recent_searches
from tests.ranking.senses import CAT, JAGUAR
from tests.support.command import readlight
from tests.support.result_pages import RANKS, TWO_FRAMES, control, google_page, listing_of, result, results, titles

SECRET = "Capybaras <img src=x> graze by the river."
REASON = "You often read <b>this</b> site."
PASSAGE = {"text": SECRET, "title": "Rodents", "url": "https://zoo.example/", "read_ms": 1_750_000_000_000}
# All that a page's own script can reach, open shadow roots included.
MARKUP = """function read(root) {
    return root.innerHTML + [...root.querySelectorAll("*")].map(({ shadowRoot }) => shadowRoot && read(shadowRoot));
}"""
VISIBLE_TO_PAGE = f"""JSON.stringify([
    ({MARKUP})(document.documentElement),
    performance.getEntries().map(({{ name }}) => name), window.length, window.heard,
])"""
BOX_EXTENT = "Array.from({ length: 70 }, (_, step) => document.elementFromPoint(300, 10 * step).localName)"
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


def press(browser, frame, name):
    """The browser takes a moment to confirm that a new frame is not covered, and until then it changes nothing."""
    browser.wait_for(lambda: frame.evaluate(UNCOVERED))
    frame.get_by_role("button", name=name, exact=True).click()


def reasons(frame):
    return frame.locator("#reasons li").all_text_contents()


@pytest.fixture
def explained(desk):
    """A reordered page, and the open frame of its first result."""
    desk.explanation(passages=[PASSAGE], reasons=[{"kind": "new", "text": REASON}], last_read_ms=PASSAGE["read_ms"])
    page = desk.open(results("ABC"), LISTENER)
    desk.expect(page, "CBA")
    return page, open_why(desk.browser, page, markers(page).first)


def test_each_result_has_a_marker_that_takes_no_room(desk):
    desk.hold()
    page = desk.open(results("ABC"))
    before = page.locator("#rso").bounding_box()
    desk.release()
    control(page).wait_for()

    assert [marker.get_attribute("title") for marker in markers(page).all()] == [
        "Readlight moved this result up 2. Why?",
        "Readlight’s choices for this result",
        "Readlight moved this result down 2. Why?",
    ]
    assert page.locator("#rso").bounding_box() == before
    control(page).get_by_role("button", name="Restore").click()
    assert {marker.get_attribute("class") for marker in markers(page).all()} == {"still"}


def test_an_interleaved_order_has_no_markers(desk):
    desk.answer(interleaved=True)
    page = desk.open(results("ABC"))

    control(page).get_by_text("Reordered").wait_for()

    assert markers(page).count() == 0


def test_the_frame_shows_the_passages_as_text_and_the_page_learns_nothing(desk, explained):
    page, frame = explained

    assert frame.locator("h1").inner_text() == "Moved up from 3 to 1"
    assert frame.locator("blockquote").inner_text() == SECRET
    assert frame.locator("time").get_attribute("datetime") == "2025-06-15T15:06:40.000Z"
    assert reasons(frame) == [REASON]
    assert re.fullmatch(r"You last read this page on .*2025\.", frame.locator("#last-read").inner_text())
    assert desk.explained == [{"ranking": "ranking-1", "index": 2}]
    seen = page.evaluate(VISIBLE_TO_PAGE)
    assert "moved this result" in seen
    assert not [
        word for word in ("Capybaras", "Rodents", "zoo.example", "ticket", "often", "last read") if word in seen
    ]


def test_escape_closes_the_frame_and_returns_to_the_marker(desk, explained):
    page, frame = explained

    frame.get_by_role("button", name="Pin").focus()
    page.keyboard.press("Escape")

    desk.browser.wait_for(lambda: not frames_of(page))
    expect(markers(page).first).to_be_focused(timeout=60_000)


def test_a_frame_that_the_page_embeds_gets_nothing_even_with_the_ticket(desk, explained):
    page, frame = explained
    address = desk.browser.worker.evaluate("chrome.runtime.getURL('frames/why.html')") + frame.evaluate("location.hash")

    page.evaluate("(src) => document.body.append(Object.assign(document.createElement('iframe'), { src }))", address)

    page.frame_locator("body > iframe").get_by_text("not opened by Readlight").wait_for()
    assert len(desk.explained) == 1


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
    assert desk.told == []


LIFTED = {"reasons": [{"kind": "site", "text": "Lifted."}]}


def test_the_reasons_stay_true_whichever_way_a_result_went(desk):
    page = desk.browser.open(desk.browser.extension_url("popup/popup.html"))
    script = "async (explanation) => (await import('/frames/why-wording.js')).reasonsOf(explanation).join(' ')"

    def worded(place, ranked=None, **fields):
        subject = {"index": 2, "place": place, "ranked": ranked or place, "engine": "Google"}
        return page.evaluate(script, {"subject": subject, "rule": None, "reasons": []} | fields)

    assert worded(1) == "Results above it moved down or were hidden."
    assert worded(1, rule="lower") == "You lowered this site. Results above it moved down or were hidden."
    assert worded(1, **LIFTED) == "Lifted."
    assert worded(3) == "It is where Google put it."
    assert worded(3, **LIFTED) == "Lifted. On balance it kept its place."
    assert worded(3, ranked=1, **LIFTED) == "Readlight would put it in place 1. Lifted."
    assert worded(5) == "It made way for results that moved up."
    assert worded(5, **LIFTED) == "Lifted. Other results had more in their favour."
    assert worded(5, disliked=True) == "It is like a result that you asked for less of."
    assert worded(None, rule="hide") == "You hid this site."


def test_the_last_reading_is_told_in_days_of_the_calendar(desk):
    page = desk.browser.open(desk.browser.extension_url("popup/popup.html"))
    page.evaluate("import('/frames/why-wording.js').then(({ lastRead }) => (self.lastRead = lastRead))")
    script = "(days) => lastRead(new Date(new Date().setHours(0, 1)).setDate(new Date().getDate() - days))"

    told = [page.evaluate(script, days).removeprefix("You last read this page ") for days in (0, 1, 6)]

    assert [words.partition(" at ")[0] for words in told] == ["today", "yesterday", "6 days ago."]


def test_a_result_that_did_not_move_has_every_choice_within_reach_of_the_keyboard(desk):
    desk.answer(order=[0, 1, 2])
    desk.explanation(site="a.example")
    page = desk.open(results("ABC"))
    expect(markers(page)).to_have_count(3, timeout=60_000)

    for key in "Tab", "Tab", "Enter":
        page.keyboard.press(key)

    frame = desk.browser.wait_for(lambda: frames_of(page))[0]
    frame.get_by_text("It is where Google put it.").wait_for()
    choices = frame.locator("footer button:visible").all_inner_texts()
    assert choices == ["Pin", "Raise", "Lower", "Hide", "Less like this", "Turn off for this search"]
    assert desk.explained == [{"ranking": "ranking-1", "index": 0}]


def test_less_like_this_is_confirmed_and_can_be_undone_at_once(desk, explained):
    page, frame = explained
    desk.answer(order=[1, 0, 2])

    press(desk.browser, frame, "Less like this")

    frame.get_by_role("status").get_by_text("others like it now rank lower").wait_for()
    assert (titles(page), frame.locator("h1").inner_text()) == ("BAC", "In place 3, not moved")

    desk.answer()
    press(desk.browser, frame, "Undo")

    frame.get_by_role("status").get_by_text("no longer").wait_for()
    assert titles(page) == "CBA"
    assert desk.told == [
        ["less_like_this", {"ranking": "ranking-1", "index": 2}],
        ["undo_less_like_this", {"ranking": "ranking-2", "index": 2}],
    ]


def test_a_box_that_is_opened_later_still_offers_to_undo_less_like_this(desk):
    desk.explanation(asked_less=True, disliked=True)
    page = desk.open(results("ABC"))
    frame = open_why(desk.browser, page, markers(page).last)
    assert reasons(frame) == ["You asked for less like this."]

    press(desk.browser, frame, "Undo “Less like this”")

    frame.get_by_role("button", name="Less like this", exact=True).wait_for()
    assert desk.told == [["undo_less_like_this", {"ranking": "ranking-1", "index": 0}]]


def test_hiding_is_confirmed_and_undoing_it_brings_back_the_rule_before(desk):
    desk.explanation(rule="raise")
    page = desk.open(results("ABC"))
    frame = open_why(desk.browser, page, markers(page).first)
    desk.answer(order=[0, 1, 2], hidden=[2])

    press(desk.browser, frame, "Hide")

    frame.get_by_role("status").get_by_text("c.example is now hidden").wait_for()
    assert (titles(page), frame.locator("h1").inner_text()) == ("AB", "Hidden")

    desk.answer()
    press(desk.browser, frame, "Undo")

    desk.expect(page, "CBA")
    assert [asked["rule"] for _, asked in desk.told] == ["hide", "raise"]


def test_a_hidden_site_can_be_brought_back_from_the_page_later(desk):
    desk.answer(order=[0, 1, 2], hidden=[2])
    desk.explanation(rule="hide")
    page = desk.open(results("ABC"))
    control(page).get_by_text("1 hidden").wait_for()

    control(page).get_by_role("button", name="Restore").click()
    assert titles(page) == "ABC"
    frame = open_why(desk.browser, page, markers(page).last)
    assert reasons(frame) == ["Readlight would hide it.", "You hid this site."]
    press(desk.browser, frame, "Hide")

    frame.get_by_role("status").get_by_text("c.example has no rule now").wait_for()
    assert desk.told == [["site_rule", {"site": "c.example", "rule": None}]]


def test_the_page_sees_the_same_for_the_same_order_whatever_the_reasons(desk):
    def seen(explained, **explanation):
        desk.answer(explained=explained)
        desk.explanation(**explanation)
        page = desk.open(results("ABC"))
        open_why(desk.browser, page, markers(page).first)
        page.locator("readlight-memories").wait_for(state="attached")
        return page.evaluate(f"{TWO_FRAMES}.then(() => [({MARKUP})(document.documentElement), {BOX_EXTENT}])")

    assert seen([]) == seen([0, 2], rule="pin", passages=[PASSAGE] * 3, last_read_ms=1, **LIFTED)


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
    expect(control(page).get_by_role("button", name="Look deeper")).to_have_count(0, timeout=60_000)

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


def test_with_the_real_ranker_the_frame_names_what_was_read_and_its_choices_take_effect(
    browser, companion, home, store, tmp_path
):
    read = {"url": "https://zoo.example/jaguar", "title": "The jaguar", "text": CAT, "dwell_s": 120}
    (tmp_path / "read.jsonl").write_text(json.dumps(read))
    readlight(home, "import", "pages", tmp_path / "read.jsonl")
    assert companion.socket().call("foresee", query="jaguar") == {"may_move": True}
    page = browser.open("https://www.google.com/search?q=jaguar", google_page(listing_of(JAGUAR)))
    # A late answer is only offered.
    if "Reordered" not in control(page).inner_text():
        control(page).get_by_role("button", name="Reorder").click()
    ranked = page.evaluate(RANKS)
    lifted = next(rank for place, rank in enumerate(ranked, 1) if rank > place)

    frame = open_why(browser, page, page.locator(f'[data-readlight-rank="{lifted}"] readlight-marker button'))

    assert frame.locator("blockquote").first.inner_text()[:40] in CAT
    press(browser, frame, "Less like this")
    frame.get_by_role("status").get_by_text("now rank lower").wait_for()
    assert page.evaluate(RANKS).index(lifted) > ranked.index(lifted)
    press(browser, frame, "Undo")
    frame.get_by_role("status").get_by_text("no longer").wait_for()
    assert page.evaluate(RANKS) == ranked
    press(browser, frame, "Hide")
    browser.wait_for(lambda: JAGUAR[lifted - 1].title not in titles(page))
    browser.wait_for(lambda: recent_searches(store, 1)[0].order[-1] == lifted - 1)
