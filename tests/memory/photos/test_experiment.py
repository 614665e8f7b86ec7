import json
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

from readlight.cli.evaluate_photos import photos
from readlight.clock import day_span_ms
from readlight.demo import photos as demo
from readlight.errors import ReadlightError
from readlight.memory.photos import experiment
from readlight.memory.photos.evaluation import average_precision
from readlight.memory.photos.finding import THRESHOLDS, threshold_of
from readlight.settings import load_settings
from readlight.settings.photos import PhotoSettings
from readlight.store.objects import all_objects, set_sighting, sightings_of
from readlight.store.photos import END_OF_TIME_MS, forget_photos, photos_between


def query(day, relevant, scores):
    """The photos are oldest first, and every option gives them the same scores."""
    flags = [(target, mask) for target in ("full", "centre", "saliency") for mask in ("full", "hard", "soft")]
    return experiment.Query(date(2026, 5, day), relevant, np.arange(4), dict.fromkeys(flags, np.float32(scores)))


def test_average_precision_is_that_of_equation_4_2():
    assert average_precision([7, 1, 5, 3], {1, 3}) == (1 / 2 + 2 / 4) / 2
    assert average_precision([1], {1, 3}) == 0.5


def test_map_counts_each_query_and_a_mrr_each_day():
    queries = [query(1, {0}, [0] * 4), query(1, {1, 3}, [0] * 4), query(2, {3}, [0] * 4)]
    measured = experiment.methods(queries, PhotoSettings())
    assert measured["default"] == pytest.approx(((1 + 1 / 2 + 1 / 4) / 3, ((1 + 1 / 2) / 2 + 1 / 4) / 2))
    assert measured["newest"] == pytest.approx(((1 / 4 + 5 / 6 + 1) / 3, ((1 / 4 + 1) / 2 + 1) / 2))


def test_the_learned_threshold_parts_the_last_sighting_from_later_photos_and_is_tried_on_unseen_days():
    """Photo 1 comes first from 0.51 to 0.70 on one day, and from 0.65 to 0.80 on the other."""
    queries = [query(1, {1}, [0.9, 0.705, 0.505, 0.505]), query(2, {1}, [0.9, 0.805, 0.645, 0.645])]
    learned = experiment.learn(queries, {})[0]
    # Each day alone gives 0.61 and 0.73. The first leaves photo 1 third on the other day, and the second last.
    assert learned == ("tvss", "full", 0.68, pytest.approx(1 / 3), 1, pytest.approx((1 / 3 + 1 / 4) / 2))


def test_the_command_scores_confirmed_sightings_and_its_thresholds_reach_the_search(workspace, store, monkeypatch):
    def run(*options):
        return CliRunner().invoke(photos, options, catch_exceptions=False).stdout

    monkeypatch.setattr(demo, "now_ms", lambda: day_span_ms(date(2026, 5, 1))[1] - 1)
    demo.add_demo_photos(workspace)
    day, [mug] = photos_between(store, 0, END_OF_TIME_MS), all_objects(store)
    set_sighting(store, mug.id, mug.examples[0].photo.id, is_confirmed=True)
    with pytest.raises(ReadlightError, match="No sighting is confirmed"):
        run()

    for photo in day[16:20]:
        set_sighting(store, mug.id, photo.id, is_confirmed=True)
    figures = json.loads(run("--learn", "--json"))
    # Eight photos come after those of the living room.
    newest = {"map": (1 / 9 + 2 / 10 + 3 / 11 + 4 / 12) / 4, "a_mrr": 1 / 9}
    assert figures["methods"]["newest"] == pytest.approx(newest)
    assert figures["methods"]["default"]["a_mrr"] == 1
    assert threshold_of(load_settings(store, PhotoSettings)) == figures["learned"][0]["threshold"]
    assert figures["methods"]["paper"]["a_mrr"] == figures["learned"][0]["after"]
    assert "| newest  | 0.229 | 0.111 |" in run("--learn")

    run("--reset")
    assert threshold_of(load_settings(store, PhotoSettings)) == THRESHOLDS["tvss"]["full"]
    forget_photos(store, day[16].t_ms)
    assert sightings_of(store, mug.id) == [mug.examples[0].photo]
