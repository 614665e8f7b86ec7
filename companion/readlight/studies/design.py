"""Keeps a study the same for all its participants. Wording can be mended; what the data's meaning rests on cannot."""

import msgspec

from readlight.errors import ReadlightError
from readlight.home import write_private
from readlight.studies.folders import Study, pseudonyms
from readlight.studies.protocol import Protocol


def _design_of(protocol: Protocol) -> dict[str, object]:
    design = {
        "sensors": sorted(set(protocol.sensors)),
        "conditions": protocol.conditions,
        "tasks": [(task.name, task.compared, task.ideal_order) for task in protocol.tasks],
        "questions": [(q.name, q.kind, q.when, q.tasks, q.points, q.choices) for q in protocol.questions],
    }
    return msgspec.json.decode(msgspec.json.encode(design), type=dict[str, object])


def fix_design(study: Study) -> None:
    """At each consent, which `check_design` has preceded."""
    write_private(study.folder / "design.json", msgspec.json.encode(_design_of(study.protocol)))


def check_design(study: Study) -> None:
    path = study.folder / "design.json"
    if not pseudonyms(study) or not path.exists():
        return
    try:
        fixed = msgspec.json.decode(path.read_bytes(), type=dict[str, object])
    except msgspec.DecodeError as error:
        raise ReadlightError(f"{path} is damaged. Delete it, and the next consent writes it again.") from error
    if changed := [part for part, value in _design_of(study.protocol).items() if fixed.get(part) != value]:
        raise ReadlightError(
            f"The {' and '.join(changed)} of {study.name} differ from those that its participants had. "
            "Undo the change, or make a new study."
        )
