import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError
from readlight.keeping.forgetting import forget_page
from readlight.protocol import events
from readlight.ranking.corrections import corrected, ruling_site
from readlight.ranking.dislikes import less_like_this
from readlight.ranking.features import Features
from readlight.ranking.interests import emphasise, strongest_interests
from readlight.reading.recording import record_events
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.store import corrections
from readlight.store.rankings import RankingRecord, add_ranking, ranked_result
from tests.ranking.senses import BREAD, CAR, CAR_RESULTS, CAT, CAT_RESULTS, FETCH, JAGUAR, MORTGAGE

UNMOVED = list(range(10))


@pytest.mark.parametrize(("rule", "index", "place"), [("pin", 8, 0), ("raise", 8, 3), ("lower", 1, 6), ("hide", 1, 9)])
def test_a_site_rule_moves_its_result_and_no_other(reader, store, rule, index, place):
    corrections.set_site_rule(store, f"site{index + 1}.example", rule)
    ranking = reader.search("jaguar", JAGUAR)
    assert (ranking.order.pop(place), ranking.explained) == (index, [index])
    assert ranking.order == sorted(ranking.order)
    assert ranking.hidden == ([index] if rule == "hide" else [])
    assert reader.explain(ranking, index).rule == rule


def test_the_nearest_domain_with_a_rule_decides():
    rules = {"example.org": "hide", "docs.example.org": "pin"}
    assert ruling_site("a.docs.example.org", rules) == "docs.example.org"
    assert ruling_site("shop.example.org", rules) == "example.org"
    assert ruling_site("notexample.org", rules) == "notexample.org"


@given(st.lists(st.tuples(st.sampled_from([None, "pin", "raise", "lower", "hide"]), st.floats(0, 1)), max_size=12))
def test_pinned_results_always_come_first_and_hidden_ones_last(choices):
    rules, dislikes = [rule for rule, _ in choices], [dislike for _, dislike in choices]
    order = corrected(range(len(choices)), rules, dislikes)
    assert sorted(order) == list(range(len(choices)))
    tiers = [{"pin": 0, "hide": 2}.get(rules[index], 1) for index in order]
    assert tiers == sorted(tiers)


def test_strength_sets_how_far_a_result_rises(reader, store):
    reader.read(CAT)
    places = []
    for percent in 0, 30, 100:
        change_settings(store, RankingSettings, strength_percent=percent)
        ranking = reader.search("jaguar", JAGUAR)
        places.append(ranking.order.index(7))
        assert bool(ranking.explained) == bool(percent)
    assert places[0] == 7 > places[1] > places[2] == 0


def test_an_explanation_gives_the_passages_read_until_they_are_deleted(reader, store):
    page_id = reader.read(CAT, title="Big cats", url="https://read.example/cats", days_ago=2)
    ranking = reader.search("jaguar", JAGUAR)
    assert set(ranking.explained) == CAT_RESULTS
    first = reader.explain(ranking, 7).passages[0]
    assert (first["text"], first["title"], first["url"]) == (
        CAT.split("\n")[0],
        "Big cats",
        "https://read.example/cats",
    )
    assert first["read_ms"] == pytest.approx(now_ms() - 2 * DAY_MS, abs=600_000)
    assert reader.explain(ranking, 2).passages == []
    with store.transaction():
        store.execute("DELETE FROM pages WHERE id = ?", [page_id])
    assert reader.explain(ranking, 7).passages == []


def test_stored_features_keep_arousal_apart_from_attention(reader, store):
    reader.read(CAT.replace("\n\n", " "), 30, arousal=1.1)
    stored = ranked_result(store, reader.search("jaguar", JAGUAR).ranking, 7)
    features = msgspec.json.decode(stored.features_json, type=Features)
    assert (features.attention_s, features.concentration, features.arousal) == (30, 1, 1.1)


def test_a_ranking_that_no_search_refers_to_is_dropped_after_a_day(reader, store):
    ranking = reader.search("jaguar", JAGUAR).ranking
    assert ranked_result(store, ranking, 0)
    add_ranking(store, RankingRecord("later", now_ms() + DAY_MS + 1, "default", []))
    assert ranked_result(store, ranking, 0) is None


def test_less_like_this_sinks_the_result_spares_other_searches_and_can_be_undone(reader, store):
    reader.read(CAT)
    before = reader.search("jaguar", JAGUAR)
    less_like_this(reader.workspace, ranked_result(store, before.ranking, 7))
    after = reader.search("jaguar", JAGUAR)
    assert after.order[-1] == 7
    assert reader.explain(after, 7).disliked
    assert reader.order("mortgage rates", MORTGAGE) == [0, 1, 2, 3, 4]
    corrections.remove_dislike(store, corrections.dislikes(store)[0].id)
    assert reader.order("jaguar", JAGUAR) == before.order


@pytest.mark.parametrize("disliked", range(2, len(FETCH)))
def test_less_like_this_spares_results_that_only_share_the_topic_of_the_list(reader, store, disliked):
    less_like_this(reader.workspace, ranked_result(store, reader.search("fetch", FETCH).ranking, disliked))
    order = reader.order("fetch", FETCH)
    assert (order[0], order[-1]) == (0, disliked)


def test_less_like_this_sinks_a_result_of_the_same_kind_in_another_search(reader, store):
    less_like_this(reader.workspace, ranked_result(store, reader.search("jaguar", JAGUAR).ranking, 1))
    alike = events.Result("https://cars.example/", "Second-hand Jaguar cars", "Used saloons for sale at local dealers.")
    ranking = reader.search("jaguar price", [JAGUAR[4], alike, *JAGUAR[5:]])
    assert ranking.order[-1] == 1
    assert (reader.explain(ranking, 1).disliked, reader.explain(ranking, 1).asked_less) == (True, False)


@pytest.mark.parametrize("words", [3, 100])
def test_a_forgotten_result_leaves_its_ranking_and_the_dislikes_however_long_its_title(reader, store, home, words):
    results = [events.Result("https://zoo.example/okapi", "okapi " * words, "Striped legs"), *JAGUAR]
    ranking, t_ms = reader.search("jaguar", results), now_ms()
    visit = [
        events.VisitBegan(0, t_ms, "https://engine.example/?q=jaguar", "jaguar", role="results"),
        events.Searched(1, t_ms, "engine", "jaguar", results, ranking.order, "ranked", ranking.ranking),
    ]
    record_events(store, "a-search-visit", visit)
    less_like_this(reader.workspace, ranked_result(store, ranking.ranking, 0))
    forget_page(reader.workspace, results[0].url)
    assert ranked_result(store, ranking.ranking, 0)[:3] == ("", "", "")
    assert corrections.dislikes(store) == []
    assert b"okapi" not in home.database.read_bytes()


def test_pages_on_one_topic_make_one_named_interest(reader):
    reader.read(BREAD, 200, title="Sourdough for beginners")
    reader.read("A sourdough starter is flour and water in which wild yeast lives.", 100, title="Sourdough starters")
    reader.read(CAT, 40, title="The jaguar")
    reader.read(CAR, 2)
    bread, cat = strongest_interests(reader.workspace, 10)
    assert (bread.label, bread.page_count, bread.weight) == ("Sourdough starter", 2, 1)
    assert cat.label == "Jaguar"
    assert 0 < cat.weight < 0.5


def test_an_interest_can_be_turned_up_deleted_and_restored(reader, store):
    cat, car = reader.read(CAT, 30), reader.read(CAR, 45)
    assert reader.order("jaguar", JAGUAR)[0] in CAR_RESULTS
    emphasise(reader.workspace, cat, 2)
    assert reader.order("jaguar", JAGUAR)[0] in CAT_RESULTS
    emphasise(reader.workspace, cat, 0)
    emphasise(reader.workspace, car, 0)
    assert reader.order("jaguar", JAGUAR) == UNMOVED
    assert strongest_interests(reader.workspace, 10) == []
    with pytest.raises(ReadlightError, match="no longer"):
        emphasise(reader.workspace, cat, 1)
    corrections.restore_muted_pages(store)
    assert reader.order("jaguar", JAGUAR)[0] in CAR_RESULTS
