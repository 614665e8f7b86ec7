"""Searches as a person counts them.

Each stay on a result page is a visit of its own, with a row in `searches`. Going back, reloading and turning to the
next page of results all continue the search before.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from readlight.protocol.events import Result
from readlight.store.database import Store
from readlight.store.searches import Search, search_of_visit
from readlight.store.visits import Visit, visit_by_id

# The same query on the same engine is a new search after this long, unless the reader went back to the same ranking.
_PAUSE_MS = 3_600_000
# A tab that reloads itself has no end of visits.
_MOST_VISITS = 200
_LATEST_VISITS = 500


def _neighbour(side: str, direction: str) -> str:
    """The id of the visit on that side of a row of `searches`, or null if the search does not reach that far."""
    return f"""(
        SELECT iif(abs(t_ms - searches.t_ms) <= {_PAUSE_MS} OR ranking = nullif(searches.ranking, ''), visit_id, NULL)
        FROM searches AS other WHERE query_key = searches.query_key AND engine = searches.engine
            AND t_ms {side}= searches.t_ms AND (t_ms, visit_id) {side} (searches.t_ms, searches.visit_id)
        ORDER BY t_ms {direction}, visit_id {direction} LIMIT 1
    )"""


VISIT_BEFORE, _VISIT_AFTER = _neighbour("<", "DESC"), _neighbour(">", "ASC")


@dataclass(frozen=True)
class PastSearch:
    """`first` is the visit with which it began. `shown` is the latest on which that page of results was reordered, or
    else the latest on which it was read. `opened` has each result that was clicked on any visit, once.
    """

    first: Visit
    shown: Search
    opened: list[Result]

    def was_opened(self, result: Result) -> bool:
        return _identity(result) in map(_identity, self.opened)


def latest_searches(store: Store, count: int, skip: int = 0) -> list[PastSearch]:
    """By their beginning."""
    rows = store.rows(
        f"SELECT visit_id FROM searches WHERE {VISIT_BEFORE} IS NULL"
        " ORDER BY t_ms DESC, visit_id DESC LIMIT ? OFFSET ?",
        [count, skip],
    )
    return [search for (visit_id,) in rows if (search := search_with(store, visit_id))]


def latest_reordered(store: Store) -> PastSearch | None:
    rows = store.rows(
        "SELECT visit_id FROM (SELECT visit_id, t_ms, order_json FROM searches ORDER BY t_ms DESC LIMIT ?)"
        " WHERE EXISTS (SELECT 1 FROM json_each(order_json) WHERE key != value) LIMIT 10",
        [_LATEST_VISITS],
    )
    searches = (search_with(store, visit_id) for (visit_id,) in rows)
    return next((search for search in searches if search and _is_reordered(search.shown)), None)


def first_visit_of(store: Store, visit_id: int) -> int:
    """The visit that began the search of which this one is part."""
    return [visit_id, *islice(_walk(store, visit_id, VISIT_BEFORE), _MOST_VISITS)][-1]


def search_with(store: Store, visit_id: int) -> PastSearch | None:
    """The search of which the visit is part. None if it has just been forgotten."""
    first_id = first_visit_of(store, visit_id)
    visit_ids = [first_id, *islice(_walk(store, first_id, _VISIT_AFTER), _MOST_VISITS)]
    visits = [search for each in visit_ids if (search := search_of_visit(store, each))]
    if not visits or not (first := visit_by_id(store, first_id)):
        return None
    parsed = [search for search in visits if search.results] or visits
    # A reload may bring slightly other results, and a later page brings few of the same.
    titles = {result.title for result in parsed[0].results}
    alike = [each for each in parsed if 2 * len(titles & {result.title for result in each.results}) >= len(titles)]
    clicked = (each.results[click.index] for each in visits for click in each.clicks if click.index < len(each.results))
    # A result that was forgotten has no address.
    opened = {_identity(result): result for result in clicked if result.url}
    return PastSearch(first, max(reversed(alike), key=_is_reordered), list(opened.values()))


def _identity(result: Result) -> tuple[str, str]:
    """Some engines link through an address of their own, whose query differs at each load."""
    return result.url.partition("?")[0], result.title


def _is_reordered(search: Search) -> bool:
    return search.order != sorted(search.order)


def _walk(store: Store, visit_id: int, step: str) -> Iterator[int]:
    while visit_id := store.value(f"SELECT {step} FROM searches WHERE visit_id = ?", [visit_id]):
        yield visit_id
