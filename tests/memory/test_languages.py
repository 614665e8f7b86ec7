"""History search by meaning, beyond English and across languages. All texts were written for these tests."""

import pytest

from tests.ranking.senses import BREAD, PLANET
from tests.ranking.test_languages import CASES

PAGES = {
    "bread": BREAD,
    "planet": PLANET,
    "cat": CASES["German"][1],
    "apples": CASES["Chinese"][1],
    "train": "Поезд из Москвы в Петербург идёт четыре часа. Билеты лучше покупать заранее, на вокзале или в интернете.",
    "doctor": "Le médecin conseille de boire beaucoup d'eau et de se reposer quand on a de la fièvre ou la grippe.",
}


@pytest.mark.parametrize(
    "finds",
    [
        {"wilde Tiere im Dschungel": "cat", "soigner une maladie": "doctor", "железная дорога": "train"},
        {"big predator of the rainforest": "cat", "growing fruit in orchards": "apples", "railway tickets": "train"},
        {"Brot backen": "bread", "ближайшая к Солнцу планета": "planet", "cómo hacer pan con harina": "bread"},
    ],
    ids=["in the page's language", "from English", "into English"],
)
def test_a_page_is_found_by_words_that_it_does_not_have(library, finds, multilingual):
    for name, text in PAGES.items():
        library.add(name, text, dwell_s=30)
    library.finish()
    assert {query: library.find(query)[:1] for query in finds} == {query: [name] for query, name in finds.items()}
    assert library.find("mortgage interest rates") == library.find("Fußball Weltmeisterschaft") == []
