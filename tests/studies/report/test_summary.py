import re

from msgspec.structs import replace

from readlight.keeping.withdrawals import Withdrawal, add_withdrawals
from readlight.store.database import Store
from readlight.store.gaze import GazeSample, add_gaze
from readlight.studies.folders import create_study, enrol, save_participant
from readlight.studies.records import Answer, Calibration, TaskRun
from readlight.studies.report.page import report_html
from tests.ranking.senses import JAGUAR
from tests.support.finished_studies import BEGAN_MS, Session
from tests.support.sessions import PROTOCOL


def summary_of(html):
    summary = re.search(r'<section class="summary".*?</section>', html, re.DOTALL)[0]
    assert html.index(summary) < html.index("<table")
    return " ".join(re.sub(r"<[^>]+>", "", summary).replace("&nbsp;", " ").split()), summary.count("<svg")


def test_it_tells_who_took_part_their_data_and_how_the_conditions_differ(home):
    study = create_study(home, "cats", PROTOCOL.format(sensors=["camera"]).replace('tasks = ["second"]', ""))
    runs = TaskRun("first", "ours", 0, 1), TaskRun("second", "theirs", 2, 3)
    for number, (theirs, error_deg) in enumerate([(5, 2.0), (5, 3.0), (4, 7.4)]):
        participant = replace(
            enrol(study, BEGAN_MS + number),
            runs=runs,
            answers=(Answer("liked", "first", 1, 1), Answer("liked", "second", 3, theirs)),
            calibrations=(Calibration(0, 0.1, error_deg, kept=error_deg < 5),),
            finished_ms=BEGAN_MS if number else None,
        )
        save_participant(study, participant)
    with Store(study.home_of(participant.pseudonym).database) as store:
        add_gaze(store, [GazeSample(t_ms, x, x, 0.01, None, None) for t_ms, x in enumerate([0.5, 0.5, 0.5, None])])
    add_withdrawals(study.folder, [Withdrawal("PGONE", BEGAN_MS, ())])

    text, plots = summary_of(html := report_html(study))
    assert "3 participants, of whom 2 finished. Another 1 withdrew" in text
    assert "recorded for 1 of 3, 1 with an eye tracker, in a median of 75 % of their samples." in text
    assert "median calibration error was 2.5°. Calibration failed for 1 of 3." in text
    assert "7.4° (failed)" in html
    # The differences are 4, 4 and 3, so the interval is 3.667 ± 4.303 / 3.
    assert text.endswith(
        "By condition, the means are 1.00 for “ours” and 4.67 for “theirs”. "
        "“theirs” differs from “ours” by +3.67 (95 % interval 2.23 to 5.10), so it is higher."
    )
    assert plots == 1


def test_without_conditions_it_compares_the_rankers_once_there_is_a_click(home):
    session = Session(home)
    text, plots = summary_of(report_html(session.study))
    assert ("nothing to compare yet" in text, "No gaze was recorded" in text, plots) == (True, True, 0)
    session.search(1, "jaguar", JAGUAR[:3], clicked=2)
    text, plots = summary_of(report_html(session.study))
    assert "By ranker, judged by clicks, the means are 0.500 for “Engine”, 0.500 for “As shown”," in text
    assert text.endswith("“Readlight” differs from “Engine” by 0.000, with too few participants for an interval.")
