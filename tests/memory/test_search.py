import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.memory.snippets import passage_link
from readlight.memory.words import index_words
from readlight.reading.simulated import Stay
from readlight.store import word_index, wrist
from readlight.store.peaks import Peak, replace_peaks
from readlight.store.visits import retitle
from readlight.store.word_index import Phrase
from tests.ranking.senses import BREAD, CAR, CAT, PLANET

FILLER = "Nothing of note happens in this paragraph, which only takes up room on the screen. " * 8
SCRIPTS = {
    "zh": "宇航员在太空中不能喝酒，因为酒精会损坏空间站的设备。",
    "ja": "むかしむかし、ある村に働き者のガチョウと猫がいました。2019年のことです。",
    "ko": "서울에서는 김치를 매일 먹습니다.",
    "th": "รัฐบาลประกาศมาตรการช่วยเหลือเกษตรกรที่ประสบภัยน้ำท่วม",
    "th2": "นักเรียนกำลังอ่านหนังสือการ์ตูนในห้องสมุด",
    "ar": "أَعْلَنَتِ الحُكومةُ عن افتتاح المكتبة الوطنية عام ١٩٨٤",
    "fr": "L’Élysée déçoit les œnologues.",
    "de": "Die Straße nach Łódź ist gesper\u00adrt.",
    "ru": "Учёные изучают ледники Камчатки.",
    "hi": "भारत में मानसून जून में आता है।",
    "tr": "İSTANBUL ılık",
}


def marked(hit):
    return [hit.snippet[start:end] for start, end in hit.marks]


@pytest.mark.parametrize(
    ("query", "page", "marks"),
    [
        ("空间站", "zh", ["空间站"]),
        ("太空", "zh", ["太空"]),
        ("酒", "zh", ["酒", "酒"]),
        ("设备损坏", "zh", ["损坏", "设备"]),
        ("猫", "ja", ["猫"]),
        ("ｶﾞﾁｮｳ", "ja", ["ガチョウ"]),
        ("2019年", "ja", ["2019年"]),
        ("김치", "ko", ["김치"]),
        ("เกษตรกร", "th", ["เกษตรกร"]),
        ("น้ำท่วม", "th", ["น้ำท่วม"]),
        ("ห้องสมุด", "th2", ["ห้องสมุด"]),
        ("اعلنت حكومة", "ar", ["أَعْلَنَتِ", "الحُكومةُ"]),
        ("1984", "ar", ["١٩٨٤"]),
        ("ELYSEE oenologues", "fr", ["Élysée", "œnologues"]),
        ("de\u0301c\u0327oit", "fr", ["déçoit"]),
        ("strasse lodz gesperrt", "de", ["Straße", "Łódź", "gesper\u00adrt"]),
        ("ученые ледник камчатка", "ru", ["Учёные", "ледники", "Камчатки"]),
        ("मानसून", "hi", ["मानसून"]),
        ("istanbul ILIK", "tr", ["İSTANBUL", "ılık"]),
    ],
)
def test_any_script_is_found_and_marked_however_it_is_spelled(library, query, page, marks):
    for name, text in SCRIPTS.items():
        library.add(name, text)
    assert library.find(query) == [page]
    assert marked(library.hits(query)[0]) == marks


def test_titles_addresses_word_forms_and_unfinished_words_are_found(library):
    visit = library.add("cat", CAT, "Spotted hunters")
    library.add("https://bakery.example/rye-recipes")
    assert marked(library.hits("swimming caiman")[0]) == ["swims", "caimans"]
    assert library.find("capyb") == library.find("hunters") == ["cat"]
    assert library.find("rye") == library.find("bakery") == ["https://bakery.example/rye-recipes"]
    retitle(library.store, visit.page_id, "Panthera onca")
    assert (library.find("onca"), library.find("hunters")) == (["cat"], [])


def test_bm25_is_the_published_formula_even_for_a_word_on_most_pages(library):
    for name, text in {"a": "owl owl hen", "b": "owl fox fox fox fox", "c": "hen"}.items():
        library.add(name, text)
    index_words(library.workspace)
    # Two words of site, one of path and the kind count towards the length.
    mean_length = (7 + 9 + 5) / 3
    for word, counts in {"owl": {1: (2, 7), 2: (1, 9)}, "fox": {2: (4, 9)}}.items():
        expected = {page: f * 2.2 / (f + 1.2 * (0.25 + 0.75 * n / mean_length)) for page, (f, n) in counts.items()}
        found = word_index.saturated_frequencies(library.store, Phrase((word,)))
        assert found == pytest.approx(expected)


def test_a_long_page_with_every_word_beats_a_short_one_that_repeats_some(library):
    library.add("long", f"Basalt.\n\n{FILLER * 20}\n\nColumns.\n\nIceland.")
    library.add("short", "Basalt columns, basalt columns.", "Basalt", dwell_s=60)
    assert library.find("iceland basalt columns") == ["long", "short"]


@pytest.mark.parametrize("query", ['"state of the art"', "state of the art", "“state of the art”"])
def test_the_exact_wording_comes_first(library, query):
    library.add("exact", "This is the state of the art in weaving.")
    library.add("apart", "The art of the state is art for the state.")
    assert library.find(query) == ["exact", "apart"]


def test_what_was_read_ranks_higher_and_the_snippet_is_the_passage_that_held_the_reader(library):
    texts = ["Glaciers carve valleys as they move.", FILLER * 4, "Glaciers are retreating in the Alps.", FILLER * 3]
    library.read("read", texts, [Stay(0, 1), Stay(2, 20), Stay(3, 40)])
    library.read("glanced", texts, [Stay(0, 1)])
    library.read("unread", texts, [])
    assert library.find("glaciers") == ["read", "glanced", "unread"]
    assert [hit.snippet for hit in library.hits("glaciers")[:2]] == [texts[2], texts[0]]
    assert library.hits("glaciers carve valleys")[0].snippet == texts[0]


def test_a_long_passage_is_cut_around_the_words(library):
    library.add("long", f"{FILLER[:420]} The axolotl regrows its limbs. {FILLER[:100]}")
    (hit,) = library.hits("axolotl limbs")
    assert hit.snippet.startswith("…")
    assert len(hit.snippet) <= 322
    assert marked(hit) == ["axolotl", "limbs"]


def test_meaning_finds_text_that_was_never_on_screen_and_ranking_ignores_it(library):
    library.read("notes", [FILLER * 5, FILLER * 4, BREAD], [Stay(0, 20)])
    library.add("car", CAR)
    library.add("planet", PLANET)
    assert library.find("how to make bread at home") == []
    library.finish()
    assert [(hit.url[-5:], hit.snippet) for hit in library.hits("how to make bread at home")] == [("notes", BREAD)]
    assert library.find("expensive british automobiles")[0] == "car"
    assert library.find("income tax deadline") == library.find("xqzzy") == []
    assert library.store.value("SELECT count(*) FROM page_gists") == 1


@pytest.mark.parametrize("postings", [10, 20])
def test_common_words_find_the_page_that_has_them_all(library, monkeypatch, postings):
    monkeypatch.setattr("readlight.memory.words._POSTINGS", postings)
    monkeypatch.setattr("readlight.memory.search._SHORTLIST", 4)
    library.add("both", "Red wine.", at="2024-03-05T20:00+00:00")
    library.add("old", "Red paint.", at="2024-06-05T20:00+00:00")
    for number in range(30):
        library.add(f"{number}", "Red paint." if number % 2 else "White wine.", at="2025-01-05T20:00+00:00")
    assert library.find("wine red")[0] == "both"
    assert library.find("red when:june")[0] == "old"


def test_the_biometric_score_is_added_on_top(library):
    stirring, calm = (library.add(name, BREAD) for name in ("stirring", "calm"))
    before = {hit.url: hit.score for hit in library.hits("sourdough")}
    replace_peaks(library.store, stirring.id, [Peak(wrist.EDA, 9.0, None)])
    replace_peaks(library.store, calm.id, [Peak(wrist.EDA, 1.0, None)])
    gains = [(hit.url, hit.score - before[hit.url]) for hit in library.hits("sourdough")]
    assert gains == [(stirring.url, pytest.approx(0.5 / (0.5**2 + 1), abs=1e-3)), (calm.url, 0)]


def test_a_strong_match_was_read_and_answers_the_whole_query(library):
    library.add("read", CAT, "Big cats", dwell_s=60)
    library.add("glanced", CAT, "Jaguar rainforest", dwell_s=1)
    library.add("partial", CAR, dwell_s=60)
    library.add("listed", title="The jaguar in its rainforest")
    assert len(library.find("jaguar rainforest")) == 4
    assert sorted(library.find("jaguar rainforest", only_strong=True)) == ["listed", "read"]
    assert library.find("turtles", only_strong=True) == ["read"]
    for number in range(4):
        library.add(f"{number}", "Turtles.")
    assert library.find("turtles", only_strong=True) == []


@pytest.mark.parametrize("query", ["", "  ", '"', '"" * ^ - ( ) : {} +', "…。！", "\0", "\u0301", "\udcff"])
def test_a_query_without_words_finds_nothing(library, query):
    library.add("cat", CAT)
    assert library.hits(query) == []


@pytest.mark.parametrize(
    "query",
    ['"jaguar', "jaguar AND", "NEAR(jaguar", "-jaguar*", "body:jaguar", "jaguar'; --", "when:jaguar", "jaguar " * 999],
)
def test_operators_and_stray_punctuation_are_only_words(library, query):
    library.add("cat", CAT)
    assert library.find(query) == ["cat"]


def test_any_text_can_be_indexed_and_any_query_answered(library):
    pieces = st.sampled_from(['"', " ", "site:", "title:", "when:", "kind:", "*", "\x02", "\n", "猫", "น้ำ", "OR", "ab"])
    texts = st.lists(pieces | st.text(max_size=4), max_size=12).map("".join)

    @given(texts, texts)
    def check(text, query):
        library.add(str(abs(hash(text))), text, text)
        for hit in library.hits(query) + library.hits(text):
            assert math.isfinite(hit.score)
            assert all(0 <= start < end <= len(hit.snippet) for start, end in hit.marks)

    check()


@pytest.mark.parametrize(
    ("url", "text", "link"),
    [
        ("https://a.example/", "Well-known, A&B", "https://a.example/#:~:text=Well%2Dknown%2C%20A%26B"),
        ("https://a.example/#/route", "Short", "https://a.example/#/route:~:text=Short"),
        (
            "https://a.example/",
            BREAD,
            "https://a.example/#:~:text=Sourdough%20rises%20on%20wild%20yeast.,in%20a%20very%20hot%20covered%20pot.",
        ),
    ],
)
def test_a_link_names_the_start_and_end_of_its_passage(url, text, link):
    assert passage_link(url, text) == link
