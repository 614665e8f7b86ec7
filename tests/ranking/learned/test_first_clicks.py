"""Simulated readers click down the page that they are shown, and the ranker learns after each search."""

import random
import secrets

import pytest

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.ranking.learned.stored import learn_some
from readlight.reading.recording import record_events
from tests.ranking.ambiguous import CASES


class Clicker:
    """Has read each case's article, so the default lifts that sense. Looks down the page, and clicks by chance."""

    def __init__(self, reader, seed):
        self.reader, self.rng = reader, random.Random(seed)
        self.cases = self.rng.sample(CASES, 4)
        for case in self.cases:
            reader.read(case.page.text, 60, title=case.page.title)
        self.default = {case.query: reader.order(case.query, case.results) for case in self.cases}

    def search(self, count, *, lifted, other):
        for _ in range(count):
            case, t_ms = self.rng.choice(self.cases), now_ms()
            # At new addresses, so that no result counts as chosen before.
            results = [
                events.Result(f"https://{secrets.token_hex(4)}.example/", r.title, r.snippet) for r in case.results
            ]
            ranking = self.reader.search(case.query, results)
            log = [
                events.VisitBegan(0, t_ms, "https://engine.example/?q=x", case.query, role="results"),
                events.Searched(1, t_ms, "engine", case.query, results, ranking.order, "ranked", ranking.ranking),
            ]
            for index in ranking.order:
                if self.rng.random() < (lifted if self.default[case.query].index(index) < index else other):
                    log.append(events.ResultClicked(2, t_ms, index))
                    break
            record_events(self.reader.workspace.store, secrets.token_hex(8), log)
            while learn_some(self.reader.workspace):
                pass

    def orders(self):
        return [self.reader.order(case.query, case.results) for case in self.cases]


@pytest.mark.parametrize("seed", range(3))
def test_a_reader_who_skips_lifted_results_gets_the_engines_order_back_and_can_regain_the_lift(reader, seed):
    clicker = Clicker(reader, seed)
    lifted = clicker.orders()
    assert all(order != sorted(order) for order in lifted)
    clicker.search(30, lifted=0.05, other=0.6)
    assert clicker.orders() == list(map(sorted, lifted))
    clicker.search(30, lifted=0.7, other=0.05)
    assert all(order != sorted(order) for order in clicker.orders())


@pytest.mark.parametrize("seed", range(3))
def test_a_reader_who_takes_lifted_results_keeps_the_lift(reader, seed):
    clicker = Clicker(reader, seed)
    lifted = clicker.orders()
    for _ in range(6):
        clicker.search(10, lifted=0.6, other=0.15)
        assert clicker.orders() == lifted != list(map(sorted, lifted))
