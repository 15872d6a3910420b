"""Workbooks as other programs write them: merged cells, another epoch, other encodings, odd parts."""

import datetime as dt
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter

from compliance.core.sheets import bulk, read_sheets
from compliance.problems import InputError
from tests.tables.helpers import read, refused, rows
from tests.tables.test_sheets import OLD_WORKBOOK, cells

SHEET, BOOK, LINKS = "xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
TABLE = [["Mes", "Caudal del río (m3/s)"], ["2024-01", 5], ["2024-02", 7]]


def written(table, merged=(), **options):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"default_date_format": "dd/mm/yyyy"} | options) as book:
        sheet = book.add_worksheet("H")
        for area in merged:
            sheet.merge_range(area, "")
        for line, row in enumerate(table):
            sheet.write_row(line, 0, row)
    return stream.getvalue()


def rezipped(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    change(parts)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, part in parts.items():
            target.writestr(name, part)
    return stream.getvalue()


def replacing(part, old, new):
    def change(parts):
        assert old in parts[part]
        parts[part] = parts[part].replace(old, new)

    return change


def encoding_all(codec, declared, mark=""):
    def change(parts):
        for name in parts.keys() - {"xl/theme/theme1.xml"}:
            parts[name] = (mark + parts[name].decode().replace("UTF-8", declared)).encode(codec)

    return change


def moving(old, new):
    def change(parts):
        parts.update({name: part.replace(old.encode(), new.encode()) for name, part in parts.items()})
        for name in [name for name in parts if old in name]:
            parts[name.replace(old, new)] = parts.pop(name)

    return change


@pytest.fixture(params=["small", "large"])
def either_path(request, monkeypatch):
    monkeypatch.setattr(bulk, "_MIN_BYTES", 0 if request.param == "large" else 2**20)


def test_a_merged_year_holds_for_its_months(either_path):
    table = [["Año", "Mes", "Caudal (m3/s)"], [2023, "Nov", 1], [None, "Dic", 2], [2024, "Ene", 3]]
    data = read(written(table, ["A2:A3"]), "flows")
    assert rows(data) == [("2023-11-01", 1), ("2023-12-01", 2), ("2024-01-01", 3)]
    assert "H!" in refused(written(table), "flows")


def test_a_merged_day_and_plant_hold_for_their_hours(either_path):
    table = [
        ["Recurso", "Fecha", "Hora", "Energía (kWh)"],
        ["ALTO", dt.date(2024, 3, 1), 0, 10],
        [None, None, 1, 20],
        [None, dt.date(2024, 3, 2), 0, 30],
        ["BAJO", dt.date(2024, 3, 2), 0, 99],
    ]
    data = read(written(table, ["A2:A4", "B2:B3"]), "metering", select="ALTO")
    assert rows(data) == [("2024-03-01", 10), ("2024-03-01 01:00", 20), ("2024-03-02", 30)]


def test_a_merged_value_is_not_repeated():
    table = [*TABLE, ["2024-03", None], ["2024-04", 9]]
    assert [flow for _, flow in rows(read(written(table, ["B3:B4"]), "flows"))] == [5, 7, 9]


def test_a_value_under_a_merge_stays_its_rows_own():
    assert rows(read(written(TABLE, ["A2:A3"]), "flows")) == [("2024-01-01", 5), ("2024-02-01", 7)]


@pytest.mark.parametrize("flag", [b"1", b"true"])
@pytest.mark.parametrize("first", [43_508, dt.datetime(2023, 2, 13)])
def test_days_may_count_from_1904(first, flag, either_path):
    """From 1904 to 2023 are 119 years with 30 leap days: 43,465 days, and 43 more to 13 February."""
    table = [["Fecha", "Energía (kWh)"], [first, 1], [43_508.25, 2]]
    content = rezipped(written(table, date_1904=True), replacing(BOOK, b'1904="1"', b'1904="%b"' % flag))
    assert rows(read(content, "metering")) == [("2023-02-13", 1), ("2023-02-13 06:00", 2)]


def test_an_old_workbook_tells_its_epoch():
    record = struct.pack("<HH", 0x22, 2)
    books = OLD_WORKBOOK, OLD_WORKBOOK.replace(record + b"\0\0", record + b"\1\0")
    assert [read_sheets(book, "t.xls")[0].packed.epoch_1904 for book in books] == [False, True]


def test_what_follows_the_rows_is_no_cell():
    after = b'<row r="1048576" ht="12"/></sheetData><extLst><ext><f>H!B2:B3</f><v>1</v></ext></extLst>'
    table = [[*"abcdefghijk"], [1] * 11]
    assert cells(rezipped(written(table), replacing(SHEET, b"</sheetData>", after))) == table


READ = {
    "a macro's module": replacing(BOOK, b"<sheets>", b'<sheets><sheet name="M" sheetId="9" r:id=""/>'),
    "a sheet with no link": replacing(BOOK, b"</sheets>", b"<sheet name='a>b' sheetId='9'></sheet></sheets>"),
    "UTF-16": encoding_all("utf-16-le", "UTF-16", "\ufeff"),
    "UTF-16, big end first": encoding_all("utf-16-be", "UTF-16", "\ufeff"),
    "UTF-16 with no mark": encoding_all("utf-16-le", "UTF-16"),
    "Latin-1": encoding_all("latin-1", "ISO-8859-1"),
    "Windows-1252": encoding_all("cp1252", "windows-1252"),
    "UTF-8 with a mark": encoding_all("utf-8", "UTF-8", "\ufeff"),
    "no styles": lambda parts: parts.pop("xl/styles.xml"),
    "a link from the root": replacing(LINKS, b'"worksheets/', b'"/xl/worksheets/'),
}
PERHAPS_READ = {
    "a link that climbs": replacing(LINKS, b'"worksheets/', b'"../xl/worksheets/'),
    "texts elsewhere": moving("sharedStrings.xml", "strings.xml"),
    "the book elsewhere": moving("workbook.xml", "workbook2.xml"),
    "a document type": replacing(SHEET, b"<worksheet", b"<!DOCTYPE worksheet><worksheet"),
    "a fixed address": replacing(SHEET, b'r="B2"', b'r="b2"'),
    "a row's decimals": replacing(SHEET, b'<row r="2"', b'<row r="2.0"'),
    "a sheet with no part": lambda parts: [
        replacing(BOOK, b"</sheets>", b'<sheet name="M" sheetId="9" r:id="x"/></sheets>')(parts),
        replacing(LINKS, b"</Rel", b'<Relationship Id="x" Type="a/worksheet" Target="no.xml"/></Rel')(parts),
    ],
}


@pytest.mark.filterwarnings("ignore:File contains an invalid")
@pytest.mark.parametrize("name", READ | PERHAPS_READ)
def test_what_openpyxl_opens_is_read_or_to_be_saved_again(name, either_path):
    content = rezipped(written(TABLE), (READ | PERHAPS_READ)[name])
    assert list(map(list, openpyxl.load_workbook(io.BytesIO(content))["H"].values)) == TABLE
    try:
        found = rows(read(content, "flows"))
    except InputError as error:
        found = str(error)
    is_to_be_saved = name in PERHAPS_READ and re.search("[Ss]ave it (again )?as .xlsx", str(found))
    assert is_to_be_saved or found == [("2024-01-01", 5), ("2024-02-01", 7)]


def test_an_error_cell_in_utf_16_is_no_blank():
    content = written([*TABLE, ["2024-03", "=1/0"]])
    assert "H!B4: The formula has no saved value" in refused(rezipped(content, READ["UTF-16"]), "flows")
