"""What was found and what was proved, where lakes have small outlets or the head varies."""

import os

import numpy as np
import pytest

import compliance
from compliance.core.highs import WorkBudget
from compliance.simulator import gates
from compliance.simulator.build import build
from compliance.studies.reservoir.firm_energy import firm_energy
from tests.simulator import oracle
from tests.simulator.cases import FEB, JAN, answer, lake, monthly, plant, system
from tests.support import result_of, write_submission

SEEDS = range(int(os.environ.get("COMPLIANCE_CASCADES", 4)))


def choked(folder, seed):
    """One of the oracle's networks, in which every lake has small outlets."""
    blocks, flows = oracle.network(seed)
    for place, each in enumerate(blocks["reservoirs"]):
        each["outlet_capacity_m3s"] = 2 + place
    tables = {f"{id}.csv": monthly(values) for id, values in flows.items()}
    tables["area.csv"] = "volume_hm3,area_km2\n0,0\n500,50\n"
    return build(compliance.load(write_submission(folder, tables, **blocks))), blocks, flows


@pytest.mark.parametrize("seed", sorted({*SEEDS, 12, 23}))  # in few others do the two figures differ
def test_the_true_optimum_lies_between_the_two_figures_even_with_no_branching(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(gates, "_MOST_ROWS_TO_BRANCH", 0)
    model, blocks, flows = choked(tmp_path, seed)
    id = blocks["plants"][-1]["id"]
    found = firm_energy(model, id)
    if (best := oracle.firm_mwh_per_year(blocks, flows, id)) is not None:
        assert found.mwh_per_year <= best * 1.001 + 1
        assert found.too_much_mwh_per_year >= best * (1 - 1e-6)
        assert firm_energy(model, id, budget=WorkBudget(0)).too_much_mwh_per_year >= best * (1 - 1e-6)


def in_line(folder, declared=None, years=10):
    """Three lakes whose turbines and outlets pass less than their mean inflow, above a pond and its plant."""
    dice, season = np.random.default_rng(0), 1 + 0.6 * np.sin(np.arange(12 * years) * np.pi / 6)
    blocks, tables = {"rivers": [], "reservoirs": [], "plants": []}, {}
    for n, (top_hm3, arc_m3s) in enumerate([(180, 8), (320, 25), (390, 38), (30, 110)]):
        below = f"lake{n + 1}" if n < 3 else None
        tables[f"{n}.csv"] = monthly((20 * season * dice.lognormal(0, 0.4, len(season))).round(2))
        volumes = {"min_technical_volume_hm3": 10, "max_technical_volume_hm3": top_hm3}
        outlets = {"spills_to": below, "outlet_capacity_m3s": 2 + 2 * n} if below else {}
        limits = {"generation_arc_m3s": arc_m3s, "firm_energy_mwh_per_year": None if below else declared}
        blocks["rivers"].append({"id": f"river{n}", "flows": f"{n}.csv", "flows_to": f"lake{n}"})
        blocks["reservoirs"].append({"id": f"lake{n}", "declared": volumes, **outlets})
        blocks["plants"].append(plant(f"plant{n}", limits, draws_from=f"lake{n}", discharges_to=below))
    return write_submission(folder, tables, **blocks)


def judged(folder, id, rule="operation.firm_energy"):
    return result_of(compliance.check(folder, only=[rule]), rule, id)


def test_small_outlets_do_not_halve_an_honest_plant(tmp_path):
    """The last lake above passes 44 m³/s whatever its level, and holds enough to keep that up."""
    result = judged(in_line(tmp_path, declared=44 * 8760), "plant3")
    assert result.status == "pass"
    assert result.steps[1].label == "Simulated firm energy"


def test_a_search_cut_short_accuses_only_above_its_bound(tmp_path, monkeypatch):
    best = firm_energy(build(compliance.load(in_line(tmp_path / "whole"))), "plant3").mwh_per_year
    monkeypatch.setattr(gates, "_SHARE", 0)
    study = answer("study", "firm-energy", tmp_path / "whole", "--plant", "plant3")
    found, most = study["firm_energy_mwh_per_year"], study["upper_bound_mwh_per_year"]
    assert found < 0.99 * best <= most
    assert not study["is_proven"]
    assert "only the best operation found" in " ".join(study["notes"])
    low, between, high = (
        judged(in_line(tmp_path / str(n), mwh), "plant3") for n, mwh in enumerate([found, best - 1, most + 1])
    )
    assert [low.status, between.status, high.status] == ["pass", "not_evaluated", "warning"]
    assert [step.value for step in between.steps[1:]] == [found // 1, most // 1 + 1]


def on_its_head(folder, **keys):
    """Two lakes give 200 hm³ each in two months. The lower falls from 130 m, and can be at most at 150 m."""
    keys = {"declared": {"generation_arc_m3s": 500, "net_capacity_mw": 500} | keys.pop("declared", {})} | keys
    plants = [plant(draws_from="low", efficiency=0.9, tailwater_level_m=10, **keys)]
    return system(folder, [0, 0], reservoirs=[lake(spills_to="low"), lake("low")], plants=plants)


def power_mw(head_m):
    return 400 / (JAN + FEB) * 9.81 * 0.9 * head_m / 1000


@pytest.mark.parametrize(("head_m", "status"), [(100, "pass"), (139, "not_evaluated"), (141, "warning")])
def test_with_varying_head_the_bound_is_that_of_a_full_lake(tmp_path, head_m, status):
    declared = {"firm_energy_mwh_per_year": power_mw(head_m) * 8760}
    assert judged(on_its_head(tmp_path / "firm", declared=declared), "plant").status == status
    target = [power_mw(head_m) * 744, power_mw(head_m) * 672, *[0] * 10]
    result = judged(
        on_its_head(tmp_path / "target", energy_target_mwh=target), "plant", "operation.energy_target_met"
    )
    assert result.status == status
    assert ("none gives more than 100.72 %" in result.message) == (status == "not_evaluated")


@pytest.mark.parametrize(("times", "status"), [(0.99, "not_evaluated"), (1.51, "warning")])
def test_with_no_work_left_it_still_warns_of_more_than_the_water(tmp_path, monkeypatch, times, status):
    """The two lakes start with 600 hm³ in all, which is 1.5 times what can be drawn."""
    monkeypatch.setattr("compliance.kit.cascade.MOST_WORK", 0)
    declared = {"firm_energy_mwh_per_year": power_mw(140) * 8760 * times}
    assert judged(on_its_head(tmp_path, declared=declared), "plant").status == status


def test_a_report_names_the_solver_only_where_a_result_rests_on_it(tmp_path):
    folder = on_its_head(tmp_path, declared={"firm_energy_mwh_per_year": 1})
    assert compliance.check(folder, only=["operation"]).tool.solver.startswith("HiGHS 1.")
    assert compliance.check(folder, only=["physics"]).tool.solver is None
