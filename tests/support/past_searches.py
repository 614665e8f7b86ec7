"""Visits to result pages, stored as the extension would send them."""

import uuid
from urllib.parse import quote_plus

from readlight.protocol.events import Result, ResultClicked, Searched, VisitBegan
from readlight.reading.recording import record_events


def visit_results(store, query, t_ms, clicks=(), *, names="ABC", order=None, ranking="", engine="google", url=None):
    """Each name is a result's title. With none, the page did not parse."""
    results = [Result(f"https://{name.lower()}.example/", name) for name in names]
    order, outcome = order or list(range(len(results))), "ranked" if results else "unparsed"
    url = url or f"https://www.{engine}.com/search?q={quote_plus(query)}"
    events = [
        VisitBegan(0, t_ms, url, f"{query} - Search", role="results"),
        Searched(1, t_ms, engine, query, results, order, outcome, ranking),
        *(ResultClicked(seq, t_ms + seq, names.index(name)) for seq, name in enumerate(clicks, 2)),
    ]
    record_events(store, key := uuid.uuid4().hex, events)
    return key
