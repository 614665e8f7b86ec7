import codecs
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.studies.folders import open_study
from readlight.studies.protocol_file import EXAMPLE, MAX_PROTOCOL_CHARS, parse_protocol, protocol_text
from readlight.studies.sites import is_listed
from readlight.studies.words import untranslated
from tests.support import frozen_study
from tests.support.command import readlight

TEXT = protocol_text(EXAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "line_holds", "says"),
    [
        ('ranker = "engine"', 'ranker = "google"', 'ranker = "google"', '"default", "engine", "paper", "time"'),
        ("points = 7", "pionts = 7", "pionts", "Did you mean `points`?"),
        ("points = 7", "points = 70", "points = 70", "<= 11"),
        ("points = 7", 'points = "seven"', "seven", "expected `int`"),
        ("points = 7", "points = seven", "seven", "Invalid value"),
        ('low = "Not at all"', "low = “Not at all”", "low = ", "straight quotes"),
        (
            'sensors = ["camera"]',
            'sensors = [\n  "camera",\n  "eeg",\n]',
            "sensors = ",
            '"camera", "eye_tracker", "wristband"',
        ),
        ('name = "phoenix"', 'name = "mercury"  # again', "# again", 'two tasks are named "mercury"'),
        ('name = "phoenix"', 'name = "The Phoenix"', "The Phoenix", "lower-case letters"),
        ('[[tasks]]\nname = "phoenix"', "[[tasks]]  # third", "# third", "`name` is missing"),
        ("compared = false", "compared = true", "[[conditions]]", "3 compared tasks"),
        ("en.wikipedia.org/wiki/Outline", "example.org/Outline", "/Outline", "`sites` does not list"),
        ("https://en.wikipedia.org/wiki/Outline", "javascript:Outline", "javascript:", "begins with https://"),
        ('["mercury", "phoenix"]', '["mercury", "venus"]', "venus", 'no task "venus"'),
        ('choices = ["Yes", "No"]', 'choices = ["Yes"]', 'kind = "choice"', "two or more"),
        ("required = false", 'farewell = "Bye"', "Bye", "belongs above the first"),
        ('["wikipedia.org"]', '["wiki pedia"]', "wiki pedia", "is not a site"),
    ],
)
def test_a_mistake_is_reported_with_its_line(old, new, line_holds, says):
    text = TEXT.replace(f"\n{old}", f"\n{new}") if f"\n{old}" in TEXT else TEXT.replace(old, new)
    lines = text.split("\n")
    line = next(n for n, each in enumerate(lines, start=1) if line_holds in each and not each.startswith("#"))

    with pytest.raises(ReadlightError) as raised:
        parse_protocol(text, "mine.toml")

    assert str(raised.value).startswith(f"mine.toml, line {line}: ")
    assert says in str(raised.value)


@given(st.integers(0, len(TEXT)), st.integers(0, 40), st.text("[]\"'=.\n{}#a1 ", max_size=4))
def test_a_damaged_protocol_is_read_or_refused_with_a_line(start, length, inserted):
    try:
        outcome = parse_protocol(TEXT[:start] + inserted + TEXT[start + length :])
    except ReadlightError as error:
        outcome = str(error)

    assert outcome.startswith("protocol.toml, line ") if isinstance(outcome, str) else outcome.tasks


@pytest.mark.parametrize("text", ["", "a = " + "[" * 5_000, "#" * (MAX_PROTOCOL_CHARS + 1)], ids=len)
def test_what_is_no_protocol_is_refused(text):
    with pytest.raises(ReadlightError, match=r"protocol\.toml"):
        parse_protocol(text)


def test_sites_cover_their_subdomains_however_they_are_written():
    sites = parse_protocol(
        TEXT.replace('"wikipedia.org"]', '"HTTPS://www.Wikipedia.org/wiki", "*.bücher.example"]')
    ).sites

    assert sites == ("wikipedia.org", "xn--bcher-kva.example")
    assert is_listed("https://de.wikipedia.org./x", sites)
    assert is_listed("https://any.example/", ["*"])
    assert not is_listed("https://notwikipedia.org/", sites)
    assert not is_listed("https://wikipedia.org.example/", sites)


def test_a_new_study_checks_out_and_a_copy_saved_by_notepad_reads_the_same(home, tmp_path):
    path = readlight(home, "study", "new").stdout.strip()
    (tmp_path / "notepad.toml").write_bytes(codecs.BOM_UTF16_LE + TEXT.replace("\n", "\r\n").encode("utf-16-le"))
    readlight(home, "study", "new", "copy", "--from", tmp_path / "notepad.toml")

    assert path == str(open_study(home, "example").protocol_path)
    assert open_study(home, "copy").protocol == open_study(home, "example").protocol
    assert "Order 2: mercury (engine), phoenix (readlight)" in readlight(home, "study", "check", "copy").stdout
    assert "already a study" in readlight(home, "study", "new", check=False).stderr
    assert "cannot name a study" in readlight(home, "study", "new", "../out", check=False).stderr


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ('"searches/one"', '"searches/uno"', 'no [[searches]] table is named "uno"'),
        ('"pages/cat.html"', '"pages/../design.json"', "not a file inside"),
        ('"pages/cat.html"', '{ours = "pages/1.html", theirs = "pages/2.html"}', "a single `start`"),
        ('"searches/one"', '{ours = "searches/one"}', "one entry for each condition"),
        ('"pages/3.html"', '"javascript:go()"', "is neither"),
        ('{url = "pages/3.html"', '{link = "pages/3.html"', "no key `link`"),
        ('kind = "number"', 'kind = "number", minimum = 5, maximum = 1', "greater than"),
        ('kind = "number"', "minimum = 5", 'needs kind = "number"'),
        ('kind = "number"', 'kind = "number", minimum = nan', "`minimum`"),
        ("result_delay_ms = 600", 'language = "German"', 'such as "de"'),
        ("result_delay_ms = 600", 'words = {begn = "Los"}', "Did you mean `begin`?"),
        ("result_delay_ms = 600", 'words = {task_heading = "Aufgabe {nummer}"}', "same placeholders"),
        ("result_delay_ms = 600", 'lsl = {gaze = {origin = "middle"}}', '"top-left"'),
    ],
)
def test_a_mistake_in_a_studys_own_material_is_named(old, new, says):
    with pytest.raises(ReadlightError, match=rf"^protocol\.toml, line \d+: .*{re.escape(says)}"):
        parse_protocol(frozen_study.PROTOCOL.replace(old, new, 1))


def test_the_printed_phrases_are_a_table_that_a_protocol_takes(home):
    german = TEXT.replace("\nauthors", '\nlanguage = "de"\nauthors')
    assert "begin" in untranslated(parse_protocol(german))
    assert untranslated(parse_protocol(german + readlight(home, "study", "words").stdout)) == []
