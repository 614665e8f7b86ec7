import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.language.keyphrases import MAX_NAME_CHARS, Source, name_groups

KIWIS = "Most people in New Zealand live on the North Island. New Zealanders call Tokelau a part of New Zealand."


@pytest.mark.parametrize(
    ("name", "title", "site", "text"),
    [
        ("New Zealand", "New Zealand - Wikipedia", "en.wikipedia.org", KIWIS),
        ("New Zealand", "New Zealand - Wikipedia", "en.wikipedia.org", ""),
        ("New Zealand", "", "en.wikipedia.org", KIWIS),
        ("Tide pools", "The Daily Shore | TIDE POOLS", "dailyshore.example", "Life in tide pools is hard."),
        ("iPhone battery", "How to replace an iPhone battery", "fix.example", "An iPhone battery lasts two years."),
        ("Java streams", "Java streams, step by step", "a.example", "Java has them. " + "It is a stream. " * 9),
        ("C++ templates", "C++ templates explained", "code.example", "Most C++ templates live in headers."),
        ("Bassoon", "", "a.example", "The bassoon is a pipe. " * 2),
        ("Tour de France", "Le Tour de France part demain", "velo.example", "Il est sur les routes du Tour de France."),
        ("Байкал", "Байкал — Википедия", "ru.wikipedia.org", "Озеро Байкал лежит в Сибири."),
        ("大熊猫", "大熊猫为什么吃竹子_科普频道_晨光网", "cg.example", "大熊猫生活在四川。野生大熊猫的数量正在增加。"),
        (
            "富士山",
            "富士山に登るには｜山の便り",
            "yama.example",
            "富士山は日本で最も高い山です。夏の富士山は混みます。",
        ),
        ("김치", "김치 담그는 법 - 요리 노트", "cook.example", "배추로 김치 만들기. 겨울 김치 보관."),
        ("quiet.example", "", "quiet.example", ""),
    ],
)
def test_a_page_is_named_by_a_phrase_as_it_is_written(name, title, site, text):
    assert name_groups([[Source(title, site, [text])]]) == [name]


def test_a_name_that_is_taken_goes_to_the_next_best_phrase():
    cat = Source("Jaguar", "cats.example", ["The jaguar hunts at night."])
    car = Source("Jaguar", "cars.example", ["The Jaguar is a sports car. No sports car is like a Jaguar."])
    assert name_groups([[cat], [car]]) == ["Jaguar", "Sports car"]


@given(st.lists(st.tuples(st.text("aA é-|_猫の.", max_size=90), st.text("ab 猫\n", max_size=30)), max_size=4))
def test_names_are_short_and_distinct_whatever_the_pages(pages):
    names = name_groups([[Source(title, "a.example", [text])] for title, text in pages * 2])
    assert len({name.casefold() for name in names}) == 2 * len(pages)
    assert all(name.strip() and len(name) <= MAX_NAME_CHARS + len(" (8)") for name in names)
