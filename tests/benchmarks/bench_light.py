"""What it costs to leave Readlight on: start-up, idling, event rate, storage, and growth with the history.

Reading and the history are simulated. Each figure stands beside a baseline from the same run. To compare
idling with ActivityWatch, install aw-server in an environment of its own and give that program's path as the argument.
"""

import os
import random
import socket
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

import msgspec
import psutil

from readlight import pipeline
from readlight.clock import now_ms
from readlight.home import Home
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.workspace import Workspace
from tests.benchmarks.histories import SIZES, Writer, simulated_home
from tests.support.companion import RunningCompanion
from tests.support.history import read
from tests.support.main_job import RESULTS, SENSES, TEXTS
from tests.support.waiting import wait_for

# The real command, with the analyst's ten idle minutes cut short so that the run need not wait them out.
SOON_IDLE = "import readlight.cli.serve as s; s.patch_for_serving(); import readlight.server.children.analyst as a; "
SOON_IDLE += "a.IDLE_S = 8"
COMMAND = [sys.executable, "-c", f"{SOON_IDLE}; from readlight.cli import main; main()"]
BARE_FLASK = "from gevent import monkey, pywsgi; monkey.patch_all(); import flask, flask_sock, sys; flask.Flask('a')"
IDLE_WATCH_S = 60
SEARCH = {
    "query": "jaguar",
    "results": [{"url": f"https://{n}.example/", "title": t, "snippet": s} for n, (_, t, s) in enumerate(RESULTS)],
}


def show(what, figure, beside=""):
    print(f"{what:<52}{figure:>14}   {beside}", flush=True)


def tree(companion):
    server = psutil.Process(companion.process.pid)
    return [server, *server.children(recursive=True)]


def resident_mb(companion):
    return sum(process.memory_info().rss for process in tree(companion)) / 1e6


def seconds(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def start_up(companion):
    def restart():
        companion.stop()
        return seconds(lambda: (companion.start(), companion.get("/health")))

    bare = statistics.median(seconds(lambda: subprocess.run([sys.executable, "-c", BARE_FLASK])) for _ in range(5))
    show(
        "Ready to serve, median of 5",
        f"{statistics.median(restart() for _ in range(5)):.2f} s",
        f"bare Flask {bare:.2f} s",
    )


@contextmanager
def activitywatch(program):
    """Its server with an empty history, and a function that makes one request. Linux only: its folders follow XDG."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def ask():
        with closing(HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("GET", "/api/0/buckets/")
            assert connection.getresponse().status == 200

    with tempfile.TemporaryDirectory() as folder:
        folders = {f"XDG_{kind}_HOME": folder for kind in ("CONFIG", "DATA", "CACHE", "STATE")}
        command = [program, "--host", "127.0.0.1", "--port", str(port)]
        with psutil.Popen(command, env=os.environ | folders, stderr=subprocess.DEVNULL) as server:
            try:
                wait_for(server.net_connections)
                yield server, ask
            finally:
                server.terminate()


def watch_idle(name, server, ask):
    before_s = sum(server.cpu_times()[:4])
    for _ in range(IDLE_WATCH_S // 20):
        ask()
        time.sleep(20)
    used = (sum(server.cpu_times()[:4]) - before_s) / IDLE_WATCH_S
    show(f"Idle, {name}", f"{server.memory_info().rss / 1e6:.0f} MB", f"{100 * used:.2f} % of one core")


def idle(companion):
    extension = companion.socket()
    companion.post("/api/rerank", SEARCH)
    # The first look at unfinished work wakes the analyst once more, 20 s after the start.
    time.sleep(25)
    wait_for(lambda: len(tree(companion)) == 1, 300)
    watch_idle("extension connected, models unloaded", tree(companion)[0], lambda: extension.ask({"type": "status"}))
    for program in sys.argv[1:]:
        with activitywatch(program) as peer:
            watch_idle("ActivityWatch's server", *peer)
    began = time.perf_counter()
    first = SENSES[companion.post("/api/rerank", SEARCH).json["order"][0]]
    outcome = "reordered" if first == "cat" else "NOT reordered"
    show("First search after a rest", f"{time.perf_counter() - began:.2f} s", f"{outcome}; a page waits 2 s")


def ranking(companion, writer, pages):
    def once():
        query, results = writer.search(10)
        return seconds(lambda: companion.post("/api/rerank", {"query": query, "results": results}))

    times = [once() for _ in range(40)]
    companion.get("/api/search?q=spotted+cat")
    show(f"Ranking over {pages:,} pages: memory, all processes", f"{resident_mb(companion):.0f} MB")
    show(f"Ranking over {pages:,} pages: median request", f"{1000 * statistics.median(times):.0f} ms")


def event_rate(companion, folder, batch_size=50, batches=600):
    extension, t_ms = companion.socket(), now_ms() - 3_600_000
    stream = [events.PointerMoved(seq, t_ms + seq, seq % 900, seq % 700) for seq in range(batch_size * batches)]
    stream[0] = events.VisitBegan(0, t_ms, "https://rate.example/", "Rate")
    cut = [stream[start : start + batch_size] for start in range(0, len(stream), batch_size)]

    def through_the_socket():
        for batch in cut:
            assert extension.events("event-rate", batch)["type"] == "ack"

    def straight_into_sqlite():
        with closing(sqlite3.connect(folder / "plain.db")) as plain:
            plain.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE events (json)")
            for batch in cut:
                with plain:
                    plain.executemany("INSERT INTO events VALUES (?)", [[msgspec.json.encode(e)] for e in batch])

    rate, plain_rate = (len(stream) / seconds(way) for way in (through_the_socket, straight_into_sqlite))
    show(f"Events committed, in batches of {batch_size}", f"{rate:,.0f} /s", f"SQLite alone {plain_rate:,.0f} /s")


def storage(home, writer):
    """Twelve articles of 1,500 words, five minutes each, with pointing and scrolling a third of the time."""
    rng, raw_bytes, t_ms = random.Random(1), 0, now_ms() - 2 * 3_600_000
    with Workspace(home) as workspace:
        store = workspace.store

        def size():
            return store.value("PRAGMA page_count") * store.value("PRAGMA page_size")

        empty = size()
        for number in range(12):
            texts = [writer.text(number, 75) for _ in range(20)]
            visit = simulate_visit(
                f"https://a.example/{number}", "A", texts, t_ms, read_through(texts, 300), camera=True
            )
            stream = restless(visit.events, rng)
            for start in range(0, len(stream), 6):
                record_events(store, f"storage-{number}", stream[start : start + 6])
            gaze = [s._replace(x=s.x + rng.gauss(0, 0.03), y=s.y + rng.gauss(0, 0.03)) for s in visit.gaze]
            add_gaze(store, gaze)
            raw_bytes, t_ms = raw_bytes + len(msgspec.json.encode([stream, gaze])), visit.end_ms
        pipeline.finish(workspace)
        show(
            "Stored for an hour with the camera, indexes included",
            f"{(size() - empty) / 1e6:.1f} MB",
            f"as JSON {raw_bytes / 1e6:.1f} MB",
        )


def restless(quiet, rng):
    """Adds pointer and viewport events at the extension's highest rates, ten and five a second."""
    stream, viewport = [], None
    for event in quiet:
        if viewport and event.t_ms - stream[-1].t_ms > 1_000 and rng.random() < 1 / 3:
            for step, t_ms in enumerate(range(stream[-1].t_ms, event.t_ms, 100)):
                stream.append(events.PointerMoved(0, t_ms, rng.randrange(1440), rng.randrange(800)))
                if step % 2:
                    shift = round(rng.uniform(-30, 30), 1)
                    shown = [events.Shown(s.passage, s.x_client_px, s.y_client_px - shift) for s in viewport.shown]
                    stream.append(events.ViewportShown(0, t_ms, 0, viewport.scroll_y_px + shift, shown))
        viewport = event if isinstance(event, events.ViewportShown) else viewport
        stream.append(event)
    return [msgspec.structs.replace(event, seq=seq) for seq, event in enumerate(stream)]


def main():
    writer = Writer(2)
    with tempfile.TemporaryDirectory() as folder:
        storage(Home(Path(folder)), writer)
    for pages in SIZES:
        with simulated_home(pages) as home, RunningCompanion(home) as companion:
            ranking(companion, writer, pages)
    with simulated_home(SIZES[-1]) as home:
        with Workspace(home) as workspace:
            read(workspace.store, "https://cat.example/", "Jaguars", [TEXTS["cat"]], now_ms() - 60_000)
            pipeline.finish(workspace)
        with RunningCompanion(home, command=COMMAND) as companion:
            start_up(companion)
            idle(companion)
            event_rate(companion, home.folder)


if __name__ == "__main__":
    main()
