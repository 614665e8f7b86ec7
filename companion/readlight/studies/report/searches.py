"""A participant's searches, with what they said or showed of the results."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from readlight.clock import LATEST_MS
from readlight.protocol.events import Result, Searched
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.searches import Search, searches_between
from readlight.studies.records import IdealOrder, Participant, TaskRun

Basis = Literal["ideal", "clicks"]
_Key = tuple[TaskRun | None, str, str]
BASES: tuple[Basis, ...] = ("ideal", "clicks")
# Of 20 results, these are the four bands of Xu et al.'s equation 7.
TOP_GRADE = 3
# A timer and a frame or two, which nobody notices.
_SLACK_MS = 100


@dataclass(frozen=True)
class StudySearch:
    """Every showing of one query within one task. `results` are in the engine's order, and the rest index them.

    `t_ms` is when it was first shown. Whatever was read after that may have been found through it. `outcome` is
    "ranked" only if every showing was, and `waited_ms` is that of the first.
    """

    id: str
    pseudonym: str
    run: TaskRun | None
    t_ms: int
    engine: str
    query: str
    results: Sequence[Result]
    shown: Sequence[int]
    clicks: Sequence[tuple[int, int]]
    ideal: Sequence[int] | None
    outcome: str = "ranked"
    waited_ms: int | None = None
    visit_ids: Sequence[int] = ()

    @property
    def has_failed(self) -> bool:
        """Whether the participant saw something other than the order of their condition."""
        return self.outcome != "ranked"

    def is_late(self, delay_ms: int) -> bool:
        return not self.has_failed and (self.waited_ms or 0) > delay_ms + _SLACK_MS

    def grades(self, basis: Basis) -> list[int] | None:
        """For each result: 3 down to 0 by quarter of the ideal order, or 1 if clicked. None with nothing to go on."""
        indices = range(len(self.results))
        if basis == "clicks":
            clicked = {index for _, index in self.clicks}
            return [int(index in clicked) for index in indices] if clicked else None
        ideal = self.ideal
        return [TOP_GRADE - (TOP_GRADE + 1) * ideal.index(index) // len(ideal) for index in indices] if ideal else None

    @property
    def is_judged(self) -> bool:
        return bool(self.ideal or self.clicks)


def run_at(participant: Participant, t_ms: int) -> TaskRun | None:
    begun = [run for run in participant.runs if run.start_ms <= t_ms <= (run.end_ms or LATEST_MS)]
    return max(begun, key=lambda run: run.start_ms, default=None)


def searches_of(participant: Participant, store: Store) -> list[StudySearch]:
    """In order of time, with those that never parsed last. Going back to a result page is not a new search."""
    showings: dict[_Key, list[Search]] = defaultdict(list)
    unparsed: dict[_Key, list[Search]] = defaultdict(list)
    held: dict[_Key, list[Searched]] = defaultdict(list)
    outcomes: dict[_Key, list[str]] = defaultdict(list)
    for search in searches_between(store, 0, LATEST_MS):
        key = run_at(participant, search.t_ms), search.engine, search.query
        # A result page that a study held reports only what was on screen, so a failure counts even if it was mended.
        held[key] += (own := _held_showings(store, search))
        outcomes[key] += [*(event.outcome for event in own), search.outcome]
        (showings if search.results else unparsed)[key].append(search)
    ideals = {
        (run_at(participant, each.searched_ms), each.engine, each.query): each for each in participant.ideal_orders
    }
    first_ms = {key: ideal.searched_ms for key, ideal in ideals.items()}
    for key, shown in showings.items():
        first_ms[key] = min(shown[0].t_ms, first_ms.get(key, LATEST_MS))

    keys = sorted(first_ms, key=first_ms.__getitem__)
    for key in [key for key in unparsed if key not in first_ms]:
        keys.append(key)
        showings[key], first_ms[key] = unparsed[key], unparsed[key][0].t_ms

    found = []
    for number, key in enumerate(keys, 1):
        run, engine, query = key
        ideal = ideals.get(key)
        results, order = _listing(showings[key], ideal)
        found.append(
            StudySearch(
                f"{participant.pseudonym}-{number}",
                participant.pseudonym,
                run,
                first_ms[key],
                engine,
                query,
                results,
                order,
                _clicks(showings[key], results),
                ideal.order if ideal else None,
                next((outcome for outcome in outcomes[key] if outcome != "ranked"), "ranked"),
                held[key][0].waited_ms if held[key] else None,
                [search.visit_id for search in showings[key]],
            )
        )
    return found


def _held_showings(store: Store, search: Search) -> list[Searched]:
    events = events_of_visit(store, search.visit_id)
    return [event for event in events if isinstance(event, Searched) and event.waited_ms is not None]


def _listing(showings: Sequence[Search], ideal: IdealOrder | None) -> tuple[Sequence[Result], Sequence[int]]:
    """The results, and the order in which they were first shown: a later one knows what was clicked meanwhile."""
    if ideal is None:
        return showings[0].results, showings[0].order
    urls = [result.url for result in ideal.results]
    for search in showings:
        if [result.url for result in search.results[: len(urls)]] == urls:
            return ideal.results, [index for index in search.order if index < len(urls)]
    return ideal.results, ideal.shown


def _clicks(showings: Sequence[Search], results: Sequence[Result]) -> list[tuple[int, int]]:
    """(time, index), matched by address, since the engine may have answered differently the second time."""
    index_of = {result.url: index for index, result in reversed(list(enumerate(results)))}
    return sorted(
        (click.t_ms, index_of[url])
        for search in showings
        for click in search.clicks
        if click.index < len(search.results) and (url := search.results[click.index].url) in index_of
    )
