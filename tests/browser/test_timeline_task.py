"""What a participant does on the timeline is kept exactly once, whatever becomes of the requests."""

import pytest
from playwright.sync_api import expect

from readlight.clock import DAY_MS, now_ms
from readlight.store.database import Store
from tests.support.sessions import Lab
from tests.support.timeline_items import add_simulated_photo

TAKEN_MS = now_ms() // DAY_MS * DAY_MS - 3 * DAY_MS + 60_000
REPORTS = "**/session/timeline"


@pytest.fixture
def lab(companion):
    lab = Lab(companion)
    lab.begin()
    lab.consent()
    with Store(lab.their_home.database) as store:
        for number in range(3):
            add_simulated_photo(store, number, TAKEN_MS + number)
    lab.act("begin")
    return lab


def open_strip(page, lab):
    page.goto(f"{lab.companion.address}/timeline?interface=scrolling")
    expect(page.locator("#strip .item")).to_have_count(3)
    return page.locator("#strip")


def wait_until_nothing_waits(page):
    page.wait_for_function("() => localStorage.length === 0")


def done(lab):
    return [
        (act.action, act.item_ms - TAKEN_MS)
        for act in lab.participant.runs[0].timeline
        if act.action not in ("hover", "view")
    ]


def test_a_participants_picks_and_hovers_are_kept_with_their_task(dashboard, lab):
    strip = open_strip(dashboard, lab)
    for key in "Home", "Space", "Space", "End", "Space":
        strip.press(key, delay=60)
    strip.press("Enter")
    dashboard.wait_for_url("**/photos/*")
    dashboard.goto(f"{lab.companion.address}/session")
    wait_until_nothing_waits(dashboard)

    (run,) = lab.participant.runs
    assert done(lab) == [("pick", 0), ("unpick", 0), ("pick", 2), ("open", 2)]
    hovers = [act for act in run.timeline if act.action == "hover"]
    assert [act.position for act in hovers] == [0, 2]
    assert min(act.duration_ms for act in hovers) >= 100
    assert {(act.interface, act.strip_items) for act in run.timeline} == {("scrolling", 3)}


def test_items_that_are_scrolled_into_view_are_kept_in_the_order_in_which_they_came(dashboard, lab):
    with Store(lab.their_home.database) as store:
        for number in range(3, 12):
            add_simulated_photo(store, 0, TAKEN_MS + number)
    assert 'data-interface="learning"' in lab.companion.get("/timeline?interface=list").text
    dashboard.goto(f"{lab.companion.address}/timeline?interface=scrolling")
    expect(dashboard.locator("#item-0")).to_be_visible()
    width_px = dashboard.locator("#frame").evaluate("frame => frame.clientWidth")
    for left_px in 2 * 168, 0:
        scroll = (
            "(frame, x) => new Promise((done) => { frame.addEventListener('scroll', done); frame.scrollLeft = x; })"
        )
        dashboard.locator("#frame").evaluate(scroll, left_px)
    wait_until_nothing_waits(dashboard)
    views = [act.position for act in lab.participant.runs[0].timeline if act.action == "view"]
    assert views == [*range(int(width_px / 168 + 0.5) + 2), 1, 0]


def test_a_pick_whose_answer_is_lost_is_kept_once(dashboard, lab):
    """So it seems to a page that is being left."""
    strip = open_strip(dashboard, lab)
    wait_until_nothing_waits(dashboard)
    dashboard.route(REPORTS, lambda route: route.fetch() and route.abort(), times=1)
    strip.press("Space")
    wait_until_nothing_waits(dashboard)
    assert done(lab) == [("pick", 0)]


def test_picks_outlast_their_tab_and_a_dead_companion_and_keep_their_times(dashboard, lab, companion):
    tab = dashboard.context.new_page()
    strip = open_strip(tab, lab)
    companion.kill()
    before_ms = now_ms()
    strip.focus()
    # More than one request holds.
    for _ in range(101):
        tab.keyboard.press("Space")
    after_ms = now_ms()
    expect(tab.get_by_role("alert")).to_contain_text("could not record your picks")
    tab.close()
    companion.start()
    lab.act("end")

    dashboard.goto(f"{companion.address}/session")
    wait_until_nothing_waits(dashboard)
    assert done(lab) == [("pick", 0), ("unpick", 0)] * 50 + [("pick", 0)]
    # Browsers blur their clocks.
    acts = [act for act in lab.participant.runs[0].timeline if act.action != "view"]
    assert all(before_ms - 100 <= act.t_ms <= after_ms + 100 for act in acts)


def test_withdrawing_erases_the_picks_that_still_wait(dashboard, lab):
    dashboard.route(REPORTS, lambda route: route.abort())
    open_strip(dashboard, lab).press("Space")
    assert dashboard.evaluate("localStorage.length")
    assert lab.form("/session/withdraw", pseudonym=lab.session.pseudonym).status == 303
    dashboard.goto(f"{lab.companion.address}/session")
    assert dashboard.evaluate("localStorage.length") == 0
