import re

import pytest
from click.testing import CliRunner

from readlight import pipeline
from readlight.cli.wrist import wrist
from readlight.clock import LATEST_MS
from readlight.store.visits import Page, add_visit, waiting_visits
from readlight.store.wrist import HEART_RATE, WristSample, add_samples, samples_between

# 2025-03-14 09:30 UTC.
T0 = 1_741_944_600_000


def run(*arguments):
    return CliRunner().invoke(wrist, list(map(str, arguments)))


def times(store):
    return [sample.t_ms - T0 for sample in samples_between(store, HEART_RATE, 0, LATEST_MS)]


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("time,heart rate\n2025-03-14 09:30:00,70\n2025-03-14 09:30:01,71\n2025-03-14 09:30:02.5,72\n")
    return path


def test_a_dry_run_shows_the_times_and_stores_nothing(store, file):
    printed = run("import", file, "--tz", "Europe/Berlin", "--dry-run").stdout
    assert "3 samples  2025-03-14T08:30:00" in printed
    assert "nothing was stored" in printed
    assert times(store) == []


def test_the_command_that_an_import_prints_takes_it_back_and_leaves_the_rest(workspace, store, file, monkeypatch):
    monkeypatch.setattr("readlight.store.wrist.ROWS_PER_TRANSACTION", 2)
    add_samples(store, [WristSample(HEART_RATE, T0 - 1, 60), WristSample(HEART_RATE, T0 + 3_000, 60)])
    page = Page("https://example.org/", "example.org", "")
    near, _ = (add_visit(store, f"v{ms}", page, T0 + ms, source="import", dwell_s=9) for ms in (600_000, 9_000_000))
    span = re.search(r"wrist remove (\S+) (\S+)`", run("import", file, "--tz", "UTC").stderr).groups()
    pipeline.derive_some(workspace)
    assert not waiting_visits(store, 9)
    assert "any source: 3. Add --yes" in str(run("remove", *span).exception)
    assert len(times(store)) == 5
    assert run("remove", *span, "--yes").stdout == "Samples removed: 3.\n"
    assert times(store) == [-1, 3_000]
    assert list(waiting_visits(store, 9)) == [near.id]
    assert store.value("SELECT count(*) FROM visits") == 2
    assert "no wristband samples" in str(run("remove", *span, "--yes").exception)
