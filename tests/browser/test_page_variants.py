"""The kinds of test_page_kinds.py, built in other ways, and the pages that look like them but are not."""

import pytest

from readlight.protocol import events
from readlight.reading.derive import work_out
from readlight.workspace import Workspace
from tests.support import page_kinds
from tests.support.pdf_files import pdf_of
from tests.support.recorded import document, paragraphs, recording

BELOW = '<div style="height: 3000px"></div>'
SMALL_PRINT = "<div class=footer>SMALL PRINT applies to everything that is published on this site, at all times.</div>"
STORY = f"<h1>A story</h1>{paragraphs('kilns', 4)}"


def turns(wrap, count=3):
    """`wrap` has {} for the text, and {side} for whose turn it is."""
    text = "SECRET number {} stays between the two of us, at least until the contract is signed on Friday."
    return "".join(wrap.format(text.format(n), side=("left", "right")[n % 2]) for n in range(count))


def posts(wrap):
    return "".join(wrap.format(paragraphs(topic, 1)) for topic in ("first", "second", "third"))


def lines(wrap, *texts):
    return "".join(wrap.format(text) for text in texts)


CONVERSATIONS = {
    "a log": f"<h1>Ward 4</h1><div role=log>{turns('<div>{}</div>')}</div><textarea></textarea>",
    "named turns": f"<ul>{turns('<li class=msg-row><p>{}</p></li>')}</ul><form><div contenteditable>&nbsp;</div>",
    "bubbles": f"<h1>Kim</h1><div>{turns('<p style=width:50%;margin-{side}:auto>{}</p>')}</div><textarea></textarea>",
    "no names, in German": f"<h1>Kim</h1><div class=a1><div>{turns('<div class=b2><p>{}</p></div>')}</div></div>"
    "<div style='position:fixed;bottom:0;left:20%;width:60%'><input placeholder='Nachricht schreiben'></div>",
    "one question, in Japanese": f"<div>{turns('<div>{}</div>', 1)}</div><textarea></textarea><button>送信</button>",
    "speakers": turns("<div data-message-author-role=user>{}</div>"),
    "a component": f"<x-talk><template shadowrootmode=closed><div>{turns('<div class=bubble>{}</div>')}</div>"
    "<textarea aria-label='Escribe un mensaje'></textarea></template></x-talk>",
    "a tracker": f"<meta name=ajs-remote-user content=kim>{turns('<p>{}</p>')}",
}

# The path, the body, and the words that must be stored. Text in capitals must not be.
READING = {
    "an issue": (
        "/a/b/issues/7",
        f"<main><h1>Bug</h1><div>{paragraphs('report', 5)}</div>{BELOW}{posts('<div class=timeline-comment>{}</div>')}"
        "<form><textarea placeholder='Leave a comment'></textarea><button>Comment</button></form></main>",
        ["report", "first", "third"],
    ),
    "a forum whose posts are called messages": (
        "/t.php",
        f"<h1>Glazes</h1><div><article class=message>{paragraphs('opening', 14)}</article>"
        f"{posts('<article class=message>{}</article>')}</div><div contenteditable></div><button>Post reply</button>",
        ["opening", "first", "third"],
    ),
    "replies that are each in a form": (
        "/r/bees/comments/1/",
        f"<h1>Bees</h1>{paragraphs('opening', 3)}{BELOW}{posts('<div class=comment><form>{}</form></div>')}",
        ["opening", "first", "third"],
    ),
    "a forum inside one form": (
        "/board.php",
        f"<form><h2>Glazes</h2>{posts('<table><tr><td><input type=checkbox><td>{}</table>')}"
        "<select><option>JUMP</select><textarea>DRAFT</textarea><input type=submit value='Post reply'></form>",
        ["first", "third"],
    ),
    "a body called sidebar": (
        "/a",
        f"<article><h1>A story</h1>{paragraphs('lead', 1)}{BELOW}<div class=sidebar-left>{paragraphs('body', 4)}</div>",
        ["lead", "about body"],
    ),
    "a last part called paywall": (
        "/a",
        f"<article>{STORY}{paragraphs('more', 5)}{BELOW}{posts('<div class=paywall>{}</div>')}</article>{SMALL_PRINT}",
        ["kilns", "first", "third"],
    ),
    "a recipe": (
        "/a",
        f"<div><ul>{lines('<li><label><input type=checkbox> {}</label>', '200 g rolled oats', '90 g brown sugar')}"
        f"{lines('<li><label><input type=checkbox> {}</label>', 'a pinch of cardamom')}</ul></div>"
        f"<div>{paragraphs('grandmother', 9)}</div>",
        ["rolled oats", "cardamom", "grandmother"],
    ),
    "editors": (
        "/a",
        f"{STORY}<div class=CodeMirror><textarea readonly></textarea><div class=CodeMirror-code>"
        f"{lines('<div><div class=CodeMirror-gutter-wrapper>LINE</div><pre>{}</pre></div>', 'if hot:', '    cool()')}"
        "</div></div><div class=cm-editor><div class=cm-content contenteditable role=textbox aria-readonly=true>"
        "<div>fire(kiln)</div></div></div><div class=monaco-editor><textarea></textarea><div>TYPED</div></div>",
        ["if hot:\n    cool()", "fire(kiln)"],
    ),
    "a shadow tree that is attached late": (
        "/a",
        "<div id=host></div><script>setTimeout(() => host.attachShadow({mode: 'open'}).innerHTML ="
        f" `{paragraphs('late')}`, 1500)</script>",
        ["late"],
    ),
    "an article with a chat docked beside it": (
        "/a",
        f"{STORY}<div style='position:fixed;right:0;top:0;bottom:0;width:30%'><div>{turns('<div class=msg>{}</div>')}"
        "</div><textarea placeholder='Write a message'></textarea></div>",
        ["kilns"],
    ),
    "a manual with a box for questions": (
        "/a",
        f"<main><h1>Manual</h1><div>{paragraphs('kilns')}</div><textarea placeholder='Ask anything'></textarea></main>",
        ["kilns"],
    ),
    "an article with a contact form": (
        "/a",
        f"<div>{posts('<div>{}</div>')}</div><form><input name=from><textarea></textarea><button>Send message</button>",
        ["first"],
    ),
    "an article under a consent wall": (
        "/a",
        f"{STORY}<div role=dialog style='position:fixed;inset:20%;background:#fff'><p>WALL: we and our partners use "
        "cookies for personalised advertising. Accept them, or read our privacy policy for more on them.</p></div>",
        ["kilns"],
    ),
    "an article about pay": ("/pay/why-potters-earn-less", STORY, ["kilns"]),
    "an article that was reached by a search": ("/a?q=kilns", f"<input value=kilns>{STORY}", ["kilns"]),
    "comments that were read": (
        "/a",
        f"<article>{STORY}</article>{BELOW}<section id=comments>{paragraphs('seen', 3)}{BELOW}"
        f"{paragraphs('UNSEEN', 3)}</section><script>seen0.scrollIntoView()</script>",
        ["kilns", "about seen"],
    ),
}

RESULT = "<div><a href=/r>A result</a><p>Its snippet says enough about jaguars to be taken for some prose.</p></div>"
NOT_READING = {
    "results at an address like any other": ("/?s=jaguar", f"<input type=search value=jaguar>{RESULT * 4}"),
    "a bill": ("/billing/overview", "<h1>Plan</h1><p>Your card ending in 4242 will be charged on 1 May.</p>"),
}


@pytest.fixture(scope="module")
def shared(playwright, tmp_path_factory):
    with recording(playwright, tmp_path_factory.mktemp("variants")) as recorded:
        yield recorded


@pytest.fixture
def recorded(shared):
    yield shared
    shared.close_tabs()


@pytest.fixture
def check(recorded, request):
    def check(path, body, **case):
        url = f"https://{request.node.callspec.id.lower().replace(',', '').replace(' ', '-')}.example{path}"
        with Workspace(recorded.companion.home) as workspace:
            page_kinds.check(recorded, workspace, {"url": url, "must": []} | case, document(body))

    return check


@pytest.mark.parametrize("name", CONVERSATIONS)
def test_a_private_page_on_a_site_that_no_list_names_leaves_nothing(check, name):
    check("/c/1", CONVERSATIONS[name], private=True)


@pytest.mark.parametrize("name", READING)
def test_reading_is_recorded(check, name):
    path, body, must = READING[name]
    check(path, body, must=must, must_not=["SECRET", "SMALL", "JUMP", "DRAFT", "LINE", "TYPED", "WALL", "UNSEEN"])


@pytest.mark.parametrize("name", NOT_READING)
def test_what_is_not_reading_leaves_nothing(check, name):
    check(*NOT_READING[name])


def test_one_click_includes_a_workplace_tool(recorded):
    page = recorded.browser.open(url := "https://firm.atlassian.net/browse/A-1", document(STORY))
    popup = recorded.popup(page)
    popup.get_by_text("Workplace tools").wait_for()
    popup.get_by_role("button", name="Include again").dispatch_event("click")
    recorded.wait_for_text(url, "kilns")


def test_a_page_with_nothing_to_read_says_so(recorded):
    page = recorded.browser.open("https://drawn.example/", document("<canvas></canvas>"))
    recorded.popup(page).get_by_text("found no text to read").wait_for()


def test_a_stream_that_stalls_and_a_clock_are_each_stored_once(recorded):
    body = f"{STORY}<p id=clock>The kiln has been cooling for 1 seconds, and its door stays shut until then.</p>"
    page = recorded.read(url := "https://ticking.example/", document(f"{body}<p id=answer>The first sentence ends."))
    recorded.wait_for_text(url, "first sentence")
    page.evaluate("""async () => {
        const words = "A second one follows it slowly, a word at a time, to its very last.".split(" ");
        for (const [index, word] of words.entries()) {
            answer.append(` ${word}`);
            clock.textContent = clock.textContent.replace(/\\d+/, 50 + index);
            document.body.click();
            await new Promise((resolve) => setTimeout(resolve, 200));
        }
    }""")
    text = recorded.wait_for_text(url, "very last.")
    assert [text.count(phrase) for phrase in ("first sentence", "A second", "cooling")] == [1, 1, 1]


def test_text_under_a_dialog_earns_no_attention(recorded):
    post = f"<dialog id=post style='width:50%'>{paragraphs('opened', 2)}</dialog><script>post.showModal()</script>"
    url = recorded.read("https://covered.example/", document(f"<main>{paragraphs('beneath')}</main>{post}")).url
    recorded.wait_for_event(url, events.ViewportShown, lambda event: len(event.shown) > 1)
    recorded.browser.wait_for(lambda: len(work_out(recorded.store, recorded.visits(url)[0])[0].passages) > 1)
    rows = work_out(recorded.store, recorded.visits(url)[0])[0].passages
    read = [recorded.store.value("SELECT text FROM passages WHERE id = ?", [row.passage_id]) for row in rows]
    assert ["opened" in text for text in read] == [True, True]


def test_a_page_that_is_left_at_once_leaves_no_trace(recorded):
    recorded.browser.serve("https://passed.example/next", document(paragraphs("stayed")))
    leave = "<script>setTimeout(() => location = '/next', 700)</script>"
    recorded.browser.open(url := "https://passed.example/", document(paragraphs("passed") + leave))
    recorded.wait_for_text("https://passed.example/next")
    assert not recorded.visits(url)


def test_frames_of_other_sites_are_read_in_place_unless_they_are_private(recorded):
    recorded.browser.serve("https://inner.example/", document(paragraphs("framed")))
    recorded.browser.serve("https://docs.google.com/d/1", document(paragraphs("SECRET")))
    frames = lines(
        "<iframe src={} width=600 height=300 style='border:0'></iframe>", "//docs.google.com/d/1", "//inner.example/"
    )
    page = recorded.read(url := "https://outer.example/", document(f"<div style='margin:100px 0'>{frames}</div>"))
    shown = recorded.wait_for_event(url, events.ViewportShown, lambda event: event.shown).shown[0]
    box = page.frame_locator("iframe").last.locator("#framed0").bounding_box()
    assert (shown.x_client_px, shown.y_client_px) == pytest.approx((box["x"], box["y"]), abs=5)
    page.mouse.click(box["x"] + 10, box["y"] + 10)
    assert recorded.wait_for_event(url, events.Clicked).x_client_px == pytest.approx(box["x"] + 10, abs=1)
    assert "SECRET" not in recorded.text(url)


def test_a_text_file_is_read(recorded):
    text = "Request for Comments\n\n" + "Its lines are wrapped by hand,\nas they always were. " * 40
    recorded.browser.serve(url := "https://files.example/rfc1.txt", text, {"Content-Type": "text/plain"})
    recorded.browser.open(url)
    assert "wrapped by hand, as they" in recorded.wait_for_text(url)
    assert recorded.visits(url)[0].title == "rfc1.txt"


def test_a_pdf_earns_attention_by_dwell_and_one_without_text_says_so(recorded):
    for name, pages in ("paper", [["Sphagnum holds twenty times its weight in water."]]), ("scan", [[]]):
        recorded.browser.serve(f"https://pdf.example/{name}", pdf_of(pages, name), {"Content-Type": "application/pdf"})
    recorded.browser.open(url := "https://pdf.example/paper")
    recorded.wait_for_text(url, "Sphagnum")
    derived = recorded.browser.wait_for(
        lambda: (d := work_out(recorded.store, recorded.visits(url)[0])[0]).dwell_s and d
    )
    assert (recorded.visits(url)[0].title, derived.attention_source) == ("paper", "dwell")
    recorded.browser.open("https://pdf.example/scan")
    recorded.wait_for_icon("Nothing to read")


def test_saved_text_keeps_its_headings_lists_and_code(recorded):
    body = f"{STORY}<h3>Steps</h3><ol><li>Stack it<li>Light it</ol><pre>\nif hot:\n    cool(&lt;b>)</pre>"
    recorded.read(url := "https://styled.example/", document(body))
    page = recorded.browser.open(recorded.companion.login_link())
    page.goto(f"{recorded.companion.address}/history/visit/{recorded.visits(url)[0].id}")
    found = {tag: page.locator(f".saved {tag}").all_inner_texts() for tag in ("h2", "h3", "ol li .text", "pre")}
    assert list(found.values()) == [["A story"], ["Steps"], ["Stack it", "Light it"], ["if hot:\n    cool(<b>)"]]


LIVE_VIDEO = """async () => {
    const [canvas, video] = ["canvas", "video"].map((name) => document.body.appendChild(document.createElement(name)));
    setInterval(() => canvas.getContext("2d").fillRect(0, 0, 9, 9), 100);
    await Object.assign(video, {muted: true, srcObject: canvas.captureStream()}).play();
}"""
LISTEN = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (text) {
        if (JSON.parse(text).type === "status") self.lastStatus = JSON.parse(text);
        send.call(this, text);
    };
}"""


@pytest.mark.parametrize("url", ["https://meet.google.com/abc-defg-hij", "https://clinic.example/room/4"])
def test_the_camera_is_not_asked_for_while_a_call_is_open_in_another_tab(recorded, url):
    def wait_for_status(**expected):
        worker = recorded.browser.worker
        recorded.browser.wait_for(lambda: expected.items() <= worker.evaluate("self.lastStatus ?? {}").items())

    recorded.browser.worker.evaluate(LISTEN)
    call = recorded.browser.open(url, document("<h1>Waiting room</h1>"))
    if "clinic" in url:
        call.evaluate(LIVE_VIDEO)
    recorded.popup(call).get_by_text("Video calls are excluded").wait_for()
    recorded.read(f"https://meanwhile.example/{len(url)}", document(STORY))
    wait_for_status(in_call=True, reading=False)
    call.close()
    wait_for_status(in_call=False, reading=True)
