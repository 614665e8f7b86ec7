import pytest

from readlight.ranking.metrics import ndcg, search_error_score, wilson_interval


def test_ndcg_gives_the_value_worked_by_hand():
    # (1 / log2(3) + 3 / 2) / (3 + 1 / log2(3))
    assert ndcg([0, 1, 2]) == pytest.approx(0.586883, abs=1e-6)
    assert (ndcg([2, 1, 0]), ndcg([0, 0]), ndcg([0] * 10 + [1])) == (1, 0, 0)


def test_the_search_error_score_weighs_errors_by_their_ideal_rank():
    # Results 1 and 6 are swapped: errors of 5 at weights 2 and 2.5, over weights of 5 x 2.5 + 2.
    assert search_error_score([6, 2, 3, 4, 5, 1]) == pytest.approx(22.5 / 14.5)
    assert search_error_score([6, 2, 3, 4, 5, 1], divided=False) == 22.5
    assert search_error_score(range(1, 31)) == 0


def test_the_wilson_interval_has_the_roots_of_the_score_test():
    for bound in wilson_interval(8, 10):
        assert abs(0.8 - bound) / (bound * (1 - bound) / 10) ** 0.5 == pytest.approx(1.959964)
    assert wilson_interval(0, 0) == (0, 1)
    assert wilson_interval(0, 20) == pytest.approx((0, 0.161125), abs=1e-6)
