import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.language.embeddings import pack, unit, unpack
from readlight.language.frequencies import guess_language
from readlight.language.gists import NO_VECTOR, Gist, term_cosines
from readlight.language.terms import heaviest, split_words, term_key, word_weights


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Big-cat FACTS, 2020!", ["big", "cat", "facts", "2020"]),
        ("Straße ＡＢＣ", ["strasse", "abc"]),
        ("美洲豹。Jaguar车", ["美洲", "洲豹", "jaguar", "车"]),
        ("हिन्दी भाषा", ["हिन्दी", "भाषा"]),
        ("เสือดำ", ["เสือ", "สือดํ", "อดํา"]),
    ],
)
def test_words_are_found_in_every_script(text, words):
    assert split_words(text) == words


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("Jaguar XF Sportbrake 2020 price", "en"),
        ("Museo de la Plata opening hours and tickets", "en"),
        ("Der Jaguar ist eine Art aus der Familie der Katzen und lebt im Regenwald", "de"),
        ("Le jaguar est un félin qui vit dans les forêts", "fr"),
        ("Ягуар это кошка, и он очень хорошо плавает", "ru"),
        ("美洲豹是猫科动物", "zh"),
        ("ジャガーはネコ科の動物", "ja"),
        ("재규어는 고양이과 동물이다", "ko"),
    ],
)
def test_the_language_is_guessed(text, language):
    assert guess_language(split_words(text)) == language


def test_stop_words_and_numbers_go_and_everyday_topics_stay():
    weights = word_weights(split_words("The computer and the web of AI in 2020: a capybara"), "en")
    assert set(weights) == {"computer", "web", "ai", "capybara"}
    assert weights["capybara"] > weights["computer"]


def test_a_repeated_word_gains_by_the_logarithm_of_its_count():
    assert word_weights(["qqxz"] * 3, "en") == {"qqxz": pytest.approx((5.8 - 2.5) * (1 + math.log(3)))}


@pytest.mark.parametrize(
    ("language", "forms"),
    [("en", "cook cooks cooking"), ("en", "study studies"), ("de", "katze katzen"), ("ru", "ягуар ягуары ягуаров")],
)
def test_forms_of_a_word_are_one_term(language, forms):
    assert len({term_key(form, language) for form in forms.split()}) == 1


@pytest.mark.parametrize("words", ["internet international", "compute company", "policy police"])
def test_words_that_only_begin_alike_are_two_terms(words):
    assert len({term_key(word, "en") for word in words.split()}) == 2


def test_term_cosines_leave_out_the_query():
    def gist(*terms):
        return Gist(NO_VECTOR, heaviest(terms, 9).tobytes())

    first, second = gist((1, 3), (2, 4)), gist((1, 4), (2, 3), (3, 12))
    assert term_cosines([first], [second, gist()])[0] == pytest.approx([24 / 65, 0], abs=1e-3)
    assert term_cosines([first], [second], without=gist((1, 1)))[0] == pytest.approx([3 / math.sqrt(153)], abs=1e-3)


def test_a_packed_vector_keeps_its_direction():
    vector = unit(np.random.default_rng(1).normal(size=384))
    assert len(pack(vector)) == 384
    assert unpack(pack(vector))[0] @ vector > 0.9999


@given(st.text())
def test_any_text_has_terms_of_unit_length_or_none(text):
    terms = Gist.of_terms(text).unpacked_terms()
    assert len(set(terms["key"])) == len(terms)
    assert len(terms) == 0 or np.linalg.norm(terms["weight"].astype(float)) == pytest.approx(1, abs=0.01)
