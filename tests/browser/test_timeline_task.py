from playwright.sync_api import expect

from readlight.clock import DAY_MS, now_ms
from readlight.store.database import Store
from tests.support.chromium import Browser
from tests.support.sessions import Lab
from tests.support.timeline_items import add_simulated_photo
from tests.support.waiting import wait_for


def test_a_participants_picks_and_hovers_are_kept_with_their_task(playwright, companion, tmp_path):
    lab, taken_ms = Lab(companion), now_ms() // DAY_MS * DAY_MS - 3 * DAY_MS + 60_000
    with Browser(playwright, tmp_path / "profile", reduced_motion="reduce") as browser:
        page = browser.open(companion.login_link())
        lab.begin()
        lab.consent()
        with Store(lab.their_home.database) as store:
            for number in range(3):
                add_simulated_photo(store, number, taken_ms + number)
        lab.act("begin")
        page.goto(f"{companion.address}/timeline?interface=scrolling")
        expect(page.locator("#strip .item")).to_have_count(3)
        for key in "Home", "Space", "Space", "End", "Space":
            page.locator("#strip").press(key, delay=60)
        page.locator("#strip").press("Enter")
        wait_for(lambda: any(act.action == "open" for act in lab.participant.runs[0].timeline))

    (run,) = lab.participant.runs
    done = [(act.action, act.item_ms - taken_ms) for act in run.timeline if act.action != "hover"]
    assert done == [("pick", 0), ("unpick", 0), ("pick", 2), ("open", 2)]
    hovers = {act.position: act.duration_ms for act in run.timeline if act.action == "hover"}
    assert hovers.keys() == {0, 2}
    assert min(hovers.values()) >= 100
    assert {(act.interface, act.strip_items) for act in run.timeline} == {("scrolling", 3)}
    assert companion.post("/session/timeline", {"interface": "other", "strip_items": 3, "acts": []}).status == 400
