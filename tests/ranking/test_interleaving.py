import random
import secrets

from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.ranking.interleaving import compare, team_draft
from readlight.reading.recording import record_events
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.corrections import set_site_rule
from readlight.store.rankings import clicks_by_team, ranked_result
from tests.ranking.senses import CAT, JAGUAR, MORTGAGE

ENGINE = list(range(10))


def simulated_comparison(rng, click_chance, searches=200):
    """Our order lifts three results, and the simulated user clicks by `click_chance(position, was_lifted)`."""
    clicks = []
    for _ in range(searches):
        lifted = rng.sample(ENGINE, 3)
        order, teams = team_draft([*lifted, *(i for i in ENGINE if i not in lifted)], ENGINE, rng)
        clicked = [teams.get(i) for at, i in enumerate(order) if rng.random() < click_chance(at, i in lifted)]
        clicks.append((clicked.count("ours"), clicked.count("engine")))
    return compare(clicks)


def test_a_random_clicker_shows_no_winner_however_much_they_favour_the_top():
    rng = random.Random(1)
    runs = [simulated_comparison(rng, lambda position, _: 0.6 / (1 + position)) for _ in range(100)]
    # A 95 % interval errs in about one run in twenty.
    assert sum(run.winner is not None for run in runs) <= 10
    assert (
        compare([(1, 0)] * sum(r.our_wins for r in runs) + [(0, 1)] * sum(r.engine_wins for r in runs)).winner is None
    )


def test_the_side_whose_results_are_preferred_wins():
    rng = random.Random(1)
    assert simulated_comparison(rng, lambda at, lifted: (0.8 if lifted else 0.2) / (1 + at)).winner == "ours"
    assert simulated_comparison(rng, lambda at, lifted: (0.2 if lifted else 0.8) / (1 + at)).winner == "engine"


@given(st.integers(0, 12).flatmap(lambda count: st.permutations(range(count))), st.randoms(use_true_random=False))
def test_a_draft_shows_every_result_once_and_gives_each_side_as_many(ours, rng):
    order, teams = team_draft(ours, sorted(ours), rng)
    assert sorted(order) == sorted(ours)
    assert list(teams.values()).count("ours") * 2 == len(teams)
    assert bool(teams) == (ours != sorted(ours))


def click(store, ranking, indices, outcome="ranked"):
    t_ms = now_ms()
    visit = [
        events.VisitBegan(0, t_ms, "https://engine.example/?q=jaguar", "jaguar", role="results"),
        events.Searched(1, t_ms, "engine", "jaguar", JAGUAR, ranking.order, outcome, ranking.ranking),
        *(events.ResultClicked(seq, t_ms, index) for seq, index in enumerate(indices, 2)),
    ]
    record_events(store, secrets.token_hex(8), visit)


def test_recorded_clicks_are_credited_once_to_the_side_that_placed_the_result(reader, store):
    reader.read(CAT)
    change_settings(store, RankingSettings, interleave=True)
    ranking = reader.search("jaguar", JAGUAR)
    assert (ranking.interleaved, ranking.explained) == (True, [])
    placed_by = {ranked_result(store, ranking.ranking, index).team: index for index in ranking.order[:2]}
    assert placed_by["engine"] == 0
    click(store, ranking, [placed_by["ours"]] * 2)
    click(store, ranking, [placed_by["ours"]])
    click(store, ranking, [placed_by["engine"]], outcome="restored")
    assert clicks_by_team(store) == [(1, 0)]


def test_site_rules_hold_during_the_test_and_are_no_part_of_it(reader, store):
    reader.read(CAT)
    change_settings(store, RankingSettings, interleave=True)
    set_site_rule(store, "site5.example", "pin")
    assert not reader.search("mortgage rates", MORTGAGE).interleaved
    ranking = reader.search("jaguar", JAGUAR)
    assert (ranking.order[0], ranked_result(store, ranking.ranking, 4).team) == (4, None)


def test_a_ranking_goes_with_its_last_search(reader, store):
    ranking = reader.search("jaguar", JAGUAR)
    click(store, ranking, [0])
    with store.transaction():
        store.execute("DELETE FROM visits")
    assert store.value("SELECT count(*) FROM ranked_results") == 0
