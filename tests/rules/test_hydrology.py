import subprocess
import sys

import numpy as np
import pytest

import compliance
from tests.hydrology.builders import EXAMPLES, check_rivers, flows_csv, months_of, steps
from tests.support import write_submission

RULES = ("gaps", "trend", "jump", "double_mass", "wild_values")
STEADY = np.array([10.0, 12, 9, 11, 8, 13, 10, 9, 12, 11] * 2)
STEP = np.repeat([1, 2], 10)


def test_a_sound_region_passes(tmp_path):
    result = check_rivers(tmp_path, a=months_of(STEADY), b=months_of(3 * STEADY))
    assert [result(rule, "a").status for rule in RULES] == ["pass"] * 5


@pytest.mark.parametrize(("months", "status"), [(119, "not_evaluated"), (120, "pass")])
def test_ten_complete_years_are_needed(tmp_path, months, status):
    result = check_rivers(tmp_path, a=months_of(STEADY)[:months], b=months_of(STEADY))
    assert [result(rule, "a").status for rule in RULES] == [status] * 5


def test_a_river_without_flows_is_not_evaluated(tmp_path):
    result = check_rivers(tmp_path, a=None, b=months_of(STEADY))
    assert {(result(rule, "a").status, result(rule, "a").remedy) for rule in RULES} == {
        ("not_evaluated", "Give flows for a.")
    }
    assert result("double_mass", "b").status == "not_evaluated"


def test_gaps_are_named_even_in_a_short_record(tmp_path):
    flows = months_of(STEADY[:3])
    flows[[4, 11, 12, 13]] = np.nan
    result = check_rivers(tmp_path, a=flows)("gaps")
    assert (result.status, result.message) == ("warning", "Missing months: 4 (1981-05, 1981-12:1982-02).")
    assert result.source == "a.csv:5"  # April, the last row before the gap
    assert len(result._charts) == 1


@pytest.mark.parametrize(("difference", "status"), [(0, "warning"), (0.001, "pass")])
def test_a_copied_year(tmp_path, difference, status):
    flows = months_of(STEADY)
    flows[60:72] = flows[12:24]
    flows[65] += difference
    result = check_rivers(tmp_path, a=flows)("gaps")
    assert result.status == status
    assert ("1986 = 1982" in result.message) == (status == "warning")


def test_coranchays_fall_may_be_a_run_of_dry_years(tmp_path):
    """At a persistence of 0.3 or more, t shrinks by about √(0.7 ÷ 1.3), to under the 2.006 needed."""
    result = check_rivers(tmp_path, a=(EXAMPLES / "coranchay.csv").read_text(encoding="utf-8"))
    trend = result("trend")
    assert (trend.status, steps(trend)["Complete years"], len(trend._charts)) == ("pass", 55, 0)
    assert trend.computed == pytest.approx(-2.598, abs=5e-4)
    assert "allowing for persistence" in trend.message
    assert result("gaps").status == "pass"


def test_a_jump_gives_its_year_and_the_tests_across_it(tmp_path):
    """Sums of squares 22.5 and 90: t = 10.5 ÷ √(112.5 ÷ 18 × 0.2) = 9.391, and F = 4."""
    result = check_rivers(tmp_path, a=months_of(STEADY * STEP))
    jump, working = result("jump"), steps(result("jump"))
    assert (jump.status, jump.computed, len(jump._charts)) == ("warning", 1991, 1)
    assert (working["Mean before"], working["Mean after"]) == (10.5, 21)
    assert working["Student's t across the break, for the means"] == "t = 9.391; p < 0.001"
    assert working["Fisher's F across the break, for the variances"] == "F = 4; p = 0.051"
    assert "rises" in result("trend").message
    assert "falls" in check_rivers(tmp_path, a=months_of(STEADY / STEP))("trend").message


def test_double_mass_finds_the_river_that_parted_from_the_rest(tmp_path):
    result = check_rivers(tmp_path, a=months_of(STEADY), b=months_of(STEADY * STEP), c=months_of(2 * STEADY))
    assert [result("double_mass", id).status for id in "abc"] == ["pass", "warning", "pass"]
    broken = result("double_mass", "b")
    assert (broken.computed, len(broken._charts)) == (1991, 1)
    assert (steps(broken)["Slope before"], steps(broken)["Slope after"]) == pytest.approx((10.5, 21))


def test_a_jump_that_the_whole_region_shares_is_no_break(tmp_path):
    result = check_rivers(tmp_path, a=months_of(STEADY * STEP), b=months_of(2 * STEADY * STEP))
    assert (result("jump", "a").status, result("double_mass", "a").status) == ("warning", "pass")


@pytest.mark.parametrize(("after", "status"), [(0.96, "pass"), (0.94, "warning")])
def test_two_rivers_share_the_doubt_unless_the_change_is_slight(tmp_path, after, status):
    result = check_rivers(tmp_path, a=months_of(STEADY), b=months_of(STEADY * np.repeat([1, after], 10)))
    assert [result("double_mass", id).status for id in "ab"] == [status] * 2
    assert ("either may be at fault" in result("double_mass", "a").message) == (status == "warning")


def test_double_mass_needs_a_neighbour_with_water_in_the_same_years(tmp_path):
    assert check_rivers(tmp_path, a=months_of(STEADY))("double_mass").status == "not_applicable"
    result = check_rivers(
        tmp_path, a=months_of(STEADY), late=flows_csv(months_of(STEADY), "1992-01"), losing=-months_of(STEADY)
    )
    assert result("double_mass", "a").status == "not_evaluated"
    assert result("double_mass", "losing").status == "not_applicable"


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("lang", ["en", "es"])
def test_odd_records_get_results_and_charts(tmp_path, lang):
    from compliance.reports.charts import draw_chart

    rivers = {
        "constant": np.full(240, 0.1),
        "zero": np.zeros(240),
        "negative": -months_of(STEADY * STEP),
        "line": np.repeat(np.arange(20.0), 12),
        "two_levels": np.repeat([0.0, 7], 120),
        "one_flood": np.append(np.zeros(239), 1e4),
        "both_signs": months_of(STEADY - 10.49),
        "one_month": [1.0],
        "no_whole_year": np.tile([*range(11), np.nan], 20),
        "tiny": months_of(STEADY) * 1e-300,
    }
    result = check_rivers(tmp_path, lang, **rivers)
    for found in (result(rule, id) for rule in RULES for id in rivers):
        assert "nan" not in found.message.split()
        assert len([draw_chart(chart) for chart in found._charts]) == (found.status == "warning")
    assert [result(rule, "constant").status for rule in RULES[:3]] == ["warning", "pass", "pass"]
    assert (result("trend", "line").status, result("jump", "two_levels").computed) == ("warning", 1991)


def test_checking_loads_neither_scipy_nor_the_studies():
    code = "import sys, compliance.cli, compliance.engine.packs as p; p.bundled_packs(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "compliance.kit.inflows" in loaded
    unwanted = {
        "scipy",
        "compliance.hydrology.runoff",
        "compliance.hydrology.economics",
        "compliance.studies.run_of_river.appraisal",
    }
    assert unwanted.isdisjoint(loaded)


def test_a_copied_year_that_starts_in_june(tmp_path):
    flows = months_of(STEADY)
    flows[65:77] = flows[17:29]
    result = check_rivers(tmp_path, a=flows)("gaps")
    assert (result.status, result.source) == ("warning", "a.csv:67")
    assert "months: 1986-06:1987-05 = 1982-06:1983-05." in result.message


def test_a_jump_across_a_gap_names_the_years_on_both_sides(tmp_path):
    flows = months_of(STEADY * STEP)
    flows[96:144] = np.nan  # 1989 to 1992
    assert "between 1988 and 1993" in check_rivers(tmp_path, a=flows)("jump").remedy


def test_a_perfect_line_has_no_finite_t(tmp_path):
    trend = check_rivers(tmp_path, a=np.repeat(np.arange(11.0, 31), 12))("trend")
    assert (trend.status, trend.computed) == ("warning", None)
    assert "t = ∞" in trend.message


@pytest.mark.parametrize(("others", "limit"), [(0, "0.05"), (4, "0.028")])
def test_the_rivers_that_can_be_tested_share_the_false_alarms(tmp_path, others, limit):
    rivers = {f"r{number}": months_of(STEADY) for number in range(others)}
    result = check_rivers(tmp_path, a=months_of(STEADY), short=months_of(STEADY[:9]), **rivers)
    assert result("jump", "a").message.endswith(f"the limit is {limit}).")


def test_wild_months_are_named_even_in_a_short_record(tmp_path):
    flows = months_of(STEADY[:4])
    flows[[7, 30]] = 1002, 0.011
    result = check_rivers(tmp_path, a=flows)("wild_values")
    assert (result.status, result.source, result.computed) == ("warning", "a.csv:9", 2)
    assert "a.csv:9 (1981-08: 1002 m³/s), a.csv:32 (1983-07: 0.011 m³/s)." in result.message


def test_a_wild_day_is_named_and_not_its_month(tmp_path):
    flows = 10 + np.sin(np.arange(1461) / 58)
    flows[[40, 900]] = 10_640, 1019  # the second only quadruples its month's mean
    result = check_rivers(tmp_path, a=flows_csv(flows, "1981-01-01"))("wild_values")
    assert "them: a.csv:42 (1981-02-10: 10,640 m³/s), a.csv:902 (1983-06-20: 1019 m³/s)." in result.message


def test_a_dry_record_earns_no_pass_for_wild_values(tmp_path):
    assert check_rivers(tmp_path, a=np.append(np.zeros(239), 1e4))("wild_values").status == "not_evaluated"


@pytest.mark.parametrize(
    ("negatives", "whole_river", "status"),
    [
        ([-1], False, "warning"),
        ([-1, -1, -1], True, "warning"),
        ([-9, -2], False, "warning"),
        ([-9, -2], True, "pass"),  # a river that loses water, in a record with no decimals
        ([-1.5], False, "pass"),
        ([-1, -0.4], False, "pass"),
    ],
)
def test_a_negative_whole_value_may_be_a_code(tmp_path, negatives, whole_river, status):
    flows = np.random.default_rng(1).uniform(10, 90, 240).round(0 if whole_river else 2)
    flows[4 : 4 + len(negatives)] = negatives
    result = check_rivers(tmp_path, a=flows)("gaps")
    assert result.status == status
    named = [
        f"a.csv:{6 + row} (1981-{5 + row:02}: {code})" in result.message for row, code in enumerate(negatives)
    ]
    assert named == [status == "warning"] * len(negatives)


def test_a_code_is_found_in_the_day_that_has_it(tmp_path):
    days = "".join(f"2020-01-{day:02},{-1 if day == 9 else 20 + day / 10}\n" for day in range(1, 32))
    folder = write_submission(
        tmp_path, {"a.csv": f"date,flow_m3s\n{days}"}, rivers=[{"id": "a", "flows": "a.csv"}]
    )
    (result,) = compliance.check(folder, only=["hydrology.gaps"]).results
    assert (result.status, result.source) == ("warning", "a.csv:10")
    assert "2020-01-09: -1" in result.message


@pytest.mark.parametrize("unit", ["l/s", "cfs"])
def test_a_code_is_whole_in_the_unit_of_its_file(tmp_path, unit):
    table = f"Mes,Caudal ({unit})\n2020-01,1500.5\n2020-02,-1\n2020-03,1700.2"
    folder = write_submission(tmp_path, {"a.csv": table}, rivers=[{"id": "a", "flows": "a.csv"}])
    (result,) = compliance.check(folder, only=["hydrology.gaps"]).results
    assert (result.status, "a.csv:3 (2020-02: -1)" in result.message) == ("warning", True)
