import secrets

import pytest

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.language.gists import Gister
from readlight.protocol import events
from readlight.protocol.events import Result
from readlight.ranking.explanations import explain
from readlight.ranking.indexing import index_some
from readlight.reading.imported import split_passages, spread_dwell
from readlight.reading.privacy import site_of
from readlight.reading.recording import record_events
from readlight.store.interest import Derived, PassageInterest, replace_interest
from readlight.store.passages import add_passages, passages_of_visit
from readlight.store.rankings import ranked_result
from readlight.store.visits import Page, add_visit


class Reader:
    """Puts reading into a real store, with the interest given, and searches."""

    def __init__(self, workspace):
        self.workspace = workspace

    def read(self, text, seconds=30, *, title="Notes", url=None, days_ago=0, arousal=None, index=True):
        """`seconds` is for the page, or a list with each passage's. Returns the page's id."""
        store, texts = self.workspace.store, split_passages(text)
        each = seconds if isinstance(seconds, list) else spread_dwell(texts, seconds)
        url = url or f"https://read.example/{secrets.token_hex(4)}"
        start_ms = now_ms() - round(days_ago * DAY_MS)
        visit = add_visit(store, secrets.token_hex(8), Page(url, site_of(url), title), start_ms, source="import")
        add_passages(store, visit, 0, texts)
        passages = [
            PassageInterest(passage.id, each[number], None, each[number] * (arousal or 1))
            for number, passage in passages_of_visit(store, visit.id).items()
        ]
        replace_interest(store, visit, Derived(passages, sum(each), "import", arousal))
        while index and index_some(self.workspace):
            pass
        return visit.page_id

    def click(self, query, results, index, stay_s, *, days_ago=1):
        """Records a search, a click on one of its results, and the visit that followed."""
        t_ms = now_ms() - round(days_ago * DAY_MS)
        log = [
            events.VisitBegan(0, t_ms - 2_000, "https://engine.example/?q=x", query, role="results"),
            events.Searched(1, t_ms - 2_000, "engine", query, results, list(range(len(results))), "ranked"),
            events.ResultClicked(2, t_ms - 1_000, index),
        ]
        record_events(self.workspace.store, secrets.token_hex(8), log)
        self.visit(results[index].url, stay_s, days_ago=days_ago)

    def visit(self, url, seconds, *, days_ago=1):
        """To a page whose text has no bearing on any search."""
        return self.read("It is what it is.", seconds, title="", url=url, days_ago=days_ago)

    def reasons(self, ranking, index):
        return [reason.kind for reason in self.explain(ranking, index).reasons]

    def explain(self, ranking, index):
        return explain(self.workspace.store, ranked_result(self.workspace.store, ranking.ranking, index))

    def search(self, query, results: list[Result]):
        return pipeline.rerank(self.workspace, query, results)

    def order(self, query, results):
        return self.search(query, results).order


@pytest.fixture(scope="session")
def gister():
    return Gister()


@pytest.fixture
def reader(workspace, gister):
    # The model is loaded once for all the tests.
    workspace._shared[Gister] = gister
    return Reader(workspace)
