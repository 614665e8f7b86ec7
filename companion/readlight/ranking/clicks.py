"""Joins a store's clicks with its heart rate."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache, partial

from readlight.clock import DAY_MS
from readlight.ranking.corrections import site_of_result
from readlight.ranking.heart_rate import (
    MIN_NORM_READINGS,
    Click,
    Summary,
    click_features,
    norm_of,
    observation_period,
    summarise,
)
from readlight.reading.arousal import still_heart_rate
from readlight.store.clicks import RecordedClick, actions_around, recorded_clicks
from readlight.store.database import Store
from readlight.store.outdating import CLICK_NORM_DAYS


def gather_clicks(store: Store, window_s: int = 300) -> list[Click]:
    """Every click on a result, in order of time, whether or not it has a heart rate."""
    return list(measure_clicks(store, recorded_clicks(store), window_s))


def measure_clicks(store: Store, clicks: Iterable[RecordedClick], window_s: int) -> Iterator[Click]:
    norm_on = cache(partial(_norm_before, store))
    for click in clicks:
        actions_ms = actions_around(store, click.t_ms)
        start_ms, end_ms = observation_period(click.t_ms, actions_ms, window_s)
        samples = still_heart_rate(store, start_ms, end_ms - 1)
        serp = summarise([sample.value for sample in samples if sample.t_ms < click.t_ms])
        landing = summarise([sample.value for sample in samples if sample.t_ms >= click.t_ms])
        norm = norm_on(click.t_ms // DAY_MS) if samples else Summary()
        following = bisect_right(actions_ms, click.t_ms)
        yield Click(
            click.t_ms,
            click.query,
            click.url,
            site_of_result(click.url),
            click_features(serp, landing, norm),
            (actions_ms[following] - click.t_ms) / 1000 if following < len(actions_ms) else None,
        )


def _norm_before(store: Store, day: int) -> Summary:
    """From as many whole days before this one as it takes. Three months of a live device would be millions of rows."""
    rates_bpm: list[float] = []
    for earlier in range(day - 1, day - 1 - CLICK_NORM_DAYS, -1):
        rates_bpm += [sample.value for sample in still_heart_rate(store, earlier * DAY_MS, (earlier + 1) * DAY_MS - 1)]
        if len(rates_bpm) >= MIN_NORM_READINGS:
            break
    return norm_of(rates_bpm)
