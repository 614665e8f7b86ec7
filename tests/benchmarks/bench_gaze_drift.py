"""Gaze error over an hour for simulated strangers who lean, turn and drift, with and without learning from clicks."""

import tempfile
from pathlib import Path

import numpy as np

from readlight.sensors.camera.session import CameraSession
from readlight.store.database import Store
from tests.support.simulated_eyes import SimulatedReader

READERS = 12
# A quarter of each minute is spent reading.
READ_FIXATIONS = 56
MINUTES = 60
KNOCKED_AT_MINUTE = 30
PERIODS = [(0, 5), (5, 15), (15, 30), (30, 35), (35, 45), (45, 60)]


def hour(store, seed, dots, learning):
    reader, session = SimulatedReader(seed, stranger=True), CameraSession(store, f"{seed} {dots} {learning}")
    if dots:
        reader.calibrate(session)
    errors, clicks = [], []
    for minute in range(MINUTES):
        if minute == KNOCKED_AT_MINUTE:
            # About 8 degrees, as when a lamp is switched on or glasses slip.
            reader.drift += (0.015, -0.013)
        clicks += reader.spend_minute(session, learning)
        errors.append(reader.read(session, fixations=READ_FIXATIONS))
    return errors, clicks


def main():
    print("Mean error in mm (and the error that the samples expected), by minute")
    print(f"{'':24}" + "".join(f"{f'{start}-{end}':>10}" for start, end in PERIODS))
    for label, dots, learning in [
        ("Dots, then only reading", True, False),
        ("Dots, then clicks", True, True),
        ("No calibration", False, False),
        ("Clicks alone", False, True),
    ]:
        with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "bench.db")) as store:
            runs = [hour(store, seed, dots, learning) for seed in range(READERS)]
        errors = np.mean([errors for errors, _ in runs], axis=0)
        cells = ["{:.0f} ({:.0f})".format(*errors[start:end].mean(axis=0)) for start, end in PERIODS]
        print(f"{label:24}" + "".join(f"{cell:>10}" for cell in cells))
        if learning:
            watched, learned = np.array([click for _, clicks in runs for click in clicks]).T
            print(f"  rejected: {1 - learned[~watched].mean():.0%} of unwatched clicks, ", end="")
            print(f"{1 - learned[watched].mean():.0%} of watched ones")


if __name__ == "__main__":
    main()
