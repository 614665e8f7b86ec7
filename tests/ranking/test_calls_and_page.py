import contextlib
import sqlite3

import msgspec

from readlight.clock import now_ms
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store.corrections import site_rules
from readlight.store.rankings import ranked_result
from tests.ranking.senses import CAT, CAT_RESULTS, JAGUAR
from tests.support.companion import RunningCompanion
from tests.support.waiting import wait_for

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def test_a_ranking_is_explained_and_corrected_after_a_restart(reader, home):
    reader.read(CAT, title="Big cats")
    with RunningCompanion(home) as companion:
        ranking = companion.socket().call("rerank", query="jaguar", results=JAGUAR)
    assert b"cats" not in msgspec.json.encode(ranking)
    best = {"ranking": ranking["ranking"], "index": ranking["order"][0]}
    with RunningCompanion(home) as companion:
        socket = companion.socket()
        assert socket.call("explain", **best)["passages"][0]["title"] == "Big cats"
        socket.call("less_like_this", **best)
        socket.call("site_rule", site="https://www.Site3.example/page", rule="hide")
        again = socket.call("rerank", query="jaguar", results=JAGUAR)
        assert (again["order"][-2:], again["hidden"]) == ([best["index"], 2], [2])
        unknown = socket.ask({"type": "call", "name": "explain", "arguments": best | {"index": 99}})
        assert "no longer" in unknown["message"]


def test_the_page_shows_markup_as_text_and_refuses_what_is_not_a_rule(reader, companion, store):
    reader.read(CAT, title="<img src=x>")
    assert "&lt;img src=x&gt;" in companion.get("/interests").text
    for path, body in (("sites", "site=a.example&rule=burn"), ("sites", "site=a+b&rule=pin"), ("1", "emphasis=9")):
        assert companion.post(f"/interests/{path}", body, headers=FORM).status == 400
    assert site_rules(store) == {}


def test_a_search_waits_for_no_writer_and_counts_the_page_read_a_moment_ago(companion, store):
    socket, texts = companion.socket(), CAT.split("\n\n")
    visit = simulate_visit("https://read.example/", "Big cats", texts, now_ms() - 40_000, read_through(texts, 40))
    with store.transaction():
        record_events(store, "just-read", visit.events)
    with contextlib.closing(sqlite3.connect(store.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        # A batch that cannot be stored goes first, and its answer must not.
        socket.send({"type": "events", "visit": "held-visit", "events": visit.events})
        ranking = socket.call("rerank", query="jaguar", results=JAGUAR)
        posted = companion.post("/api/rerank", {"query": "jaguar", "results": JAGUAR}).json
        assert set(ranking["order"][:3]) == set(posted["order"][:3]) == CAT_RESULTS
        assert ranked_result(store, ranking["ranking"], 0) is None
        assert (
            companion.socket().call("explain", ranking=ranking["ranking"], index=7)["reasons"][0]["kind"] == "reading"
        )
    wait_for(lambda: ranked_result(store, ranking["ranking"], 0) and ranked_result(store, posted["ranking"], 0))


def test_a_title_or_snippet_that_is_too_long_is_cut(companion, store):
    results = [{"url": "https://long.example/", "title": "t" * 5_000, "snippet": "s" * 50_000}]
    assert companion.post("/api/rerank", {"query": "q", "results": results}).json["order"] == [0]
    began = {"kind": "visit", "seq": 0, "t_ms": now_ms(), "url": "https://long.example/", "title": "t" * 5_000}
    assert companion.socket().events("long-title", [began])["type"] == "ack"
    assert store.value("SELECT length(title) FROM pages") == 2_000
