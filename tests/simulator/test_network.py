"""Rivers, conduits, pumps, returns, aggregates and system targets, against hand calculations."""

import json

import numpy as np
import pytest

import compliance
from tests.simulator.cases import FEB, JAN, lake, monthly, plant, simulate, system, withdrawal


def river(to, id="river", flows="flows.csv"):
    return {"id": id, "flows": flows, "flows_to": to}


def pump(source, to, arc):
    return {"id": "pump", "from": source, "to": to, "declared": {"pumping_arc_m3s": arc}}


def test_a_run_of_river_plant_turbines_what_reaches_it(tmp_path):
    result = simulate(
        tmp_path,
        [20, 70, -5],
        rivers=[river("plant")],
        reservoirs=[lake(), lake("other")],
        plants=[plant(draws_from=None, discharges_to="lake", spills_to="other")],
        withdrawals=[withdrawal(5, source="plant")],
    )
    assert result.plants["plant"]["energy_mwh"] == pytest.approx([15 * 744, 50 * 672, 0])
    assert result.reservoirs["lake"]["inflow_m3s"] == pytest.approx([15, 50, 0])
    assert result.reservoirs["other"]["inflow_m3s"] == pytest.approx([0, 15, 0])
    assert result.plants["plant"]["deficit_hm3"] == pytest.approx([0, 0, 5 * JAN])


@pytest.mark.parametrize(
    "keys", [{"declared": {"net_capacity_mw": 0}}, {"conversion_factor_mw_per_m3s": None}]
)
def test_a_plant_with_no_capacity_or_no_factor_passes_water(tmp_path, keys):
    result = simulate(tmp_path, [70], rivers=[river("plant")], plants=[plant(draws_from=None, **keys)])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([50])
    assert result.plants["plant"]["energy_mwh"] == pytest.approx([0])


@pytest.mark.parametrize(
    ("keys", "flows"),
    [
        ({"declared": {"factors": [0.1, 0.5, *[0] * 10]}, "drainage_area_km2": 30}, [2, 20]),
        ({"drainage_area_km2": 30}, [6, 12]),
        ({"monthly_mean_m3s": 3}, [3, 3]),
        ({"flows": "own.csv"}, [7, 8]),
    ],
)
def test_a_minor_series_follows_its_declared_factors_or_else_its_evidence(tmp_path, keys, flows):
    creek = {"id": "creek", "principal": "river", "method": "area_ratio", "flows_to": "lake", **keys}
    rivers = [river(None) | {"drainage_area_km2": 100}]
    result = simulate(tmp_path, [20, 40], {"own.csv": monthly([7, 8])}, rivers=rivers, minor_series=[creek])
    assert result.reservoirs["lake"]["inflow_m3s"] == pytest.approx(flows)


def test_a_conduit_takes_its_arc_and_then_a_pump_while_there_is_room(tmp_path):
    result = simulate(
        tmp_path,
        [3, 20, 20, 20],
        rivers=[river(None)],
        reservoirs=[lake(initial_level_m=145.5)],
        conduits=[{"id": "canal", "from": "river", "to": "lake", "declared": {"discharge_arc_m3s": 4}}],
        pumps=[pump("river", "lake", 5)],
    )
    assert result.conduits["canal"]["flow_m3s"] == pytest.approx([3, 4, 4, 4])
    assert result.pumps["pump"]["flow_m3s"] == pytest.approx(
        [0, 5, (45 - 3 * JAN - 9 * FEB) / JAN - 4, 0], abs=1e-9
    )


def test_a_months_releases_make_room_for_a_pump(tmp_path):
    keys = {"reservoirs": [lake(initial_level_m=150)], "plants": [plant(energy_target_mwh=7440)]}
    result = simulate(tmp_path, [30], rivers=[river(None)], pumps=[pump("river", "lake", 25)], **keys)
    assert result.pumps["pump"]["flow_m3s"] == pytest.approx([10])


def test_a_pump_may_point_upstream(tmp_path):
    result = simulate(
        tmp_path,
        rivers=[river("lake"), {"id": "below"}],
        plants=[plant(energy_target_mwh=7440, discharges_to="below")],
        pumps=[pump("below", "lake", 4)],
    )
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([300 - 6 * JAN])
    assert result.rivers["below"]["outflow_m3s"] == pytest.approx([6])


def test_returns_arrive_at_once_downstream_and_next_month_upstream(tmp_path):
    withdrawals = [
        withdrawal(10, "down", returned=70, returns_to="other"),
        withdrawal(10, "up", returned=50, returns_to="river"),
    ]
    result = simulate(tmp_path, [0, 0], reservoirs=[lake(), lake("other")], withdrawals=withdrawals)
    assert result.reservoirs["other"]["inflow_m3s"] == pytest.approx([7, 7])
    assert result.reservoirs["lake"]["inflow_m3s"] == pytest.approx([0, 5 * JAN / FEB])


def test_water_sent_to_a_plant_enters_its_reservoir_and_water_taken_from_it_has_been_turbined(tmp_path):
    plants, withdrawals = [plant(energy_target_mwh=7440)], [withdrawal(25, source="plant")]
    result = simulate(tmp_path, [30], rivers=[river("plant")], plants=plants, withdrawals=withdrawals)
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([300 + 20 * JAN])
    assert result.withdrawals["town"]["supplied_m3s"] == pytest.approx([10])


@pytest.mark.parametrize(("source", "simulated"), [("both", ["both"]), ("lake", ["lake", "other"])])
def test_an_aggregate_runs_in_place_of_its_members_only_if_a_link_names_it(tmp_path, source, simulated):
    both = {"id": "both", "aggregate_of": ["lake", "other"], "declared": {"max_technical_volume_hm3": 900}}
    reservoirs = [lake(spills_to="other"), lake("other"), both]
    result = simulate(tmp_path, [10], reservoirs=reservoirs, plants=[plant(draws_from=source)])
    assert list(result.reservoirs) == simulated
    assert result.reservoirs[source]["inflow_m3s"] == pytest.approx([10])


def test_the_period_is_what_the_linked_rivers_share(tmp_path):
    tables = {"late.csv": monthly([1, 2, 3, 4], start="2021-03"), "unlinked.csv": monthly([1, None, 1])}
    rivers = [river("lake"), river("lake", "late", "late.csv"), river(None, "unlinked", "unlinked.csv")]
    result = simulate(tmp_path, [10, None, 30, 40], tables, rivers=rivers)
    assert result.months == ["2021-03", "2021-04"]
    assert result.reservoirs["lake"]["inflow_m3s"] == pytest.approx([31, 42])


def test_an_asset_that_lacks_data_and_that_no_water_reaches_is_only_left_out(tmp_path):
    result = simulate(tmp_path, reservoirs=[lake(), {"id": "far"}], plants=[plant(draws_from="far")])
    assert (list(result.reservoirs), result.plants) == (["lake"], {})
    assert [note.split(".")[0] for note in json.loads(result.to_json())["notes"]] == [
        "far is left out",
        "plant is left out",
    ]


def target(mw):
    return {"system_energy_target_mwh": mw * 744}


def test_a_system_target_draws_on_the_upstream_reservoir_first(tmp_path):
    cascade = {
        "reservoirs": [lake(initial_level_m=112), lake("low", initial_level_m=150)],
        "plants": [plant(discharges_to="low"), plant("second", draws_from="low")],
    }
    light = simulate(tmp_path / "light", simulation=target(10), **cascade)
    assert [light.plants[id]["flow_m3s"][0] for id in ("plant", "second")] == pytest.approx([5, 5])
    heavy = simulate(tmp_path / "heavy", simulation=target(40), **cascade)
    assert heavy.reservoirs["lake"]["volume_hm3"] == pytest.approx([100])
    assert heavy.plants["second"]["flow_m3s"] == pytest.approx([40 - 20 / JAN])


def test_parallel_reservoirs_end_at_equal_shares_of_their_useful_volume(tmp_path):
    result = simulate(
        tmp_path,
        reservoirs=[lake(), lake("small", {"max_physical_level_m": 120})],
        plants=[plant(), plant("second", draws_from="small")],
        simulation={"system_energy_target_mwh": 50 / JAN * 744},  # 50 hm³: a tenth of both
    )
    assert [result.reservoirs[id]["volume_hm3"][0] for id in ("lake", "small")] == pytest.approx([260, 140])


@pytest.mark.parametrize(("mw", "outlet", "released"), [(20, None, 20), (70, None, 50), (20, 8, 8)])
def test_a_reservoir_without_a_plant_releases_what_those_below_can_use(tmp_path, mw, outlet, released):
    reservoirs = [lake(spills_to="plant", outlet_capacity_m3s=outlet)]
    result = simulate(tmp_path, reservoirs=reservoirs, plants=[plant(draws_from=None)], simulation=target(mw))
    assert result.reservoirs["lake"]["spill_m3s"] == pytest.approx([released])
    assert result.system["shortfall_mwh"] == pytest.approx([(mw - released) * 744])


@pytest.mark.parametrize(("local", "released"), [(0, 50), (35, 15), (50, 0), (80, 0)])
def test_storage_is_not_spilled_past_turbines_that_the_river_already_fills(tmp_path, local, released):
    result = simulate(
        tmp_path,
        [local],
        rivers=[{"id": "river", "flows": "flows.csv", "flows_to": "plant"}],
        reservoirs=[lake(spills_to="river")],
        plants=[plant(draws_from=None)],
        simulation={"system_energy_target_mwh": 60 * 744},  # beyond the plant's 50 m³/s
    )
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([50])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([300 - released * JAN])


def test_a_plants_own_target_counts_towards_the_systems(tmp_path):
    result = simulate(tmp_path, plants=[plant(energy_target_mwh=30 * 744)], simulation=target(20))
    assert result.system["energy_mwh"] == pytest.approx([30 * 744])


def test_scenarios_are_columns_and_minor_series_follow_them(tmp_path):
    creek = {"id": "creek", "principal": "river", "method": "area_ratio", "flows_to": "lake"}
    folder = system(tmp_path, [0, 0], minor_series=[creek | {"declared": {"factors": 0.5}}])
    result = compliance.simulate(folder, inflows={"river": [[2, 4, 6], [8, 10, 12]]})
    assert result.reservoirs["lake"]["inflow_m3s"] == pytest.approx(np.array([[3, 6, 9], [12, 15, 18]]))
    table = result.tables()["reservoirs"]
    assert table.loc[4, ["id", "month", "scenario", "inflow_m3s"]].tolist() == ["lake", "2021-02", 1, 15]
    assert "90 % of the scenarios" in result.to_html()


def test_a_system_target_too_small_for_floats_still_settles(tmp_path):
    result = simulate(tmp_path, plants=[plant()], simulation={"system_energy_target_mwh": 1e-7})
    assert result.system["energy_mwh"] == pytest.approx([0], abs=1e-6)
