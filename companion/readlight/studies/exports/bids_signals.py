"""The continuous recordings of a BIDS data set: gaze, its fixations, and the wristband."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from readlight.clock import DAY_MS
from readlight.errors import ReadlightError
from readlight.reading.arousal import heart_rate
from readlight.reading.fixations import detect_fixations
from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.gaze import GazeSample
from readlight.studies.exports.cells import Cell
from readlight.studies.exports.dictionary import sidecar_columns
from readlight.studies.records import Display, Participant, TaskRun

# A wrist file has a row for every second, whether or not the band was worn.
LONGEST_TASK_DAYS = 100


class SignalFile(NamedTuple):
    suffix: str
    sidecar: dict[str, Any]
    rows: Iterable[Sequence[Cell]]


def eye_files(participant: Participant, samples: Sequence[GazeSample], start_ms: int) -> Iterator[SignalFile]:
    """With no measured display there are no pixels or degrees, so gaze stays in fractions of the screen."""
    if len(samples) < 2:
        return
    display, columns = participant.display, sidecar_columns("eye")
    width, height = (display.width_px, display.height_px) if display else (1, 1)
    table = np.array(samples, float) * (1, width, height, width, 1, 1) - (start_ms, 0, 0, 0, 0, 0)
    if display is None:
        for name in ("x_coordinate", "y_coordinate", "expected_error"):
            columns[name] |= {"Units": "fraction of the screen"}
    errors_deg = [each.error_deg for each in participant.calibrations if each.kept and each.t_ms <= samples[-1].t_ms]
    sidecar = {
        "PhysioType": "eyetrack",
        "RecordedEye": "cyclopean",
        "SampleCoordinateSystem": "gaze-on-screen" if display else "custom",
        "EyeTrackingMethod": "simulated" if participant.simulated else "webcam",
        "SamplingFrequency": round(1000 / float(np.median(np.diff(table[:, 0]))), 2),
        "StartTime": float(table[0, 0]) / 1000,
        "CalibrationCount": len(errors_deg),
        **({"AverageCalibrationError": round(errors_deg[-1], 3)} if errors_deg else {}),
        "Columns": list(columns),
    }
    yield SignalFile("recording-eye1_physio", sidecar | columns, table.tolist())
    if display and (fixations := detect_fixations(table[:, 0], table[:, 1], table[:, 2], _px_per_degree(display))):
        columns = sidecar_columns("fixations")
        description = "Fixations by a velocity threshold. From a webcam they are coarse."
        yield SignalFile(
            "recording-eye1_physioevents",
            {"Description": description, "OnsetSource": "timestamp", "Columns": list(columns)} | columns,
            [
                (f.start_ms, (f.end_ms - f.start_ms) / 1000, "fixation", round(f.x_px, 1), round(f.y_px, 1))
                for f in fixations
            ],
        )


def wrist_files(store: Store, run: TaskRun, end_ms: int) -> Iterator[SignalFile]:
    """BIDS wants one even rate, so each row is the mean of one second's good samples."""
    described = sidecar_columns("wrist")
    by_second: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for signal in described:
        if signal == wrist.HEART_RATE:
            samples = heart_rate(store, run.start_ms, end_ms)
        else:
            samples = wrist.samples_between(store, signal, run.start_ms, end_ms)
        for sample in samples:
            if sample.is_good:
                by_second[signal][(sample.t_ms - run.start_ms) // 1000].append(sample.value)
    if not by_second:
        return
    first, last = min(map(min, by_second.values())), max(map(max, by_second.values()))
    if (last - first) * 1000 > LONGEST_TASK_DAYS * DAY_MS:
        raise ReadlightError(
            f"The task {run.task} ran for over {LONGEST_TASK_DAYS} days. Export it with --csv instead."
        )
    sidecar = {"PhysioType": "generic", "SamplingFrequency": 1, "StartTime": first, "Columns": list(by_second)}
    yield SignalFile(
        "recording-wrist_physio",
        sidecar | {signal: described[signal] for signal in by_second},
        (
            [fmean(values[second]) if second in values else None for values in by_second.values()]
            for second in range(first, last + 1)
        ),
    )


def _px_per_degree(display: Display) -> float:
    return display.distance_mm * math.tan(math.radians(1)) * display.width_px / display.width_mm
