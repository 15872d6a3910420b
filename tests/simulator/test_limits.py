"""Minimum outflows, aggregates, restrictions, ponds, and assets that are another agent's or not yet built."""

import json
from pathlib import Path

import pytest

import compliance
from compliance.engine.tolerances import Tolerance
from compliance.simulator.build import build
from tests.simulator.cases import JAN, lake, plant, refusal, simulate, system, withdrawal

RIVERS = [{"id": "river", "flows": "flows.csv", "flows_to": "lake"}, {"id": "away"}, {"id": "bed"}]
RIVERS.append({"id": "tailrace", "flows": "flows.csv", "flows_to": "bed"})
BELOW = plant("below", draws_from=None)


def notes(result):
    return " ".join(json.loads(result.to_json())["notes"])


@pytest.mark.parametrize(
    ("spills_to", "keys", "spilled"),
    [
        ("bed", {"discharges_to": "away"}, 4),
        ("bed", {}, 4),
        ("tailrace", {"discharges_to": "bed"}, 4),  # it rejoins below the reach that the outflow is for
        ("bed", {"discharges_to": "bed"}, 0),
        ("bed", {"discharges_to": "tailrace"}, 0),
        (None, {"discharges_to": "away"}, 0),
        ("bed", {"discharges_to": "away", "sddp": {"code": 1}}, 0),
    ],
)
def test_turbined_water_is_minimum_outflow_only_in_the_same_river(tmp_path, spills_to, keys, spilled):
    reservoirs = [lake(spills_to=spills_to, min_outflow_m3s=4)]
    result = simulate(
        tmp_path, rivers=RIVERS, reservoirs=reservoirs, plants=[plant(energy_target_mwh=7440, **keys)]
    )
    assert result.reservoirs["lake"]["spill_m3s"] == pytest.approx([spilled])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([10])


@pytest.mark.parametrize(("flow", "diverted", "returned"), [(30, 10, 4), (7, 3, 4), (3, 0, 3)])
def test_the_plant_on_the_river_turbines_the_minimum_outflow(tmp_path, flow, diverted, returned):
    reservoirs = [lake(spills_to="bed", min_outflow_m3s=4, initial_level_m=110)]
    plants = [plant(energy_target_mwh=7440, discharges_to="away"), plant("toe", discharges_to="bed")]
    result = simulate(tmp_path, [flow], rivers=RIVERS, reservoirs=reservoirs, plants=plants)
    assert [result.plants[id]["flow_m3s"][0] for id in ("plant", "toe")] == pytest.approx(
        [diverted, returned]
    )


def test_an_aggregate_keeps_its_members_guide_curve():
    submission = compliance.load(Path(__file__).parent / "submissions" / "aggregate")
    eager = submission.plants[0].model_copy(update={"energy_target_mwh": (1e6,) * 12})
    volumes = compliance.simulate(submission.replacing(eager)).reservoirs["agregado"]["volume_hm3"]
    assert volumes[12:].min() == pytest.approx(200)


@pytest.mark.parametrize(
    ("one", "other", "flow", "target", "end_hm3"),
    [
        ({"declared": {"min_guide_curve_hm3": 350}}, {"declared": {"min_guide_curve_hm3": 100}}, 0, 1e6, 450),
        ({"declared": {"flood_volume_hm3": 30}}, {"declared": {"max_guide_curve_hm3": 400}}, 900, None, 820),
        ({"restriction": {"level_m": 140}}, {}, 900, None, 800),
        ({"min_outflow_m3s": 9, "spills_to": "other"}, {"min_outflow_m3s": 2}, 0, None, 500 - 2 * JAN),
        ({"evaporation_mm": 100}, {"evaporation_mm": 200}, 0, None, 497),
        ({"seepage": {"coefficient": 1, "datum_level_m": 0, "exponent": 1e-9}}, {}, 0, None, 500 - JAN),
        ({"initial_level_m": 150}, {"initial_level_m": 120}, 0, None, 600),
    ],
)
@pytest.mark.parametrize("nested", [False, True])
def test_an_aggregate_keeps_its_members_limits(tmp_path, one, other, flow, target, end_hm3, nested):
    volumes = {"min_technical_volume_hm3": 100, "max_technical_volume_hm3": 900}
    reservoirs = [lake(**one), lake("other", **other), {"id": "inner", "aggregate_of": ["lake"]}]
    reservoirs.append(
        {"id": "both", "aggregate_of": ["inner" if nested else "lake", "other"], "declared": volumes}
    )
    plants = [plant(draws_from="both", energy_target_mwh=target)]
    result = simulate(tmp_path, [flow], reservoirs=reservoirs, plants=plants)
    assert result.reservoirs["both"]["volume_hm3"] == pytest.approx([end_hm3])


UNSURVEYED = {"min_technical_volume_hm3": 100, "max_technical_volume_hm3": 500}


@pytest.mark.parametrize(
    ("keys", "top_hm3"),
    [
        ({}, 400),
        ({"declared": {"max_physical_level_m": None}}, 400),
        ({"declared": {"flood_volume_hm3": 30}}, 400),
        ({"declared": {"flood_volume_hm3": 130}}, 370),
        ({"declared": {"max_physical_level_m": 140, "flood_volume_hm3": 30}}, 370),
        ({"bathymetry": None, "declared": UNSURVEYED, "initial_level_m": 140}, 400),
    ],
)
def test_a_restriction_caps_the_storage(tmp_path, keys, top_hm3):
    result = simulate(tmp_path, [900], reservoirs=[lake(restriction={"level_m": 140}, **keys)])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([top_hm3])


def test_a_restriction_under_the_floor_is_refused(tmp_path):
    folder = system(tmp_path, reservoirs=[lake(restriction={"level_m": 109})])
    assert "restriction of lake lies under" in refusal("simulate", folder)


@pytest.mark.parametrize(("survey", "floor_hm3"), [("tank.csv", 50), (None, 0)])
def test_a_daily_pond_may_be_drawn_to_its_minimum_physical_level(tmp_path, survey, floor_hm3):
    declared = {"min_technical_level_m": None, "max_technical_volume_hm3": 450}
    pond = lake(declared=declared, regulation_over_one_day=False, bathymetry=survey, initial_level_m=106)
    result = simulate(tmp_path, reservoirs=[pond], plants=[plant(energy_target_mwh=1e6)])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([floor_hm3])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([10 / JAN])


def test_a_volume_may_pass_the_surveys_end_by_the_runs_tolerance(tmp_path):
    declared = {"max_physical_level_m": None, "max_technical_volume_hm3": 950.9}  # 0.09 % past 1000
    submission = compliance.load(system(tmp_path, reservoirs=[lake(declared=declared)]))
    assert build(submission).network.stores["lake"].top_hm3 == 1000
    with pytest.raises(compliance.InputError, match="outside its survey"):
        build(submission, rounding=Tolerance(0.5))


def test_another_agents_assets_run_where_they_have_the_data(tmp_path):
    theirs = plant(owner="Vecina S.A.", energy_target_mwh=7440, discharges_to="below")
    result = simulate(tmp_path, [30], reservoirs=[lake(owner="Vecina S.A.")], plants=[theirs, BELOW])
    assert result.plants["below"]["flow_m3s"] == pytest.approx([10])


def test_water_passes_another_agents_assets_that_lack_data(tmp_path):
    result = simulate(
        tmp_path,
        [30],
        reservoirs=[{"id": "lake", "owner": "Vecina S.A."}],
        plants=[
            {"id": "theirs", "owner": "Vecina S.A.", "draws_from": "lake", "discharges_to": "next"},
            {"id": "next", "owner": "Vecina S.A.", "discharges_to": "below"},
            BELOW,
        ],
        withdrawals=[{"id": "town", "from": "lake", "owner": "Vecina S.A."}],
        simulation={"system_energy_target_mwh": 1},
    )
    assert result.plants["below"]["flow_m3s"] == pytest.approx([30])
    assert all(f"{id} is left out" in notes(result) for id in ("lake", "theirs", "town"))


@pytest.mark.parametrize("marker", [1, "true"])
@pytest.mark.parametrize("source", ["lake", None])
def test_a_future_plant_and_its_reservoir_pass_the_water_on(tmp_path, marker, source):
    result = simulate(
        tmp_path,
        [70],
        rivers=[{"id": "river", "flows": "flows.csv", "flows_to": "plant"}],
        plants=[plant(draws_from=source, discharges_to="below", sddp={"future": marker}), BELOW],
        withdrawals=[withdrawal(5, source=source or "plant")],
    )
    assert (list(result.plants), list(result.rivers)) == (["below"], ["river"])
    assert ("lake" in result.reservoirs) == (source is None)
    assert result.plants["below"]["spill_m3s"] == pytest.approx([15])
    assert "marks it as a future plant" in notes(result)


@pytest.mark.parametrize("keys", [{"sddp": {"future": 0}}, {"in_operation_since": "2099-01-01"}])
def test_no_other_plant_is_taken_for_a_future_one(tmp_path, keys):
    result = simulate(tmp_path, plants=[plant(energy_target_mwh=744, **keys)])
    assert result.plants["plant"]["energy_mwh"] == pytest.approx([744])


def test_only_an_imported_demand_may_be_negative(tmp_path):
    result = simulate(tmp_path / "sddp", withdrawals=[withdrawal(-2.5, sddp={"source": "riegmeco.dat"})])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([300 + 2.5 * JAN])
    assert "demand_m3s = -2.5" in refusal(
        "simulate", system(tmp_path / "typed", withdrawals=[withdrawal(-2.5)])
    )


def test_what_a_tables_reader_assumed_is_noted(tmp_path):
    result = simulate(tmp_path, tables={"tank.csv": "Cota;Volumen\n100;0\n200;1000\n"})
    assert "tank.csv: " in notes(result)
