"""A simulated home of any age, in format 6, with the same daily life at every age.

A day has 55 new articles, read with the camera and a chest strap for 66 minutes in all, 22 searches, 8 visits to three
front pages whose headlines change, and 80 short returns to earlier pages. One tab stays open each week. Five years are
100,000 pages, 300,000 visits and 2,000 camera hours.

One visit of each kind goes through the real pipeline. The others are copies of its rows at other times, with text drawn
from the word frequencies of English and vectors drawn around 200 topics.
"""

import hashlib
import json
import random
import re
import sqlite3
import tempfile
import zlib
from contextlib import closing
from pathlib import Path

import msgspec
import numpy as np

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.home import Home
from readlight.language.frequencies import zipf_table
from readlight.language.gists import TERMS_PER_BLEND, TERMS_PER_TEXT
from readlight.language.terms import STOP_ZIPF, TERM, term_key
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, read_through, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.schema import migrations
from readlight.store.visits import visit_by_key
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace
from tests.benchmarks.histories import TOPICS, Writer

FORMAT = 6
ARTICLES, SEARCHES, FRONT_VISITS, RETURNS = 55, 22, 8, 80
PASSAGES, PASSAGE_WORDS, ARTICLE_S = 10, 60, 72
FRONT_PAGES, HEADLINES, NEW_HEADLINES, HEADLINE_WORDS = 3, 30, 5, 12
SITES = 5_000
_SLOT_MS = 90_000
_T0 = 1_600_000_000_000
_TIME = re.compile(rb'(?<="t_ms":)\d+')


def front_page_url(number):
    return f"https://news{number}.example/"


class Template:
    """What the real pipeline stored of one visit."""

    def __init__(self, store, key):
        visit = visit_by_key(store, key)
        self.visit, asked = visit, [visit.id]
        (body,) = store.rows("SELECT body FROM events WHERE visit_id = ?", asked)[0]
        body = zlib.decompress(body).replace(visit.url.encode(), b"@URL").replace(b"%", b"%%")
        self._times_ms = [int(t_ms) - visit.start_ms for t_ms in _TIME.findall(body)]
        self._body = _TIME.sub(b"%d", body)
        self.interest = store.rows(
            "SELECT number, attention_s, concentration, interest, words FROM interest"
            " JOIN visit_passages USING (visit_id, passage_id) WHERE visit_id = ?",
            asked,
        )
        self.peaks = store.rows("SELECT signal, level, energy_kcal_min FROM peaks WHERE visit_id = ?", asked)
        self.gaze = store.rows(
            "SELECT t_ms - ?1, x, y, error, neutral, concentration FROM gaze WHERE t_ms BETWEEN ?1 AND ?2",
            [visit.start_ms, visit.end_ms],
        )

    def events(self, url, start_ms):
        return (self._body % tuple(start_ms + t_ms for t_ms in self._times_ms)).replace(b"@URL", url.encode())


def _templates():
    writer = Writer(5)
    texts = [writer.text(0, PASSAGE_WORDS) for _ in range(PASSAGES)]
    headlines = [writer.text(0, HEADLINE_WORDS) for _ in range(HEADLINES)]
    plans = {
        "article": (texts, read_through(texts, ARTICLE_S)),
        "return": (texts, [Stay(0, 8)]),
        "front": (headlines, read_through(headlines, 40)),
        "tab": (texts, [Stay(0, 20)]),
    }
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder))) as workspace:
        store = workspace.store
        for hour, (key, (shown, stays)) in enumerate(plans.items()):
            start_ms = _T0 + hour * 3_600_000
            visit = simulate_visit(f"https://{key}.example/", "Title", shown, start_ms, stays, camera=key == "article")
            for day in range(1, 7 if key == "tab" else 0):
                for seconds in 0, 3, 6, 9:
                    t_ms = start_ms + day * DAY_MS + 1000 * seconds
                    visit.events.append(events.Presence(len(visit.events), t_ms, seconds < 9))
            record_events(store, key, visit.events)
            add_gaze(store, visit.gaze)
        add_samples(store, [WristSample(HEART_RATE, _T0 + 1000 * at, 66 + at % 7) for at in range(-600, 600)])
        pipeline.finish(workspace)
        query, results = writer.search(10)
        pipeline.rerank(workspace, query, results, _T0 + DAY_MS)
        features = [each for (each,) in store.rows("SELECT features_json FROM ranked_results ORDER BY result_index")]
        return {key: Template(store, key) for key in plans}, features


class _Life:
    def __init__(self, database):
        self._database, self._numbers, self._rng = database, np.random.default_rng(1), random.Random(1)
        self._templates, self._features = _templates()
        zipfs = {word: zipf for word, zipf in zipf_table("en").items() if word.isascii() and word.isalpha()}
        self._words, zipf = np.array(list(zipfs), object), np.array(list(zipfs.values()))
        self._pool = self._numbers.choice(len(zipf), 8_000_000, p=10**zipf / (10**zipf).sum())
        self._keys, self._rarities = np.array([term_key(word, "en") for word in zipfs]), (STOP_ZIPF - zipf).clip(0)
        self._topics = self._numbers.normal(size=(TOPICS, 384)).astype(np.float32)
        self._noise = self._numbers.normal(size=(20_000, 384)).astype(np.float32)
        self._articles, self._fronts = [], {}
        database.execute("CREATE TEMP TABLE looks (t_ms, x, y, error, neutral, concentration)")
        self._insert("looks", self._templates["article"].gaze)

    def day(self, start_ms, is_new_week):
        if is_new_week:
            self._visit("tab", *self._article(start_ms), start_ms - _SLOT_MS)
        kinds = ["article"] * ARTICLES + ["search"] * SEARCHES + ["front"] * FRONT_VISITS + ["return"] * RETURNS
        self._rng.shuffle(kinds)
        for slot, kind in enumerate(["article", *kinds[1:]] if not self._articles else kinds):
            t_ms = start_ms + slot * _SLOT_MS
            if kind == "article":
                self._visit(kind, *self._article(t_ms), t_ms)
                self._sense(t_ms)
            elif kind == "return":
                self._visit(kind, *self._rng.choice(self._articles[-2_000:]), t_ms)
            elif kind == "front":
                self._visit(kind, *self._front_page(self._rng.randrange(FRONT_PAGES)), t_ms)
            else:
                self._search(t_ms)

    def finish(self):
        for page_id, url, _ in self._fronts.values():
            texts = self._database.execute("SELECT text FROM passages WHERE page_id = ? ORDER BY id", [page_id])
            self._index(page_id, url, "news", [text for (text,) in texts])
        self._database.execute("DELETE FROM unsearchable_pages")
        self._database.execute("UPDATE embedding_progress SET is_waiting = 0")

    def _insert(self, table, rows):
        if rows:
            self._database.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    def _add(self, table, *row):
        return self._database.execute(f"INSERT INTO {table} VALUES (NULL{', ?' * len(row)})", row).lastrowid

    def _draw(self, topic, count, length):
        at = self._rng.randrange(len(self._pool) - count * length)
        words = self._pool[at : at + count * length].reshape(count, length).copy()
        words[:, ::5] = 2000 + topic + TOPICS * self._numbers.integers(50, size=words[:, ::5].shape)
        return words, [" ".join(row) for row in self._words[words].tolist()]

    def _vectors(self, topic, count):
        vectors = self._topics[topic] + self._noise[self._numbers.integers(len(self._noise), size=count)]
        return np.rint(vectors * 127 / np.abs(vectors).max(axis=1, keepdims=True)).astype(np.int8)

    def _terms(self, words, count):
        words, uses = np.unique(words, return_counts=True)
        weights = self._rarities[words] * (1 + np.log(uses))
        kept = np.argsort(-weights)[:count]
        terms = np.empty(len(kept), TERM)
        terms["key"], terms["weight"] = self._keys[words[kept]], weights[kept] / np.linalg.norm(weights[kept])
        return terms.tobytes()

    def _passages(self, page_id, topic, count, length):
        (words, texts), vectors = self._draw(topic, count, length), self._vectors(topic, count)
        digests = [hashlib.blake2b(text.encode(), digest_size=12).digest() for text in texts]
        ids = [self._add("passages", page_id, *each) for each in zip(digests, texts, strict=True)]
        terms = [self._terms(row, TERMS_PER_TEXT) for row in words]
        self._insert("passage_gists", list(zip(ids, map(bytes, vectors), terms, strict=True)))
        # Headlines are short, and share a stretch.
        stretches = list(zip(ids, vectors, strict=True))[:: 1 if length == PASSAGE_WORDS else NEW_HEADLINES]
        self._insert("stretches", [(None, page_id, at, bytes(np.packbits(v > 0)), bytes(v)) for at, v in stretches])
        return ids, words, texts

    def _site(self):
        """A few sites have most of the pages."""
        return f"site{int(SITES ** self._rng.random())}.example"

    def _article(self, t_ms):
        topic, site = self._rng.randrange(TOPICS), self._site()
        title = self._draw(topic, 1, 8)[1][0]
        url = f"https://{site}/{title.replace(' ', '-')}-{len(self._articles)}"
        page_id = self._add("pages", url, site, title, "en", "page")
        ids, words, texts = self._passages(page_id, topic, PASSAGES, PASSAGE_WORDS)
        self._index(page_id, url, title, texts)
        gist = bytes(self._vectors(topic, 1)[0]), self._terms(words, TERMS_PER_BLEND)
        self._add("page_gists", page_id, ARTICLE_S, t_ms + 1000 * ARTICLE_S, *gist)
        rare = self._words[words[self._rarities[words] > 0]].tolist()
        self._insert("page_words", [(page_id, zlib.compress(msgspec.json.encode(dict.fromkeys(rare, 0.12)), 1))])
        self._articles.append((page_id, url, ids))
        return self._articles[-1]

    def _front_page(self, number):
        url, topic = front_page_url(number), self._rng.randrange(TOPICS)
        page_id, _, shown = self._fronts.get(number) or (
            self._add("pages", url, url[8:-1], "News", "en", "page"),
            0,
            [],
        )
        ids, words, _ = self._passages(page_id, topic, NEW_HEADLINES if shown else HEADLINES, HEADLINE_WORDS)
        self._fronts[number] = page_id, url, (ids + shown)[:HEADLINES]
        self._database.execute("DELETE FROM page_gists WHERE page_id = ?", [page_id])
        gist = bytes(self._vectors(topic, 1)[0]), self._terms(words, TERMS_PER_BLEND)
        self._add("page_gists", page_id, 400, now_ms(), *gist)
        return self._fronts[number]

    def _index(self, page_id, url, title, texts):
        _, _, site, path = url.split("/")
        self._database.execute(
            "INSERT INTO page_text (rowid, title, site, path, kind, body) VALUES (?, ?, ?, ?, '§article', ?)",
            [page_id, title, site.replace(".", " "), path.replace("-", " "), "\n".join(texts)],
        )

    def _add_visit(self, page_id, start_ms, length_ms, body, last_seq, *derived):
        key, end_ms = f"{self._rng.getrandbits(128):032x}", start_ms + length_ms
        visit_id = self._add("visits", key, page_id, "browser", start_ms, end_ms, 0, last_seq, 0, 1, 1, *derived)
        self._insert("events", [(visit_id, 0, zlib.compress(body, 1))])
        return visit_id

    def _visit(self, kind, page_id, url, passage_ids, t_ms):
        template = self._templates[kind]
        like, body = template.visit, template.events(url, t_ms)
        derived = like.dwell_s, like.attention_source, like.arousal
        visit_id = self._add_visit(page_id, t_ms, like.end_ms - like.start_ms, body, like.last_seq, *derived)
        self._insert("visit_passages", [(visit_id, *each) for each in enumerate(passage_ids)])
        self._insert("interest", [(visit_id, passage_ids[number], *rest) for number, *rest in template.interest])
        self._insert("peaks", [(visit_id, page_id, *peak) for peak in template.peaks])

    def _sense(self, t_ms):
        self._database.execute(
            "INSERT INTO gaze SELECT t_ms + ?, x, y, error, neutral, concentration FROM looks", [t_ms]
        )
        self._insert("wrist", [(HEART_RATE, t_ms + 1000 * at, 66 + at % 7, None) for at in range(ARTICLE_S)])

    def _search(self, t_ms):
        """The result that is clicked is a page of the history."""
        topic, clicked = self._rng.randrange(TOPICS), min(int(self._rng.expovariate(0.5)), 9)
        query, ranking = self._draw(topic, 1, 3)[1][0], f"{self._rng.getrandbits(64):016x}"
        urls = [f"https://{self._site()}/{self._rng.getrandbits(64):x}" for _ in range(10)]
        urls[clicked] = self._articles[-1][1]
        results = list(map(events.Result, urls, self._draw(topic, 10, 9)[1], self._draw(topic, 10, 28)[1]))
        url, order = f"https://search.example/?q={query.replace(' ', '+')}&n={t_ms}", list(range(10))
        recorded = [
            events.VisitBegan(0, t_ms, url, query, role="results"),
            events.Searched(1, t_ms, "demo", query, results, order, "ranked", ranking),
            events.ResultClicked(2, t_ms + 5_000, clicked),
        ]
        page_id = self._add("pages", url, "search.example", query, "en", "results")
        visit_id = self._add_visit(page_id, t_ms, 5_000, msgspec.json.encode(recorded), 2, 0, "none", None)
        listed, sites = msgspec.json.encode(results).decode(), [each.split("/")[2] for each in urls]
        self._insert("searches", [(visit_id, t_ms, "demo", query, listed, json.dumps(order), "ranked", ranking)])
        self._insert("result_clicks", [(visit_id, 2, t_ms + 5_000, clicked, clicked)])
        click = t_ms + 5_000, query, urls[clicked], sites[clicked], None, 60, None
        self._insert("measured_clicks", [(visit_id, 2, 1, 300, *click)])
        self._insert("rankings", [(ranking, t_ms, "default", 0)])
        ranked = enumerate(zip(sites, results, self._features, strict=True))
        rows = [(ranking, at, site, each.title, each.snippet, None, row, "[]") for at, (site, each, row) in ranked]
        self._insert("ranked_results", rows)


def write_old_home(home, days):
    with closing(sqlite3.connect(home.create().database)) as database:
        database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -1000000;"
            + "".join(path.read_text(encoding="utf-8") for number, path in migrations().items() if number <= FORMAT)
            + f"PRAGMA user_version = {FORMAT};"
        )
        life, first_ms = _Life(database), now_ms() - days * DAY_MS
        for day in range(days):
            with database:
                life.day(first_ms + day * DAY_MS, (days - day) % 7 == 0)
        with database:
            life.finish()
        database.execute("PRAGMA journal_mode = WAL")


def settle(workspace):
    """Finishes the work that the migration left to the background, except that simulated vectors are kept."""
    store = workspace.store
    with store.transaction():
        store.execute("UPDATE passage_gists SET is_outdated = 0")
        store.execute("DELETE FROM unindexed_pages")
        store.execute(
            "UPDATE embedding_progress SET is_waiting = 0,"
            " last_passage_id = (SELECT max(id) FROM passages WHERE page_id = embedding_progress.page_id)"
        )
    pipeline.finish(workspace)
