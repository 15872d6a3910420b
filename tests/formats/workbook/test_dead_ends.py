"""A first try at a workbook: what has one meaning is taken, and all the rest is told at once."""

from datetime import date, datetime

import openpyxl
import pytest

from tests.formats.workbook.books import Editor, edited

SURVEY = [("Cota (m)", "Volumen (hm³)"), (100, 0), (110, 5)]
FLOWS = [("Mes", "Caudal (m³/s)"), ("2024-01", 5)]
PENSTOCKS, USEFUL, FLOOD = "Penstock flows (m³/s)", "Useful volume (hm³)", "Flood volume (hm³)"


@pytest.fixture
def book(tmp_path):
    return Editor(tmp_path)


def test_one_pass_finds_every_mistake(book, tmp_path):
    (tmp_path / "Generacion.csv").write_text("x", encoding="utf-8")
    book.set("Rivers", "Id", "Churimo")
    book.set("Rivers", "Flows to", "alto")
    book.add_sheet("Batimetría", *SURVEY, (120, "mucho"))
    book.add_sheet("Daily useful volumes 2", *FLOWS)
    book.add_sheet("Medida", *FLOWS)
    book.book["Units"]["B3"], book.book["Units"]["D3"] = "unno", -4
    expected = {
        book.set("Plants", "Draws from", "El alto"): "There is no El alto",
        book.set("Plants", "Discharges to", "Churimo"): "leave this blank",
        book.set("Plants", "Metering", "Medidas"): "The files with the submission are: Generacion.csv",
        book.set("Withdrawals", "From", "Frm", "A"): "Unknown label Frm",
        book.set("Withdrawals", "Returns to", "nadie"): "There is no nadie",
        "book.xlsx:Units!B3": "There is no unno",
        "book.xlsx:Units!D3": "above 0",
        "book.xlsx:Batimetría!B4": "mucho",
        "book.xlsx:Daily useful volumes 2!A1": "No asset uses this sheet",
    }
    problems = book.problems()
    assert problems.keys() == expected.keys()
    assert all(words in problems[place] for place, words in expected.items())


def test_a_misnamed_sheet_hides_no_other_mistake(book):
    book.book["Plants"].title = "Plant"
    place = book.set("Reservoirs", USEFUL, "mucho")
    assert book.problems().keys() == {place, "book.xlsx:Plant!A1"}


def test_a_table_needs_no_naming_where_one_asset_can_be_meant(book):
    book.set("Reservoirs", "Id", "suma", "D")
    book.set("Reservoirs", "Aggregate of", "alto", "D")
    book.add_sheet("BATIMETRIA", *SURVEY)
    book.set("Rivers", "Id", "norte")
    book.set("Rivers", "Id", "sur", "D")
    book.add_sheet("Flows sur", *FLOWS)
    submission = book.load()
    assert submission.reservoirs[0].bathymetry.frame["volume_hm3"].tolist() == [0, 5]
    assert [river.flows and len(river.flows.frame) for river in submission.rivers] == [None, 1]


@pytest.mark.parametrize("doubt", ["two assets", "another's older one", "two sheets", "N/A", "hidden"])
def test_in_any_doubt_it_must_be_named(book, doubt):
    book.add_sheet("Survey", *SURVEY)
    if doubt in ("two assets", "another's older one"):
        book.set("Reservoirs", "Id", "bajo", "D")
    if doubt in ("another's older one", "two sheets"):
        book.add_sheet("Batimetría", *SURVEY)
    book.set("Reservoirs", "Survey", {"another's older one": "Batimetría", "N/A": "N/A"}.get(doubt))
    book.book["Survey"].sheet_state = "hidden" if doubt == "hidden" else "visible"
    (message,) = book.problems().values()
    assert "No asset uses this sheet" in message


def test_a_count_repeats_a_figure(book):
    book.set("Plants", PENSTOCKS, "3 x 22")
    book.set("Plants", PENSTOCKS, "2×1500 l/s + 1 X 0,5; 7", "D")
    assert [plant.penstock_flows_m3s for plant in book.load().plants] == [(22, 22, 22), (1.5, 1.5, 0.5, 7)]


def test_residue_decides_nothing(book):
    book.set("Reservoirs", "Spill level (m)", 1307.49999999971)
    book.set("Reservoirs", f"{FLOOD} · Jan", 0.3 - 0.1 - 0.2)
    book.set("Reservoirs", USEFUL, 130.123456789012)
    book.set("Plants", "Efficiency", 1 + 2e-15)
    book.set("Plants", "In commercial operation since", datetime(2020, 3, 24, 23, 59, 59, 997_000))
    submission = book.load()
    (lake,), plant = submission.reservoirs, submission.plants[0]
    assert (lake.spill_level_m, lake.declared.flood_volume_hm3[0]) == (1307.5, 0)
    assert (plant.efficiency, plant.in_operation_since) == (1, date(2020, 3, 25))
    assert lake.declared.useful_volume_hm3 == 130.123456789012


def test_the_spreadsheet_stops_no_entry(book):
    rules = [rule for sheet in book.book for rule in sheet.data_validations.dataValidation]
    assert {(rule.type, bool(rule.showErrorMessage)) for rule in rules} == {("list", False)}


def test_a_computed_copy_marks_just_the_cells_that_changed(book):
    months = (0, 1, 9, *range(3, 12))
    changes = {"alto": {"useful_volume_hm3": 140, "flood_volume_hm3": months}, "dos": {"net_capacity_mw": 5}}
    copy = openpyxl.load_workbook(edited(book.save(), changes))
    cells = (cell for sheet in copy.worksheets[1:] for row in sheet for cell in row)
    marked = [cell for cell in cells if cell.fill.fgColor.rgb == "FFE2BFF5"]
    assert sorted(cell.value for cell in marked) == [5, 9, 140]
    assert {(cell.border.left.style, cell.alignment.horizontal) for cell in marked} == {("thin", "center")}
