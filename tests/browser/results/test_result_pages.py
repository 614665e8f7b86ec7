from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.result_pages import HURRIED, RANKS, TWO_FRAMES, control, google_page, result, results, titles
from tests.support.slow_engine import FRAME_LOG


def open_unanswered(desk, body, fragment=""):
    desk.hold()
    page = desk.open(body, fragment=fragment)
    page.wait_for_selector("[data-readlight-rank]")
    return page


def test_results_trade_places_across_parents_while_other_blocks_stay(desk):
    advertisement = f"<div data-text-ad>{result('X')}</div>"
    questions = f'<div data-hveid><div class="related-question-pair">{result("Y")}</div></div>'
    page = desk.open(f"{advertisement}{result('A')}{questions}<section>{results('BC')}</section>{result('D')}")

    desk.expect(page, "DCBA")

    assert page.locator("h3").all_text_contents() == list("XDYCBA")
    assert page.locator("section h3").all_text_contents() == list("CB")
    assert page.evaluate(RANKS) == [4, 3, 2, 1]
    search = desk.recorded(lambda search: search.outcome == "ranked")
    assert (search.engine, search.order, search.ranking) == ("google", [3, 2, 1, 0], "ranking-1")
    assert search.results[0].snippet == "About A."


def test_site_links_move_with_their_result(desk):
    site_links = '<table><tr><td><a href="https://a.example/shop"><h3>s</h3></a></table>'
    page = desk.open(f"<div data-hveid>{result('A')}{site_links}</div>{result('B')}")

    desk.expect(page, "BAs")


def test_the_tab_key_follows_the_order_shown(desk):
    page = desk.open(results("ABC"))
    control(page).wait_for()

    reached = []
    for _ in range(6):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.hostname"))

    assert list(filter(None, reached))[:3] == ["c.example", "b.example", "a.example"]


def test_one_click_restores_the_engines_order_and_another_reapplies_ours(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")

    control(page).get_by_role("button", name="Restore").click()
    assert titles(page) == "ABC"
    assert desk.recorded(lambda search: search.outcome == "restored").order == [0, 1, 2]

    control(page).get_by_role("button", name="Reorder").click()
    assert titles(page) == "CBA"


def test_there_is_no_control_when_nothing_moves(desk):
    desk.answer(order=[0, 1, 2])
    page = desk.open(results("ABC"))

    page.locator("readlight-marker button").first.wait_for()

    desk.recorded(lambda search: search.outcome == "ranked")
    assert page.evaluate(RANKS) == [1, 2, 3]
    assert control(page).count() == 0


def test_a_late_answer_is_offered_and_not_applied(desk):
    page = open_unanswered(desk, results("ABC"), HURRIED)
    desk.release()

    control(page).get_by_role("button", name="Reorder").wait_for()

    assert titles(page) == "ABC"
    assert desk.recorded(lambda search: search.results).outcome == "unanswered"


def test_with_the_companion_away_results_are_numbered_and_left_alone(browser, companion):
    companion.stop()
    page = browser.open("https://www.google.com/search?q=away", google_page(results("ABC"), FRAME_LOG))

    browser.wait_for(lambda: page.evaluate(RANKS) == [1, 2, 3])

    assert page.evaluate(f"{TWO_FRAMES}.then(() => painted.map(({{ titles }}) => titles))") == [list("ABC")]
    assert control(page).count() == 0


def test_a_query_title_snippet_or_address_that_is_too_long_is_cut(desk):
    long = result("A" * 3_000, "https://a.example/" + "a" * 9_000).replace("About", "about " * 5_000)
    page = desk.browser.open("https://www.google.com/search?q=" + quote("猫" * 2_500), google_page(long + result("B")))

    search = desk.recorded(lambda search: search.outcome == "ranked", "猫" * 2_000)

    cut = search.results[0]
    assert (len(cut.title), len(cut.snippet), len(cut.url), page.evaluate(RANKS)) == (2_000, 1_000, 8_192, [2, 1])
    assert desk.preflights == [search.query]


@pytest.mark.parametrize(
    "begin",
    [
        lambda page: page.mouse.move(300, 150, steps=4),
        lambda page: page.mouse.wheel(0, 120),
        lambda page: page.evaluate("scrollTo(0, 200)"),
        lambda page: page.keyboard.press("Tab"),
    ],
    ids=["pointing", "wheel", "scroll bar", "tab key"],
)
def test_nothing_moves_once_the_reader_has_begun(desk, begin):
    page = open_unanswered(desk, results("ABCDEFGHI"))
    begin(page)
    page.evaluate(TWO_FRAMES)
    desk.release()

    desk.recorded(lambda search: search.outcome == "interrupted")

    assert titles(page) == "ABCDEFGHI"


def test_a_resting_pointer_and_a_pages_own_events_do_not_stop_the_reordering(desk):
    page = open_unanswered(desk, results("ABC"))
    page.mouse.move(300, 150)
    page.mouse.move(301, 150)
    page.dispatch_event("h3", "wheel")
    desk.release()

    desk.expect(page, "CBA")


def test_only_the_readers_own_clicks_on_a_result_are_recorded(desk):
    cached = '<a href="/search?q=related" onclick="return false">Similar</a>'
    page = desk.open(result("A") + result("B", inner=cached) + result("C"))
    desk.browser.serve("https://a.example/", "<p>A")
    desk.expect(page, "CBA")

    page.evaluate("document.querySelector('a').dispatchEvent(new MouseEvent('auxclick', { bubbles: true }))")
    control(page).get_by_role("button", name="Restore").dispatch_event("click")
    page.get_by_text("Similar").click()
    page.get_by_role("heading", name="A").click()

    clicks = desk.recorded(lambda search: search.clicks).clicks
    assert [(click.index, click.position) for click in clicks] == [(0, 2)]


def test_our_order_is_back_before_a_redrawn_page_is_painted(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")

    page.evaluate(f"(html) => {{ rso.innerHTML = html; return {TWO_FRAMES}; }}", results("ABC"))

    assert (titles(page), page.evaluate(RANKS)) == ("CBA", [3, 2, 1])
    assert len(desk.asked) == 1


def test_a_framework_can_still_remove_and_insert_the_elements_it_made(desk):
    page = desk.open(results("ABC"), "<script>made = [...rso.children]</script>")
    desk.expect(page, "CBA")

    page.evaluate("rso.removeChild(made[1]); rso.insertBefore(document.createElement('hr'), made[0])")
    control(page).get_by_role("button", name="Restore").click()

    assert (titles(page), page.evaluate("rso.childNodes.length")) == ("AC", 3)


def test_a_link_rewritten_as_it_is_pressed_moves_nothing(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")

    page.evaluate(f"document.querySelector('a').href = '/goto?url=CAES'; {TWO_FRAMES}")

    assert (titles(page), len(desk.asked)) == ("CBA", 1)


def test_results_added_by_scrolling_are_ordered_only_while_out_of_sight(desk):
    page = desk.open(results("ABCDE"), '<div id="botstuff"></div>')
    desk.expect(page, "EDCBA")
    page.mouse.move(300, 150, steps=4)

    page.evaluate("(html) => { botstuff.innerHTML = html; }", results("FGHI"))

    desk.expect(page, "EDCBAFIHG")
    search = desk.recorded(lambda search: search.order == [4, 3, 2, 1, 0, 5, 8, 7, 6])
    assert search.ranking == "ranking-1"


def test_a_new_search_in_the_same_document_is_ranked_on_its_own_results(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")

    page.evaluate("history.pushState(null, '', '?q=another')")
    desk.expect(page, "")
    page.evaluate("(html) => { rso.innerHTML = html; }", results("DEF"))

    desk.expect(page, "FED")
    assert [(asked["query"], asked["results"][0]["title"]) for asked in desk.asked[1:]] == [("another", "D")]


def test_a_new_address_for_the_same_search_keeps_its_order(desk):
    page = desk.open(results("ABC"))
    desk.expect(page, "CBA")
    first = desk.recorded(lambda search: search.ranking)

    page.evaluate("history.replaceState(null, '', location.search + '&ia=web')")

    assert desk.recorded(lambda search: search.visit_id != first.visit_id).order == [2, 1, 0]
    assert (titles(page), len(desk.asked)) == ("CBA", 1)


def test_going_back_shows_the_same_order_and_searching_again_asks_afresh(desk):
    page = desk.open(results("ABC"))
    desk.browser.serve("https://c.example/", "<p>C")
    desk.expect(page, "CBA")
    desk.answer(order=[1, 0, 2])

    page.get_by_role("heading", name="C").click()
    page.wait_for_url("https://c.example/")
    page.go_back()
    desk.expect(page, "CBA")

    page.goto(desk.url)
    desk.expect(page, "BAC")


def test_a_page_that_is_reloaded_part_of_the_way_down_keeps_its_order(desk):
    page = desk.open(results("ABCDEFGHI"))
    desk.expect(page, "IHGFEDCBA")
    page.evaluate(f"scrollTo(0, 200); {TWO_FRAMES}")
    desk.answer(order=list(range(9)))

    page.reload()

    desk.expect(page, "IHGFEDCBA")
    assert len(desk.asked) == 1


def test_whatever_may_move_the_rest_stays_and_nothing_is_lost(desk):
    page = desk.browser.open(desk.browser.extension_url("popup/popup.html"))
    script = """async ([shown, wanted, free]) =>
        (await import("/content/results/order.js")).movedWithin(shown, wanted, (index) => free.includes(index))"""

    @given(st.permutations(range(8)), st.permutations(range(8)), st.sets(st.integers(0, 7)))
    def check(shown, wanted, free):
        order = page.evaluate(script, [shown, wanted, list(free)])
        assert sorted(order) == list(range(8))
        assert all(order[place] == index for place, index in enumerate(shown) if index not in free)
        assert [index for index in order if index in free] == [index for index in wanted if index in free]

    check()
