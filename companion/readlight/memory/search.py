"""Finds pages in the history: by words and meaning, weighted by reading, plus context and the biometric score."""

import contextlib
import heapq
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice
from operator import attrgetter
from typing import Literal

import msgspec

from readlight.errors import UnavailableError
from readlight.language.frequencies import guess_language, is_listed_anywhere, zipf_table
from readlight.language.terms import split_words
from readlight.memory.context import Context, Recalled
from readlight.memory.meaning import nearest_passages
from readlight.memory.published import published_scores
from readlight.memory.query import Query, parse_query
from readlight.memory.snippets import HALF_READ_PASSAGE, Evidence, Marks, best_passage, excerpt, passage_link, saturate
from readlight.memory.static_scores import static_scores
from readlight.memory.words import Term, WordMatches, index_words
from readlight.settings import load_settings
from readlight.settings.history import HistorySettings, SearchMethod
from readlight.store import history, word_index
from readlight.store.database import Store
from readlight.store.held import without_held
from readlight.workspace import Workspace

MOST_HITS = 20
_SHORTLIST = 150
# Pages whose passages are looked at.
_FINALISTS = 25
# Enough for the pages just read, which come first. A long backlog is left to the background.
_CATCH_UP_S = 0.3
# Cosines up to the first are chance, and the second is as near as a query comes to a passage.
_UNRELATED, _SAME = 0.3, 0.7
# The encoder reads an unknown word as pieces of others, so a typing slip is like something.
_UNRELATED_IF_UNKNOWN = 0.5
_CONTENT_WEIGHT = 2.0
_READING_WEIGHT = 0.4
_HALF_READ_PAGE_S = 30.0
# Pages that match far worse than the best are left out, however well their context fits.
_FAINTEST = 0.03
_STRONG_SHARE, _STRONG_SIMILARITY = 0.99, 0.5
_GLANCE_S = 3.0
# One word that more pages than this have is a passing mention.
_FEW_PAGES = 5
# Of a page with several parts, such as a front page over years, only so many passages are weighed.
_PASSAGES_OF_A_PART = 20


class Hit(msgspec.Struct):
    """`marks` are the query's words in `snippet`, in code points. `link` opens the live page at the snippet.

    A past search has its query as `title`, and its result page as `url`.
    """

    url: str
    title: str
    site: str
    snippet: str
    marks: list[tuple[int, int]]
    link: str
    score: float
    visit_id: int
    passage_id: int | None
    visited_ms: int
    utc_offset_min: int
    dwell_s: float
    kind: Literal["page", "search"] = "page"


@dataclass
class _Candidate:
    page_id: int
    by_words: float
    similarities: Mapping[int, float]
    recalled: Recalled
    biometric: float = 0.0
    title_share: float = 0.0
    passage: Evidence | None = None
    interest: float | None = None

    @property
    def content(self) -> float:
        together = max(self.title_share, self.passage.share if self.passage else 0.0)
        return self.by_words + together**2 + max(self.similarities.values(), default=0.0)

    @property
    def score(self) -> float:
        """Until the passages have been looked at, dwell stands in for interest."""
        reading = saturate(self.recalled.dwell_s if self.interest is None else self.interest, _HALF_READ_PAGE_S)
        if self.passage and self.passage.appeal:
            reading += saturate(self.passage.interest, HALF_READ_PASSAGE)
        return _CONTENT_WEIGHT * self.content * (1 + _READING_WEIGHT * reading) + self.recalled.score + self.biometric

    def is_strong(self, terms: list[Term]) -> bool:
        """The title says what was asked, or a passage that was read does. A page with no text has only its title."""
        if self.passage is None:
            return self.title_share >= _STRONG_SHARE
        is_telling = len(terms) > 1 or all(term.frequency <= _FEW_PAGES for term in terms)
        answers = (is_telling and self.passage.share >= _STRONG_SHARE) or self.passage.similarity >= _STRONG_SIMILARITY
        was_read = (self.interest or 0.0) >= _GLANCE_S
        return was_read and (self.title_share >= _STRONG_SHARE or (answers and self.passage.interest >= 1))


def search_history(
    workspace: Workspace,
    typed: str,
    count: int = MOST_HITS,
    *,
    only_strong: bool = False,
    method: SearchMethod | None = None,
) -> list[Hit]:
    """Best first. Among equals, the one visited last.

    `only_strong` is for a query put to the web. Its words are whole, and its "last week" is not when a page was read.
    Pages that are held do not appear beside it. `method` takes the place of the one in the settings.
    """
    store, query = workspace.store, parse_query(typed, with_said_time=not only_strong)
    if not (query.terms or query.fields):
        return []
    catch_up(workspace)
    if not only_strong and (method or load_settings(store, HistorySettings).method) == "paper":
        return _as_published(store, parse_query(typed, with_said_time=False), count)
    if query.time_as_title and any(word_index.pages_with_all(store, [*query.terms, query.time_as_title])):
        query = replace(parse_query(typed, with_said_time=False), fields=query.fields)
    candidates, terms = _candidates(workspace, query, may_be_unfinished=not only_strong)
    if only_strong:
        usable = without_held(store, [each.page_id for each in candidates])
        candidates = [each for each in candidates if each.page_id in usable]
    order = attrgetter("score", "recalled.visit.start_ms")
    finalists = heapq.nlargest(_FINALISTS, candidates, key=order)
    words = _examine(store, finalists, terms)
    chosen = heapq.nlargest(count, (each for each in finalists if not only_strong or each.is_strong(terms)), key=order)
    names = history.page_names(store, [each.page_id for each in chosen])
    return [_hit(store, each, names[each.page_id], words) for each in chosen if each.page_id in names]


def _as_published(store: Store, query: Query, count: int) -> list[Hit]:
    scores, page_count = dict(islice(published_scores(store, query).items(), count)), word_index.count_indexed(store)
    recalled = Context.look_up(store, query.fields, page_count).recall(store, scores)
    chosen = [_Candidate(page_id, 0.0, {}, recalled[page_id]) for page_id in scores if page_id in recalled]
    words = _examine(store, chosen, WordMatches(store, query, page_count, may_be_unfinished=False).terms)
    names = history.page_names(store, scores)
    hits = ((each.page_id, _hit(store, each, names[each.page_id], words)) for each in chosen if each.page_id in names)
    return [msgspec.structs.replace(hit, score=round(scores[page_id], 4)) for page_id, hit in hits]


def catch_up(workspace: Workspace) -> None:
    """With a full disk, what is indexed can still be searched."""
    deadline = time.monotonic() + _CATCH_UP_S
    with contextlib.suppress(UnavailableError):
        while index_words(workspace) and time.monotonic() < deadline:
            pass


def _candidates(workspace: Workspace, query: Query, *, may_be_unfinished: bool) -> tuple[list[_Candidate], list[Term]]:
    store = workspace.store
    page_count = word_index.count_indexed(store)
    context = Context.look_up(store, query.fields, page_count)
    matches = WordMatches(store, query, page_count, may_be_unfinished=may_be_unfinished)
    similarities = _similarities(workspace, query, bool(matches.terms)) if query.terms else {}
    in_context = context.likeliest_pages(store, [*matches.scored, *similarities])
    by_words = matches.finish(matches.shortlist(_SHORTLIST, in_context) | similarities.keys())
    if query.terms:
        content = {
            p: by_words.get(p, 0) + max(similarities.get(p, {}).values(), default=0) for p in by_words | similarities
        }
        faintest = _FAINTEST * max(content.values(), default=0)
        best = heapq.nlargest(_SHORTLIST, content, key=content.__getitem__)
        page_ids = [p for p in {*best, *[p for p in in_context if p in content][:_SHORTLIST]} if content[p] >= faintest]
        if query.is_only_a_time:
            page_ids = list({*page_ids, *in_context[:_SHORTLIST]})
    else:
        page_ids = in_context[:_SHORTLIST]
    biometric = static_scores(store, query.text, page_ids)
    return [
        _Candidate(p, by_words.get(p, 0.0), similarities.get(p, {}), recalled, biometric.get(p, 0.0))
        for p, recalled in context.recall(store, page_ids).items()
    ], matches.terms


def _similarities(workspace: Workspace, query: Query, is_in_history: bool) -> dict[int, dict[int, float]]:
    """By page and passage, from 0 to 1."""
    floor = _UNRELATED if is_in_history or has_listed_word(query.text) else _UNRELATED_IF_UNKNOWN
    return {
        page_id: {
            key: min((cosine - floor) / (_SAME - floor), 1.0) for key, cosine in cosines.items() if cosine > floor
        }
        for page_id, cosines in nearest_passages(workspace, query.text).items()
        if max(cosines.values()) > floor
    }


def has_listed_word(text: str) -> bool:
    words = split_words(text)
    listed = zipf_table(guess_language(words))
    return any(word in listed for word in words) or any(map(is_listed_anywhere, words))


def _examine(store: Store, candidates: list[_Candidate], terms: list[Term]) -> set[str]:
    """Finds each candidate's best passage. Returns the words that matched, in all their forms."""
    page_ids, marks = [candidate.page_id for candidate in candidates], Marks(terms)
    marked = word_index.marked_pages(store, [term.phrase for term in terms], page_ids) if terms else {}
    for candidate in candidates:
        part, title, body = marked.get(candidate.page_id, (0, "", ""))
        passage_ids = history.passages_of_part(store, candidate.page_id, part)
        shares = dict(zip(passage_ids, map(marks.share, body.split("\n")), strict=False))
        is_whole = not part and len(passage_ids) < word_index.PASSAGES_PER_PART
        if not is_whole:
            best = heapq.nlargest(_PASSAGES_OF_A_PART, passage_ids, key=lambda each: shares.get(each, 0))
            passage_ids = [*best, *candidate.similarities]
        interests = history.interest_by_passage(store, passage_ids)
        candidate.title_share = marks.share(title)
        candidate.passage = best_passage(interests, [shares.get(each, 0) for each in interests], candidate.similarities)
        candidate.interest = sum(interests.values()) if is_whole else candidate.recalled.dwell_s
    return marks.runs()


def _hit(store: Store, candidate: _Candidate, names: tuple[str, str, str], words: set[str]) -> Hit:
    (url, site, title), visit = names, candidate.recalled.visit
    passage_id = candidate.passage.passage_id if candidate.passage else None
    text, visit_id = history.passage_and_visit(store, passage_id, visit.id) if passage_id else ("", visit.id)
    return Hit(
        url,
        title,
        site,
        *excerpt(text, words),
        link=passage_link(url, text),
        score=round(candidate.score, 4),
        visit_id=visit_id,
        passage_id=passage_id,
        visited_ms=visit.start_ms,
        utc_offset_min=visit.utc_offset_min,
        dwell_s=round(candidate.recalled.dwell_s, 1),
    )
