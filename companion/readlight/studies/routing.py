"""Sends each batch to the history of the person who was at the browser, however long it waited in the queue.

The extension marks a visit with the session in which it began. The times are checked too, since a browser that was
cut off can have missed the start or end of a session or a task.
"""

from collections.abc import Sequence

from readlight.home import Home
from readlight.protocol.events import AnyEvent, VisitBegan
from readlight.reading.recording import record_events
from readlight.store.database import Store
from readlight.store.forgetting import note_forgotten_visit
from readlight.studies.folders import open_study, pseudonyms, read_participant, study_names
from readlight.studies.protocol import Protocol
from readlight.studies.records import Participant
from readlight.studies.sites import is_listed


def record_for_participant(
    store: Store, protocol: Protocol, participant: Participant | None, visit: str, events: Sequence[AnyEvent]
) -> list[AnyEvent]:
    """Keeps only what happened during a task, on the study's sites. Returns the events that were new."""
    first, runs = events[0], participant.runs if participant else ()
    if isinstance(first, VisitBegan) and not is_listed(first.url, protocol.recorded_sites):
        runs = ()
    return _record_part(store, visit, events, [e for e in events if any(run.covers(e.t_ms) for run in runs)])


def record_for_absent_owner(store: Store, away_since_ms: int, visit: str, events: Sequence[AnyEvent]) -> None:
    _record_part(store, visit, events, [event for event in events if event.t_ms < away_since_ms])


def record_for_earlier_session(home: Home, session_id: str, visit: str, events: Sequence[AnyEvent]) -> None:
    """If the participant has withdrawn, the events are dropped."""
    name, _, pseudonym = session_id.partition("/")
    if name not in study_names(home) or pseudonym not in pseudonyms(study := open_study(home, name)):
        return
    participant = read_participant(study, pseudonym)
    with Store(study.home_of(pseudonym).database, durable=True) as store:
        record_for_participant(store, study.protocol, participant, visit, events)


def _record_part(store: Store, visit: str, events: Sequence[AnyEvent], part: Sequence[AnyEvent]) -> list[AnyEvent]:
    if events[0].seq == 0 and not (part and part[0] is events[0]):
        # So that the visit's later batches are dropped too, and are not taken for a loss.
        note_forgotten_visit(store, visit)
        return []
    return record_events(store, visit, part) if part else []
