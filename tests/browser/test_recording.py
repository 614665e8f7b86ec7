"""What the extension reports of a page that is being read."""

import gzip
import json
import re
from collections import Counter
from statistics import mean

import pytest

from readlight.protocol import events
from tests.support.content_world import in_content_world
from tests.support.recorded import article, document, paragraphs, recording

WORD_RECT = """([selector, word]) => {
    const node = document.querySelector(selector).firstChild, range = new Range(), start = node.data.lastIndexOf(word);
    range.setStart(node, start);
    range.setEnd(node, start + word.length);
    const {x, y, width, height} = range.getBoundingClientRect();
    return [x, y, width, height];
}"""
ASIDE = "is here, in a sentence that is quite long enough to be taken for a paragraph of prose by its length alone."


@pytest.fixture(scope="module")
def shared(playwright, tmp_path_factory):
    folder = tmp_path_factory.mktemp("recording")
    with recording(playwright, folder, ignore_default_args=["--disable-back-forward-cache"]) as recorded:
        yield recorded


@pytest.fixture
def recorded(shared):
    yield shared
    shared.close_tabs()


def words_of(recorded, url, number):
    laid_out = [event for event in recorded.events(url, events.WordsLaidOut) if event.passage == number]
    text = recorded.passages(url)[number]
    return {text[box.start : box.end]: box for box in laid_out[-1].boxes} if laid_out else {}


def wait_until_placed(recorded, page, number, word, selector):
    """The stored origin and box must add up to where the page says the word is."""

    def is_placed():
        viewports, box = recorded.events(page.url, events.ViewportShown), words_of(recorded, page.url, number).get(word)
        shown = next((s for s in viewports[-1].shown if s.passage == number), None) if viewports and box else None
        stored = shown and [shown.x_client_px + box.x_px, shown.y_client_px + box.y_px, box.width_px, box.height_px]
        return stored == pytest.approx(page.evaluate(WORD_RECT, [selector, word]), abs=0.5) and shown

    return recorded.browser.wait_for(is_placed)


def test_only_the_main_text_is_recorded_even_under_a_strict_policy(recorded):
    body = f"""<nav><p>NAVIGATION {ASIDE}</p></nav><div class="layout has-sidebar"><h1>Headline</h1>
        <div>{paragraphs("otters")}<div class="adSlot"><p>ADVERTISEMENT {ASIDE}</p></div>
        <p hidden>HIDDEN {ASIDE}</p><p style="opacity: 0">CLEAR {ASIDE}</p><p style="font-size: 0">TINY {ASIDE}</p>
        <p style="position: absolute; left: -9999px">AWAY {ASIDE}</p>
        <div style="height: 0; overflow: hidden">FOLDED {ASIDE}</div><details><p>CLOSED {ASIDE}</p></details>
        <form><p>FORM {ASIDE}</p></form><textarea>FIELD {ASIDE}</textarea><p contenteditable>DRAFT {ASIDE}</p>
        <p>One<b>word</b>, a <a href="/x">link</a><br>and a\n   break.</p></div>
        <section id="comments">{paragraphs("COMMENTS", 20)}</section></div><footer>FOOTER {ASIDE}</footer>"""
    url = "https://text.example/furniture"
    recorded.browser.serve(url, document(body), {"Content-Security-Policy": "script-src 'none'"})
    recorded.browser.open(url)
    assert not re.findall("[A-Z]{4,}", recorded.wait_for_text(url))
    headline, *prose, last = recorded.passages(url)
    assert (headline, len(prose), last) == ("Headline", 8, "Oneword, a link and a break.")


def test_a_page_wrapped_in_one_form_or_drawn_in_a_shadow_tree_is_read(recorded):
    shadow = f'<div><template shadowrootmode="open">{paragraphs("voles")}<slot></slot></template>Slotted.</div>'
    page = recorded.read("https://text.example/wrapped", document(f"<form><main>{shadow}</main></form>"))
    assert recorded.passages(page.url)[8:] == ["Slotted."]


def test_a_long_block_is_split_at_sentences_and_only_what_is_in_view_gets_boxes(recorded):
    text = " ".join(f"Sentence {n} of a block that has no paragraphs." for n in range(2_000))
    page = recorded.read("https://text.example/block", document(f"<div>{text}</div>"))
    passages = recorded.passages(page.url)
    assert " ".join(passages) == text
    assert all(len(passage) <= 800 and passage.endswith(".") for passage in passages)
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    recorded.wait_for_event(page.url, events.WordsLaidOut, lambda event: event.passage == len(passages) - 1)
    assert len(recorded.events(page.url, events.WordsLaidOut)) < len(passages) / 4


def test_word_boxes_follow_scrolling_resizing_and_late_content(recorded):
    page = recorded.read("https://layout.example/moving", article("herons", 40))
    wait_until_placed(recorded, page, 1, "prose", "#herons1")
    page.evaluate("herons30.scrollIntoView()")
    wait_until_placed(recorded, page, 31, "prose", "#herons31")
    page.set_viewport_size({"width": 500, "height": 600})
    page.evaluate("herons30.scrollIntoView()")
    wait_until_placed(recorded, page, 31, "prose", "#herons31")
    assert recorded.events(page.url, events.WindowPlaced)[-1].width_px == 500
    page.evaluate("html => herons30.insertAdjacentHTML('afterend', html)", paragraphs("egrets", 1))
    recorded.wait_for_text(page.url, "egrets")
    wait_until_placed(recorded, page, 40, "egrets", "#egrets0")
    assert len(recorded.passages(page.url)) == 41


def test_an_inner_scroller_moves_and_clips_its_passages(recorded):
    style = "position: absolute; left: 50px; top: 100px; width: 600px; height: 300px; overflow: auto"
    page = recorded.read("https://layout.example/inner", document(f'<div style="{style}">{paragraphs("eels", 30)}'))
    page.evaluate("eels20.scrollIntoView()")
    assert wait_until_placed(recorded, page, 20, "eels", "#eels20").clip == (50, 100, 650, 400)
    assert {shown.passage for shown in recorded.events(page.url, events.ViewportShown)[-1].shown} <= {20, 21, 22}


def test_zoom_changes_the_pixel_ratio(recorded):
    page = recorded.read("https://zoom.example/", article("wrens"))
    before = recorded.wait_for_event(page.url, events.WindowPlaced)
    recorded.browser.worker.evaluate("chrome.tabs.setZoom(1.5)")
    recorded.wait_for_event(page.url, events.WindowPlaced, lambda e: e.pixel_ratio == 1.5 and e.screen == before.screen)
    wait_until_placed(recorded, page, 1, "prose", "#wrens1")


def test_scripts_without_spaces_are_segmented_and_offsets_count_code_points(recorded):
    lines = ["我们今天学习中文。", "東京で寿司を食べます。", "ฉันชอบกินข้าว", "😀𠮷 after"]
    body = "".join(f"<p>{line}</p>" for line in lines) + paragraphs("words")
    url = recorded.read("https://text.example/scripts", document(body)).url
    for number, word in enumerate(["今天", "寿司", "ชอบ", "after"]):
        assert word in recorded.browser.wait_for(lambda number=number: words_of(recorded, url, number))


def test_pointer_clicks_and_selections_are_recorded_once_even_if_injected_again(recorded):
    page = recorded.read("https://input.example/", article("stoats"))
    recorded.browser.worker.evaluate("""async () => {
        const [{id}] = await chrome.tabs.query({url: "https://input.example/"});
        await chrome.scripting.executeScript({target: {tabId: id}, files: ["content/joined.js"]});
    }""")
    page.evaluate("dispatchEvent(new MouseEvent('mousedown', {clientX: 1, clientY: 1}))")
    page.mouse.click(120, 80)
    page.evaluate("getSelection().setBaseAndExtent(stoats1.firstChild, 10, stoats2.firstChild, 9)")
    selected = recorded.wait_for_event(page.url, events.Selected, lambda event: event.ranges)
    assert selected.ranges == [(1, 10, len(recorded.passages(page.url)[1])), (2, 0, 9)]
    for kind in (events.Clicked, events.PointerMoved):
        assert {(event.x_client_px, event.y_client_px) for event in recorded.events(page.url, kind)} == {(120, 80)}
    assert len(recorded.events(page.url, events.Clicked)) == len(recorded.visits(page.url)) == 1


def test_a_still_reader_is_present_for_minutes_but_not_for_ever(recorded):
    page = recorded.read("https://presence.example/", article("owls"))

    def pass_time(seconds):
        script = f"{{ const now = Date.now; Date.now = () => now() + {seconds * 1000}; Date.now() }}"
        now_ms = in_content_world(page, script)
        return recorded.wait_for_event(page.url, events.Presence, lambda event: event.t_ms >= now_ms)

    assert pass_time(80).present
    assert not pass_time(80).present
    page.mouse.move(50, 50)
    recorded.browser.wait_for(lambda: recorded.events(page.url, events.Presence)[-1].present)


def test_leaving_a_page_delivers_its_last_events_and_coming_back_is_a_new_visit(recorded):
    page = recorded.read(url := "https://leave.example/", article("hares"))
    recorded.browser.serve("https://leave.example/next", article("rabbits"))
    page.evaluate("addEventListener('pageshow', ({persisted}) => persisted && (document.title = 'from the cache'))")
    page.mouse.click(30, 30)
    page.goto("https://leave.example/next")
    recorded.wait_for_event(url, events.Clicked)
    page.evaluate("setTimeout(() => history.back())")
    recorded.browser.wait_for(lambda: len(recorded.visits(url)) == 2 and recorded.passages(url))
    assert recorded.visits(url)[1].title == "from the cache"


def test_each_route_of_an_app_is_a_visit_with_its_own_text(recorded):
    page = recorded.read("https://app.example/one", article("first"))
    # Text that outstays its route by eight seconds would be taken for the next one's.
    in_content_world(page, "{ const now = performance.now(); performance.now = () => now; }")
    draw = "html => { document.querySelector('article').innerHTML = html; document.title = html.slice(7, 12) }"
    page.evaluate("history.pushState(null, '', '/two')")
    recorded.wait_for_event("https://app.example/one", events.Presence, lambda event: not event.present)
    recorded.catch_up()
    page.evaluate(draw, paragraphs("slow"))
    assert "first" not in recorded.wait_for_text("https://app.example/two", "slow")

    early = f"html => {{ ({draw})(html); setTimeout(() => history.pushState(null, '', '#/three'), 600) }}"
    page.evaluate(early, paragraphs("early"))
    assert "slow" not in recorded.wait_for_text("https://app.example/two#/three", "early")
    assert "early" not in recorded.text("https://app.example/two")
    assert recorded.visits("https://app.example/two#/three")[0].title == "early"


def test_a_fragment_or_a_tracking_parameter_does_not_start_a_visit(recorded):
    page = recorded.read(url := "https://app.example/same", article("moles"))
    page.evaluate("location.hash = 'moles3'; history.replaceState(null, '', '?utm_source=x')")
    page.evaluate("html => moles7.insertAdjacentHTML('afterend', html)", paragraphs("shrews", 1))
    recorded.wait_for_text(url, "shrews")
    assert len(recorded.visits(url)) == 1


def tokens(text):
    """Words, or single characters in the scripts that have no spaces."""
    unspaced = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
    return Counter(re.findall(rf"[{unspaced}]|[^\W{unspaced}]+", text.lower()))


def test_the_text_of_saved_articles_matches_their_expected_text(shared_data, recorded):
    precisions, recalls = [], []
    for path in sorted((shared_data / "pages" / "articles").glob("*.json")):
        html = gzip.decompress(path.with_suffix(".html.gz").read_bytes())
        recorded.read(url := f"https://saved.example/{path.stem}", html).close()
        recorded.catch_up()
        found, expected = tokens(recorded.text(url)), tokens(json.loads(path.read_bytes())["text"])
        precisions.append((found & expected).total() / found.total())
        recalls.append((found & expected).total() / expected.total())
        print(f"{path.stem}: precision {precisions[-1]:.3f}, recall {recalls[-1]:.3f}")
    print(f"mean: precision {mean(precisions):.3f}, recall {mean(recalls):.3f}")
    assert mean(precisions) >= 0.93
    assert mean(recalls) >= 0.93
