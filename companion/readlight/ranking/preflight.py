"""What can be done about a search before its results are known: load what it needs, and tell whether they may move."""

from readlight.clock import now_ms
from readlight.language.frequencies import ENGLISH, zipf_table
from readlight.language.gists import Gist, Gister
from readlight.ranking import indexing
from readlight.ranking.dislikes import gist_of
from readlight.ranking.habits import HABIT_COUNT, HABIT_MS, USUAL_SITE_PAGES
from readlight.ranking.history import Search
from readlight.ranking.learned.stored import current_ranker
from readlight.ranking.panel.stored import model_path
from readlight.ranking.similarity import similarities
from readlight.ranking.stored import StoredHistory
from readlight.ranking.topics import heart_rate_counts
from readlight.reading.stays import READ_S
from readlight.store import habits
from readlight.store.corrections import dislikes, site_rules
from readlight.store.searches import query_key
from readlight.store.wrist import HEART_RATE, latest_sample
from readlight.workspace import Workspace

# The least similarity of a query to a passage or a disliked result. It is low: a needless hold costs less than a jump.
NEAR = 0.15


def load_encoders(workspace: Workspace) -> None:
    zipf_table(ENGLISH)
    gister, reads_others = workspace.shared(Gister), StoredHistory(workspace).has_other_languages()
    gister.english()
    if reads_others:
        gister.multilingual()
    if latest_sample(workspace.store, HEART_RATE):
        heart_rate_counts(workspace.store, "", gister=gister)


def load_word_profile(workspace: Workspace) -> None:
    zipf_table(ENGLISH)
    # This loads the index of pages, from which the paper's ranker takes its reasons.
    StoredHistory(workspace).has_other_languages()
    with indexing.current_profile(workspace) as profile:
        profile.arrange()


def history_bears_on(workspace: Workspace, query: str) -> bool:
    """Whether the default ranker may move this query's results."""
    store = workspace.store
    # First, because it also makes the gists of a page read a moment ago, which the search then finds ready.
    if _is_near_history(workspace, query):
        return True
    # These go by a result's address, so they can bear on any search.
    return bool(
        site_rules(store)
        or habits.clicks_for(store, query_key(query))
        or habits.has_any(store, now_ms() - HABIT_MS, READ_S, visits=HABIT_COUNT, pages=USUAL_SITE_PAGES)
        or model_path(workspace.home).exists()
        or ((trained := current_ranker(store)) and trained.model.weights)
    )


def _is_near_history(workspace: Workspace, query: str) -> bool:
    gister, history = workspace.shared(Gister), StoredHistory(workspace)
    gist = gister.gist(query)
    # A query is too short to tell its language.
    readings = [gist, Gist(gister.bridged(query), gist.terms)] if history.has_other_languages() else [gist]
    pages = history.pages_near(Search(query, [], now_ms()), gist, readings)
    known = [*(passage.gist for page in pages for passage in page.passages), *map(gist_of, dislikes(workspace.store))]
    return bool(known) and similarities(readings, known).max() >= NEAR
