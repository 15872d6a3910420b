import datetime as dt
import io
import struct
import zipfile
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from compliance.core.sheets import BadCell, Percent, cell_place, read_sheets
from compliance.problems import InputError
from tests.tables.helpers import book, notes, read, refused, rows

# Fictional, saved by LibreOffice. Sheet Curva: a survey from B2. Sheet Rara: 80 %, =1/0 and =1+1 in row 2.
OLD_WORKBOOK = (Path(__file__).parent / "survey.xls").read_bytes()
SURVEY = [["level_m", "volume_hm3"], [1, 0], [2, 5]]
EXTRA_FIELDS = {
    "fewer times than flagged": (0x5455, b"\7" + bytes(4)),
    "more times than flagged": (0x5455, b"\1" + bytes(12)),
    "unknown flags": (0x5455, b"\xff" + bytes(4)),
    "short NTFS times": (0x000A, bytes(8)),
    "padding": (0xA220, bytes(40)),
}


def cells(content):
    return read_sheets(content, "t.xlsx")[0].rows


def edited(content, old, new, part="xl/worksheets/sheet1.xml"):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return stream.getvalue()


def test_cells_keep_their_addresses():
    assert cells(book(H={"B3": "a", "C3": 2.5})) == [["", "", ""], ["", "", ""], ["", "a", 2.5]]
    places = [cell_place("f", "H", 6, column) for column in (1, 25, 26, 16_383)]
    assert places == ["f:H!B7", "f:H!Z7", "f:H!AA7", "f:H!XFD7"]


def test_errors_and_unsaved_formulas_are_not_blanks():
    assert cells(book(H={"A1": "#DIV/0!", "B2": "=1+1"})) == [[BadCell("#DIV/0!"), ""], ["", BadCell()]]
    found = refused(
        book(H=[["month", "flow_m3s"], ["2024-01", "#N/A"], ["2024-02", "=B2"]]), "flows", "t.xlsx"
    )
    assert "t.xlsx:H!B2: The cell holds the error #N/A" in found
    assert "t.xlsx:H!B3: The formula has no saved value" in found


def test_a_zero_that_stands_for_an_uncalculated_formula_is_not_a_value():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_formula("A1", "=1+1")
        sheet.write_formula("B1", "=1+1", value=2)
    assert cells(stream.getvalue()) == [[BadCell(), 2]]


def test_percentages_are_marked():
    workbook = openpyxl.Workbook()
    for column, shown in enumerate(["0%", "0.0 %", '0.0"%"', "General"], 1):
        workbook.active.cell(1, column, 0.8).number_format = shown
    workbook.save(stream := io.BytesIO())
    assert [isinstance(cell, Percent) for cell in cells(stream.getvalue())[0]] == [True, True, False, False]


def test_an_old_workbook():
    data = read(OLD_WORKBOOK, "bathymetry", "t.xls")
    assert (rows(data), data.where(1)) == ([(1000, 0), (1010.5, 5.25)], "t.xls:Curva!C4")
    odd = read_sheets(OLD_WORKBOOK, "t.xls")[1].rows[1]
    assert (odd, type(odd[0])) == ([0.8, BadCell("#DIV/0!"), 2], Percent)


@pytest.mark.parametrize("spelling", [b'r="XFD1048576"', b"r='XFD1048576'", b'r = "xfd1048576"'])
def test_one_far_cell_is_refused_before_memory_is_taken(spelling):
    with pytest.raises(InputError, match=r"t\.xlsx:H!XFD1048576: It spans over 10 million cells"):
        cells(edited(book(H={"A1": 1, "B2": 2}), b'r="B2"', spelling))


def test_far_formatting_is_no_fault():
    assert cells(
        edited(book(H={"A1": 1}), b"</row>", b'</row><row r="1048576"><c r="XFD1048576" s="0"/></row>')
    ) == [[1]]


def test_one_long_text_in_many_cells_is_refused():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as workbook:
        workbook.add_worksheet().write_column(0, 0, ["x" * 32_000] * 30_000)
    with pytest.raises(InputError, match="It spans over"):
        cells(stream.getvalue())


def test_what_is_no_workbook():
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "")
    for content, cause in [
        (b"a,b", "not an Excel workbook"),
        (other.getvalue(), "not an Excel workbook"),
        (book(H=SURVEY)[:-200], "damaged"),
        (OLD_WORKBOOK[:2000], "damaged"),
        (
            edited(
                book(H=SURVEY), b"<workbook", b'<!DOCTYPE a [<!ENTITY b "c">]><workbook', "xl/workbook.xml"
            ),
            "save it again",
        ),
    ]:
        with pytest.raises(InputError, match=cause):
            cells(content)


def test_a_panic_in_calamine_is_a_plain_error(capfd):
    overlong_formula = OLD_WORKBOOK[:4153] + b"\xff" + OLD_WORKBOOK[4154:]
    if tuple(map(int, version("python-calamine").split(".")[:2])) < (0, 11):
        with pytest.raises(InputError, match="damaged"):
            cells(overlong_formula)
    else:  # it no longer panics there, and reads the saved values
        assert cells(overlong_formula)[-1] == ["", 1010.5, 5.25]
    with pytest.raises(InputError, match="save it again"):
        cells(edited(book(H={"A1": dt.date(2024, 1, 1)}), b"45292", b"-1e300"))
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("extra", EXTRA_FIELDS.values(), ids=EXTRA_FIELDS)
def test_a_zips_own_times_and_extra_fields_do_not_matter(extra):
    with (
        zipfile.ZipFile(io.BytesIO(book(H=SURVEY))) as source,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as target,
    ):
        for name in source.namelist():
            member = zipfile.ZipInfo(name, (1980, 0, 0, 0, 0, 0))
            member.extra = struct.pack("<HH", extra[0], len(extra[1])) + extra[1]
            target.writestr(member, source.read(name), zipfile.ZIP_DEFLATED)
            member.date_time = (2024, 1, 2, 3, 4, 6)  # the listing at the end differs, as in some of XM's
    assert cells(stream.getvalue()) == SURVEY


def test_choosing_among_sheets():
    content = book(Notas=[["x"]], **{"Año 1": SURVEY, "Año 2": [SURVEY[0], [3, 7], [4, 9]]})
    assert "Several sheets of t.csv hold such a table: Año 1, Año 2" in refused(content, "bathymetry")
    assert rows(read(content, "bathymetry", sheet="ano 2")) == [(3, 7), (4, 9)]
    assert "Did you mean" in refused(content, "bathymetry", sheet="Año 3")
    everything = read(content, "bathymetry", sheet="*")
    assert (len(everything.frame), "Sheets with no such table: Notas." in notes(everything)) == (4, True)
