"""A workbook as people fill it in: each slip is read rightly or pointed at."""

import re
from datetime import date, datetime
from operator import attrgetter

import pytest

from compliance import InputError, check, load
from compliance.formats.workbook import entries as grid
from compliance.formats.workbook.layout import forms
from compliance.language import LANGUAGES, fold, using_language
from tests.formats.workbook.books import Editor, content
from tests.support import result_of

USEFUL, FLOOD = "Useful volume (hm³)", "Flood volume (hm³)"
SURVEY = [("Cota (m)", "Volumen (hm³)"), (100, 0), (110, 5)]


@pytest.fixture
def book(tmp_path):
    return Editor(tmp_path)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_two_fields_or_sheets_share_a_name(lang):
    with using_language(lang):
        for form in forms().values():
            for item in (item for field in form.fields for item in (field, *field.months)):
                assert {form.by_label[fold(name)] for name in item.names()} == {item}
    names = [name for form in forms().values() for name in form.names()]
    assert len(names) == len(set(names))


def test_findings_point_to_sheet_and_cell(book):
    book.set("Reservoirs", "Maximum technical volume (hm³)", 150)
    book.set("Reservoirs", "Minimum technical volume (hm³)", 10)
    result = result_of(check(book.save()), "cno512.a13.useful_volume")
    assert (result.status, result.computed) == ("fail", 140)
    assert result.source == book.set("Reservoirs", USEFUL, 130)


def test_a_blank_field_and_a_month_have_places_too(book):
    submission = book.load()
    assert submission.plants[1].where("meter_code") == book.set("Plants", "Meter code", None, "D")
    assert submission.reservoirs[0].where_declared("flood_volume_hm3") == book.set(
        "Reservoirs", f"{FLOOD} · Jan", 0
    )
    assert submission.plants[0].units[0].where("id") == "book.xlsx:Units!C3"


@pytest.mark.parametrize(
    "label",
    [
        "Volumen útil (hm³)",
        " VOLUMEN  UTIL (hm3): ",
        "Useful volume",
        "useful_volume_hm3",
        "declared.useful_volume_hm3",
    ],
)
def test_either_language_and_the_keys_are_labels(book, label):
    book.set("Reservoirs", USEFUL, label, "A")
    book.book["Reservoirs"].title = "EMBALSES"
    assert book.load().reservoirs[0].declared.useful_volume_hm3 == 130


def test_rows_and_columns_may_be_moved_added_and_deleted(book):
    before = content(book.load())
    for name in ("General", "Reservoirs", "Units"):
        book.book[name].insert_cols(1)
        book.book[name].insert_rows(1, 2)
        book.book[name]["B1"] = "A title"
    plants = book.book["Plants"]
    plants.delete_rows(book.cell("Plants", "Meter code").row)
    plants.append(["# Checked by", None, "the control room"])
    plants["H1"], plants["H3"] = "# Remarks", "ask about this"
    plants["F2"] = " "
    plants.delete_cols(2)
    del book.book["Chains"], book.book["Instructions"]
    book.add_sheet("# Working", (1, 2), (3, 4))
    book.add_sheet("Hoja1")
    book.add_sheet("Léame", ["Borrador de 2025."], ["Pendiente: la batimetría."])
    assert content(book.load()) == before


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("Usefull volume (hm³)", "Did you mean Useful volume (hm³)"),
        ("Useful volume (m³)", "Unknown label Useful volume (m³)"),
        ("Dead volume (hm³)", "already given at book.xlsx:Reservoirs!A11"),
    ],
)
def test_a_label_that_is_not_understood_is_reported(book, label, words):
    place = book.set("Reservoirs", USEFUL, label, "A")
    assert words in book.problems()[place]


def test_nothing_filled_in_is_dropped_in_silence(book):
    book.book["Plants"]["C200"] = 5
    book.book["Plants"]["B9"] = 35.4
    book.book["Units"]["F1"], book.book["Units"]["F3"] = "Make", "Francis"
    book.book["General"]["D3"] = "Otra"
    book.book["Withdrawals"].title = "Withdrawls"
    book.add_sheet("Pasted", ["month,flow_m3s"], ["2020-01,5"])
    book.add_sheet("Centrales", ("Id", "tres"))
    book.add_sheet("Survey 2", *SURVEY)
    book.book["Survey 2"].sheet_state = "hidden"
    book.book["Tables"]["B3"], book.book["Tables"]["C3"] = "spare", "a.csv"
    problems = {place.removeprefix("book.xlsx:"): message for place, message in book.problems().items()}
    assert len(problems) == 9
    assert "has no label" in problems["Plants!C200"]
    assert "Unknown label Make" in problems["Units!F1"]
    assert "one column of values" in problems["General!D2"]
    assert "Did you mean Withdrawals?" in problems["Withdrawls!A1"]
    assert "already given at Plants" in problems["Centrales!A1"]
    assert "No asset uses this sheet" in problems["Survey 2!A1"]
    assert "No asset uses this sheet" in problems["Pasted!A1"]
    assert "among the notes" in problems["Plants!B9"]
    assert "hidden" in problems["Survey 2!A1"]
    assert "No asset uses this table" in problems["Tables!B3"]


@pytest.mark.parametrize(
    ("sheet", "label", "value", "words"),
    [
        ("Reservoirs", USEFUL, "#DIV/0!", "the error #DIV/0!"),
        ("Reservoirs", USEFUL, "=1+1", "no saved value"),
        ("Reservoirs", USEFUL, "1,234", "ambiguous"),
        ("Reservoirs", USEFUL, "1.234", "stored as text"),
        ("Plants", "In commercial operation since", 2026, "A year alone"),
        ("Reservoirs", USEFUL, True, "Write a number"),
        ("Reservoirs", USEFUL, datetime(2025, 5, 1), "Write a number"),
        ("Reservoirs", FLOOD, 3, "not both"),
        ("Reservoirs", f"{FLOOD} · Mar", None, "all twelve months"),
        ("Reservoirs", f"{FLOOD} · Mar", "n/a", "all twelve months"),
        ("Reservoirs", "The licence requires", "Flood volume; Flod", "Flod is not an option"),
        ("Reservoirs", "Survey", "Batimetria", "no sheet Batimetria"),
        ("Reservoirs", "Survey", "../survey.csv", ""),
        ("Reservoirs", "Date of the survey", "marzo", "YYYY-MM-DD"),
        ("Reservoirs", "Spills to", "nadie", "no nadie"),
        ("Plants", "Penstock flows (m³/s)", "20, 20", "Separate several with semicolons"),
        ("Plants", "Efficiency", 88, "at most 1"),
        ("Withdrawals", "From", None, "required"),
        ("General", "Format", 2, "reads format 1"),
    ],
)
def test_a_bad_value_is_reported_at_its_cell_and_only_there(book, sheet, label, value, words):
    place = book.set(sheet, label, value)
    problems = book.problems()
    assert list(problems) == [place]
    assert words in problems[place]


@pytest.mark.parametrize("text", ["code: 1", "[1]", '{"a":' * 30 + "1" + "}" * 30, "[" * 30_000])
def test_planning_data_is_a_shallow_json_object(book, text):
    book.book["Plants"].append(["SDDP data", None, text])
    assert list(book.problems()) == [f"book.xlsx:Plants!C{book.book['Plants'].max_row}"]


@pytest.mark.parametrize(("owner", "words"), [("unno", "Did you mean uno?"), (None, "required")])
def test_a_unit_needs_its_plant(book, owner, words):
    book.book["Units"]["B3"] = owner
    assert words in book.problems()["book.xlsx:Units!B3"]


def test_percentages_mean_what_they_show(book):
    for sheet, label, value in [("Withdrawals", "Return factor (%)", 0.57), ("Plants", "Efficiency", 0.88)]:
        book.set(sheet, label, value)
        book.cell(sheet, label).number_format = "0%"
    submission = book.load()
    assert submission.withdrawals[0].declared.return_factor_pct == (57,) * 12
    assert submission.plants[0].efficiency == 0.88
    book.set("Withdrawals", "Return factor (%)", "12,5 %")
    assert book.load().withdrawals[0].declared.return_factor_pct == (12.5,) * 12
    book.cell("Reservoirs", USEFUL).number_format = "0.0%"
    assert "percentage" in book.problems()[book.set("Reservoirs", USEFUL, 1.3)]


def test_values_as_people_type_them(book):
    book.set("Plants", "Id", 7)
    book.book["Units"]["B3"] = "7"
    book.set("Plants", "Penstock flows (m³/s)", "0,6; 20\n3;")
    book.set("Plants", "Penstock flows (m³/s)", 12.5, "D")
    book.set("Plants", "Energy target (MWh)", "1E3")
    book.set("Plants", "In commercial operation since", "25/03/2020")
    book.set("Reservoirs", "Built for flood control", "SÍ")
    book.set("Reservoirs", "Regulates over one day", False)
    book.set("Reservoirs", "The licence requires", "volumen de espera, max_guide_curve")
    book.set("General", "First month", datetime(2020, 3, 1))
    submission = book.load()
    (first, second), (reservoir,) = submission.plants, submission.reservoirs
    assert (first.id, first.units[0].id, first.in_operation_since) == ("7", "u1", date(2020, 3, 25))
    assert (first.penstock_flows_m3s, second.penstock_flows_m3s) == ((0.6, 20, 3), (12.5,))
    assert first.energy_target_mwh == (1000,) * 12
    assert (reservoir.flood_control, reservoir.regulation_over_one_day) == (True, False)
    assert reservoir.licence_requires == ("flood_volume", "max_guide_curve")
    assert submission.simulation.start == "2020-03"


def test_a_table_is_a_sheet_a_file_or_a_row_of_settings(book, tmp_path):
    book.add_sheet("Batimetría", *SURVEY)
    book.set("Reservoirs", "Survey", "batimetria")
    for year in (2020, 2021):
        (tmp_path / f"{year}.csv").write_bytes(f"month,energy_mwh\n{year}-01,{year}\n".encode())
    book.set("Plants", "Recorded energy", "2020.csv; 2021.csv")
    book.set("Plants", "Energy target (MWh)", "20*.csv")
    book.add_sheet("Registro", ("Mes", "Uno", "Dos"), ("2020-01", 1, 2))
    for column, value in zip("BDFG", ("de dos", "Registro", "Dos", "GWh"), strict=True):
        book.book["Tables"][f"{column}3"] = value
    book.set("Plants", "Recorded energy", "De dos", "D")
    book.path = tmp_path / "Declaración [2025].xlsx"
    submission = book.load()
    survey, (first, second) = submission.reservoirs[0].bathymetry, submission.plants
    assert survey.frame["volume_hm3"].tolist() == [0, 5]
    assert survey.data.where(1).startswith("Declaración [2025].xlsx:Batimetría!")
    assert first.recorded_energy.frame["energy_mwh"].tolist() == [2020, 2021]
    assert first.energy_target_mwh.frame["energy_mwh"].tolist() == [2020, 2021]
    assert second.recorded_energy.frame["energy_mwh"].tolist() == [2000]


def test_another_workbook_is_not_a_submission(book):
    del book.book["General"]
    assert "Start from a blank workbook" in book.problems()["book.xlsx"]


@pytest.mark.parametrize("junk", [b"", b"format: 1\n", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_workbook_is_refused(tmp_path, junk):
    (tmp_path / "book.xlsx").write_bytes(junk)
    with pytest.raises(InputError, match=r"book\.xlsx: .*Save"):
        load(tmp_path / "book.xlsx")


def test_a_sheet_past_the_limits_is_refused(book, monkeypatch):
    for row in range(3, 140):
        book.book["Units"].cell(row, 3, "x" * 32_000)
    assert "limit of 4 MB" in book.problems()["book.xlsx:Units"]
    monkeypatch.setattr(grid, "MAX_FILLED_CELLS", 100)
    assert "over 100 filled cells" in book.problems()["book.xlsx:Reservoirs"]


@pytest.mark.parametrize(
    ("sheet", "label", "typed", "path", "value"),
    [
        ("Reservoirs", "Spill level (m)", "1575 msnm", "spill_level_m", 1575),
        ("Reservoirs", "Spill level (m)", "1.575,5 m.s.n.m.", "spill_level_m", 1575.5),
        ("Reservoirs", USEFUL, "130 Mm³", "declared.useful_volume_hm3", 130),
        ("Reservoirs", USEFUL, "2.500.000 m3", "declared.useful_volume_hm3", 2.5),
        ("Reservoirs", "Built for flood control", "X", "flood_control", True),
        ("Reservoirs", "Built for flood control", "No aplica", "flood_control", None),
        ("Reservoirs", "The licence requires", "Ninguna", "licence_requires", ()),
        ("Reservoirs", "Survey", "N/A", "bathymetry", None),
        ("Reservoirs", "Another agent's", "-", "owner", None),
        ("Plants", "Efficiency", "88%", "efficiency", 0.88),
        ("Plants", "Tailwater level (m)", "4m", "tailwater_level_m", 4),
        ("Plants", "Connection contract (MW)", "19900 kW", "connection_contract_mw", 19.9),
        ("Plants", "Penstock flows (m³/s)", "1500 l/s; 2 m3/s", "penstock_flows_m3s", (1.5, 2)),
        ("Plants", "Energy target (MWh)", "42 GWh", "energy_target_mwh", (42_000,) * 12),
        ("Plants", "Design or test power (MW)", "N/A", "commissioning", None),
        ("Plants", "Draws from", "ALTO", "draws_from", "alto"),
        (
            "Withdrawals",
            "Water supply and irrigation demand (m³/s)",
            "1500 L/s",
            "declared.demand_m3s",
            (1.5,) * 12,
        ),
    ],
)
def test_what_has_one_meaning_is_accepted(book, sheet, label, typed, path, value):
    book.set(sheet, label, typed)
    book.book["Units"]["B3"], book.book["Units"]["B4"] = "Uno", "N/A"
    assert attrgetter(path)(getattr(book.load(), sheet.lower())[0]) == value


@pytest.mark.parametrize(
    ("sheet", "label", "typed", "words"),
    [
        ("Reservoirs", "Spill level (m)", "1.575 msnm", "decimals or thousands"),
        ("Reservoirs", "Spill level (m)", "4 MW", "This field is in m."),
        ("Reservoirs", "Spill level (m)", "4 varas", "Write a number"),
        ("Reservoirs", "Id", None, "required"),
        ("Plants", "Id", None, "required"),
        ("Plants", "Draws from", "altto", "no altto among Reservoirs. Did you mean alto?"),
        ("Withdrawals", "From", "N/A", "required"),
        ("Withdrawals", "From", "#REF!", "#REF!"),
    ],
)
def test_one_mistake_gives_one_message_under_the_cells_label(book, sheet, label, typed, words):
    place = book.set(sheet, label, typed)
    with pytest.raises(InputError) as caught:
        book.load()
    (problem,) = caught.value.problems
    assert (problem.source, problem.message.partition(": ")[0]) == (place, label)
    assert words in problem.message


@pytest.mark.parametrize("mistake", ["id", "sheet", "label", "table"])
def test_so_does_one_that_many_cells_depend_on(book, mistake):
    book.set("Plants", "Draws from", "alto")
    book.add_sheet("Batimetría", *SURVEY)
    book.set("Reservoirs", "Survey", "Batimetía" if mistake == "table" else "Batimetría")
    book.set("Reservoirs", "Id", "bajo" if mistake == "id" else "alto")
    book.set("Withdrawals", "From", "Frm" if mistake == "label" else "From", "A")
    if mistake == "sheet":
        book.set("Reservoirs", "Survey", None)
        del book.book["Batimetría"]
        book.book["Reservoirs"].title = "Reservoir"
    assert len(book.problems()) == 1


@pytest.mark.parametrize("lang", LANGUAGES)
def test_findings_name_the_labels_on_the_sheet_and_no_key(tmp_path, lang):
    results = check(Editor(tmp_path, "es").save(), lang=lang).results
    said = " ".join(f"{result.message} {result.remedy}" for result in results)
    assert "“Contrato de conexión (MW)”" in said
    assert re.findall(r"\w+_\w+|\[\d", said) == []


def test_a_spanish_message_has_decimal_commas(tmp_path):
    book = Editor(tmp_path, "es")
    book.set("Embalses", "Volumen útil (Mm³)", "1,234")
    with using_language("es"):
        (message,) = book.problems().values()
    assert "1234 o 1,2340" in message


@pytest.mark.parametrize("name", ["book.xlsm", "book.XLS", "book.ods"])
def test_another_kind_of_workbook_is_told_how_to_become_one(tmp_path, name):
    (tmp_path / name).write_bytes(b"PK")
    for path in (tmp_path / name, tmp_path):
        with pytest.raises(InputError, match=rf"{name}: .*Save As"):
            load(path)
