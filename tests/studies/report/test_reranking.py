from collections import Counter

import pytest

from readlight.home import Home
from readlight.reading.simulated import Stay
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.studies.report.reranking import rank_study
from tests.ranking.senses import CAR, CAR_RESULTS, CAT, CAT_RESULTS, JAGUAR
from tests.support.finished_studies import BEGAN_MS, Session, demo_exports, read_csv

UNMOVED = list(range(10))
# Nothing but the reading can lift a cat or a car above the five results that are neither.
RESULTS = [JAGUAR[index] for index in (2, 4, 5, 6, 0, 7, 1, 8, 3, 9)]


def ranked_in(session):
    (ranked,) = rank_study(session.study, [session.participant])
    return ranked


def winner(ranked, name):
    first = JAGUAR.index(ranked.search.results[ranked.orders[name][0]])
    return "cat" if first in CAT_RESULTS else "car" if first in CAR_RESULTS else None


def test_what_was_read_after_a_search_has_no_say_even_if_the_result_page_was_shown_again(home):
    session = Session(home)
    session.search(1, "jaguar", JAGUAR, clicked=7)
    session.read(2, JAGUAR[7].url, "The jaguar", CAT.split("\n\n"), camera=True)
    session.search(4, "jaguar", JAGUAR, shown=UNMOVED[::-1], clicked=8, ideal=UNMOVED[::-1])
    ranked = ranked_in(session)
    assert {name: list(order) for name, order in ranked.orders.items()} == dict.fromkeys(ranked.orders, UNMOVED)
    assert [index for _, index in ranked.search.clicks] == [7, 8]
    assert ranked.sensors == set()


def test_a_visit_under_way_counts_up_to_the_search_and_in_full_for_the_next(home):
    session = Session(home)
    session.read(0.98, "https://wildlife.example/cat", "The jaguar", CAT.split("\n\n"))
    session.search(1, "jaguar", RESULTS, clicked=0)
    session.search(3, "jaguars", RESULTS, clicked=0)
    first, second = rank_study(session.study, [session.participant])
    assert (winner(first, "default"), winner(second, "default")) == (None, "cat")


@pytest.mark.parametrize(("liked", "other"), [("cat", "car"), ("car", "cat")])
def test_only_the_orders_with_gaze_know_which_passage_on_screen_was_read(home, liked, other):
    session = Session(home)
    texts = [CAT.replace("\n\n", " "), CAR.replace("\n\n", " ")]
    session.read(1, "https://words.example/", "Jaguar", texts, [Stay(["cat", "car"].index(liked), 60)], camera=True)
    session.search(3, "jaguar", RESULTS, clicked=0)
    ranked = ranked_in(session)
    assert winner(ranked, "default") == winner(ranked, "default-no-expression") == liked
    others = [
        place for place, index in enumerate(ranked.orders["default"]) if index in ({5, 7, 9}, {4, 6, 8})[other == "car"]
    ]
    blind = [
        place
        for place, index in enumerate(ranked.orders["default-no-gaze"])
        if index in ({5, 7, 9}, {4, 6, 8})[other == "car"]
    ]
    assert sum(blind) < sum(others)


@pytest.mark.parametrize("sensor", ["expression", "heart-rate"])
def test_a_sensor_that_decides_between_two_pages_no_longer_does_when_left_out(tmp_path, sensor):
    orders = {}
    for liked in "cat", "car":
        session = Session(Home(tmp_path / liked))
        for minute, name, text in (1, "cat", CAT), (3, "car", CAR):
            face = (0.1, 1.0) if sensor == "expression" and name == liked else (0.9, 0.5)
            stays = [Stay(number, 15, *face) for number in range(3)]
            session.read(minute, f"https://{name}.example/", "Jaguar", text.split("\n\n"), stays, camera=True)
            raised = 25 if sensor == "heart-rate" and name == liked else 0
            seconds = range(minute * 60, minute * 60 + 120)
            with session.workspace() as workspace:
                pulse = [
                    WristSample(HEART_RATE, BEGAN_MS + s * 1000, 60 + raised * (s % 120 in range(60, 105)))
                    for s in seconds
                ]
                add_samples(workspace.store, pulse)
        session.search(6, "jaguar", RESULTS, clicked=0)
        orders[liked] = ranked_in(session).orders
    assert orders["cat"]["default"] != orders["car"]["default"]
    assert orders["cat"][f"default-no-{sensor}"] == orders["car"][f"default-no-{sensor}"]
    assert orders["cat"]["default-no-sensors"] == orders["car"]["default-no-sensors"]


def test_ranking_again_gives_the_order_that_the_live_ranker_showed(tmp_path_factory):
    folder = demo_exports(tmp_path_factory)
    live = [row["search"] for row in read_csv(folder / "csv/searches.csv") if row["condition"] == "readlight"]

    def top_fives(name):
        lines = map(str.split, (folder / "trec" / f"{name}.run").read_text().splitlines())
        return [result for search, _, result, rank, *_ in lines if search in live and int(rank) <= 5]

    assert top_fives("default") == top_fives("shown") != top_fives("engine")


def test_the_demos_readers_are_served_better_with_their_gaze(tmp_path_factory):
    errors = Counter()
    for row in read_csv(demo_exports(tmp_path_factory) / "csv/scores.csv"):
        errors[row["ranker"]] += float(row["value"]) * (row["measure"] == "ses")
    assert errors["default"] < min(errors["default-no-gaze"], errors["engine"])
