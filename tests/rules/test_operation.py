"""The operation pack."""

import pytest

import compliance
from tests.simulator.cases import FEB, JAN, lake, monthly, plant, system, withdrawal
from tests.support import SAMPLES, result_of, run


@pytest.fixture
def judge(tmp_path):
    def result(rule, *arguments, subject=None, **blocks):
        report = compliance.check(system(tmp_path, *arguments, **blocks), only=["operation"])
        return result_of(report, f"operation.{rule}", subject)

    return result


def steps(result):
    return {step.label: step.value for step in result.steps}


ON_ASSETS = (
    "min_guide_curve_held",
    "max_guide_curve_held",
    "history_reproduced",
    "energy_target_met",
    "firm_energy",
)


@pytest.mark.parametrize("rule", ON_ASSETS)
def test_a_rule_with_nothing_to_judge_does_not_apply(judge, rule):
    assert judge(rule, plants=[plant()]).status == "not_applicable"


@pytest.mark.parametrize("rule", [*ON_ASSETS, "demand_met"])
def test_without_inflows_each_rule_says_so(judge, rule):
    result = judge(
        rule,
        tables={"levels.csv": monthly([130], "level_m")},
        rivers=[],
        reservoirs=[
            lake(declared={"min_guide_curve_hm3": 60, "flood_volume_hm3": 5}, recorded_levels="levels.csv")
        ],
        plants=[plant(declared={"firm_energy_mwh_per_year": 1}, energy_target_mwh=1)],
        withdrawals=[withdrawal(1)],
    )
    assert (result.status, result.message) == ("not_evaluated", "There are no inflows to simulate.")
    assert not result.binding


def test_an_asset_that_no_record_reaches_is_not_accused(judge):
    result = judge("demand_met", reservoirs=[lake(), lake("dry")], withdrawals=[withdrawal(90, source="dry")])
    assert result.status == "not_evaluated"
    assert "No inflow record reaches town" in result.remedy


def test_a_simulation_that_cannot_run_leaves_the_verdict_alone():
    submission = compliance.load(SAMPLES / "compliant")
    late = submission.simulation.model_copy(update={"end": "2190-01"})
    report = compliance.check(submission.model_copy(update={"simulation": late}))
    assert report.verdict == "compliant"
    statuses = {result.status for result in report.results if result.rule.startswith("operation.")}
    assert statuses - {"not_applicable"} == {"not_evaluated"}


@pytest.mark.parametrize(("demand", "status", "short"), [(10, "pass", 0), (11, "warning", JAN + FEB)])
def test_demand(judge, demand, status, short):
    result = judge(
        "demand_met", [10, 10], reservoirs=[lake(initial_level_m=110)], withdrawals=[withdrawal(demand)]
    )
    assert (result.status, result.computed) == (status, pytest.approx(short))
    assert (
        "2021-01 to 2021-02. Limit that binds: the minimum technical level of lake" in result.message
    ) == bool(short)


def test_a_demand_that_only_generation_starves_is_met(judge):
    result = judge(
        "demand_met", [0, 0, 0], plants=[plant(energy_target_mwh=1e6)], withdrawals=[withdrawal(5)]
    )
    assert result.status == "pass"
    assert "generate less" in result.message


def test_a_demand_that_only_generation_feeds_is_met(judge):
    rivers = [{"id": "river", "flows": "flows.csv", "flows_to": "lake"}, {"id": "below"}]
    plants = [plant(energy_target_mwh=7440, discharges_to="below")]
    assert (
        judge("demand_met", rivers=rivers, plants=plants, withdrawals=[withdrawal(5, source="below")]).status
        == "pass"
    )


@pytest.mark.parametrize(
    ("flow", "status", "under"), [(50, "pass", 0), (10, "warning", 100 - 10 * (JAN + FEB))]
)
def test_a_rising_minimum_guide_curve(judge, flow, status, under):
    reservoirs = [lake(declared={"min_guide_curve_hm3": [100, 350, *[100] * 10]})]
    result = judge(
        "min_guide_curve_held", [flow, flow], reservoirs=reservoirs, plants=[plant(energy_target_mwh=1e6)]
    )
    assert (result.status, result.computed) == (status, pytest.approx(under))
    assert ("in 2021-02. Limit that binds: the inflow" in result.message) == bool(under)


@pytest.mark.parametrize(("flow", "status"), [(20, "pass"), (1, "warning")])
def test_a_start_under_the_curve_is_forgiven_if_the_curve_is_reached(judge, flow, status):
    assert (
        judge(
            "min_guide_curve_held", [flow] * 4, reservoirs=[lake(declared={"min_guide_curve_hm3": 400})]
        ).status
        == status
    )


def test_a_pass_names_the_months_that_a_low_start_excuses(judge):
    # From 300 hm³ towards 450: 353.6, 402.0, 455.5.
    result = judge("min_guide_curve_held", [20] * 4, reservoirs=[lake(declared={"min_guide_curve_hm3": 400})])
    assert "starts under the curve (2021-01 to 2021-02)" in result.message


def test_a_curve_that_comes_down_to_the_reservoir_was_not_held(judge):
    reservoirs = [lake(declared={"min_guide_curve_hm3": [400, 400, *[100] * 10]})]
    result = judge("min_guide_curve_held", [0] * 12, reservoirs=reservoirs)
    assert (result.status, result.computed) == ("warning", pytest.approx(450 - 300))


def test_a_minimum_curve_inside_the_flood_space(judge):
    declared = {"min_guide_curve_hm3": 400, "flood_volume_hm3": [0, 80, *[0] * 10]}
    result = judge("min_guide_curve_held", [90, 90], reservoirs=[lake(declared=declared)])
    assert (result.status, result.computed) == ("warning", pytest.approx(30))
    assert "flood space" in result.message


@pytest.mark.parametrize(
    ("flow", "outlet", "status"),
    [(40, None, "pass"), (60, None, "not_evaluated"), (60, 20, "pass"), (60, 19.9, "warning")],
)
def test_making_the_flood_space(judge, flow, outlet, status):
    # January's flood goes over the spillway. February must also release 10 m³/s of storage.
    reservoirs = [lake(declared={"flood_volume_hm3": [0, 10 * FEB, *[0] * 10]}, outlet_capacity_m3s=outlet)]
    result = judge("max_guide_curve_held", [900, flow], reservoirs=reservoirs, plants=[plant()])
    assert (result.status, result.computed) == (status, pytest.approx(flow + 10))
    assert ("70 m³/s in 2021-02" in result.message) == (status == "warning")


def test_a_start_above_the_maximum_curve_is_forgiven(judge):
    reservoirs = [lake(declared={"max_guide_curve_hm3": 100}, initial_level_m=150, outlet_capacity_m3s=0)]
    assert judge("max_guide_curve_held", [10], reservoirs=reservoirs, plants=[plant()]).status == "pass"


@pytest.mark.parametrize(
    ("blocks", "short_mw", "limit"),
    [
        ({}, 0, ""),
        ({"plants": [plant(declared={"net_capacity_mw": 30})]}, 10, "the net capacity of plant"),
        ({"plants": [plant(declared={"generation_arc_m3s": 25})]}, 15, "the generation arc of plant"),
        ({"reservoirs": [lake(initial_level_m=110)]}, 35, "the minimum technical level of lake"),
        (
            {"reservoirs": [lake(declared={"min_guide_curve_hm3": 250})]},
            35,
            "the minimum guide curve of lake",
        ),
        (
            {
                "plants": [plant(draws_from=None)],
                "reservoirs": [lake(spills_to="plant", outlet_capacity_m3s=0)],
            },
            40,
            "the flow that reaches plant",
        ),
    ],
)
def test_an_energy_target_and_the_limit_that_binds(judge, blocks, short_mw, limit):
    plants = [found | {"energy_target_mwh": 40 * 744} for found in blocks.get("plants", [plant()])]
    result = judge("energy_target_met", [5], **blocks | {"plants": plants})
    assert (result.status, result.computed) == ("warning" if limit else "pass", pytest.approx(short_mw * 744))
    assert not limit or f"2021-01. Limit that binds: {limit}." in result.message


def test_a_plant_without_a_target_answers_for_the_systems(judge):
    result = judge("energy_target_met", plants=[plant()], simulation={"system_energy_target_mwh": 60 * 744})
    assert (result.status, result.computed) == ("warning", pytest.approx(7440))


@pytest.mark.parametrize(("system_mw", "status", "short_mw"), [(50, "pass", 0), (60, "warning", 10)])
def test_a_plant_that_meets_its_own_target_still_answers_for_the_systems(judge, system_mw, status, short_mw):
    settings = {"system_energy_target_mwh": system_mw * 744}
    result = judge("energy_target_met", plants=[plant(energy_target_mwh=744)], simulation=settings)
    assert (result.status, result.computed) == (status, pytest.approx(short_mw * 744))


@pytest.mark.parametrize("rule", ["demand_met", "firm_energy"])
@pytest.mark.parametrize(("source", "told"), [("lake", False), ("low", True)])
def test_a_warning_says_when_a_reservoir_higher_up_keeps_the_water(judge, rule, source, told):
    result = judge(
        rule,
        reservoirs=[lake(spills_to="low"), lake("low")],
        plants=[plant(draws_from=source, declared={"firm_energy_mwh_per_year": 1e6})],
        withdrawals=[withdrawal(999, source=source)],
    )
    assert (result.status, "higher up" in result.remedy) == ("warning", told)


@pytest.mark.parametrize(("declared", "status"), [(87_600, "pass"), (87_601, "warning")])
def test_firm_energy(judge, declared, status):
    plants = [plant(declared={"firm_energy_mwh_per_year": declared})]
    result = judge("firm_energy", [10, 30], reservoirs=[lake(initial_level_m=110)], plants=plants)
    assert (result.status, result.computed) == (status, pytest.approx(87_600, abs=0.2))


def history(judge, levels, **blocks):
    """10 m³/s more than it turbines raise the lake by a tenth of JAN, FEB and JAN metres."""
    tables = {
        "levels.csv": monthly(levels, "level_m"),
        "energy.csv": monthly([14880, 13440, 14880], "energy_mwh"),
    }
    standard = {
        "reservoirs": [lake(recorded_levels="levels.csv")],
        "plants": [plant(recorded_energy="energy.csv")],
    }
    return judge("history_reproduced", [30, 30, 30], tables, **standard | blocks)


def test_history_starts_from_the_first_recorded_level(judge):
    result = history(judge, [120, 120 + FEB, 120 + FEB + JAN])
    assert (result.status, result.computed) == ("pass", pytest.approx(0, abs=1e-6))
    assert steps(result)["Nash-Sutcliffe efficiency"] == pytest.approx(1)
    assert steps(result)["Multiple of the efficiency or the factor that would fit"] == pytest.approx(1)


@pytest.mark.parametrize(("off", "status"), [(2, "pass"), (2.02, "warning")])
def test_history_may_miss_by_five_per_cent_of_the_range(judge, off, status):
    result = history(judge, [120, 120 + FEB + off, 120 + FEB + JAN + off])
    assert (result.status, result.computed) == (status, pytest.approx(off))
    assert steps(result)["Bias (simulated less recorded)"] == pytest.approx(-off)
    assert steps(result)["Nash-Sutcliffe efficiency"] == pytest.approx(1 - off**2 / (JAN / 2) ** 2)


@pytest.mark.parametrize(
    ("levels", "blocks", "words"),
    [
        ([120, 121], {"plants": [plant()]}, "give recorded_energy"),
        ([120], {}, "share no month"),
        ([99, 121], {}, "survey"),
    ],
)
def test_history_needs_the_energy_and_a_level_to_start_from(judge, levels, blocks, words):
    result = history(judge, levels, **blocks)
    assert result.status == "not_evaluated"
    assert words in result.remedy


def test_the_report_charts_the_levels_and_the_energy(tmp_path):
    assert run("check", SAMPLES / "arenal", "--out", tmp_path).exit_code == 3
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Simulated storage of arenal_reservoir" in page
    assert "Simulated energy of arenal" in page


RUN = ["Simulated energy of plant", "Simulated storage of lake"]


@pytest.mark.parametrize(
    ("blocks", "titles"),
    [
        ({}, RUN),
        ({"plants": [plant(energy_target_mwh=1)], "withdrawals": [withdrawal(1)]}, RUN),
        (
            {"plants": [plant(declared={"firm_energy_mwh_per_year": 1})]},
            sorted(RUN + [f"{title}, at the firm energy" for title in RUN]),
        ),
        ({"reservoirs": [lake(), lake("dry")]}, RUN),
        ({"reservoirs": [lake(initial_level_m=99)]}, []),
        ({"rivers": []}, []),
    ],
)
def test_the_run_is_charted_once_whether_or_not_a_rule_applies(tmp_path, blocks, titles):
    report = compliance.check(system(tmp_path, **{"plants": [plant()]} | blocks), only=["operation"])
    assert sorted(chart.title for result in report.results for chart in result._charts) == titles
