"""Everyday work costs the same after years of use. Cost is counted in SQLite's steps, and never timed."""

from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight import pipeline
from readlight.clock import DAY_MS, local_time, now_ms
from readlight.keeping.forgetting import forget_page, forget_span
from readlight.memory import context
from readlight.memory.days import days_until
from readlight.memory.past_queries import search_queries
from readlight.memory.search import search_history
from readlight.memory.spelling import one_slip_from
from readlight.memory.words import index_words
from readlight.protocol.events import Presence, Result, Searched, VisitBegan
from readlight.ranking import indexing
from readlight.ranking.clicks import measure_clicks
from readlight.ranking.indexing import index_some
from readlight.ranking.interests import emphasise
from readlight.ranking.learned.stored import learn_some
from readlight.ranking.word_interest import words_of_page
from readlight.reading.derive import derive_visit
from readlight.reading.heat import heat_of_visit
from readlight.reading.privacy import site_of
from readlight.reading.recording import record_events
from readlight.server.signal_plot import plot_visit
from readlight.store import gists, history, word_index
from readlight.store.clicks import recorded_clicks, unmeasured_clicks
from readlight.store.corrections import page_emphases
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.interest import Derived, PassageInterest, replace_interest
from readlight.store.passages import add_passages, passages_of_visit
from readlight.store.past_searches import latest_reordered, latest_searches
from readlight.store.rankings import RankingRecord, add_ranking, clicks_by_team
from readlight.store.visits import Page, add_visit, visit_by_key, visits_between
from readlight.store.word_index import Phrase
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.workspace import Workspace
from tests.ranking.senses import BREAD, CAT
from tests.support.history import read, search
from tests.support.library import Library
from tests.support.main_job import RESULTS, SENSES, TEXTS
from tests.support.past_searches import visit_results
from tests.support.work import bytes_of, steps_of

NOW_MS = now_ms()
HOUR_MS = 3_600_000
FRONT_PAGE = Page("https://news.example/", "news.example", "News")


def sense(store, start_ms, end_ms):
    times_ms = range(start_ms, end_ms, 20_000)
    add_gaze(store, [GazeSample(t_ms, 0.5, 0.5, 0.1, 0.9, 0.5) for t_ms in times_ms])
    add_samples(store, [WristSample(HEART_RATE, t_ms, 70) for t_ms in times_ms])


def tab_open_for(store, days):
    """It is glanced at every three hours."""
    start_ms = NOW_MS - days * DAY_MS
    key = read(store, f"https://tab.example/{days}", "Tab", [CAT], start_ms, 10, camera=False)
    for seq, t_ms in enumerate(range(start_ms + 3 * HOUR_MS, NOW_MS, 3 * HOUR_MS), 100):
        record_events(store, key, [Presence(2 * seq, t_ms, True), Presence(2 * seq + 1, t_ms + 2_000, False)])
    return visit_by_key(store, key)


@pytest.mark.parametrize(
    "use",
    [
        lambda workspace, visit: derive_visit(workspace.store, visit.id),
        lambda workspace, visit: heat_of_visit(workspace, visit.key),
        plot_visit,
    ],
    ids=["derive", "heat", "plot"],
)
def test_a_tab_that_stays_open_does_not_read_the_samples_between_its_stays(workspace, store, use):
    visit = tab_open_for(store, 7)
    sense(store, visit.start_ms - HOUR_MS, visit.start_ms + 5 * HOUR_MS)
    before = steps_of(store, use, workspace, visit)
    sense(store, visit.start_ms + 5 * HOUR_MS + 10_000, NOW_MS)
    assert steps_of(store, use, workspace, visit) < 1.2 * before + 50


@pytest.mark.parametrize("days_ago", [0, 500, 2_000])
def test_a_sample_finds_its_visits_without_passing_over_the_others(store, days_ago):
    before = steps_of(store, sense, store, NOW_MS - days_ago * DAY_MS - 1, NOW_MS - days_ago * DAY_MS)
    with store.transaction():
        for day in range(1_000):
            add_visit(store, str(day), FRONT_PAGE, NOW_MS - day * DAY_MS - HOUR_MS, source="import", dwell_s=9)
    assert steps_of(store, sense, store, NOW_MS - days_ago * DAY_MS, NOW_MS - days_ago * DAY_MS + 1) < 1.5 * before


def test_visits_of_every_length_are_found_by_time(store):
    spans = [(10**10 - shift, 10**n + d) for n in range(12) for d in (-1, 0) for shift in (0, 10**n // 11)]
    spans = [(start_ms, start_ms + length_ms) for start_ms, length_ms in spans if start_ms >= 0]
    for key, (start_ms, end_ms) in enumerate(spans):
        add_visit(store, str(key), FRONT_PAGE, start_ms, source="import", dwell_s=(end_ms - start_ms) / 1000)
    moments = st.builds(int.__add__, st.sampled_from([t_ms for span in spans for t_ms in span]), st.integers(-1, 1))

    @given(moments, st.sampled_from([0, 1, 10**5]))
    def check(t_ms, length_ms):
        found = [(visit.start_ms, visit.end_ms) for visit in visits_between(store, t_ms, t_ms + length_ms)]
        assert sorted(found) == sorted(span for span in spans if span[1] >= t_ms and span[0] <= t_ms + length_ms)

    check()


def visit_front_page(store, numbers, headline="Jaguar sighting"):
    """Each visit brings one new headline."""
    with store.transaction():
        for number in numbers:
            visit = add_visit(store, f"front-{number}", FRONT_PAGE, NOW_MS - DAY_MS + number, source="import")
            add_passages(store, visit, 0, [f"{headline} number {number - age}" for age in range(3)])
            rows = [PassageInterest(each.id, 2, None, 2) for each in passages_of_visit(store, visit.id).values()]
            replace_interest(store, visit, Derived(rows, 6, "import"))
    return visit


def test_ranking_reads_a_front_pages_latest_visits_and_the_papers_ranker_all(workspace, store):
    costs = []
    for numbers in range(60), range(60, 600):
        visit = visit_front_page(store, numbers)
        while index_some(workspace):
            pass
        replace_interest(store, visit, Derived([], 0, "import"))
        costs.append(steps_of(store, index_some, workspace) + steps_of(store, gists.stays, store, visit.page_id))
    assert costs[1] < 1.2 * costs[0]
    assert words_of_page(store, visit.page_id)["jaguar"] == pytest.approx(598 * 6 / 4)


def test_past_searches_add_nothing_to_the_cost_of_a_new_one(workspace, store):
    def new_search():
        add_ranking(store, RankingRecord("new", NOW_MS, "default", []))
        unmeasured_clicks(store, 300, NOW_MS, 9)
        clicks_by_team(store)
        list(measure_clicks(store, clicks[-1:], 300))

    costs = []
    for days in range(2, 4), range(4, 60):
        for day in days:
            search(workspace, "jaguar", [("https://a.example/", "A")], NOW_MS - day * DAY_MS)
        pipeline.finish(workspace)
        assert not learn_some(workspace)
        clicks = recorded_clicks(store)
        new_search()
        costs.append(steps_of(store, new_search))
    assert costs[1] < 1.2 * costs[0]


def test_forgetting_a_page_costs_the_same_in_a_large_home(workspace, store, monkeypatch):
    monkeypatch.setattr(word_index, "PAGES_PER_SHARD", 32)
    costs = []
    for numbers in range(31), range(31, 310):
        for number in numbers:
            url, t_ms = f"https://site{number}.example/{number}", NOW_MS - DAY_MS + 1_000_000 * (number - 400)
            visit = add_visit(store, str(number), Page(url, site_of(url), "A"), t_ms, source="import")
            add_passages(store, visit, 0, [" ".join(f"w{number}x{word}" for word in range(200))])
            found = Searched(1, t_ms, "test", "query", [Result(url, "A")], [0], "ranked")
            record_events(store, f"s{number}", [VisitBegan(0, t_ms, "https://s.example/", "", role="results"), found])
        while index_words(workspace) or pipeline.tidy_some(workspace):
            pass
        url = f"https://site{numbers[5]}.example/{numbers[5]}"
        costs.append(steps_of(store, forget_page, workspace, url))
        assert url.encode() not in bytes_of(workspace.home)
    assert costs[1] < 1.5 * costs[0]


def test_a_front_pages_new_headline_indexes_its_last_part_and_an_old_one_is_still_found(workspace, store, monkeypatch):
    for module in word_index, history:
        monkeypatch.setattr(module, "PASSAGES_PER_PART", 10)
    visit_front_page(store, range(45))
    index_words(workspace)
    visit_front_page(store, [45], "Zebra crossing")
    visit = visit_front_page(store, range(46, 95))
    index_words(workspace)
    visit_front_page(store, [95], "Okapi")
    assert sum(map(len, word_index.parts_to_fold(store, visit.page_id).values())) <= 30
    for query, snippet in ("zebra 44", "Zebra crossing number 44"), ("okapi 95", "Okapi number 95"):
        assert [hit.snippet for hit in search_history(workspace, query)] == [snippet]
    forget_span(workspace, NOW_MS - DAY_MS + 45, NOW_MS - DAY_MS + 46)
    assert b"zebra" not in bytes_of(workspace.home).lower()
    assert [hit.snippet for hit in search_history(workspace, "okapi 95")] == ["Okapi number 95"]


def test_reading_too_old_for_the_index_in_memory_still_moves_results_until_its_interest_is_deleted(
    workspace, store, monkeypatch
):
    monkeypatch.setattr(indexing, "PAGES_IN_MEMORY", 2)
    results = [Result(f"https://{n}.example/", title, snippet) for n, (_, title, snippet) in enumerate(RESULTS)]

    def first_sense():
        return SENSES[pipeline.rerank(workspace, "jaguar", results).order[0]]

    def read_days_ago(days, text):
        read(store, f"https://read.example/{days}", "A page", [text], NOW_MS - days * DAY_MS, camera=False)
        pipeline.finish(workspace)

    read_days_ago(4, TEXTS["cat"])
    assert first_sense() == "cat"
    for days in 3, 2:
        read_days_ago(days, BREAD)
    with indexing.current_index(workspace) as index:
        assert sorted(index.pages["page_id"]) == [2, 3]
    assert first_sense() == "cat"
    with Workspace(workspace.home) as restarted, indexing.current_index(restarted) as index:
        assert sorted(index.pages["page_id"]) == [2, 3]

    read_days_ago(1, TEXTS["cat"])
    emphasise(workspace, 4, 0)
    assert page_emphases(store) == {1: 0, 4: 0}
    assert first_sense() == "other"


def test_a_remembered_time_finds_an_old_page_without_reading_every_visit(workspace, store, monkeypatch):
    monkeypatch.setattr(history, "_SAMPLED_VISITS", 20)
    monkeypatch.setattr(context, "_PAGES_OF_A_TIME", 5)
    library, costs = Library(workspace), []
    # In UTC, that Monday evening is Tuesday.
    library.add("monday", "Zebra stripes.", at="2019-03-04T20:00-11:00")
    library.add("tuesday", "Zebra stripes.", dwell_s=60, at="2019-03-05T09:00+00:00")
    for days in range(200), range(200, 2_000):
        with store.transaction():
            for day in days:
                page = Page(f"https://a.example/{day}", "a.example", "Other")
                add_visit(store, str(day), page, NOW_MS - day * (DAY_MS + HOUR_MS), source="import")
        while index_words(workspace):
            pass
        assert library.find("zebra when:monday when:evening") == ["monday", "tuesday"]
        assert library.find("when:2019-03-04") == ["monday"]
        costs.append(steps_of(store, library.find, "zebra when:monday when:evening"))
    assert costs[1] < 1.5 * costs[0]


def test_past_searches_days_and_slips_cost_no_more_in_a_long_history(workspace, store, monkeypatch):
    monkeypatch.setattr(word_index, "PAGES_PER_SHARD", 16)
    monkeypatch.setattr(word_index, "_SHARDS_FOR_SLIPS", 2)
    today = local_time(NOW_MS).date()
    actions = {
        "cards": lambda: (latest_searches(store, 5), latest_reordered(store)),
        "days": lambda: list(islice(days_until(store, today), 5)),
        "queries": lambda: search_queries(store, [Phrase(("q3",))]),
        "no such word": lambda: word_index.marked_with_any(store, list(one_slip_from("emscriptn")), [], 20),
    }
    costs = []
    for days in range(30), range(30, 300):
        with store.transaction():
            for day in days:
                t_ms, page = NOW_MS - day * DAY_MS, Page(f"https://a.example/{day}", "a.example", f"Title {day}")
                add_visit(store, str(day), page, t_ms, source="import")
                visit_results(store, f"q{day}", t_ms, "A", order=[1, 0, 2])
        while index_words(workspace) or word_index.merge_some(store):
            pass
        costs.append({name: steps_of(store, action) for name, action in actions.items()})
    assert [name for name in actions if costs[1][name] > 1.5 * costs[0][name] + 10] == [], costs
