import pytest

from readlight.protocol.events import Result
from readlight.ranking.topics import topic_of
from readlight.settings import change_settings
from readlight.settings.learning import LearningSettings
from tests.ranking.senses import CAR, CAR_RESULTS, CAT, CAT_RESULTS, JAGUAR, MERCURY, PYTHON


@pytest.mark.parametrize(
    ("query", "topic"),
    [
        ("Knee PAIN at night", "health"),
        ("tonsillitis", "health"),
        ("Kopfschmerzen morgens", "health"),
        ("头痛怎么办", "health"),
        ("my ankle is broken", "health"),
        ("election results", "news"),
        ("最新ニュース", "news"),
        ("government shutdown", "news"),
        ("painting in Spain", None),
        ("nostalgia", None),
        ("natural selection", None),
        ("sourdough starter", None),
        ("", None),
    ],
)
def test_a_query_is_told_by_its_words_or_its_meaning(gister, query, topic):
    assert topic_of(query, gister=gister) == topic


@pytest.mark.parametrize(
    ("result", "topic"),
    [
        (Result("https://www.nhs.uk/x"), "health"),
        (Result("https://a.example/", "Causes and symptoms"), "health"),
        (Result("https://edition.cnn.com/x"), "news"),
        (Result("https://paper.example/news/x"), "news"),
        (Result("https://notcnn.com/x"), None),
        (Result("not an address"), None),
    ],
)
def test_three_results_of_ten_tell_the_topic_and_two_do_not(result, topic):
    assert topic_of("xyz", [result] * 3 + PYTHON) == topic
    assert topic_of("xyz", [result] * 2 + PYTHON) is None


def test_one_medical_sense_does_not_make_a_health_search(gister):
    assert topic_of("mercury", MERCURY, gister) is None


def test_the_pulse_while_reading_moves_a_health_search_only_once_it_is_turned_on(reader, store):
    def orders(cat_arousal, car_arousal):
        store.execute("DELETE FROM pages")
        reader.read(CAT, 30, arousal=cat_arousal)
        reader.read(CAR, 30, arousal=car_arousal)
        return [reader.order(query, JAGUAR) for query in ("jaguar", "jaguar injury")]

    (for_cats, health_for_cats), (for_cars, health_for_cars) = orders(2, 0.5), orders(0.5, 2)
    assert for_cats[0] in CAT_RESULTS
    assert for_cars[0] in CAR_RESULTS
    assert health_for_cats == health_for_cars == orders(None, None)[1]
    change_settings(store, LearningSettings, heart_rate_on_health_and_news=True)
    assert orders(2, 0.5)[1] != orders(0.5, 2)[1]
