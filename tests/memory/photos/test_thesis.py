"""The formulas of Reyes, against values worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.memory.photos import bags, temporal
from readlight.memory.photos.evaluation import a_mrr, learn_threshold, mrr, reciprocal_rank
from readlight.store.objects import Box
from readlight.store.photo_index import PackedWords

LEFT_THIRD = Box(0, 0, 1 / 3, 1)


def row_of(words, saliency=(1, 1, 1)):
    return PackedWords(1, len(words), bytes(saliency), np.array(words, "<u2").tobytes())


@pytest.mark.parametrize(
    ("mask", "weights"), [("full", [1, 1, 1]), ("hard", [1, 0, 0]), ("soft", [1, 1 / 1.5, 1 / 2.5])]
)
def test_the_query_is_masked_by_its_box(mask, weights):
    query = bags.query_vector([(row_of([0, 1, 2]), LEFT_THIRD)], mask)
    assert query[:3] == pytest.approx(weights / np.linalg.norm(weights))


def test_a_box_smaller_than_a_cell_takes_that_cell():
    assert bags.query_weights(1, 3, Box(0.7, 0.4, 0.75, 0.5), "hard").tolist() == [0, 0, 1]


def test_the_query_averages_its_pictures():
    query = bags.query_vector([(row_of([0, 0, 1]), LEFT_THIRD), (row_of([0, 1, 1]), LEFT_THIRD)], "full")
    assert query[:3] == pytest.approx([0.5**0.5, 0.5**0.5, 0])


@pytest.mark.parametrize(("weighting", "cosine"), [("full", 1 / 5**0.5), ("centre", 1 / 2**0.5), ("saliency", 4 / 5)])
def test_a_photo_scores_the_cosine_of_its_weighted_bag(weighting, cosine):
    query = bags.query_vector([(row_of([7, 0, 0]), LEFT_THIRD)], "hard")
    photos = [row_of([5, 7, 5], (1, 4, 2)), row_of([1, 2, 3]), row_of([7, 7, 7])]
    assert bags.similarities(query, photos, weighting) == pytest.approx([cosine, 0, 1])


def test_tvss_is_absolute_and_nndr_follows_the_second_best():
    scores = np.array([0.9, 0.2, 0.5, 0.3, 0.25])
    assert temporal.tvss(scores, 0.3).tolist() == [True, False, True, False, False]
    assert temporal.nndr(scores, 0.5).tolist() == [True, False, True, True, False]


def test_interleaving_takes_one_photo_from_each_scene_in_turn():
    candidates = np.array([letter == "C" for letter in "CCDDCDCCC"])
    assert temporal.time_sorted(candidates).tolist() == [8, 7, 6, 4, 1, 0, 5, 3, 2]
    assert temporal.interleaved(candidates).tolist() == [8, 4, 1, 7, 0, 6, 5, 3, 2]


@given(st.lists(st.booleans(), max_size=30), st.sampled_from([temporal.time_sorted, temporal.interleaved]))
def test_every_photo_is_ranked_once_and_candidates_lead(flags, rank):
    order = rank(np.array(flags, bool)).tolist()
    assert sorted(order) == list(range(len(flags)))
    assert [flags[photo] for photo in order] == sorted(flags, reverse=True)


def test_a_mrr_weighs_days_alike():
    ranks = [reciprocal_rank([4, 2, 9], relevant) for relevant in ({4}, {9, 2}, {7})]
    assert ranks == [1, 0.5, 0]
    assert mrr(ranks) == 0.5
    assert a_mrr([ranks, [1]]) == 0.75


def test_the_sweep_finds_the_middle_of_the_best_thresholds():
    assert learn_threshold(lambda threshold: 0.295 < threshold < 0.405) == 0.35
