"""The default ranker. Passages that held the reader vote for the results they resemble, if the search is about them.

docs/methods/ranking.md gives the formulas, and how the constants were chosen.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec import Struct
from numpy.typing import ArrayLike, NDArray

from readlight.language.embeddings import unit
from readlight.language.gists import NO_VECTOR, Gist, term_cosines, term_coverage, vectors_of
from readlight.ranking.history import HeldPassage, ReadPage, recency

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

TERM_WEIGHT = 0.2
# Where there are no vectors, these two guess the sentence cosines that such terms usually come with.
TERMS_ALONE_SCALE = 1.15
QUERY_COSINE_OF_ALL_TERMS = 0.45
UNRELATED_SIMILARITY = 0.3
# A passage that resembles no result this much keeps part of its say to itself.
LEAST_BEST_LIKENESS = 0.15
QUERY_MEANING_WEIGHT = 0.5
QUERY_TERM_WEIGHT = 0.2
# The more pages there are, the better the best of them fits by chance.
CHANCE_FIT_PER_DECADE = 0.01
LEAST_FIT = 0.545
# Among the last few pages, one seldom has the query's words by chance. In a long history some page always does.
PROMPT_FIT = 0.3
PROMPT_PAGES_SINCE = (4, 12)
# If even the least like result resembles the best page, all share one sense, and the reading has little to add.
ONE_SENSE_SIMILARITY = (0.35, 0.5)
ONE_SENSE_GATE = 0.05
GATE_EVIDENCE = (0.2, 0.4)
VOTING_FIT = (0.4, 0.8)
SKIMMED_TO_READ_S = (3.0, 15.0)
INTEREST_SCALE_S = 30.0
# Below these shares of the best result's, differences are noise, and the engine knows better.
LEAST_LIKENESS_SHARE = 0.35
LEAST_SUPPORT = 0.1
FULL_LIFT = 8.0
# The best page counts in full and the next two less. More add nothing, so no topic wins by bulk.
PAGE_SHARES = np.array([1.0, 0.5, 0.25])


class Features(Struct, frozen=True, omit_defaults=True):
    """Why one result scored as it did. Those that may be None describe the passage that lifted it most."""

    gate: float = 0.0
    support: float = 0.0
    similarity: float | None = None
    term_cosine: float | None = None
    attention_s: float | None = None
    concentration: float | None = None
    arousal: float | None = None
    dislike: float = 0.0


@dataclass(frozen=True)
class Assessment:
    """`reasons` are the ids of the passages that lifted the result, strongest first."""

    features: Features
    reasons: Sequence[int] = ()


def assess(query: Gist, results: Sequence[Gist], pages: Sequence[ReadPage], now_ms: int) -> list[Assessment]:
    if not pages or not results:
        return [Assessment(Features()) for _ in results]
    passages = [passage for page in pages for passage in page.passages]
    page_of = np.repeat(np.arange(len(pages)), [len(page.passages) for page in pages])
    starts = np.searchsorted(page_of, np.arange(len(pages)))
    emphasis = np.array([page.emphasis for page in pages])
    similarity, term_cosine = similarities(results, [passage.gist for passage in passages], query)

    pages_since = np.array([page.pages_since for page in pages])
    page_similarity = _page_similarities(results, passages, starts, term_cosine)
    query_fit, coverage = _query_fit(query, passages, starts)
    prompt = _prompted_search(page_similarity, coverage, pages_since)
    fit = np.sort(page_similarity, axis=0)[-3:].mean(axis=0) + query_fit + PROMPT_FIT * prompt
    fit -= CHANCE_FIT_PER_DECADE * np.log10(np.maximum(pages_since / 10, 1))
    trust = ramp([page.interest for page in pages], *SKIMMED_TO_READ_S)
    gate = ramp(_best_pages(np.maximum(fit - LEAST_FIT, 0) * trust * emphasis), *GATE_EVIDENCE) ** 2
    least_similarity = page_similarity[:, np.argmax(fit * trust * emphasis)].min()
    gate *= np.interp(least_similarity, ONE_SENSE_SIMILARITY, (1, ONE_SENSE_GATE))

    page_say = ramp(fit, *VOTING_FIT) * recency([page.read_ms for page in pages], now_ms) * emphasis
    say = page_say[page_of] * weigh_interest(np.concatenate([_held_s(page) for page in pages]))
    # A page that prompted the search is about one of its senses, however differently the snippets are worded.
    allowance = prompt[page_of] * np.maximum(UNRELATED_SIMILARITY - np.median(similarity, axis=0), 0)
    # Each passage gives its whole say to the result it resembles most. Between two topics that both fit, interest
    # then decides, and not the accident of which one's snippets are worded more like what was read.
    likeness = np.maximum(similarity + allowance - UNRELATED_SIMILARITY, 0)
    votes = say * ramp(likeness / np.maximum(likeness.max(axis=0), LEAST_BEST_LIKENESS), LEAST_LIKENESS_SHARE, 1)
    support = _best_pages(np.maximum.reduceat(votes, starts, axis=1))
    support = ramp(support / max(support.max(), 1e-9), LEAST_SUPPORT, 1)

    assessments = []
    for index, voters in enumerate(map(_strongest, votes)):
        values = [gate, support[index]]
        for best in voters[:1]:
            values += [similarity[index, best], term_cosine[index, best], *_signals(passages[best])]
        reasons = [passages[voter].id for voter in voters] if gate * support[index] > 0 else []
        assessments.append(Assessment(Features(*(round(float(value), 4) for value in values)), reasons))
    return assessments


def assess_by_shared_terms(results: Sequence[Gist], pages: Sequence[ReadPage]) -> list[Assessment]:
    """Reasons alone, for a ranker that has none of its own."""
    passages = [passage for page in pages for passage in page.passages]
    cosines = term_cosines(results, [passage.gist for passage in passages])
    return [Assessment(Features(), [passages[column].id for column in _strongest(row)]) for row in cosines]


def order_by_features(features: Sequence[Features], strength: float = 1.0) -> list[int]:
    """Blends with the engine's order, which is all that is left when the gate is shut."""
    # Any lift over 1 can take a result to the top, so an even scale would do nothing over most of its range.
    lift = FULL_LIFT * strength**3
    scores = [engine_score(index) + lift * each.gate * each.support for index, each in enumerate(features)]
    return sorted(range(len(scores)), key=lambda index: -scores[index])


def weigh_interest(interest: ArrayLike) -> Floats:
    """Nothing for a glance, nearly in proportion for the first minute, and ever less after that."""
    weights: Floats = np.log1p(np.asarray(interest) / INTEREST_SCALE_S)
    return weights * ramp(interest, *SKIMMED_TO_READ_S)


def engine_score(index: int) -> float:
    return 1 / (1 + index / 10)


def similarities(rows: Sequence[Gist], columns: Sequence[Gist], query: Gist | None = None) -> tuple[Floats, Floats]:
    """Each pair's similarity and term cosine. The query's terms are left out: every sense of it has them."""
    terms = term_cosines(rows, columns, without=query).astype(np.float64)
    by_meaning = vectors_of(rows) @ vectors_of(columns).T + TERM_WEIGHT * terms
    are_english = np.outer(_has_vector(rows), _has_vector(columns))
    return np.where(are_english, by_meaning, _from_terms_alone(terms)), terms


def ramp(values: ArrayLike, low: float, high: float) -> Floats:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    return np.clip((np.asarray(values, np.float64) - low) / (high - low), 0, 1)


def _page_similarities(
    results: Sequence[Gist], passages: Sequence[HeldPassage], starts: Indices, terms: Floats
) -> Floats:
    """Each result's similarity to each page.

    The page counts as a whole, weighted by interest: among many passages, one often matches by chance.
    """
    gists = [passage.gist for passage in passages]
    weighted = vectors_of(gists) * np.array([[passage.interest] for passage in passages])
    by_meaning = vectors_of(results) @ unit(np.add.reduceat(weighted, starts)).T
    by_meaning = by_meaning + TERM_WEIGHT * np.maximum.reduceat(terms, starts, axis=1)
    terms_alone = np.maximum.reduceat(terms * ~np.outer(_has_vector(results), _has_vector(gists)), starts, axis=1)
    best: Floats = np.maximum(by_meaning, _from_terms_alone(terms_alone))
    return best


def _query_fit(query: Gist, passages: Sequence[HeldPassage], starts: Indices) -> tuple[Floats, Floats]:
    """How much each page has to do with the query itself, and the share of the query's terms that it has."""
    gists = [passage.gist for passage in passages]
    shares = query.unpacked_terms()["weight"].astype(np.float64) ** 2
    coverage = np.maximum.reduceat(term_coverage(query, gists), starts, axis=0) @ shares
    meaning = np.maximum.reduceat(vectors_of(gists) @ vectors_of([query])[0], starts)
    lacks_vectors = np.maximum.reduceat(~(_has_vector(gists) & _has_vector([query])), starts)
    meaning = np.maximum(meaning, QUERY_COSINE_OF_ALL_TERMS * coverage * lacks_vectors)
    return QUERY_MEANING_WEIGHT * meaning + QUERY_TERM_WEIGHT * coverage, coverage


def _prompted_search(page_similarity: Floats, coverage: Floats, pages_since: Indices) -> Floats:
    """From 0 to 1 for each page: it was read just before, has the query's words, and singles out some results."""
    singles_out = ramp(page_similarity.max(axis=0) - np.median(page_similarity, axis=0), 0, LEAST_BEST_LIKENESS)
    return coverage**2 * singles_out * (1 - ramp(pages_since, *PROMPT_PAGES_SINCE))


def _from_terms_alone(term_cosine: Floats) -> Floats:
    return TERMS_ALONE_SCALE * np.sqrt(term_cosine)


def _strongest(votes: NDArray[np.floating]) -> list[int]:
    """Up to three columns, none under half of the first."""
    return [int(column) for column in np.argsort(-votes)[:3] if votes[column] > votes.max() / 2]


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
