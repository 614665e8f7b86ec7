"""The analyst and the background work: what fails or hangs is overcome and shown, and what is only long is not."""

import re
import subprocess
import sys

import pytest

from readlight.clock import DAY_MS, now_ms
from readlight.server.children import hangs, works
from readlight.server.children.hangs import Running, count_beat
from readlight.settings import change_settings
from readlight.settings.keeping import KeepingSettings
from readlight.store.visits import waiting_visits
from readlight.system import doctor
from tests.support import faulty_work
from tests.support.companion import RunningCompanion
from tests.support.history import read
from tests.support.processes import has_ended
from tests.support.waiting import wait_for

SEARCH = {"query": "a", "results": [{"url": f"https://example.org/{n}", "title": "t", "snippet": ""} for n in range(3)]}

PRELUDE = """
from gevent import monkey; monkey.patch_all()
import dataclasses, gevent
from readlight.errors import UnavailableError
from readlight.home import find_home
from readlight.server.children import analyst as module, works
from tests.support.faulty_work import *
analyst = module.Analyst(find_home())

def hurried():
    analyst.call(hurry)
    return analyst.call(pid)

def outcome(call, *arguments):
    try:
        return call(*arguments)
    except (UnavailableError, RuntimeError) as error:
        return str(error)
"""

# The real command, with a step before the others that fails on demand, and with shorter waits.
TROUBLED = """
import readlight.cli.serve as serve; serve.patch_for_serving()
from readlight import cli, pipeline
from readlight.server.features import upkeep
from tests.support.faulty_work import first_step
pipeline.STEPS.insert(0, pipeline.Step(first_step, "take the first step"))
pipeline.FIRST_RETRY_S, pipeline._RETRY_PER_WASTED, upkeep._LOOK_EVERY_S = 2, 0, 0.1
upkeep._SHORTEST_REST_S = upkeep._LONGEST_REST_S = upkeep._FIRST_EXPIRY_S = 0.1
cli.main()
"""

BROKEN = """
import readlight.cli.serve as serve; serve.patch_for_serving()
from readlight import cli
from readlight.server.children import child, works
works.ANALYST = child.Work("readlight:nothing", works.ANALYST.crashed)
cli.main()
"""


@pytest.fixture
def in_server(home, monkeypatch):
    """Runs a script beside an `analyst`, under gevent as the server is. Its assertions are the test."""
    monkeypatch.setenv("PYTHONPATH", faulty_work.ENV["PYTHONPATH"])

    def run(script):
        command = [sys.executable, "-c", f"{PRELUDE}{script}\nanalyst.close()"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stderr

    return run


def analysis(companion):
    return companion.get("/api/status").json["sensors"]["Analysis"]


def read_a_page(store):
    read(store, "https://example.org/cats", "Cats", ["The jaguar hunts in the rain forest."], now_ms() - 100_000)


def beats_until_hung(calls, cpu_s, *, others_ran=False, most=100_000):
    return next((n for n in range(1, most) if count_beat(calls, 1, cpu_s(n), others_ran=others_ran)), None)


def test_a_call_has_hung_once_it_has_idled_or_spun_for_too_long():
    assert beats_until_hung([Running(is_long=False)], lambda _: 0) == hangs.SHORT.idle_s + 1
    assert beats_until_hung([Running(is_long=False)], lambda _: 1) == hangs.SHORT.busy_s + 1
    assert beats_until_hung([Running(is_long=True)], lambda _: 0) == hangs.LONG.idle_s + 1


def test_a_long_job_may_compute_for_a_day_and_wait_minutes_for_the_disk_each_time():
    assert beats_until_hung([Running(is_long=True)], lambda _: 1) is None
    assert beats_until_hung([Running(is_long=True)], lambda n: 0.01 * (n % 300 == 0)) is None


def test_a_call_that_waits_for_a_long_job_has_not_hung():
    assert beats_until_hung([Running(is_long=True), Running(is_long=False)], lambda _: 1) is None


def test_searches_that_go_on_beside_a_hung_job_do_not_hide_it():
    assert beats_until_hung([Running(is_long=True)], lambda n: n % 2, others_ran=True) == 2 * (hangs.LONG.idle_s + 1)


@pytest.mark.parametrize(("call", "job"), [("call_ranking", "deadlock"), ("call_step", "spin")])
def test_an_analyst_that_hangs_in_a_call_is_replaced_and_the_log_tells_where(in_server, call, job):
    log = in_server(f"""
first = hurried()
assert outcome(analyst.{call}, {job}) == works.ANALYST.hung
assert analyst.is_down
assert analyst.call(pid) != first
assert not analyst.is_down
""")
    assert f" in {job}\n" in log


def test_an_analyst_with_no_heartbeat_is_replaced_even_while_a_call_is_stuck_in_the_pipe(in_server):
    in_server("""
first = hurried()
analyst._child._work = dataclasses.replace(works.ANALYST, patience_s=1.5)
analyst.call(pid)
frozen = gevent.spawn(outcome, analyst.call_slow, hold_interpreter)
while analyst._child.silent_s < 1:
    gevent.sleep(0.02)
assert outcome(analyst.call, hold_interpreter, bytes(10**6)) == frozen.get() == works.ANALYST.hung
assert analyst.call(pid) != first
""")


def test_a_long_job_is_left_to_finish_and_ranking_goes_on_meanwhile(in_server):
    in_server("""
first = hurried()
job = gevent.spawn(analyst.call_slow, compute, 4)
assert analyst.call_ranking(pid) == job.get() == first
assert analyst.last_loss is None
""")


def test_a_panic_costs_one_call_and_a_failed_ranking_is_known_until_one_succeeds(in_server):
    in_server("""
with gevent.Timeout(60):
    assert outcome(analyst.call_ranking, panic) == analyst.ranking_fault == "The analysis failed with SystemExit."
    analyst.call_ranking(pid)
assert analyst.ranking_fault == ""
""")


def test_an_idle_analyst_gives_its_memory_back_which_is_no_loss(in_server):
    log = in_server("""
module.IDLE_S = 0.2
first = analyst.call(pid)
while analyst.running:
    gevent.sleep(0.05)
assert analyst.call(pid) != first
assert analyst.last_loss is None
""")
    assert log == ""


def test_the_analyst_comes_back_unasked_after_a_crash_says_so_and_never_outlives_the_server(companion):
    companion.post("/api/rerank", SEARCH)
    (first,) = companion.children(works.ANALYST)
    first.kill()
    wait_for(lambda: "was restarted" in analysis(companion)["message"])
    assert analysis(companion)["status"] == "on"
    assert companion.post("/api/rerank", SEARCH).status == 200
    (second,) = companion.children(works.ANALYST)
    companion.kill()
    wait_for(lambda: has_ended(second))


@pytest.mark.parametrize(("trouble", "cause"), [("raise", "KeyError"), ("crash", "process stopped")])
def test_a_failing_step_blocks_no_other_shows_everywhere_and_mends(home, store, trouble, cause):
    (home.folder / "trouble").write_text(trouble)
    read_a_page(store)
    companion = RunningCompanion(home, command=[sys.executable, "-c", TROUBLED], env=faulty_work.ENV)
    companion.start()
    try:
        wait_for(lambda: not waiting_visits(store, 1))
        state = analysis(companion)
        assert state["status"] == "failed"
        assert re.search(f"Could not take the first step: .*{cause}", state["message"])
        assert "Could not take the first step" in companion.get("/").text
        finding = doctor._analysis(home)
        assert finding.level == "fault"
        assert "Could not take the first step" in finding.message

        (home.folder / "trouble").unlink()
        wait_for(lambda: analysis(companion)["status"] == "on")
    finally:
        companion.stop()


def test_a_failure_to_forget_old_visits_shows_everywhere_and_is_tried_again(home, store):
    read_a_page(store)
    with store.transaction():
        store.execute("UPDATE visits SET start_ms = start_ms - ?1, end_ms = end_ms - ?1", [3 * DAY_MS])
        store.execute("CREATE TRIGGER stuck BEFORE DELETE ON visits BEGIN SELECT raise(ABORT, 'stuck'); END")
    change_settings(store, KeepingSettings, retention_days=1)
    companion = RunningCompanion(home, command=[sys.executable, "-c", TROUBLED], env=faulty_work.ENV)
    companion.start()
    try:
        wait_for(lambda: analysis(companion)["status"] == "failed")
        finding = doctor._analysis(home)
        assert (finding.level, store.value("SELECT count(*) FROM visits")) == ("fault", 1)
        for shown in analysis(companion)["message"], companion.get("/").text, finding.message:
            assert "Could not forget what is older than your limit" in shown

        with store.transaction():
            store.execute("DROP TRIGGER stuck")
        wait_for(lambda: analysis(companion)["status"] == "on")
        assert store.value("SELECT count(*) FROM visits") == 0
    finally:
        companion.stop()


def test_home_opens_and_tells_why_when_the_analyst_cannot_start(home, store):
    read_a_page(store)
    companion = RunningCompanion(home, command=[sys.executable, "-c", BROKEN])
    companion.start()
    try:
        assert companion.get("/api/search?q=a").status == 503
        page = companion.get("/")
    finally:
        companion.stop()
    assert page.status == 200
    assert "analysis process stopped" in page.text
