import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.reading.imported import split_passages, spread_dwell
from readlight.reading.page_import import check_pages, import_pages
from tests.support.history import recent_visits

PAGE = {"url": "https://a.example/é", "title": "Café", "text": "One.\n\nTwo.", "dwell_s": 30}


def run(store, tmp_path, rows, encoding="utf-8", newline="\n"):
    path = tmp_path / "pages.jsonl"
    lines = [row if isinstance(row, str) else json.dumps(row, ensure_ascii=False) for row in rows]
    path.write_bytes(newline.join(lines).encode(encoding))
    check_pages(path)
    return import_pages(store, path, lambda _: None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_unicode_encoding_and_line_end_reads_the_same(store, tmp_path, encoding, newline):
    run(store, tmp_path, [PAGE, "", "  ", PAGE | {"url": "https://b.example/"}], encoding, newline)
    assert [(visit.title, visit.dwell_s) for visit in recent_visits(store, 9)] == [("Café", 30)] * 2


@pytest.mark.parametrize(
    "time", ["2026-03-01T12:00:00Z", "2026-03-01 13:00+01:00", "2026/03/01 12:00:00 UTC", 1772366400, "1772366400000"]
)
def test_times_are_read_in_their_usual_spellings(store, tmp_path, time):
    run(store, tmp_path, [PAGE | {"time": time}])
    assert recent_visits(store, 1)[0].start_ms == 1_772_366_400_000


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ('{"url": "https://b.example/", "te', "whole JSON object"),
        (PAGE | {"dwell_s": -1}, "dwell_s"),
        (PAGE | {"url": "javascript:alert(1)"}, "http"),
        (PAGE | {"time": "01/02/2026"}, "01/02/2026"),
        (PAGE | {"time": "2090-01-01"}, "future"),
        ({"url": "https://b.example/"}, "text"),
    ],
)
def test_a_bad_line_is_named_and_nothing_is_stored(store, tmp_path, row, cause):
    with pytest.raises(ReadlightError, match=f"line 2: .*{cause}"):
        run(store, tmp_path, [PAGE, row])
    assert not recent_visits(store, 1)


def test_a_legacy_code_page_is_not_guessed(store, tmp_path):
    with pytest.raises(ReadlightError, match=r"line 1: .*UTF-8"):
        run(store, tmp_path, [PAGE], "cp1252")


def test_importing_twice_adds_nothing_and_excluded_sites_stay_out(store, tmp_path):
    rows = [PAGE, PAGE | {"url": "https://mail.google.com/mail/u/0/"}]
    first, second = run(store, tmp_path, rows), run(store, tmp_path, rows)
    assert (first.added, first.excluded, second.added, second.repeated) == (1, 1, 0, 1)


@given(
    st.lists(st.sampled_from(["word", " ", ". ", "\n", "\n\n", "。", "語" * 350, "long " * 90]), max_size=30).map(
        "".join
    )
)
def test_splitting_loses_no_text_and_bounds_each_passage(text):
    passages = split_passages(text)
    assert "".join("".join(passages).split()) == "".join(text.split())
    assert all(0 < len(passage) <= 600 for passage in passages)


def test_dwell_is_shared_by_length():
    assert spread_dwell(["a" * 10, "b" * 30], 20) == [5, 15]
