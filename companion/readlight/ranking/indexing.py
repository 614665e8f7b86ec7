"""Makes the gists of what was read, in the background, and keeps the indexes in memory up with the store."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from readlight.language.gists import NO_VECTOR, Gist, Gister
from readlight.ranking.history import PASSAGES_PER_PAGE, ReadPage, WeightedPassage, in_context
from readlight.ranking.paper import WordProfile
from readlight.ranking.shortlist import PageIndex
from readlight.ranking.word_interest import words_of_page, words_to_keep
from readlight.reading.stays import Stay, last_read_ms
from readlight.store import gists as stored
from readlight.store.gists import PassageRecord
from readlight.workspace import Workspace

# Bounds the work that one endless page can cause.
INDEXED_PASSAGES_PER_PAGE = 200
_PASSAGES_PER_STEP = 6
# Every search is compared with this many of the latest pages. older.py finds the others.
PAGES_IN_MEMORY = 10_000


def index_some(workspace: Workspace) -> bool:
    """Embeds a few passages of the waiting page that was read longest. True while more remain."""
    store, gister = workspace.store, workspace.shared(Gister)
    for page in stored.unindexed_pages(store, "dwell_s", 1):
        records = stored.read_passages(store, page.page_id, INDEXED_PASSAGES_PER_PAGE)
        made = {each.id: outline_of(each, gister) for each in records if each.is_waiting and has_vector(each)}
        unembedded = [each for each in records if each.is_waiting and not has_vector(each)]
        made |= {each.id: gister.gist(text_of(each)) for each in unembedded[:_PASSAGES_PER_STEP]}
        stored.put_passage_gists(store, [(passage_id, gist.vector, gist.terms) for passage_id, gist in made.items()])
        if len(unembedded) <= _PASSAGES_PER_STEP:
            summary = None
            if records:
                # One index serves every search, those in which heart rate does not count among them.
                read = without_arousal(page_of(records[:PASSAGES_PER_PAGE], made, stored.stays(store, page.page_id)))
                gist = read.gist()
                summary = stored.PageGist(page.page_id, read.interest, read.read_ms, gist.vector, gist.terms)
            stored.finish_page(store, page, summary, words_to_keep(store, page.page_id))
    return bool(stored.unindexed_pages(store, "dwell_s", 1))


def page_of(records: Sequence[PassageRecord], made: Mapping[int, Gist], stays: Sequence[tuple[int, float]]) -> ReadPage:
    """`made` has gists that are newer than the stored ones."""
    passages = [
        WeightedPassage(
            each.id,
            made.get(each.id) or Gist(each.vector or NO_VECTOR, each.terms or b""),
            each.attention_s,
            each.base_interest,
            each.arousal,
        )
        for each in records
    ]
    return ReadPage(passages, last_read_ms(list(map(Stay._make, stays))) or 0)


def without_arousal(page: ReadPage) -> ReadPage:
    return replace(page, passages=[replace(each, arousal=1.0) for each in page.passages])


def text_of(record: PassageRecord) -> str:
    return in_context(record.title, record.text)


def has_vector(record: PassageRecord) -> bool:
    return record.vector not in (None, NO_VECTOR)


def outline_of(record: PassageRecord, gister: Gister) -> Gist:
    """A waiting passage's gist as far as it needs no model: its terms, and the vector that it may have already."""
    return Gist(record.vector or NO_VECTOR, gister.outline(text_of(record)).terms)


class _SharedIndex:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.index = PageIndex()
        self.serial = 0
        self.revision: int | None = None


@contextmanager
def current_index(workspace: Workspace) -> Iterator[PageIndex]:
    """The index of the latest pages, caught up with whatever any process has stored or deleted.

    A search waits while another thread has it, so take a copy for anything slow.
    """
    shared = workspace.shared(_SharedIndex)
    store = workspace.store
    with shared.lock:
        serial, last_revision = stored.last_changes(store)
        if serial > shared.serial:
            since_ms = stored.start_of_latest(store, PAGES_IN_MEMORY)
            shared.index.put_all(stored.page_gists_after(store, shared.serial, since_ms))
            shared.index.drop_before(since_ms)
            shared.serial = serial
        if shared.revision is None:
            shared.revision = last_revision
        for revision, page_id, is_visited in stored.revisions_after(store, shared.revision):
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
