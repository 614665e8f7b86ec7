"""How well history search finds a page, beside keyword search, search by meaning, and the two fused.

Needs READLIGHT_TEST_DATA. News articles are asked for by three of their words, picked at random, and again with a
letter missing from one. TREC's queries are real, and its judged results stand for the history. Every page has the same
reading time. Intervals come from resampling articles or topics.
"""

import random
import re
import sqlite3
import tempfile
from collections import Counter, defaultdict
from contextlib import closing
from pathlib import Path

import numpy as np

from readlight.home import Home
from readlight.language.embeddings import EnglishEncoder
from readlight.ranking.metrics import ndcg
from readlight.reading.imported import split_passages
from readlight.workspace import Workspace
from tests.benchmarks.bench_rerank_quality import load
from tests.benchmarks.intervals import interval
from tests.support.library import Library

DEPTH = 50


def news():
    """The pages as (title, text), and each task's queries as (group, query, grades by page)."""
    rng, tasks = random.Random(0), defaultdict(list)
    pages = [(article["title"], article["text"]) for article in load("background")]
    for at, (_, text) in enumerate(pages):
        first, *others = rng.sample(re.findall(r"[a-z]{5,}", text.lower()), 3)
        cut = rng.randrange(1, len(first))
        tasks["three words"].append((at, " ".join([first, *others]), {at: 1}))
        tasks["with a slip"].append((at, " ".join([first[:cut] + first[cut + 1 :], *others]), {at: 1}))
    return pages, tasks


def trec():
    """A page counts for a query if it was judged relevant to the query's topic."""
    pages, grades, queries = {}, defaultdict(dict), {}
    for case in load("trec2013"):
        queries[case["query"]] = case["group"]
        for result in case["results"]:
            at = pages.setdefault((result["title"], result["snippet"]), len(pages))
            grades[case["group"]][at] = result["relevance"]
    return list(pages), {"real queries": [(group, query, grades[group]) for query, group in queries.items()]}


def searchers(pages, library, plain):
    encoder = EnglishEncoder()
    plain.execute("CREATE VIRTUAL TABLE pages USING fts5(title, text, tokenize = 'porter unicode61')")
    for at, (title, text) in enumerate(pages):
        library.add(str(at), text, title, dwell_s=60)
        plain.execute("INSERT INTO pages (rowid, title, text) VALUES (?, ?, ?)", [at, title, text])
    library.finish()
    passages = [(at, f"{title}. {each}") for at, (title, text) in enumerate(pages) for each in split_passages(text)]
    vectors = np.array([encoder.embed(text) for _, text in passages])

    def by_method(method):
        return lambda query: [int(name) for name in library.find(query, method=method)]

    def keywords(query):
        any_word = " OR ".join(f'"{word}"' for word in re.findall(r"\w+", query))
        rows = plain.execute("SELECT rowid FROM pages(?) ORDER BY bm25(pages, 3, 1) LIMIT ?", [any_word, DEPTH])
        return [at for (at,) in rows]

    def meaning(query):
        return list(dict.fromkeys(passages[at][0] for at in np.argsort(-(vectors @ encoder.embed(query)))))[:DEPTH]

    def fused(query):
        """Reciprocal rank fusion, with its usual constant."""
        scores = Counter()
        for order in keywords(query), meaning(query):
            scores.update({at: 1 / (60 + rank) for rank, at in enumerate(order, 1)})
        return [at for at, _ in scores.most_common()]

    methods = {method: by_method(method) for method in ("default", "paper")}
    return methods | {"FTS5's BM25": keywords, "meaning": meaning, "both, fused": fused}


def ndcg_of(order, grades):
    """What was not among the first ten comes after them, so that the ideal order has it."""
    first = (order + [None] * 10)[:10]
    return ndcg([grades.get(at, 0) for at in [*first, *(grades.keys() - first)]])


def main():
    for pages, tasks in news(), trec():
        with (
            tempfile.TemporaryDirectory() as folder,
            Workspace(Home(Path(folder))) as workspace,
            closing(sqlite3.connect(":memory:")) as plain,
        ):
            methods = searchers(pages, Library(workspace), plain)
            for task, queries in tasks.items():
                print(f"{task}: {len(queries)} queries, {len(pages)} pages, nDCG@10")
                scores = {}
                for name, search in methods.items():
                    scores[name] = np.array([ndcg_of(search(query), grades) for _, query, grades in queries])
                    lead = interval(scores["default"] - scores[name], [group for group, _, _ in queries])
                    print(f"  {name:12}{scores[name].mean():.3f}; the default leads by {lead}", flush=True)


if __name__ == "__main__":
    main()
