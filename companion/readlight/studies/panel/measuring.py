"""The first half of the feature step, on a worker: each person's sums by key, and their judged searches."""

import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import gettempdir
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.errors import ReadlightError
from readlight.ranking.clicks import gather_clicks
from readlight.ranking.heart_rate import AGGREGATIONS, FEATURES, Aggregation, Click, Key, normal_url
from readlight.ranking.panel.columns import LEADING_RESULTS, Listing, digest_of, keys_of, listing_of
from readlight.ranking.topics import Topic, topic_of
from readlight.scratch import scratch_folder
from readlight.store.database import Store
from readlight.studies.exports.bundle import open_bundle
from readlight.studies.panel.members import Member
from readlight.studies.report.searches import StudySearch, searches_of

WINDOW_S = 300
# A stay this long is commonly taken for a satisfied click.
SATISFIED_S = 30
# The first three are observed whenever a result is shown, and the others when it is clicked.
MEASURES = ("click_rate", "position", "grade", "dwell_s", *FEATURES)
# One person's observations of one measure under one key.
SUMS = np.dtype(
    [("digest", "<u8"), ("fold", "u1"), ("measure", "u1"), ("count", "<u4"), ("sum", "<f8"), ("squares", "<f8")]
)

Names = dict[int, tuple[Aggregation, Key]]


class JudgedSearch(NamedTuple):
    """`query` and `person` are digests. `grades` follow the listing, and come from an ideal order or from clicks.

    `guarded_topic` is health or news, where live ranking would take it for one of them.
    """

    query: int
    person: int
    fold: int
    text: str
    guarded_topic: Topic | None
    has_ideal_order: bool
    listing: Listing
    grades: list[int]


@dataclass(frozen=True)
class Measured:
    sums: NDArray[np.void]
    names: Names
    searches: list[JudgedSearch]


def measure(members: Sequence[Member], searches_each: int) -> Measured:
    """Takes members of one bundle. Each goes through a database, so their features are those of the live product."""
    path = members[0].bundle
    if not path.exists():
        raise ReadlightError(f"A worker cannot see {path}. Every worker needs the bundles under the same path.")
    sums, judged = [], []
    names: Names = {}
    with open_bundle(path) as bundle, scratch_folder(Path(gettempdir())) as folder:
        # Copying an empty database is quicker than migrating one.
        Store(empty := folder / "empty.db").close()
        for member in members:
            with Store(Path(shutil.copy(empty, folder / "member.db"))) as store:
                bundle.load(member.pseudonym, store)
                searches = searches_of(bundle.participant(member.pseudonym), store)
                clicks = gather_clicks(store, WINDOW_S)
            sums.append(_sums(member, searches, clicks, names))
            latest_first = _judged(member, searches[::-1], clicks)
            judged += sorted(latest_first, key=lambda search: not search.has_ideal_order)[:searches_each]
    return Measured(np.concatenate(sums), names, judged)


def plain_query(query: str) -> str:
    return " ".join(query.casefold().split())


def _observations(searches: Sequence[StudySearch], clicks: Sequence[Click]) -> Iterator[tuple[str, str, list[float]]]:
    """(query, URL, MEASURES)."""
    for search in searches:
        clicked, grades = {index for _, index in search.clicks}, search.grades("ideal")
        for position, index in enumerate(search.shown[:LEADING_RESULTS]):
            shown = [index in clicked, position, grades[index] if grades else np.nan]
            yield search.query, search.results[index].url, shown + [np.nan] * (1 + len(FEATURES))
    for click in clicks:
        dwell_s = np.nan if click.dwell_s is None else min(click.dwell_s, WINDOW_S)
        yield click.query, click.url, [np.nan, np.nan, np.nan, dwell_s, *click.features]


def _sums(member: Member, searches: Sequence[StudySearch], clicks: Sequence[Click], names: Names) -> NDArray[np.void]:
    """Adds the keys that it meets to `names`."""
    digests, observed = [], []
    for query, url, measures in _observations(searches, clicks):
        observed.append(measures)
        for name in zip(AGGREGATIONS, keys_of(query, url), strict=True):
            digests.append(digest_of(*name))
            names[digests[-1]] = name
    values = np.array(observed, np.float64).reshape(-1, len(MEASURES)).repeat(len(AGGREGATIONS), axis=0)
    distinct, key_of_row = np.unique(np.array(digests, np.uint64), return_inverse=True)
    rows, columns = np.nonzero(~np.isnan(values))
    cells, cell_of_value = np.unique(key_of_row[rows] * len(MEASURES) + columns, return_inverse=True)
    sums = np.zeros(len(cells), SUMS)
    sums["digest"], sums["measure"] = distinct[cells // len(MEASURES)], cells % len(MEASURES)
    sums["fold"] = member.fold
    for power, field in enumerate(("count", "sum", "squares")):
        sums[field] = np.bincount(cell_of_value, values[rows, columns] ** power)
    return sums


def _judged(member: Member, searches: Sequence[StudySearch], clicks: Sequence[Click]) -> Iterator[JudgedSearch]:
    """Without an ideal order, a click is graded 1, and 2 if the person stayed or never came back."""
    satisfied = {
        (click.t_ms, normal_url(click.url)) for click in clicks if click.dwell_s is None or click.dwell_s >= SATISFIED_S
    }
    person = digest_of("person", (str(member.bundle), member.pseudonym))
    for search in searches:
        grades = search.grades("ideal") or [0] * len(search.results)
        if not search.ideal:
            for t_ms, index in search.clicks:
                grades[index] = max(grades[index], 1 + ((t_ms, normal_url(search.results[index].url)) in satisfied))
        grades = grades[:LEADING_RESULTS]
        if len(set(grades)) > 1:
            yield JudgedSearch(
                digest_of("query", tuple(search.query.casefold().split())),
                person,
                member.fold,
                plain_query(search.query),
                topic_of(search.query, search.results),
                bool(search.ideal),
                listing_of(search.query, search.results[:LEADING_RESULTS]),
                grades,
            )
