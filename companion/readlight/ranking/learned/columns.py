"""The further signals that a reader's own ranker may take up: one number a column, and NaN if not measured."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Literal, get_args

import numpy as np

from readlight.protocol.events import Result
from readlight.ranking.corrections import site_of_result
from readlight.ranking.features import Features
from readlight.ranking.heart_rate import AGGREGATIONS, FEATURES, Floats, key_of
from readlight.store.clicks import MeasuredClick

Signal = Literal["gaze", "expression", "clicks", "heart_rate"]
SIGNALS: tuple[Signal, ...] = get_args(Signal)

CLICKS_PER_SITE = 200
# A longer stay holds more readings, and so wider extremes of any pulse. Given the minimum, maximum and range, the
# ranker would credit a heart rate that is pure noise with what the length of the stay tells.
PULSE_FEATURES = [name for name in FEATURES if name.endswith(("mean", "deviation"))]
COLUMNS: dict[str, Signal] = {
    "attention": "gaze",
    "concentration": "expression",
    "arousal": "heart_rate",
    **{f"{by}.{name}": "clicks" for name in ("clicks", "stay") for by in AGGREGATIONS},
    **{f"{by}.{name}": "heart_rate" for by in AGGREGATIONS for name in PULSE_FEATURES},
}
SIGNAL_OF_COLUMN = np.array(list(COLUMNS.values()))
_IS_USED = np.isin(FEATURES, PULSE_FEATURES)


class EarlierClicks:
    """The user's clicks, to be asked what they told at any moment. A click tells nothing until its window is over."""

    def __init__(self, clicks: Iterable[MeasuredClick], window_s: int, *, on_any_topic: bool) -> None:
        """Takes clicks in order of time. The pulse of a health or news search counts only with `on_any_topic`."""
        by_site = defaultdict(list)
        for click in clicks:
            by_site[click.site].append(click)
        self._window_ms = window_s * 1000
        self._sites = {site: _SiteClicks(each, on_any_topic) for site, each in by_site.items()}

    def columns(self, query: str, url: str, t_ms: int) -> Floats:
        site = site_of_result(url)
        clicks = self._sites.get(site, _NO_CLICKS)
        end = bisect_right(clicks.times_ms, t_ms - self._window_ms)
        latest = slice(max(end - CLICKS_PER_SITE, 0), end)
        belongs = (clicks.keys[latest] == _keys(query, url, site)).T.astype(np.float64)
        counts = belongs @ clicks.is_known[latest]
        means = belongs @ clicks.values[latest] / np.where(counts > 0, counts, np.nan)
        return np.concatenate([np.log1p(counts[:, 0]), means[:, 0], means[:, 1:].ravel()])


def table_of(
    query: str, results: Sequence[Result], features: Sequence[Features], earlier: EarlierClicks, t_ms: int
) -> Floats:
    """A row for each result, in the order of COLUMNS."""
    return np.array(
        [
            np.concatenate([_reading(each), earlier.columns(query, result.url, t_ms)])
            for result, each in zip(results, features, strict=True)
        ]
    )


def without_heart_rate(table: Floats) -> Floats:
    return np.where(SIGNAL_OF_COLUMN == "heart_rate", np.nan, table)


class _SiteClicks:
    def __init__(self, clicks: Sequence[MeasuredClick], on_any_topic: bool) -> None:
        self.times_ms = [click.t_ms for click in clicks]
        self.keys = np.array([_keys(c.query, c.url, c.site) for c in clicks], np.int64).reshape(-1, len(AGGREGATIONS))
        values = np.full((len(clicks), 1 + len(PULSE_FEATURES)), np.nan)
        for row, click in zip(values, clicks, strict=True):
            row[0] = math.log1p(click.stay_s)
            if click.features and (on_any_topic or not click.topic):
                row[1:] = np.frombuffer(click.features)[_IS_USED]
        self.is_known = (~np.isnan(values)).astype(np.float64)
        self.values = np.nan_to_num(values)


def _keys(query: str, url: str, site: str) -> list[int]:
    return [hash(key_of(by, query, url, site)) for by in AGGREGATIONS]


def _reading(features: Features) -> list[float]:
    """The passage that a result is most like says nothing unless the reading bears on the search."""
    values = [
        None if features.attention_s is None else math.log1p(features.attention_s),
        _measured(features.concentration),
        _measured(features.arousal),
    ]
    return [value if features.reading and value is not None else math.nan for value in values]


def _measured(factor: float | None) -> float | None:
    """A factor on interest is exactly 1 where its sensor was off."""
    return None if factor == 1 else factor


_NO_CLICKS = _SiteClicks([], on_any_topic=False)
