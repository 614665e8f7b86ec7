import secrets

import pytest

from readlight.clock import DAY_MS, now_ms
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight import pipeline
from readlight.ranking.indexing import index_some
from readlight.reading.imported import split_passages, spread_dwell
from readlight.reading.privacy import site_of
from readlight.store.interest import Derived, PassageInterest, replace_interest
from readlight.store.passages import add_passages, passages_of_visit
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
