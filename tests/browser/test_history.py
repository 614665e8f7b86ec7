"""The history in Chromium: beside a search, from the address bar, and in the dashboard."""

import gzip
import json
import random
from datetime import date
from urllib.parse import quote_plus

import pytest
import regex

from readlight.home import Home
from readlight.memory.days import days_until
from readlight.memory.lookup import look_up
from readlight.memory.visit_text import shown_passages
from readlight.settings import change_settings
from readlight.settings.history import HistorySettings
from readlight.store.browser_history import read_history
from readlight.store.past_searches import latest_searches
from readlight.workspace import Workspace
from tests.ranking.senses import CAT
from tests.support.library import Library
from tests.support.recorded import article, document, paragraphs, recording
from tests.support.result_pages import google_page, results

TITLE = "Jaguars <b>&</b> their prey"
KNOWLEDGE_PANEL = '<a href="/panel" style="position: absolute; top: 150px; left: 800px">A panel</a>'
CACHE_LOG = "<script>onpageshow = ({ persisted }) => (self.wasCached = persisted)</script>"
# Playwright's locators lose a page that comes back from the cache.
MIDDLE = "(css) => { const box = document.querySelector(css).getBoundingClientRect(); return [box.x + 9, box.y + 9] }"
# All that a page can measure of the frame.
FOOTPRINT = """() => {
  const host = document.querySelector("readlight-memories");
  let covered = 0;
  for (let x = 0; x < innerWidth; x += 8)
    for (let y = 0; y < innerHeight; y += 8) covered += document.elementFromPoint(x, y) === host;
  return { covered, html: host.outerHTML, open: host.shadowRoot, height: document.documentElement.scrollHeight };
}"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("history")


@pytest.fixture(scope="module")
def recorded(playwright, folder):
    with recording(playwright, folder, ignore_default_args=["--disable-back-forward-cache"]) as recorded:
        yield recorded


@pytest.fixture(scope="module")
def library(recorded, folder):
    with Workspace(Home(folder / "home")) as workspace:
        library = Library(workspace)
        library.add("cat", CAT, TITLE, dwell_s=60)
        yield library


@pytest.fixture(autouse=True)
def _close_tabs(recorded):
    yield
    recorded.close_tabs()


def search_the_web(browser, query, after=""):
    page = browser.open(f"https://www.google.com/search?q={quote_plus(query)}", google_page(results("ABC"), after))
    (frame,) = browser.wait_for(lambda: [frame for frame in page.frames if "memories.html" in frame.url])
    # The module has run to its end once the companion has answered.
    frame.evaluate("import('./memories.js').then(() => {})")
    return page, frame


def test_read_before_shows_in_a_frame_that_looks_the_same_to_the_page_with_no_match(recorded, library):
    page, frame = search_the_web(recorded.browser, "jaguar rainforest")
    assert frame.get_by_role("link").all_inner_texts() == [TITLE]
    assert "largest cat of the Americas" in frame.locator("blockquote").inner_text()
    assert "largest cat" not in page.content()
    with_match = page.evaluate(FOOTPRINT)
    assert with_match["covered"] > 1000

    page, frame = search_the_web(recorded.browser, "income tax deadline")
    assert frame.locator("body").inner_text().strip() == ""
    assert page.evaluate(FOOTPRINT) == with_match


def test_read_before_is_a_button_where_the_margin_is_taken(recorded, library):
    page, frame = search_the_web(recorded.browser, "capybaras", KNOWLEDGE_PANEL)
    assert page.evaluate("document.elementFromPoint(810, 158).textContent") == "A panel"
    frame.get_by_role("button", name="You read this before · 1").click()
    frame.get_by_role("link", name=TITLE).wait_for()
    # The frame may be gone before a real click is acknowledged.
    frame.get_by_role("button", name="Close").evaluate("(button) => setTimeout(() => button.click())")
    page.locator("readlight-memories").wait_for(state="detached")


def test_read_before_can_be_switched_off(recorded, library):
    change_settings(library.store, HistorySettings, read_before=False)
    try:
        page = recorded.browser.open("about:blank")
        recorded.browser.serve(url := "https://www.google.com/search?q=caimans", google_page(results("ABC")))
        with page.expect_event("framedetached"):
            page.goto(url)
        assert page.locator("readlight-memories").count() == 0
    finally:
        change_settings(library.store, HistorySettings, read_before=True)


def test_going_back_and_reloading_make_one_card_and_one_row_for_each_page(recorded, library):
    browser, store, query, names = recorded.browser, library.store, "going back", "XYZ"
    for name in names:
        browser.serve(f"https://{name.lower()}.example/", article(name))

    def arrive(action, url):
        count = len(recorded.visits(url))
        action()
        browser.wait_for(lambda: len(recorded.visits(url)) > count)

    def go(script, url):
        arrive(lambda: page.evaluate(f"void setTimeout(() => {script})"), url)

    def click(name):
        browser.wait_for(lambda: page.evaluate("document.querySelector('[data-readlight-rank]') !== null"))
        x, y = page.evaluate(MIDDLE, f"a[href*={name.lower()}] h3")
        arrive(lambda: page.mouse.click(x, y), f"https://{name.lower()}.example/")

    browser.serve(url := "https://www.google.com/search?q=going+back", google_page(results(names), CACHE_LOG))
    page = browser.context.new_page()
    # Chromium caches the result page only without the frame of "You read this before".
    change_settings(store, HistorySettings, read_before=False)
    try:
        with page.expect_event("framedetached"):
            arrive(lambda: page.goto(url), url)
    finally:
        change_settings(store, HistorySettings, read_before=True)
    click("Y")
    go("history.back()", url)
    assert page.evaluate("wasCached")
    go("location.reload()", url)
    browser.wait_for(lambda: page.evaluate("document.querySelector('readlight-memories') !== null"))
    click("X")
    go("history.back()", url)
    assert not page.evaluate("wasCached")
    go("history.forward()", article_url := "https://x.example/")
    go("location.reload()", article_url)

    (card,) = [each for each in latest_searches(store, 99) if each.shown.query == query]
    assert [result.title for result in card.opened] == ["Y", "X"]
    rows = [row for day in days_until(store, date(2099, 1, 1)) for row in day.rows if row.visit.url == article_url]
    # There are two at midnight.
    assert len(rows) < 3 == len({part.visit.id for row in rows for part in row.parts})


def test_the_address_bar_suggests_pages_and_opens_the_history(recorded, library):
    """Automation cannot type in the address bar, so its events are dispatched by hand."""
    browser = recorded.browser
    suggestion, *searches = browser.worker.evaluate(
        "new Promise((suggest) => chrome.omnibox.onInputChanged.dispatch('capyb', suggest))"
    )
    assert all(each["content"] == "https://www.google.com/search?q=capybaras" for each in searches)
    assert suggestion["content"].startswith("https://read.example/cat#:~:text=It%20hunts")
    page = browser.open("about:blank")
    as_text = "(xml) => new DOMParser().parseFromString(`<a>${xml}</a>`, 'text/xml').documentElement.textContent"
    assert page.evaluate(as_text, suggestion["description"]) == f"{TITLE} – read.example"

    browser.worker.evaluate("chrome.omnibox.onInputEntered.dispatch('caimans & turtles', 'currentTab')")
    page.get_by_role("link", name=TITLE).click()
    assert "capybaras" in page.locator(".passage:target").inner_text()


@pytest.mark.parametrize(
    "wanted",
    [
        "The well-known otter, Lutra lutra, keeps a <em>favourite</em> stone & cracks shells with it (50% of days).",
        "宇航员在太空中不能喝酒，因为酒精会损坏空间站的水回收设备，而且啤酒里的气泡在失重时不会上升，喝下去以后会让人很不舒服，所以各国都禁止这样做。",
    ],
)
def test_a_link_scrolls_the_live_page_to_its_passage(recorded, library, wanted):
    url = f"https://live.example/{len(wanted)}"
    recorded.read(url, document(f"<article>{paragraphs('ferns', 30)}<p id=wanted>{wanted}</p></article>")).close()
    link = shown_passages(library.workspace, recorded.visits(url)[0])[-1].link
    recorded.browser.open(link).wait_for_function("wanted.getBoundingClientRect().top < innerHeight")


def test_the_history_of_the_running_chromium_can_be_read(recorded, folder):
    recorded.browser.open("https://listed.example/", document("Hello", "A listed page"))
    path = folder / "profile" / "Default" / "History"
    # Chromium commits every ten seconds.
    recorded.browser.wait_for(
        lambda: ("https://listed.example/", "A listed page") in [v[:2] for v in read_history(path)]
    )


def remembered_words(text, others, rng):
    """Three words from anywhere in the expected text, or a part of a phrase where a script has no spaces."""
    unspaced = regex.findall(r"[\p{Han}\p{Hiragana}\p{Katakana}]{5}|\p{Thai}{12}", text)
    words = [word for word in regex.findall(r"\p{L}{5,}", text) if not all(word in other for other in others)]
    return rng.choice(unspaced) if len(unspaced) > 20 else " ".join(rng.sample(words, 3))


def test_every_saved_article_comes_first_for_words_from_its_main_text(shared_data, recorded, library):
    texts, rng = {}, random.Random(0)
    for path in sorted((shared_data / "pages" / "articles").glob("*.json")):
        url = f"https://saved.example/{len(texts)}"
        recorded.read(url, gzip.decompress(path.with_suffix(".html.gz").read_bytes())).close()
        texts[url] = json.loads(path.read_bytes())["text"]
    recorded.catch_up()
    # Or its analyst would embed the same passages at the same time.
    recorded.companion.stop()
    library.finish()
    recorded.companion.start()
    for url, text in texts.items():
        others = [other for other in texts.values() if other != text]
        queries = [remembered_words(text, others, rng) for _ in range(30)]
        # Words that another article has too do not name this one.
        queries = [query for query in queries if not any(all(w in other for w in query.split()) for other in others)]
        missed = [q for q in queries if [hit.url for hit in look_up(library.workspace, q, 1).hits] != [url]]
        print(f"{url}: first for {len(queries) - len(missed)} of {len(queries)}", *missed, sep="\n  ")
        assert len(missed) < len(queries) / 2
        # One expected text includes its page's menus, which are not recorded.
        assert not [query for query in missed if all(word in recorded.text(url) for word in query.split())]
