"""What the extension does for gaze, in Chromium, with a video for a camera."""

import pytest
from playwright.sync_api import expect

from readlight.protocol import events
from tests.support.companion import RunningCompanion
from tests.support.content_world import in_content_world
from tests.support.recorded import Recorded, article, document, paragraphs

pytest.importorskip("mediapipe")

from tests.support.face_video import face_video

# What each browser tells a content script, on a screen of 1280 by 720.
PRETEND = (
    "for (const [name, value] of Object.entries(%s)) Object.defineProperty(window, name, {value, configurable: true})"
)
WAYLAND_HALF = "{screenX: 0, screenY: 0, outerWidth: 640, outerHeight: 700, innerWidth: 640, innerHeight: 600}"
WAYLAND_MAXIMISED = "{screenX: 0, screenY: 0, outerWidth: 1280, outerHeight: 690, innerWidth: 1280, innerHeight: 590}"
PLACED = "{screenX: 300, screenY: 40, outerWidth: 641, outerHeight: 600, innerWidth: 641, innerHeight: 500}"
BRAVE = "{screenX: 3, screenY: 7, outerWidth: 1279, outerHeight: 718, innerWidth: 1274, innerHeight: 714}"
LINUX = "Object.defineProperty(navigator, 'userAgent', {value: 'X11; Linux x86_64'})"

LISTEN = """() => {
    globalThis.typed = [];
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (text) {
        if (JSON.parse(text).name === "typing") typed.push(JSON.parse(text).arguments);
        send.call(this, text);
    };
}"""
FIELDS = """<input id=number type=tel style="position: fixed; left: 900px; top: 100px">
<input id=line style="position: fixed; left: 100px; top: 340px; width: 600px; height: 40px; font-size: 20px">
<div id=editor contenteditable style="position: fixed; left: 640px; top: 530px; width: 400px"></div>"""


@pytest.fixture
def companion(home, tmp_path):
    with RunningCompanion(home, "--camera", face_video(tmp_path / "face.avi")) as companion:
        yield companion


def test_switching_the_camera_on_says_how_good_gaze_is_and_offers_ten_seconds_of_dots(browser, companion, store):
    companion.socket().call("camera", enabled=False)
    popup = browser.open(browser.extension_url("popup/popup.html"))
    expect(popup.locator("#camera-message")).to_contain_text("Off")
    expect(popup.locator("#gaze")).to_be_hidden()

    popup.get_by_label("Camera").click()
    expect(popup.locator("#gaze-quality")).to_contain_text("Gaze is rough")
    with browser.context.expect_page() as opened:
        popup.get_by_role("button", name="Calibrate now").click()

    expect(opened.value.locator("#calibration-advice")).to_contain_text("Good")
    expect(opened.value.get_by_label("Length")).to_have_value("quick")
    expect(opened.value.get_by_role("button", name="Start in full screen")).to_be_enabled()


def test_a_window_whose_place_is_hidden_or_faked_says_so(browser, store):
    recorded = Recorded(browser, store)
    page = recorded.read("https://windows.example/", article("windows"))
    assert not recorded.wait_for_event(page.url, events.WindowPlaced).hidden
    in_content_world(page, f"{LINUX}; navigator.brave = {{}}")

    for told, height_px, hidden in (
        (WAYLAND_HALF, 600, True),
        (WAYLAND_MAXIMISED, 590, False),
        (PLACED, 500, False),
        (BRAVE, 714, True),
    ):
        in_content_world(page, f"{PRETEND % told}; dispatchEvent(new Event('resize'))")
        window = recorded.wait_for_event(page.url, events.WindowPlaced, lambda e, px=height_px: e.height_px == px)
        assert window.hidden == hidden, told

    popup = recorded.popup(page)
    expect(popup.locator("#gaze-quality")).to_contain_text("the browser hides where its window is")
    expect(popup.get_by_role("button", name="Calibrate now")).to_be_hidden()


def test_typing_tells_the_carets_place_and_nothing_else(browser, companion, store):
    recorded = Recorded(browser, store)
    page = recorded.read("https://notes.example/", document(f"<article>{paragraphs('notes')}</article>{FIELDS}"))
    window = recorded.wait_for_event(page.url, events.WindowPlaced)
    browser.wait_for(lambda: "Following your gaze" in companion.get("/camera/state").text)
    browser.worker.evaluate(LISTEN)

    def type_until(field, count):
        page.locator(field).fill("")
        page.keyboard.type("abc")
        return len(typed := browser.worker.evaluate("typed")) >= count and typed[count - 1]

    type_until("#number", 1)
    line, editor = browser.wait_for(lambda: type_until("#line", 1)), browser.wait_for(lambda: type_until("#editor", 2))

    assert set(line) == {"screen", "x", "y", "t_ms"}
    for typed, client_px in (line, (125, 362)), (editor, (660, 543)):
        place_px = 1280 * typed["x"] - window.origin_x_screen_px, 720 * typed["y"] - window.origin_y_screen_px
        assert place_px == pytest.approx(client_px, abs=20)
