import gzip
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.sensors.wrist import sources
from readlight.sensors.wrist.importing import import_samples
from tests.support.wrist_files import (
    FILES,
    FIT_T0,
    PULSE,
    T0_S,
    apple,
    apple_record,
    avro,
    avro_record,
    database,
    embrace,
    fit,
    zipped,
)

SAMPLES = FILES | {"embrace": embrace(), "e4": f"{T0_S}.0\n1.0\n70.00\n71.00\n".encode()}
SELF_DELIMITING = [name for name, content in SAMPLES.items() if not content.endswith(b"\n") or name == "apple"]
JUNK = st.binary(max_size=4) | st.sampled_from(
    [
        b"1e999",
        b"-1",
        b"9" * 30,
        b"nan",
        b"null",
        b'"',
        b"[",
        b"{}",
        b"<",
        b"&x;",
        b",",
        b"\n",
        b"\r",
        b"\0",
        b"\xff\xfe",
    ]
)


@settings(max_examples=300)
@given(
    st.sampled_from(sorted(SAMPLES)),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), JUNK), max_size=3),
    st.data(),
)
def test_a_mangled_file_is_read_or_refused_whole(imports, name, edits, data):
    content = SAMPLES[name]
    for where, removed, junk in edits:
        at = round(where * len(content))
        content = content[:at] + junk + content[at + removed :]
    content = content[: data.draw(st.none() | st.integers(0, len(content)))]
    imports.store.execute_many("DELETE FROM wrist", [()])
    try:
        added = imports(content).added
    except ReadlightError:
        added = 0
    assert imports.count() == added
    assert not imports.leftovers()


@pytest.mark.parametrize("name", [name for name in SELF_DELIMITING if not name.startswith("fit_")])
def test_a_cut_off_file_is_called_so_and_stores_nothing(imports, name):
    with pytest.raises(ReadlightError, match="cut off"):
        imports(SAMPLES[name][: -600 if name in ("gadgetbridge", "health_connect") else -7])
    assert imports.count() == 0


def test_an_export_lists_what_it_passed_over_and_takes_nothing_from_a_damaged_file(imports, monkeypatch):
    monkeypatch.setattr("readlight.sensors.wrist.holding._BATCH", 1)
    files = {
        "a.xml": FILES["apple"],
        "b.fit": FILES["fit_activity"][:-3] + b"\x50" + FILES["fit_activity"][-2:],
        "c.csv": b"time,bpm\n2025-03-15 10:00,70\n2025-03-15 10:01,71\n2025-03-15 10:02,seventy\n",
        "d.zip": FILES["zip"][:-30],
        "e.txt": b"Thank you",
        "f.txt": b"Goodbye",
    }
    for name, content in files.items():
        (imports.folder / name).write_bytes(content)
    fractions = []
    report = import_samples(imports.store, imports.folder, progress=fractions.append)
    assert (imports.points(), fractions[-1], report.time_zone) == (PULSE, 1, None)
    assert [(group.files, group.is_fault) for group in report.passed_over] == [
        (["b.fit"], True),
        (["c.csv"], True),
        (["d.zip"], True),
        (["e.txt", "f.txt"], False),
    ]
    for group, cause in zip(report.passed_over, ["checksum", "Line 4", "cut off", "no column"], strict=True):
        assert cause in group.reason


def test_an_export_with_nothing_readable_names_its_faults_first(imports):
    with pytest.raises(ReadlightError, match=r"can be read.\nexport.xml: The file is cut off"):
        imports(zipped({"a.txt": "Hello", "export.xml": FILES["apple"][:-20]}))


RIDE = [(20, {253: ("I", FIT_T0 + second), 3: ("B", 70 + second)}) for second in range(5)]


@pytest.mark.parametrize("header_is_filled", [True, False])
def test_a_fit_file_cut_anywhere_keeps_exactly_its_whole_records_and_says_so(imports, header_is_filled):
    whole = fit(*RIDE) if header_is_filled else fit(*RIDE)[:4] + bytes(4) + fit(*RIDE)[8:]
    # A header of 12 bytes, then a definition of 12 and a record of 6 for each second.
    for size in range(13, len(whole)):
        if records := min(5, (size - 12) // 18):
            report = imports(whole[:size], dry_run=True)
            assert (report.signals["heart_rate_bpm"].count, "unfinished" in report.notes[0]) == (records, True)
        else:
            with pytest.raises(ReadlightError, match="cut off"):
                imports(whole[:size])


@pytest.mark.parametrize("padding", [b"\0", b"\xff"])
def test_blank_memory_after_an_unfinished_fit_file_adds_no_samples(imports, padding):
    imports(fit(*RIDE)[:4] + bytes(4) + fit(*RIDE)[8:-2] + padding * 100)
    assert imports.points() == [(second, 70 + second) for second in range(5)]


def test_a_fault_inside_a_fit_file_of_full_length_refuses_it(imports):
    content = bytearray(fit(*RIDE))
    content[12 + 18 * 3] = 0x05
    with pytest.raises(ReadlightError, match="damaged"):
        imports(bytes(content))


def test_fit_records_from_before_the_clock_was_set_are_left_out(imports):
    report = imports(fit((20, {253: ("I", 500), 3: ("B", 99)}), RIDE[0]))
    assert (imports.count(), imports.points()) == (1, [(0, 70)])
    assert "left out 1 samples from before" in report.notes[0]


def test_a_doubled_attribute_is_mended_wherever_it_falls_and_lines_are_still_counted(imports, monkeypatch):
    doubled = '<Workout a="1" startDate="x" b=\'a="2"\' startDate="y"><Stop a="1" a="1"/></Workout>\n'
    second = apple_record("HeartRate", 72, 31).replace("endDate", "startDate")
    content = apple(doubled, apple_record("HeartRate", 70), doubled * 3, second)
    for size in range(130, 400, 17):
        monkeypatch.setattr("readlight.sensors.wrist.formats.markup.HEAD_BYTES", size)
        assert imports(content, dry_run=True).signals["heart_rate_bpm"].mean == 71
        with pytest.raises(ReadlightError, match="at line 13"):
            imports(content.replace("</HealthData>", "</Health>"))


ENTITIES = '<!DOCTYPE gpx [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><gpx>&b;</gpx>'
ENDLESS_VIEW = (
    "CREATE VIEW X_SAMPLE AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)"
    " SELECT i AS TIMESTAMP, 70 AS HEART_RATE FROM n"
)
PAST_A_LIMIT = {
    "zip bomb": (lambda: zipped({"a.xml": b" " * 2**22}), "expands to over"),
    "gzip bomb": (lambda: gzip.compress(b"<gpx>" + b"<a/>" * 2**20), "expands to over"),
    "nesting": (lambda: gzip.compress(gzip.compress(gzip.compress(FILES["gzip"]))), "more than 3 archives"),
    "bzip2": (lambda: zipped({"a": FILES["gpx"]}, zipfile.ZIP_BZIP2), "unusual method"),
    "bomb in an export": (lambda: zipped({"a": FILES["gpx"], "b": zipped({"c": b" " * 2**22})}), "expands to over"),
    "entities": (lambda: ENTITIES, "undefined entity"),
    "deep XML": (lambda: "<gpx>" + "<a>" * 100, "nested over"),
    "long XML": (lambda: "<gpx>" + "a" * 4_200_000, "an element is over"),
    "deep JSON": (lambda: '[{"dateTime": "", "value": {"bpm": ' + "[" * 50_000, "nested too deeply"),
    "Avro bomb": (lambda: embrace([0.0] * 4_200_000), "expands to over"),
    "empty items": (lambda: avro({"type": "array", "items": "null"}, [None]), "not laid out"),
    "recursion": (lambda: avro(avro_record("Raw", next=["null", "Raw"]), {"next": None}), "not laid out"),
    "endless view": (lambda: database(ENDLESS_VIEW), "none of Gadgetbridge's"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_with_the_reason(imports, monkeypatch, name):
    monkeypatch.setattr(sources, "FREE_EXPANSION_BYTES", 0)
    make, reason = PAST_A_LIMIT[name]
    with pytest.raises(ReadlightError, match=reason):
        imports(make())
