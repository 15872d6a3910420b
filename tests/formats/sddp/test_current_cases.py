"""What today's cases hold: long figures, later columns, dated changes, future plants and weekly stages."""

from datetime import date

import pytest

import compliance
from tests.formats.sddp.cases import HEADER, answer, cut, declaration, exported, flows, line, record, year
from tests.support import run

FIELDS = {(34, 37): "2", (39, 42): "0", (92, 98): "1"}
GARZA = record("1", "GARZA", "1", "", "60", "0.5", "120", "20", "200", FIELDS)
FUTURE = GARZA[:41] + "1" + GARZA[42:]
TAIL = "       0       0 ne ne    3                         0       0       0     1.5"
SETTINGS = ["CASO FICTICIO", "ETAPA        2", "MES/SEMANA INICIAL    1", "ANO INICIAL     2025"]
DYNAMIC = [*SETTINGS, "TIPO DE CONFIGURACION     1  0=ESTATICA;1=DINAMICA;"]
CONTROL = {
    "chidroco.dat": [HEADER, GARZA],
    "sddp.dat": SETTINGS,
    "sistem.dat": [" NUM NOMBRE", line({(1, 4): "1", (6, 17): "FICTICIO", (27, 28): "co"})],
    "htopol.dat": [line({(13, 15): "1", (21, 35): "GARZA", (53, 55): "0"})],
    "hinflw.dat": [flows(1, "1"), *(flows(month, "50") for month in range(1, 13))],
}


def imported(tmp_path, changes=None, exit_code=0):
    """The submission, and the notes as one text; or the problems."""
    (tmp_path / "case").mkdir(parents=True)
    for name, lines in (CONTROL | (changes or {})).items():
        if lines is not None:
            (tmp_path / "case" / name).write_bytes("".join(f"{text}\n" for text in lines).encode("cp1252"))
    said = answer("import", "sddp", tmp_path / "case", "--out", tmp_path / "model", exit_code=exit_code)
    return said["problems"] if exit_code else (compliance.load(tmp_path / "model"), " ".join(said["notes"]))


def round_trip(tmp_path, source="model"):
    """The exported files and notes, once it is known that they import as they were."""
    files, notes = exported(tmp_path / source, tmp_path / "export")
    answer("import", "sddp", tmp_path / "export", "--out", tmp_path / "again")
    assert answer("diff", tmp_path / source, tmp_path / "again")["differences"] == []
    return files, notes


def change(day, capacity, more=None):
    return [f"MOD: {day}", "!NUM encabezado", line({(1, 4): "1", (44, 50): capacity} | (more or {}))]


def energy_mwh(tmp_path):
    """The year's, and the notes of the simulation."""
    result = answer("simulate", tmp_path / "model")
    return sum(sum(plant["energy_mwh"]) for plant in result["plants"].values()), str(result["notes"])


@pytest.mark.parametrize("digit", ["0", "5"])
def test_the_blank_before_a_factor_may_hold_a_digit_that_is_no_part_of_it(tmp_path, digit):
    case, notes = imported(tmp_path, {"chidroco.dat": [HEADER, f"{GARZA[:50]}{digit}.512345{GARZA[58:]}"]})
    (plant,) = case.plants
    assert (plant.declared.net_capacity_mw, plant.conversion_factor_mw_per_m3s) == (60, 0.512345)
    assert ("check both figures. Affects: chidroco.dat:2." in notes) == (digit == "5")


def test_any_other_figure_may_put_only_its_leading_zero_there(tmp_path):
    case, _ = imported(tmp_path, {"chidroco.dat": [HEADER, GARZA[:595] + "0.924974" + GARZA[603:]]})
    assert case.plants[0].efficiency == 0.924974
    (problem,) = imported(tmp_path / "b", {"chidroco.dat": [HEADER, GARZA[:82] + "1200.123" + GARZA[90:]]}, 2)
    assert "column 83, beside it, should be blank" in problem["message"]


def test_later_columns_go_back_where_they_were(tmp_path):
    case, _ = imported(tmp_path, {"chidroco.dat": [HEADER, GARZA + TAIL]})
    assert case.plants[0].declared.net_capacity_mw == 60
    assert round_trip(tmp_path)[0]["chidroco.dat"][1][807:] == (GARZA + TAIL)[807:]


def test_two_records_on_one_line_are_not_taken_for_later_columns(tmp_path):
    assert (
        imported(tmp_path, {"chidroco.dat": [HEADER, GARZA + TAIL + GARZA]}, 2)[0]["source"]
        == "chidroco.dat:2"
    )


def test_the_columns_that_an_earlier_import_kept_still_export(tmp_path):
    source = declaration(tmp_path / "in", plant={"sddp": {"columns_809_818": "ne ne"}})
    assert exported(source, tmp_path / "out")[0]["chidroco.dat"][1][808:] == "ne ne"


def test_a_negative_withdrawal_returns_water(tmp_path):
    run_of_river = record("1", "GARZA", "1", "", "60", "0.5", "120", "0", "0")
    rieg = ["NUM:   1 GARZA", "A~NO", year(2025, "-2.5 " * 12, 6)]
    imported(tmp_path, {"chidroco.dat": [HEADER, run_of_river], "riegmeco.dat": rieg})
    assert energy_mwh(tmp_path)[0] == pytest.approx(52.5 * 0.5 * 8760)
    document = tmp_path / "model" / "submission.yaml"  # as release 0.1 wrote it
    before, mark, after = document.read_text("utf-8").partition("    sddp:\n      source: riegmeco.dat\n")
    assert mark
    document.write_text(before + after, "utf-8")
    assert energy_mwh(tmp_path)[0] == pytest.approx(52.5 * 0.5 * 8760)


def test_a_future_plant_generates_nothing_and_keeps_its_flag(tmp_path):
    _, notes = imported(tmp_path, {"chidroco.dat": [HEADER, FUTURE]})
    assert "left out of simulate. Affects: garza." in notes
    files, notes = round_trip(tmp_path)
    assert (cut(files["chidroco.dat"][1], 39, 42), "mhidroco.dat" in files) == ("1", False)
    assert "will never bring it in" in notes
    energy, said = energy_mwh(tmp_path)
    assert (energy, "garza" in said) == (0, True)


@pytest.mark.parametrize(
    ("changes", "is_future", "mw", "since"),
    [
        (change("01/01/2025", "30"), False, 30, date(2025, 1, 1)),
        (change("02/01/2025", "30"), True, 60, date(2025, 1, 2)),
        (change("01/06/2023", "0") + change("01/03/2024", "30"), False, 30, date(2024, 3, 1)),
        (change("01/06/2024", "0") + change("01/03/2026", "30"), False, 0, date(2026, 3, 1)),
        (change("01/06/2026", "0") + change("01/03/2027", "30"), True, 60, date(2027, 3, 1)),
    ],
)
def test_a_dated_change_brings_a_future_plant_in(tmp_path, changes, is_future, mw, since):
    files = {"chidroco.dat": [HEADER, FUTURE], "mhidroco.dat": ["$version=2", *changes], "sddp.dat": DYNAMIC}
    (plant,) = imported(tmp_path, files)[0].plants
    assert (bool(plant.sddp.get("future")), plant.declared.net_capacity_mw) == (is_future, mw)
    assert plant.in_operation_since == since
    files, notes = round_trip(tmp_path)
    assert cut(files["chidroco.dat"][1], 39, 42) == "1"
    assert f"MOD: {since:%d/%m/%Y}" in files["mhidroco.dat"]
    assert "mhidro only when sddp.dat sets TIPO DE CONFIGURACION to 1" in notes


CHANGES = [
    *change("01/07/2031", "95", {(52, 58): "0.6"}),
    *change("01/01/2024", "90", {(84, 90): "180"}),
    *change("01/07/2030", "95"),
]


def test_changes_up_to_the_start_are_applied_and_later_ones_listed(tmp_path):
    case, notes = imported(tmp_path, {"mhidroco.dat": CHANGES, "sddp.dat": DYNAMIC})
    (plant,), (reservoir,) = case.plants, case.reservoirs
    assert (plant.declared.net_capacity_mw, plant.conversion_factor_mw_per_m3s) == (90, 0.5)
    assert (reservoir.declared.max_technical_volume_hm3, plant.in_operation_since) == (180, None)
    assert "Affects: garza (2030-07-01, 2031-07-01)." in notes
    _, first, _, one, second, _, two = round_trip(tmp_path)[0]["mhidroco.dat"]
    assert (first, one.split()) == ("MOD: 01/07/2030", ["1", "GARZA", "95."])
    assert (second, two.split()) == ("MOD: 01/07/2031", ["1", "GARZA", "95.", "0.6"])
    assert run("export", "xlsx", tmp_path / "model", "--out", tmp_path / "model.xlsx").exit_code == 0
    assert exported(tmp_path / "model.xlsx", tmp_path / "other")[0]["mhidroco.dat"][-1] == two


@pytest.mark.parametrize("settings", [SETTINGS, [*SETTINGS, "TIPO DE CONFIGURACION     0"]])
def test_a_static_case_applies_no_change(tmp_path, settings):
    files = {"chidroco.dat": [HEADER, FUTURE], "mhidroco.dat": CHANGES, "sddp.dat": settings}
    case, notes = imported(tmp_path, files)
    assert (case.plants[0].declared.net_capacity_mw, case.plants[0].sddp["future"]) == (60, 1)
    assert "TIPO DE CONFIGURACION is not 1" in notes
    assert "MOD: 01/01/2024" in round_trip(tmp_path)[0]["mhidroco.dat"]


def test_a_declared_new_plant_is_exported_with_its_date(tmp_path):
    declaration(tmp_path / "in", plant={"in_operation_since": "2099-03-15"})
    files, _ = round_trip(tmp_path, "in")
    assert (cut(files["chidroco.dat"][1], 39, 42), files["mhidroco.dat"][1]) == ("1", "MOD: 15/03/2099")
    assert cut(files["mhidroco.dat"][3], 44, 50) == "74."


@pytest.mark.parametrize(
    ("lines", "at", "words"),
    [
        (change("31/02/2024", "90"), 1, "day, month and year"),
        (change("01/01/2024", "90")[1:], 2, "must date the change first"),
        (["MOD: 01/01/2024", "   7"], 2, "no plant 7"),
        (change("01/01/2024", "9,5"), 3, "field 8 (capacity_mw)"),
        (["$version=3"], 1, "later SDDP"),
    ],
)
def test_a_faulty_change_is_located(tmp_path, lines, at, words):
    (problem,) = imported(tmp_path, {"mhidroco.dat": lines}, 2)
    assert (problem["source"], words in problem["message"]) == (f"mhidroco.dat:{at}", True)


@pytest.mark.parametrize(
    "block",
    [
        {"future": "quizá"},
        {"changes": {"pronto": {"capacity_mw": 1}}},
        {"changes": {"2099-01-01": {"capacity": 1}}},
        {"changes": {"2099-01-01": {"capacity_mw": "mucha"}}},
        {"later_columns": {"800": 1}},
        {"later_columns": [1]},
    ],
)
def test_a_faulty_sddp_block_stops_the_export(tmp_path, block):
    source = declaration(tmp_path / "in", plant={"sddp": block})
    assert answer("export", "sddp", source, "--out", tmp_path / "out", "--force", exit_code=2)["problems"]


def test_every_hydro_file_that_was_not_read_is_named(tmp_path):
    hydro = [*(f"mxtome{letter}o.dat" for letter in "abcdefghijklm"), "heffco.csv", "vmxomezz.dat"]
    _, notes = imported(tmp_path, {name: ["x"] for name in (*hydro, *(f"ctermi{n}.dat" for n in range(13)))})
    assert f"Some hydro files were not read. Affects: {', '.join(sorted(hydro))}." in notes


def test_the_limits_of_an_export_do_not_move_with_todays_date(tmp_path):
    rieg = ["NUM:   1 GARZA", "A~NO", *(year(2019 + n, f"{n} " * 12, 6) for n in range(1, 5))]
    imported(tmp_path, {"riegmeco.dat": rieg, "sddp.dat": [*SETTINGS[:3], "ANO INICIAL   2021"]})
    round_trip(tmp_path)
    again = compliance.load(tmp_path / "again")
    assert (again.declared_on, again.withdrawals[0].declared.demand_m3s) == (date(2021, 1, 1), (2,) * 12)


@pytest.mark.parametrize("word", ["A~NO", "AÑO"])
def test_the_start_year_however_it_is_spelled(tmp_path, word):
    assert (
        imported(tmp_path, {"sddp.dat": [*SETTINGS[:3], f"{word} INICIAL    2021"]})[0].declared_on.year
        == 2021
    )


def test_a_weekly_case_is_said_to_be_one(tmp_path):
    settings = ["ETAPA    1", "MES/SEMANA INICIAL   20", "ANO INICIAL   2025"]
    weekly = {name: ["x"] for name in ("hinflw_w.dat", "vespseco.dat", "vminseco.dat")}
    case, notes = imported(tmp_path, {"sddp.dat": settings, "hinflw.dat": None} | weekly)
    assert case.declared_on == date(2025, 5, 14)  # 19 weeks are 133 days
    assert "This is a weekly case" in notes
    assert "Affects: hinflw_w.dat, vespseco.dat, vminseco.dat." in notes
