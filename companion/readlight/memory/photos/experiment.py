"""The experiment of Reyes, sections 4.2 to 4.4, on the sightings that the user has confirmed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from statistics import fmean
from typing import NamedTuple, get_args

from readlight.clock import day_span_ms, local_time
from readlight.errors import ReadlightError
from readlight.memory.photos import evaluation
from readlight.memory.photos.cells import Floats
from readlight.memory.photos.finding import find, paper_order, paper_scores, threshold_key, threshold_of
from readlight.memory.photos.objects import examples_of
from readlight.memory.photos.stored import StoredAlbum
from readlight.memory.photos.temporal import Order, newest_first
from readlight.settings.photos import CandidateRule, Ordering, PhotoSettings, QueryMask, TargetWeights
from readlight.store.database import Store
from readlight.store.objects import all_objects, sightings_of

# The columns of Tables 4.2 to 4.4, but for the baseline.
COLUMNS: dict[str, tuple[CandidateRule, Ordering]] = {
    "Visual": ("tvss", "visual"),
    "NNDR": ("nndr", "time"),
    "TVSS": ("tvss", "time"),
    "NNDR+I": ("nndr", "interleaving"),
    "TVSS+I": ("tvss", "interleaving"),
}
_FLAGS: list[tuple[TargetWeights, QueryMask]] = list(product(get_args(TargetWeights), get_args(QueryMask)))


@dataclass(frozen=True)
class Query:
    """One object on one day. `relevant` and the default method's order are places among that day's photos."""

    day: date
    relevant: set[int]
    default_order: Order
    scores: dict[tuple[TargetWeights, QueryMask], Floats]


class Quality(NamedTuple):
    map: float
    a_mrr: float


class Learned(NamedTuple):
    """A-MRR with the threshold in use, with the one learned, and with each day's learned from the others alone."""

    rule: CandidateRule
    query: QueryMask
    threshold: float
    before: float
    after: float
    held_out: float | None


def confirmed_queries(store: Store) -> list[Query]:
    if queries := list(_queries(store)):
        return queries
    raise ReadlightError(
        "No sighting is confirmed yet. On an object's page under Photos, confirm where it was last seen each day. "
        "A photo in which you drew its box does not count."
    )


def methods(queries: Sequence[Query], settings: PhotoSettings) -> dict[str, Quality]:
    """The thesis' method goes by the options and thresholds in `settings`."""
    return {
        "default": _quality(queries, lambda query: query.default_order),
        "paper": _quality(queries, _by_paper(settings, threshold_of(settings))),
        "newest": _quality(queries, lambda query: newest_first(len(query.default_order))),
    }


def options(queries: Sequence[Query], thresholds: Mapping[str, float]) -> dict[tuple[str, str], dict[str, Quality]]:
    """Tables 4.2 to 4.4, by target and query, and then by COLUMNS."""

    def cell(settings: PhotoSettings) -> Quality:
        return _quality(queries, _by_paper(settings, threshold_of(settings)))

    return {
        (target, query): {
            title: cell(PhotoSettings("paper", query, target, *flags, dict(thresholds)))
            for title, flags in COLUMNS.items()
        }
        for target, query in _FLAGS
    }


def learn(queries: Sequence[Query], thresholds: Mapping[str, float]) -> list[Learned]:
    """Section 4.3: a threshold for each rule and query mask, swept with saliency and interleaving."""
    return [
        _learn(queries, PhotoSettings("paper", query, "saliency", rule, "interleaving", dict(thresholds)))
        for rule, query in product(get_args(CandidateRule), get_args(QueryMask))
    ]


def thresholds_of(learned: Iterable[Learned]) -> dict[str, float]:
    return {threshold_key(each.rule, each.query): each.threshold for each in learned}


def _learn(queries: Sequence[Query], settings: PhotoSettings) -> Learned:
    ranks = {step: _reciprocal_ranks(queries, _by_paper(settings, step)) for step in evaluation.SWEEP}

    def best_on(days: Sequence[int]) -> float:
        return evaluation.learn_threshold(lambda step: evaluation.a_mrr(ranks[step][day] for day in days))

    days = range(len(ranks[0]))
    threshold, held_out = best_on(days), None
    if len(days) > 1:
        held_out = evaluation.a_mrr(ranks[best_on([*days[:day], *days[day + 1 :]])][day] for day in days)
    before = _quality(queries, _by_paper(settings, threshold_of(settings))).a_mrr
    return Learned(settings.candidates, settings.query, threshold, before, evaluation.a_mrr(ranks[threshold]), held_out)


def _queries(store: Store) -> Iterator[Query]:
    """A photo in which the object was marked would find itself, so it is left out of the day."""
    for sought in all_objects(store):
        marked, days = {example.photo.id for example in sought.examples}, defaultdict(set)
        for photo in sightings_of(store, sought.id):
            if photo.id not in marked:
                days[local_time(photo.t_ms).date()].add(photo.id)
        for day, confirmed in days.items():
            album = StoredAlbum(store, *day_span_ms(day), without=marked)
            examples = examples_of(store, sought, album)
            yield Query(
                day,
                {place for place, photo in enumerate(album.photos) if photo.id in confirmed},
                find(album, examples, PhotoSettings()).sightings.order,
                {(t, q): paper_scores(album, examples, PhotoSettings(query=q, target=t)) for t, q in _FLAGS},
            )


def _by_paper(settings: PhotoSettings, threshold: float) -> Callable[[Query], Order]:
    return lambda query: paper_order(query.scores[settings.target, settings.query], settings, threshold).order


def _quality(queries: Sequence[Query], order_of: Callable[[Query], Order]) -> Quality:
    precisions = (evaluation.average_precision(order_of(query).tolist(), query.relevant) for query in queries)
    return Quality(fmean(precisions), evaluation.a_mrr(_reciprocal_ranks(queries, order_of)))


def _reciprocal_ranks(queries: Sequence[Query], order_of: Callable[[Query], Order]) -> list[list[float]]:
    """A list for each day."""
    days = defaultdict(list)
    for query in queries:
        days[query.day].append(evaluation.reciprocal_rank(order_of(query).tolist(), query.relevant))
    return list(days.values())
