import json
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import pytest
from playwright.sync_api import expect

from readlight.home import Home
from readlight.settings import change_settings
from readlight.settings.timeline import TimelineSettings
from readlight.workspace import Workspace
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion
from tests.support.timeline_items import add_simulated_photo, add_titled_visit

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
MARKUP = '</script><img id=injected src=x onerror="alert(1)">'
# In Sydney. Its morning is still the day before in UTC.
MORNING_MS, MAY_MS = (
    round(datetime.fromisoformat(at).timestamp() * 1000) for at in ("2026-06-10T08+10", "2026-05-01T00+10")
)
LIST = "?date=2026-06-10"
DAY, MONTH = f"{LIST}&interface=learning", "?date=2026-05-20&span=month&interface=learning"
PHOTOS_IN_DAY, PHOTOS_IN_MONTH, SCENES = 60, 3000, 6


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("timeline") / "home")
    with Workspace(home) as workspace, workspace.store.transaction():
        add_titled_visit(workspace.store, MARKUP, MORNING_MS)
        for number in range(1, PHOTOS_IN_DAY + 1):
            add_simulated_photo(workspace.store, number % SCENES, MORNING_MS + number * 300_000)
        for number in range(PHOTOS_IN_MONTH):
            add_simulated_photo(workspace.store, number // 25 % 30, MAY_MS + number * 890_000)
    with RunningCompanion(home, env={"TZ": "Australia/Sydney"}) as companion:
        yield companion


@pytest.fixture(scope="module")
def signed_in(playwright, served, tmp_path_factory):
    with Browser(playwright, tmp_path_factory.mktemp("profile"), reduced_motion="reduce") as browser:
        browser.open(served.login_link()).close()
        yield browser


@pytest.fixture
def timeline(signed_in, served):
    page, faults = signed_in.context.new_page(), []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))

    def show(query):
        page.goto(f"{served.address}/timeline{query}")
        return page

    yield show
    page.close()
    assert not faults


def boxes(page):
    """Of the items that are drawn, by position."""
    script = "cards => cards.map((card) => [card.ariaPosInSet - 1, card.getBoundingClientRect().toJSON()])"
    return dict(page.get_by_role("option").evaluate_all(script))


def current(page):
    return int(page.get_by_role("listbox").get_attribute("aria-activedescendant").removeprefix("item-"))


def point_at(page, position):
    box = boxes(page)[position]
    page.mouse.move(x := box["x"] + box["width"] / 2, y := box["bottom"] - 10)
    return x, y


def press(page, *keys):
    page.get_by_role("listbox").focus()
    for key in keys:
        page.keyboard.press(key)


def wait_for_estimate(page, estimate):
    page.locator(f"[data-estimate={estimate}]").wait_for()


def test_the_latest_day_opens_in_the_computers_zone_with_everything_in_view(timeline):
    page = timeline("")
    expect(page.get_by_role("heading", name="Wednesday 10 June 2026")).to_be_visible()
    expect(page.get_by_role("listitem").filter(has_text=MARKUP)).to_contain_text("08:00")
    assert page.locator("#injected").count() == 0
    page.get_by_role("link", name="Pick something like it").click()
    expect(page.get_by_role("option", name=f"{MARKUP}, read.example, 08:00")).to_have_attribute(
        "href", "/history/visit/1"
    )
    assert page.locator("#injected").count() == 0
    drawn = boxes(page)
    assert list(drawn) == list(range(PHOTOS_IN_DAY + 1))
    assert 0 < drawn[0]["left"] < drawn[PHOTOS_IN_DAY]["right"] < page.viewport_size["width"]
    page.wait_for_function("() => document.querySelector('#item-1 img').naturalWidth > 0")


def test_the_lens_enlarges_what_is_under_the_pointer_and_a_click_enlarges_its_like(timeline):
    page = timeline(DAY)
    resting = boxes(page)
    x, y = point_at(page, 20)
    under = boxes(page)
    assert under[20]["width"] > under[21]["width"] > resting[21]["width"] > under[50]["width"]

    page.mouse.click(x, y)
    wait_for_estimate(page, "sampled")
    assert boxes(page)[20]["left"] < x < boxes(page)[20]["right"]
    page.mouse.move(0, 0)
    widths = {position: box["width"] for position, box in boxes(page).items()}
    alike = [widths.pop(position) for position in range(20 % SCENES, PHOTOS_IN_DAY, SCENES)]
    assert min(alike) > 2 * max(widths.values())

    page.get_by_role("button", name="Start again").click()
    page.mouse.move(0, 0)
    assert boxes(page) == resting


def test_the_keys_pick_leap_and_open_and_going_back_keeps_the_picks(timeline):
    page = timeline(DAY)
    press(page, "ArrowRight", "ArrowRight", "Space")
    expect(page.get_by_role("status")).to_have_text("Picked: Photo, 08:10")
    wait_for_estimate(page, "sampled")
    press(page, "PageDown", "PageDown")
    assert current(page) == 2 + 2 * SCENES
    press(page, "Home", "Enter")
    page.wait_for_url("**/history/visit/1")
    page.go_back()
    expect(page.get_by_role("option", selected=True)).to_have_accessible_name("Photo, 08:10")


def test_hovers_reach_the_model_and_its_absence_is_told(timeline):
    page = timeline(DAY)
    page.route("**/sizes", lambda route: route.abort())
    page.clock.install()
    point_at(page, 30)
    page.clock.fast_forward(60_000)
    with page.expect_request(lambda request: request.method == "POST" and request.post_data_json["clicks"]) as asked:
        press(page, "End", "Space")
    sent = asked.value.post_data_json
    assert (sent["hovers"][0], sent["clicks"]) == ([30, 10_000], [[PHOTOS_IN_DAY, 1]])
    expect(page.get_by_role("alert")).to_contain_text("Readlight is not running")


@pytest.mark.parametrize(("interface", "has_lens"), [("zooming", True), ("scrolling", False)])
def test_a_baseline_never_learns_and_holds_from_page_to_page(timeline, interface, has_lens):
    page = timeline(f"{LIST}&interface={interface}")
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request))
    page.mouse.click(*point_at(page, 2))
    expect(page.get_by_role("option", selected=True)).to_have_accessible_name("Photo, 08:10")
    assert (boxes(page)[2]["width"] > boxes(page)[3]["width"]) == has_lens
    press(page, "End")
    expect(page.get_by_role("option").last).to_have_id(f"item-{PHOTOS_IN_DAY}")
    expect(page.get_by_role("option").last).to_be_in_viewport()
    page.get_by_role("link", name="Earlier").click()
    expect(page.get_by_role("heading", name="Sunday 31 May 2026")).to_be_visible()
    assert (page.locator("#frame").get_attribute("data-interface"), posts) == (interface, [])


def test_in_a_month_of_thousands_a_slow_pointer_reaches_each_item_and_a_fast_one_the_ends(timeline):
    page = timeline(MONTH)
    assert 20 < len(boxes(page)) < 150
    strip = page.get_by_role("listbox").bounding_box()
    middle, y = strip["x"] + strip["width"] / 2, strip["y"] + 100
    page.mouse.move(middle, y)
    reached = [current(page)]
    for step_px in range(1, 30):
        page.wait_for_timeout(10)
        page.mouse.move(middle + step_px, y)
        reached.append(current(page))
    assert {after - before for before, after in pairwise(reached)} == {0, 1}
    page.mouse.move(strip["x"], y)
    assert current(page) == 0
    page.mouse.move(strip["x"] + strip["width"] - 1, y)
    assert current(page) > PHOTOS_IN_MONTH - 6
    page.get_by_role("link", name="Fri 1", exact=True).click()
    expect(page.get_by_role("heading", name="Friday 1 May 2026")).to_be_visible()


def test_an_empty_day_leads_to_the_nearest_with_something(timeline):
    page = timeline("?date=2026-06-05")
    expect(page.get_by_role("link", name="Nearest before: 31 May 2026")).to_be_visible()
    page.get_by_role("link", name="Nearest after: 10 June 2026").click()
    expect(page.get_by_text("1 page · 60 photos")).to_be_visible()


@pytest.mark.skipif(not AXE.exists(), reason="needs `npm install`")
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_serious(timeline, scheme):
    for query in LIST, DAY:
        page = timeline(query)
        page.emulate_media(color_scheme=scheme)
        if query == DAY:
            press(page, "Home", "Space")
        page.evaluate(AXE.read_text(encoding="utf-8"))
        violations = page.evaluate("axe.run({preload: false})")["violations"]
        assert not [json.dumps(each) for each in violations if each["impact"] in ("serious", "critical")]


@pytest.mark.parametrize(
    ("query", "named"),
    [("date=soon", "not a date"), ("date=9999-12-31", "runs from"), ("span=year", "week"), ("interface=x", "zooming")],
)
def test_a_wrong_address_is_explained(served, query, named):
    answer = served.get(f"/timeline?{query}")
    assert (answer.status, named in answer.json["error"]) == (400, True)


@pytest.mark.parametrize("fault", [{"clicks": [[1, 0]]}, {"hovers": [[0, -5]]}, {"items": []}, {"items": [["x", 1]]}])
def test_feedback_that_makes_no_sense_is_refused(served, fault):
    feedback = {"items": [["photo", 1]], "clicks": [[0, 0]], "hovers": []}
    assert served.post("/timeline/sizes", feedback).json == [1]
    assert served.post("/timeline/sizes", feedback | fault).status == 400


def test_a_new_home_says_how_to_fill_it_and_the_setting_chooses_the_interface(companion, store):
    assert "import your browser" in companion.get("/timeline").text
    add_titled_visit(store, "First", MORNING_MS)
    change_settings(store, TimelineSettings, interface="zooming")
    assert 'data-interface="zooming"' in companion.get(f"/timeline{LIST}&span=month").text
    assert 'data-interface="learning"' in companion.get(f"/timeline{DAY}&span=month").text
