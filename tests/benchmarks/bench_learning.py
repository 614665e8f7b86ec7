"""The learned ranker on simulated searchers whose pulse follows their interest, or is noise.

nDCG@10 is by their true interest, on searches after all that was learned from. The argument is the number of
searchers of each kind.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

from readlight.home import Home
from readlight.language.gists import Gister
from readlight.ranking.learned.columns import without_heart_rate
from readlight.ranking.learned.model import Model, fit
from readlight.ranking.learned.stored import examples_of, learn_some
from readlight.settings.learning import LearningSettings
from readlight.workspace import Workspace
from tests.support.simulated_searcher import Habits, Searcher, true_ndcg

KINDS = {
    "Pulse follows interest": Habits(pulse_bpm=4),
    "Pulse is noise": Habits(pulse_bpm=0),
    "Nothing to learn": Habits(pulse_bpm=0, bias=0.5, taste=0),
}
SEARCHES = 1_200
FITTED_TO = (30, 100, 300, 900)


def simulate(habits, seed, gister):
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder))) as workspace:
        workspace._shared[Gister] = gister
        searches = Searcher(workspace.store, seed).search(habits, SEARCHES)
        while learn_some(workspace):
            pass
        return examples_of(workspace.store, LearningSettings()), [each for each in searches if each.is_clicked]


def judge(examples, searches):
    """A row for each number of searches learned from."""
    unseen, truth = examples[FITTED_TO[-1] :], searches[FITTED_TO[-1] :]
    pulseless = [replace(each, table=without_heart_rate(each.table)) for each in examples]
    for count in FITTED_TO:
        began = time.process_time()
        learned = fit(examples[:count])
        seconds = time.process_time() - began
        scores = [
            true_ndcg(truth, list(map(model.order, unseen))) for model in (Model(), fit(pulseless[:count]), learned)
        ]
        yield *scores, "heart_rate" in learned.signals, seconds


def main():
    searchers, gister = int(sys.argv[1]) if len(sys.argv) > 1 else 4, Gister()
    print("| Searcher | Searches | Default | Learned, no pulse | Learned | Pulse has a weight | Fit (s) |")
    for kind, habits in KINDS.items():
        runs = [list(judge(*simulate(habits, seed, gister))) for seed in range(searchers)]
        for count, rows in zip(FITTED_TO, zip(*runs, strict=True), strict=True):
            default, plain, learned, has_pulse, seconds = map(mean, zip(*rows, strict=True))
            print(
                f"| {kind} | {count} | {default:.3f} | {plain:.3f} | {learned:.3f}"
                f" | {has_pulse * searchers:.0f} of {searchers} | {seconds:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
