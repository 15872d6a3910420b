"""The two models against conservation and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.hydrology.calibration import misfit, squared_distance_from_usual
from compliance.hydrology.runoff import fit
from compliance.hydrology.sma import SMA, linear_reservoir, translate
from compliance.hydrology.two_bucket import TWO_BUCKET

BUCKETS = {
    "crop_coefficient": 1,
    "runoff_resistance": 2,
    "root_capacity_mm": 500,
    "root_conductivity_mm_per_month": 100,
    "interflow_share": 0.5,
    "deep_capacity_mm": 200,
    "deep_conductivity_mm_per_month": 50,
}


@pytest.mark.parametrize("model", [TWO_BUCKET, SMA], ids=lambda model: model.name)
@given(
    weather=st.lists(
        st.tuples(st.just(0.0) | st.floats(0, 2000), st.floats(0, 300)), min_size=1, max_size=24
    ),
    seed=st.integers(0, 1000),
)
def test_water_is_conserved_over_the_whole_range_of_parameters(model, weather, seed):
    random = np.random.default_rng(seed)
    # Clipping puts many candidates at the ends of the ranges.
    values = {key: p.at(random.uniform(-0.5, 1.5, 40).clip(0, 1)) for key, p in model.parameters.items()}
    rain, pet = np.array(weather).T
    balance = model.run(rain, pet, values)
    accounted = balance.runoff_mm.sum(axis=0) + balance.lost_mm + balance.stored_mm
    assert accounted == pytest.approx(np.full(40, rain.sum()), rel=1e-12, abs=1e-9)
    assert min(balance.runoff_mm.min(), balance.lost_mm.min()) >= -1e-9
    at_start = values["tension_zone_mm"] if model is SMA else values["root_capacity_mm"] / 2
    assert (balance.stored_mm + at_start).min() >= -1e-9


def test_two_buckets_settle_where_the_equations_balance():
    """At z = 0.5, rain of 100 is 25 of surface runoff, 25 of drainage and 75 × 2/3 of evapotranspiration."""
    assert TWO_BUCKET.runoff_mm(np.full(200, 100.0), np.full(200, 75.0), BUCKETS)[-1] == pytest.approx(50)


def test_the_root_zone_drains_as_its_closed_form():
    """dz/dt = −0.2 z² from 0.5 gives z = 1 ÷ (2 + 0.2 t)."""
    runoff = TWO_BUCKET.runoff_mm(np.zeros(12), np.zeros(12), BUCKETS | {"interflow_share": 1})
    assert runoff == pytest.approx(-500 * np.diff(1 / (2 + 0.2 * np.arange(13))), rel=5e-3)


def test_only_evapotranspiration_drains_the_tension_zone():
    values = {key: p.at(np.array([0.5])) for key, p in SMA.parameters.items()}
    still, dry = (SMA.run(np.zeros(900), np.full(900, pet), values) for pet in (0.0, 5.0))
    assert (still.runoff_mm.sum(), dry.runoff_mm.sum(), still.stored_mm) == (0, 0, 0)
    assert dry.lost_mm == pytest.approx(values["tension_zone_mm"])


def test_a_storm_by_hand():
    """Of 100 mm the canopy holds 5, a half-full soil takes 40 ÷ 2, and the surface keeps 10: 65 run off."""
    values = {key: p.low for key, p in SMA.parameters.items()} | {
        "canopy_mm": 5,
        "surface_mm": 10,
        "infiltration_mm_per_day": 40,
        "tension_zone_mm": 100,
        "gravity_zone_mm": 100,
        "soil_percolation_mm_per_day": 0,
        "clark_storage_days": 1 / math.log(2),
    }
    assert SMA.runoff_mm(np.array([100.0, 0, 0]), np.zeros(3), values) == pytest.approx([32.5, 16.25, 8.125])


def test_percolation_by_hand():
    """20 mm soak in. 50 × 120/200 × 1 is over the 20 that are free; 10 × 20/100 go on down; half drains."""
    half = 1 / math.log(2)
    values = dict.fromkeys(SMA.parameters, 1e-09) | {
        "infiltration_mm_per_day": 400,
        "tension_zone_mm": 100,
        "gravity_zone_mm": 100,
        "soil_percolation_mm_per_day": 50,
        "groundwater_1_mm": 100,
        "groundwater_1_days": half,
        "groundwater_percolation_mm_per_day": 10,
        "groundwater_2_mm": 100,
        "groundwater_2_days": half,
        "deep_percolation_mm_per_day": 5,
    }
    assert SMA.runoff_mm(np.array([20.0]), np.zeros(1), values) == pytest.approx([18 / 2 + (2 - 0.1) / 2])


def test_bypass_and_stormflow_by_hand():
    """Of 40 mm that soak into a wet soil, 20 bypass it. 0.5 × 20/100 of those run off, and the rest stay."""
    values = dict.fromkeys(SMA.parameters, 1e-09) | {
        "infiltration_mm_per_day": 400,
        "tension_zone_mm": 100,
        "gravity_zone_mm": 100,
        "groundwater_1_mm": 100,
        "groundwater_1_days": 1e12,
        "groundwater_2_mm": 100,
        "bypass_share": 0.5,
        "stormflow_share": 0.5,
    }
    assert SMA.runoff_mm(np.array([40.0, 0]), np.zeros(2), values) == pytest.approx([2, 0.5 * 18**2 / 100])


def test_the_distance_counts_each_range_as_one_and_only_where_there_is_a_usual_value():
    """0.8 is halfway, by ratios, from 0.4 to 1.6. The canopy's usual 4 mm is 0.4 of its range."""
    positions = np.array([[p.position(p.usual)] for p in SMA.parameters.values()])
    positions[:2] = 1
    assert squared_distance_from_usual(SMA, positions) == pytest.approx([0.5**2 + 0.6**2])
    assert squared_distance_from_usual(TWO_BUCKET, np.ones((7, 1))) == [0]


def test_clarks_routing():
    """A quarter of the way through the time of concentration, 1.414 × 0.25^1.5 of the area drains."""
    pulse = np.array([[1.0], [0], [0]])
    arrived, travelling = translate(pulse, np.array([4.0]))
    assert [*arrived[:, 0], *travelling] == pytest.approx([0.1768, 0.3232, 0.3232, 0.1768], abs=1e-4)
    assert linear_reservoir(pulse, np.array([3.0]))[1] == pytest.approx(math.exp(-1))


def test_scores_leave_out_what_was_not_observed():
    score = fit(np.array([2.0, 99, 2, 3]), np.array([1, np.nan, 2, 3]))
    assert (score.nse, score.bias_pct, score.rmse, score.count) == pytest.approx((0.5, 100 / 6, 3**-0.5, 3))


def test_the_search_minds_an_error_in_low_flow_more_than_the_same_in_a_flood():
    """The mean is 100 and the variance 99². An error of 2 in either value is a bias of 1 %."""
    common = 2 / 99**2 + 2 * 0.01**2
    expected = [common + 0.5 * math.log(ratio) ** 2 / 2 for ratio in (4 / 2, 202 / 200)]
    assert misfit(np.array([[3.0, 199], [1, 201]]), np.array([1.0, 199])) == pytest.approx(expected)
