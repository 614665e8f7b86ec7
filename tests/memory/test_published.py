"""Kelly and Jones's search and experiment, against values worked out on paper."""

import json
import math

import numpy as np
import pytest
from click.testing import CliRunner

from readlight.cli.evaluate_search import search as evaluate
from readlight.cli.search import search
from readlight.errors import ReadlightError
from readlight.memory import known_items
from readlight.memory.biometric_scores import Readings
from readlight.reading.derive import derive_visit
from readlight.settings import change_settings
from readlight.settings.history import HistorySettings
from readlight.store.wrist import EDA, WristSample, add_samples
from readlight.studies.folders import enrol
from readlight.workspace import Workspace
from tests.support.finished_studies import BEGAN_MS, Session
from tests.support.library import Library, address

# Three pages of 2, 6 and 4 words. "owl" is on two, so its IDF is ln(1 + 1.5 / 2.5).
IDF = math.log(1.6)
SHORT, LONG = IDF * 1 * 2.5 / (1 + 1.5 * 2 / 4), IDF * 2 * 2.5 / (2 + 1.5 * 6 / 4)


def fill(library, *conductances):
    texts = {"short": "owl barn", "long": "owls hunt mice owl night wood", "other": "cars need fuel daily"}
    for hour, (name, text) in zip((9, 13, 19), texts.items(), strict=True):
        visit = library.add(name, text, dwell_s=60, at=f"2026-05-04T{hour:02}:00:00+00:00")
        if conductances:
            add_samples(library.store, [WristSample(EDA, visit.start_ms + 1000, conductances[name == "long"])])
            derive_visit(library.store, visit.id)


def scores(library, query, **options):
    return [(hit.url.removeprefix(address("")), hit.score) for hit in library.hits(query, **options)]


def near(*pairs):
    return [(name, pytest.approx(score, abs=1e-4)) for name, score in pairs]


def test_it_is_bm25_with_the_papers_k_and_b_whatever_was_read(library):
    fill(library)
    assert scores(library, "owl", method="paper") == near(("short", SHORT), ("long", LONG))
    assert scores(library, "nocturnal bird", method="paper") == []
    printed = CliRunner().invoke(search, ["owl", "--method", "paper", "--json"]).stdout
    assert json.loads(printed)[0].items() >= {"snippet": "owl barn", "score": round(SHORT, 4)}.items()


def test_the_static_score_and_the_context_are_added_and_context_alone_retrieves(library):
    fill(library, 1, 3)
    change_settings(library.store, HistorySettings, method="paper")
    # Equation 11 with w 0.5, k 0.5 and a 2 gives the most aroused 0.5 / 1.25.
    assert scores(library, "owl") == near(("long", LONG + 0.4), ("short", SHORT))
    assert scores(library, "owl when:evening")[0] == near(("other", 2 * math.log(1 + 12.5 / 1.5)))[0]


def task(subject, relevant, levels, missed=0):
    hits, readings = np.array(relevant, bool), {EDA: Readings(np.array(levels, float), np.full(3, np.nan))}
    return known_items.Retrieved(subject, np.array([3.0, 2.5, 2.3]), hits, hits.sum() + missed, readings)


def test_the_least_weight_that_does_best_is_found_and_changes_are_averaged_over_subjects():
    tasks = [
        task("A", [0, 0, 1], [1, 1, 5]),
        task("B", [0, 1, 0], [1, 5, 1], missed=1),
        task("C", [0, 0, 0], [1, 2, 3], 1),
    ]
    assert known_items.baseline(tasks) == {"A": [1 / 3, 0.2, 0.1], "B": [1 / 4, 0.2, 0.1], "C": [0, 0, 0]}
    tuned = {each.formula: each for each in known_items.compare(tasks)}
    assert list(tuned) == ["GSRbase", "logGSR", "logGSRdivEng", "sigmGSR", "sigmGSRdivEng"]
    # A gap of 0.7 takes w = 1, or 0.25 of ln(0.01). AveP then triples for A and doubles for B. C has no baseline.
    assert (tuned["GSRbase"].tuning.w, tuned["logGSR"].tuning.w) == (1, 0.25)
    assert tuned["sigmGSR"].tuning == (1, 0.5, 2)
    assert all(each.change == pytest.approx([150, 0, 0]) for each in tuned.values())


def test_a_gain_that_only_tuning_on_the_task_itself_gives_is_not_held_out():
    tasks = [task("A", [0, 0, 1], [1, 1, 5]), task("A", [1, 0, 0], [1, 1, 1])]
    base = known_items.compare(tasks)[0]
    assert (base.change[0], base.held_out) == pytest.approx((50, 0))


def run(tmp_path, tasks, *options):
    (path := tmp_path / "tasks.jsonl").write_text("\n".join(map(json.dumps, tasks)))
    return CliRunner().invoke(evaluate, [str(path), *options], catch_exceptions=False).stdout


def test_the_command_compares_the_scores_on_ones_own_history(library, tmp_path):
    fill(library, 1, 3)
    tasks = [{"query": "owl when:monday", "relevant": [f"{address('long')}#top"]}]
    printed = " ".join(run(tmp_path, tasks).split())
    assert printed.count("| you | 0.5000 | 0.2000 | 0.1000 |") == 2
    assert "| GSRbase | 0.25 | - | - | +100% | +0% | +0% | - |" in printed
    assert list(json.loads(run(tmp_path, tasks, "--json"))) == ["content", "content+context"]


def test_in_a_study_each_task_searches_its_participants_history(home, tmp_path):
    study = Session(home).study
    enrol(study, BEGAN_MS, pseudonym="P2")
    for pseudonym, conductances in ("P1", (1, 3)), ("P2", ()):
        with Workspace(study.home_of(pseudonym)) as workspace:
            fill(Library(workspace), *conductances)
    tasks = [{"participant": name, "query": "owl", "relevant": [address("long")]} for name in ("P1", "P2")]
    assert "| GSRbase | +100% +0% +0% | +0% +0% +0% |" in " ".join(run(tmp_path, tasks, "--study", "small").split())


@pytest.mark.parametrize(
    ("tasks", "cause"),
    [
        ([], "holds no task"),
        ([{"query": "owl", "relevant": ["long"]}], "line 1: 'long' is not an http"),
        ([{"query": "owl", "relevant": [address("long")], "participant": "P1"}], "line 1: .* needs --study"),
        ([{"query": "owl", "relevant": [address("long")]}], "No query finds"),
    ],
)
def test_tasks_that_cannot_be_scored_are_refused(tmp_path, tasks, cause):
    with pytest.raises(ReadlightError, match=cause):
        run(tmp_path, tasks)
