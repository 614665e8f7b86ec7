import pytest
from msgspec.structs import replace

from readlight.errors import ReadlightError
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.studies import steps
from readlight.studies.ideal_orders import offered_order, search_to_order
from readlight.studies.protocol import Question
from readlight.studies.protocol_file import EXAMPLE, parse_protocol, protocol_text
from readlight.studies.records import Calibration, Consent, Participant, TaskRun

PROTOCOL = parse_protocol(protocol_text(EXAMPLE))
NEWCOMER = Participant("P1", Consent(100, "Yes."), condition_order=("engine", "readlight"))


@pytest.mark.parametrize(
    ("calibration", "session_began_ms", "kind"),
    [
        (Calibration(200, 0.05, 2.0), 100, "questions"),
        (Calibration(200, 0.3, 12.0, kept=False), 100, "calibration"),
        (Calibration(200, 0.05, 2.0), 5_000, "calibration"),
    ],
)
def test_each_session_needs_a_calibration_good_enough_to_keep(calibration, session_began_ms, kind):
    assert steps.next_step(PROTOCOL, replace(NEWCOMER, calibrations=(calibration,)), session_began_ms).kind == kind


def test_a_task_covers_its_time_but_not_its_breaks():
    task = PROTOCOL.tasks[1]
    resting = steps.interrupted(steps.begun(PROTOCOL, NEWCOMER, task, 1_000), 2_000)
    assert steps.run_under_way(resting) is None

    (run,) = steps.ended(steps.begun(PROTOCOL, resting, task, 3_000), 4_000).runs

    assert run == TaskRun("mercury", "engine", 1_000, 4_000, ((2_000, 3_000),))
    assert [t_ms for t_ms in range(500, 5_000, 1_000) if run.covers(t_ms)] == [1_500, 3_500]


@pytest.mark.parametrize("given", [{}, {"glasses": "0"}, {"glasses": "3"}, {"glasses": "Yes"}])
def test_a_required_question_takes_only_one_of_its_options(given):
    step = steps.Step("questions", "", None, PROTOCOL.questions[:1])

    with pytest.raises(ReadlightError, match="Please answer: Are you wearing glasses"):
        steps.answered(PROTOCOL, NEWCOMER, step, given, 200)


def test_the_results_to_order_are_the_fullest_first_page_of_the_last_query(store):
    pages = [("lynx", 0, 30), ("puma", 0, 10), ("puma", 0, 18), ("puma", 10, 30), ("ocelot", 0, 0), ("later", 0, 10)]
    for t_ms, (query, first, end) in enumerate(pages):
        results = [events.Result(f"https://wild.example/{n}", f"{query} {n}") for n in range(first, end)]
        began = events.VisitBegan(0, t_ms, f"https://search.example/{t_ms}", query, role="results")
        searched = events.Searched(1, t_ms, "test", query, results, list(range(end - first)), "ranked")
        record_events(store, f"visit{t_ms}", [began, searched])

    assert search_to_order(store, TaskRun("cats", None, 0, 4)).t_ms == 2
    assert search_to_order(store, TaskRun("cats", None, 4, 4)) is None


def test_each_participant_starts_from_a_shuffle_of_their_own_which_a_reload_keeps():
    mine = offered_order("P1", "puma", 20)

    assert offered_order("P2", "puma", 20) != mine == offered_order("P1", "puma", 20) != sorted(mine)


def test_a_time_limit_leaves_breaks_out_and_ends_the_task_on_time_however_late_it_is_noticed():
    protocol = replace(PROTOCOL, tasks=(task := replace(PROTOCOL.tasks[0], time_limit_s=10),))
    resting = steps.interrupted(steps.begun(protocol, NEWCOMER, task, 1_000), 4_000)
    assert steps.timed_out(protocol, resting, 50_000) is None
    working = steps.begun(protocol, resting, task, 60_000)
    assert steps.timed_out(protocol, working, 66_999) is None
    (run,) = steps.timed_out(protocol, working, 99_000).runs
    assert (run.end_ms, run.timed_out) == (67_000, True)


def test_a_number_is_kept_as_one_or_refused_in_the_participants_language():
    protocol = replace(PROTOCOL, words={"number_needed": "{question} Von {minimum} bis {maximum}."})
    step = steps.Step("questions", "key", None, (Question("age", "Alter?", "number", minimum=18, maximum=99.5),))
    assert steps.answered(protocol, NEWCOMER, step, {"age": " 2e1 "}, 200).answers[0].value == 20.0
    for text in "17.9", "100", "nan", "inf", "1,000", "old":
        with pytest.raises(ReadlightError, match=r"^Alter\? Von 18 bis 99\.5\.$"):
            steps.answered(protocol, NEWCOMER, step, {"age": text}, 200)
