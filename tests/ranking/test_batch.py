import json
import subprocess
import sys

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from readlight.language.embeddings import EnglishEncoder
from readlight.language.gists import Gist
from readlight.protocol.events import Result
from readlight.ranking.batch import BatchHistories, BatchPage
from readlight.ranking.rankers import RANKERS
from readlight.ranking.shortlist import SHORTLIST_PAGES, PageIndex
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from tests.ranking.senses import BREAD, CAR, CAR_RESULTS, CAT, CAT_RESULTS, JAGUAR

HISTORY = [BatchPage(60, "https://a.example/", "Notes", CAT), BatchPage(25, "https://b.example/", "Notes", CAR)]


def run_batch(tmp_path, *cases):
    path = tmp_path / "cases.jsonl"
    path.write_bytes(b"\n".join(map(msgspec.json.encode, cases)))
    return subprocess.run([sys.executable, "-m", "readlight", "batch", "rerank", path], capture_output=True, text=True)


def test_the_command_answers_each_case_by_its_own_history_and_makes_no_home(tmp_path):
    cases = [
        {"id": name, "history": pages, "query": "jaguar", "results": JAGUAR}
        for name, pages in (("a", HISTORY[:1]), (2, []))
    ]
    first, second = map(json.loads, run_batch(tmp_path, *cases).stdout.splitlines())
    assert (first["id"], set(first["order"][:3])) == ("a", CAT_RESULTS)
    assert second == {"id": 2, "order": list(range(10))}
    assert not (tmp_path / "home").exists()


def test_a_bad_case_is_named_and_nothing_is_printed(tmp_path):
    good = {"id": 1, "history": [], "query": "q", "results": []}
    done = run_batch(tmp_path, good, good | {"history": [{"text": "x", "dwell_s": -1}]})
    assert (done.returncode, done.stdout) == (1, "")
    assert "line 2" in done.stderr
    assert "dwell_s" in done.stderr


@pytest.mark.parametrize("ranker", RANKERS)
@pytest.mark.parametrize("days", [(0.1, 0.2), (300, 0.1)])
def test_a_batch_and_a_live_search_agree(reader, store, gister, ranker, days):
    change_settings(store, RankingSettings, ranker=ranker)
    history = [replace(page, age_s=86_400 * age) for page, age in zip(HISTORY, days, strict=True)]
    history += [BatchPage(40, JAGUAR[5].url, "Notes", BREAD, 86_400 * age) for age in (3, 2, 1)]
    for page in history:
        reader.read(page.text, page.dwell_s, title=page.title, url=page.url, days_ago=page.age_s / 86_400)
    assert BatchHistories(gister).order(ranker, history, "jaguar", JAGUAR) == reader.order("jaguar", JAGUAR)


def test_ages_decide_between_two_senses(gister):
    cat, car = HISTORY
    assert BatchHistories(gister).order("default", HISTORY, "jaguar", JAGUAR)[0] in CAT_RESULTS
    assert BatchHistories(gister).order("default", [replace(cat, age_s=3e7), car], "jaguar", JAGUAR)[0] in CAR_RESULTS


def test_a_title_and_a_snippet_of_any_length_are_taken(tmp_path):
    long = {"url": "https://long.example/", "title": "jaguar " * 1_000, "snippet": "cars " * 10_000}
    done = run_batch(tmp_path, {"id": 1, "history": HISTORY[:1], "query": "jaguar", "results": [*JAGUAR, long]})
    assert set(json.loads(done.stdout)["order"][:3]) == CAT_RESULTS


def test_the_same_text_is_embedded_once(monkeypatch):
    texts, embed = [], EnglishEncoder.embed
    monkeypatch.setattr(EnglishEncoder, "embed", lambda self, text: texts.append(text) or embed(self, text))
    histories = BatchHistories()
    for dwell_s in 30, 40:
        histories.order("default", [BatchPage(dwell_s, text=BREAD)], "jaguar", JAGUAR[:2] * 2)
    assert len(texts) == 4


def test_one_page_on_the_topic_is_found_among_many(gister):
    history = [BatchPage(100 + number, text=BREAD) for number in range(10 * SHORTLIST_PAGES)]
    assert set(BatchHistories(gister).order("default", [*history, HISTORY[0]], "jaguar", JAGUAR)[:3]) == CAT_RESULTS


@given(st.lists(st.tuples(st.integers(0, 6), st.booleans()), max_size=30))
def test_the_index_finds_exactly_the_pages_put_and_not_removed(changes):
    index, kept = PageIndex(), set()
    gists = [Gist.of_terms(word) for word in ("caiman", "tapir", "sloth", "macaw", "otter", "gecko", "llama")]
    for page_id, is_put in changes:
        if is_put:
            index.put(page_id, gists[page_id], 30, 0)
            kept.add(page_id)
        else:
            index.remove(page_id)
            kept.discard(page_id)
    assert set(index.pages["page_id"]) == kept
    assert all(index.shortlist(gists[page_id], gists[:0], 0)[0] == page_id for page_id in kept)


texts = st.text(max_size=30) | st.sampled_from(["jaguar cat", "the", "美洲豹", CAT])


@given(
    st.sampled_from(["default", "paper"]),
    st.lists(st.builds(BatchPage, st.floats(0, 1e9), title=texts, text=texts), max_size=3),
    texts,
    st.lists(st.builds(Result, st.just(""), texts, texts, texts), max_size=4),
)
def test_any_case_gets_a_permutation(gister, ranker, history, query, results):
    assert sorted(BatchHistories(gister).order(ranker, history, query, results)) == list(range(len(results)))
