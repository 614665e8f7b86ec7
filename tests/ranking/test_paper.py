import math

import pytest

from readlight.ranking import paper
from readlight.ranking.word_interest import sum_by_word, words_of_page
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from tests.ranking.senses import results


def profile_of(*pages):
    profile = paper.WordProfile()
    for number, page in enumerate(pages):
        profile.put(number, page)
    return profile


def test_equations_4_and_5_give_the_values_worked_by_hand():
    assert paper.engine_share(0) == 1
    assert paper.engine_share(500) == pytest.approx(0.006738, abs=1e-6)
    # At rank 5, exp(-1) = 0.367879, so the rank term is 0.735759 / 1.367879 = 0.537883.
    assert paper.overall_interest(3, 5, 0.25) == pytest.approx(0.75 * 3 + 0.25 * 0.537883, abs=1e-6)


def test_interest_is_summed_over_occurrences_without_stop_words():
    assert sum_by_word([("The jaguar", 4), ("Jaguar", 0.5), ("caiman", 0)]) == {"jaguar": 2.5, "caiman": 0}


def test_heart_rate_is_no_part_of_the_papers_interest(reader, store):
    page_id = reader.read("Jaguar caiman", 20, arousal=1.15)
    assert words_of_page(store, page_id) == {"jaguar": 10, "caiman": 10}


def test_predicted_interest_is_tf_idf_times_the_interest_in_similar_words():
    profile = profile_of({"dog": 6, "qqxz": 2}, {"dog": 4})
    # Dog and cat are four steps apart. Of the four documents, one has "cat", two "qqxz" and three "dog".
    first = 2 / 3 * math.log(4 / 1) * 10 / 5 + 1 / 3 * math.log(4 / 2) * 2
    assert paper.predicted_interest(profile, ["the cat cat qqxz", "dog"]) == pytest.approx(
        [first, math.log(4 / 3) * 10]
    )


def test_a_page_that_changes_or_goes_takes_its_old_interest_with_it():
    profile = profile_of({"qqxz": 5, "zzxq": 1, "xxqz": 1}, {"qqxz": 2})
    assert profile.interest_in("qqxz") == 7
    profile.put(0, {"qqxz": 1, "zqzq": 3})
    profile.put(1, {})
    assert [profile.interest_in(word) for word in ("qqxz", "zzxq", "zqzq")] == [1, 0, 3]
    assert (profile.page_count, profile.pages_with("qqxz")) == (1, 1)


@pytest.mark.parametrize("index", [True, False], ids=["indexed", "just read"])
def test_the_live_paper_ranker_follows_the_store(reader, store, index):
    change_settings(store, RankingSettings, ranker="paper")
    found = results("Mortgage | lender", "Guitar | amplifier", "Leopard | cheetah")
    assert reader.order("anything", found) == [0, 1, 2]
    page_id = reader.read("The leopard, the lion and the tiger.", 900, index=index)
    ranking = reader.search("anything", found)
    assert (ranking.order[0], reader.reasons(ranking, 2)) == (2, ["paper"])
    with store.transaction():
        store.execute("DELETE FROM pages WHERE id = ?", [page_id])
    assert reader.order("anything", found) == [0, 1, 2]
