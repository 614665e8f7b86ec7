"""The history in the store: indexing it in the background, and finding the pages that bear on a search."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from readlight.language.gists import Gist, Gister, term_cosines
from readlight.ranking.history import PASSAGES_PER_PAGE, HeldPassage, ReadPage, in_context
from readlight.ranking.paper import WordProfile
from readlight.ranking.shortlist import PageIndex
from readlight.ranking.word_interest import pack_words, words_of_page
from readlight.store import gists as stored
from readlight.store.corrections import page_emphases
from readlight.store.gists import PassageRecord
from readlight.workspace import Workspace

# Bounds the work that one endless page can cause.
INDEXED_PASSAGES_PER_PAGE = 200
_PASSAGES_PER_STEP = 6
# Of what the background has not reached yet, a search looks at the latest pages, and embeds the likeliest passages.
_URGENT_PAGES = 8
_URGENT_PASSAGES = 8


def index_some(workspace: Workspace) -> bool:
    """Embeds a few passages of the waiting page that was read longest. True while more remain."""
    store = workspace.store
    for page in stored.unindexed_pages(store, "dwell_s", 1):
        records = stored.read_passages(store, page.page_id, INDEXED_PASSAGES_PER_PAGE)
        waiting = [record for record in records if record.vector is None]
        gister = workspace.shared(Gister)
        made = {record.id: gister.gist(_text(record)) for record in waiting[:_PASSAGES_PER_STEP]}
        stored.put_passage_gists(store, [(passage_id, gist.vector, gist.terms) for passage_id, gist in made.items()])
        if len(made) == len(waiting):
            summary = _summary(page.page_id, records[:PASSAGES_PER_PAGE], made) if records else None
            stored.finish_page(store, page, summary, pack_words(words_of_page(store, page.page_id)))
    return bool(stored.unindexed_pages(store, "dwell_s", 1))


def pages_near(workspace: Workspace, query: Gist, results: Sequence[Gist], now_ms: int) -> list[ReadPage]:
    store = workspace.store
    emphases = page_emphases(store)
    muted = {page_id for page_id, emphasis in emphases.items() if emphasis == 0}
    # Asked first: a page that the background finishes in between is then in both lists, and not in neither.
    latest = [page.page_id for page in stored.unindexed_pages(store, "read_ms", _URGENT_PAGES)]
    with current_index(workspace) as index:
        page_ids = sorted({*latest, *index.shortlist(query, results, now_ms, skip=muted)} - muted)
        records = {page_id: stored.read_passages(store, page_id, PASSAGES_PER_PAGE) for page_id in page_ids}
        pages_since = {page_id: index.pages_since(_read_ms(held)) for page_id, held in records.items() if held}
    waiting = [record for held in records.values() for record in held if record.vector is None]
    made = _urgent_gists(workspace.shared(Gister), waiting, [query, *results])
    return [
        ReadPage(_held(held, made), _read_ms(held), emphases.get(page_id, 1.0), pages_since[page_id])
        for page_id, held in records.items()
        if held
    ]


def without_arousal(page: ReadPage) -> ReadPage:
    calm = [replace(each, interest=each.interest / each.arousal, arousal=1.0) for each in page.passages]
    return replace(page, passages=calm)


class _SharedIndex:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.index = PageIndex()
        self.serial = 0
        self.revision = 0


@contextmanager
def current_index(workspace: Workspace) -> Iterator[PageIndex]:
    """The workspace's index, for this thread alone, caught up with whatever any process has stored or deleted."""
    shared = workspace.shared(_SharedIndex)
    with shared.lock:
        for serial, page in stored.page_gists_after(workspace.store, shared.serial):
            shared.serial = serial
            shared.index.put(page.page_id, Gist(page.vector, page.terms), page.interest, page.read_ms)
        for revision, page_id, is_visited in stored.revisions_after(workspace.store, shared.revision):
            shared.revision = revision
            if not is_visited:
                shared.index.remove(page_id)
        yield shared.index


class _SharedProfile:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.profile = WordProfile()
        self.revision = 0


@contextmanager
def current_profile(workspace: Workspace) -> Iterator[WordProfile]:
    """As `current_index`, for the paper's ranker."""
    shared = workspace.shared(_SharedProfile)
    with shared.lock:
        for revision, page_id, _ in stored.revisions_after(workspace.store, shared.revision):
            shared.profile.put(page_id, words_of_page(workspace.store, page_id))
            shared.revision = revision
        yield shared.profile


def _urgent_gists(gister: Gister, waiting: Sequence[PassageRecord], search: Sequence[Gist]) -> dict[int, Gist]:
    """Terms for every passage, and vectors too for those that share the most terms with the search."""
    if not waiting:
        return {}
    gists = [Gist.of_terms(_text(record)) for record in waiting]
    overlap = term_cosines(gists, search).max(axis=1)
    likeliest = sorted(range(len(waiting)), key=lambda i: -(overlap[i] + 0.01) * waiting[i].interest)[:_URGENT_PASSAGES]
    for i, gist in zip(likeliest, gister.gists([_text(waiting[i]) for i in likeliest]), strict=True):
        gists[i] = gist
    return {record.id: gist for record, gist in zip(waiting, gists, strict=True)}


def _summary(page_id: int, records: Sequence[PassageRecord], made: Mapping[int, Gist]) -> stored.PageGist:
    """One index serves every search, those in which heart rate has no say among them."""
    page = without_arousal(ReadPage(_held(records, made), _read_ms(records)))
    gist = page.gist()
    return stored.PageGist(page_id, page.interest, page.read_ms, gist.vector, gist.terms)


def _held(records: Sequence[PassageRecord], made: Mapping[int, Gist]) -> list[HeldPassage]:
    return [
        HeldPassage(
            record.id,
            made[record.id] if record.vector is None else Gist(record.vector, record.terms or b""),
            record.attention_s,
            record.interest,
            record.arousal,
        )
        for record in records
    ]


def _read_ms(records: Sequence[PassageRecord]) -> int:
    return max(record.read_ms for record in records)


def _text(record: PassageRecord) -> str:
    return in_context(record.title, record.text)
