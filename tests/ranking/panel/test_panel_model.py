import json

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.protocol.events import Result
from readlight.ranking.heart_rate import AGGREGATIONS
from readlight.ranking.panel.columns import Lookup, column_names, digest_of
from readlight.ranking.panel.forest import Split, Tree
from readlight.ranking.panel.model import MOST_BYTES, VERSION, Origin, PackedLookup, PanelModel
from readlight.ranking.panel.moves import moved, pulls_of
from readlight.ranking.panel.stored import load_model, loaded_model, model_path, remove_model
from readlight.settings import change_settings
from readlight.settings.learning import LearningSettings
from readlight.settings.ranking import RankingSettings

RESULTS = [Result(f"https://site{number}.example/", "A page") for number in range(5)]
UNMOVED, RAISED = [0, 1, 2, 3, 4], [0, 1, 3, 2, 4]


def liking(site):
    """A model of one tree, which prefers whatever the panel clicked."""
    columns = column_names(None)
    lookups = dict.fromkeys(AGGREGATIONS, PackedLookup(b"", b""))
    lookups["site"] = PackedLookup.of(Lookup(np.array([digest_of("site", (site,))], np.uint64), np.ones((1, 4))))
    tree = Tree([Split(columns.index("site.click_rate"), 0.5, True, 1, 2)], [0, 1e6])
    return PanelModel("readlight-panel", VERSION, Origin(9, 5, True, 4, 0.5, 0.6), None, columns, [tree], lookups)


@pytest.fixture
def load(home, tmp_path):
    def load(model):
        (tmp_path / "model.json").write_bytes(model if isinstance(model, bytes) else msgspec.json.encode(model))
        return load_model(home, tmp_path / "model.json")

    return load


def test_live_ranking_follows_a_model_as_it_is_loaded_replaced_and_removed(reader, home, load):
    assert reader.order("garden shed", RESULTS) == UNMOVED
    load(liking("site3.example"))
    ranking = reader.search("garden shed", RESULTS)
    assert (ranking.order, reader.reasons(ranking, 3)) == (RAISED, ["panel"])
    load(liking("site1.example"))
    assert reader.order("garden shed", RESULTS) == [1, 0, 2, 3, 4]
    assert remove_model(home)
    assert reader.order("garden shed", RESULTS) == UNMOVED


@pytest.mark.parametrize("query", ["flu symptoms", "election news"])
def test_health_and_news_are_left_alone_unless_the_user_says(reader, store, load, query):
    load(liking("site3.example"))
    assert reader.order(query, RESULTS) == UNMOVED
    change_settings(store, LearningSettings, heart_rate_on_health_and_news=True)
    assert reader.order(query, RESULTS) == RAISED


def test_no_strength_means_no_moves(reader, store, load):
    load(liking("site3.example"))
    change_settings(store, RankingSettings, strength_percent=0)
    assert reader.order("garden shed", RESULTS) == UNMOVED


def test_results_that_the_panel_never_saw_keep_their_order():
    assert moved(UNMOVED, pulls_of(np.full((5, 21), np.nan), np.arange(5.0))) == UNMOVED


def test_a_model_damaged_in_place_does_not_stop_ranking(reader, home, caplog):
    model_path(home).write_text("{")
    assert reader.order("garden shed", RESULTS) == UNMOVED
    assert "without the panel's model" in caplog.text


@given(st.permutations(range(12)), st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=12), st.floats(0, 1.5))
def test_no_result_moves_more_than_two_places(order, scores, strength):
    after = moved(order, pulls_of(np.ones((len(scores), 21)), np.array(scores), strength))
    assert sorted(after) == sorted(order)
    assert all(abs(after.index(index) - place) <= 2 for place, index in enumerate(order))


@given(st.permutations(range(8)))
def test_a_panel_that_agrees_with_the_engine_undoes_nothing(order):
    assert moved(order, pulls_of(np.ones((8, 21)), -np.arange(8.0))) == order


def tree(*split):
    return {"trees": [{"splits": [split], "leaves": [0, 1]}]}


def aggregates(digests, values):
    return {"aggregates": {by: {"digests": digests, "values": values} for by in AGGREGATIONS}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": VERSION + 1}, "another version"),
        ({"script": "x"}, "unknown field"),
        ({"columns": ["engine_rank"]}, "columns are not"),
        ({"trees": []}, r"\$\.trees"),
        ({"trees": [{"splits": [], "leaves": [0]}] * 501}, r"\$\.trees"),
        ({"trees": [{"splits": [], "leaves": []}]}, "one leaf more"),
        (tree(0, 0.5, True, 0, 2), "come after it"),
        (tree(0, 0.5, True, 1, 3), "come after it"),
        (tree(21, 0.5, True, 1, 2), "a column that there is not"),
        ({"aggregates": {}}, r"\$\.aggregates"),
        (aggregates(bytes(8), bytes(4)), "one row of values"),
        (aggregates(bytes(16), bytes(32)), "rising order"),
    ],
)
def test_a_faulty_model_is_refused_and_the_earlier_one_stays(home, load, change, message):
    earlier = load(liking("site3.example"))
    with pytest.raises(ReadlightError, match=message):
        load(msgspec.to_builtins(earlier) | change)
    assert loaded_model(home) == earlier


@pytest.mark.parametrize("content", [b"", b"\x80\x04K\x01.", b"[]", b'{"x":' + b"[" * 100_000], ids=range(4))
def test_a_file_that_is_no_model_is_refused(load, content):
    with pytest.raises(ReadlightError, match=r"is not the model\.json"):
        load(content)


def test_a_file_past_the_limit_is_refused(load):
    with pytest.raises(ReadlightError, match="larger than 24 MB"):
        load(bytes(MOST_BYTES + 1))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_model_saved_by_an_editor_reads_the_same(load, encoding):
    model = liking("site3.example")
    assert load(json.dumps(msgspec.to_builtins(model), indent=2).encode(encoding)) == model
