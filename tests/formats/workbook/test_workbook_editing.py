"""The edited copy of a workbook differs only in the cells that were declared."""

import re
import zipfile

import openpyxl
import pytest

from compliance import load
from compliance.core.files import open_files
from compliance.core.output import write_files
from compliance.formats.editing import with_declared
from compliance.formats.loading import read_submission
from tests.formats.workbook.books import Editor, content, edited

MONTHS = tuple(month + 0.5 for month in range(12))
PLANTS = "xl/worksheets/sheet5.xml"


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in contents.items():
            archive.writestr(name, part)


@pytest.mark.parametrize("lang", ["en", "es"])
def test_values_and_months_are_declared_and_nothing_else_moves(tmp_path, lang):
    path = Editor(tmp_path, lang).save()
    reservoir = {
        "flood_volume_hm3": (2.0,) * 12,
        "min_guide_curve_hm3": MONTHS,
        "max_guide_curve_hm3": (9.0,) * 12,
    }
    copy = edited(path, {"alto": reservoir, "dos": {"generation_arc_m3s": 0.1 + 1 / 7}})
    expected = content(load(path))
    expected["reservoirs"][0]["declared"] |= {key: list(months) for key, months in reservoir.items()}
    expected["plants"][1]["declared"]["generation_arc_m3s"] = 0.1 + 1 / 7
    assert content(load(copy)) == expected
    before, after = parts(path), parts(copy)
    assert {name for name in before if before[name] != after[name]} <= {
        "xl/workbook.xml",
        "xl/styles.xml",
        "xl/worksheets/sheet3.xml",
        PLANTS,
    }
    sheet = openpyxl.load_workbook(copy).worksheets[2]
    (january,) = [cell for cell in sheet["C"] if cell.value == 0.5]
    assert not sheet.row_dimensions[january.row].hidden
    assert january.fill.fgColor.rgb == "FFE2BFF5"  # marked as changed


def test_one_value_gives_way_to_twelve(tmp_path):
    book = Editor(tmp_path)
    book.set("Reservoirs", "Minimum guide curve (hm³)", 30)
    copy = edited(book.save(), {"alto": {"min_guide_curve_hm3": MONTHS}})
    assert load(copy).reservoirs[0].declared.min_guide_curve_hm3 == MONTHS


def test_a_deleted_row_comes_back_and_a_far_column_gets_its_cell(tmp_path):
    book = Editor(tmp_path)
    book.book["Plants"].delete_rows(book.cell("Plants", "Generation arc (m³/s)").row)
    book.set("Plants", "Id", "lejos", "AB")
    changes = {
        "uno": {"generation_arc_m3s": 3.0},
        "lejos": {"generation_arc_m3s": 4.0, "net_capacity_mw": 5.0},
    }
    plants = load(edited(book.save(), changes)).plants
    assert [(p.declared.generation_arc_m3s, p.declared.net_capacity_mw) for p in plants] == [
        (3, 80),
        (None, None),
        (4, 5),
    ]


def test_formulas_keep_their_saved_values(tmp_path):
    """As Excel stores a formula dragged from column C to D, with its list of formulas."""
    book = Editor(tmp_path)
    path, row = book.save(), book.cell("Plants", "Net effective capacity (MW)").row
    contents = parts(path)
    cells = f'<c r="C{row}"><f t="shared" ref="C{row}:D{row}" si="0">COLUMN(C1)*10</f><v>30</v></c>'
    cells += f'<c r="D{row}"><f t="shared" si="0"/><v>40</v></c>'
    old = f'<c r="C{row}".*?(?=<c r="E{row}")'
    contents[PLANTS], count = re.subn(old.encode(), cells.encode(), contents[PLANTS])
    assert count == 1
    contents["xl/calcChain.xml"] = b"<calcChain/>"
    listed = b'<Override PartName="/xl/calcChain.xml" ContentType="application/xml"/></Types>'
    contents["[Content_Types].xml"] = contents["[Content_Types].xml"].replace(b"</Types>", listed)
    rewrite(path, contents)
    copy = edited(path, {"uno": {"net_capacity_mw": 74.0}})
    assert [plant.declared.net_capacity_mw for plant in load(copy).plants] == [74, 40]
    assert [cell.value for cell in openpyxl.load_workbook(copy)["Plants"][row][2:4]] == [74, "=COLUMN(D1)*10"]
    assert b"calcChain" not in b"".join([*map(str.encode, parts(copy)), *parts(copy).values()])


def test_a_percentage_cell_shows_what_was_declared(tmp_path):
    book = Editor(tmp_path)
    book.cell("Withdrawals", "Return factor (%)").number_format = "0%"
    book.cell("Plants", "Net effective capacity (MW)", "D").number_format = "0%"
    copy = load(edited(book.save(), {"riego": {"return_factor_pct": 70.0}, "dos": {"net_capacity_mw": 5.0}}))
    assert copy.withdrawals[0].declared.return_factor_pct == (70,) * 12
    assert copy.plants[1].declared.net_capacity_mw == 5


def test_with_nothing_to_change_the_copy_is_the_same_file(tmp_path):
    path = Editor(tmp_path).save()
    assert edited(path, {"uno": {}}).read_bytes() == path.read_bytes()


def test_a_zipped_workbook_is_copied_with_the_files_that_it_names(tmp_path):
    book = Editor(tmp_path)
    book.set("Reservoirs", "Survey", "datos/survey.csv")
    survey = b"level_m,volume_hm3\n100,0\n110,5\n"
    rewrite(tmp_path / "a.zip", {"top/book.xlsx": book.save().read_bytes(), "top/datos/survey.csv": survey})
    files = open_files(tmp_path / "a.zip")
    read_submission(files)
    write_files(tmp_path / "out", with_declared(files, {"alto": {"dead_volume_hm3": 1.5}}))
    (reservoir,) = load(tmp_path / "out").reservoirs
    assert (reservoir.declared.dead_volume_hm3, len(reservoir.bathymetry.frame)) == (1.5, 2)
