"""What "less like this" sinks: that result, and what is like it beyond the topic that the whole list shares."""

from collections.abc import Sequence

import numpy as np

from readlight.clock import now_ms
from readlight.language.gists import Gist, Gister
from readlight.ranking.corrections import site_of_result
from readlight.ranking.features import Floats
from readlight.ranking.history import History, Search
from readlight.ranking.results import SUMMARY_CHARS, gists_of
from readlight.ranking.similarity import ramp, similarities
from readlight.store.corrections import Dislike, add_dislike
from readlight.store.rankings import KEPT_CHARS, RankedResult
from readlight.workspace import Workspace

# The share of the way from the list's common topic to the disliked text at which a result starts to fall, and is last.
ALIKE = (0.3, 0.6)


def less_like_this(workspace: Workspace, result: RankedResult) -> None:
    gist = workspace.shared(Gister).gist(" ".join(f"{result.title} {result.snippet}".split())[:SUMMARY_CHARS])
    add_dislike(workspace.store, now_ms(), result.site, result.title, gist.vector, gist.terms)


def dislike_of(search: Search, dislikes: Sequence[Dislike], history: History, gister: Gister) -> list[float]:
    """From 0 for a result unlike any that the user asked for less of, to 1 for one that is much the same."""
    if not dislikes:
        return [0.0] * len(search.results)
    query, gists = gists_of(search.query, search.results, gister, history.has_other_languages())
    named = {(each.site, each.title) for each in dislikes}
    is_named = [(site_of_result(each.url), each.title[:KEPT_CHARS]) in named for each in search.results]
    values = np.maximum(sinking(query, gists, [gist_of(each) for each in dislikes]), is_named)
    return [round(float(value), 4) for value in values]


def gist_of(dislike: Dislike) -> Gist:
    return Gist(dislike.vector, dislike.terms)


def sinking(query: Gist, results: Sequence[Gist], disliked: Sequence[Gist]) -> Floats:
    similarity = similarities(results, disliked, query)
    # Three quarters of the list are at least this like the disliked text, so that much is only the search's topic.
    shared = np.quantile(similarity, 0.25, axis=0, method="lower")
    same = [similarities([each], [each], query).item() for each in disliked]
    values = ramp(ramp(similarity, np.maximum(shared, 0), np.maximum(same, 1)).max(axis=1), *ALIKE)
    # The engine's first result falls only on the strongest evidence.
    values[0] = np.floor(values[0])
    return values
