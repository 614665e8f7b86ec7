"""White and Ma (2017), sections 2.2 and 2.3: heart rate around a click on a result, and its four aggregations."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self, get_args

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Aggregation = Literal["url", "site", "query_url", "query_site"]
Key = tuple[str, ...]

AGGREGATIONS: tuple[Aggregation, ...] = get_args(Aggregation)
MIN_NORM_READINGS = 1000


class Summary(NamedTuple):
    """In beats a minute. NaN is missing, here and in all that is computed from it."""

    mean: float = math.nan
    deviation: float = math.nan
    minimum: float = math.nan
    maximum: float = math.nan
    range: float = math.nan


# A name starts with its class in the paper: SERP, LandingPage, Transition or History.
FEATURES = (
    *(f"{kind}_{statistic}" for kind in ("serp", "landing", "transition") for statistic in Summary._fields),
    *(f"history_{statistic}" for statistic in ("mean", "deviation", "minimum", "maximum", "serp_mean")),
)


@dataclass(frozen=True)
class Click:
    """`features` follow FEATURES. `dwell_s` runs to the next search action, if there has been one."""

    t_ms: int
    query: str
    url: str
    site: str
    features: tuple[float, ...]
    dwell_s: float | None = None


@dataclass(frozen=True)
class Aggregate:
    """Sums by feature, over the clicks that have it. Aggregates of separate people or files add up with `+`."""

    clicks: int
    counts: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, clicks: Sequence[Click]) -> Self:
        values = np.array([click.features for click in clicks], np.float64).reshape(len(clicks), len(FEATURES))
        is_known = ~np.isnan(values)
        known = np.where(is_known, values, 0)
        return cls(len(clicks), is_known.sum(axis=0, dtype=np.float64), known.sum(axis=0), (known**2).sum(axis=0))

    def __add__(self, other: "Aggregate") -> "Aggregate":
        return Aggregate(
            self.clicks + other.clicks, self.counts + other.counts, self.sums + other.sums, self.squares + other.squares
        )

    @property
    def mean(self) -> Floats:
        return self.sums / np.where(self.counts > 0, self.counts, np.nan)

    @property
    def deviation(self) -> Floats:
        spread = np.maximum(self.squares - self.sums * self.mean, 0)
        return np.sqrt(spread / np.where(self.counts > 1, self.counts - 1, np.nan))


def observation_period(click_ms: int, actions_ms: Sequence[int], window_s: int) -> tuple[int, int]:
    """The window either side of the click, cut short by a query or another click. `actions_ms` are in order."""
    before, after = bisect_left(actions_ms, click_ms), bisect_right(actions_ms, click_ms)
    return (
        max([click_ms - window_s * 1000, *actions_ms[max(before - 1, 0) : before]]),
        min([click_ms + window_s * 1000, *actions_ms[after : after + 1]]),
    )


def summarise(rates_bpm: Sequence[float]) -> Summary:
    """One reading has no deviation and no range."""
    if not rates_bpm:
        return Summary()
    low, high = min(rates_bpm), max(rates_bpm)
    if len(rates_bpm) == 1:
        return Summary(mean=low, minimum=low, maximum=low)
    return Summary(float(np.mean(rates_bpm)), float(np.std(rates_bpm, ddof=1)), low, high, high - low)


def norm_of(rates_bpm: Sequence[float]) -> Summary:
    """The person's normal heart rate, which takes 1,000 readings to establish."""
    return summarise(rates_bpm) if len(rates_bpm) >= MIN_NORM_READINGS else Summary()


def click_features(serp: Summary, landing: Summary, norm: Summary) -> tuple[float, ...]:
    """In the order of FEATURES."""
    return (
        *serp,
        *landing,
        *(after - before for before, after in zip(serp, landing, strict=True)),
        landing.mean - norm.mean,
        landing.deviation - norm.deviation,
        landing.minimum - norm.mean,
        landing.maximum - norm.mean,
        serp.mean - norm.mean,
    )


def normal_url(url: str) -> str:
    """The same for any case, trailing slash, fragment, and HTTP or HTTPS."""
    return url.partition("#")[0].lower().removeprefix("https://").removeprefix("http://").rstrip("/")


def key_of(by: Aggregation, query: str, url: str, site: str) -> Key:
    place = normal_url(url) if by in ("url", "query_url") else site
    return (" ".join(query.casefold().split()), place) if by.startswith("query") else (place,)


def aggregate(clicks: Iterable[Click], by: Aggregation) -> dict[Key, Aggregate]:
    groups: dict[Key, list[Click]] = defaultdict(list)
    for click in clicks:
        groups[key_of(by, click.query, click.url, click.site)].append(click)
    return {key: Aggregate.of(group) for key, group in groups.items()}
