"""A simulated person who searches, clicks and wears a wristband, recorded as the companion would record them.

Their interest in a result is their liking for its site and page, plus its bearing on what they have just read. The
engine knows a little of it, and the default ranker's features a little more. Clicks and stays follow it loosely.
"""

from dataclasses import dataclass

import msgspec
import numpy as np

from readlight.protocol import events
from readlight.ranking.features import Features, order_by
from readlight.ranking.learned.model import Model
from readlight.ranking.metrics import ndcg
from readlight.reading.recording import record_events
from readlight.store.rankings import RankedResult, RankingRecord, add_ranking
from readlight.store.wrist import HEART_RATE, WristSample, add_samples

START_MS = 1_700_000_000_000
SEARCH_EVERY_MS = 2 * 3_600_000
SAMPLE_EVERY_MS = 5_000
SITES, PAGES_PER_SITE, QUERIES, RESULTS = 80, 10, 300, 10


@dataclass(frozen=True)
class Habits:
    """`pulse_bpm` is the rise on a landing page for each standard deviation of interest: at 0 the pulse is noise.

    A result is looked at with a chance of rank to the power of -`bias`. With `taste` 0 they like all sites alike.
    """

    pulse_bpm: float
    bias: float = 1.0
    taste: float = 1.0


@dataclass(frozen=True)
class SimulatedSearch:
    query: str
    results: list
    features: list
    grades: list
    is_clicked: bool


def default_order(features):
    return order_by(features, Model().parts(features))


def true_ndcg(searches, orders):
    return np.mean([ndcg([each.grades[i] for i in order]) for each, order in zip(searches, orders, strict=True)])


class Searcher:
    def __init__(self, store, seed):
        self.store, self.t_ms = store, START_MS
        self.rng = rng = np.random.default_rng(seed)
        self.liking = 0.8 * rng.normal(size=(SITES, 1)) + 0.4 * rng.normal(size=(SITES, PAGES_PER_SITE))
        self.pages = [
            (rng.choice(SITES, RESULTS, replace=False), rng.integers(PAGES_PER_SITE, size=RESULTS))
            for _ in range(QUERIES)
        ]

    def search(self, habits, count):
        with self.store.transaction():
            return [self._search(habits) for _ in range(count)]

    def _search(self, habits):
        rng, number = self.rng, int(self.rng.integers(QUERIES))
        sites, pages = self.pages[number]
        results = [events.Result(f"https://site{s}.example/{p}") for s, p in zip(sites, pages, strict=True)]
        is_read = (rng.random(RESULTS) < 0.25) * (rng.random() < 0.3)
        features = [self._reading() if read else Features() for read in is_read]
        interest = habits.taste * self.liking[sites, pages] + 1.5 * is_read
        interest += np.linspace(0.4, -0.4, RESULTS) + 0.3 * rng.normal(size=RESULTS)
        query, order = f"kettle model {number}", default_order(features)
        clicks = [
            index
            for rank, index in enumerate(order, 1)
            if rng.random() < rank**-habits.bias / (1 + np.exp(-interest[index]))
        ]
        self._record(query, results, features, order, [(index, interest[index]) for index in clicks], habits)
        grades = np.digitize(interest, [0, 0.75, 1.5]).tolist()
        return SimulatedSearch(query, results, features, grades, 0 < len(clicks) < RESULTS)

    def _reading(self):
        lift, attention_s, concentration = self.rng.uniform([0.5, 10, 0.8], [2.5, 90, 1.2]).tolist()
        return Features(lift, attention_s=attention_s, concentration=concentration, arousal=1.0)

    def _record(self, query, results, features, order, clicks, habits):
        rng, key, t_ms = self.rng, f"search-{self.t_ms}", self.t_ms
        rows = [RankedResult("", "", "", None, msgspec.json.encode(each).decode(), "[]") for each in features]
        add_ranking(self.store, RankingRecord(key, t_ms, "default", rows))
        log = [
            events.VisitBegan(0, t_ms, f"https://engine.example/?q={query.replace(' ', '+')}", query, role="results"),
            events.Searched(1, t_ms, "simulated", query, results, order, "ranked", key),
        ]
        resting_bpm = rng.normal(70, 4)
        t_ms = self._wear(t_ms, 20_000, resting_bpm)
        for index, interest in clicks:
            log.append(events.ResultClicked(len(log), t_ms, index))
            stay_ms = round(1000 * np.clip(np.exp(rng.normal(4 + 0.3 * interest, 0.9)), 5, 300))
            t_ms = self._wear(t_ms, stay_ms, resting_bpm + habits.pulse_bpm * interest + rng.normal(0, 2))
        record_events(self.store, key, log)
        self.t_ms += SEARCH_EVERY_MS

    def _wear(self, start_ms, length_ms, mean_bpm):
        times_ms = range(start_ms, start_ms + length_ms, SAMPLE_EVERY_MS)
        rates_bpm = self.rng.normal(mean_bpm, 3, len(times_ms)).tolist()
        add_samples(self.store, [WristSample(HEART_RATE, *sample) for sample in zip(times_ms, rates_bpm, strict=True)])
        return start_ms + length_ms
