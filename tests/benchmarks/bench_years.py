"""Everyday actions on a simulated home of five years, beside one of a week.

The homes are built once, in FOLDER or .bench_cache, which takes 20 GB and a quarter of an hour. Their migration from
format 6 is timed then. Each run adds a little to them and forgets a little. Words after FOLDER choose rows by name.

    python -m tests.benchmarks.bench_years [FOLDER [WORD ...]]

Times are of the processor, over all of Readlight's processes. The two homes take turns.
"""

import contextlib
import itertools
import random
import shutil
import statistics
import sys
import time
import uuid
from pathlib import Path

import psutil

from readlight import pipeline
from readlight.clock import now_ms
from readlight.home import Home
from readlight.keeping.forgetting import forget_page, forget_span
from readlight.memory.search import search_history
from readlight.protocol.events import Presence, Result
from readlight.ranking import live
from readlight.ranking.history import Search
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.visits import select_visits
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace
from tests.benchmarks import years
from tests.benchmarks.bench_history import queries
from tests.benchmarks.histories import CACHE, TOPICS, Writer
from tests.support.companion import RunningCompanion

AGES_DAYS = (7, 1826)
PAGES = ["/", "/history", "/searches", "/interests", "/signals", "/timeline", "/photos", "/wrist", "/camera"]
PAGES += ["/studies", "/engines", "/privacy", "/settings", "/welcome"]
CHOSEN = sys.argv[2:]


def cpu_ms(action, *arguments):
    began_s = time.process_time()
    action(*arguments)
    return 1000 * (time.process_time() - began_s)


def show(name, week_ms, years_ms):
    print(f"{name:<44}{week_ms:>12,.2f}{years_ms:>12,.2f}{years_ms / week_ms:>9.1f}", flush=True)


def is_chosen(name):
    return not CHOSEN or any(word in name for word in CHOSEN)


def compare(name, subjects, measure, repeats):
    if is_chosen(name):
        show(name, *map(statistics.median, zip(*([*map(measure, subjects)] for _ in range(repeats)), strict=True)))


def build(folder):
    homes, times = [Home(folder / str(days)) for days in AGES_DAYS], []
    for home, days in zip(homes, AGES_DAYS, strict=True):
        if not home.folder.exists():
            shutil.rmtree(draft := folder / "draft", ignore_errors=True)
            years.write_old_home(Home(draft), days)
            with Workspace(Home(draft)) as workspace:
                times.append((cpu_ms(lambda: workspace.store), cpu_ms(years.settle, workspace)))
            shutil.rmtree(draft / "backups")
            draft.rename(home.folder)
    if len(times) == len(homes):
        for name, pair in zip(
            ["Migrate from format 6", "  then, in the background"], zip(*times, strict=True), strict=True
        ):
            show(name, *pair)
    return homes


class Reader:
    """Does each thing once, and returns its processor time."""

    def __init__(self, workspace):
        self.workspace, self.store = workspace, workspace.store
        self.writer, self.rng = Writer(now_ms() // 60_000), random.Random(now_ms() // 60_000)
        self.queries = {kind: itertools.cycle(each) for kind, each in queries(self.store).items()}
        tabs = "WHERE length(end_ms - start_ms) = 9 ORDER BY start_ms DESC LIMIT 1"
        (self.tab,) = select_visits(self.store, tabs)

    def _visit(self, url, count, words, seconds):
        texts = [self.writer.text(0, words) for _ in range(count)]
        return simulate_visit(url, "News", texts, now_ms() - 1000 * seconds, read_through(texts, seconds))

    def _article(self):
        return self._visit(f"https://new.example/{uuid.uuid4()}", years.PASSAGES, years.PASSAGE_WORDS, years.ARTICLE_S)

    def record(self):
        events, key = self._article().events, uuid.uuid4().hex
        return sum(cpu_ms(record_events, self.store, key, events[at : at + 4]) for at in range(0, len(events), 4))

    def sense(self):
        time.sleep(0.016)
        t_ms = now_ms()
        looks = [GazeSample(t_ms - at, 0.5, 0.5, 0.06, 0.9, 0.5) for at in range(15)]
        return cpu_ms(add_gaze, self.store, looks) + cpu_ms(
            add_samples, self.store, [WristSample(HEART_RATE, t_ms, 70)]
        )

    def keep_up(self, events):
        pipeline.finish(self.workspace)
        record_events(self.store, uuid.uuid4().hex, events)
        return cpu_ms(pipeline.finish, self.workspace)

    def read_article(self):
        return self.keep_up(self._article().events)

    def read_front_page(self):
        return self.keep_up(self._visit(years.front_page_url(0), years.NEW_HEADLINES, years.HEADLINE_WORDS, 20).events)

    def rerank(self, front_page=False):
        query, results = self.writer.search(10)
        if front_page:
            results[0] = Result(years.front_page_url(0), "News", results[0].snippet)
        return cpu_ms(pipeline.rerank, self.workspace, query, results)

    def rerank_after_old_tab(self):
        (tab,) = select_visits(self.store, "WHERE visits.id = ?", [self.tab.id])
        record_events(self.store, tab.key, [Presence(tab.last_seq + 1, now_ms(), True)])
        return self.rerank()

    def find(self, kind):
        """The second time, since the system may have kept the small home's file in memory and not the large one's."""
        search_history(self.workspace, query := next(self.queries[kind]))
        return cpu_ms(search_history, self.workspace, query)

    def find_anew(self):
        return cpu_ms(search_history, self.workspace, self.writer.text(self.rng.randrange(TOPICS), 3))

    def forget(self):
        """Any article, however old."""
        pipeline.finish(self.workspace)
        page_id = self.rng.randrange(self.tab.page_id + 400)
        url = self.store.value("SELECT url FROM pages WHERE id > ? AND site LIKE 'site%' LIMIT 1", [page_id])
        return cpu_ms(forget_page, self.workspace, url)

    def forget_minutes(self):
        """From an article that was read only once, so that text is erased."""
        pipeline.finish(self.workspace)
        t_ms = self.store.value(
            "SELECT start_ms FROM visits WHERE page_id > ? AND dwell_s > 60 GROUP BY page_id"
            " HAVING (SELECT count(*) FROM visits AS same WHERE same.page_id = visits.page_id) = 1 LIMIT 1",
            [self.rng.randrange(self.tab.page_id + 300)],
        )
        return cpu_ms(forget_span, self.workspace, t_ms, t_ms + 300_000)

    def wake(self):
        with Workspace(self.workspace.home) as fresh:
            query, results = self.writer.search(10)
            return cpu_ms(live.warm, fresh) + cpu_ms(live.rerank, fresh, Search(query, results, now_ms()))


def in_the_analyst(homes):
    with contextlib.ExitStack() as stack:
        readers = [Reader(stack.enter_context(Workspace(home))) for home in homes]
        for reader in readers:
            pipeline.finish(reader.workspace)
        compare("Rerank ten results", readers, Reader.rerank, 41)
        compare("Rerank, with a front page among them", readers, lambda reader: reader.rerank(front_page=True), 15)
        compare("Rerank, back in a week-old tab", readers, Reader.rerank_after_old_tab, 15)
        compare("Load the models and rerank", readers, Reader.wake, 5)
        for kind in readers[0].queries:
            compare(f"Search the history: {kind}", readers, lambda reader, kind=kind: reader.find(kind), 31)
        compare("Search the history: a new query", readers, Reader.find_anew, 31)
        compare("Record a visit", readers, Reader.record, 15)
        compare("Record a second of gaze and pulse", readers, Reader.sense, 101)
        compare("Background update: an article", readers, Reader.read_article, 7)
        compare("Background update: a front page", readers, Reader.read_front_page, 7)
        compare("Forget a page", readers, Reader.forget, 11)
        compare("Forget five minutes", readers, Reader.forget_minutes, 5)
        for reader in readers:
            pipeline.finish(reader.workspace)
        return [[f"/history/visit/{reader.tab.id}", f"/history/visit/{reader.tab.id}/replay"] for reader in readers]


def used_ms(companion):
    server = psutil.Process(companion.process.pid)
    return 1000 * sum(sum(process.cpu_times()[:2]) for process in [server, *server.children(recursive=True)])


def serve_ms(companion, path):
    """The system counts in hundredths of a second, so this is the mean of enough requests."""
    assert companion.get(path).status == 200, path
    before_ms, count = used_ms(companion), 0
    while (spent_ms := used_ms(companion) - before_ms) < 300:
        companion.get(path)
        count += 1
    return spent_ms / count


def start_ms(companion):
    companion.stop()
    companion.start()
    companion.get("/health")
    return used_ms(companion)


def in_the_server(homes, tab_pages):
    with contextlib.ExitStack() as stack:
        companions = [stack.enter_context(RunningCompanion(home)) for home in homes]
        compare("Start", companions, start_ms, 3)
        for path in PAGES:
            compare(f"Page {path}", companions, lambda companion, path=path: serve_ms(companion, path), 3)
        for name, paths in zip(["a week-old tab", "its replay"], zip(*tab_pages, strict=True), strict=True):
            compare(f"Page of {name}", list(zip(companions, paths, strict=True)), lambda pair: serve_ms(*pair), 3)
        # A companion prints its log as it ends.
        with contextlib.redirect_stdout(None):
            stack.close()


def main():
    print(f"{'Processor time, median ms':<44}{'a week':>12}{'five years':>12}{'ratio':>9}")
    homes = build(Path(sys.argv[1]) if sys.argv[1:] else CACHE / "years")
    in_the_server(homes, in_the_analyst(homes))


if __name__ == "__main__":
    main()
