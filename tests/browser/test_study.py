"""Whole studies in Chromium, with the real extension, and a video of a face for the camera."""

import csv
import re
from itertools import pairwise
from pathlib import Path

import pytest
from playwright.sync_api import expect

from readlight.clock import LATEST_MS, now_ms
from readlight.protocol.events import PointerMoved
from readlight.server.pairing import write_extension
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from readlight.store.searches import recent_searches
from readlight.store.visits import select_visits
from readlight.studies import folders, sessions
from tests.studies.exports.test_bids import issues_of
from tests.support.chromium import Browser
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.content_world import in_content_world
from tests.support.recorded import Recorded, article
from tests.support.result_pages import google_page, results
from tests.support.sessions import PASSCODE, PROTOCOL, SystemClock, urls_in

AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"
HOUR_MS = 3_600_000
NAMES = [f"Cat{n}" for n in range(22)]
OWNERS_PAGE = "https://wild.example/owner"
SEARCHES = ["https://www.google.com/search?q=jaguar", "https://www.google.com/search?q=puma"]

STUDY = f"""
title = "Big cats"
consent = "Your reading is recorded.\\n\\nYou may withdraw."
panel_consent = "My data may be pooled."
sensors = ["camera"]
camera_rate_hz = 5
sites = ["wild.example", "google.com"]
conditions = [{{name = "ours"}}, {{name = "theirs", ranker = "engine"}}]
tasks = [
  {{name = "read", instructions = "Read.", start = "https://wild.example/cats", compared = false}},
  {{name = "jaguar", instructions = "Search.", start = "{SEARCHES[0]}", ideal_order = true}},
  {{name = "puma", instructions = "Search again.", start = "{SEARCHES[1]}", ideal_order = true}},
]
questions = [
  {{name = "glasses", text = "Glasses?", when = "end", kind = "choice", choices = ["Yes", "No"]}},
  {{name = "liked", text = "Did you like it?", when = "end", low = "Not at all", high = "Very much"}},
  {{name = "remarks", text = "Any remarks?", when = "end", kind = "text", required = false}},
]
"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def heading(page, text):
    expect(page.get_by_role("heading", level=1)).to_have_text(text)


class Person:
    """At the session's tab. The first one also has axe look at each kind of page, where `npm install` was run."""

    def __init__(self, browser, tab, home, *, audits=False):
        self.browser, self.tab, self.home, self.audits = browser, tab, home, audits and AXE.exists()

    def sees(self, text):
        heading(self.tab, text)
        if self.audits:
            self.tab.evaluate(AXE.read_text(encoding="utf-8"))
            violations = self.tab.evaluate("axe.run({preload: false})")["violations"]
            assert not [each for each in violations if each["impact"] in ("serious", "critical")]

    def consent(self, *, pooled=False):
        self.sees("Before you begin")
        self.tab.get_by_label("I agree").check()
        self.tab.get_by_label("Optional").set_checked(pooled)
        press(self.tab, "Take part")
        session = sessions.current_session(self.home)
        self.pseudonym, self.their_home = session.pseudonym, session.study(self.home).home_of(session.pseudonym)

    def begin(self):
        expect(self.tab.get_by_text("not connected")).to_have_count(0)
        press(self.tab, "Begin")
        expect(self.tab.get_by_role("button", name="I am done")).to_be_visible()

    def do_task(self, is_recorded):
        """Leaves the task's tab open, as people do."""
        self.begin()
        with self.browser.context.expect_page():
            self.tab.get_by_role("link", name="Open the task's page").click()
        with Store(self.their_home.database) as store:
            self.browser.wait_for(lambda: is_recorded(store), 120)
        self.tab.bring_to_front()
        press(self.tab, "I am done")

    def order_results(self):
        """Drags the third to the top, sends the second to the end by keyboard, and reloads."""
        self.sees("Your ideal order")
        rows = self.tab.locator("#ideal-order li")
        expect(rows.first.get_by_role("button").first).to_have_attribute("aria-label", re.compile("^1: "))
        first, second, third, *rest = rows.locator("a").all_text_contents()
        rows.nth(2).locator(".grip").drag_to(rows.first, target_position={"x": 20, "y": 2})
        self.tab.get_by_role("button", name=f"3: {second}", exact=True).focus()
        self.tab.keyboard.press("End")
        self.tab.keyboard.press("ArrowUp")
        self.tab.reload()
        wanted = [third, first, *rest[:-1], second, rest[-1]]
        expect(rows.locator("a")).to_have_text(wanted)
        press(self.tab, "This is my order")
        return wanted


def is_ranked(query):
    """An answer that comes late is not shown, but is kept."""

    def check(store):
        outcomes = [each.outcome for each in recent_searches(store, 9) if each.query == query]
        return "ranked" in outcomes or (outcomes and store.value("SELECT count(*) FROM rankings"))

    return check


def take_part(person, *, calibrates):
    tab = person.tab
    person.consent(pooled=calibrates)
    person.sees("Calibrate the camera")
    if calibrates:
        press(tab, "Set up")
        expect(tab.locator("#calibration-advice")).to_contain_text("Good")
        tab.get_by_label("Screen size").fill("24")
        press(tab, "Start in full screen")
        # The face in the video does not follow the dots.
        expect(tab.locator("#calibration-outcome")).to_contain_text("too large")
    tab.get_by_text("It does not work").click()
    press(tab, "Go on without calibrating")
    person.sees("Task 1 of 3")
    person.do_task(lambda store: select_visits(store, "") and len(gaze_between(store, 0, LATEST_MS)) >= 10)
    orders = []
    for query in "jaguar", "puma":
        person.do_task(is_ranked(query))
        orders.append(person.order_results())
    person.sees("A few questions")
    tab.get_by_label("No", exact=True).check()
    tab.get_by_label("Very much").check()
    press(tab, "Continue")
    person.sees("You have finished")
    tab.get_by_role("link", name="Your data").click()
    person.sees("Your data")
    tab.get_by_role("link", name="For the researcher").click()
    person.sees("Data quality")
    tab.get_by_label("Passcode").fill(PASSCODE)
    press(tab, "End the session")
    person.sees("Big cats")
    return orders


def test_two_participants_go_from_consent_to_a_valid_export_and_report(playwright, home, store, tmp_path):
    pytest.importorskip("mediapipe")
    from tests.support.face_video import face_video

    (tmp_path / "cats.toml").write_text(STUDY)
    readlight(home, "study", "new", "cats", "--from", tmp_path / "cats.toml")
    with RunningCompanion(home, "--camera", face_video(tmp_path / "face.avi")) as companion:
        write_extension(store, tmp_path / "extension", companion.port)
        with Browser(playwright, tmp_path / "profile", tmp_path / "extension") as browser:
            browser.serve("https://wild.example/cats", article("cats"))
            for url in SEARCHES:
                browser.serve(url, google_page(results(NAMES)))
            Recorded(browser, store).read(OWNERS_PAGE, article("secrets"))
            tab = browser.open(companion.login_link())
            history = browser.open(f"{companion.address}/history")
            expect(history.get_by_role("main")).to_contain_text("secrets")
            tab.bring_to_front()
            tab.get_by_role("link", name="Research").click()
            tab.get_by_role("link", name="cats").click()
            people, orders = [Person(browser, tab, home, audits=first) for first in (True, False)], []
            for person in people:
                tab.get_by_label("Passcode").fill(PASSCODE)
                press(tab, "Start a session")
                heading(history, "Before you begin")
                orders.append(take_part(person, calibrates=person is people[0]))
            Recorded(browser, store).catch_up()

    assert {url for url in urls_in(home) if "marker" not in url} == {OWNERS_PAGE}
    participants = folders.participants(folders.open_study(home, "cats"))
    for person, participant, wanted, reordered in zip(people, participants, orders, ("jaguar", "puma"), strict=True):
        assert urls_in(person.their_home) == ["https://wild.example/cats", *SEARCHES]
        assert [[each.results[index].title for index in each.order] for each in participant.ideal_orders] == wanted
        assert sorted(wanted[0]) == sorted(NAMES[:20])
        assert [answer.value for answer in participant.answers] == ["No", 5, None]
        with Store(person.their_home.database) as theirs:
            ranked_ms = [t_ms for (t_ms,) in theirs.rows("SELECT t_ms FROM rankings")]
        assert {run.task for run in participant.runs if any(map(run.covers, ranked_ms))} == {reordered}
    assert [each.panel_consent is not None for each in participants] == [True, False]
    (calibration,), display = participants[0].calibrations, participants[0].display
    assert (calibration.kept, calibration.error_deg > 6, round(display.width_mm)) == (False, True, 531)

    readlight(home, "study", "export", "cats", "--bids", tmp_path / "bids", "--csv", tmp_path / "csv")
    readlight(home, "study", "report", "cats", "--out", tmp_path / "report.html")
    assert issues_of(tmp_path / "bids", tmp_path) == set()
    for person in people:
        assert list((tmp_path / "bids" / f"sub-{person.pseudonym}").rglob("*task-read*eye1_physio.tsv.gz"))
    with (tmp_path / "csv" / "participants.csv").open(encoding="utf-8", newline="") as table:
        assert [row[0] for row in csv.reader(table)][1:] == [person.pseudonym for person in people]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(word in report for word in ("Big cats", "nDCG", "<svg"))


def test_queued_reading_finds_its_reader_through_crashes_and_a_clock_change(playwright, home, store, tmp_path):
    study, clock = folders.create_study(home, "cats", PROTOCOL.format(sensors=[])), SystemClock(tmp_path / "clock")

    def read_while_it_is_down(url):
        companion.kill()
        page = browser.open(url, article("queued"))
        popup = Recorded(browser, store).popup(page)
        expect(popup.get_by_text("Events waiting")).to_be_visible()
        popup.close()
        return page

    with RunningCompanion(home, env=clock.env) as companion:
        write_extension(store, tmp_path / "extension", companion.port)
        with Browser(playwright, tmp_path / "profile", tmp_path / "extension") as browser:
            read_while_it_is_down(OWNERS_PAGE)
            sessions.open_session(home, study, PASSCODE)
            companion.start()
            person = Person(browser, browser.open(companion.login_link()), home)
            person.consent()
            person.begin()
            unlisted = browser.open("https://unlisted.example/", article("elsewhere"))
            Recorded(browser, store).wait_for_icon("Not recorded")
            page = read_while_it_is_down("https://wild.example/participant")

            clock.shift(-HOUR_MS)
            set_back = f"{{ const now = Date.now; Date.now = () => now() - {HOUR_MS}; }}"
            in_content_world(page, set_back)
            browser.worker.evaluate(set_back)
            moves_ms = []
            for x in 100, 200:
                # On the page's own timers, so the pointer's rest is over and the move is stamped as it is heard.
                page.evaluate("new Promise((rested) => setTimeout(rested, 500))")
                before_ms = now_ms()
                page.mouse.move(x, 100)
                page.evaluate("new Promise(requestAnimationFrame)")
                moves_ms.append((before_ms, now_ms()))
            companion.start()

            with Store(person.their_home.database) as theirs:
                recorded = Recorded(browser, theirs)
                recorded.wait_for_event(page.url, PointerMoved, lambda event: event.x_client_px == 200)
                times = [event.t_ms for event in recorded.events(page.url, PointerMoved)]
            assert all(start - 50 <= t_ms <= end + 250 for t_ms, (start, end) in zip(times, moves_ms, strict=True))
            assert all(later - earlier >= 250 for earlier, later in pairwise(times))
            person.tab.bring_to_front()
            expect(person.tab.get_by_text("not connected")).to_have_count(0)
            person.tab.reload()
            browser.wait_for(lambda: sessions.current_session(home).clock_offset_ms > HOUR_MS - 250)
            press(person.tab, "I am done")
            heading(person.tab, "Task 2 of 2")
            assert moves_ms[-1][1] < folders.participants(study)[0].runs[0].end_ms < now_ms() + 250
            assert (urls_in(home), urls_in(person.their_home)) == ([OWNERS_PAGE], [page.url])

            unlisted.close()
            person.tab.get_by_role("link", name="Your data").click()
            person.tab.on("dialog", lambda dialog: dialog.accept())
            press(person.tab, "Withdraw and erase my data")
            heading(person.tab, "You have withdrawn")
            assert not person.their_home.folder.exists()
