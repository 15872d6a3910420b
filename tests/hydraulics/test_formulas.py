import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import compliance
from compliance.hydraulics.curve import Curve, OutsideCurveError
from compliance.hydraulics.power import net_head_m, power_mw
from compliance.hydraulics.submergence import FORMULAS, Opening, circle_area_m2
from tests.rules.world import build

steps = st.floats(0.1, 50)
shares = st.floats(0, 1)


@st.composite
def surveys(draw):
    rises = np.cumsum(draw(st.lists(st.tuples(steps, steps), min_size=2, max_size=12)), axis=0).round(3)
    return Curve(500 + rises[:, 0], rises[:, 1])


def level_m(curve, share):
    return min(float(curve.x[-1]), float(curve.x[0] + share * (curve.x[-1] - curve.x[0])))


def test_heckers_check_value():
    """ANSI/HI 9.8: a 16-inch bell at 3,200 US gpm needs 44.7 inches."""
    bell = Opening(0, 0.4064, circle_area_m2(0.4064), 0.2019, vertical=True)
    assert bell.submergence_m("hecker") == pytest.approx(1.135, abs=0.0005)


def test_power():
    assert power_mw(10.0, 100.0) == pytest.approx(9.81)
    assert power_mw(10.0, 100.0, 0.5) == pytest.approx(4.905)
    assert (net_head_m(100.0, 10.0), net_head_m(100.0, 10.0, 0.03)) == (100, 97)


@given(surveys(), shares, shares)
def test_a_curve_rises_through_its_points_and_inverts(curve, one, other):
    low_m, high_m = sorted((level_m(curve, one), level_m(curve, other)))
    assert curve.at(low_m) <= curve.at(high_m) + 1e-9
    assert [curve.at(x) for x in curve.x] == list(curve.y)
    assert curve.at((curve.x[0] + curve.x[1]) / 2) == pytest.approx((curve.y[0] + curve.y[1]) / 2)
    assert curve.inverse().at(min(curve.at(low_m), curve.y[-1])) == pytest.approx(low_m)


@given(surveys())
def test_a_curve_is_never_extrapolated(curve):
    for outside in (curve.x[0] - 1e-6, curve.x[-1] + 1e-6, float("nan")):
        with pytest.raises(OutsideCurveError):
            curve.at(outside)


@given(st.sampled_from(list(FORMULAS)), steps, steps, steps, st.booleans())
def test_more_flow_never_needs_less_water(formula, depth_m, flow_m3s, more_m3s, vertical):
    low, high = (
        Opening(100, depth_m, circle_area_m2(depth_m), q, vertical) for q in (flow_m3s, flow_m3s + more_m3s)
    )
    assert low.top_level_m < low.safe_level_m(formula) <= high.safe_level_m(formula)


@settings(max_examples=20)
@given(surveys(), st.lists(shares, min_size=3, max_size=3))
def test_dead_technical_and_useful_volumes_fill_the_reservoir(tmp_path_factory, curve, heights):
    """Whatever the survey: dead + minimum technical + useful = V(Zmax)."""
    floor_m, technical_m, top_m = sorted(level_m(curve, share) for share in heights)
    own = {"orientation": "vertical", "method": "own_study", "submergence_m": 1e-6, "study": "Model"}
    changes = {
        "survey.csv": "level_m,volume_hm3\n"
        + "".join(f"{x:.17g},{y:.17g}\n" for x, y in zip(curve.x, curve.y, strict=True)),
        "lake.intakes": [own | {"id": "gate", "invert_level_m": floor_m - 1}],
        "lake.declared.min_physical_level_m": floor_m,
        "lake.declared.min_technical_level_m": technical_m,
        "lake.declared.max_physical_level_m": top_m,
        "lake.spill_level_m": top_m,
        "lake.flood_levels_m": technical_m,
    }
    report = compliance.check(build(tmp_path_factory.mktemp("survey"), changes), only=["cno512"])
    volume = {result.rule.rpartition(".")[2]: result.computed for result in report.results}
    full_hm3, space_hm3 = curve.at(top_m), volume["flood_volume"][0]
    assert volume["dead_volume"] + volume["max_technical_volume"] == pytest.approx(full_hm3, abs=1e-6)
    assert volume["dead_volume"] + volume["min_technical_volume"] + space_hm3 == pytest.approx(
        full_hm3, abs=1e-6
    )


def test_a_horizontal_intakes_top_is_above_its_invert_and_a_vertical_ones_is_its_lip():
    assert (Opening(110, 4, 12, 36).top_level_m, Opening(110, 4, 12, 36, vertical=True).top_level_m) == (
        114,
        110,
    )
