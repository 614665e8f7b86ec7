"""A BIDS data set (1.11). Each task is a recording in `beh`, and all its times count from the task's start."""

import gzip
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import msgspec

from readlight.clock import LATEST_MS
from readlight.protocol import events
from readlight.reading.trackers import tracker_first
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_between
from readlight.studies.exports import bids_signals
from readlight.studies.exports.cells import Cell, write_tsv
from readlight.studies.exports.dictionary import sidecar_columns
from readlight.studies.exports.source import Source
from readlight.studies.histories import visits_of
from readlight.studies.protocol import Protocol
from readlight.studies.records import Display, Participant, TaskRun

BIDS_VERSION = "1.11.1"


def write_bids(source: Source, folder: Path) -> None:
    _describe(source, folder)
    _write_people(source, folder)
    instructions = {task.name: task.instructions for task in source.protocol.tasks}
    labels = task_labels([*instructions, *(run.task for each in source.participants for run in each.runs)])
    for participant, copy in source.copies():
        subject, counts, numbers = (
            f"sub-{participant.pseudonym}",
            Counter(r.task for r in participant.runs),
            Counter[str](),
        )
        for run in participant.runs:
            numbers[run.task] += 1
            repeat = f"_run-{numbers[run.task]}" if counts[run.task] > 1 else ""
            stem = folder / subject / "beh" / f"{subject}_task-{labels[run.task]}{repeat}"
            stem.parent.mkdir(parents=True, exist_ok=True)
            task = {"TaskName": labels[run.task], "TaskDescription": f"The protocol's task “{run.task}”."}
            task |= {"Instructions": instructions[run.task]} if run.task in instructions else {}
            _write_run(copy.store, participant, run, stem, task)


def task_labels(names: Iterable[str]) -> dict[str, str]:
    """BIDS allows only letters and digits, which can make two names one."""
    labels: dict[str, str] = {}
    for name in dict.fromkeys(names):
        label = stem = re.sub("[^a-z0-9]", "", name.lower())[:40] or "task"
        number = 1
        while label in labels.values():
            number += 1
            label = f"{stem}{number}"
        labels[name] = label
    return labels


def _describe(source: Source, folder: Path) -> None:
    protocol = source.protocol
    _write_json(
        folder / "dataset_description.json",
        {"Name": protocol.title, "BIDSVersion": BIDS_VERSION, "DatasetType": "raw"}
        | ({"Authors": protocol.authors} if protocol.authors else {})
        | {"GeneratedBy": [{"Name": "Readlight", "Version": version("readlight")}]},
    )
    paragraphs = [
        protocol.title,
        "A reading study, recorded with Readlight by the protocol in code/protocol.toml. Each task is "
        "one recording, and all times count from its start. Its events tell which page was in front, and how far it "
        "was scrolled.",
        "Each gaze sample has its expected error. A webcam's tells paragraphs apart, not words. Samples can come "
        "unevenly, so go by the timestamp column and not by SamplingFrequency.",
    ]
    if simulated := sum(participant.simulated for participant in source.participants):
        paragraphs.append(f"SIMULATED DATA: {simulated} of {len(source.participants)} participants are not people.")
    if source.without_text:
        paragraphs.append("Page text, titles, addresses and queries were left out. Numbers stand in for them.")
    (folder / "README").write_text("\n\n".join(paragraphs) + "\n", encoding="utf-8")
    (folder / "code").mkdir()
    (folder / "code" / "protocol.toml").write_text(source.protocol_toml, encoding="utf-8")


def _write_people(source: Source, folder: Path) -> None:
    rows = [
        (f"sub-{each.pseudonym}", each.simulated, " ".join(each.condition_order), each.finished_ms is not None)
        for each in source.participants
    ]
    _write_table(folder / "participants", sidecar_columns("participants"), rows)
    asked = {(answer.question, answer.task): None for each in source.participants for answer in each.answers}
    if asked:
        columns = {"participant_id": sidecar_columns("participants")["participant_id"]}
        columns |= {f"{name}.{task or 'study'}": _question_column(source.protocol, name) for name, task in asked}
        answers = [
            (f"sub-{each.pseudonym}", *map({(a.question, a.task): a.value for a in each.answers}.get, asked))
            for each in source.participants
        ]
        (folder / "phenotype").mkdir()
        _write_table(folder / "phenotype" / "answers", columns, answers)


def _question_column(protocol: Protocol, name: str) -> dict[str, str]:
    for question in protocol.questions:
        if question.name == name:
            scale = f" From 1 ({question.low or 'low'}) to {question.points} ({question.high or 'high'})."
            return {"Description": question.text + (scale if question.kind == "scale" else "")}
    return {"Description": "A question that has since been taken out of the protocol."}


def _write_run(store: Store, participant: Participant, run: TaskRun, stem: Path, task: Mapping[str, str]) -> None:
    later_ms = (other.start_ms for other in participant.runs if other.start_ms > run.start_ms)
    end_ms = run.end_ms or min(later_ms, default=LATEST_MS)
    columns = sidecar_columns("events")
    rows = [
        [
            (happening | {"onset": (t_ms - run.start_ms) / 1000, "condition": run.condition}).get(name)
            for name in columns
        ]
        for t_ms, happening in sorted(_happenings(store, run, end_ms), key=lambda pair: pair[0])
    ]
    screen = {"StimulusPresentation": _presentation(participant.display)}
    _write_table(Path(f"{stem}_events"), columns, rows, {**task, **screen})

    gaze = tracker_first(gaze_between(store, run.start_ms, end_ms))
    signals = [*bids_signals.eye_files(participant, gaze, run.start_ms), *bids_signals.wrist_files(store, run, end_ms)]
    for suffix, sidecar, samples in signals:
        _write_json(Path(f"{stem}_{suffix}.json"), {**task, **sidecar})
        # With no name or date in its header, as the validator asks.
        with (
            Path(f"{stem}_{suffix}.tsv.gz").open("wb") as raw,
            gzip.GzipFile("", "wb", 6, raw, mtime=0) as packed,
            io.TextIOWrapper(packed, "utf-8", newline="") as file,
        ):
            write_tsv(file, samples)


def _happenings(store: Store, run: TaskRun, end_ms: int) -> Iterator[tuple[int, dict[str, Cell]]]:
    yield run.start_ms, {"trial_type": "task", "duration": (run.end_ms - run.start_ms) / 1000 if run.end_ms else None}
    for start_ms, stop_ms in run.breaks:
        yield (
            start_ms,
            {"trial_type": "break", "duration": (stop_ms - start_ms) / 1000 if stop_ms < LATEST_MS else None},
        )
    for visit in visits_of(store, run.start_ms, end_ms):
        present = False
        for event in events_of_visit(store, visit.id):
            if isinstance(event, events.Presence):
                if event.present == present:
                    continue
                present = event.present
            if run.start_ms <= event.t_ms <= end_ms and (cells := _cells_of(event)):
                yield event.t_ms, {"duration": 0, "visit": visit.key, **cells}


def _cells_of(event: events.AnyEvent) -> dict[str, Cell] | None:
    match event:
        case events.VisitBegan():
            return {"trial_type": "open", "url": event.url, "text": event.title}
        case events.Presence():
            return {"trial_type": "arrive" if event.present else "leave"}
        case events.WindowPlaced(screen=screen):
            x, y = event.origin_x_screen_px - screen.left_screen_px, event.origin_y_screen_px - screen.top_screen_px
            return {"trial_type": "window", "x": x, "y": y, "pixel_ratio": event.pixel_ratio}
        case events.ViewportShown():
            return {"trial_type": "scroll", "x": event.scroll_x_px, "y": event.scroll_y_px}
        case events.Clicked():
            return {"trial_type": "click", "x": event.x_client_px, "y": event.y_client_px}
        case events.Searched():
            return {"trial_type": "search", "text": event.query}
        case events.ResultClicked():
            return {"trial_type": "result_click", "engine_rank": event.index + 1}
    return None


def _presentation(display: Display | None) -> dict[str, object]:
    software: dict[str, object] = {"SoftwareName": "Readlight", "SoftwareVersion": version("readlight")}
    if display is None:
        return software
    return software | {
        "ScreenDistance": round(display.distance_mm / 1000, 4),
        "ScreenOrigin": ["top", "left"],
        "ScreenResolution": [display.width_px, display.height_px],
        "ScreenSize": [round(display.width_mm / 1000, 4), round(display.height_mm / 1000, 4)],
    }


def _write_table(
    stem: Path, columns: Mapping[str, Any], rows: Iterable[Sequence[Cell]], extra: Mapping[str, Any] | None = None
) -> None:
    _write_json(Path(f"{stem}.json"), {**(extra or {}), **columns})
    with Path(f"{stem}.tsv").open("w", encoding="utf-8", newline="") as file:
        write_tsv(file, [list(columns), *rows])


def _write_json(path: Path, content: Mapping[str, Any]) -> None:
    path.write_bytes(msgspec.json.format(msgspec.json.encode(content)) + b"\n")
