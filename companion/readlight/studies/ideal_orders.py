"""The results that a participant puts in their ideal order (Xu et al., section 6.1)."""

import random
from collections.abc import Sequence

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.searches import Search, searches_between
from readlight.store.visits import visit_by_id
from readlight.studies.protocol import IDEAL_ORDER_LENGTH
from readlight.studies.records import IdealOrder, TaskRun


def search_to_order(store: Store, run: TaskRun) -> Search | None:
    """The first page of the task's last query, where it held most results. A later page is not the top of anything."""
    searches = [each for each in searches_between(store, run.start_ms, run.end_ms or 0) if len(each.results) > 1]
    if not searches:
        return None
    pages = [each for each in searches if (each.engine, each.query) == (searches[-1].engine, searches[-1].query)]
    first_pages = (each for each in pages if each.results[0].title == pages[0].results[0].title)
    return max(first_pages, key=count_to_order)


def count_to_order(search: Search) -> int:
    return min(len(search.results), IDEAL_ORDER_LENGTH)


def offered_order(pseudonym: str, task: str, count: int) -> list[int]:
    """Shuffled, since people leave much where it is, and that would favour the ranker whose order they began from."""
    return random.Random(f"{pseudonym}/{task}").sample(range(count), count)


def ideal_order(
    store: Store, pseudonym: str, run: TaskRun, visit_id: int, order: Sequence[int], t_ms: int
) -> IdealOrder:
    """`order` may be short of the search's results, if more of those arrived after it was put on screen."""
    search = next((s for s in searches_between(store, run.start_ms, run.end_ms or 0) if s.visit_id == visit_id), None)
    visit, count = visit_by_id(store, visit_id), len(order)
    if not search or not visit or not 2 <= count <= count_to_order(search) or sorted(order) != list(range(count)):
        raise ReadlightError("That order does not fit the task's search. Go back, reload the page and try again.")
    return IdealOrder(
        run.task,
        t_ms,
        visit.key,
        search.t_ms,
        search.engine,
        search.query,
        tuple(search.results[:count]),
        shown=tuple(index for index in search.order if index < count),
        order=tuple(order),
        offered=tuple(offered_order(pseudonym, run.task, count)),
    )
