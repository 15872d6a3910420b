"""Firm energy and energy targets where the operating rule falls short of the best operation."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import compliance
from compliance.simulator import optimum
from compliance.simulator.build import build
from compliance.studies.reservoir.firm_energy import firm_energy
from tests.simulator import oracle
from tests.simulator.cases import FEB, JAN, answer, lake, monthly, plant, system, withdrawal
from tests.support import SAMPLES, result_of, write_submission

SEEDS = range(int(os.environ.get("COMPLIANCE_CASCADES", 8)))  # set it for a longer search
SUBMISSIONS = Path(__file__).parent / "submissions"


@pytest.mark.parametrize("seed", SEEDS)
def test_firm_energy_is_that_of_an_independent_programme(tmp_path, seed):
    blocks, flows = oracle.network(seed)
    tables = {f"{id}.csv": monthly(values) for id, values in flows.items()}
    tables["area.csv"] = "volume_hm3,area_km2\n0,0\n500,50\n"
    model = build(compliance.load(write_submission(tmp_path, tables, **blocks)))
    for id in [None, *(p["id"] for p in blocks["plants"])]:
        found = firm_energy(model, id)
        assert found.is_solved
        if (best := oracle.firm_mwh_per_year(blocks, flows, id)) is not None:
            assert found.mwh_per_year == pytest.approx(best, rel=1e-3, abs=1), id


def firm(folder, *options):
    return answer("study", "firm-energy", folder, *options)


def changed(name, **settings):
    submission = compliance.load(SUBMISSIONS / name)
    return submission.model_copy(update={"simulation": submission.simulation.model_copy(update=settings)})


@pytest.mark.parametrize(
    ("name", "id", "mwh"),
    [("pump", "pa", 2_106_843), ("lake_above", "pb", 1_026_971), ("environmental_flow", "central", 675_562)],
)
def test_a_lone_plant_has_the_firm_energy_of_its_system(name, id, mwh):
    for options in (("--plant", id), ("--system",)):
        assert firm(SUBMISSIONS / name, *options)["firm_energy_mwh_per_year"] == pytest.approx(mwh, abs=2)


def test_a_pump_lifts_what_the_systems_target_needs_and_no_more():
    run = compliance.simulate(changed("pump", system_energy_target_mwh=(100_000.0,) * 12))
    assert run.system["energy_mwh"] == pytest.approx(100_000)
    assert run.reservoirs["M"]["spill_m3s"] == pytest.approx(0, abs=1e-6)


def test_two_half_lakes_waste_no_more_than_one_whole():
    target = {"system_energy_target_mwh": (165_000.0,) * 12}
    two, one = (compliance.simulate(changed(name, **target)) for name in ("two_lakes", "merged_lakes"))
    assert two.system["energy_mwh"] == pytest.approx(one.system["energy_mwh"], rel=1e-6)
    assert two.plants["pa"]["spill_m3s"] == pytest.approx(one.plants["pa"]["spill_m3s"], abs=1e-4)
    two, one = (build(changed(name, end="2002-12")) for name in ("two_lakes", "merged_lakes"))
    assert firm_energy(two, None).mwh_per_year == pytest.approx(firm_energy(one, None).mwh_per_year, rel=1e-5)


def test_operation_does_not_warn_of_what_a_lake_above_can_give():
    assert firm(SUBMISSIONS / "lake_above", "--plant", "pb")["operating_rule_mwh_per_year"] // 1 == 66_666
    report = compliance.check(SUBMISSIONS / "lake_above", only=["operation"])
    target, energy = (result_of(report, f"operation.{rule}") for rule in ("energy_target_met", "firm_energy"))
    assert (target.status, target.computed) == ("pass", 0)
    assert "if the releases are planned" in target.message
    assert (energy.status, energy.computed) == ("pass", pytest.approx(1_026_971, abs=2))


def above(folder, flows=(0, 0), upper=None, **keys):
    """A lake with 200 hm³ to give and no plant, over a run-of-river plant."""
    blocks = {"reservoirs": [lake(spills_to="plant", **upper or {})], "plants": [plant(draws_from=None)]}
    return system(folder, flows, **blocks | keys)


def firm_m3s(folder):
    return firm(folder, "--plant", "plant")["firm_energy_mwh_per_year"] / 8760


def test_outlets_limit_the_release_unless_the_lake_is_full(tmp_path):
    assert firm_m3s(above(tmp_path / "low", [30, 30], {"outlet_capacity_m3s": 8})) == pytest.approx(8)
    full = {"outlet_capacity_m3s": 8, "initial_level_m": 150}
    assert firm_m3s(above(tmp_path / "full", [30, 20], full)) == pytest.approx(20)


def test_a_withdrawal_comes_first_even_where_it_cannot_be_met(tmp_path):
    folder = above(tmp_path / "met", withdrawals=[withdrawal(10)])
    assert firm_m3s(folder) == pytest.approx(200 / (JAN + FEB) - 10, rel=1e-5)
    assert firm_m3s(above(tmp_path / "short", withdrawals=[withdrawal(100)])) == pytest.approx(0, abs=1e-3)


def test_a_curve_out_of_reach_does_not_take_the_water_of_the_rest(tmp_path):
    """The low lake starts 150 hm³ under its curve, and the upper one can send it only 5 m³/s."""
    reservoirs = [lake(spills_to="low", outlet_capacity_m3s=5), lake("low", {"min_guide_curve_hm3": 400})]
    folder = system(
        tmp_path, [0, 0], reservoirs=reservoirs, plants=[plant(), plant("second", draws_from="low")]
    )
    found = firm(folder, "--system")["firm_energy_mwh_per_year"]
    assert found == pytest.approx(200 / (JAN + FEB) * 8760, rel=1e-5)


@pytest.mark.parametrize(("other_m3s", "status"), [(15, "pass"), (25, "warning")])
def test_a_target_is_not_met_with_the_water_of_anothers(tmp_path, other_m3s, status):
    """Of the lake's 74.7 m³/s, its own plant sends some elsewhere, and the one below asks for 50."""
    plants = [
        plant("other", energy_target_mwh=other_m3s * 744),
        plant(draws_from=None, energy_target_mwh=50 * 744),
    ]
    report = compliance.check(above(tmp_path, [0], plants=plants), only=["operation"])
    assert result_of(report, "operation.energy_target_met", "plant").status == status


def test_a_lone_plant_leaves_a_town_below_its_dam_what_it_asks_for(tmp_path):
    """The turbines discharge elsewhere, so the town's 10 m³/s come out of the lake's 200 hm³."""
    folder = system(
        tmp_path,
        [0, 0],
        rivers=[{"id": "river", "flows": "flows.csv", "flows_to": "lake"}, {"id": "below"}],
        reservoirs=[lake(spills_to="below")],
        plants=[plant()],
        withdrawals=[withdrawal(10, source="below")],
    )
    assert firm_m3s(folder) == pytest.approx(200 / (JAN + FEB) - 10, rel=1e-5)


def test_a_plant_above_that_would_turbine_the_water_away_lets_it_by(tmp_path):
    rivers = [{"id": "river", "flows": "flows.csv", "flows_to": "upper"}]
    plants = [plant("upper", draws_from=None, spills_to="plant"), plant(draws_from=None)]
    folder = system(tmp_path, [30, 20], rivers=rivers, reservoirs=[], plants=plants)
    assert firm_m3s(folder) == pytest.approx(20, rel=1e-5)


@pytest.mark.parametrize(("demand", "status"), [(39, "pass"), (40, "warning")])
def test_a_demand_is_met_from_the_lake_above_even_under_its_guide_curve(tmp_path, demand, status):
    """The lake's 200 hm³ give 39.2 m³/s."""
    folder = above(
        tmp_path,
        upper={"declared": {"min_guide_curve_hm3": 200}},
        withdrawals=[withdrawal(demand, source="plant")],
    )
    result = result_of(compliance.check(folder, only=["operation"]), "operation.demand_met")
    assert (result.status, result.computed == 0) == (status, status == "pass")


def test_a_plant_that_runs_on_its_head_also_gets_the_lake_above(tmp_path):
    """The pond stays at 110 m, 100 m over the tailwater, and passes on all of the lake's 200 hm³."""
    pond = lake("pond", {"max_physical_level_m": 110})
    plants = [plant(draws_from="pond", efficiency=0.9, tailwater_level_m=10)]
    folder = system(tmp_path, [0, 0], reservoirs=[lake(spills_to="pond"), pond], plants=plants)
    assert firm_m3s(folder) == pytest.approx(200 / (JAN + FEB) * 9.81 * 0.9 * 100 / 1000, rel=1e-5)


def test_past_the_programmes_size_nobody_is_accused(monkeypatch):
    monkeypatch.setattr(optimum, "MOST_NODE_MONTHS", 10)
    found = firm(SUBMISSIONS / "lake_above", "--plant", "pb")
    assert found["firm_energy_mwh_per_year"] == found["operating_rule_mwh_per_year"]
    assert "planned releases may give more" in " ".join(found["notes"])
    results = compliance.check(SUBMISSIONS / "lake_above", only=["operation"]).results
    assert {result.status for result in results} == {"not_evaluated", "not_applicable"}


def test_checking_the_samples_does_not_load_the_solver():
    code = "import sys, compliance; [*map(compliance.check, sys.argv[1:])]; print('highspy' in sys.modules)"
    command = [sys.executable, "-c", code, SAMPLES / "arenal", SAMPLES / "compliant"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == "False"
