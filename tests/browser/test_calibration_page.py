"""The calibration page in Chromium, with the real camera process playing a video of a face."""

import pytest
from playwright.sync_api import expect

from readlight.clock import LATEST_MS
from readlight.store.calibrations import all_calibrations
from readlight.store.gaze import gaze_between
from tests.support.companion import RunningCompanion

pytest.importorskip("mediapipe")

from tests.support.face_video import face_video


@pytest.fixture
def companion(home, tmp_path):
    with RunningCompanion(home, "--camera", face_video(tmp_path / "face.avi")) as companion:
        yield companion


def set_up(page, companion):
    page.goto(f"{companion.address}/camera")
    page.get_by_role("button", name="Set up").click()
    expect(page.locator("#calibration-advice")).to_contain_text("Good")


def test_a_face_that_does_not_follow_the_dots_is_told_its_error_and_nothing_is_kept(dashboard, companion, store):
    set_up(dashboard, companion)
    expect(dashboard.locator("#calibration-face polyline")).to_have_count(5)
    dashboard.get_by_label("Screen size").fill("24")

    with dashboard.expect_request("**/api/camera/calibration") as sent:
        dashboard.get_by_role("button", name="Start in full screen").click()

    run = sent.value.post_data_json
    taught, fresh = ({(dot["x"], dot["y"]) for dot in run[part]} for part in ("dots", "checks"))
    assert (len(taught), len(fresh - taught), run["diagonal_in"]) == (5, 3, 24)
    assert (run["screen"]["width_screen_px"], run["screen"]["height_screen_px"]) == (1280, 720)
    expect(dashboard.locator("#calibration-outcome")).to_contain_text("°). That is too large to use")
    expect(dashboard.locator(".status")).to_have_text("Waiting")
    assert all_calibrations(store) == gaze_between(store, 0, LATEST_MS) == []


@pytest.mark.parametrize(("course", "seconds"), [("quick", 10), ("thorough", 27)])
def test_a_run_takes_as_long_as_it_says_can_be_stopped_and_tells_its_page_the_outcome(
    dashboard, companion, course, seconds
):
    outcome = {"accuracy": {"error_mm": 18.4, "error_deg": 1.92}, "kept": True}
    dashboard.route("**/api/camera/calibration", lambda route: route.fulfill(json=outcome))
    dashboard.clock.install()
    set_up(dashboard, companion)
    dashboard.evaluate("addEventListener('calibrated', (event) => (window.outcome = event.detail))")
    note, dot = dashboard.locator("#calibration-outcome"), dashboard.locator("#calibration-dot[style]")

    dashboard.get_by_role("button", name="Start in full screen").click()
    expect(dot).to_be_visible()
    dashboard.evaluate("document.exitFullscreen()")
    expect(note).to_have_text("Stopped. Nothing was changed.")

    dashboard.get_by_role("button", name="Set up").click()
    expect(dashboard.get_by_label("Screen size")).not_to_be_empty()
    dashboard.get_by_label("Length").select_option(course)
    dashboard.clock.pause_at(dashboard.evaluate("Date.now()") / 1000 + 60)
    dashboard.get_by_role("button", name="Start in full screen").click()
    expect(dashboard.locator("#calibration-hint")).to_contain_text("Look at")
    dashboard.clock.run_for(1000 * seconds)

    expect(note).to_have_text("On fresh dots the error was 1.8 cm (1.9°). The calibration is saved.")
    assert dashboard.evaluate("window.outcome") == outcome
