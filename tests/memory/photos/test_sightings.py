import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.memory.photos.cells import DIMENSIONS, FEATURES, pack_cells, project_cells, unpack_cells
from readlight.memory.photos.sightings import last_sightings
from readlight.memory.photos.template import make_template, match
from readlight.memory.photos.whitening import Whitening


def sightings(scores, marked=(), gap_ms=60_000):
    places = np.arange(len(scores))
    return last_sightings(np.array(scores, np.float32), places * gap_ms, np.isin(places, marked))


def random_grid(rows, columns, seed):
    cells = np.random.default_rng(seed).uniform(-0.1, 0.1, (rows, columns, DIMENSIONS)).astype(np.float32)
    cells[..., FEATURES:] += 0.5
    return cells


def packed(cells):
    return pack_cells(cells, np.ones(cells.shape[:2]))


def test_packing_loses_at_most_half_a_step_and_projection_needs_no_unpacking():
    cells, weights = random_grid(2, 3, 0), random_grid(1, 1, 1).ravel()
    unpacked = unpack_cells(packed(cells))
    error = np.abs(unpacked - cells.reshape(6, -1))
    assert error[:, :FEATURES].max() < 0.0151
    assert error.max() < 0.0334
    assert project_cells(packed(cells).cells, weights) == pytest.approx(unpacked @ weights, abs=1e-4)


def test_the_template_finds_the_place_of_its_object_among_photos_of_several_shapes():
    grids = [random_grid(*shape, seed) for seed, shape in enumerate([(4, 8)] * 20 + [(8, 4), (4, 8)])]
    look = random_grid(1, 1, 99).ravel()
    grids[20][5:7, 0:2] = look
    scores, spots = match(make_template([look], Whitening.fit(map(packed, grids))), map(packed, grids))
    assert scores[20] > 3 * np.delete(scores, 20).max()
    assert spots[20].tolist() == [0.25, 0.75]


def test_the_last_sighting_beats_a_clearer_earlier_one_and_shows_its_clearest_photo():
    assert sightings([0.5, 1.5, 1.45, 0.5, 1.3, 1.4, 1.3, 0.5]).order[0] == 5


def test_neighbours_that_are_hours_apart_are_not_one_sighting():
    assert sightings([0.5, 1.5, 1.4, 0.5], gap_ms=3_600_000).order[0] == 2


def test_a_single_sighting_is_not_lost_among_noise():
    order, likely = sightings([0.6, 1.4, 0.6, 0.55, 0.6])
    assert (order[0], likely) == (1, 1)


def test_weak_matches_are_not_seen():
    assert sightings([0.6, 0.9, 0.7]).likely == 0


def test_a_marked_photo_counts_as_seen_and_hides_no_later_sighting():
    assert sightings([0.9, 0.3], marked=[0]).likely == 1
    assert sightings([2.5, 2.5, 2.4, 0.5, 1.35, 0.5], marked=[0, 1]).order[0] == 4


@given(st.lists(st.floats(-2, 3, width=32), max_size=30), st.lists(st.integers(0, 30), max_size=3))
def test_every_photo_is_ranked_once(scores, marked):
    assert sorted(sightings(scores, marked).order.tolist()) == list(range(len(scores)))
