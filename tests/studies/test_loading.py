import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from statistics import fmean

import pytest

import readlight
from readlight.errors import ReadlightError
from tests.support.finished_studies import demo_exports, read_csv

pandas = pytest.importorskip("pandas")

OLD_BUNDLE = Path(__file__).with_name("bundle-of-0.1.0.zip")
KEPT = ["SIM01", "SIM02"]
DOC = (Path(__file__).parents[2] / "docs/researching/study-data.md").read_text(encoding="utf-8")


def test_the_worked_analysis_runs_on_the_tables_of_the_csv_export(tmp_path_factory, tmp_path, monkeypatch):
    exports, names = demo_exports(tmp_path_factory), {}
    # Two of the six are enough, at a third of the cost.
    with zipfile.ZipFile(exports / "demo.zip") as whole, zipfile.ZipFile(tmp_path / "demo.zip", "w") as part:
        for name in whole.namelist():
            part.writestr(name, whole.read(name).replace(b',"SIM03","SIM04","SIM05","SIM06"', b""))
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(import readlight\n.*?)```", DOC, re.DOTALL)[1], names)

    assert set(names["study"]) == {path.stem for path in (exports / "csv").iterdir()}
    for name, frame in names["study"].items():
        written = pandas.read_csv(
            exports / f"csv/{name}.csv", dtype=frame.dtypes.to_dict(), keep_default_na=False, na_values=""
        )
        written = written[written["participant"].isin(KEPT)] if "participant" in written else written
        pandas.testing.assert_frame_equal(frame, written, atol=1e-6, obj=name)

    conditions = {row["search"]: row["condition"] for row in read_csv(exports / "csv/searches.csv")}
    scores = [
        row
        for row in read_csv(exports / "csv/scores.csv")
        if (row["basis"], row["measure"], conditions[row["search"]]) == ("ideal", "ndcg_10", "readlight")
        and row["participant"] in KEPT
    ]
    shown, engine = (fmean(float(row["value"]) for row in scores if row["ranker"] == r) for r in ("shown", "engine"))
    assert names["gain"].loc["readlight", "mean"] == pytest.approx(shown - engine, abs=1e-5)
    assert names["gain"].loc["engine"].tolist() == [0, 0, 2]


def test_a_bundle_of_the_last_release_opens_with_its_exact_text_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("READLIGHT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    study = readlight.load_study(str(OLD_BUNDLE))
    results = study["results"]
    assert results[["engine_rank", "ideal_rank", "clicks"]].to_numpy().tolist() == [[1, 2, 0], [2, 3, 1], [3, 1, 0]]
    assert results["first_click_ms"].tolist() == [pandas.NA, 1780000182000, pandas.NA]
    assert "=1+1\nfine" in study["answers"].select_dtypes("string").iloc[0].dropna().tolist()
    assert len(study["gaze"]) == 758
    assert study["wrist"].empty
    assert study["wrist"]["value"].dtype == float
    assert not list(tmp_path.iterdir())


def test_what_is_not_a_bundle_is_refused_by_name(tmp_path):
    (cut := tmp_path / "cut.zip").write_bytes(OLD_BUNDLE.read_bytes()[:2000])
    for path, cause in (tmp_path / "none.zip", "is not a file"), (tmp_path, "is not a file"), (cut, "cut off"):
        with pytest.raises(ReadlightError, match=f"{re.escape(str(path))}.*{cause}"):
            readlight.load_study(path)


def test_importing_readlight_loads_nothing_else_and_a_missing_pandas_is_named():
    script = """
import sys, readlight
assert not {"numpy", "pandas", "sqlite3", "readlight.studies"} & set(sys.modules)
import readlight.studies.loading
sys.modules["pandas"] = None
readlight.load_study("any.zip")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "ReadlightError: load_study needs pandas" in done.stderr
