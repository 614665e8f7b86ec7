import pytest

from readlight.ranking.live import may_move
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.corrections import set_site_rule
from tests.ranking.ambiguous import CASES
from tests.ranking.senses import CAT, JAGUAR


@pytest.mark.parametrize("index", [True, False], ids=["indexed", "just read"])
def test_only_a_query_that_the_reading_bears_on_may_move(reader, workspace, index):
    assert not may_move(workspace, "jaguar")
    reader.read(CAT, index=index)
    assert may_move(workspace, "jaguar")
    assert not may_move(workspace, "mortgage rates")


def test_a_search_for_a_word_of_the_last_article_is_predicted(reader, workspace):
    for case in CASES:
        reader.read(case.page.text, title=case.page.title)
        assert may_move(workspace, case.query), case.query


def test_an_earlier_choice_is_predicted_for_its_query_alone(reader, workspace):
    reader.click("jaguar", JAGUAR, 5, stay_s=60)
    assert (may_move(workspace, "Jaguar"), may_move(workspace, "mortgage rates")) == (True, False)


def test_a_habit_or_a_rule_may_move_any_search(reader, workspace, store):
    set_site_rule(store, "a.example", "pin")
    assert may_move(workspace, "mortgage rates")
    set_site_rule(store, "a.example", None)
    for days in 3, 2, 1:
        assert not may_move(workspace, "mortgage rates")
        reader.visit("https://a.example/", 30, days_ago=days)
    assert may_move(workspace, "mortgage rates")


@pytest.mark.parametrize(("ranker", "expected"), [("engine", False), ("paper", True)])
def test_the_other_rankers_move_everything_or_nothing(reader, workspace, store, ranker, expected):
    reader.read(CAT)
    change_settings(store, RankingSettings, ranker=ranker)
    assert may_move(workspace, "jaguar") == may_move(workspace, "mortgage rates") == expected
