import pytest
from scipy import stats

from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.store.database import Store
from readlight.studies.exports.exporting import export_study
from readlight.studies.exports.source import WITHOUT_TEXT_MARKER
from readlight.studies.folders import create_study, participants, save_participant
from readlight.studies.records import Answer, Consent, IdealOrder, Participant, TaskRun
from readlight.studies.report.page import report_html
from readlight.studies.report.reranking import rank_study
from readlight.studies.report.statistics import group_difference
from readlight.studies.report.validity import validity_of
from tests.ranking.senses import JAGUAR
from tests.support.finished_studies import BEGAN_MS, read_csv

PROTOCOL = """
title = "Groups"
consent = "Yes."
sites = ["example"]
design = "between"
conditions = [{name = "theirs", ranker = "engine"}, {name = "ours"}]
tasks = [{name = "find", instructions = "Search.", ideal_order = true}]
questions = [{name = "price", text = "What would you pay?", when = "end", kind = "number"}]
"""
RESULTS, UNMOVED, IDEAL = JAGUAR[:3], [0, 1, 2], [2, 1, 0]


def add_person(study, name, condition, price, *showings):
    """A showing is (order, outcome, waited_ms)."""
    ideal = IdealOrder("find", BEGAN_MS + 9, "search", BEGAN_MS, "co", "jaguar", tuple(RESULTS), (0, 1, 2), (2, 1, 0))
    participant = Participant(
        name,
        Consent(BEGAN_MS, "Yes."),
        condition_order=(condition,),
        runs=(TaskRun("find", condition, BEGAN_MS, BEGAN_MS + 5),),
        answers=(Answer("price", None, BEGAN_MS + 10, float(price)),),
        ideal_orders=(ideal,) if showings[0][0] else (),
    )
    save_participant(study, participant)
    searches = [
        events.Searched(number, BEGAN_MS, "co", "jaguar", RESULTS[: len(order)], order, outcome, "", waited_ms)
        for number, (order, outcome, waited_ms) in enumerate(showings, 1)
    ]
    with Store(study.home_of(name).database) as store:
        record_events(
            store, "search", [events.VisitBegan(0, BEGAN_MS, "https://s.example/", "", role="results"), *searches]
        )


def test_a_ranking_that_was_not_delivered_is_counted_exported_and_left_out_of_the_comparison(home, tmp_path):
    study = create_study(home, "groups", PROTOCOL)
    # Nothing need be ranked again.
    (study.folder / WITHOUT_TEXT_MARKER).touch()
    add_person(study, "P1", "theirs", 1, (UNMOVED, "ranked", 1_500))
    add_person(study, "P2", "theirs", 3, (UNMOVED, "ranked", 1_520))
    add_person(study, "P3", "ours", 6, (IDEAL, "ranked", 4_000))
    # The first release's extension reports every search as unanswered until its ranking comes.
    add_person(study, "P4", "ours", 8, (UNMOVED, "unanswered", None), (IDEAL, "ranked", None))
    add_person(study, "P5", "ours", 90, (UNMOVED, "unanswered", 15_000))
    add_person(study, "P6", "ours", 90, (UNMOVED, "unanswered", 15_000), (IDEAL, "ranked", 15_000))
    add_person(study, "P7", "ours", 90, ([], "unparsed", None))

    people = participants(study)
    validity = validity_of(study, people, rank_study(study, people))
    rows = {measure.title: figures for measure, figures in validity.conditions.rows}
    assert [figure.values for figure in rows["What would you pay?"]] == [[1, 3], [6, 8]]
    assert rows["What would you pay?"][1].difference.interval == pytest.approx((5 - 6.0849, 5 + 6.0849), abs=1e-3)
    # Two results are two places out, and each weighs 2.5.
    assert [figure.values for figure in rows["Search error score, undivided"]] == [[10, 10], [0, 0]]
    assert validity.errors == [("Task 1", {"Engine": (10, None)}), ("Average", {"Engine": (10, None)})]
    assert validity.deliveries == [("theirs", 2, {}, 0, 1_510), ("ours", 5, {"unanswered": 2, "unparsed": 1}, 1, 4_000)]
    assert "In 3 of 7 searches" in report_html(study)
    export_study(study, {"csv": tmp_path / "csv"})
    outcomes = [row["outcome"] for row in read_csv(tmp_path / "csv/searches.csv")]
    assert outcomes == ["ranked"] * 4 + ["unanswered"] * 2 + ["unparsed"]


def test_groups_are_compared_as_scipy_does_by_welchs_test():
    first, second = [3.1, 4.7, 2.2, 9.0, 5.5], [1.0, 1.4, 0.2]
    found = group_difference(
        *([(f"{id(group)}-{n}", each) for n, each in enumerate(group)] for group in (first, second))
    )
    assert found.interval == pytest.approx(tuple(stats.ttest_ind(first, second, equal_var=False).confidence_interval()))
    assert group_difference([("A", 3), ("A", 5)], [("B", 1), ("C", 2)]) == (2.5, None)
    assert group_difference([], [("B", 1)]) is None
