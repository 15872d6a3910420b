"""`import xm` on fictional files in XM's layouts, and on the real ones."""

import json
from collections import Counter
from datetime import date
from itertools import permutations

import pytest
import xlsxwriter

import compliance
from compliance.formats.xm.fleet import import_fleet
from tests.formats.sddp.cases import answer
from tests.formats.xm.test_paratec import AGGREGATE, LAKE, UNIT, UNITS
from tests.support import run

NORTE, SUR = "FICTICIA S.A.", "GENERADORA INVENTADA"
LIST = [
    [],
    ["LISTADO DE RECURSOS DE GENERACIÓN"],
    [
        *("Código SIC", "Nombre Recurso", "Capacidad Efectiva Neta [MW]", "Factor de Conversión"),
        *("Fecha Operación", "Agente Representante", "Estado Recurso", "Tipo Generación"),
    ],
    ["3E91", "LA PEÑA 2", 120, 1.2345, date(1990, 5, 23), NORTE, "OPERACIÓN", "HIDRAULICA"],
    ["INV1", "INVENTADA", 50, 0, date(2010, 1, 1), SUR, "OPERACIÓN", "HIDRAULICA"],
    ["", "SIN CODIGO", 0.468, 0.001, "", "Ficticia SA ", "OPERACIÓN", "HIDRAULICA"],
    ["VIE1", "LA VIEJA", 3, 0, date(1950, 1, 1), NORTE, "INACTIVO", "HIDRAULICA"],
    ["PRU1", "EN PRUEBAS", 9, 0, "", NORTE, "PRUEBAS", "HIDRAULICA"],
    ["NUE1", "LA NUEVA", 9, 0, date(2031, 1, 1), NORTE, "OPERACIÓN", "HIDRAULICA"],
    ["SOL1", "EL SOL", 19.9, 0, date(2020, 1, 1), "SOLAR S.A.", "OPERACIÓN", "SOLAR"],
]
EARLY = ["Fecha", "Recurso", "Código Agente", "Tipo de Generación", "Capacidad Efectiva Neta"]
DAYS = [
    ["Capacidad Efectiva Neta (kW)-2030"],
    EARLY,
    [date(2030, 6, 14), "LA PEÑA 2", "FICG", "HIDRAULICA", 100000],
    [date(2030, 6, 14), "LA VIEJA", "FICG", "HIDRAULICA", 2990],
    [date(2030, 6, 14), "EL FUEGO", "FUEG", "TERMICA", 60000],
    [date(2030, 6, 15), "LA PEÑA 2", "FICG", "HIDRAULICA", 110000],
    [date(2030, 6, 15), "OTRA", "FICG", "HIDRAULICA", 410],
    [date(2030, 6, 16), "LA PEÑA 2", "FICG", "HIDRAULICA", 115000],
    [date(2030, 6, 16), "OTRA", "FICG", "HIDRAULICA", 410],
]


def workbook(path, rows):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("Notas").write_row(0, 0, ["Código SIC", "Agente Representante"])
        sheet = book.add_worksheet("Datos")
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    return path


def text(path, rows, separator=",", encoding="utf-8"):
    """With semicolons, as a Colombian Excel saves it."""

    def cell(value):
        if separator == ";" and isinstance(value, date | float):
            return f"{value:%d/%m/%Y}" if isinstance(value, date) else str(value).replace(".", ",")
        return str(value)

    path.write_bytes("".join(separator.join(map(cell, row)) + "\r\n" for row in rows).encode(encoding))
    return path


def paratec(path, entries):
    path.write_text(json.dumps({"data": entries}), encoding="utf-8")
    return path


def fleet(tmp_path, *files, on="2030-06-15"):
    """Each agent's submission by its name, and the notes as one text."""
    said = answer("import", "xm", *files, "--on", on, "--out", tmp_path / on)
    agents = {agent["name"]: compliance.load(tmp_path / on / agent["folder"]) for agent in said["agents"]}
    assert len(agents) == len(list((tmp_path / on).iterdir()))
    return agents, " ".join(said["notes"])


def capacities(submission):
    return {plant.meter_code: plant.declared.net_capacity_mw for plant in submission.plants}


def test_each_agent_gets_its_hydro_plants_in_operation(tmp_path):
    agents, notes = fleet(tmp_path, workbook(tmp_path / "a.xlsx", LIST))
    assert {name: capacities(each) for name, each in agents.items()} == {
        NORTE: {"3E91": 120, "SIN CODIGO": 0.468},
        SUR: {"INV1": 50},
    }
    first, second = agents[NORTE].plants
    assert (first.conversion_factor_mw_per_m3s, second.conversion_factor_mw_per_m3s) == (1.2345, None)
    assert (first.in_operation_since, agents[NORTE].declared_on) == (date(1990, 5, 23), date(2030, 6, 15))
    assert "not in operation on 2030-06-15. Affects: LA VIEJA, EN PRUEBAS, LA NUEVA." in notes


@pytest.mark.parametrize(
    ("said", "central"), [("ND", False), ("No despachado centralmente", False), ("DC", True), ("", True)]
)
def test_the_kind_of_dispatch_is_taken(tmp_path, said, central):
    rows = [[*LIST[2], "Tipo Despacho"], [*LIST[4], said]]
    agents, _ = fleet(tmp_path, text(tmp_path / "a.csv", rows))
    assert agents[SUR].plants[0].centrally_dispatched is central


def test_reservoirs_go_by_their_operator_and_are_linked_to_no_plant(tmp_path):
    entries = [
        LAKE | {"plant": "LA PEÑA 2"},
        AGGREGATE | {"operator": "FICTICIA SA"},
        LAKE | {"reservoir": "AJENO", "operator": "ACUEDUCTO"},
        LAKE | {"reservoir": "DE NADIE", "operator": None},
        AGGREGATE | {"reservoir": "MIXTO", "operator": SUR},
    ]
    agents, notes = fleet(tmp_path, paratec(tmp_path / "b", entries), workbook(tmp_path / "a", LIST))
    lake, aggregate = agents[NORTE].reservoirs
    assert (lake.id, aggregate.aggregate_of) == ("la_pena_2_reservoir", ("la_pena_2_reservoir",))
    assert (lake.declared.useful_energy_gwh, lake.conversion_factor_gwh_per_hm3) == (90, 2)
    assert (agents[NORTE].plants[0].draws_from, agents[SUR].reservoirs, len(agents)) == (None, (), 2)
    for name in ("AJENO (ACUEDUCTO)", "DE NADIE", "MIXTO"):
        assert f"Affects: {name}." in notes


def test_paratec_alone_takes_its_operators_for_the_agents(tmp_path):
    agents, _ = fleet(tmp_path, paratec(tmp_path / "u", UNITS), paratec(tmp_path / "r", [LAKE]))
    (plant,) = agents[SUR].plants
    assert (plant.meter_code, [unit.net_capacity_mw for unit in plant.units]) == ("INVENTADA", [25, 25])
    assert [lake.name for lake in agents["Ficticia S.A."].reservoirs] == ["LA PEÑA 2"]


def test_units_join_the_resource_of_their_plants_name(tmp_path):
    more = [
        UNIT | {"elementName": "INVENTADA 3", "elementStateName": "Pruebas"},
        UNIT | {"elementName": "INVENTADA 4", "fpoDate": "2030-06-16T00:00:00"},
        UNIT | {"elementName": "PARTE 1", "hydraulicPlant": "PARTE"},
        UNIT | {"elementName": "PENA 1", "hydraulicPlant": "La Pena 2"},
    ]
    agents, notes = fleet(tmp_path, paratec(tmp_path / "u", UNITS + more), text(tmp_path / "a", LIST))
    (plant,) = agents[SUR].plants
    assert (capacities(agents[SUR]), [unit.id for unit in plant.units]) == (
        {"INV1": 50},
        ["inventada_1", "inventada_2"],
    )
    for names in ("INVENTADA 3, INVENTADA 4", "PARTE"):
        assert f"Affects: {names}." in notes
    assert "names another operator. Affects: La Pena 2." in notes


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        ("2030-06-14", {"LA PEÑA 2": 100, "LA VIEJA": 2.99}),
        ("2030-06-15", {"LA PEÑA 2": 110, "OTRA": 0.41}),
        ("2030-07-01", {"LA PEÑA 2": 115, "OTRA": 0.41}),
    ],
)
def test_the_capacity_is_the_one_in_force(tmp_path, on, expected):
    agents, notes = fleet(tmp_path, workbook(tmp_path / "days.xlsx", DAYS), on=on)
    assert {name: (each.agent.code, capacities(each)) for name, each in agents.items()} == {
        "FICG": ("FICG", expected)
    }
    assert ("those of 2030-06-16" in notes) == (on == "2030-07-01")


def test_a_workbook_dates_the_list_only_where_it_covers_the_day(tmp_path):
    files = workbook(tmp_path / "days", DAYS), workbook(tmp_path / "list", LIST)
    agents, notes = fleet(tmp_path, *files, on="2030-06-14")
    assert capacities(agents[NORTE]) == {"3E91": 100, "SIN CODIGO": 0.468, "VIE1": 2.99}
    assert "the list's figure was taken. Affects: INVENTADA, SIN CODIGO." in notes
    agents, notes = fleet(tmp_path, *files)
    assert capacities(agents[NORTE]) == {"3E91": 110, "SIN CODIGO": 0.468, "OTRA": 0.41}
    assert (agents[NORTE].agent.code, "the list of resources does not. Affects: OTRA." in notes) == (
        "FICG",
        True,
    )
    for on in ("2030-06-13", "2030-12-10"):
        agents, notes = fleet(tmp_path, *files, on=on)
        assert capacities(agents[NORTE]) == {"3E91": 120, "SIN CODIGO": 0.468}
        assert f"do not cover {on}. Affects: days." in notes


def test_years_with_other_columns_are_read_together(tmp_path):
    header = ["Fecha", "Código Recurso", "Recurso", "Código Agente", "Es Menor", "Tipo Generación"]
    later = [
        [*header, "Capacidad Efectiva Neta kW", "Version"],
        [date(2031, 1, 1), "3E91", "LA PEÑA II", "FICG", "NO", "HIDRAULICA", 125000, "TXF"],
    ]
    files = workbook(tmp_path / "2031", later), workbook(tmp_path / "2030", DAYS)
    assert capacities(fleet(tmp_path, *files, on="2031-01-01")[0]["FICG"]) == {"3E91": 125}
    assert capacities(fleet(tmp_path, *files, on="2030-06-16")[0]["FICG"]) == {"LA PEÑA 2": 115, "OTRA": 0.41}
    with_list = fleet(tmp_path, *files, text(tmp_path / "list", LIST), on="2031-01-02")[0]
    assert capacities(with_list[NORTE])["3E91"] == 125


def test_a_workbook_without_kinds_gives_only_the_lists_plants(tmp_path):
    days = text(tmp_path / "days", [[*row[:3], *row[4:]] for row in DAYS])
    agents, _ = fleet(tmp_path, days, text(tmp_path / "list", LIST), on="2030-06-14")
    assert (set(agents), capacities(agents[NORTE])["3E91"]) == ({NORTE, SUR}, 100)


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")])
def test_csv_in_any_order_gives_what_the_workbooks_give(tmp_path, separator, encoding):
    def documents(paths):
        found = import_fleet(paths, date(2030, 6, 15)).submissions
        return {folder: imported.files() for folder, imported in found.items()}

    lake = paratec(tmp_path / "lake", [LAKE])
    expected = documents([workbook(tmp_path / "a", LIST), workbook(tmp_path / "b", DAYS), lake])
    saved = [text(tmp_path / name, rows, separator, encoding) for name, rows in (("d", LIST), ("c", DAYS))]
    assert all(documents(paths) == expected for paths in permutations([*saved, lake]))


def changed(rows, row, column, value):
    return [*rows[:row], [*rows[row][:column], value, *rows[row][column + 1 :]], *rows[row + 1 :]]


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        (changed(LIST, 3, 2, "mucho"), "file:4", "'mucho' is not a number"),
        (changed(LIST, 3, 2, -5), "file:4", "'-5' is not a number of 0 or more"),
        (changed(LIST, 3, 4, "ayer"), "file:4", "'ayer' is not a date"),
        (changed(LIST, 3, 4, "01/02/1990"), "file:4", "the day or the month"),
        (changed(LIST, 3, 1, "LA PEÑA, 2"), "file:4", "header's columns"),
        ([*LIST, LIST[3][:3]], "file:11", "header's columns"),
        (changed(LIST, 4, 0, "3E91"), "file:5", "also at file:4"),
        ([row[:7] for row in LIST], "file", "no column Tipo Generación"),
        (changed(DAYS, 5, 0, ""), "file:6", "is not a date"),
        (changed(DAYS, 6, 1, "LA PEÑA 2"), "file:7", "also at file:6"),
        ([EARLY, [*DAYS[2][:4], "19.900"]], "file:2", "decimals or thousands"),
        ([[*row[:3], *row[4:]] for row in DAYS], "file", "which resources are hydro"),
        ([EARLY, DAYS[-1]], "file", "no hydro plant or reservoir on 2030-06-15"),
        ([["Fecha", "Recurso", "0", "1"]], "file", "This is not XM's list"),
        ([['[{"elementName": "A"}]']], "file", "This is not XM's list"),
        ([], "file", "This is not XM's list"),
    ],
)
def test_a_faulty_file_is_located_and_nothing_is_written(tmp_path, rows, place, words):
    command = ("import", "xm", text(tmp_path / "file", rows), "--on", "2030-06-15", "--out", tmp_path / "out")
    (problem,) = answer(*command, exit_code=2)["problems"]
    assert (problem["source"], words in problem["message"]) == (place, True), problem
    assert not (tmp_path / "out").exists()


def test_the_command_asks_before_it_replaces_and_names_what_it_left(tmp_path):
    first, second = paratec(tmp_path / "a", [LAKE]), paratec(tmp_path / "b", [LAKE | {"deadVolume": 1}])
    command = ("import", "xm", "--out", tmp_path / "out", "--on")
    assert "Give one" in answer(*command, "2030-06-15", first, second, exit_code=2)["problems"][0]["message"]
    assert answer(*command, "01/02/2030", first, exit_code=2)["problems"][0]["source"] == "--on"
    assert "Agentes: 1" in run(*command, "15/06/2030", first, first, "--lang", "es").stdout
    assert "already exists" in answer(*command, "2030-06-15", second, exit_code=2)["problems"][0]["message"]
    assert (
        "also holds ficticia_s_a,"
        in answer(*command, "2030-06-15", paratec(tmp_path / "u", UNITS))["notes"][-1]
    )


def test_colombias_fleet(real_data, tmp_path):
    folder = real_data / "xm"
    files = folder / "PARATEC_embalses_2025-05-17.json", folder / "Listado_Recursos_Generacion_2024.xlsx"
    agents, _ = fleet(tmp_path, *files, on="2025-12-10")
    plants = [plant for each in agents.values() for plant in each.plants]
    assert (len(agents), len(plants), sum(len(each.reservoirs) for each in agents.values())) == (44, 158, 32)
    assert not any(plant.draws_from for plant in plants)
    # One check of them all reads the record once.
    whole = {"format": 1, "agent": {"name": "XM"}, "declared_on": "2025-12-10"}
    whole["plants"] = [plant.model_dump(mode="json", exclude_defaults=True) for plant in plants]
    (tmp_path / "submission.yaml").write_text(json.dumps(whole), encoding="utf-8")
    results = compliance.check(
        tmp_path, metering=[folder / "gene_recurso_2024-12.csv"], only="cno512"
    ).results
    proofs = {result.subject: result.status for result in results if result.rule == "cno512.a1.metered"}
    assert Counter(proofs.values()) == {"pass": 41, "not_evaluated": 117}
    assert proofs["providencia"] == "not_evaluated"
    assert not [result for result in results if result.status == "fail"]


def test_the_capacities_of_2003(real_data, tmp_path):
    agents, _ = fleet(tmp_path, real_data / "xm" / "Capacidad_Efectiva_Neta_(kW)_2003.xlsx", on="2003-01-01")
    assert capacities(agents["EPSG"])["ALBAN"] == 439
    assert {"AMERICA": 0.41, "AYURA": 18}.items() <= capacities(agents["EPMG"]).items()
