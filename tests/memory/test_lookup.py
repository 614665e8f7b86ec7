"""Past searches among the hits, and typing slips."""

import random
import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readlight.clock import DAY_MS, now_ms
from readlight.keeping.forgetting import forget_page, forget_search
from readlight.keeping.rebuilding import rebuild
from readlight.memory.lookup import look_up
from readlight.memory.search import catch_up
from readlight.memory.spelling import forgive_slips
from readlight.memory.words import index_words
from readlight.settings import change_settings
from readlight.settings.sites import SiteSettings
from readlight.store import forgetting, word_index
from readlight.store.held import JudgedPage, judge_pages
from readlight.store.history import Listing, add_listed_visit
from readlight.store.visits import Page
from tests.support.past_searches import visit_results

T_MS = now_ms() - 9 * DAY_MS


def searched(library, typed):
    while index_words(library.workspace):
        pass
    return forgive_slips(library.store, typed)[0]


def test_past_searches_follow_the_best_pages_once_each_and_only_in_the_default_search(library, store):
    for number in range(5):
        library.add(str(number), "Otters juggle stones.", "Otters", dwell_s=10 * number)
    for day, query in enumerate(["otter", "Sea otters café", "river otter holt", "otter", "why do otters hold hands"]):
        visit_results(store, query, T_MS + day * DAY_MS, "B" * (day == 3))
    hits = library.hits("otters")
    assert [hit.title for hit in hits[3:6]] == ["otter", "river otter holt", "Sea otters café"]
    assert [hit.kind for hit in hits[:3] + hits[6:]] == ["page"] * 5
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)
    assert (hits[3].kind, hits[3].snippet, hits[3].visited_ms) == ("search", "You opened B", T_MS + 3 * DAY_MS)
    for typed in "cafe", "sea caf", '"sea otters"':
        assert [hit.title for hit in library.hits(typed) if hit.kind == "search"] == ["Sea otters café"]
    for options in {"method": "paper"}, {"only_strong": True}:
        assert {hit.kind for hit in library.hits("otters", **options)} == {"page"}


def test_an_imported_search_is_found_unless_its_page_is_held_back_or_its_engine_excluded(library, store):
    url = "https://www.bing.com/search?q=pangolin"
    add_listed_visit(store, "a", Page("https://a.example/", "a.example", "A"), T_MS, 0, Listing(9, url, "pangolin"))
    assert library.find("pangolin") == library.find("pangoln") == [url]
    judge_pages(store, [JudgedPage(1, "", "excluded")])
    assert library.find("pangolin") == []
    visit_results(store, "pangolin", T_MS)
    rebuild(library.workspace)
    assert library.find("pangolin") == ["https://www.google.com/search?q=pangolin"]
    change_settings(store, SiteSettings, excluded=("google.com",))
    assert look_up(library.workspace, "pangolin") == look_up(library.workspace, "pangoln") == ([], [])


def test_any_one_slip_in_a_word_of_any_shard_is_forgiven(library, store, monkeypatch):
    monkeypatch.setattr(word_index, "PAGES_PER_SHARD", 8)
    rng = random.Random(7)
    # Porter's stemmer leaves a word that ends in k alone.
    words = ["".join(rng.choices(string.ascii_lowercase, k=rng.randrange(6, 12))) + "k" for _ in range(40)]
    for word in words[:30]:
        library.add(f"page{words.index(word)}", f"Some notes on {word.title()}.")
    for word in words[30:]:
        visit_results(store, f"about {word}", T_MS)
    for word in words:
        at, letter = rng.randrange(len(word) - 1), rng.choice(string.ascii_lowercase)
        head, tail = word[:at], word[at:]
        for slip in head + tail[1:], head + letter + tail, head + letter + tail[1:], head + tail[1::-1] + tail[2:]:
            assert searched(library, f"notes {slip}") == f"notes {word}"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Emscriptn, site:emscriptn when:march", "emscripten, site:emscriptn when:march"),
        ("emscriptn webasembly", "emscripten webassembly"),
        ("compilr", "compiler"),
        ("librarries", "library"),
        ("ягаур", "ягуар"),
        ("zorbit", "zorbat"),
        ("zorbit marsh", "zorbot marsh"),
        *((same, same) for same in ['"emscriptn"', "“the emscriptn docs”", "emscri", "zorbot", "emscrptn", "zorb4t"]),
        # Words of English and of German, which search by meaning may answer.
        *((same, same) for same in ["harsh", "katze"]),
    ],
)
def test_only_an_unknown_word_outside_quotes_is_replaced_and_the_other_words_decide(library, typed, expected):
    library.add("a", "Emscripten is a compiler and a library for WebAssembly. Kate saw a zorbat. Это ягуар.")
    library.add("b", "Another zorbat.")
    library.add("c", "A zorbot in the marsh.")
    assert searched(library, typed) == expected


def test_a_word_that_was_forgotten_or_is_held_back_is_never_offered(library, store):
    visits = [library.add(str(number), word) for number, word in enumerate(["Quokkaville", "Zebrawood", "Xylograph"])]
    visit_results(store, "emscripten", T_MS)
    assert searched(library, "quokaville zebrawod xylogrph") == "quokkaville zebrawood xylograph"
    assert searched(library, "emscriptn") == "emscripten"
    forget_page(library.workspace, visits[0].url)
    forget_search(library.workspace, "emscripten")
    judge_pages(store, [JudgedPage(visits[1].page_id, "", "excluded")])
    # Deleted, and not yet erased.
    forgetting.delete_visit(store, visits[2], [])
    for typed in "quokaville zebrawod xylogrph", "emscriptn":
        assert searched(library, typed) == typed


def test_a_common_word_with_the_stem_of_a_made_up_one_does_not_crowd_out_the_word_meant(library):
    """The stem of "moring" is "more"."""
    for number in range(25):
        library.add(str(number), "More" if number else "Morning")
    assert searched(library, "mornng") == "morning"


def test_a_word_is_not_replaced_while_a_page_that_may_have_it_waits_to_be_indexed(library, store):
    library.add("a", "Zorbat")
    catch_up(library.workspace)
    library.add("b", "Zorbot")
    assert forgive_slips(store, "zorbot") == ("zorbot", {})


def test_any_text_can_be_looked_up_and_what_replaces_a_word_is_in_the_history(library, store):
    library.add("a", "Emscripten ягуар ιαγουάρος")
    visit_results(store, 'emscripten "AND" *', T_MS)
    pieces = st.sampled_from(['"', " ", "site:", "emscriptn", "ягаур", "ιαγουρος", "\0", "İ", "ß"]) | st.text(
        max_size=5
    )

    @settings(max_examples=60, derandomize=True, deadline=None)
    @given(st.lists(pieces, max_size=6).map("".join))
    def check(typed):
        library.hits(typed)
        assert all(library.find(meant)[0] == "a" for meant in forgive_slips(store, typed)[1].values())

    check()
