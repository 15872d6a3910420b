"""What must hold in any cascade. Bounds come from the submission, not from the simulator's reading."""

import os
import random

import numpy as np
import pandas as pd
import pytest

import compliance
from compliance.simulator.build import build
from compliance.studies.reservoir.firm_energy import ruled_firm_energy
from tests.simulator.cascades import MONTHS, cascade
from tests.simulator.cases import lake, simulate
from tests.support import write_submission

pytestmark = pytest.mark.xdist_group("cascades")  # one process, so that each cascade is simulated once
SEEDS = range(int(os.environ.get("COMPLIANCE_CASCADES", 20)))  # set it for a longer search
DATES = pd.period_range("2021-01", periods=MONTHS, freq="M")
HOURS = DATES.days_in_month.to_numpy() * 24.0
HM3 = HOURS * 3600 / 1e6
SLACK = 1e-6


def load(folder, blocks, tables):
    return compliance.load(write_submission(folder, tables, **blocks))


@pytest.fixture(scope="module", params=SEEDS)
def case(request, tmp_path_factory):
    submission = load(tmp_path_factory.mktemp("cascade"), *cascade(request.param))
    return submission, compliance.simulate(submission)


def by_month(twelve, default=0.0):
    return np.tile(twelve or [default] * 12, 2)


def records(submission):
    return {river.id: river.flows.frame["flow_m3s"].to_numpy() for river in submission.rivers}


def bounds_hm3(reservoir):
    """The minimum physical, minimum technical and maximum volumes."""
    declared = reservoir.declared
    if not reservoir.bathymetry:
        return 0, declared.min_technical_volume_hm3, declared.max_technical_volume_hm3
    levels = declared.min_physical_level_m, declared.min_technical_level_m, declared.max_physical_level_m
    return np.interp(levels, reservoir.bathymetry.frame["level_m"], reservoir.bathymetry.frame["volume_hm3"])


def operating_range_hm3(reservoir):
    """Each month's reserve, which no target may draw on, and its ceiling."""
    declared, (base, floor, top) = reservoir.declared, bounds_hm3(reservoir)
    ceiling = np.minimum(
        top - by_month(declared.flood_volume_hm3), base + by_month(declared.max_guide_curve_hm3, 1e9)
    )
    ceiling = np.maximum(ceiling, floor)
    return np.clip(base + by_month(declared.min_guide_curve_hm3), floor, ceiling), ceiling


def test_water_is_conserved(case):
    submission, result = case
    flows = records(submission)
    local = [
        *flows.values(),
        *(by_month(m.declared.factors) * flows[m.principal] for m in submission.minor_series),
    ]
    throughput = np.abs(local).sum(axis=0) @ HM3
    assert result.balance_error_hm3 <= 1e-9 * throughput
    unexplained = (sum(local) - result.system["outflow_m3s"]) @ HM3 + result.system["deficit_hm3"].sum()
    for reservoir in submission.reservoirs:
        found, (_, floor, top) = result.reservoirs[reservoir.id], bounds_hm3(reservoir)
        out = found["spill_m3s"]
        for block, key in (
            ("plants", "flow_m3s"),
            ("conduits", "flow_m3s"),
            ("pumps", "flow_m3s"),
            ("withdrawals", "supplied_m3s"),
        ):
            takers = [
                a.id
                for a in getattr(submission, block)
                if reservoir.id in (dict(a).get("from_"), dict(a).get("draws_from"))
            ]
            out = out + sum(getattr(result, block)[id][key] for id in takers)
        losses = found["evaporation_hm3"] + found["seepage_hm3"]
        change = np.diff(found["volume_hm3"], prepend=(floor + top) / 2)
        assert change == pytest.approx(
            (found["inflow_m3s"] - out) * HM3 - losses + found["deficit_hm3"], abs=1e-9 * throughput
        )
        unexplained -= (losses + change).sum()
    # Only what was sent upstream in the last month may still be on its way.
    last = [p["flow_m3s"][-1] for p in result.pumps.values()] + [
        w["supplied_m3s"][-1] for w in result.withdrawals.values()
    ]
    assert -1e-9 * throughput <= unexplained <= 1e-9 * throughput + sum(last) * HM3[-1]


def test_no_release_breaks_a_limit(case):
    submission, result = case

    def within(values, most):
        assert (values >= -SLACK).all()
        assert (values <= most + SLACK).all()

    for plant in submission.plants:
        within(result.plants[plant.id]["flow_m3s"], plant.declared.generation_arc_m3s)
        within(result.plants[plant.id]["energy_mwh"], plant.declared.net_capacity_mw * HOURS)
    for conduit in submission.conduits:
        within(result.conduits[conduit.id]["flow_m3s"], conduit.declared.discharge_arc_m3s)
    for pump in submission.pumps:
        within(result.pumps[pump.id]["flow_m3s"], pump.declared.pumping_arc_m3s)
    for town in submission.withdrawals:
        within(result.withdrawals[town.id]["supplied_m3s"], by_month(town.declared.demand_m3s))
    for reservoir in submission.reservoirs:
        found, (_, floor, _) = result.reservoirs[reservoir.id], bounds_hm3(reservoir)
        reserve, ceiling = operating_range_hm3(reservoir)
        within(found["volume_hm3"], ceiling)
        within(found["spill_m3s"], found["outflow_m3s"])
        assert (found["outflow_m3s"] <= by_month(reservoir.min_outflow_m3s) + SLACK)[
            found["volume_hm3"] < reserve - SLACK
        ].all()
        taken = sum(
            result.withdrawals[w.id]["supplied_m3s"]
            for w in submission.withdrawals
            if w.from_ == reservoir.id
        )
        assert (found["outflow_m3s"] + taken <= SLACK)[found["volume_hm3"] < floor - SLACK].all()


@pytest.fixture(scope="module", params=SEEDS)
def dispatched(request, tmp_path_factory):
    """A cascade whose only target is the system's, which runs from easy to impossible within a year.

    It has no head loss, with which a plant may give its most below both its arc and its capacity.
    """
    blocks, tables = cascade(request.param, steady_head=True)
    blocks["plants"] = [plant | {"energy_target_mwh": None} for plant in blocks["plants"]]
    most_mwh = 744 * sum(plant["declared"]["net_capacity_mw"] for plant in blocks["plants"])
    shares = (0.02, 0.1, 0.3, 0.05, 0.5, 1.1, 0.01, 0.2, 0.03, 0.7, 0.15, 0.4)
    blocks["simulation"] = {"system_energy_target_mwh": [share * most_mwh for share in shares]}
    submission = load(tmp_path_factory.mktemp("dispatched"), blocks, tables)
    result = compliance.simulate(submission)
    excess = result.system["energy_mwh"] / by_month(submission.simulation.system_energy_target_mwh) - 1
    return submission, result, excess


def sent_back_hm3(submission, result, id):
    """The most that pumps and returns can have added to a reservoir after its month's release."""
    pumped = sum(result.pumps[pump.id]["flow_m3s"] for pump in submission.pumps if pump.to == id)
    towns = [town for town in submission.withdrawals if town.returns_to == id]
    return (pumped + sum(result.withdrawals[town.id]["supplied_m3s"] for town in towns)) * HM3


def test_a_system_target_is_missed_only_when_each_plant_is_dry_or_flat_out(dispatched):
    submission, result, excess = dispatched
    short = excess < -SLACK
    assert short.any()
    target = by_month(submission.simulation.system_energy_target_mwh)
    assert result.system["shortfall_mwh"] == pytest.approx(np.maximum(-excess, 0) * target, abs=0.01)
    for plant in (plant for plant in submission.plants if plant.draws_from):
        found, id = result.plants[plant.id], plant.draws_from
        reserve, _ = operating_range_hm3(submission.get(compliance.Reservoir, id))
        dry = result.reservoirs[id]["volume_hm3"] - sent_back_hm3(submission, result, id) <= reserve + 1e-4
        flat_out = found["flow_m3s"] >= plant.declared.generation_arc_m3s - SLACK
        flat_out |= found["energy_mwh"] >= plant.declared.net_capacity_mw * HOURS - 1e-3
        assert (dry | flat_out)[short].all(), plant.id


def test_a_system_target_is_exceeded_only_with_water_that_could_not_be_kept(dispatched):
    submission, result, excess = dispatched
    for reservoir in submission.reservoirs:
        found, (_, ceiling) = result.reservoirs[reservoir.id], operating_range_hm3(reservoir)
        full = found["volume_hm3"] >= ceiling - 1e-4
        shut = found["outflow_m3s"] <= by_month(reservoir.min_outflow_m3s) + SLACK
        assert (full | shut)[excess > SLACK].all(), reservoir.id


def test_many_scenarios_at_once_are_each_as_if_alone(case):
    submission, result = case
    inflows = {id: flows[:, None] * [0.3, 1, 2] for id, flows in records(submission).items()}
    together = compliance.simulate(submission, inflows=inflows)
    assert together.balance_error_hm3 < 1e-8
    for id, columns in result.reservoirs.items():
        assert together.reservoirs[id]["volume_hm3"][:, 1] == pytest.approx(columns["volume_hm3"], abs=1e-3)
    assert together.system["energy_mwh"][:, 1] == pytest.approx(
        result.system["energy_mwh"], rel=1e-5, abs=1e-2
    )


@pytest.mark.parametrize("seed", sorted({*SEEDS, 56}))  # in 56, two plants name their reservoir's spill
def test_the_order_of_assets_changes_nothing(tmp_path, seed):
    blocks, tables = cascade(seed)
    dice = random.Random(seed)
    shuffled = {key: dice.sample(v, len(v)) if isinstance(v, list) else v for key, v in blocks.items()}
    # A second shuffle would leave half of the pairs in their order.
    backwards = {key: v[::-1] if isinstance(v, list) else v for key, v in reversed(shuffled.items())}
    one, other = load(tmp_path / "one", shuffled, tables), load(tmp_path / "other", backwards, tables)
    assert compliance.simulate(one).to_json() == compliance.simulate(other).to_json()


@pytest.mark.parametrize("backwards", [False, True])
def test_nor_does_it_where_pumps_compete_or_face_each_other(tmp_path, backwards):
    """No random cascade has these. Each choice goes by id: the river's 10 m³/s fill pump a before pump b."""

    def in_file(*assets):
        return assets[::-1] if backwards else assets

    def pump(id, source, to):
        return {"id": id, "from": source, "to": to, "declared": {"pumping_arc_m3s": 8}}

    rivers = [{"id": "river", "flows": "flows.csv"}]
    pumps = in_file(pump("a", "river", "east"), pump("b", "river", "west"))
    pumps += in_file(pump("to_west", "east", "west"), pump("to_east", "west", "east"))
    lakes = in_file(lake("east"), lake("west"))
    result = simulate(tmp_path, [10], rivers=rivers, reservoirs=list(lakes), pumps=list(pumps))
    assert [result.pumps[id]["flow_m3s"][0] for id in "ab"] == pytest.approx([8, 2])
    assert list(build(compliance.load(tmp_path)).network.nodes) == ["river", "east", "west"]


def on_its_factor(plant):
    return plant.model_copy(update={"efficiency": None})


def held_to_no_power(plant):
    declared = plant.declared.model_copy(update={"net_capacity_mw": 1000})
    return plant.model_copy(update={"energy_target_mwh": None, "declared": declared})


@pytest.mark.parametrize("seed", SEEDS)
def test_more_inflow_never_lowers_firm_energy(tmp_path, seed):
    """Under the operating rule, but for the exception that studies/test_reservoir.py works out by hand.

    It needs a plant higher up that runs on its head and is held to a power. So those plants run on their
    factors; and then on their head, with neither a target nor a capacity.
    """
    submission = load(tmp_path, *cascade(seed, steady_head=True, size=3))
    network = build(submission).network
    above = {
        id: {p for p in network.upstream_of(home.id).plants if network.homes[p] is not home}
        for id, home in network.homes.items()
        if id in network.plants
    }
    above[None] = set().union(*above.values())
    dice = np.random.default_rng(seed)
    drier = {id: flows + 12 for id, flows in records(submission).items()}
    wetter = {
        id: flows + dice.uniform(0, 8, MONTHS) * dice.integers(0, 2, MONTHS) for id, flows in drier.items()
    }
    for plant, higher in above.items():
        for change in (on_its_factor, held_to_no_power)[: 2 if higher else 1]:
            plants = tuple(change(p) if p.id in higher else p for p in submission.plants)
            variant = submission.model_copy(update={"plants": plants})
            less, more = (
                ruled_firm_energy(build(variant, flows), plant).mwh_per_year for flows in (drier, wetter)
            )
            assert more >= less * (1 - 1e-5), plant
