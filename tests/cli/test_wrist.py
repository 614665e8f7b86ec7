import json
import re
import shlex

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


def test_an_open_column_is_asked_for_and_the_flag_in_the_question_settles_it(store, file):
    file.write_text("time,HR wrist,HR chest\n2025-03-14T09:30:00Z,70,80\n")
    flag = shlex.split(re.search(r"as in (.*), or in", str(run("import", file).exception))[1])
    assert times(store) == []
    assert "mean 70\nNew samples: 1." in run("import", file, *flag).stdout
    assert 'heart_rate_bpm from "HR chest"' in run("import", file, "--column", "heart-rate=hr_chest").stdout
    assert "WHAT=HEADING" in str(run("import", file, "--column", "s=HR chest").exception)


def test_an_import_lists_the_files_that_it_passed_over_under_their_reasons(store, file):
    for number in range(7):
        file.with_name(f"{number}.txt").touch()
    export = file.parent / "export"
    export.mkdir()
    for path in [file, *file.parent.glob("*.txt")]:
        path.rename(export / path.name)
    assert "Passed over: It is empty.\n  0.txt\n" in (printed := run("import", export).stderr)
    assert "  4.txt\n  and 2 more" in printed
    assert len(json.loads(run("import", export, "--json").stdout)["passed_over"][0]["files"]) == 7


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
