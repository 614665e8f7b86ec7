import socket
import subprocess
import sys

import dask.config
import numpy as np
import pyarrow.parquet
import pytest

from readlight.demo.panel import Person, Query, write_panel_bundle
from readlight.errors import ReadlightError
from readlight.protocol.events import Result
from readlight.ranking.heart_rate import AGGREGATIONS
from readlight.studies.panel import features as feature_step
from readlight.studies.panel.experiment import rows_of
from readlight.studies.panel.features import compute_features
from readlight.studies.panel.members import panel_of
from readlight.studies.panel.training import write_parquet
from readlight.studies.panel.workers import cluster_workers, local_workers
from tests.support import dask_cluster
from tests.support.simulated_panel import simulated_people

SHED = Query("Garden  shed", [Result("https://www.a.example/Sheds/"), Result("https://b.example/")], [])
SECRET = Query("my own name", [Result("https://secret.example/me"), Result("https://b.example/")], [])


def features_of(path, people, least_people=3):
    with local_workers(1) as workers:
        members = panel_of([write_panel_bundle(path, people)], least_people).members
        return compute_features(members, least_people, workers)


def written(features, by, folder):
    write_parquet(features.aggregates[by], by, folder / "table.parquet")
    return pyarrow.parquet.read_table(folder / "table.parquet").to_pylist()


def test_the_parquet_holds_the_average_and_deviation_over_clicks(tmp_path):
    people = [
        Person(f"P{rise}").search(SHED, [(0, stay_s, [rise - 1, rise + 1]), (1, 5, [0])])
        for rise, stay_s in [(2, 20), (4, 30), (9, 100)]
    ]
    features = features_of(tmp_path / "a.zip", [*people, Person("Looks").search(SHED, [])])
    row = written(features, "query_url", tmp_path)[1]
    assert (row["query"], row["url"], row["people"]) == ("garden shed", "www.a.example/sheds", 4)
    assert (row["click_rate"], row["dwell_s"], row["shown_per_person"]) == (0.75, 50, 1)
    assert (row["serp_mean_avg"], row["landing_mean_avg"], row["transition_mean_avg"]) == (70, 75, 5)
    assert row["transition_mean_sd"] == pytest.approx(13**0.5)
    assert row["history_mean_avg"] is None
    assert [row["site"] for row in written(features, "site", tmp_path)] == ["a.example", "b.example"]
    assert [search.grades for search in features.searches] == [[1, 2]]


def test_one_persons_many_searches_do_not_make_an_aggregate(tmp_path):
    people = [Person(f"P{number}").search(SHED, [(0, 40, [5])]) for number in range(3)]
    for _ in range(10):
        people[0].search(SECRET, [(0, 40, [5])])
    people[1].search(SECRET, [(0, 40, [5])])
    features = features_of(tmp_path / "a.zip", people)
    for by in AGGREGATIONS:
        rows = written(features, by, tmp_path)
        assert len(rows) == 2
        assert "secret" not in str(rows)
        assert "my own name" not in str(rows)


def test_a_page_that_many_clicked_has_no_pulse_if_few_wore_a_wristband(tmp_path):
    people = [Person(f"P{n}", rest_bpm=70 if n < 2 else None).search(SHED, [(0, 40, [5, 6])]) for n in range(4)]
    row = written(features_of(tmp_path / "a.zip", people), "site", tmp_path)[0]
    assert row["click_rate"] == 1
    assert {value for name, value in row.items() if name.endswith(("_avg", "_sd"))} == {None}


def test_those_who_did_not_consent_to_pooling_leave_no_trace(tmp_path):
    people = [Person(f"P{number}").search(SHED, [(0, 40, [5])]) for number in range(3)]
    refuser = Person("No", pooled=False).search(SHED, [(0, 40, [50])])
    row = written(features_of(tmp_path / "a.zip", [refuser, *people]), "site", tmp_path)[0]
    assert (row["people"], row["landing_mean_avg"]) == (3, 75)


def test_what_a_searcher_did_is_in_the_features_of_others_and_not_in_their_own(tmp_path):
    def rows(name, clicks):
        others = [Person(f"P{number}").search(SHED, [(0, 40, [number])]) for number in range(1, 6)]
        features = features_of(tmp_path / name, [Person("P0").search(SHED, clicks), *others])
        return [[rows_of(features, [search], by) for by in AGGREGATIONS] for search in features.searches[:2]]

    (own, others), (own_changed, others_changed) = rows("a.zip", [(0, 40, [0])]), rows("b.zip", [(1, 5, [30])])
    np.testing.assert_array_equal(own, own_changed)
    assert all(72.5 in table for table in own)
    assert not np.array_equal(others, others_changed, equal_nan=True)


def test_a_participant_who_never_searched_is_no_obstacle(tmp_path):
    features = features_of(tmp_path / "a.zip", [Person(f"P{number}") for number in range(3)])
    assert not features.searches
    assert written(features, "url", tmp_path) == []


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    bundle = write_panel_bundle(tmp_path_factory.mktemp("panel") / "a.zip", simulated_people(8, 4, 3, 4, 0))
    return panel_of([bundle], 3).members


@pytest.fixture(scope="module")
def in_one_process(members):
    with local_workers(1) as workers:
        return plain(compute_features(members, 3, workers))


def plain(features):
    assert all(len(each.keys) > 10 for each in features.aggregates.values())
    return (
        [(each.keys, each.people.tolist(), each.values.tobytes()) for each in features.aggregates.values()],
        [(search.person, search.grades, search.listing.digests.tolist()) for search in features.searches],
    )


def test_two_local_workers_give_what_one_process_does(members, in_one_process, monkeypatch):
    monkeypatch.setattr(feature_step, "PEOPLE_PER_BATCH", 2)
    with local_workers(2) as workers:
        assert plain(compute_features(members, 3, workers)) == in_one_process


def test_a_cluster_of_two_workers_gives_what_one_process_does(members, in_one_process, monkeypatch, tmp_path):
    monkeypatch.setattr(feature_step, "PEOPLE_PER_BATCH", 2)
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    command = [sys.executable, "-P", dask_cluster.__file__]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as cluster:
        with cluster_workers(cluster.stdout.readline().strip()) as workers:
            assert plain(compute_features(members, 3, workers)) == in_one_process
        jobs = list(map(int, cluster.communicate()[0].split()))
    assert len(jobs) == 2
    assert min(jobs) > 0


def test_a_scheduler_that_does_not_answer_is_named():
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(ReadlightError, match=f"Cannot reach a Dask scheduler at {address}"):
            cluster_workers(address).__enter__()


@pytest.mark.parametrize("address", ["", "no port", "tcp://127.0.0.1:99999"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(ReadlightError, match="not a scheduler's address"):
        cluster_workers(address).__enter__()
