import shutil

import numpy as np
import pytest

from readlight import pipeline
from readlight.clock import now_ms
from readlight.home import Home
from readlight.keeping.forgetting import forget_site
from readlight.language.gists import Gister
from readlight.ranking.clicks import gather_clicks
from readlight.ranking.features import order_by
from readlight.ranking.heart_rate import AGGREGATIONS, FEATURES, aggregate, key_of
from readlight.ranking.history import Search
from readlight.ranking.learned.columns import COLUMNS, PULSE_FEATURES, SIGNAL_OF_COLUMN
from readlight.ranking.learned.stored import current_ranker, examples_of, learn_some, learned_parts
from readlight.settings import change_settings
from readlight.settings.learning import LearningSettings
from readlight.store import learning
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace
from tests.support.simulated_searcher import START_MS, Habits, Searcher, default_order, true_ndcg

KEEN = Habits(pulse_bpm=5, taste=2.5)
PULSE = SIGNAL_OF_COLUMN == "heart_rate"


def learn(workspace):
    while learn_some(workspace):
        pass
    return current_ranker(workspace.store)


@pytest.fixture(scope="module")
def taught_home(tmp_path_factory, gister):
    """A home that has learned from a simulated searcher, and that searcher's next searches."""
    home = Home(tmp_path_factory.mktemp("taught"))
    with Workspace(home) as workspace:
        workspace._shared[Gister] = gister
        searcher = Searcher(workspace.store, seed=0)
        searcher.search(KEEN, 700)
        learn(workspace)
    with Workspace(Home(tmp_path_factory.mktemp("later"))) as workspace:
        searcher.store = workspace.store
        return home, searcher.search(KEEN, 60)


@pytest.fixture
def later(taught_home, home):
    shutil.copy(taught_home[0].database, home.database)
    return taught_home[1]


def orders(workspace, searches, query=None):
    def order(each):
        search = Search(query or each.query, each.results, now_ms())
        return order_by(each.features, learned_parts(workspace.store, search, each.features, workspace.shared(Gister)))

    return list(map(order, searches))


def test_a_pulse_that_follows_interest_gains_weight_and_later_searches_gain_ndcg(later, reader, workspace, store):
    assert current_ranker(store).trial.worth["heart_rate"].share > 0.1
    default = true_ndcg(later, [default_order(each.features) for each in later])
    without_pulse = true_ndcg(later, orders(workspace, later, "flu"))
    assert true_ndcg(later, orders(workspace, later)) > without_pulse > default
    ranking = reader.search("a new query", later[0].results)
    risen = [index for place, index in enumerate(ranking.order) if place < index]
    assert "heart_rate" in {kind for index in risen for kind in reader.reasons(ranking, index)}


def test_a_pulse_that_is_noise_gains_no_weight(reader, workspace, store):
    Searcher(store, seed=0).search(Habits(pulse_bpm=0, taste=2.5), 700)
    worth = learn(workspace).trial.worth["heart_rate"]
    assert (worth.share, worth.searches > 500) == (0, True)


def test_no_pulse_moves_a_health_search(later, reader, workspace, store):
    before = orders(workspace, later, "flu"), orders(workspace, later, "kettles")
    store.execute("UPDATE measured_clicks SET features = NULL")
    assert orders(workspace, later, "flu") == before[0]
    assert orders(workspace, later, "kettles") != before[1]


def test_turning_learning_off_brings_the_default_back_at_once(later, reader, workspace, store):
    assert reader.order("a new query", later[0].results) != list(range(10))
    change_settings(store, LearningSettings, learn=False)
    assert not learn_some(workspace)
    assert reader.order("a new query", later[0].results) == list(range(10))


def test_forgetting_any_visit_drops_the_ranker_even_one_that_is_being_trained(later, reader, workspace, store):
    stored, claim = learning.ranker_json(store), learning.claim_training(store)
    store.execute("DELETE FROM visits WHERE start_ms > ?", [START_MS])
    learning.put_ranker(store, claim, stored)
    assert current_ranker(store) is None
    assert store.value("SELECT count(DISTINCT visit_id) FROM measured_clicks") == 1
    assert (learn(workspace).searches, current_ranker(store).trial) == (1, None)


def test_a_forgotten_site_that_was_only_clicked_leaves_no_trace(reader, workspace, store, home):
    Searcher(store, seed=0).search(KEEN, 5)
    clicks, site = learn(workspace).clicks_with_heart_rate, gather_clicks(store)[0].site
    forget_site(workspace, site)
    assert current_ranker(store) is None
    assert site.encode() not in home.database.read_bytes()
    assert 0 < learn(workspace).clicks_with_heart_rate < clicks


def test_the_page_tells_what_each_signal_is_worth_only_after_a_trial(taught_home, reader, workspace, store, companion):
    assert "The default weights are in use" in companion.get("/signals").text
    Searcher(store, seed=0).search(KEEN, 3)
    pipeline.finish(workspace)
    page = companion.get("/signals").text
    assert "you have made 3" in page
    assert "Weight of" not in page
    with Workspace(taught_home[0]) as taught:
        learning.put_ranker(store, learning.claim_training(store), learning.ranker_json(taught.store))
    page = companion.get("/signals").text
    assert "Heart rate: has earned a weight" in page
    assert "Weight of heart rate" in page


def test_a_search_is_described_by_the_papers_aggregates_of_earlier_clicks_alone(reader, workspace, store):
    searcher = Searcher(store, seed=0)
    searcher.pages = searcher.pages[:3] * 100
    searcher.search(KEEN, 20)
    before = gather_clicks(store)
    search = next(each for each in searcher.search(KEEN, 1) if each.is_clicked)
    learn(workspace)
    examples = examples_of(store, LearningSettings())
    for by in AGGREGATIONS:
        pooled, columns = aggregate(before, by), [list(COLUMNS).index(f"{by}.{name}") for name in PULSE_FEATURES]
        for row, result in zip(examples[-1].table, search.results, strict=True):
            known = pooled.get(key_of(by, search.query, result.url, result.url.split("/")[2]))
            expected = known.mean[np.isin(FEATURES, PULSE_FEATURES)] if known else np.nan
            np.testing.assert_allclose(row[columns], expected, atol=1e-9)
    assert not np.isnan(examples[-1].table[:, PULSE]).all()

    searcher.search(KEEN, 20)
    learn(workspace)
    for then, now in zip(examples, examples_of(store, LearningSettings()), strict=False):
        np.testing.assert_array_equal(then.table, now.table)


def test_the_pulse_of_a_health_search_teaches_nothing_unless_it_is_turned_on(reader, workspace, store):
    Searcher(store, seed=0).search(KEEN, 20)
    store.execute("UPDATE searches SET query = 'flu' WHERE t_ms < (SELECT max(t_ms) FROM result_clicks) - 3600000")
    learn(workspace)
    for is_on in (False, True):
        examples = examples_of(store, LearningSettings(heart_rate_on_health_and_news=is_on))
        assert np.isfinite(examples[-1].table[:, PULSE]).any() == is_on
        assert np.isfinite(examples[-2].table[:, PULSE]).any() == is_on


def test_clicks_gain_a_pulse_that_is_imported_afterwards(reader, workspace, store):
    Searcher(store, seed=0).search(KEEN, 1)
    store.execute("DELETE FROM wrist")
    assert learn(workspace).clicks_with_heart_rate == 0
    add_samples(store, [WristSample(HEART_RATE, START_MS + 1_000, 70)])
    assert learn(workspace).clicks_with_heart_rate == 1
