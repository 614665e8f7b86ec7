"""Keeps a study the same for all its participants. Wording can be mended; what the data's meaning rests on cannot."""

import msgspec

from readlight.errors import ReadlightError
from readlight.home import write_private
from readlight.studies.folders import Study, pseudonyms
from readlight.studies.protocol import PAGES, SEARCHES
from readlight.studies.stimuli import page_digests


def _design_of(study: Study) -> dict[str, object]:
    protocol = study.protocol
    own_tasks = [task for task in protocol.tasks if any(each.startswith((PAGES, SEARCHES)) for each in task.starts)]
    stimuli = [(task.name, task.start) for task in own_tasks], protocol.searches, page_digests(study.folder)
    design = {
        "sensors": sorted(set(protocol.sensors)),
        "conditions": protocol.conditions,
        "tasks": [(task.name, task.compared, task.ideal_order) for task in protocol.tasks],
        "questions": [(q.name, q.kind, q.when, q.tasks, q.points, q.choices) for q in protocol.questions],
        "groups": protocol.design,
        "rules for blinding": (protocol.blind, protocol.result_delay_ms),
        "rules for calibration": protocol.click_calibration,
        "time limits": [task.time_limit_s for task in protocol.tasks],
        "pages and searches": stimuli,
    }
    return msgspec.json.decode(msgspec.json.encode(design), type=dict[str, object])


def fix_design(study: Study) -> None:
    """At each consent, which `check_design` has preceded."""
    write_private(study.folder / "design.json", msgspec.json.encode(_design_of(study)))


def check_design(study: Study) -> None:
    path = study.folder / "design.json"
    if not pseudonyms(study) or not path.exists():
        return
    try:
        fixed = msgspec.json.decode(path.read_bytes(), type=dict[str, object])
    except msgspec.DecodeError as error:
        raise ReadlightError(f"{path} is damaged. Delete it, and the next consent writes it again.") from error
    # The first release fixed fewer parts.
    if changed := [part for part, value in _design_of(study).items() if fixed.get(part, value) != value]:
        raise ReadlightError(
            f"The {' and '.join(changed)} of {study.name} differ from those that its participants had. "
            "Undo the change, or make a new study."
        )
