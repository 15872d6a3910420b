"""One reservoir, against hand calculations."""

import math

import pytest

from tests.simulator.cases import FEB, JAN, lake, monthly, plant, simulate, withdrawal

BY_HEAD = {"efficiency": 0.9, "tailwater_level_m": 50}
GAIN = 9.81 * 0.9 / 1000
FULL = {"initial_level_m": 150}


def test_it_starts_half_full_and_months_have_their_true_length(tmp_path):
    result = simulate(tmp_path, [10, 10], start="2024-01")
    assert result.months == ["2024-01", "2024-02"]
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([326.784, 326.784 + 25.056])
    assert result.reservoirs["lake"]["level_m"] == pytest.approx([132.6784, 135.184])


def test_head_is_taken_at_the_mean_storage(tmp_path):
    # 20 MW = GAIN × Q × (80 − Q × JAN / 20), a quadratic.
    a = JAN / 20
    flow = (80 - math.sqrt(80**2 - 4 * a * 20 / GAIN)) / (2 * a)
    result = simulate(tmp_path, plants=[plant(energy_target_mwh=20 * 744, **BY_HEAD)])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([flow], rel=1e-8)
    assert result.plants["plant"]["energy_mwh"] == pytest.approx([20 * 744])


def test_head_loss(tmp_path):
    # 30 m³/s lose 9 of the 80 m, and the inflow keeps the level steady.
    keys = {"energy_target_mwh": GAIN * 30 * 71 * 744, "head_loss_s2_per_m5": 0.01}
    assert simulate(tmp_path, [30], plants=[plant(**keys, **BY_HEAD)]).plants["plant"][
        "flow_m3s"
    ] == pytest.approx([30])


def test_flow_stops_where_more_would_give_less_power(tmp_path):
    result = simulate(
        tmp_path, [45], reservoirs=[lake(**FULL)], plants=[plant(head_loss_s2_per_m5=1 / 3, **BY_HEAD)]
    )
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([10])  # the loss is a third of 100 m
    assert result.reservoirs["lake"]["spill_m3s"] == pytest.approx([35])


def test_the_tailwater_rises_with_the_spill_too(tmp_path):
    plants = [plant(efficiency=0.9, tailwater_curve="tail.csv")]
    tables = {"tail.csv": "flow_m3s,level_m\n0,50\n200,60\n"}
    result = simulate(tmp_path, [100], tables, reservoirs=[lake(**FULL)], plants=plants)
    assert result.plants["plant"]["energy_mwh"] == pytest.approx([GAIN * 50 * 95 * 744])


@pytest.mark.parametrize(("declared", "flow"), [({}, 50), ({"net_capacity_mw": 30}, 30)])
def test_flow_stops_at_the_arc_and_power_at_the_capacity(tmp_path, declared, flow):
    found = simulate(tmp_path, plants=[plant(declared=declared, energy_target_mwh=80 * 744)]).plants["plant"]
    assert found["flow_m3s"] == pytest.approx([flow])
    assert found["shortfall_mwh"] == pytest.approx([(80 - flow) * 744])


def test_a_factor_curve_is_read_at_the_mean_storage(tmp_path):
    tables = {"factor.csv": "volume_hm3,factor_mw_per_m3s\n100,1\n500,3\n"}
    plants = [plant(conversion_factor_curve="factor.csv", energy_target_mwh=40 * 744)]
    assert simulate(tmp_path, [20], tables, plants=plants).plants["plant"]["flow_m3s"] == pytest.approx([20])


def test_a_leap_february_stretches_twelve_targets_but_not_a_table(tmp_path):
    tables = {"target.csv": monthly([2800], "energy_mwh", "2024-02")}
    plants = [plant("a", energy_target_mwh=2800), plant("b", energy_target_mwh="target.csv")]
    result = simulate(tmp_path, tables=tables, start="2024-02", plants=plants)
    assert [result.plants[id]["energy_mwh"][0] for id in "ab"] == pytest.approx([2900, 2800])


@pytest.mark.parametrize("survey", [None, "level_m,volume_hm3\n100,0\n200,1000\n"])
def test_evaporation_by_the_surveys_areas_or_by_its_slope(tmp_path, survey):
    reservoirs = [lake(evaporation_mm=[100, -50, *[0] * 10])]
    found = simulate(tmp_path, [0, 0], survey and {"tank.csv": survey}, reservoirs=reservoirs).reservoirs[
        "lake"
    ]
    assert found["evaporation_hm3"] == pytest.approx([1, -0.5])
    assert found["volume_hm3"] == pytest.approx([299, 299.5])


def test_lake_aricotas_seepage(tmp_path):
    seepage = {"coefficient": 0.00162595, "datum_level_m": 2740, "exponent": 1.81479}
    levels = {"min_physical_level_m": 2745, "min_technical_level_m": 2750, "max_physical_level_m": 2830}
    flow = 0.00162595 * 50**1.81479
    tables = {"tank.csv": "level_m,volume_hm3\n2730,0\n2830,800\n"}
    found = simulate(
        tmp_path, [flow], tables, reservoirs=[lake(declared=levels, seepage=seepage)]
    ).reservoirs["lake"]
    assert found["level_m"] == pytest.approx([2790])
    assert found["seepage_hm3"] == pytest.approx([flow * JAN])


def test_a_seepage_table(tmp_path):
    # The flow is a hundredth of the mean volume.
    tables = {"seep.csv": "volume_hm3,flow_m3s\n0,0\n1000,10\n"}
    found = simulate(tmp_path, tables=tables, reservoirs=[lake(seepage_curve="seep.csv")]).reservoirs["lake"]
    assert found["volume_hm3"] == pytest.approx([300 * (1 - JAN / 200) / (1 + JAN / 200)])


def test_targets_stop_at_the_minimum_guide_curve_and_withdrawals_at_the_technical_level(tmp_path):
    result = simulate(
        tmp_path,
        [0, 0],
        reservoirs=[lake(declared={"min_guide_curve_hm3": 150})],  # 200 hm³ on the survey
        plants=[plant(energy_target_mwh=1e6)],
        withdrawals=[withdrawal([10, 60, *[0] * 10])],
    )
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([200, 100])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([100 / JAN - 10, 0])
    assert result.withdrawals["town"]["supplied_m3s"] == pytest.approx([10, 100 / FEB])
    assert result.withdrawals["town"]["shortfall_m3s"] == pytest.approx([0, 60 - 100 / FEB])


def test_withdrawals_and_the_minimum_outflow_share_a_shortage(tmp_path):
    reservoirs = [lake(initial_level_m=110, min_outflow_m3s=4)]
    result = simulate(tmp_path, [5], reservoirs=reservoirs, plants=[plant()], withdrawals=[withdrawal(6)])
    assert result.withdrawals["town"]["supplied_m3s"] == pytest.approx([3])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([2])


@pytest.mark.parametrize(
    ("declared", "ceiling"),
    [
        ({}, 500),
        ({"flood_volume_hm3": 30}, 470),
        ({"max_guide_curve_hm3": 400}, 450),
        ({"max_guide_curve_hm3": 400, "flood_volume_hm3": 70}, 430),
    ],
)
def test_a_surplus_goes_through_turbines_then_conduits_then_the_spillway(tmp_path, declared, ceiling):
    result = simulate(
        tmp_path,
        [80],
        reservoirs=[lake(declared=declared, **FULL), lake("other")],
        plants=[plant()],
        conduits=[{"id": "tunnel", "from": "lake", "to": "other", "declared": {"discharge_arc_m3s": 20}}],
    )
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([ceiling])
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([50])
    assert result.conduits["tunnel"]["flow_m3s"] == pytest.approx([20])
    assert result.reservoirs["lake"]["spill_m3s"] == pytest.approx([10 + (500 - ceiling) / JAN])


def test_the_minimum_outflow_is_not_diverted(tmp_path):
    conduits = [{"id": "tunnel", "from": "lake", "to": "other", "design_flow_m3s": 20}]
    result = simulate(
        tmp_path, [10], reservoirs=[lake(min_outflow_m3s=4, **FULL), lake("other")], conduits=conduits
    )
    assert result.reservoirs["lake"]["spill_m3s"] == pytest.approx([4])
    assert result.conduits["tunnel"]["flow_m3s"] == pytest.approx([6])


def test_plants_on_one_reservoir_share_a_shortage_and_a_surplus(tmp_path):
    targets = [[flow * 744, flow * 672, *[0] * 10] for flow in (10, 30)]
    plants = [plant(id, energy_target_mwh=target) for id, target in zip("ab", targets, strict=True)]
    result = simulate(
        tmp_path, [20, 70], reservoirs=[lake(declared={"max_physical_level_m": 110})], plants=plants
    )
    assert result.plants["a"]["flow_m3s"] == pytest.approx([5, 10 + 20])
    assert result.plants["b"]["flow_m3s"] == pytest.approx([15, 30 + 10])


def test_losses_go_below_the_floor_and_what_is_not_there_is_a_deficit(tmp_path):
    found = simulate(tmp_path, [-10, -40], reservoirs=[lake(initial_level_m=110)]).reservoirs["lake"]
    assert found["volume_hm3"] == pytest.approx([100 - 10 * JAN, 0], abs=1e-9)
    assert found["deficit_hm3"] == pytest.approx([0, 10 * JAN + 40 * FEB - 100])


def test_without_a_survey_it_runs_on_its_declared_volumes_and_its_factor(tmp_path):
    volumes = {"min_technical_volume_hm3": 20, "max_technical_volume_hm3": 120}
    reservoirs = [{"id": "lake", "evaporation_mm": 100, "declared": volumes}]
    result = simulate(tmp_path, reservoirs=reservoirs, plants=[plant(energy_target_mwh=7440, **BY_HEAD)])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([70 - 10 * JAN])
    assert math.isnan(result.reservoirs["lake"]["level_m"][0])
    assert "evaporation is left out: lake" in result.to_json()


def test_an_area_curve_gives_evaporation_without_a_survey(tmp_path):
    keys = {"evaporation_mm": 100, "area_curve": "area.csv", "declared": {"useful_volume_hm3": 100}}
    result = simulate(
        tmp_path,
        tables={"area.csv": "volume_hm3,area_km2\n0,5\n100,5\n"},
        reservoirs=[{"id": "lake", **keys}],
    )
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([49.5])


@pytest.mark.parametrize(
    "declared",
    [
        {"dead_volume_hm3": 50, "min_technical_volume_hm3": 50, "max_technical_volume_hm3": 450},
        {"min_technical_level_m": 110, "max_physical_level_m": 150, "max_technical_volume_hm3": 450},
    ],
)
def test_the_datum_can_come_from_the_declared_volumes(tmp_path, declared):
    reservoirs = [
        {"id": "lake", "bathymetry": "tank.csv", "declared": declared | {"min_guide_curve_hm3": 200}}
    ]
    result = simulate(tmp_path, [0, 900], reservoirs=reservoirs, plants=[plant(energy_target_mwh=1e6)])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([250, 500])


@pytest.mark.parametrize("volume", [0, 30])
def test_zero_storage_and_zero_inflow(tmp_path, volume):
    declared = {"min_technical_volume_hm3": volume, "max_technical_volume_hm3": volume}
    plants = [plant(energy_target_mwh=1000)]
    result = simulate(tmp_path, [0, 60], reservoirs=[{"id": "lake", "declared": declared}], plants=plants)
    assert result.plants["plant"]["flow_m3s"] == pytest.approx([0, 50])
    assert result.plants["plant"]["shortfall_mwh"] == pytest.approx([1000, 0])
    assert result.reservoirs["lake"]["volume_hm3"] == pytest.approx([volume, volume])
