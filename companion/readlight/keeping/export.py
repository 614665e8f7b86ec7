"""Everything in the home, in a form that needs no Readlight to read: a zip of JSON Lines files."""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import msgspec

from readlight.clock import iso_utc
from readlight.keeping.backups import Tell, new_archive
from readlight.store import tables
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import stream_gaze
from readlight.store.interest import interest_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.visits import visit_by_id
from readlight.workspace import Workspace


def write_export(workspace: Workspace, path: Path, tell: Tell = lambda _: None) -> None:
    with new_archive(workspace, path, tell) as (archive, files):
        for name, source in files:
            if name.suffix != ".db":
                archive.write(source, name.as_posix())
                continue
            with Store(source) as store:
                _write_lines(archive, name.with_name("reading.jsonl"), _reading(store))
                for table in tables.exportable_tables(store):
                    rows = _UNPACKED[table](store) if table in _UNPACKED else tables.rows_of(store, table)
                    _write_lines(archive, name.parent / "tables" / f"{table}.jsonl", rows)


def _write_lines(archive: zipfile.ZipFile, name: Path, rows: Iterable[object]) -> None:
    with archive.open(name.as_posix(), "w", force_zip64=True) as file:
        for row in rows:
            file.write(msgspec.json.encode(row) + b"\n")


def _reading(store: Store) -> Iterator[dict[str, Any]]:
    """One line a visit, in the format of `readlight import pages`."""
    for visit_id in tables.all_visit_ids(store):
        if (visit := visit_by_id(store, visit_id)) and visit.role == "page":
            text = "\n\n".join(passage.text for passage in passages_of_visit(store, visit_id).values())
            time = iso_utc(visit.start_ms)
            yield {"url": visit.url, "title": visit.title, "text": text, "dwell_s": visit.dwell_s, "time": time}


def _events(store: Store) -> Iterator[dict[str, Any]]:
    for visit_id in tables.all_visit_ids(store):
        for event in events_of_visit(store, visit_id):
            yield {"visit_id": visit_id} | msgspec.to_builtins(event)


def _interest(store: Store) -> Iterator[dict[str, Any]]:
    for visit_id in tables.all_visit_ids(store):
        for read in interest_of_visit(store, visit_id):
            kept = ("visit_id", "passage_id", "attention_s", "concentration", "interest")
            yield {name: getattr(read, name) for name in kept} | {"words": read.words()}


def _gaze(store: Store) -> Iterator[dict[str, Any]]:
    return (sample._asdict() for sample in stream_gaze(store))


# These are stored packed, and are exported as they were before packing.
_UNPACKED = {"events": _events, "gaze": _gaze, "interest": _interest}
