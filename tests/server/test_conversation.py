import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.home import Home
from readlight.protocol.messages import MAX_MESSAGE_BYTES
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.visits import visit_by_key
from tests.support.companion import RunningCompanion

T0 = 1_780_000_000_000


@pytest.fixture(scope="module")
def companion(tmp_path_factory):
    with RunningCompanion(Home(tmp_path_factory.mktemp("conversation") / "home")) as companion:
        yield companion


@pytest.fixture(scope="module")
def store(companion):
    with Store(companion.home.database) as store:
        yield store


def began(url="https://a.example/"):
    return {"kind": "visit", "seq": 0, "t_ms": T0, "url": url, "title": "A"}


def beat(seq, t_ms=None):
    return {"kind": "presence", "seq": seq, "t_ms": t_ms or T0 + seq, "present": True}


def stored(store, key):
    visit = visit_by_key(store, key)
    return visit and [event.seq for event in events_of_visit(store, visit.id)]


def test_an_acknowledged_batch_is_stored_once_however_often_it_is_sent(companion, store):
    socket = companion.socket()
    for events in [began(), beat(1)], [began(), beat(1)], [beat(1), beat(2)]:
        assert socket.events("sent-twice", events)["type"] == "ack"
    assert stored(store, "sent-twice") == [0, 1, 2]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "not json",
        "[]",
        '{"type": "nonsense"}',
        '{"type": "events", "visit": "x", "events": []}',
        '{"type": "status", "paused": "perhaps"}',
        '{"type": "call", "name": "rerank", "arguments": {"query": 1}}',
        '{"type": "call", "name": "wake", "arguments": {"a": ' + "[" * 100_000 + "]" * 100_000 + "}}",
        '{"type": "hello", "token": "\\ud800"}',
    ],
    ids=range(9),
)
def test_a_malformed_message_is_refused_and_the_next_is_served(companion, text):
    socket = companion.socket()
    socket.raw.send(text or " ")
    assert socket.reply()["code"] == "malformed"
    assert socket.ask({"type": "status"})["type"] == "ack"


@pytest.mark.parametrize("filler", ["a", "語"])
def test_an_oversized_message_is_refused_by_its_id_and_the_next_is_served(companion, store, filler):
    socket = companion.socket()
    huge = {"id": 77, "type": "events", "visit": "too-large", "events": [began()], "x": filler * 2 * MAX_MESSAGE_BYTES}
    socket.raw.send(json.dumps(huge, ensure_ascii=False))
    refusal = socket.reply()
    assert (refusal["id"], refusal["code"], refusal["retry"]) == (77, "oversized", False)
    assert socket.ask({"type": "status"})["type"] == "ack"
    assert stored(store, "too-large") is None


def test_a_batch_out_of_order_is_refused_whole(companion, store):
    socket = companion.socket()
    assert socket.events("out-of-order", [beat(1)])["code"] == "out_of_order"
    socket.events("out-of-order", [began(), beat(1, T0 + 500)])
    click = {"kind": "result_click", "seq": 3, "t_ms": T0 + 900, "index": 0}
    for events in (
        [beat(3), beat(2)],
        [beat(2, T0 + 100)],
        [beat(2, T0 + 600), click],
        [began() | {"seq": 2, "t_ms": T0 + 600}],
    ):
        assert socket.events("out-of-order", events)["code"] == "out_of_order"
    assert stored(store, "out-of-order") == [0, 1]
    assert socket.events("out-of-order", [beat(2, T0 + 600)])["type"] == "ack"


def test_a_gap_is_counted_and_a_late_event_is_not_passed_off_as_stored(companion, store):
    socket = companion.socket()
    socket.events("with-a-gap", [began(), beat(4)])
    assert visit_by_key(store, "with-a-gap").lost_events == 3
    assert socket.events("with-a-gap", [beat(2)])["code"] == "out_of_order"
    assert socket.events("with-a-gap", [beat(4)])["type"] == "ack"


def test_the_companion_applies_exclusions_and_cleans_addresses_itself(companion, store):
    socket = companion.socket()
    socket.notice("state")
    socket.call("exclude", site="private.example", excluded=True)
    assert socket.notice("state")["excluded_sites"] == ["private.example"]
    assert socket.events("excluded-site", [began("https://www.private.example/a")])["code"] == "excluded"
    assert stored(store, "excluded-site") is None
    socket.events("with-a-secret", [began("https://b.example/a?id=3&utm_source=x&access_token=s3cret")])
    assert visit_by_key(store, "with-a-secret").url == "https://b.example/a?id=3"


def test_an_extension_of_another_release_is_told_so(companion):
    socket = companion.socket(hello=False)
    assert socket.ask({"type": "hello", "token": companion.token, "protocol": 99})["code"] == "protocol"


values = st.recursive(
    st.none() | st.booleans() | st.integers(-(2**70), 2**70) | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3),
    max_leaves=6,
)


def test_any_damage_to_a_batch_gets_one_reply_and_stores_all_of_it_or_none(companion, store):
    socket, keys = companion.socket(), (f"damaged-{number}" for number in range(10**6))

    @given(st.data())
    def check(data):
        events = [began(), {"kind": "passages", "seq": 1, "t_ms": T0, "first": 0, "texts": ["Some text."]}, beat(2)]
        event = data.draw(st.sampled_from(events))
        event[data.draw(st.sampled_from(sorted(event)))] = data.draw(values)
        key = next(keys)
        socket.raw.send(json.dumps({"id": 5, "type": "events", "visit": key, "events": events}))
        reply = socket.reply()
        assert reply["id"] == 5
        assert reply.get("code") != "internal"
        assert len(stored(store, key) or []) == (3 if reply["type"] == "ack" else 0)

    check()
