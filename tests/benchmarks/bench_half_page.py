"""The share of attention that the half of a page that was read gets, with no calibration. No camera gives 0.5.

Needs the evaluation data: set READLIGHT_TEST_DATA to its folder.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np

from readlight.sensors.camera.session import CameraSession
from readlight.store.database import Store
from tests.support.half_page import SHIFTS, middle_of, observe_halves, right_shares, shares
from tests.support.simulated_eyes import SCREEN, SimulatedReader

STRANGERS = 100
FIXATIONS = 110


def stranger_shares(store, seed):
    reader, right = SimulatedReader(seed, stranger=True), []
    for half in 0, 1:
        places = reader.random.uniform((0.05, 0.05 + 0.47 * half), (0.95, 0.48 + 0.47 * half), (FIXATIONS, 2))
        seen = [frame for x, y in places for frame in reader.look(x, y, 4)]
        right.append(shares(CameraSession(store, "never seen"), SCREEN, seen)[half])
    return right


def row(label, right):
    right = np.ravel(right)
    print(f"{label:62} worst {right.min():.2f}, mean {right.mean():.2f}, under 0.4: {np.mean(right < 0.4):.0%}")


def main():
    data = Path(os.environ.get("READLIGHT_TEST_DATA") or sys.exit(__doc__))
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "bench.db")) as store:
        halves = observe_halves(data, Path(folder))

        def shifted(**alteration):
            return [right_shares(store, halves, shift=shift, **alteration) for shift in SHIFTS.values()]

        middle = middle_of(halves)
        plain, weak = shifted(), shifted(travel=1 / 3, about=middle)
        row("As recorded", plain[0])
        row("Pupils shifted up or down", plain[1:])
        row("Their travel cut to a third, shifted or not", weak)
        row("All of those", plain + weak)
        row("The lids' travel cut too", shifted(travel=1 / 3, lid_travel=1 / 3, about=middle))
        row("Travel cut towards the top of the screen, shifted or not", shifted(travel=1 / 3))
        row("Simulated strangers", [stranger_shares(store, seed) for seed in range(STRANGERS)])


if __name__ == "__main__":
    main()
