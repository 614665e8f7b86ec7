import json
import math

import pytest
from click.testing import CliRunner

from readlight.cli.batch_attention import attention
from readlight.errors import ReadlightError
from readlight.reading.derive import derive_visit
from readlight.reading.recording import record_events
from readlight.settings import change_settings
from readlight.settings.attention import AttentionSettings
from readlight.store.gaze import add_gaze
from readlight.store.interest import interest_of_visit
from readlight.store.visits import visit_by_key
from tests.support.scripted_visit import Script

WORDS = [["the", 0, 0, 40, 20, 0], ["jaguar", 50, 0, 40, 20, 0], ["saloon", 0, 900, 40, 20, 2]]
CASE = {"id": "a", "viewport": [800, 600], "words": WORDS, "scroll": [[0, 0]], "error_px": 10}


@pytest.fixture
def answer(tmp_path):
    def run(*options, **fields):
        path = tmp_path / "cases.jsonl"
        path.write_text(json.dumps(CASE | fields))
        return json.loads(CliRunner().invoke(attention, [str(path), *options], catch_exceptions=False).stdout)

    return run


def test_the_paper_method_sums_the_gaussian_over_samples(answer):
    near = 2 * math.exp(-2500 / 3200)
    assert answer("--method", "paper", gaze=[[0, 20, 10], [40, 20, 10]]) == {
        "id": "a",
        "words": [2, pytest.approx(near), None],
        "blocks": [pytest.approx(2 + near), None, None],
    }


def test_the_time_method_weighs_each_sample_by_how_long_it_stood(answer):
    gaze = [[0, 20, 10], [100, 700, 500], [400, 20, 10], [500, 700, 500]]
    assert answer("--method", "time", gaze=gaze)["words"][0] == pytest.approx(0.2)


@pytest.mark.parametrize("method", ["default", "paper", "time"])
def test_a_case_scores_what_the_store_holds_for_the_same_reading(answer, store, method):
    script = Script(20, 20).show((0, 0, 100), (1, 0, 500))
    script.look(3, 0.2, 0.12, 0.05, None, None).look(2, 0.3, 0.5, 0.05, None, None)
    change_settings(store, AttentionSettings, method=method)
    record_events(store, "visit-one", script.events)
    add_gaze(store, script.samples)
    derive_visit(store, visit_id := visit_by_key(store, "visit-one").id)
    stored = interest_of_visit(store, visit_id)

    words = [["w", i % 10 * 50, top + i // 10 * 20, 40, 20, n] for n, top in enumerate([100, 500]) for i in range(20)]
    gaze = [[sample.t_ms, 1000 * sample.x, 1000 * sample.y] for sample in script.samples]
    scores = answer("--method", method, viewport=[1000, 1000], words=words, gaze=gaze, error_px=50)

    assert scores["blocks"] == pytest.approx([passage.interest for passage in stored], rel=1e-5)
    assert scores["words"] == pytest.approx([w.interest for p in stored for w in p.words()], rel=1e-3, abs=1e-6)


def test_the_order_of_samples_and_scrolls_in_the_file_does_not_matter(answer):
    gaze, scroll = [[0, 20, 10], [90, 70, 10], [200, None, None], [300, 20, 910]], [[0, 0], [250, 500]]
    assert answer(gaze=gaze[::-1], scroll=scroll[::-1]) == answer(gaze=gaze, scroll=scroll)


@pytest.mark.parametrize("method", ["default", "paper", "time"])
def test_a_case_with_no_gaze_or_no_words_is_answered(answer, method):
    first, second, unseen = answer("--method", method, gaze=[], scroll=[])["words"]
    assert first == second > 0
    assert unseen is None
    assert answer("--method", method, gaze=[[0, 1, 1]], words=[]) == {"id": "a", "words": [], "blocks": []}


@pytest.mark.parametrize(
    "fault",
    [{"viewport": [0, 600]}, {"words": [["a", 0, 0, 5, 5, 10**9]]}, {"gaze": [[0, 1e300, 0]]}, {"error_px": -1}],
)
def test_an_impossible_case_is_refused_with_its_place(answer, fault):
    with pytest.raises(ReadlightError, match=f"line 1.*{next(iter(fault))}"):
        answer(**{"gaze": []} | fault)
