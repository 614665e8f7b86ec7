"""The events of each visit."""

import zlib
from collections.abc import Sequence
from typing import TypeVar

import msgspec

from readlight.protocol.events import AnyEvent, PassagesFound
from readlight.store.database import Store
from readlight.store.passages import passages_of_visit

# Reading is a trickle of small batches, which compress badly alone. So each joins the last row until that is this big.
_ROW_BYTES = 1_500
# Stands for a text that is in the passages table.
_ELSEWHERE = "-"

T = TypeVar("T")

_decoder = msgspec.json.Decoder(list[AnyEvent])


def append_events(store: Store, visit_id: int, events: Sequence[AnyEvent]) -> None:
    first_seq = events[0].seq
    body = msgspec.json.encode([_without_texts(event) for event in events])
    with store.transaction():
        for last_first_seq, last_body in store.rows(
            "SELECT first_seq, body FROM events WHERE visit_id = ? ORDER BY first_seq DESC LIMIT 1", [visit_id]
        ):
            if len(last_body) < _ROW_BYTES:
                first_seq, body = last_first_seq, zlib.decompress(last_body)[:-1] + b"," + body[1:]
        store.execute("INSERT OR REPLACE INTO events VALUES (?, ?, ?)", [visit_id, first_seq, zlib.compress(body)])


def replace_events(store: Store, visit_id: int, events: Sequence[AnyEvent]) -> None:
    """Only forgetting rewrites the record."""
    with store.transaction():
        store.execute("DELETE FROM events WHERE visit_id = ?", [visit_id])
        if events:
            append_events(store, visit_id, events)


def events_of_visit(store: Store, visit_id: int) -> list[AnyEvent]:
    """In order, and exactly as they were received."""
    events = stored_events(store, visit_id, _decoder)
    passages = passages_of_visit(store, visit_id)
    for event in events:
        if isinstance(event, PassagesFound):
            numbers = range(event.first, event.first + len(event.texts))
            # A number is missing only if the visit was deleted between the two queries.
            event.texts = [passages[number].text for number in numbers if number in passages]
    return events


def stored_events(store: Store, visit_id: int, decoder: msgspec.json.Decoder[list[T]]) -> list[T]:
    """In order, without the passages' texts. A decoder of fewer fields is quicker."""
    bodies = store.rows("SELECT body FROM events WHERE visit_id = ? ORDER BY first_seq", [visit_id])
    return [event for (body,) in bodies for event in decoder.decode(zlib.decompress(body))]


def _without_texts(event: AnyEvent) -> AnyEvent:
    if isinstance(event, PassagesFound):
        return msgspec.structs.replace(event, texts=[_ELSEWHERE] * len(event.texts))
    return event
