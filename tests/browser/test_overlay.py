"""The gaze dot and the heat. Gaze is simulated: it is put in the store, or handed to the background as a notice."""

import pytest

from readlight.clock import now_ms
from readlight.protocol.events import WindowPlaced
from readlight.store.gaze import GazeSample, add_gaze
from tests.support.recorded import article, recording

SCALE = 2
SCREEN_PX = (2400, 1800)
# The socket is private to its module, so it is caught when it next sends.
CATCH_SOCKET = """() => {
    const send = WebSocket.prototype.send;
    globalThis.sent = [];
    WebSocket.prototype.send = function (text) {
        globalThis.socket = this;
        globalThis.sent.push(JSON.parse(text));
        send.call(this, text);
    };
}"""
HEAT_AT = """([x, y]) => {
    const { data } = document.getElementById("heat").getContext("2d").getImageData(x - 10, y - 10, 20, 20);
    return Math.max(...data.filter((_, index) => index % 4 === 3)) / 255;
}"""
DOT = """() => {
    const dot = document.getElementById("gaze"), box = dot.getBoundingClientRect();
    return dot.hidden ? null : [box.x + box.width / 2, box.y + box.height / 2, box.width];
}"""


@pytest.fixture(scope="module")
def recorded(playwright, tmp_path_factory):
    """A real window, away from the corner of a high-density screen, with nothing emulated."""
    args = [
        f"--screen-info={{{SCREEN_PX[0]}x{SCREEN_PX[1]} devicePixelRatio={SCALE}}}",
        "--window-size=900,700",
        "--window-position=150,90",
    ]
    with recording(playwright, tmp_path_factory.mktemp("overlay"), args=args, no_viewport=True) as recorded:
        recorded.browser.worker.evaluate(CATCH_SOCKET)
        yield recorded


@pytest.fixture(autouse=True)
def _switched_off(recorded):
    yield
    recorded.browser.worker.evaluate("chrome.storage.local.remove('overlay')")
    recorded.close_tabs()


def frames_of(page):
    return [frame for frame in page.frames if frame.url.endswith("overlay/frame.html")]


def switch_on(recorded, page):
    recorded.popup(page).get_by_role("switch", name="Show gaze and heat").dispatch_event("click")
    (frame,) = recorded.browser.wait_for(lambda: frames_of(page))
    frame.wait_for_load_state()
    return frame


def centre_of(page, element):
    return page.evaluate(f"(box => [box.x + box.width / 2, box.y + box.height / 2])({element}.getBoundingClientRect())")


def on_screen(page, point, zoom):
    """Fractions of the screen, as the browser itself reports them for a pointer at that point of the page."""
    page.evaluate("addEventListener('mousemove', event => (window.moved = event))")
    page.mouse.move(*point)
    page.wait_for_function("window.moved")
    x, y, client_x, client_y = page.evaluate("[moved.screenX, moved.screenY, moved.clientX, moved.clientY]")
    return (
        (x + (point[0] - client_x) * zoom) * SCALE / SCREEN_PX[0],
        (y + (point[1] - client_y) * zoom) * SCALE / SCREEN_PX[1],
    )


def notify_gaze(recorded, page, x, y):
    screen = recorded.events(page.url, WindowPlaced)[-1].screen
    value = {
        "x": x,
        "y": y,
        "error": 0.03,
        "screen": {name: getattr(screen, name) for name in screen.__struct_fields__},
    }
    recorded.browser.worker.evaluate(
        "value => globalThis.socket?.onmessage({data: JSON.stringify({type: 'notice', topic: 'gaze', value})})", value
    )


def watching(recorded):
    calls = [m for m in recorded.browser.worker.evaluate("sent") if m.get("name") == "watch_gaze"]
    return bool(calls) and calls[-1]["arguments"]["on"]


@pytest.mark.parametrize("zoom", [1, 1.5])
def test_the_dot_and_the_heat_are_where_the_reader_looks(recorded, zoom):
    page = recorded.read(f"https://zoom{zoom}.example/", article("owls", 20))
    recorded.browser.worker.evaluate("zoom => chrome.tabs.setZoom(zoom)", zoom)
    recorded.wait_for_event(page.url, WindowPlaced, lambda placed: placed.pixel_ratio == SCALE * zoom)
    frame = switch_on(recorded, page)
    page.evaluate("owls6.scrollIntoView()")
    point = centre_of(page, "owls8")
    x, y = on_screen(page, point, zoom)

    def dot_follows():
        notify_gaze(recorded, page, x, y)
        return frame.evaluate(DOT) == pytest.approx([*point, 2 * 0.03 * SCREEN_PX[0] / SCALE / zoom], abs=3)

    recorded.browser.wait_for(dot_follows)
    looked_until_ms = now_ms() // 100 * 100

    def is_hot(looked_at, other):
        return frame.evaluate(HEAT_AT, looked_at) > 0.8 and frame.evaluate(HEAT_AT, other) < 0.6

    def looking_heats():
        """The look lasts until it outweighs the time that the page was open with no gaze, however long that was."""
        nonlocal looked_until_ms
        times = range(looked_until_ms, now_ms(), 100)
        add_gaze(recorded.store, [GazeSample(t_ms, x, y, 0.03, None, None) for t_ms in times])
        looked_until_ms += 100 * len(times)
        return is_hot(point, centre_of(page, "owls6"))

    recorded.browser.wait_for(looking_heats)

    page.evaluate("scrollBy(0, 120)")
    recorded.browser.wait_for(lambda: is_hot(centre_of(page, "owls8"), point))
    recorded.browser.wait_for(lambda: frame.evaluate(DOT) is None)


def test_the_page_learns_nothing_and_works_as_before(recorded):
    dark = "<style>:root { color-scheme: dark } body { margin: 90px }</style>"
    url = "https://watchful.example/"
    recorded.browser.serve(url, article("moles") + dark, {"Content-Security-Policy": "frame-src 'none'"})
    page = recorded.read(url, None)
    margin = {"x": 0, "y": 0, "width": 40, "height": 40}
    unlit = page.screenshot(clip=margin)
    frame = switch_on(recorded, page)
    page.evaluate("""() => {
        window.noticed = [];
        addEventListener("message", ({data}) => noticed.push(data));
        const everything = {subtree: true, attributes: true, childList: true, characterData: true};
        new MutationObserver(records => noticed.push(...records.map(r => r.type))).observe(document, everything);
        addEventListener("click", ({target}) => (window.clicked = target.id));
    }""")
    point = centre_of(page, "moles1")
    recorded.browser.wait_for(lambda: notify_gaze(recorded, page, 0.5, 0.5) or frame.evaluate(DOT))
    recorded.browser.wait_for(lambda: frame.evaluate(HEAT_AT, point) > 0)
    page.mouse.click(*point)
    assert page.evaluate("""() => {
        const host = document.querySelector("readlight-overlay");
        return [noticed, host.outerHTML, host.shadowRoot, frames.length, clicked];
    }""") == [[], "<readlight-overlay></readlight-overlay>", None, 0, "moles1"]
    assert page.screenshot(clip=margin) == unlit
    assert page.evaluate("url => fetch(url).then(() => 'loaded', () => 'refused')", frame.url) == "refused"


@pytest.mark.parametrize("control", ["#overlay", "#pause"])
def test_the_overlay_goes_and_gaze_stops_when_it_is_switched_off_or_recording_is_paused(recorded, control):
    page = recorded.read(f"https://{control[1:]}.example/", article("voles"))
    assert not frames_of(page)
    switch_on(recorded, page)
    recorded.browser.wait_for(lambda: watching(recorded))
    popup = recorded.popup(page)
    popup.wait_for_function("() => overlay.checked && headline.textContent !== 'Checking…'", polling=100)
    popup.dispatch_event(control, "click")
    recorded.browser.wait_for(lambda: not frames_of(page) and not watching(recorded))
    if control == "#pause":
        recorded.browser.wait_for(lambda: popup.inner_text("#pause") == "Resume")
        popup.dispatch_event(control, "click")
        recorded.browser.wait_for(lambda: frames_of(page))
