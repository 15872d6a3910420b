import io
import json
from datetime import datetime

import openpyxl
import pytest

import compliance
from compliance.formats.creg.discrepancies import discrepancies
from compliance.formats.creg.form import Gap
from compliance.formats.creg.forms import forms_of
from compliance.formats.creg.workbook import fill_forms
from tests.studies.enficc.cascades import conduit, loaded, plant, pump, record, reservoir, withdrawal, written
from tests.support import run

FLOWS = {"river": record([10.005, 11, 12], 2001, 11)}
BLOCKS = {
    "rivers": [{"id": "river", "flows_to": "lake"}, {"id": "sea"}, {"id": "creek", "flows_to": "theirs"}],
    "reservoirs": [
        reservoir(
            name="=Lago",
            declared={"seepage_m3s": 0.145, "flood_volume_hm3": list(range(12))},
            flood_control=True,
            other_uses=False,
            spills_to="sea",
        )
    ],
    "plants": [
        plant("theirs", owner="Otra S.A. (ficticia)", discharges_to="lake"),
        plant("plant", 120, 2.46605, {"generation_arc_m3s": 48.66}, draws_from="lake", discharges_to="sea"),
    ],
    "conduits": [conduit("c", "river", "lake", 3.2) | {"min_flow_m3s": 0, "in_service_from": "1999-07"}],
    "pumps": [pump("p", "sea", "lake", 1.4)],
    "withdrawals": [withdrawal("lake", 2, 65, returns_to="sea", demand_by_year_m3s=[2, 2.1, 2.2, 2.3, 2.4])],
}


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    forms = fill_forms(loaded(tmp_path_factory.mktemp("sub"), FLOWS, **BLOCKS))
    return forms, openpyxl.load_workbook(io.BytesIO(forms.workbook))


def table(sheet):
    """The headings, and the rows down to the first empty one."""
    rows = [list(row) for row in sheet.iter_rows(min_row=4, values_only=True)]
    return rows[: next(index for index, row in enumerate(rows) if not any(row))]


@pytest.fixture
def form(tmp_path):
    def of(number, flows=(), rivers=(), **blocks):
        forms = forms_of(loaded(tmp_path, dict(flows), rivers=rivers, **blocks))
        return next(form for form in forms if form.number == number)

    return of


def test_each_form_has_a_sheet_in_spanish_with_numbers_as_numbers(filled):
    _, book = filled
    assert book.sheetnames == [*(f"Formato {n}" for n in range(1, 14) if n != 3), "Anexo 4", "Pendientes"]
    assert table(book["Formato 1"]) == [
        ["Nombre", "Capacidad Efectiva Neta (MW)", "Eficiencia Planta o Unidad (MW/m3/s)", "IHF (%)"],
        ["plant", 120, 2.4661, 0],
    ]
    assert [cell.number_format for cell in book["Formato 1"][5][1:]] == ["0.00", "0.0000", "0.0000"]
    rows = {n: table(book[f"Formato {n}"])[1:] for n in (4, 5, 6, 7, 8, 9, 10)}
    assert rows[4][:3] == [["river", 2001, 11, 10.01], ["river", 2001, 12, 11], ["river", 2002, 1, 12]]
    assert (rows[5], rows[6]) == ([["=Lago", 10, 110]], [["=Lago", 0.15]])
    assert book["Formato 5"]["A5"].data_type == "s"
    assert rows[7] == [["=Lago", month, month - 1, None, None] for month in range(1, 13)]
    assert rows[8] == [["c", 0, 3.2, datetime(1999, 7, 1), None]]
    assert (rows[9], rows[10]) == ([["p", None, 1.4, None, None]], [["plant", None, 48.66]])
    assert table(book["Formato 13"]) == [
        ["Nombre", "Año T", "Año T+1", "Año T+2", "Año T+3", "Año T+n", "Factor de recuperación (%)"],
        ["town_lake", 2, 2.1, 2.2, 2.3, 2.4, 65],
    ]
    for sheet in book.worksheets[:-1]:
        assert any("No son el programa de la CREG" in str(row[0]) for row in sheet.values)


def test_the_topology_has_one_element_to_a_cell_and_its_diagram(filled):
    sheet = filled[1]["Formato 2"]
    assert [" | ".join(cell or "" for cell in row).split() for row in table(sheet)[1:]] == [
        line.split()
        for line in (
            "E | =Lago | river | | theirs | c | | | plant | town_lake | sea | | |",
            "E | =Lago | | | | p | | | | Filtraciones de =Lago | | | |",
            "F | Filtraciones de =Lago | | =Lago | | | | | | | | | |",
            "P | plant | | =Lago | | | sea | | | | | | |",
            "AD | c | river | | | | | =Lago | | | | | |",
            "B | p | sea | | | | | =Lago | | | | | |",
            "OU | town_lake | | =Lago | | | sea | | | | | | |",
        )
    ]
    assert b"xl/media/image1.png" in filled[0].workbook


def test_the_cells_that_are_marked_are_those_listed(filled):
    forms, book = filled
    marked = [
        (sheet.title, cell.coordinate, cell.value)
        for sheet in book
        for row in sheet
        for cell in row
        if cell.fill.fgColor.rgb == "FFFFE699"
    ]
    assert marked == [(gap.sheet, gap.cell, None) for gap in forms.unfilled]
    assert marked == [(*row[:2], None) for row in book["Pendientes"].iter_rows(min_row=5, values_only=True)]
    curves = [gap for gap in forms.unfilled if gap.sheet == "Formato 7"]
    assert [gap.cell for gap in curves] == [f"E{row}" for row in range(5, 17)]  # obliged by flood control
    assert curves[0].remedy == "Give declared.max_guide_curve_hm3."
    assert book["Pendientes"]["E5"].value.startswith("Indique")


@pytest.mark.parametrize(("declared_mw", "shown_mw"), [(120.496, 120.49), (120.5, 120.5), (120.485, 120.49)])
def test_rounding_twice_never_raises_the_capacity(form, declared_mw, shown_mw):
    assert form(1, plants=[plant(capacity_mw=declared_mw)]).rows[0][1] == shown_mw


def test_an_ihf_that_is_not_declared_comes_from_complete_hours(form):
    hours = {"operating_h": 200, "forced_outage_h": 100}
    plants = [
        plant(id, declared={"ihf_pct": None}, availability=hours | more)
        for id, more in (("a", {"derated_h": 0}), ("b", {}))
    ]
    assert [row[3] for row in form(1, plants=plants).rows] == [33.3333, Gap("Give declared.ihf_pct.", "b")]


def test_a_gap_in_a_record_keeps_its_row(form):
    flows = {"river": {(2001, 1): 5, (2001, 3): 7}}
    assert [row[2:] for row in form(4, flows, [{"id": "river"}]).rows] == [
        [1, 5],
        [2, Gap("Fill the gap in its flows.", "river")],
        [3, 7],
    ]


def test_a_daily_pond_has_a_minimum_of_zero(form):
    pond = {"id": "pond", "regulation_over_one_day": False, "declared": {"max_technical_volume_hm3": 2}}
    assert form(5, reservoirs=[pond]).rows == [["pond", 0, 2]]


def test_the_fixed_rows_find_their_conduits_by_name(form):
    blocks = {
        "reservoirs": [reservoir("e1", name="Embalse de TOMINE"), reservoir("sisga"), reservoir("chuzales")],
        "conduits": [
            conduit("d1", "e1", "sisga", 16.5),
            conduit("d2", "e1", "sisga", 1),
            conduit("tunel_tunjita", "chuzales", "sisga", 40),
            conduit("d3", "chuzales", "sisga", 30) | {"name": "Rucio + Negro"},
        ],
    }
    filled = [
        row for number in (11, 12) for row in form(number, **blocks).rows if not isinstance(row[1], Gap)
    ]
    assert filled == [["Tominé", 17.5], ["Tunjita", 40]]


@pytest.mark.parametrize(("arc_m3s", "together_m3s"), [(1.005, 2.01), (1.004, 2)])
def test_arcs_that_are_added_up_gain_nothing_by_rounding(form, arc_m3s, together_m3s):
    conduits = [conduit(id, "sisga", "lake", arc_m3s) for id in "ab"]
    found = form(11, reservoirs=[reservoir("sisga"), reservoir()], conduits=conduits)
    assert found.rows[0] == ["Sisga", together_m3s]


def test_years_of_demand_that_are_not_given_are_marked(form):
    found = form(13, reservoirs=[reservoir()], withdrawals=[withdrawal("lake", 1, demand_by_year_m3s=[1, 2])])
    assert found.rows == [["town_lake", 1, 2, *[Gap("Give demand_by_year_m3s.", "town_lake")] * 2, 0]]


def test_an_enficc_that_is_too_high_is_no_discrepancy(tmp_path):
    plants = [plant(declared={"enficc_kwh_per_day": 240_001})]
    rivers = [{"id": "river", "flows_to": "plant"}]
    submission = loaded(tmp_path, {"river": record([10] * 24)}, rivers=rivers, plants=plants)
    assert compliance.check(submission, only="creg071.enficc", bind="creg071").results[0].status == "fail"
    assert discrepancies(submission) == []


def test_monthly_demands_and_returns_are_taken_on_the_safe_side(form):
    found = form(
        13, reservoirs=[reservoir()], withdrawals=[withdrawal("lake", [1] * 11 + [3], [60] * 11 + [40])]
    )
    assert found.rows == [["town_lake", 3, *[Gap("Give demand_by_year_m3s.", "town_lake")] * 3, 40]]
    assert len(found.notes) == 2


def test_the_command_writes_the_same_bytes_and_spares_other_files(tmp_path):
    folder, out = written(tmp_path / "sub", FLOWS, **BLOCKS), tmp_path / "forms.xlsx"
    result = run("export", "creg", folder, "--out", out, "--format=json")
    assert json.loads(result.stdout)["unfilled"][0].keys() == {"sheet", "cell", "column", "subject", "remedy"}
    assert out.read_bytes() == fill_forms(compliance.load(folder)).workbook
    out.write_bytes(b"mine")
    assert (run("export", "creg", folder, "--out", out).exit_code, out.read_bytes()) == (2, b"mine")
    assert "Formato 10: B5 (plant)" in run("export", "creg", folder, "--out", out, "--force").stdout
    assert run("export", "creg", folder, "--out", tmp_path / "forms.csv").exit_code == 2
    assert "the submission itself" in run("export", "creg", out, "--out", out, "--force").stderr


@pytest.mark.parametrize(("arc_m3s", "count"), [(3.2, 0), (3.21, 1)])
def test_the_command_warns_of_a_discrepancy(tmp_path, arc_m3s, count):
    conduits = [conduit("c", "river", "lake", arc_m3s) | {"design_flow_m3s": 3.2}]
    folder = written(tmp_path / "sub", FLOWS, **BLOCKS | {"conduits": conduits})
    result = run("export", "creg", folder, "--out", tmp_path / "forms.xlsx", "--format=json")
    subjects = [found["subject"] for found in json.loads(result.stdout)["discrepancies"]]
    assert (result.exit_code, subjects.count("c")) == (0, count)
