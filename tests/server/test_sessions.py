"""Study sessions under a real companion. A socket stands for the extension."""

import json

import pytest

from readlight.clock import LATEST_MS, now_ms
from readlight.keeping.backups import write_backup
from readlight.protocol import events
from readlight.settings import change_settings, load_settings
from readlight.settings.ranking import RankingSettings
from readlight.settings.timeline import TimelineSettings
from readlight.settings.wristband import WristbandSettings
from readlight.store.backups import note_backup
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from readlight.store.tokens import grants, issue_token, revoke
from readlight.store.wrist import HEART_RATE, samples_between
from readlight.studies import folders
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.sessions import PAGE, PASSCODE, Lab, SystemClock, urls_in, visit_events
from tests.support.waiting import wait_for

HOUR_MS = 3_600_000
SCREEN = {"left_screen_px": 0, "top_screen_px": 0, "width_screen_px": 1440, "height_screen_px": 900}
PULSE = {"samples": [{"signal": HEART_RATE, "value": 70}]}


@pytest.fixture
def lab(companion):
    return Lab(companion)


def search_events(t_ms, count=25):
    results = [events.Result(f"https://wild.example/{n}", f"Result {n}") for n in range(count)]
    began = events.VisitBegan(0, t_ms, "https://www.google.com/search?q=cats", "cats", role="results")
    return [began, events.Searched(1, t_ms, "google", "cats", results, list(range(count))[::-1], "ranked")]


def test_each_batch_reaches_the_person_who_was_at_the_browser_however_late_it_comes(lab, home):
    before_ms = now_ms() - 1
    lab.begin()
    lab.read("https://wild.example/before-consent")
    lab.consent()
    lab.read("https://wild.example/before-the-task", now_ms() - 1)
    lab.act("begin")
    during_ms = now_ms()
    lab.read("https://wild.example/task")
    lab.read("https://unlisted.example/", visit="unlisted1")
    lab.send([events.Presence(2, now_ms(), True)], visit="unlisted1")
    lab.read("https://wild.example/owner-queued", before_ms, session="")
    lab.read("https://wild.example/browser-that-missed-the-start", session="")
    lab.end()
    lab.read("https://wild.example/participant-queued", during_ms)
    lab.read("https://wild.example/browser-that-missed-the-end", now_ms() + 1)
    lab.read("https://wild.example/browser-that-missed-both", during_ms, session="")
    lab.read("https://wild.example/owner-again", now_ms() + 1, session="")

    assert urls_in(lab.their_home) == ["https://wild.example/task", "https://wild.example/participant-queued"]
    assert urls_in(home) == ["https://wild.example/owner-queued", "https://wild.example/owner-again"]


def test_a_visits_page_offers_forgetting_to_the_owner_but_not_to_a_participant_who_would_be_refused(lab, companion):
    lab.socket = companion.socket()
    lab.send(visit_events("https://own.example/", now_ms() - 1, "The owner reads this."), session="")
    assert "Forget this page" in lab.page("/history/visit/1")
    lab.begin()
    lab.consent()
    lab.act("begin")
    lab.read("https://wild.example/task")
    page = lab.page("/history/visit/1")
    assert "wild.example" in page
    assert "Forget this page" not in page


def test_no_page_or_call_of_a_session_reaches_the_owners_data_or_the_protocols_settings(lab, companion, store, home):
    lab.socket = companion.socket()
    lab.send(visit_events("https://private.example/diary", now_ms() - 1, "My private diary."), session="")
    lab.socket.call("exclude", site="private-too.example", excluded=True)
    assert "private.example" in lab.page("/history")
    lab.begin()
    lab.consent()

    assert "private" not in json.dumps(lab.socket.notice("state"))
    for path in "/history", "/searches", "/session/data", "/history/visit/1", "/api/search?q=diary":
        assert "private" not in lab.page(path)
    for path in "/", "/studies", "/studies/cats", "/settings", "/privacy", "/methods", "/welcome", "/interests":
        assert companion.get(path, headers=PAGE).headers["Location"] == "/session"
    for path in "/settings/ranking", "/data/backup", "/data/forget/everything", "/welcome", "/studies/cats/sessions":
        assert lab.form(path, confirmation="everything").status == 403
    for method, path in ("GET", "/session"), ("GET", "/session/data"), ("POST", "/session/end"):
        assert companion.request(method, path, token=False).status == 401
    assert companion.post("/api/samples", PULSE).status == 403
    assert lab.socket.ask({"type": "call", "name": "camera", "arguments": {"enabled": True}})["type"] == "error"
    owners_change = {"name": "exclude", "arguments": {"site": "late.example", "excluded": True}, "session": ""}
    assert lab.socket.ask({"type": "call"} | owners_change)["retry"]
    forgetting = {"type": "call", "name": "forget", "arguments": {"url": "https://private.example/diary"}}
    assert lab.socket.ask(forgetting)["type"] == "error"
    assert urls_in(home) == ["https://private.example/diary"]

    cookie = {"Cookie": f"readlight_{companion.port}={issue_token(store, 'cookie')}", "Origin": companion.address}
    assert [lab.form("/session/end", cookie, passcode="guess").status for _ in range(5)] == [400] * 5
    assert "Too many" in lab.form("/session/end", cookie, passcode=PASSCODE).text
    revoke(store, grants(store)[0].id)
    assert lab.socket.ask({"type": "status"})["code"] == "unauthorized"
    assert "has ended" in readlight(home, "study", "stop").stderr
    assert "No session" in readlight(home, "study", "stop").stderr


def test_a_session_survives_a_crash_and_a_later_one_carries_on_to_the_end(lab, companion):
    def treatment():
        with Store(lab.their_home.database) as theirs:
            return load_settings(theirs, RankingSettings).ranker, load_settings(theirs, TimelineSettings).interface

    lab.begin()
    lab.act("consent", status=400)
    lab.consent()
    lab.status(paused=True)
    assert "paused" in lab.act("begin", status=400).text
    lab.status()
    lab.act("begin")
    companion.kill()
    queued_ms = now_ms()
    companion.start()
    lab.connect()
    assert lab.socket.notice("state")["session"]["task"] == "first"
    assert treatment() == ("default", "learning")
    lab.read("https://wild.example/read-while-it-was-down", queued_ms)
    lab.act("end")
    assert lab.form("/session", step="task:first", action="begin").status == 303
    lab.act("begin")
    assert treatment() == ("engine", "scrolling")
    lab.end()

    lab.begin(lab.session.pseudonym)
    assert "on hold" in lab.page()
    lab.act("begin")
    lab.act("end")
    assert "No search" in lab.page()
    lab.act("begin")
    lab.send(search_events(now_ms()))
    lab.act("end")
    assert lab.page().count('name="order"') == 20
    lab.act("order", status=400, visit=2, order=[0] * 20)
    lab.act("order", visit=2, order=[1, 0, *range(2, 20)])
    lab.act("answer", status=400, **{"answer.liked": 6})
    lab.act("answer", **{"answer.liked": 4})

    done = lab.participant
    assert done.pseudonym in lab.page()
    assert done.finished_ms
    assert done.panel_consent is None
    assert [(run.task, run.condition, len(run.breaks)) for run in done.runs] == [
        ("first", "ours", 0),
        ("second", "theirs", 2),
    ]
    assert [(each.question, each.task, each.value) for each in done.answers] == [("liked", "second", 4)]
    (ideal,) = done.ideal_orders
    assert (ideal.order[:3], ideal.shown[:2], ideal.results[19].title) == ((1, 0, 2), (19, 18), "Result 19")
    assert "https://wild.example/read-while-it-was-down" in urls_in(lab.their_home)


def test_a_form_that_is_sent_twice_counts_once(lab):
    def twice(step, action, **fields):
        assert [lab.form("/session", step=step, action=action, **fields).status for _ in range(2)] == [303, 303]

    lab.begin()
    twice("consent", "consent", agreed="on")
    for action in "begin", "break", "begin", "end":
        twice("task:first", action)
    twice("task:second", "begin")
    lab.send(search_events(now_ms()))
    twice("task:second", "end")
    twice("order:second", "order", visit=1, order=list(range(20)))
    twice("questions:task:second", "answer", **{"answer.liked": 4})

    (done,) = folders.participants(lab.study)
    assert [(run.task, len(run.breaks)) for run in done.runs] == [("first", 1), ("second", 0)]
    assert (len(done.ideal_orders), len(done.answers)) == (1, 1)


def test_timeline_acts_without_a_time_or_from_another_session_are_refused(lab, companion):
    lab.begin()
    report = {"interface": "scrolling", "strip_items": 3, "acts": []}
    act = {"action": "pick", "kind": "photo", "id": 1, "position": 0}
    for change, status in [
        ({"acts": [act | {"age_ms": 5}]}, 204),
        ({"acts": [act | {"t_ms": now_ms(), "key": "a-0"}], "session": lab.session.id}, 204),
        ({"acts": [act]}, 400),
        ({"session": "cats/another"}, 400),
        ({"interface": "other"}, 400),
    ]:
        assert companion.post("/session/timeline", report | change).status == status, change


def test_withdrawing_erases_everything_and_names_the_copies_that_hold_it(lab, home, workspace, tmp_path):
    earlier = write_backup(workspace)
    lab.begin()
    lab.consent()
    lab.act("begin")
    during_ms = now_ms()
    lab.send(visit_events("https://wild.example/", during_ms, "Xylophones of Zanzibar."))
    assert "Xylophones" in lab.page("/history/visit/1")
    backup, report = write_backup(workspace), tmp_path / "report.html"
    report.touch()
    with Store(lab.their_home.database) as theirs:
        note_backup(theirs, report)

    assert lab.form("/session/withdraw", pseudonym=lab.session.pseudonym).status == 303
    lab.socket = lab.companion.socket()
    lab.send(visit_events("https://wild.example/queued", during_ms, "Xylophones again."))

    told = lab.page()
    assert str(backup) in told
    assert str(report) in told
    assert str(earlier) not in told
    assert lab.companion.get("/", headers=PAGE).headers["Location"] == "/session"
    lab.end()
    assert str(backup) in lab.page("/studies/cats")
    backup.unlink()
    assert str(backup) not in lab.page("/studies/cats")
    assert not list((lab.study.folder / "participants").iterdir())
    assert not [path for path in home.folder.rglob("*") if path.is_file() and b"ylophones" in path.read_bytes()]

    lab.begin()
    lab.act("decline")
    lab.end()
    assert not list((lab.study.folder / "participants").iterdir())


def test_a_protocol_is_saved_only_if_it_is_sound_and_keeps_its_participants_design(lab):
    def save(old, new):
        return lab.form("/studies/cats/protocol", text=lab.study.protocol_path.read_text().replace(old, new))

    assert "line 14: `ranker` must be" in save('"engine"', '"google"').text
    lab.begin()
    lab.consent()
    lab.end()

    assert "conditions of cats differ" in save('"engine"', '"paper"').text
    assert save("Read.", "Read <i>slowly</i>.").status == 303
    assert folders.open_study(lab.home, "cats").protocol.conditions[1].ranker == "engine"
    assert "&lt;b&gt;recorded" in lab.page(f"/studies/cats/participants/{lab.session.pseudonym}")
    lab.begin(lab.session.pseudonym)
    assert "Read &lt;i&gt;slowly" in lab.page()


def test_camera_and_band_keep_one_rising_clock_through_a_step_back_a_sleep_and_a_crash(home, store, tmp_path):
    pytest.importorskip("mediapipe")
    from tests.support.face_video import face_video
    from tests.support.virtual_band import ADDRESS, VirtualBand, private_bus

    clock, video = SystemClock(tmp_path / "clock"), face_video(tmp_path / "face.avi")

    def stored(workplace):
        with Store(workplace.database) as opened:
            gaze, rates = gaze_between(opened, 0, LATEST_MS), samples_between(opened, HEART_RATE, 0, LATEST_MS)
        return [sample.t_ms for sample in gaze], [sample.t_ms for sample in rates]

    def both_streams_pass(t_ms):
        def passed():
            band.notify("0048")
            return all(times and times[-1] > t_ms for times in stored(lab.their_home))

        wait_for(passed, 120)

    with (
        private_bus() as bus,
        VirtualBand(bus) as band,
        RunningCompanion(home, "--camera", video, env=band.env | clock.env) as companion,
    ):
        lab = Lab(companion, ["camera", "wristband"])
        change_settings(store, WristbandSettings, address=ADDRESS)
        lab.begin()
        assert not lab.socket.notice("state")["camera_enabled"]
        assert companion.post("/api/samples", PULSE).status == 403
        lab.consent()
        lab.act("skip")
        # The camera is on outside a task too, so that the task's first page has gaze.
        wait_for(lambda: "Samples are stored only during a task" in lab.page("/session/quality"), 120)
        assert stored(lab.their_home)[0] == []
        lab.act("begin")
        lab.status(reading=True, screen=SCREEN, lost_events=3)
        both_streams_pass(now_ms())

        clock.shift(-HOUR_MS)
        both_streams_pass(now_ms() + 1_000)
        gauges = lab.page("/session/quality")
        assert [f'"gauge">{value}<' in gauges for value in ("100%", "Yes", "3")] == [True] * 3
        assert " Hz<" in gauges
        assert all(lab.session.began_ms < t_ms < now_ms() + 250 for times in stored(lab.their_home) for t_ms in times)

        clock.shift(0)
        both_streams_pass(now_ms() + HOUR_MS)
        assert [round(step.step_ms / 1000) for step in lab.participant.clock_steps] == [-3_600, 3_600]

        companion.kill()
        clock.shift(-5 * HOUR_MS)
        companion.start()
        latest_ms = max(stored(lab.their_home)[0])
        lab.connect()
        lab.act("break")
        assert lab.participant.runs[0].breaks[0][0] >= latest_ms
        # The extension saw the step itself, so it also knows how long the companion was down.
        lab.status(clock_offset_ms=6 * HOUR_MS)
        before_ms = now_ms()
        lab.act("begin")
        assert before_ms <= lab.participant.runs[0].breaks[0][1] - HOUR_MS <= now_ms()
        assert stored(home) == ([], [])
