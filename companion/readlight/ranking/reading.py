"""The lift that a result gets from what was read. docs/how-it-works/ranking.md outlines the steps.

If the search is probably about some pages that were read, their passages vote for the results that they resemble. Apart
from that, mere similarity to a page gives a nudge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from readlight.clock import DAY_MS
from readlight.language.gists import Gist, blend_vectors, cosines, term_cosines, term_coverage
from readlight.ranking.features import Assessment, Features, Floats
from readlight.ranking.history import ReadPage, WeightedPassage, recency
from readlight.ranking.similarity import ramp, similarities_with_terms
from readlight.reading.stays import GLANCE_S, READ_S

# The parts of a page's fit to a search, beside its similarity to the best results.
CONTRAST_WEIGHT = 1.25
QUERY_WEIGHT = 0.8
# A page just read that has the query's words may be the cause of the search. This many pages later its boost is half.
JUST_READ_PAGES = 9.5
# The fit at which one page gives even odds that the search is about it, and how fast their logarithm grows.
EVEN_FIT = 1.8
FIT_SLOPE = 11
# A page's vote weight grows as this power of its fit. Votes add up as this norm, so that no topic wins by bulk alone.
SHARPNESS = 6.5
# If even the least like result is this like the reading, all share one sense, and the engine knows best among them.
ONE_SENSE = 0.49
# Support below this share of the best result's is noise.
LEAST_SUPPORT = 0.2
FULL_LIFT = 12.0
# Texts on unrelated subjects are seldom more alike than this.
UNRELATED = 0.255
NUDGE = 5.0
# Similarity to pages that were read in this many different weeks nudges by this much more.
LASTING_WEEKS, LASTING_FACTOR = 3, 1.4
INTEREST_SCALE_S = 30.0
_REASONS = 3


@dataclass(frozen=True)
class Comparison:
    """Rows are results. The passages of all pages are laid end to end, and `starts` are each page's first."""

    passages: Sequence[WeightedPassage]
    starts: NDArray[np.intp]
    to_passages: Floats
    to_pages: Floats
    # As `to_pages`, had every result been equally typical of the list. A typical one is a little like everything.
    to_pages_evenly: Floats
    query_to_pages: Floats
    query_coverage: Floats


def assess(query: Gist, results: Sequence[Gist], pages: Sequence[ReadPage], now_ms: int) -> list[Assessment]:
    if not pages:
        return [Assessment(Features()) for _ in results]
    return judge(compare(query, results, pages), pages, now_ms)


def compare(query: Gist, results: Sequence[Gist], pages: Sequence[ReadPage]) -> Comparison:
    passages = [passage for page in pages for passage in page.passages]
    gists, starts = [each.gist for each in passages], np.cumsum([0, *(len(page.passages) for page in pages[:-1])])
    # A page counts as a whole, weighted by interest: among many passages, one often matches by chance.
    wholes = [
        _centre([each.gist for each in page.passages], [each.interest for each in page.passages]) for page in pages
    ]
    terms = term_cosines(results, gists, without=query)
    to_pages = similarities_with_terms(results, wholes, np.maximum.reduceat(terms, starts, axis=1))
    centre = [_centre(results, [1.0] * len(results))]
    typical = cosines(results, centre)
    coverage = term_coverage(query, gists) @ query.unpacked_terms()["weight"].astype(np.float64) ** 2
    query_to_passages = similarities_with_terms([query], gists, term_cosines([query], gists))[0]
    return Comparison(
        passages,
        starts,
        similarities_with_terms(results, gists, terms),
        to_pages,
        to_pages - (typical - typical.mean()) * (typical != 0) * cosines(centre, wholes),
        np.maximum.reduceat(query_to_passages, starts),
        np.maximum.reduceat(coverage, starts),
    )


def judge(comparison: Comparison, pages: Sequence[ReadPage], now_ms: int) -> list[Assessment]:
    interest, emphasis = np.array([(page.interest, page.emphasis) for page in pages]).T
    fit, trust = _fit(comparison, pages), trust_in(interest)
    odds = np.exp(FIT_SLOPE * (fit - EVEN_FIT)) * trust * emphasis
    probability = odds.sum() / (1 + odds.sum())
    variety = 1 - ramp(odds @ comparison.to_pages.min(axis=0) / max(odds.sum(), 1e-12), 0, ONE_SENSE)

    vote_weights = ramp(fit, 0, EVEN_FIT) ** SHARPNESS * weigh_interest(interest) * emphasis
    vote_weights *= recency([page.read_ms for page in pages], now_ms)
    votes = _votes(comparison, pages, vote_weights / max(vote_weights.max(), 1e-12))
    support = np.linalg.norm(np.maximum.reduceat(votes, comparison.starts, axis=1), SHARPNESS, axis=1)
    voted = FULL_LIFT * probability * variety * ramp(support / max(support.max(), 1e-12), LEAST_SUPPORT, 1)

    similarity = comparison.to_pages_evenly * trust * np.minimum(emphasis, 1)
    weeks = np.array([(now_ms - page.read_ms) // (7 * DAY_MS) for page in pages])
    are_lasting = [len(set(weeks[row > max(UNRELATED, row.max() / 2)])) >= LASTING_WEEKS for row in similarity]
    near = (similarity.max(axis=1) + similarity @ vote_weights / max(vote_weights.sum(), 1e-12)) / 2
    nudged = NUDGE * np.sqrt(ramp((fit * trust).max(), 0, EVEN_FIT)) * np.maximum(near - UNRELATED, 0)
    nudged *= np.where(are_lasting, LASTING_FACTOR, 1)

    assessments = []
    for index, lift in enumerate(np.round(voted + nudged - (voted + nudged).min(), 3).tolist()):
        backing = votes[index] if voted[index] >= nudged[index] else _most_similar(comparison, index, similarity[index])
        backers = [comparison.passages[at] for at in _strongest(backing)] if lift else []
        assessment = Assessment(Features(lift), [passage.id for passage in backers])
        if backers:
            assessment = assessment.changed(is_lasting=are_lasting[index], **_sensed(backers[0]))
        assessments.append(assessment)
    return assessments


def assess_by_shared_terms(results: Sequence[Gist], pages: Sequence[ReadPage]) -> list[Assessment]:
    """Reasons alone, for a ranker that has none of its own."""
    passages = [passage for page in pages for passage in page.passages]
    shared = term_cosines(results, [passage.gist for passage in passages])
    return [Assessment(Features(), [passages[at].id for at in _strongest(row)]) for row in shared]


def trust_in(interest: ArrayLike) -> Floats:
    return ramp(interest, GLANCE_S, READ_S)


def weigh_interest(interest: ArrayLike) -> Floats:
    """Nothing for a glance, nearly in proportion for the first minute, and ever less after that."""
    weights: Floats = np.log1p(np.asarray(interest) / INTEREST_SCALE_S)
    return weights * trust_in(interest)


def _fit(comparison: Comparison, pages: Sequence[ReadPage]) -> Floats:
    """How well each page explains the search: it is like the best results, singles some out, and is like the query."""
    ranked = np.sort(comparison.to_pages, axis=0)
    freshness = 1 / (1 + (np.array([page.pages_since for page in pages]) / JUST_READ_PAGES) ** 4)
    fit: Floats = ranked[-3:].mean(axis=0) + CONTRAST_WEIGHT * (ranked[-1] - np.median(ranked, axis=0))
    just_read_boost = comparison.query_coverage**2 * freshness
    fit += QUERY_WEIGHT * comparison.query_to_pages + just_read_boost
    return fit


def _votes(comparison: Comparison, pages: Sequence[ReadPage], vote_weights: Floats) -> Floats:
    """Each passage votes in full for the most similar result, and not at all for the less similar half.

    Between two topics that both fit, interest then decides, and not whose snippets are worded more like the reading.
    """
    similarity = comparison.to_passages
    least, most = similarity.min(axis=0), similarity.max(axis=0)
    middle = np.minimum(np.median(similarity, axis=0), (least + most) / 2)
    shares = []
    for page, vote_weight in zip(pages, vote_weights, strict=True):
        # The best passage speaks for the whole page, so that the length of paragraphs does not matter.
        interest = np.array([passage.interest for passage in page.passages])
        weights = weigh_interest(interest * interest.sum() / max(interest.max(), 1e-9))
        shares.append(vote_weight * weights / max(weights.max(), 1e-9))
    votes: Floats = ramp(similarity, middle, np.maximum(most, middle + UNRELATED)) * np.concatenate(shares)
    return votes


def _most_similar(comparison: Comparison, index: int, to_pages: Floats) -> Floats:
    lengths = np.diff([*comparison.starts, len(comparison.passages)])
    backing: Floats = np.maximum(comparison.to_passages[index], 0) * np.repeat(np.maximum(to_pages, 0), lengths)
    return backing


def _centre(gists: Sequence[Gist], weights: Sequence[float]) -> Gist:
    return Gist(blend_vectors(gists, weights), b"")


def _strongest(votes: NDArray[np.floating]) -> list[int]:
    """A few columns, best first, none under half of the best."""
    return [int(column) for column in np.argsort(-votes)[:_REASONS] if votes[column] > votes.max() / 2]


def _sensed(passage: WeightedPassage) -> dict[str, float]:
    concentration = passage.base_interest / max(passage.attention_s, 1e-9)
    values = {"attention_s": passage.attention_s, "concentration": concentration, "arousal": passage.arousal}
    return {name: round(value, 4) for name, value in values.items()}
