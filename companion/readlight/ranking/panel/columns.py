"""What a panel's ranker knows about a result. Training and live ranking both build their rows here."""

import hashlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.protocol.events import Result
from readlight.ranking.corrections import site_of_result
from readlight.ranking.heart_rate import AGGREGATIONS, FEATURES, Aggregation, Key, key_of, normal_url
from readlight.ranking.results import SUMMARY_CHARS

Values = NDArray[np.float32]
Digests = NDArray[np.uint64]

# Hardly anyone looks further, so there is nothing to learn about deeper results.
LEADING_RESULTS = 30
PAGE_COLUMNS = ("engine_rank", "query_in_title", "query_in_snippet", "query_in_url", "url_depth")
# Only a clicked result has a heart rate, and a longer stay has wider extremes. The baseline knows of clicks and
# stays too, or heart rate would get the credit for them.
CLICK_COLUMNS = ("shown_per_person", "click_rate", "position", "dwell_s")
PULSE_COLUMNS = tuple(f"{feature}_{statistic}" for statistic in ("avg", "sd") for feature in FEATURES)


class Listing(NamedTuple):
    """A row for each result: its PAGE_COLUMNS, and the digest of its key under each of AGGREGATIONS."""

    pages: Values
    digests: Digests


class Lookup(NamedTuple):
    """One aggregation. `digests` rise, and each has a row of CLICK_COLUMNS, which PULSE_COLUMNS may follow."""

    digests: Digests
    values: Values

    def rows(self, wanted: Digests, width: int) -> Values:
        """The first `width` columns, with NaN for what the panel does not know."""
        rows = np.full((len(wanted), width), np.nan, np.float32)
        if len(self.digests):
            places = np.minimum(np.searchsorted(self.digests, wanted), len(self.digests) - 1)
            is_known = self.digests[places] == wanted
            rows[is_known] = self.values[places[is_known], :width]
        return rows


def keys_of(query: str, url: str) -> list[Key]:
    site = site_of_result(url)
    return [key_of(by, query, url, site) for by in AGGREGATIONS]


def digest_of(kind: str, key: Key) -> int:
    """The same in every process, unlike `hash`."""
    text = "\n".join([kind, *key]).encode(errors="replace")
    return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest(), "little")


def listing_of(query: str, results: Sequence[Result]) -> Listing:
    """Takes results in the engine's order."""
    words = set(query[:SUMMARY_CHARS].casefold().split())
    pages = [
        [
            index,
            *(_share_in(text, words) for text in (result.title, result.snippet, result.url)),
            normal_url(result.url).count("/"),
        ]
        for index, result in enumerate(results)
    ]
    digests = [list(map(digest_of, AGGREGATIONS, keys_of(query, result.url))) for result in results]
    return Listing(np.array(pages, np.float32), np.array(digests, np.uint64))


def width_of(by: Aggregation, pulse_by: Aggregation | None) -> int:
    """`pulse_by` is the one aggregation whose heart-rate features a ranker uses. The baseline has none."""
    return len(CLICK_COLUMNS) + (len(PULSE_COLUMNS) if by == pulse_by else 0)


def column_names(pulse_by: Aggregation | None) -> list[str]:
    names = (*CLICK_COLUMNS, *PULSE_COLUMNS)
    return [*PAGE_COLUMNS, *(f"{by}.{name}" for by in AGGREGATIONS for name in names[: width_of(by, pulse_by)])]


def table_of(listing: Listing, lookups: Mapping[Aggregation, Lookup], pulse_by: Aggregation | None) -> Values:
    """In the order of `column_names`."""
    known = [lookups[by].rows(listing.digests[:, at], width_of(by, pulse_by)) for at, by in enumerate(AGGREGATIONS)]
    return np.hstack([listing.pages, *known])


def _share_in(text: str, words: set[str]) -> float:
    folded = text[:SUMMARY_CHARS].casefold()
    return sum(word in folded for word in words) / max(len(words), 1)
