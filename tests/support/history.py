"""Simulated reading and searching, stored as the companion would store it."""

import uuid

from readlight import pipeline
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.visits import select_visits


def read(store, url, title, texts, start_ms, seconds=40, camera=True):
    key = uuid.uuid4().hex
    visit = simulate_visit(url, title, texts, start_ms, read_through(texts, seconds), camera=camera)
    record_events(store, key, visit.events)
    add_gaze(store, visit.gaze)
    return key


def recent_visits(store, count):
    """Visits to pages other than result pages, latest first."""
    return select_visits(store, "WHERE role = 'page' ORDER BY end_ms DESC LIMIT ?", [count])


def search(workspace, query, results, t_ms, clicked=0):
    results = [events.Result(*result) for result in results]
    ranking = pipeline.rerank(workspace, query, results)
    recorded = [
        events.VisitBegan(0, t_ms, f"https://search.example/?q={query}", query, role="results"),
        events.Searched(1, t_ms, "test", query, results, list(ranking.order), "ranked", ranking.ranking),
        events.ResultClicked(2, t_ms + 3_000, clicked),
    ]
    record_events(workspace.store, uuid.uuid4().hex, recorded)
    return ranking.order
