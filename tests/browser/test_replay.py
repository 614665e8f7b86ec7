import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from readlight.home import Home
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.visits import Page, add_visit
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion
from tests.support.finished_studies import Session

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
START_MS = 1_700_000_000_000
MARKUP = '"></script><img/id=injected/src=x>'
TEXTS = [f"{MARKUP} opens the page", "filler " * 400, "the closing words"]
WITH_SENSORS, WITHOUT, IMPORTED = (f"/history/visit/{number}/replay" for number in (1, 2, 3))
PARTICIPANT = "/studies/small/participants/P1"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("replay") / "home")
    with Workspace(home) as workspace:
        store, stays = workspace.store, [Stay(0, 4), Stay(2, 6, concentration=0.8)]
        for number, camera in enumerate([True, False]):
            start_ms = START_MS + number * 60_000
            visit = simulate_visit("https://example.org/", MARKUP, TEXTS, start_ms, stays, camera=camera)
            record_events(store, f"visit{number}", visit.events)
            add_gaze(store, visit.gaze)
        add_samples(store, [WristSample(HEART_RATE, START_MS + 1000 * second, 60 + second) for second in range(10)])
        add_visit(store, "imported", Page("https://example.org/old", "example.org", "Old"), 0, source="import")
    Session(home).read(1, "https://wildlife.example/", "Otters", ["Otters hold hands"], camera=True)
    with RunningCompanion(home) as companion:
        yield companion


@pytest.fixture(scope="module")
def signed_in(playwright, served, tmp_path_factory):
    with Browser(playwright, tmp_path_factory.mktemp("profile")) as browser:
        browser.open(served.login_link()).close()
        yield browser


@pytest.fixture
def visit(signed_in, served):
    """Opens a path. A script error, a blocked resource or a drawing that the browser refuses fails the test."""
    page, faults = signed_in.context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    yield lambda path: page.goto(served.address + path) and page
    page.close()
    assert not faults


def word(page, text):
    return page.locator("#text").get_by_text(text, exact=True)


def place_in_window(page, element):
    """Its centre, in the pixels of the recorded window."""
    window, box = page.locator("#stage .paper").bounding_box(), element.bounding_box()
    scale = 1440 / window["width"]
    return [scale * (box[at] + box[size] / 2 - window[at]) for at, size in (("x", "width"), ("y", "height"))]


def test_the_keyboard_moves_text_scan_path_and_signals_together(visit):
    page = visit(WITH_SENSORS)
    readings, slider = page.locator(".reading"), page.get_by_role("slider", name="Time")
    expect(readings).to_have_text(["0 px", "0.50", "60 bpm"])
    # The simulated column starts at 360 px, and each letter is 10 px wide.
    assert place_in_window(page, word(page, "opens")) == pytest.approx([360 + 10 * len(MARKUP) + 35, 50], abs=4)
    for key in ["ArrowRight"] * 7 + ["Shift+ArrowLeft"]:
        slider.press(key)
    expect(slider).to_have_value("6900")
    expect(readings).to_have_text(["1204 px", "0.80", "66 bpm"])
    expect(word(page, "opens")).to_have_count(0)
    fixation = page.locator("#scan-path g circle").last
    assert place_in_window(page, fixation) == pytest.approx(place_in_window(page, word(page, "closing")), abs=4)


def test_text_is_at_its_recorded_size_and_the_view_follows_the_gaze_unless_zoomed_out(visit):
    page = visit(WITH_SENSORS)
    page.set_viewport_size({"width": 1200, "height": 800})
    assert word(page, "opens").bounding_box()["width"] == pytest.approx(50, abs=3)
    expect(word(page, "opens")).to_be_in_viewport(ratio=0.9)
    page.locator("#slider").press("End")
    expect(word(page, "closing")).to_be_in_viewport(ratio=0.9)
    page.get_by_label("Zoom").select_option("whole")
    assert page.locator("#stage .paper").bounding_box()["height"] <= page.locator("#view").bounding_box()["height"] + 2


def test_it_plays_pauses_and_stops_at_the_end(visit):
    page = visit(WITH_SENSORS)
    slider, button = page.locator("#slider"), page.locator("#play")
    page.get_by_label("Speed").select_option("0.25")
    slider.press("Space")
    expect(slider).not_to_have_value("0")
    button.press("Enter")
    paused_at = slider.input_value()
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    assert (slider.input_value(), button.text_content()) == (paused_at, "Play")
    page.get_by_label("Speed").select_option("64")
    button.click()
    expect(page.locator("#time")).to_have_text("0:10 / 0:10")
    expect(button).to_have_text("Play")


def test_heat_builds_up_unless_the_whole_visit_is_asked_for(visit):
    page = visit(WITH_SENSORS)
    warm = page.locator('.heat rect:not([fill-opacity="0.00"])')
    expect(warm).to_have_count(0)
    page.get_by_label("Heat").select_option("whole")
    expect(warm).not_to_have_count(0)


def test_a_row_of_measures_leads_to_its_first_fixation_and_its_coarse_words(visit):
    page = visit(WITH_SENSORS)
    page.locator("#passage-rows").get_by_role("button", name="the closing words").press("Enter")
    expect(page.locator("#slider")).to_be_focused()
    expect(page.locator("#time")).to_have_text("0:04 / 0:10")
    expect(page.locator("#word-rows .region")).to_have_text(["the", "closing", "words"])
    expect(page.locator("#word-rows .tag")).to_have_text(["coarse"] * 3)
    skipped = page.locator("#passage-rows tr", has_text="filler").locator("td")
    expect(skipped).to_have_text([*"\N{EN DASH}" * 4, "0", "0", "yes", "0", "0"])


def test_page_text_stays_text(visit):
    page = visit(WITH_SENSORS)
    expect(word(page, MARKUP)).to_have_count(1)
    expect(page.locator("#word-rows .region").first).to_have_text(MARKUP)
    expect(page.locator("main img")).to_have_count(0)


def test_a_visit_with_no_sensors_plays_and_says_what_it_lacks(visit):
    page = visit("/history/visit/2")
    page.get_by_role("link", name="Replay").click()
    page.wait_for_url(f"**{WITHOUT}")
    page.locator("#slider").press("End")
    expect(word(page, "closing")).to_be_visible()
    expect(page.locator(".absent:visible")).to_contain_text(["No camera", "No wristband"])
    expect(page.get_by_label("Scan path")).to_be_disabled()


def test_a_participants_visit_is_replayed_from_their_own_history(visit):
    page = visit(PARTICIPANT)
    page.get_by_role("link", name="Replay their visits").click()
    expect(page.locator("tbody tr")).to_contain_text(["find-it"])
    page.get_by_role("link", name="Otters").click()
    expect(page.locator("#text text")).to_have_text(["Otters", "hold", "hands"])


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        (IMPORTED, 200, "was imported"),
        ("/history/visit/9/replay", 404, "no such visit"),
        (f"{PARTICIPANT}/visits/2", 404, "no such visit"),
        ("/studies/small/participants/P2/visits/1", 400, "no participant P2"),
    ],
)
def test_what_cannot_be_replayed_is_explained(served, path, status, said):
    answer = served.get(path)
    assert (answer.status, said in answer.text) == (status, True)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, scheme):
    page = visit(WITH_SENSORS)
    page.emulate_media(color_scheme=scheme)
    page.locator("#slider").press("End")
    page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({exclude: '#stage'}, {preload: false})")["violations"]
    assert not [json.dumps(each) for each in violations if each["impact"] in ("serious", "critical")]
