"""The indexes follow the record, through forgetting and rebuilding."""

import pytest

from readlight.home import Home
from readlight.memory import meaning, words
from readlight.store import stretches, word_index
from readlight.store.stretches import UnembeddedPassage
from readlight.workspace import Workspace
from tests.ranking.senses import BREAD, CAR, CAT
from tests.support.library import Library

SECRET = "The zyxwvq vault opens at noon."


def traces(store):
    """The index shares prefixes between neighbouring words, so the end of the word is looked for."""
    tables = [name for (name,) in store.rows("SELECT name FROM sqlite_schema WHERE name LIKE 'page_text_%'")]
    return [table for table in tables if "xwvq" in repr(store.rows(f"SELECT * FROM {table}"))]


@pytest.mark.parametrize("deletion", ["pages WHERE url LIKE '%secret'", "passages WHERE text LIKE '%vault%'"])
def test_no_trace_of_deleted_text_is_left_after_a_purge(library, monkeypatch, deletion):
    monkeypatch.setattr(word_index, "PAGES_PER_SHARD", 16)
    library.add("secret", f"{BREAD}\n\n{SECRET}")
    for number in range(21):
        library.add(f"{number}", " ".join(f"word{number}x{other}" for other in range(300)))
        words.index_words(library.workspace)
    library.store.execute(f"DELETE FROM {deletion}")
    assert traces(library.store)
    word_index.purge(library.store)
    assert not traces(library.store)
    assert library.find("zyxwvq") == []
    assert library.find("sourdough") == ([] if "pages" in deletion else ["secret"])
    library.store.execute("INSERT INTO page_text_0 (page_text_0) VALUES ('integrity-check')")


def test_text_deleted_while_it_is_being_indexed_does_not_come_back(library):
    store = library.store
    library.add("secret", f"{BREAD}\n\n{SECRET}")
    (page,), batch = word_index.waiting_pages(store, 9), stretches.next_batch(store, 9)
    store.execute("DELETE FROM passages WHERE text LIKE '%vault%'")
    word_index.put_pages(store, [(page, word_index.FoldedPage("", "", "", "article", {0: "zyxwvq"}))])
    stretches.finish_batch(store, batch, [(batch.passages[0].id, b"signs", b"vector")])
    assert not traces(store)
    assert not list(stretches.signs_after(store, 0))
    assert library.find("sourdough") == ["secret"]


def test_vectors_follow_later_text_deletions_and_a_rebuild(library, monkeypatch):
    monkeypatch.setattr(meaning, "_SHORTLIST", 2)
    library.add("cat", CAT)
    library.add("growing", CAR)
    library.finish()
    assert library.find("wildlife predator") == ["cat"]
    library.add("growing", f"{CAR}\n\n{BREAD}")
    library.finish()
    before = library.hits("how to make bread at home")
    assert [hit.snippet for hit in before] == [BREAD]

    word_index.rebuild(library.store)
    assert library.find("how to make bread at home") == []
    library.finish()
    assert library.hits("how to make bread at home") == before
    assert library.find("capybaras") == ["cat"]

    library.store.execute("DELETE FROM pages WHERE url LIKE '%cat'")
    assert library.find("wildlife predator") == []


def test_stretches_hold_all_the_text_in_pieces_that_the_encoder_can_read():
    texts = ["Heading", BREAD * 2, "A long sentence about nothing much. " * 60, "One", "Two"]
    made = list(meaning.stretches_of([UnembeddedPassage(number, text, None) for number, text in enumerate(texts)]))
    assert " ".join(each.text for each in made).split() == " ".join(texts).split()
    assert max(len(each.text) for each in made) <= 600
    assert [each.passage_id for each in made] == [1, 2, 2, 2, 2]


def test_shards_find_what_one_table_finds(library, tmp_path, monkeypatch):
    def found(library):
        for number in range(20):
            library.add(f"{number}", [BREAD, CAR, CAT][number % 3] + f" word{number}", f"Title {number % 5}")
        queries = ["sourdough starter", "word17", "wor", "jaguar title:3", "site:read.example", '"the jaguar"']
        return [sorted(library.find(query)) for query in queries]

    expected = found(library)
    assert all(expected)
    monkeypatch.setattr(word_index, "PAGES_PER_SHARD", 4)
    with Workspace(Home(tmp_path / "sharded")) as workspace:
        assert found(Library(workspace)) == expected
        assert workspace.store.value("SELECT count(*) FROM word_shards") == 6
