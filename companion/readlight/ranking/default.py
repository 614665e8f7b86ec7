"""The default ranker. Passages that held the reader vote for the results they resemble, if the search is about them.

docs/methods/ranking.md gives the formulas, and how the constants were chosen.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike, NDArray

from readlight.language.gists import NO_VECTOR, Gist, term_cosines, term_coverage, vectors_of
from readlight.ranking.history import HeldPassage, ReadPage, recency

Floats = NDArray[np.float64]

TERM_WEIGHT = 0.2
# Turns the root of a term cosine into the sentence cosine that it usually comes with.
TERMS_ALONE_SCALE = 1.3
UNRELATED_SIMILARITY = 0.3
QUERY_MEANING_WEIGHT = 0.5
QUERY_TERM_WEIGHT = 0.2
# The more pages there are, the better the best of them fits by chance.
CHANCE_FIT_PER_DECADE = 0.04
LEAST_FIT = 0.6
GATE_EVIDENCE = (0.1, 0.25)
SKIMMED_TO_READ_S = (3.0, 15.0)
INTEREST_SCALE_S = 60.0
FULL_LIFT = 8.0
# The best page counts in full and the next two less. More add nothing, so no topic wins by bulk.
PAGE_SHARES = np.array([1.0, 0.5, 0.25])
DISLIKED_SIMILARITY = (0.55, 0.85)


class Features(Struct, frozen=True, omit_defaults=True):
    """Why one result scored as it did. The last five describe its strongest passage, and are None if it has none."""

    gate: float = 0.0
    support: float = 0.0
    dislike: float = 0.0
    similarity: float | None = None
    term_cosine: float | None = None
    attention_s: float | None = None
    concentration: float | None = None
    arousal: float | None = None


@dataclass(frozen=True)
class Assessment:
    """`reasons` are the ids of the passages that lifted the result, strongest first."""

    features: Features
    reasons: Sequence[int] = ()


def assess(
    query: Gist, results: Sequence[Gist], pages: Sequence[ReadPage], now_ms: int, dislikes: Sequence[Gist] = ()
) -> list[Assessment]:
    dislike = ramp(similarities(results, dislikes, query)[0].max(axis=1, initial=0), *DISLIKED_SIMILARITY)
    if not pages or not results:
        return [Assessment(Features(dislike=float(value))) for value in dislike]
    passages = [passage for page in pages for passage in page.passages]
    page_of = np.repeat(np.arange(len(pages)), [len(page.passages) for page in pages])
    starts = np.searchsorted(page_of, np.arange(len(pages)))
    gists = [passage.gist for passage in passages]

    similarity, term_cosine = similarities(results, gists, query)
    chance = CHANCE_FIT_PER_DECADE * np.log10(np.maximum([page.pages_since / 10 for page in pages], 1))
    fit = np.sort(similarity, axis=0)[-3:].mean(axis=0) + _bearing(query, gists, starts, page_of) - chance[page_of]
    held_s = np.concatenate([_held_s(page) for page in pages])
    trust = ramp(held_s, *SKIMMED_TO_READ_S) * np.array([page.emphasis for page in pages])[page_of]

    evidence = _best_pages(np.maximum.reduceat(np.maximum(fit - LEAST_FIT, 0) * trust, starts))
    gate = float(ramp(evidence, *GATE_EVIDENCE) ** 2)

    freshness = recency([page.read_ms for page in pages], now_ms)[page_of]
    say = np.log1p(held_s / INTEREST_SCALE_S) * trust * freshness * ramp(fit, LEAST_FIT - 0.2, LEAST_FIT + 0.2)
    # Each passage gives its whole say to the result it resembles most. Between two topics that both fit, interest
    # then decides, and not the accident of which one's snippets are worded more like what was read.
    likeness = np.maximum(similarity - UNRELATED_SIMILARITY, 0)
    votes = say * likeness / np.maximum(likeness.max(axis=0), 1e-9)
    support = _best_pages(np.maximum.reduceat(votes, starts, axis=1))
    support /= max(support.max(), 1e-9)

    assessments = []
    for index, row in enumerate(votes):
        strongest = [int(column) for column in np.argsort(-row)[:3] if row[column] > row.max() / 2]
        details = [gate, support[index], dislike[index]]
        if strongest:
            best = strongest[0]
            details += [similarity[index, best], term_cosine[index, best], *_signals(passages[best])]
        reasons = [passages[column].id for column in strongest] if gate > 0 else []
        assessments.append(Assessment(Features(*(round(float(value), 4) for value in details)), reasons))
    return assessments


def order_by_features(features: Sequence[Features], strength: float = 1.0) -> list[int]:
    """Blends with the engine's order, which is all that is left when the gate is shut."""
    scores = [
        (1 - each.dislike) * (engine_score(index) + strength * FULL_LIFT * each.gate * each.support)
        for index, each in enumerate(features)
    ]
    return sorted(range(len(scores)), key=lambda index: -scores[index])


def engine_score(index: int) -> float:
    return 1 / (1 + index / 10)


def similarities(rows: Sequence[Gist], columns: Sequence[Gist], query: Gist | None = None) -> tuple[Floats, Floats]:
    """Each pair's similarity and term cosine. The query's terms are left out: every sense of it has them."""
    terms = term_cosines(rows, columns, without=query).astype(np.float64)
    by_meaning = vectors_of(rows) @ vectors_of(columns).T + TERM_WEIGHT * terms
    are_english = np.outer(_has_vector(rows), _has_vector(columns))
    return np.where(are_english, by_meaning, TERMS_ALONE_SCALE * np.sqrt(terms)), terms


def ramp(values: ArrayLike, low: float, high: float) -> Floats:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    return np.clip((np.asarray(values, np.float64) - low) / (high - low), 0, 1)


def _bearing(query: Gist, passages: Sequence[Gist], starts: NDArray[np.intp], page_of: NDArray[np.intp]) -> Floats:
    """How much each passage's page has to do with the query itself."""
    shares = query.unpacked_terms()["weight"].astype(np.float64) ** 2
    coverage = np.maximum.reduceat(term_coverage(query, passages), starts, axis=0) @ shares
    meaning = np.maximum.reduceat(vectors_of(passages) @ vectors_of([query])[0], starts)
    are_english = np.maximum.reduceat(_has_vector(passages), starts) & (query.vector != NO_VECTOR)
    # A passage that has all of a query's terms typically has a cosine of 0.4 with it.
    bearing: Floats = QUERY_MEANING_WEIGHT * np.where(are_english, meaning, 0.4 * coverage)
    return (bearing + QUERY_TERM_WEIGHT * coverage)[page_of]


def _held_s(page: ReadPage) -> Floats:
    """The page's interest for its best passage, and less for the others, so that paragraph length does not matter."""
    interest = np.array([passage.interest for passage in page.passages])
    held: Floats = interest * (interest.sum() / max(interest.max(), 1e-9))
    return held


def _best_pages(by_page: Floats) -> Floats:
    best = -np.sort(-by_page, axis=-1)[..., : len(PAGE_SHARES)]
    return np.asarray(best @ PAGE_SHARES[: best.shape[-1]])


def _has_vector(gists: Sequence[Gist]) -> NDArray[np.bool_]:
    return np.array([gist.vector != NO_VECTOR for gist in gists], np.bool_)


def _signals(passage: HeldPassage) -> tuple[float, float, float]:
    concentration = passage.interest / passage.arousal / max(passage.attention_s, 1e-9)
    return passage.attention_s, concentration, passage.arousal
