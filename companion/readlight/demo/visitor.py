"""What the demo's visitor can search for and read. Their time on an article is real, and its layout is simulated."""

from functools import cache
from pathlib import Path

import msgspec

from readlight import pipeline
from readlight.clock import now_ms
from readlight.keeping.forgetting import forget_addresses
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import simulate_visit
from readlight.store import corrections
from readlight.store.visits import visit_by_key
from readlight.workspace import Workspace


class Article(msgspec.Struct):
    url: str
    title: str
    passages: list[str]


class Scene(msgspec.Struct):
    query: str
    results: list[tuple[str, str, str]]
    articles: list[Article]

    @property
    def listed(self) -> list[events.Result]:
        return [events.Result(*result) for result in self.results]


@cache
def scene() -> Scene:
    return msgspec.toml.decode(Path(__file__).with_name("visitor.toml").read_bytes(), type=Scene)


def note_presence(workspace: Workspace, article: Article, visit_key: str, is_present: bool) -> None:
    """Records what the extension would: that the article is on screen, or no longer is. Returns once that counts."""
    store, t_ms = workspace.store, now_ms()
    if visit := visit_by_key(store, visit_key):
        opening, seq, t_ms = [], visit.last_seq + 1, max(t_ms, visit.end_ms)
    else:
        opening = simulate_visit(article.url, article.title, article.passages, t_ms, []).events
        seq = len(opening)
    record_events(store, visit_key, [*opening, events.Presence(seq, t_ms, is_present)])
    pipeline.finish(workspace)


def start_again(workspace: Workspace) -> None:
    """Takes back all that the visitor has read and chosen."""
    store = workspace.store
    forget_addresses(workspace, {article.url for article in scene().articles})
    for site in corrections.site_rules(store):
        corrections.set_site_rule(store, site, None)
    for dislike in corrections.dislikes(store):
        corrections.remove_dislike(store, dislike.id)
    pipeline.finish(workspace)
