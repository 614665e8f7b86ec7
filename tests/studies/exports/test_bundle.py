import json
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.reading.page_import import import_pages
from readlight.settings import change_settings
from readlight.settings.sites import SiteSettings
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.exporting import export_study
from readlight.studies.folders import open_study, study_names
from tests.ranking.senses import CAT, JAGUAR
from tests.support.command import readlight
from tests.support.finished_studies import BEGAN_MS, Session, demo_exports, read_csv

OWN = "participants/P1/"


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def small_bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    session = Session(Home(folder / "home"))
    session.read(1, "https://wildlife.example/cat", "The jaguar", [CAT[:60]])
    session.search(3, "jaguar", JAGUAR[:3], clicked=1, ideal=[2, 0, 1])
    with session.workspace() as workspace:
        add_samples(workspace.store, [WristSample(HEART_RATE, BEGAN_MS, 61)])
    export_study(session.study, {"bundle": folder / "small.zip"})
    return folder / "small.zip"


def altered(bundle, path, changes, method=zipfile.ZIP_DEFLATED):
    """`changes` give a member's new content, a pair to replace in it, or None to drop it."""
    with zipfile.ZipFile(bundle) as original, zipfile.ZipFile(path, "w", method) as copy:
        for name in {*original.namelist(), *changes}:
            change = changes.get(name, (b"", b""))
            if change is not None:
                copy.writestr(name, original.read(name).replace(*change) if isinstance(change, tuple) else change)
    return path


def test_another_readlight_replays_a_bundle_to_the_same_tables_and_scores(tmp_path_factory, home, tmp_path):
    folder = demo_exports(tmp_path_factory)
    # Two of the six are enough, at a third of the cost.
    bundle = altered(
        folder / "demo.zip", tmp_path / "b.zip", {"bundle.json": (b',"SIM03","SIM04","SIM05","SIM06"', b"")}
    )
    assert "Participants: 2" in readlight(home, "study", "import", bundle, "--name", "theirs").stdout
    export_study(open_study(home, "theirs"), {"csv": tmp_path / "csv", "trec": tmp_path / "trec"})
    for kind in "csv", "trec":
        theirs = files_in(tmp_path / kind)
        for name, content in files_in(folder / kind).items():
            is_same = theirs[name] == re.sub(rb"(?m)^SIM0[3-6].*\n", b"", content)
            assert is_same, name


def test_imported_pages_and_sites_that_are_private_by_default_travel_too(home, tmp_path):
    session, pages = Session(home), tmp_path / "pages.jsonl"
    pages.write_text(json.dumps({"url": "https://wildlife.example/cat", "text": CAT, "dwell_s": 90, "time": 1.7e9}))
    with session.workspace() as workspace:
        import_pages(workspace.store, pages, lambda _: None)
        change_settings(workspace.store, SiteSettings, allowed=["mail.google.com"])
    session.read(1, "https://mail.google.com/help", "Help", [CAT])
    export_study(session.study, {"bundle": tmp_path / "b.zip", "csv": tmp_path / "ours"})
    export_study(import_study(home, tmp_path / "b.zip", "copy"), {"csv": tmp_path / "theirs"})
    assert [row["attention_source"] for row in read_csv(tmp_path / "theirs/visits.csv")] == ["import", "viewport"]
    assert files_in(tmp_path / "theirs") == files_in(tmp_path / "ours")


def test_a_study_of_the_same_name_is_not_replaced(home, small_bundle):
    import_study(home, small_bundle)
    with pytest.raises(ReadlightError, match="--name"):
        import_study(home, small_bundle)


def test_members_that_the_format_does_not_name_are_never_written(home, small_bundle, tmp_path):
    strays = {"../stray": b"x", f"{OWN}../../../stray": b"x", f"{OWN}readlight.db": b"x", f"{OWN}stray.py": b"x"}
    import_study(home, altered(small_bundle, tmp_path / "b.zip", strays))
    assert study_names(home) == ["small"]
    assert not list(tmp_path.rglob("stray*"))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bundle.json": None}, "not a study's bundle"),
        ({"bundle.json": (b'"version":1', b'"version":2')}, "another version"),
        ({"bundle.json": (b'"small"', b'"../small"')}, r"bundle\.json.*name"),
        ({"bundle.json": (b'"P1"', b'"../P1"')}, r"bundle\.json.*participants"),
        ({"bundle.json": (b'"P1"', b'"P1","p1"')}, "twice"),
        ({"protocol.toml": (b"sites", b"sights")}, r"protocol\.toml, line 4"),
        ({"protocol.toml": b"\xff"}, r"protocol\.toml"),
        ({f"{OWN}participant.json": (b'"P1"', b'"P2"')}, "another participant"),
        ({f"{OWN}participant.json": (b"[2,0,1]", b"[2,0,7]")}, "each of its results once"),
        ({f"{OWN}participant.json": (b"%d" % BEGAN_MS, b"9" * 19)}, "out of range"),
        ({f"{OWN}participant.json": b'{"x":' + b"[" * 100_000}, r"participant\.json"),
        ({f"{OWN}events.jsonl": (b'"presence"', b'"script"')}, r"events\.jsonl: line 6"),
        ({f"{OWN}events.jsonl": (b"https://wildlife", b"javascript://wildlife")}, r"events\.jsonl"),
        ({f"{OWN}events.jsonl": (b'"seq":2,', b'"seq":0,')}, "must rise"),
        ({f"{OWN}gaze.jsonl": None}, r"gaze\.jsonl: it is missing"),
        ({f"{OWN}gaze.jsonl": b"[1,1e300,0,0,0,0]"}, r"gaze\.jsonl: line 1"),
        ({f"{OWN}wrist.jsonl": (b"heart_rate_bpm", b"mood")}, r"wrist\.jsonl: line 1"),
    ],
)
def test_a_faulty_bundle_is_refused_with_its_place_and_leaves_nothing(home, small_bundle, tmp_path, changes, cause):
    with pytest.raises(ReadlightError, match=cause):
        import_study(home, altered(small_bundle, tmp_path / "b.zip", changes))
    assert not list(home.folder.iterdir())


@pytest.mark.parametrize(
    ("method", "megabytes", "cause"),
    [(zipfile.ZIP_DEFLATED, 40, "100 times"), (zipfile.ZIP_STORED, 33, "32 MB"), (zipfile.ZIP_BZIP2, 0, "deflate")],
)
def test_unpacking_is_bounded(home, small_bundle, tmp_path, method, megabytes, cause):
    path = altered(small_bundle, tmp_path / "b.zip", {f"{OWN}gaze.jsonl": b" " * (megabytes << 20)}, method)
    with pytest.raises(ReadlightError, match=cause):
        import_study(home, path)


@settings(max_examples=30)
@given(share=st.floats(0, 1, exclude_max=True), is_cut=st.booleans())
def test_a_bundle_damaged_in_transit_is_refused_or_read_as_it_was(tmp_path_factory, small_bundle, share, is_cut):
    folder, content = tmp_path_factory.mktemp("damaged"), bytearray(small_bundle.read_bytes())
    place = int(share * len(content))
    content[place] ^= 0x55
    (folder / "b.zip").write_bytes(content[:place] if is_cut else content)
    home = Home(folder / "home")
    try:
        study = import_study(home, folder / "b.zip")
    except ReadlightError:
        assert study_names(home) == []
    else:
        export_study(study, {"bundle": folder / "again.zip"})
        with zipfile.ZipFile(small_bundle) as ours, zipfile.ZipFile(folder / "again.zip") as again:
            assert list(map(again.read, again.namelist())) == list(map(ours.read, ours.namelist()))
