import json
import sys

import pytest
from click.testing import CliRunner

from readlight import pipeline
from readlight.cli.panel import panel
from readlight.demo.panel import write_panel_bundle
from readlight.ranking.metrics import ndcg
from readlight.ranking.panel.stored import load_model
from readlight.settings import change_settings
from readlight.settings.learning import LearningSettings
from readlight.studies.panel import lambdamart
from tests.support.command import readlight
from tests.support.simulated_panel import simulated_people, simulated_query

QUERIES = 40
WITHOUT_EXTRA = [
    sys.executable,
    "-c",
    "import sys; sys.modules.update(dict.fromkeys(['lightgbm', 'pyarrow', 'dask', 'distributed']));"
    "from readlight.cli import main; main()",
]


def train(bundle, out):
    return CliRunner().invoke(panel, ["train", str(bundle), "--out", str(out), "--workers", "1", "--min-people", "3"])


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("panel")
    bundle = write_panel_bundle(folder / "a.zip", simulated_people(16, QUERIES, 30, 10))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lambdamart, "TREES", 40)
        done = train(bundle, folder / "out")
    assert done.exit_code == 0, done.exception
    assert done.stdout == (folder / "out/report.md").read_text()
    return folder / "out"


def test_a_pulse_that_follows_worth_is_found_and_reported(trained):
    report = json.loads((trained / "report.json").read_text())
    change = report["by_aggregation"]["query_url"]
    assert report["queries"] == {"train": 24, "validation": 8, "test": 8}
    assert min(change["percent"]) > 10
    assert change["p"][4] < 0.05
    assert change["coverage"] == 1
    topics = report["by_topic"]["query_url"]
    assert (topics["health"]["queries"], topics["news"], topics["home"]["queries"]) == (2, None, 6)
    assert report["correlations"]["Transition"]["relevance"]["r"] > 0.3
    assert "16 simulated participants" in (trained / "report.md").read_text()
    assert {path.stem for path in trained.glob("*.parquet")} == {"url", "site", "query_url", "query_site"}


def test_the_model_improves_the_order_of_someone_with_no_wristband(trained, workspace):
    load_model(workspace.home, trained / "model.json")
    change_settings(workspace.store, LearningSettings, heart_rate_on_health_and_news=True)
    gains = []
    for query in map(simulated_query, range(QUERIES)):
        order = pipeline.rerank(workspace, query.text, query.results).order
        gains.append(ndcg([query.worths[index] for index in order], 3) - ndcg(query.worths, 3))
    assert sum(gains) / QUERIES > 0.1


def test_without_the_extra_a_model_loads_and_training_says_what_to_install(trained, home, tmp_path):
    loaded = readlight(home, "panel", "load", trained / "model.json", command=WITHOUT_EXTRA)
    assert "16 simulated participants is loaded" in loaded.stdout
    assert CliRunner().invoke(panel, ["status"]).stdout == loaded.stdout
    assert "Removed" in CliRunner().invoke(panel, ["remove"]).stdout
    assert "No panel model" in CliRunner().invoke(panel, ["status"]).stdout
    refused = readlight(home, "panel", "train", tmp_path, command=WITHOUT_EXTRA, check=False)
    assert refused.returncode == 1
    assert 'pip install -e ".[panel]"' in refused.stderr


def test_a_failure_leaves_nothing_written(tmp_path):
    bundle = write_panel_bundle(tmp_path / "a.zip", simulated_people(3, 2, 2, 4, 0))
    assert "the panel has 2" in str(train(bundle, tmp_path / "out").exception)
    assert list(tmp_path.iterdir()) == [bundle]


def test_an_earlier_result_is_not_overwritten(trained):
    assert "already exists" in str(train(trained.parent / "a.zip", trained).exception)
