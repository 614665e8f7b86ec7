"""Plays story.toml into a home, as the events and samples that the extension and the sensors would send."""

import random
import uuid
from pathlib import Path

import msgspec

from readlight import pipeline
from readlight.clock import now_ms
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, simulate_visit
from readlight.store.database import Store
from readlight.store.gaze import add_gaze
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace

_HOUR_MS = 3_600_000
_RESTING_BPM = 66
_WORN_AROUND_MS = 20 * 60_000


class _Page(msgspec.Struct):
    url: str
    title: str
    hours_ago: float
    passages: list[str]
    seconds: list[float]
    expressive: list[int] = []
    camera: bool = False
    raised_bpm: float = 0


class _Search(msgspec.Struct):
    query: str
    hours_ago: float
    clicked: int
    results: list[tuple[str, str, str]]


class _Story(msgspec.Struct):
    pages: list[_Page]
    searches: list[_Search]


def play_story(workspace: Workspace) -> None:
    story = msgspec.toml.decode(Path(__file__).with_name("story.toml").read_bytes(), type=_Story)
    now, rng = now_ms(), random.Random(1)
    for page in story.pages:
        _read(workspace.store, page, now - round(page.hours_ago * _HOUR_MS), rng)
    pipeline.finish(workspace)
    for search in story.searches:
        _search(workspace, search, now - round(search.hours_ago * _HOUR_MS))
    pipeline.finish(workspace)


def _read(store: Store, page: _Page, start_ms: int, rng: random.Random) -> None:
    stays = [
        Stay(number, seconds, neutral=0.3, concentration=0.9) if number in page.expressive else Stay(number, seconds)
        for number, seconds in enumerate(page.seconds)
    ]
    visit = simulate_visit(page.url, page.title, page.passages, start_ms, stays, camera=page.camera)
    record_events(store, uuid.uuid4().hex, visit.events)
    add_gaze(store, visit.gaze)
    pulse, drift_bpm, raised_bpm = [], 0.0, 0.0
    for t_ms in range(start_ms - _WORN_AROUND_MS, visit.end_ms + _WORN_AROUND_MS, 2_000):
        drift_bpm = 0.9 * drift_bpm + rng.gauss(0, 0.9)
        raised_bpm += 0.25 * ((page.raised_bpm if start_ms <= t_ms <= visit.end_ms else 0) - raised_bpm)
        pulse.append(WristSample(HEART_RATE, t_ms, round(_RESTING_BPM + drift_bpm + raised_bpm)))
    add_samples(store, pulse)


def _search(workspace: Workspace, search: _Search, t_ms: int) -> None:
    results = [events.Result(*result) for result in search.results]
    ranking = pipeline.rerank(workspace, search.query, results, t_ms)
    url = f"https://search.example/?q={search.query.replace(' ', '+')}"
    record_events(
        workspace.store,
        uuid.uuid4().hex,
        [
            events.VisitBegan(0, t_ms, url, search.query, role="results"),
            events.Presence(1, t_ms, True),
            events.Searched(2, t_ms, "demo", search.query, results, list(ranking.order), "ranked", ranking.ranking),
            events.ResultClicked(3, t_ms + 5_000, search.clicked),
            events.Presence(4, t_ms + 5_000, False),
        ],
    )
