import contextlib
import itertools
import random
import sqlite3
import subprocess
import sys
import threading

import websocket

from readlight.protocol.events import PointerMoved, VisitBegan
from readlight.store.events import events_of_visit
from readlight.store.visits import count_pages, visit_by_key
from tests.support.companion import Socket
from tests.support.waiting import wait_for

T0 = 1_780_000_000_000
BATCH = 40
# The command line, on a file whose pages never end: whatever waited for the import would wait for ever.
ENDLESS = """
import itertools
from readlight.cli import main
from readlight.reading import page_import

page_import.check_pages = lambda _path: 1
page_import.read_json_lines = lambda _path, row: (
    (n, row(f"https://a.example/{n}", f"Page {n}.", 0, "A")) for n in itertools.count()
)
main()
"""


def batch(number):
    events = [PointerMoved(seq, T0 + seq, seq, -seq) for seq in range(number * BATCH, (number + 1) * BATCH)]
    return events if number else [VisitBegan(0, T0, "https://a.example/", "A"), *events[1:]]


def test_fifty_kills_under_load_lose_no_acknowledged_event_and_store_none_twice(companion, store):
    rng, keys = random.Random(8), [f"visit-{number:03}" for number in range(5)]
    acknowledged = dict.fromkeys(keys, 0)

    def send(socket, key):
        """As the extension does: a batch is sent again until it is acknowledged."""
        reply = socket.events(key, batch(acknowledged[key]))
        assert reply["type"] == "ack", reply
        acknowledged[key] += 1

    for _ in range(50):
        socket = Socket(companion.port)
        socket.ask({"type": "hello", "token": companion.token})
        # However slow the machine, every visit grows between two kills.
        for key in keys:
            send(socket, key)
        killer = threading.Timer(rng.uniform(0.01, 0.25), companion.process.kill)
        killer.start()
        with contextlib.suppress(OSError, websocket.WebSocketException):
            for key in itertools.cycle(keys):
                send(socket, key)
        killer.join()
        socket.close()
        companion.kill()
        for key, count in acknowledged.items():
            stored = visit.last_seq + 1 if (visit := visit_by_key(store, key)) else 0
            assert stored in (count * BATCH, (count + 1) * BATCH)
        companion.start()

    assert store.value("PRAGMA integrity_check") == "ok"
    assert min(acknowledged.values()) >= 50
    for key, count in acknowledged.items():
        stored = events_of_visit(store, visit_by_key(store, key).id)
        assert stored == [event for number in range(count + 1) for event in batch(number)][: len(stored)]


def test_another_writer_holds_up_neither_the_server_nor_the_batch_that_waits_for_it(companion, store):
    socket = companion.socket()
    with contextlib.closing(sqlite3.connect(store.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        socket.send({"type": "events", "visit": "held-visit", "events": batch(0)})
        assert companion.get("/settings").status == 200
        assert visit_by_key(store, "held-visit") is None
    assert socket.reply()["type"] == "ack"


def test_recording_and_reranking_go_on_during_a_long_import(companion, home, store, tmp_path):
    (tmp_path / "pages.jsonl").touch()
    socket = companion.socket()
    socket.call("wake")
    with subprocess.Popen([sys.executable, "-c", ENDLESS, "import", "pages", tmp_path / "pages.jsonl"]) as importing:
        try:
            wait_for(lambda: count_pages(store))
            assert socket.events("meanwhile", batch(0))["type"] == "ack"
            assert socket.call("rerank", query="a", results=[{"url": "https://b.example/"}])["order"] == [0]
            stored = count_pages(store)
            wait_for(lambda: count_pages(store) > stored)
        finally:
            importing.kill()
