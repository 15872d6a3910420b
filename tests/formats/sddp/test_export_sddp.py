"""Columns are cut at the manual's numbers here, never through the layouts under test."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.formats.sddp.columns import printed, rounding
from compliance.formats.sddp.curves import five_points
from compliance.hydraulics.curve import Curve
from tests.formats.sddp.cases import CASE, answer, cut, declaration, exported, write_case, year
from tests.support import SAMPLES, run, write_submission


def figures(text, first, count, step, width):
    return [float(cut(text, first + step * i, first + step * i + width - 1) or 0) for i in range(count)]


def points(text, first):
    return figures(text, first, 10, 8, 7)


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    plant = {
        "efficiency": 0.88,
        "tailwater_level_m": -2.5,
        "units": [{"id": "a"}, {"id": "b"}],
        "sddp": {"system": "CO", "code": 31, "station": 7, "forced_outage_pct": 2.5},
    }
    seepage = {"coefficient": 0.1, "datum_level_m": 100, "exponent": 1}
    reservoir = {"min_outflow_m3s": [2] * 11 + [3], "initial_level_m": 131.5, "seepage": seepage}
    source = declaration(folder / "in", reservoir, {"max_guide_curve_hm3": 140}, plant)
    return exported(source, folder / "out")


def test_the_plant_record(export):
    _, upper, lower = export[0]["chidroco.dat"]
    expected = {
        (1, 4): "31",
        (6, 17): "Central Río",
        (19, 22): "7",
        (24, 27): "1",
        (29, 32): "1",
        (34, 37): "2",
        (39, 42): "0",
        (44, 50): "74.",
        (52, 58): "1.23457",
        (68, 74): "59.94",
        (76, 82): "15.",
        (84, 90): "150.",
        (92, 98): "131.5",
        (100, 106): "2.",
        (116, 122): "2.5",
        (124, 130): "",
        (452, 455): "131.",
        (507, 510): "131.",
        (512, 515): "1",
        (592, 595): "-1",
        (597, 603): "0.88",
        (610, 616): "-2.5",
        (791, 791): "0",
    }
    assert {columns: cut(upper, *columns) for columns in expected} == expected
    assert [cut(lower, *columns) for columns in ((1, 4), (24, 27), (29, 32), (84, 90))] == ["1", "", "", "0."]
    assert len(upper) == len(lower) == 791


def test_tables_count_volume_from_the_minimum_physical_level(export):
    upper = export[0]["chidroco.dat"][1]
    assert points(upper, 372) == [115, 15, 120, 30, 130, 80, 135, 115, 140, 150]
    assert points(upper, 212) == [3, 15, 4, 30, 6, 80, 7, 115, 8, 150]
    seepage = points(upper, 292)
    assert (seepage[:2], seepage[-2:]) == ([1.5, 15], [4, 150])
    assert points(upper, 132) == points(upper, 711) == [0] * 10


def test_the_files_of_limits(export):
    files = export[0]
    expected = {
        "vminmeco.dat": [33.3333] * 12,
        "vmxomeco.dat": [140] * 12,
        "vespmeco.dat": [150] * 3 + [137.654] + [150] * 8,
        "mntomeco.dat": [2] * 11 + [3],
    }
    for name, months in expected.items():
        title, header, first, *_, last = files[name]
        assert (title[:12], cut(title, 14, 17), cut(title, 19, 30)) == ("**** Planta:", "31", "Central Río")
        assert (header[:4], first[:4], last[:4]) == ("A~NO", "2025", "2034")
        assert figures(first, 5, 12, 8, 8) == pytest.approx(months, abs=4e-4)
    assert cut(files["vminmeco.dat"][0], 41, 50) == "-1."
    title, header, first, *_ = files["riegmeco.dat"]
    assert (title[:4], cut(title, 5, 8), cut(title, 10, 21), title[38]) == ("NUM:", "31", "Central Río", "0")
    assert header[:4] == "AÑO "
    assert figures(first, 5, 12, 6, 6) == [0.37037] * 12  # 30 % of 1.23456


def test_systems_stations_and_total_flows(export):
    files = export[0]
    assert [cut(files["sistem.dat"][1], *columns) for columns in ((1, 4), (27, 28))] == ["1", "co"]
    assert [
        [cut(text, *columns) for columns in ((3, 5), (13, 15), (21, 35), (53, 55))]
        for text in files["htopol.dat"]
    ] == [
        ["1", "7", "Central Río", "1"],
        ["2", "1", "baja", "0"],
    ]
    codes, january, *_ = files["hinflw.dat"]
    assert (codes, january) == (" 1/2001      7      1", " 1/20011.123462.24691")


def test_it_says_what_is_blank_and_what_is_unconfirmed(export):
    for remark in (
        "Left blank: total_outage_pct, upkeep_cost. Affects: alta, baja",
        "Unconfirmed",
        "--vesp empty",
    ):
        assert remark in export[1]


def test_vesp_may_hold_the_empty_space(tmp_path):
    files, _ = exported(declaration(tmp_path / "in"), tmp_path / "out", "--vesp", "empty")
    assert figures(files["vespmeco.dat"][2], 5, 5, 8, 8) == [0, 0, 0, 12.34568, 0]


def test_the_flag_for_what_does_not_comply_replaces_no_file(tmp_path):
    command = ("export", "sddp", SAMPLES / "faulty", "--out", tmp_path, "--allow-noncompliant")
    (tmp_path / "sistem.dat").write_text("mine", encoding="utf-8")
    assert "already exists" in answer(*command, exit_code=2)["problems"][0]["message"]
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["mine"]
    (tmp_path / "sistem.dat").unlink()
    said = answer(*command)
    assert (said["verdict"], "chidroco.dat" in said["files"]) == ("non_compliant", True)
    assert "have not passed the check" in said["notes"][0]


@pytest.mark.parametrize("level", [{}, {"min_technical_level_m": 110}])
def test_a_daily_pond_exports_without_its_minimum_technical_level_and_volume(tmp_path, level):
    left_out = {"min_technical_level_m": None, "min_technical_volume_hm3": None, "useful_volume_hm3": 150}
    source = declaration(tmp_path / "in", {"regulation_over_one_day": False}, left_out | level)
    files, notes = exported(source, tmp_path / "case")
    record = files["chidroco.dat"][1]
    # The survey has 10 hm³ at the minimum physical level, 110 m, and 160 at 140 m.
    assert [float(cut(record, at, at + 6)) for at in (76, 84, 372, 380, 436, 444)] == [
        0,
        150,
        110,
        0,
        140,
        150,
    ]
    assert "min_volume_hm3" not in notes
    answer("import", "sddp", tmp_path / "case", "--out", tmp_path / "model")
    assert answer("diff", source, tmp_path / "model")["differences"] == []


@pytest.mark.parametrize("spills_to", ["baja", None])
def test_a_minimum_outflow_that_the_turbines_do_not_serve_is_noted(tmp_path, spills_to):
    source = declaration(tmp_path / "in", {"min_outflow_m3s": 2, "spills_to": spills_to})
    assert ("takes another course. Affects: alta." in exported(source, tmp_path / "case")[1]) == (
        not spills_to
    )


def test_another_agents_plant_is_written_with_a_note(tmp_path):
    _, notes = exported(declaration(tmp_path / "in", plant={"owner": "Otra S.A."}), tmp_path / "case")
    assert "The check did not judge it. Affects: alta." in notes


def test_only_a_compliant_submission_goes_without_force(tmp_path):
    out = tmp_path / "out"
    for source, code in (
        (SAMPLES / "faulty", 1),
        (write_submission(tmp_path / "in", plants=[{"id": "a"}]), 3),
    ):
        result = run("export", "sddp", source, "--out", out)
        assert (result.exit_code, result.stdout, out.exists()) == (code, "", False)
        assert "--allow-noncompliant" in result.stderr
    (out / "VMINMEXX.DAT").parent.mkdir()
    (out / "VMINMEXX.DAT").touch()
    said = answer("export", "sddp", SAMPLES / "compliant", "--out", out)
    codes = {caveat["code"] for caveat in said["caveats"]}
    assert (said["verdict"], codes) == ("compliant", {"new_plant"})
    assert "VMINMEXX.DAT" in said["notes"][-1]


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        ({"declared": {"net_capacity_mw": 74_000_000}}, "Columns 44-50, field 8 (capacity_mw)"),
        ({"declared": {"net_capacity_mw": -1e300}}, "does not fit"),
        ({"sddp": {"code": 12345}}, "sddp.code"),
        ({"sddp": {"code": 1, "system": "../x"}}, "sddp.system"),
        ({"sddp": {"units": "two"}}, "field 6 (units)"),
        ({"sddp": {"turbine_table": [1, 2]}}, "10 numbers"),
        ({"sddp": {"vmin": {"years": 5}}}, "sddp.vmin"),
    ],
)
def test_what_does_not_fit_is_refused_and_nothing_is_written(tmp_path, plant, words):
    source = declaration(tmp_path / "in", plant=plant)
    (problem,) = answer("export", "sddp", source, "--out", tmp_path / "out", "--force", exit_code=2)[
        "problems"
    ]
    assert problem["source"].startswith("submission.yaml:")
    assert words in problem["message"]
    assert not (tmp_path / "out").exists()


def test_shared_bare_and_aggregate_reservoirs_count_once(tmp_path):
    def lake(id, high, **more):
        return {
            "id": id,
            "declared": {"min_technical_volume_hm3": 0, "max_technical_volume_hm3": high},
        } | more

    source = write_submission(
        tmp_path / "in",
        reservoirs=[
            lake("a", 1),
            lake("b", 2),
            lake("ab", 3, aggregate_of=["a", "b"]),
            lake("arriba", 4, spills_to="a"),
            lake("todo", 7, aggregate_of=["ab", "arriba"]),
        ],
        plants=[{"id": f"p{n}", "name": f"Łódź 水 Central {n}", "draws_from": "ab"} for n in (1, 2)],
    )
    files, notes = exported(source, tmp_path / "out")
    columns = ((6, 17), (24, 27), (44, 50), (84, 90), (605, 608))
    assert [[cut(text, *each) for each in columns] for text in files["chidroco.dat"][1:]] == [
        ["?ódz ? Centr", "2", "", "3.", ""],
        ["?ódz ? Cen 2", "", "", "0.", "1"],
        ["arriba", "1", "0.", "4.", ""],
    ]
    assert "counts twice. Affects: a, b, todo" in notes


def test_minor_series_join_by_their_factors_and_gaps_stay_gaps(tmp_path):
    minor = {
        "id": "q",
        "principal": "rio",
        "method": "area_ratio",
        "flows_to": "lago",
        "declared": {"factors": 0.5},
    }
    river = "month,flow_m3s\n2001-01,10\n2001-03,20\n"
    source = declaration(tmp_path / "in", tables={"river.csv": river}, minor_series=[minor])
    months = exported(source, tmp_path / "out")[0]["hinflw.dat"][1:]
    assert [figures(text, 8, 2, 7, 7) for text in months[:3]] == [[15, 25], [-99, -99], [30, 50]]
    assert len(months) == 12


def test_an_import_is_given_back(tmp_path):
    limits = [*CASE["vminmeno.dat"], year(2031, "30.")]
    answer(
        "import", "sddp", write_case(tmp_path / "case", {"vminmeno.dat": limits}), "--out", tmp_path / "in"
    )
    files, _ = exported(tmp_path / "in", tmp_path / "out")
    assert set(files) == set(CASE)
    numbers = [(1, 4), (19, 22), (24, 27), (29, 32), (34, 37), (592, 595), (597, 603), (610, 616)]
    numbers += [(first, first + 6) for first in (*range(44, 101, 8), *range(116, 445, 8))]
    numbers += [(first, first + 3) for first in range(452, 508, 5)]
    for name in ("chidrono.dat", "chidrosu.dat"):
        for ours, theirs in zip(files[name][1:], CASE[name][1:], strict=True):
            assert ours[:17] == theirs[:17]
            assert [float(cut(ours, *c) or 0) for c in numbers] == [
                float(cut(theirs, *c) or 0) for c in numbers
            ]
    assert files["sistem.dat"][1] == CASE["sistem.dat"][1]
    assert (files["htopol.dat"], files["hinflw.dat"][:4]) == (CASE["htopol.dat"], CASE["hinflw.dat"])
    assert files["vminmeno.dat"][0] == CASE["vminmeno.dat"][0]
    assert files["vminmeno.dat"][2:] == [year(2030, "20. " * 3 + "25. " * 8 + "20."), year(2031, "30. " * 12)]
    assert files["vespmeno.dat"][2:] == [year(2030, "110. " * 3 + "98. " * 2 + "110. " * 7)]


@given(st.floats(-999, 9999), st.sampled_from([4, 6, 7, 8]))
def test_a_number_fits_and_is_as_close_as_the_field_allows(value, width):
    text = printed(value, width)
    assert len(text) <= width
    assert abs(float(text) - value) <= rounding(value, width) + 1e-12


@given(st.lists(st.integers(1, 50), min_size=6, max_size=11))
def test_no_five_points_do_better(steps):
    x, y = np.cumsum(steps, dtype=float), np.arange(len(steps), dtype=float)
    choices = ([0, *inner, len(x) - 1] for inner in combinations(range(1, len(x) - 1), 3))
    least = min(np.abs(np.interp(x, x[at], y[at]) - y).max() for at in choices)
    chosen, error = five_points(Curve(x, y), x[0], x[-1])
    assert np.abs(np.interp(x, chosen.x, chosen.y) - y).max() == pytest.approx(least) == error


def test_a_long_survey_keeps_its_corners():
    x = np.arange(2001.0)
    chosen, error = five_points(Curve(x, np.interp(x, [0, 7, 903, 1500, 2000], [0, 5, 9, 30, 31])), 0, 2000)
    assert (chosen.x.tolist(), error) == ([0, 7, 903, 1500, 2000], pytest.approx(0))
