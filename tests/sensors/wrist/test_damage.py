import gzip
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.sensors.wrist import sources
from readlight.sensors.wrist.importing import import_samples
from tests.support.wrist_files import FILES, PULSE, T0_S, avro, avro_record, database, embrace, zipped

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
    assert not list((imports.store.path.parent / "imports").iterdir())


@pytest.mark.parametrize("name", SELF_DELIMITING)
def test_a_cut_off_file_is_called_so_and_stores_nothing(imports, name):
    with pytest.raises(ReadlightError, match="cut off"):
        imports(SAMPLES[name][: -600 if name in ("gadgetbridge", "health_connect") else -7])
    assert imports.count() == 0


def test_one_damaged_file_keeps_the_whole_folder_out_and_is_named(imports):
    (imports.folder / "a.xml").write_bytes(FILES["apple"])
    (imports.folder / "b.fit").write_bytes(FILES["fit_activity"][:-3] + b"\x50" + FILES["fit_activity"][-2:])
    with pytest.raises(ReadlightError, match=r"files/b\.fit: .*checksum"):
        import_samples(imports.store, imports.folder)
    assert imports.count() == 0

    (imports.folder / "b.fit").unlink()
    fractions = []
    import_samples(imports.store, imports.folder, progress=fractions.append)
    assert (imports.points(), fractions[-1]) == (PULSE, 1)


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
    "workbook": (lambda: zipped({"xl/workbook.xml": "<workbook/>"}), "Save the sheet as CSV"),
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
