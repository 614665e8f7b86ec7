"""Simple ways to personalise a search, with the same language models as the default ranker.

Each adds a weight times one signal to the default's own score for the engine's rank.
"""

import numpy as np

from readlight.language.gists import Gist, blend_vectors, cosines, term_cosines
from readlight.ranking.corrections import site_of_result
from readlight.ranking.results import gists_of

SIGNALS = ("profile", "recent profile", "nearest page", "terms", "site")
WEIGHTS = (0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 32)


def signals_of(histories, history, query, results):
    """Each signal's value for each result. `history` is oldest first."""
    read = [(visit, histories.page(((visit.title, visit.text, visit.dwell_s),))) for visit in history]
    read = [(visit, page) for visit, page in read if page.weighted]
    pages = [page.gist for _, page in read]
    _, gists = gists_of(query, results, histories.gister, True)
    seconds = np.log1p([visit.dwell_s for visit, _ in read])
    ages_s = [visit.age_s or 0 for visit, _ in read]
    pages_since = np.lexsort((-np.arange(len(read)), ages_s)).argsort()
    sites = {site_of_result(visit.url) for visit in history}

    def to_profile(weights):
        return cosines(gists, [Gist(blend_vectors(pages, weights), b"")])[:, 0]

    return {
        "profile": to_profile(seconds),
        "recent profile": to_profile(seconds / (1 + pages_since)),
        "nearest page": cosines(gists, pages).max(axis=1),
        "terms": term_cosines(gists, pages) @ seconds / np.linalg.norm(seconds),
        "site": np.array([site_of_result(result.url) in sites for result in results], float),
    }


def order_by(signal, weight):
    return np.argsort(np.log(np.arange(len(signal)) + 0.5) - weight * signal, kind="stable").tolist()
