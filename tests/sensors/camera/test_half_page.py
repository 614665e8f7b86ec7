"""Is a camera with no calibration worse than none, which gives each half of a page 0.5? On real frames."""

import numpy as np
import pytest

pytest.importorskip("mediapipe")

from tests.support.half_page import SHIFTS, middle_of, observe_halves, right_shares


def test_the_half_that_was_read_gets_most_of_the_attention_and_never_little(shared_data, store, tmp_path):
    halves = observe_halves(shared_data, tmp_path)
    shares = {
        (name, travel): right_shares(store, halves, shift=shift, travel=travel, about=middle_of(halves))
        for name, shift in SHIFTS.items()
        for travel in (1, 1 / 3)
    }
    assert np.min(list(shares.values())) >= 0.40, shares
    assert np.mean(list(shares.values())) >= 0.62, shares
