from types import SimpleNamespace

import msgspec
import numpy as np
import pytest
from scipy import stats

from readlight.errors import ReadlightError
from readlight.ranking.panel.forest import Forest, Tree
from readlight.studies.panel.correlations import pooled_correlation
from readlight.studies.panel.experiment import query_means, split_by_query
from readlight.studies.panel.lambdamart import fit, trees_of
from readlight.studies.panel.report import paired_p


def searches(queries):
    return [SimpleNamespace(query=query) for query in queries]


def through_json(booster):
    return Forest(msgspec.json.decode(msgspec.json.encode(trees_of(booster)), type=list[Tree]))


def test_numpy_scores_rows_as_lightgbm_does():
    rng = np.random.default_rng(1)
    table, unseen = rng.normal(size=(2, 400, 4)).round(1).astype(np.float32)
    table[:, :2][rng.random((400, 2)) < 0.3] = np.nan
    # Also in the columns that had no missing value in training.
    unseen[rng.random(unseen.shape) < 0.3] = np.nan
    grades = (np.isnan(table[:, 0]) * 1 + (table[:, 2] > 0.5) + (rng.random(400) < 0.3)).reshape(-1, 10)
    booster = fit(table, grades.tolist())
    assert (booster.num_trees(), booster.params["learning_rate"]) == (500, 0.1)
    for rows in table, unseen:
        np.testing.assert_allclose(through_json(booster).scores(rows), booster.predict(rows, num_threads=1), atol=1e-9)


def test_rows_too_few_to_split_give_equal_scores():
    table = np.arange(8, dtype=np.float32).reshape(4, 2)
    assert through_json(fit(table, [[0, 1], [1, 0]])).scores(table).tolist() == [0, 0, 0, 0]


def test_no_query_is_in_two_sets():
    sets = split_by_query(searches([*range(20), *range(10)]))
    queries = [{search.query for search in each} for each in sets]
    assert list(map(len, queries)) == [12, 4, 4]
    assert set.union(*queries) == set(range(20))
    assert sum(map(len, sets)) == 30


def test_too_few_queries_are_refused():
    with pytest.raises(ReadlightError, match="the panel has 2"):
        split_by_query(searches([1, 2] * 50))


def test_a_query_counts_once_however_often_it_was_searched():
    values = np.array([[1.0], [0.2], [0.0]])
    assert query_means(searches([2**64 - 1, 2**64 - 2, 2**64 - 1]), values).tolist() == [[0.2], [0.5]]


def test_significance_is_that_of_a_paired_t_test():
    before, after = np.random.default_rng(2).random((2, 12))
    assert paired_p(after - before) == pytest.approx(stats.ttest_rel(after, before).pvalue)
    assert paired_p(np.zeros(5)) is None
    assert paired_p(np.ones(1)) is None


@pytest.mark.parametrize(("by_rank", "peer"), [(False, stats.pearsonr), (True, stats.spearmanr)])
def test_a_feature_repeated_on_another_scale_changes_neither_r_nor_p(by_rank, peer):
    feature, measure = np.array([1.0, 2, 4, 9, 5, 3, np.nan]), np.array([2.0, 1, 5, 7, 3, 3, 9])
    found = pooled_correlation(np.column_stack([feature, 4 * feature + 64]), measure, by_rank=by_rank)
    assert (found.r, found.p, found.pairs) == pytest.approx((*peer(feature[:6], measure[:6]), 6))


def test_there_is_no_correlation_with_what_never_varies():
    assert pooled_correlation(np.arange(5.0)[:, None], np.ones(5)) is None
    assert pooled_correlation(np.full((5, 1), np.nan), np.arange(5.0)) is None
