import pytest

import compliance
from compliance import load
from compliance.model import Plant, Reservoir, River
from tests.formats.sddp.cases import CASE, HEADER, UPPER, answer, flows, line, record, table, write_case, year
from tests.support import run

FIRST, SECOND = CASE["chidrono.dat"][1:]


def imported(tmp_path, changes=None, *options):
    said = answer(
        "import", "sddp", write_case(tmp_path / "case", changes), "--out", tmp_path / "out", *options
    )
    return compliance.load(tmp_path / "out"), " ".join(said["notes"])


def upper(more):
    first = record("11", "PEÑA ALTA", "101", "12", "120.", "1.25", "96.", "10.", "110.", UPPER | more)
    return {"chidrono.dat": [HEADER, first, SECOND]}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return imported(tmp_path_factory.mktemp("sddp"))[0]


def test_plants_take_their_ids_figures_and_links_across_systems(case):
    first, second, last = case.plants
    assert [plant.id for plant in case.plants] == ["pena_alta", "sta_ana", "el_paso"]
    assert (first.name, first.draws_from) == ("PEÑA ALTA", "pena_alta_reservoir")
    assert (first.declared.net_capacity_mw, first.declared.generation_arc_m3s) == (120, 96)
    assert (first.efficiency, first.tailwater_level_m) == (0.918553, 400)
    assert (first.discharges_to, second.discharges_to) == ("sta_ana_reservoir", "el_paso")
    assert second.conversion_factor_mw_per_m3s == 0.159056
    assert (last.draws_from, last.discharges_to, last.declared.generation_arc_m3s) == (None, None, None)
    assert {
        "system": "no",
        "code": 11,
        "station": 101,
        "forced_outage_pct": 1.865,
    }.items() <= first.sddp.items()


def test_a_reservoir_gets_what_sddp_holds_and_nothing_else(case):
    reservoir, pond = case.reservoirs
    declared = reservoir.declared
    assert (declared.min_technical_volume_hm3, declared.max_technical_volume_hm3) == (10, 110)
    assert (declared.min_technical_level_m, declared.max_physical_level_m) == (520, 550)
    assert (declared.min_physical_level_m, declared.dead_volume_hm3, declared.total_volume_hm3) == (None,) * 3
    assert reservoir.bathymetry.frame["volume_hm3"].tolist() == [10, 30, 60, 80, 110]
    assert reservoir.area_curve.frame["area_km2"].tolist() == [1, 2, 3, 3.5, 4]
    assert reservoir.seepage_curve.frame["flow_m3s"].tolist() == [0.1, 0.2, 0.3, 0.35, 0.5]
    assert reservoir.evaporation_mm[:4] == (-20, -10, 0, 10)
    assert reservoir.initial_level_m == 540  # half of 10 to 110 hm³ is 60
    assert (pond.declared.useful_volume_hm3, pond.bathymetry, pond.evaporation_mm) == (0, None, None)


def test_a_blank_month_repeats_the_one_before_except_in_withdrawals(case):
    reservoir = case.reservoirs[0]
    assert reservoir.declared.min_guide_curve_hm3 == (20,) * 3 + (25,) * 8 + (20,)
    assert reservoir.declared.max_guide_curve_hm3 == (105,) * 12
    assert reservoir.declared.flood_volume_hm3 == (0, 0, 0, 12, 12) + (0,) * 7
    assert reservoir.min_outflow_m3s == (4,) * 6 + (5,) * 6
    (withdrawal,) = case.withdrawals
    assert (withdrawal.from_, withdrawal.declared.demand_m3s) == ("sta_ana_reservoir", (1.5, 0, 2) + (0,) * 9)


def test_total_flows_become_local_ones(case):
    assert [(r.id, r.flows_to, r.flows.frame["flow_m3s"].tolist()) for r in case.rivers] == [
        ("pena_alta_river", "pena_alta_reservoir", [40, 30, 20]),
        ("rio_ana", "sta_ana_reservoir", [15.5, -2, 5]),
        ("rio_paso", "el_paso", [4.5, 7]),
    ]


def test_vesp_may_hold_the_empty_space(tmp_path):
    changes = {"vespmeno.dat": ["**** Planta:   11", "A~NO", year(2030, "7.")]}
    case, notes = imported(tmp_path, changes, "--vesp", "empty")
    assert case.reservoirs[0].declared.flood_volume_hm3 == (7,) * 12
    assert "vesp is taken as the empty space" in notes
    assert "Unconfirmed: vmxo follows" in notes


def test_chidro_alone_is_enough_and_the_rest_is_listed(tmp_path):
    case, notes = imported(
        tmp_path, dict.fromkeys(CASE) | {"chidrono.dat": [HEADER, SECOND], "valemeno.dat": []}
    )
    assert (case.plants[0].discharges_to, case.plants[0].sddp["turbine_code"], case.rivers) == (None, 30, ())
    for remark in ("in no chidro file", "no inflows", "hydro files were not read. Affects: valemeno.dat"):
        assert remark in notes


def test_the_study_dates_the_import_and_picks_the_year(tmp_path):
    settings = ["ETAPA          2", "MES/SEMANA INICIAL   5", "ANO INICIAL   2031"]
    limits = ["**** Planta:   11", "A~NO", year(2030, "_ _ 20."), year(2031, "30."), year(2032, "40.")]
    case, notes = imported(tmp_path, {"sddp.dat": settings, "vminmeno.dat": limits})
    assert str(case.declared_on) == "2031-05-01"
    assert case.reservoirs[0].declared.min_guide_curve_hm3 == (30,) * 12
    assert "vmin changes from year to year. 2031 was taken" in notes


def test_units_chained_by_the_spill_link_get_their_station_once(tmp_path):
    units = [
        record("2", "UNIDAD", "101", "", "9.", "1.", "9.", "0.", "0."),
        record("1", "UNIDAD", "101", "", "9.", "1.", "9.", "0.", "0.", {(24, 27): "2"}),
    ]
    flow_files = {name: CASE[name] for name in ("htopol.dat", "hinflw.dat")}
    case, _ = imported(tmp_path, dict.fromkeys(CASE) | flow_files | {"chidrono.dat": [HEADER, *units]})
    assert case.get(Plant, "unidad_1").spills_to == "unidad"
    assert [river.flows_to for river in case.rivers] == ["unidad_1", "rio_paso", None]


def test_a_start_given_as_a_level_and_a_tailwater_table_in_use(tmp_path):
    more = {(92, 98): "533.3", (512, 515): "1", (592, 595): "2", **table(711, "399. 0. 400. 50. 402. 300.")}
    case, _ = imported(tmp_path, upper(more))
    assert case.reservoirs[0].initial_level_m == 533.3
    assert case.plants[0].tailwater_curve.frame["level_m"].tolist() == [399, 400, 402]
    assert (case.plants[0].tailwater_level_m, case.plants[0].sddp["tailwater_level_m"]) == (None, 400)


def test_what_a_submission_cannot_hold_stays_in_the_sddp_block(tmp_path):
    case, notes = imported(tmp_path, upper({(52, 58): "-0.446", **table(372, "520. 10. 510. 30.")}))
    plant = case.plants[0]
    assert (plant.conversion_factor_mw_per_m3s, plant.sddp["factor_mw_per_m3s"]) == (None, -0.446)
    assert case.get(Reservoir, "pena_alta_reservoir").bathymetry is None
    assert plant.sddp["level_table"][:4] == [520, 10, 510, 30]
    assert "marks a pump" in notes
    assert "level_table is not a usable curve" in notes


def test_a_factor_table_with_a_zero_does_not_spoil_the_import(tmp_path):
    case, _ = imported(tmp_path, upper({(132, 138): "0."}))
    assert (case.plants[0].conversion_factor_curve, case.plants[0].sddp["factor_table"][:2]) == (
        None,
        [0, 10],
    )


def test_a_starred_station_feeds_nothing(tmp_path):
    first, second, last = CASE["htopol.dat"]
    case, _ = imported(tmp_path, {"htopol.dat": [first, second + "*", last, line({(3, 5): "4"}, 55)]})
    assert case.get(River, "rio_ana").flows_to is None


@pytest.mark.parametrize(
    ("encoding", "ending"), [("latin-1", "\r\n"), ("utf-8", "\n\n"), ("utf-8-sig", "\r"), ("utf-16", " \r\n")]
)
def test_any_encoding_line_ending_or_case_gives_the_same(tmp_path, encoding, ending):
    other = write_case(tmp_path / "año 2030", encoding=encoding, ending=ending)
    for path in list(other.iterdir()):
        path.rename(path.with_name(path.name.upper()))
    answer("import", "sddp", other / "CHIDRONO.DAT", "--out", tmp_path / "other")
    imported(tmp_path)
    assert answer("diff", tmp_path / "out", tmp_path / "other")["differences"] == []


FLOWS = CASE["hinflw.dat"]
LOOP = CASE["htopol.dat"][2][:-3] + "101"


@pytest.mark.parametrize(
    ("name", "lines", "at", "words"),
    [
        (
            "chidrono.dat",
            [HEADER, FIRST, SECOND[:87]],
            3,
            "Columns 84-90, field 13 (max_volume_hm3): the line is cut",
        ),
        ("chidrono.dat", [HEADER, FIRST[:450]], 2, "Columns 452-455, field 59 (evaporation_mm)"),
        ("chidrono.dat", [HEADER, FIRST[:40] + " " + FIRST[40:]], 2, "Columns 44-50, field 8 (capacity_mw)"),
        ("chidrono.dat", [HEADER, FIRST[:40] + SECOND[41:] + " "], 2, "Columns 44-50, field 8 (capacity_mw)"),
        (
            "chidrono.dat",
            [HEADER, FIRST.replace("1.25", "1,25", 1)],
            2,
            "field 9 (factor_mw_per_m3s): '1,25'",
        ),
        ("chidrono.dat", [HEADER, FIRST.replace("  120.", "1.E999", 1)], 2, "'1.E999' is not a number"),
        ("chidrono.dat", [HEADER, FIRST[:60] + FIRST[61:]], 2, "Columns 68-74, field 11 (max_flow_m3s)"),
        ("chidrono.dat", [HEADER, FIRST.replace("120.", " 1e9", 1)], 2, "'1e9' is not a number"),
        ("chidrono.dat", [HEADER, FIRST.replace(" 101", "  -1", 1)], 2, "field 3 (station): a code must"),
        ("chidrono.dat", [HEADER, FIRST, FIRST], 3, "already used at chidrono.dat:2"),
        ("chidrono.dat", [HEADER, "    " + FIRST[4:]], 2, "field 1 (code): it is blank"),
        ("chidrono.dat", [FIRST, SECOND], 1, "takes the first line for a header"),
        ("chidrono.dat", ["$version=3", HEADER, FIRST], 1, "later SDDP"),
        ("chidrosu.dat", [HEADER, record("30", "X", "", "30", "", "", "", "", "")], 2, "loop"),
        ("htopol.dat", [*CASE["htopol.dat"][:2], LOOP], 1, "loop"),
        ("htopol.dat", [CASE["htopol.dat"][0][:30]], 1, "cut off"),
        ("hinflw.dat", [*FLOWS[:2], FLOWS[2][:21]], 3, "Columns 22-28, field 5"),
        ("hinflw.dat", [FLOWS[0], FLOWS[1][:8] + " " + FLOWS[1][8:]], 2, "should be blank"),
        ("hinflw.dat", [*FLOWS, FLOWS[1]], 5, "month is repeated"),
        ("hinflw.dat", [FLOWS[0], flows(13, "1. 1. 1.")], 2, "out of range"),
        ("hinflw.dat", [flows(1, "101 101")], 1, "blank or repeated"),
        ("vminmeno.dat", ["**** Planta:   99", "A~NO", year(2030, "1.")], 1, "no plant 99"),
        ("vminmeno.dat", [year(2030, "1.")], 1, "must name the plant first"),
        ("vminmeno.dat", ["**** Planta:   11", "A~NO", year(2030, "123.")[:-2]], 3, "Columns 5-12, field 2"),
    ],
)
def test_a_faulty_record_is_located_and_nothing_is_written(tmp_path, name, lines, at, words):
    source = write_case(tmp_path / "case", {name: lines})
    (problem,) = answer("import", "sddp", source, "--out", tmp_path / "out", exit_code=2)["problems"]
    assert problem["source"] == f"{name}:{at}"
    assert words in problem["message"]
    assert not (tmp_path / "out").exists()


def test_an_empty_file_does_not_pass_in_silence(tmp_path):
    assert "copied whole. Affects: vminmeno.dat" in imported(tmp_path, {"vminmeno.dat": []})[1]
    source = write_case(tmp_path / "case", {"chidrosu.dat": []})
    (problem,) = answer("import", "sddp", source, "--out", tmp_path / "other", exit_code=2)["problems"]
    assert problem["source"] == "chidrosu.dat"


def test_a_folder_that_is_no_case_is_refused(tmp_path):
    for source in (tmp_path, tmp_path / "absent"):
        assert answer("import", "sddp", source, "--out", tmp_path / "out", exit_code=2)["problems"]


def test_a_submission_is_replaced_only_under_force(tmp_path):
    command = ("import", "sddp", write_case(tmp_path / "case"), "--out", tmp_path)
    (tmp_path / "submission.yaml").write_text("mine", encoding="utf-8")
    assert run(*command).exit_code == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case", "submission.yaml"]
    assert "Centrales: 3" in run(*command, "--force", "--lang", "es").stdout


@pytest.mark.parametrize(("ceiling", "is_noted"), [("9999.", True), ("110.0004", False)])
def test_a_ceiling_above_the_maximum_volume_keeps_no_flood_space(tmp_path, ceiling, is_noted):
    vesp = ["**** Planta:   11", "A~NO", year(2030, f"{ceiling} _ 98.")]
    case = write_case(tmp_path / "case", {"vespmeno.dat": vesp})
    notes = " ".join(answer("import", "sddp", case, "--out", tmp_path / "out")["notes"])
    assert load(tmp_path / "out").reservoirs[0].declared.flood_volume_hm3[:3] == (0, 0, 12)
    assert ("taken as zero" in notes) == is_noted
