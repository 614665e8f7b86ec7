"""The timeline's sampler on data drawn from its model, and Ajanki and Kaski's figures 3 and 4 with a simulated user.

Needs the evaluation data: set READLIGHT_TEST_DATA to its folder.
"""

import gzip
import json
import os
import sys
from pathlib import Path

import numpy as np

from readlight.memory.photos.network import Network
from readlight.memory.photos.pictures import open_picture
from readlight.memory.timeline.content import content_features, photo_vectors
from readlight.memory.timeline.inference import DIMENSIONS, PAPER_DIMENSION, Task, Trail, last_click_log_likelihood
from readlight.settings.timeline import TimelineSettings
from tests.support.simulated_browsing import PICKS, browse, precision_of
from tests.support.timeline_model import draw_case, ranks_of_truth

CASES = 40
RUNS, SAMPLED_RUNS = 20, 2
SHOT_PHOTOS = 2
INTERFACES = {
    "scrolling": (TimelineSettings(interface="scrolling"), False),
    "zooming": (TimelineSettings(interface="zooming"), False),
    "learning, MAP, clicks only": (TimelineSettings(use_movement=False), False),
    "learning, MAP": (TimelineSettings(), False),
    "learning, sampler": (TimelineSettings(), True),
}


def labelled_day(folder):
    """The content features of the day with event labels, and for each large enough event which photos are in it."""
    with gzip.open(folder / "days.jsonl.gz") as lines:
        day = next(day for day in map(json.loads, lines) if "events" in day)
    network, times = Network(), np.array([photo["time"] for photo in day["photos"]])
    gists = [network.describe(open_picture(folder / photo["file"]).image).gist for photo in day["photos"]]
    events = np.array([(times >= start) & (times <= end) for start, end in day["events"]])
    content = content_features(len(gists), [(range(len(gists)), photo_vectors(gists))])
    return content, events[events.sum(axis=1) >= 2 * PICKS]


def check_sampler():
    ranks = np.array([ranks_of_truth(*draw_case(seed, 100, 30, PICKS, PAPER_DIMENSION)) for seed in range(CASES)])
    for level in 0.5, 0.8, 0.95:
        print(f"{level:.0%} intervals hold the true relevance in {np.mean(np.abs(ranks - 0.5) < level / 2):.1%}")


def shuffled_shots(count, seed):
    """An order in which an event's photos are strewn about, as the scenes that were sought in the paper's film."""
    shots = np.array_split(np.arange(count), count // SHOT_PHOTOS)
    return np.concatenate([shots[at] for at in np.random.default_rng(seed).permutation(len(shots))])


def compare_interfaces(content, events, order_of):
    for name, (settings, sampled) in INTERFACES.items():
        trails = [
            browse(content[order], wanted[order], settings, [run, task], sampled)
            for run in range(SAMPLED_RUNS if sampled else RUNS)
            for order in [order_of(len(content), run)]
            for task, wanted in enumerate(events)
        ]
        precisions, views = [precision_of(trail) for trail in trails], np.mean([len(trail.hovers) for trail in trails])
        error = np.std(precisions, ddof=1) / np.sqrt(len(trails))
        print(f"  {name:28} precision {np.mean(precisions):.2f} ± {error:.2f}, {views:.0f} views", flush=True)


def compare_dimensions(content, events):
    zooming = TimelineSettings(interface="zooming")
    trails = [browse(content, wanted, zooming, task) for task, wanted in enumerate(events)]
    print(f"Log-likelihood of the last click at dimensions {DIMENSIONS}; by chance {-np.log(len(content)):.2f}")
    for name, given in ("with movement", trails), ("clicks only", [Trail(trail.clicks) for trail in trails]):
        means = [
            np.mean([last_click_log_likelihood(Task(content, trail), dimension) for trail in given])
            for dimension in DIMENSIONS
        ]
        print(f"  {name:14}", *(f"{mean:.2f}" for mean in means), flush=True)


def main():
    content, events = labelled_day(Path(os.environ.get("READLIGHT_TEST_DATA") or sys.exit(__doc__), "find"))
    check_sampler()
    print(f"Simulated user, {len(content)} photos, {len(events)} events. In the order of time:")
    compare_interfaces(content, events, lambda count, _: np.arange(count))
    print("Shuffled:")
    compare_interfaces(content, events, shuffled_shots)
    compare_dimensions(content, events)


if __name__ == "__main__":
    main()
