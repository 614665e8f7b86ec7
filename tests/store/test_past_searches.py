import random

from readlight.clock import DAY_MS, now_ms
from readlight.keeping.forgetting import forget_page
from readlight.store.engines import engine_records, unparsed_pages
from readlight.store.learning import clicked_rankings
from readlight.store.past_searches import latest_reordered, latest_searches
from readlight.store.rankings import RankedResult, RankingRecord, add_ranking, clicks_by_team
from tests.support.past_searches import visit_results

MINUTE_MS = 60_000
T_MS = now_ms() - 20 * DAY_MS


def cards(store, count=99, skip=0):
    searches = latest_searches(store, count, skip)
    return [(each.shown.query, "".join(result.title for result in each.opened)) for each in searches]


def test_going_back_reloading_and_turning_the_page_continue_a_search(workspace, store):
    visit_results(store, "jaguar", T_MS, "B", ranking="one")
    visit_results(store, "otter", T_MS + MINUTE_MS)
    visit_results(store, "jaguar", T_MS + 300 * MINUTE_MS, "CB", ranking="one")
    visit_results(store, "jaguar", T_MS + 301 * MINUTE_MS, order=[2, 0, 1], ranking="reloaded")
    visit_results(store, "Jaguar ", T_MS + 302 * MINUTE_MS, "E", names="DEF", order=[1, 0, 2], ranking="second page")
    assert cards(store) == [("otter", ""), ("jaguar", "BCE")]
    merged = latest_reordered(store)
    assert (merged.first.start_ms, merged.shown.order) == (T_MS, [2, 0, 1])
    assert [merged.was_opened(result) for result in merged.shown.results] == [False, True, True]
    forget_page(workspace, "https://b.example/")
    assert cards(store)[1] == ("jaguar", "CE")


def test_another_engine_or_a_later_hour_is_another_search(store):
    visit_results(store, "jaguar", T_MS, "A")
    visit_results(store, "jaguar", T_MS + 1, "B", engine="bing")
    visit_results(store, "jaguar", T_MS + 61 * MINUTE_MS, "C")
    assert cards(store) == [("jaguar", "C"), ("jaguar", "B"), ("jaguar", "A")]
    assert latest_reordered(store) is None


def test_every_click_is_on_one_card_however_the_list_is_paged(store):
    rng, t_ms, expected, latest = random.Random(1), T_MS, [], {}
    for number in range(150):
        t_ms, query = t_ms + rng.choice([0, 1, 5, 30, 60]) * MINUTE_MS, rng.choice("xyz")
        visit_results(store, query, t_ms, [f"R{number}"], names=["A", "B", f"R{number}"])
        if query not in latest or t_ms - latest[query][0] > 60 * MINUTE_MS:
            expected.append([query, ""])
            latest[query] = t_ms, expected[-1]
        latest[query] = t_ms, latest[query][1]
        latest[query][1][1] += f"R{number}"
    paged = [card for skip in range(0, 150, 7) for card in cards(store, 7, skip)]
    assert paged == list(map(tuple, reversed(expected)))


def test_the_engines_page_counts_a_search_once_but_misses_no_failure(store):
    for minute, names in enumerate(["ABC", "ABC", "", "", "ABC", "ABC"]):
        visit_results(store, "jaguar" if minute < 4 else "otter", T_MS + minute * MINUTE_MS, names=names)
    record = engine_records(store, 0)["google"]
    assert (record.searches, record.unparsed, record.is_failing) == (3, 1, False)
    assert [page.query for page in unparsed_pages(store, 0, 9)] == ["jaguar"]


def test_a_search_is_one_trial_of_the_interleaving_test_and_each_click_is_learned_from_once(store):
    for name, teams in ("one", ["ours", "engine", "ours"]), ("reloaded", ["engine", "ours", "engine"]):
        results = [RankedResult("", "", "", team, "{}", "[]") for team in teams]
        add_ranking(store, RankingRecord(name, T_MS + len(name), "default", results))
    visit_results(store, "jaguar", T_MS, "A", ranking="one")
    visit_results(store, "jaguar", T_MS + MINUTE_MS, "AB", ranking="one")
    visit_results(store, "jaguar", T_MS + 2 * MINUTE_MS, "C", ranking="reloaded")
    assert clicks_by_team(store) == [(1, 2)]
    assert [sorted(each.clicked) for each in clicked_rankings(store, 9)] == [[0, 1], [2]]
