"""A formula that depends on an edited cell loses its saved result. Every other keeps it."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from compliance import InputError, load
from compliance.core.sheets import BadCell, read_sheets
from compliance.formats.workbook.editor import with_cells
from tests.formats.workbook.books import Editor, edited, saved_by_libreoffice

# Each formula, with its result before and after 'Mi hoja'!B2 goes from 2 to 20. A2 is 1 and C2 is 3.
DEPENDENT = {
    "='Mi hoja'!B2*2": (4, 40),
    "=A1+1": (5, 41),
    "=SUM('Mi hoja'!$A$2:$C$2)": (6, 24),
    "=SUM('mi hoja'!B:B)": (2, 20),
    "=SUM('Mi hoja'!2:2)": (6, 24),
    "=potencia": (2, 20),
    "=doble": (4, 40),
    "=INDIRECT(\"'Mi hoja'!B2\")": (2, 20),
    "=OFFSET('Mi hoja'!A2,0,1)": (2, 20),
    "=SUM('Mi hoja'!A2:INDEX('Mi hoja'!C2:C2,1))": (6, 24),
    "=SUM(Datos[b])": (2, 20),
    "=\"MW: \"&'Mi hoja'!B2": ("MW: 2", "MW: 20"),
    "=D1+1": (11, 11),  # an array that fills C1:E1 is stale as a whole
}
INDEPENDENT = {"='Mi hoja'!A2+'Mi hoja'!C2": 4, "=B1*2": 8, "=otra": 3, '="B2"': "B2", "=SUM(Curva[x])": 7}


def book():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as workbook:
        data, own, curve = map(workbook.add_worksheet, ("Mi hoja", "Cuentas", "Curva"))
        columns = [{"header": header} for header in "abc"]
        data.add_table("A1:C2", {"name": "Datos", "data": [[1, 2, 3]], "columns": columns})
        curve.add_table("A1:A2", {"name": "Curva", "data": [[7]], "columns": [{"header": "x"}]})
        for name, text in (
            ("potencia", "'Mi hoja'!$B$2"),
            ("doble", "2*potencia"),
            ("otra", "'Mi hoja'!$C$2"),
        ):
            workbook.define_name(name, f"={text}")
        for row, (formula, (before, _)) in enumerate(DEPENDENT.items()):
            own.write_formula(row, 0, formula, value=before)
        for row, (formula, value) in enumerate(INDEPENDENT.items()):
            own.write_formula(row, 1, formula, value=value)
        own.write_array_formula("C1:E1", "{='Mi hoja'!A2:C2*{1,0,1}+10}", value=11)
    return stream.getvalue()


def replaced(content, part, old, new):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream := io.BytesIO(), "w") as target,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return stream.getvalue()


def own_sheet(content):
    return read_sheets(content, "t.xlsx")[1].rows


def changed(content):
    return with_cells(content, "t.xlsx", {"Mi hoja": {(1, 1): 20.0}})


def test_only_dependent_formulas_lose_their_results():
    rows = own_sheet(changed(book()))
    assert dict(zip(DEPENDENT, (row[0] for row in rows), strict=True)) == dict.fromkeys(DEPENDENT, BadCell())
    assert dict(zip(INDEPENDENT, (row[1] for row in rows), strict=False)) == INDEPENDENT
    assert rows[0][2:] == [BadCell()] * 3


def test_libreoffice_shows_the_new_results(tmp_path):
    """It trusts the results in a file that says it comes from Excel."""
    content = replaced(book(), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    (path := tmp_path / "t.xlsx").write_bytes(changed(content))
    rows = own_sheet(saved_by_libreoffice(tmp_path, path)[0].read_bytes())
    assert [row[0] for row in rows] == [after for _, after in DEPENDENT.values()]
    assert rows[0][2:] == [11, 10, 13]


def test_each_cell_of_a_dragged_formula_is_judged_alone():
    cells = b'<c r="A30"><f t="shared" ref="A30:C30" si="0">\'Mi hoja\'!A2</f><v>1</v></c>'
    cells += b'<c><f t="shared" si="0"/><v>2</v></c><c><f t="shared" si="0"/><v>3</v></c>'
    row = b'<row r="30">%b</row></sheetData>' % cells
    content = replaced(book(), "xl/worksheets/sheet2.xml", b"</sheetData>", row)
    assert own_sheet(changed(content))[29][:3] == [1, BadCell(), 3]


def test_a_damaged_sheet_of_the_users_own_is_a_plain_error():
    with pytest.raises(InputError, match="damaged"):
        changed(replaced(book(), "xl/worksheets/sheet2.xml", b"</f>", b"</g>"))


def test_a_field_that_follows_a_declared_cell_asks_to_be_recalculated(tmp_path):
    form = Editor(tmp_path)
    declared = form.cell("Plants", "Net effective capacity (MW)").coordinate
    place = form.set("Plants", "Net effective capacity (MW)", f"={declared}/2", "D")
    path = form.save()
    formula = f"<f>{declared}/2</f>".encode()
    path.write_bytes(replaced(path.read_bytes(), "xl/worksheets/sheet5.xml", formula, formula + b"<v>40</v>"))
    copy = edited(path, {"uno": {"net_capacity_mw": 74.0}})
    with pytest.raises(InputError, match="Open the workbook, recalculate it and save it") as caught:
        load(copy)
    assert [problem.source for problem in caught.value.problems] == [place.replace("book", "copy")]
    assert openpyxl.load_workbook(copy)["Plants"][place.partition("!")[2]].value == f"={declared}/2"
