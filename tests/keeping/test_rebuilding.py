"""What was derived as the record arrived is what `rebuild` derives from the whole of it."""

import math

import pytest

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.keeping import forgetting
from readlight.keeping.rebuilding import rebuild
from readlight.memory.search import search_history
from readlight.ranking.learned.stored import current_ranker
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store import tables, visits, wrist
from readlight.store.gaze import add_gaze
from readlight.store.outdating import NORM_DELAY_MS
from readlight.store.wrist import HEART_RATE, STEPS, WristSample, add_samples
from tests.ranking.senses import BREAD, CAR, CAT
from tests.support.history import read, search

MINUTE_MS = 60_000
# Counters and serial numbers, which tell when a row was made and not what it says.
BOOKKEEPING = {"changes", "derived_changes", "serial", "claim"}


def derived_state(workspace):
    store, state = workspace.store, {}
    for table in [*tables.DERIVED, "visits", "searches", "result_clicks", "stretches"]:
        left_out = BOOKKEEPING | ({"id"} if table == "stretches" else set())
        rows = [{k: v for k, v in row.items() if k not in left_out} for row in tables.rows_of(store, table)]
        state[table] = sorted(rows, key=repr)
    trained = current_ranker(store)
    state["learned_ranker"] = trained and (trained.model, trained.clicks, trained.clicks_with_heart_rate)
    state["found"] = [search_history(workspace, query) for query in ("jaguar", "baking at home")]
    return state


def assert_rebuild_agrees(workspace):
    pipeline.finish(workspace)
    live = derived_state(workspace)
    rebuild(workspace)
    for name, rebuilt in derived_state(workspace).items():
        assert live[name] == rebuilt, name
    return live


def pulse(start_ms, end_ms, bpm):
    return [WristSample(HEART_RATE, t_ms, round(bpm + 3 * math.sin(t_ms))) for t_ms in range(start_ms, end_ms, 2_000)]


def live_through(workspace, start_ms):
    """Half an hour, in which events, gaze and pulse arrive every 20 s, and the background keeps up."""
    store = workspace.store
    pages = [(1, [CAT, BREAD]), (8, [CAR]), (17, [CAT, BREAD])]
    reading = [
        simulate_visit(
            f"https://a.example/{len(texts)}",
            "A",
            texts,
            start_ms + at * MINUTE_MS,
            read_through(texts, 50),
            camera=True,
        )
        for at, texts in pages
    ]
    for step, t_ms in enumerate(range(start_ms, start_ms + 30 * MINUTE_MS, 20_000)):
        for number, visit in enumerate(reading):
            if arrived := [event for event in visit.events if t_ms <= event.t_ms < t_ms + 20_000]:
                record_events(store, f"visit-{number}", arrived)
            add_gaze(store, [sample for sample in visit.gaze if t_ms <= sample.t_ms < t_ms + 20_000])
        if step in (20, 23):
            search(workspace, "jaguar", [(f"https://r{n}.example/", f"Result {n}") for n in range(3)], t_ms, step % 2)
        add_samples(store, pulse(t_ms, t_ms + 20_000, 60 + step / 3))
        if step % 15 == 0:
            pipeline.finish(workspace)


@pytest.mark.parametrize("minutes_ago", [31, 3 * 24 * 60])
def test_live_and_rebuilt_state_agree_on_everything_derived(workspace, store, minutes_ago):
    start_ms = now_ms() - minutes_ago * MINUTE_MS
    live_through(workspace, start_ms)
    live = assert_rebuild_agrees(workspace)
    assert len({visit["arousal"] for visit in live["visits"]} - {None}) == 3
    assert all(live[table] for table in ("interest", "page_gists", "page_words", "peaks", "measured_clicks"))

    changes = [
        # The norm of the clicks, from an earlier day.
        lambda: add_samples(store, pulse(start_ms - 2 * DAY_MS, start_ms - 2 * DAY_MS + 40 * MINUTE_MS, 55)),
        lambda: add_samples(store, pulse(start_ms - 61 * MINUTE_MS, start_ms - 50 * MINUTE_MS, 90)),
        # Over an hour before the first visit, yet it takes samples out of that visit's norm.
        lambda: add_samples(store, [WristSample(STEPS, start_ms - 59 * MINUTE_MS - 10_000, 100)]),
        lambda: wrist.remove_samples(store, start_ms + 25 * MINUTE_MS, start_ms + 27 * MINUTE_MS),
        lambda: forgetting.forget_span(workspace, start_ms + 20 * MINUTE_MS, start_ms + 24 * MINUTE_MS),
        # The second search, which had cut short the stay after the first one's click.
        lambda: forgetting.forget_span(workspace, start_ms + 459_000, start_ms + 460_001),
    ]
    for change in changes:
        change()
        before, live = live, assert_rebuild_agrees(workspace)
        assert live != before


def test_a_live_device_has_earlier_visits_derived_again_only_now_and_then(workspace, store, monkeypatch):
    now = now_ms()
    read(store, "https://a.example/", "A", [CAT], now - 20 * MINUTE_MS, camera=False)
    pipeline.derive_some(workspace)
    add_samples(store, [WristSample(HEART_RATE, now, 70)])
    assert not visits.waiting_visits(store, 9)
    monkeypatch.setattr(visits, "now_ms", lambda: now_ms() + NORM_DELAY_MS)
    assert visits.waiting_visits(store, 9)
    pipeline.derive_some(workspace)
    assert not visits.waiting_visits(store, 9)
