"""Histories for the tests of history search."""

import itertools
from datetime import datetime

from readlight import pipeline
from readlight.clock import now_ms
from readlight.memory.lookup import look_up
from readlight.memory.search import search_history
from readlight.reading.derive import derive_visit
from readlight.reading.imported import split_passages
from readlight.reading.privacy import site_of
from readlight.reading.recording import record_events
from readlight.reading.simulated import simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.passages import add_passages
from readlight.store.visits import Page, add_visit, visit_by_key

_keys = itertools.count()


class Library:
    """Nothing is embedded until `finish`, so that most tests need no model."""

    def __init__(self, workspace):
        self.workspace, self.store = workspace, workspace.store

    def add(self, name, text="", title="", dwell_s=0, at=None):
        """`name` is an address, or stands for one. `at` is an ISO time, with the offset where the visit was made."""
        url, then = address(name), at and datetime.fromisoformat(at)
        start_ms = round(then.timestamp() * 1000) if then else now_ms() - 3_600_000
        page = Page(url, site_of(url), title)
        visit = add_visit(self.store, f"added-{next(_keys)}", page, start_ms, source="import", dwell_s=dwell_s)
        add_passages(self.store, visit, 0, split_passages(text))
        if then:
            offset_min = then.utcoffset().total_seconds() / 60
            self.store.execute("UPDATE visits SET utc_offset_min = ? WHERE id = ?", [offset_min, visit.id])
        derive_visit(self.store, visit.id)
        return visit

    def read(self, name, texts, stays, title=""):
        """A simulated reader, with exact gaze."""
        number = next(_keys)
        simulated = simulate_visit(address(name), title, texts, now_ms() - 600_000 * (number + 1), stays, camera=True)
        record_events(self.store, f"read-{number}", simulated.events)
        add_gaze(self.store, simulated.gaze)
        visit = visit_by_key(self.store, f"read-{number}")
        derive_visit(self.store, visit.id)
        return visit

    def finish(self):
        pipeline.finish(self.workspace)

    def hits(self, query, **options):
        if options.get("only_strong"):
            return search_history(self.workspace, query, **options)
        return look_up(self.workspace, query, **options).hits

    def find(self, query, **options):
        return [hit.url.removeprefix(address("")) for hit in self.hits(query, **options)]


def address(name):
    return name if "://" in name else f"https://read.example/{name}"
