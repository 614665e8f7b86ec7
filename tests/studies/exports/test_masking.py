import gzip
import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from readlight.home import Home
from readlight.protocol.events import Retitled
from readlight.reading.recording import record_events
from readlight.store.visits import visit_by_key
from readlight.studies.exports.bundle import import_study
from readlight.studies.exports.exporting import export_study
from readlight.studies.exports.masking import protocol_toml
from readlight.studies.protocol_file import EXAMPLE, parse_protocol, protocol_text
from readlight.studies.report.page import report_html
from tests.ranking.senses import CAT, JAGUAR
from tests.support.finished_studies import Session, read_csv

# From a passage, a changed title, a result's title and snippet, the query, every address, the engine and an answer.
TELLTALES = {"capybaras", "renamed", "jacksonville", "roster", "jaguar", ".example", "wildlife", "searchco", "quoted"}


@pytest.fixture(scope="module")
def exports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("masking")
    session = Session(Home(folder / "home"))
    session.read(1, "https://wildlife.example/cat", "Jaguar", [*CAT.split("\n\n"), "Yes", "No!"], camera=True)
    with session.workspace() as workspace:
        visit = visit_by_key(workspace.store, "read1")
        record_events(workspace.store, visit.key, [Retitled(visit.last_seq + 1, visit.end_ms, "Renamed")])
    session.search(3, "jaguar", JAGUAR, clicked=7, ideal=list(range(9, -1, -1)))
    session.remark("I quoted the page.")
    for name, without_text in ("plain", False), ("masked", True):
        paths = {kind: folder / name / kind for kind in ("bids", "csv", "trec", "bundle")}
        export_study(session.study, paths, without_text=without_text)
    return folder


def telltales_in(path):
    if path.is_dir():
        return {word for child in path.iterdir() for word in telltales_in(child)}
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            content += b"".join(map(archive.read, archive.namelist()))
    return {word for word in TELLTALES if word.encode() in content.lower() or word in path.name}


def test_no_file_of_any_format_holds_page_text_or_an_address(exports):
    assert telltales_in(exports / "plain/bundle") == TELLTALES
    assert telltales_in(exports / "masked") == set()


@pytest.mark.parametrize(
    "table", ["visits", "passages", "words", "word_measures", "results", "clicks", "scores", "gaze"]
)
def test_the_numbers_stay_as_they_were(exports, table):
    def numbers(name):
        rows = read_csv(exports / name / "csv" / f"{table}.csv")
        return [[cell for cell in row.values() if re.fullmatch(r"[-\d.e]+", cell)] for row in rows]

    assert numbers("masked") == numbers("plain") != []


def test_a_bundle_without_text_is_imported_but_not_ranked_again(exports, home):
    html = report_html(import_study(home, exports / "masked/bundle"))
    assert "imported without its text" in html
    assert re.findall('<th scope="col">(.*?)</th>', html)[:4] == ["Measure", "Engine", "As shown", "Measure"]


@given(st.text(st.characters(codec="utf-8"), max_size=20))
def test_a_protocol_survives_being_written(words):
    protocol = replace(parse_protocol(protocol_text(EXAMPLE)), title=f"A{words}")
    assert parse_protocol(protocol_toml(protocol)) == protocol
