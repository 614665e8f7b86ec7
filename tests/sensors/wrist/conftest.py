import json
from datetime import UTC

import pytest

from readlight.clock import LATEST_MS
from readlight.sensors.wrist.importing import import_samples
from readlight.store.wrist import SIGNALS, samples_between


class Importer:
    """Imports simulated files into a real store, and reads back what it holds."""

    def __init__(self, store, folder):
        self.store, self.folder = store, folder

    def __call__(self, content, name="samples.csv", zone=UTC, **options):
        if isinstance(content, dict | list):
            content = json.dumps(content, indent=1)
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_samples(self.store, path, zone=zone, **options)

    def samples(self, signal):
        return samples_between(self.store, signal, 0, LATEST_MS)

    def points(self, signal="heart_rate_bpm", since_ms=1_741_944_600_000):
        """(seconds since 2025-03-14 09:30 UTC, value) for each stored sample."""
        return [((sample.t_ms - since_ms) / 1000, round(sample.value, 3)) for sample in self.samples(signal)]

    def leftovers(self):
        home = self.store.path.parent
        return [*home.glob(".readlight-scratch-*/"), *home.glob("imports/*")]

    def count(self):
        return sum(len(self.samples(signal)) for signal in SIGNALS)


@pytest.fixture
def imports(store, tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    return Importer(store, folder)
