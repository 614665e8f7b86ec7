import csv
import io
import re
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.protocol.events import Result
from readlight.store.backups import noted_backups
from readlight.studies.exports.cells import write_csv
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import create_study
from readlight.studies.measures import Measures
from tests.support.command import readlight
from tests.support.finished_studies import PROTOCOL, Session, demo_exports, read_csv

SPELLINGS = {"integer": r"-?\d+", "number": r"-?\d+(\.\d+)?(e-\d+)?", "boolean": "true|false", "text": ".*"}


def test_the_dictionary_describes_every_column_and_its_values(tmp_path_factory):
    folder = demo_exports(tmp_path_factory) / "csv"
    dictionary = read_csv(folder / "dictionary.csv")
    assert {f"{entry['table']}.csv" for entry in dictionary} | {"dictionary.csv"} == {p.name for p in folder.iterdir()}
    for table in {entry["table"] for entry in dictionary}:
        types = {entry["column"]: entry["type"] for entry in dictionary if entry["table"] == table}
        rows = read_csv(folder / f"{table}.csv")
        assert rows or table in ("clock_steps", "timeline")
        for row in rows[:2_000]:
            assert list(row) == list(types), table
            assert all(cell == "" or re.fullmatch(SPELLINGS[types[name]], cell) for name, cell in row.items()), row
    assert all(entry["description"] for entry in dictionary)


def test_the_tables_join_and_add_up(tmp_path_factory):
    folder = demo_exports(tmp_path_factory) / "csv"
    assert {row["simulated"] for row in read_csv(folder / "participants.csv")} == {"true"}
    seconds = Counter()
    for word in read_csv(folder / "words.csv"):
        seconds[word["visit"], word["passage"]] += float(word["attention_s"])
    passages = {(row["visit"], row["passage"]): float(row["attention_s"]) for row in read_csv(folder / "passages.csv")}
    assert seconds == pytest.approx(passages, abs=1e-3)
    assert {visit for visit, _ in passages} == {
        r["visit"] for r in read_csv(folder / "visits.csv") if r["role"] == "page"
    }
    results = read_csv(folder / "results.csv")
    for search in read_csv(folder / "searches.csv"):
        own = [row for row in results if row["search"] == search["search"]]
        assert sorted(int(row["ideal_rank"]) for row in own) == list(range(1, 21))
        assert all(row["shown_rank"] == row["engine_rank"] for row in own) == (search["condition"] == "engine")


def test_reading_measures_keep_their_names_and_webcam_words_are_flagged(tmp_path_factory):
    folder = demo_exports(tmp_path_factory) / "csv"
    words, passages = read_csv(folder / "word_measures.csv"), read_csv(folder / "passage_measures.csv")
    assert tuple(words[0])[5:] == tuple(passages[0])[4:] == Measures._fields
    assert {row["coarse"] for row in words} == {"true"}
    assert sum(int(row["fixations"]) for row in words) == sum(int(row["fixations"]) for row in passages) > 0
    places = {(row["visit"], row["passage"], row["start"]) for row in read_csv(folder / "words.csv")}
    assert {(row["visit"], row["passage"], row["start"]) for row in words} <= places


@given(st.lists(st.text("=+-@＝;,\"' \t\r\n\0\u2028\u00a0a1", max_size=8), min_size=1, max_size=3))
def test_no_cell_begins_a_formula_whichever_separator_a_spreadsheet_expects(texts):
    file = io.StringIO()
    write_csv(file, [["P1", *texts]])
    for delimiter in ",;\t":
        (row,) = csv.reader(file.getvalue().splitlines(), delimiter=delimiter)
        assert not any(cell.lstrip().startswith(tuple("=+-@＝")) for cell in row)


def test_numbers_and_ordinary_text_are_left_alone():
    file = io.StringIO()
    write_csv(file, [[-3, -0.25, 2.0, float("nan"), None, True, "well-read; naïve", "-ish", "a;=b"]])
    assert file.getvalue() == "-3,-0.25,2,,,true,well-read; naïve,'-ish,a;'=b\n"


def test_what_pages_and_participants_wrote_is_exported_as_text(home, tmp_path):
    session = Session(home)
    session.read(1, "https://wildlife.example/", "=1+1", ["@SUM(A1) =2+2"])
    session.search(3, "+3+3", [Result("https://wildlife.example/a", "-4+4", "\t=5+5")])
    session.remark("=6+6")
    export_study(session.study, {"csv": tmp_path / "csv"})
    cells = {cell for path in (tmp_path / "csv").iterdir() for row in read_csv(path) for cell in row.values()}
    assert cells >= {"'=1+1", "'@SUM(A1) =2+2", "'=2+2", "'+3+3", "'-4+4", "' =5+5", "'=6+6"}
    with session.workspace() as workspace:
        assert noted_backups(workspace.store) == [tmp_path / "csv"]


def test_an_export_that_cannot_be_finished_leaves_nothing(home, tmp_path):
    study, out = Session(home).study, tmp_path / "out"
    (out / "empty").mkdir(parents=True)
    (out / "mine.txt").write_text("mine")
    for paths, cause in [
        ({"csv": out / "empty", "bundle": out / "b.zip", "trec": out / "trec"}, "ideal order or a click"),
        ({"bids": out / "bids", "bundle": out / "mine.txt"}, "already exists"),
        ({"csv": out}, "already holds something"),
        ({"bids": out / "bids", "csv": out / "bids/csv"}, "a place of its own"),
        ({"csv": out / "mine.txt/csv"}, "Cannot write"),
    ]:
        with pytest.raises(ReadlightError, match=cause):
            export_study(study, paths)
        assert sorted(path.name for path in out.rglob("*")) == ["empty", "mine.txt"]


def test_the_command_says_what_is_missing(home, tmp_path):
    create_study(home, "unstarted", PROTOCOL)
    assert "Name a format" in readlight(home, "study", "export", "unstarted", check=False).stderr
    assert (
        "Nobody has" in readlight(home, "study", "export", "unstarted", "--csv", tmp_path / "csv", check=False).stderr
    )
