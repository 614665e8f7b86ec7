import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from readlight.errors import ReadlightError
from readlight.sensors.wrist import workbooks
from readlight.sensors.wrist.choices import Choice, ChoiceError, named_column
from tests.support.wrist_files import PULSE, T0_S, zipped

STAMPED = [["time", "bpm"], *([datetime.fromisoformat(f"2025-03-14T09:3{s // 60}"), bpm] for s, bpm in PULSE)]


def workbook(epoch=None, **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def with_sheet_edited(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(a=STAMPED))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members["xl/worksheets/sheet2.xml"]
    return zipped(members | {"xl/worksheets/sheet2.xml": members["xl/worksheets/sheet2.xml"].replace(old, new, 1)})


BOOKS = {
    "plain": lambda: workbook(a=STAMPED),
    "days from 1904": lambda: workbook(MAC_EPOCH, a=STAMPED),
    "title and margin": lambda: workbook(a=[["My pulse\nin March"], [], *([None, *row] for row in STAMPED)]),
    "second sheet": lambda: workbook(About=[["Name", "Me"], ["Resting HR", 55]], Data=STAMPED),
    "date and clock": lambda: workbook(
        a=[["Datum", "Uhrzeit", "Puls"], *([date(2025, 3, 14), time(9, 30 + s // 60), bpm] for s, bpm in PULSE)]
    ),
    "texts": lambda: workbook(a=[["time", "bpm"], *([str(T0_S + s), f"{bpm},0"] for s, bpm in PULSE)]),
    "named by its sheet": lambda: workbook(**{"Heart rate": [["time", "value"], *STAMPED[1:]]}),
    "wrong size declared": lambda: with_sheet_edited(b"A1:B3", b"A1:A1"),
    "in an export": lambda: zipped({"a/book.xlsx": workbook(a=STAMPED)}),
}


@pytest.mark.parametrize("name", BOOKS)
def test_a_workbook_reads_like_its_table(imports, name):
    imports(BOOKS[name](), "book.xlsx")
    assert (imports.points(), imports.leftovers()) == (PULSE, [])


def test_the_headings_of_sheets_that_nothing_is_read_from_are_offered(imports):
    book = workbook(About=[["Thank you"]], Data=[["Aika", "Lyönnit"], *STAMPED[1:]])
    with pytest.raises(ChoiceError) as refusal:
        imports(book)
    assert Choice("heart_rate_bpm", ("Aika", "Lyönnit")) in refusal.value.choices
    imports(book, columns=[named_column("heart=Lyönnit")])
    assert imports.points() == PULSE


def test_a_fault_names_its_sheet_and_row(imports):
    with pytest.raises(ReadlightError, match=r"book.xlsx \[March\], line 5: 'high' is not a number, under \"bpm\""):
        imports(workbook(March=[*STAMPED, [], [STAMPED[1][0], "high"]]), "book.xlsx")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (workbook, "nothing in its sheets"),
        (lambda: with_sheet_edited(b"</sheetData>", b""), "cut off or damaged"),
        (lambda: with_sheet_edited(b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "b">]><worksheet'), "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as .xlsx or CSV"),
        (lambda: zipped({"mimetype": "a", "content.xml": "<a/>"}), "OpenDocument"),
    ],
)
def test_a_workbook_that_cannot_be_read_says_why(imports, make, cause):
    with pytest.raises(ReadlightError, match=cause):
        imports(make())
    assert not imports.leftovers()


@pytest.mark.parametrize("limit", [name for name in vars(workbooks) if name.startswith("MAX_")])
def test_a_workbook_past_a_limit_is_refused(imports, monkeypatch, limit):
    monkeypatch.setattr(workbooks, limit, 1)
    with pytest.raises(ReadlightError, match=r"a workbook of over .* Save the sheet as CSV"):
        imports(workbook(a=STAMPED))
