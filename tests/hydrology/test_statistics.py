"""The statistics against published tables, scipy and hand calculations, and how often they warn."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from compliance.hydrology import homogeneity
from compliance.hydrology.distributions import f_upper_tail, t_two_tailed
from compliance.hydrology.homogeneity import linear_trend, pettitt
from compliance.hydrology.records import Annual
from compliance.hydrology.regional import double_mass


@pytest.mark.parametrize(
    ("t", "freedom", "p"), [(12.706, 1, 0.05), (2.306, 8, 0.05), (2.845, 20, 0.01), (-2.0, 60, 0.05)]
)
def test_critical_values_of_t(t, freedom, p):
    assert t_two_tailed(t, freedom) == pytest.approx(p, abs=5e-5)


@pytest.mark.parametrize(
    ("f", "freedoms", "p"), [(3.33, (5, 10), 0.05), (2.12, (20, 20), 0.05), (10.04, (1, 10), 0.01)]
)
def test_critical_values_of_f(f, freedoms, p):
    assert f_upper_tail(f, *freedoms) == pytest.approx(p, abs=5e-4)


def test_tails_agree_with_scipy():
    freedoms = (1, 2, 9, 53, 2000)
    for x, one, other in itertools.product((0, 0.01, 0.7, 1, 2.6, 40, 1e200, math.inf), freedoms, freedoms):
        assert t_two_tailed(x, one) == pytest.approx(2 * stats.t.sf(x, one), rel=1e-7, abs=1e-90)
        assert f_upper_tail(x, one, other) == pytest.approx(stats.f.sf(x, one, other), rel=1e-7, abs=1e-90)


def test_trend_and_the_tests_across_a_break_agree_with_scipy():
    years = np.delete(np.arange(1970, 2003), [4, 5, 20])
    values = np.random.default_rng(1).gamma(9, 3, 30)
    line, trend = stats.linregress(years, values), linear_trend(years, values)
    assert (trend.slope, trend.t.p) == pytest.approx((line.slope, line.pvalue))
    assert trend.line == pytest.approx(line.intercept + line.slope * years)
    means, expected = homogeneity.compare_means(values, 11), stats.ttest_ind(values[11:], values[:11])
    assert (means.statistic, means.p) == pytest.approx((expected.statistic, expected.pvalue))
    ratio, variances = (
        values[:11].var(ddof=1) / values[11:].var(ddof=1),
        homogeneity.compare_variances(values, 11),
    )
    assert variances.statistic == pytest.approx(max(ratio, 1 / ratio))
    assert variances.p == pytest.approx(2 * min(stats.f.sf(ratio, 10, 18), stats.f.cdf(ratio, 10, 18)))


def test_pettitt_follows_its_definition_with_ties():
    values = np.random.default_rng(2).integers(0, 6, 30) + np.repeat([0.0, 2], 15)
    u = [abs(np.sign(values[:t, None] - values[t:]).sum()) for t in range(1, 30)]
    found = pettitt(values)
    assert (found.index, found.k.statistic) == (np.argmax(u) + 1, max(u))
    assert found.k.p == pytest.approx(2 * math.exp(-6 * max(u) ** 2 / (30**3 + 30**2)))


def test_ten_years_can_show_a_jump():
    """The five lowest come first, or last, in 2 of the 252 ways to choose five."""
    assert pettitt(np.array([3.0, 1, 2, 5, 4, 9, 7, 8, 6, 10])).k.p == pytest.approx(2 / 252)


@pytest.mark.parametrize("years", [10, 20, 40, 90])
@pytest.mark.parametrize("shape", ["normal", "lognormal"])
def test_trend_and_jump_rarely_warn_on_steady_records(years, shape):
    """With 5,000 records, 6 % is three standard errors above 5 %."""
    records = getattr(np.random.default_rng(years), shape)(3, 0.4, (5000, years))
    assert np.mean([linear_trend(np.arange(years), r).t.significant for r in records]) <= 0.06
    assert np.mean([pettitt(r).k.significant for r in records]) <= 0.06


def test_jump_finds_a_30_percent_step_in_40_years():
    scatter = np.random.default_rng(3).normal(1, 0.15, (1000, 40))
    for after in (0.7, 1.3):
        assert np.mean([pettitt(r).k.significant for r in scatter * np.repeat([1, after], 20)]) >= 0.95


def region(random, rivers, years, ragged=False):
    flows = random.lognormal(0, 0.25, years) * random.lognormal(0, 0.1, (rivers, years))
    starts = random.integers(0, years // 2, rivers) * ragged
    return {
        f"r{row}": Annual(np.arange(start, years), (row + 1) * flows[row, start:])
        for row, start in enumerate(starts)
    }


@pytest.mark.parametrize(("rivers", "years", "ragged"), [(2, 11, False), (3, 40, False), (6, 60, True)])
def test_double_mass_rarely_warns_on_a_steady_region(rivers, years, ragged):
    random = np.random.default_rng(rivers)
    trials = [double_mass(region(random, rivers, years, ragged)) for _ in range(600)]
    assert np.mean([curve.breaks for trial in trials for curve in trial.values()]) <= 0.06


def test_double_mass_blames_the_broken_river_and_not_its_neighbours():
    random, warned = np.random.default_rng(4), []
    for _ in range(300):
        rivers = region(random, 3, 40)
        rivers["r1"].means_m3s[20:] *= 0.7
        curves = double_mass(rivers)
        warned.append([curves[id].breaks for id in rivers])
    sound, broken, other = np.mean(warned, axis=0)
    assert broken >= 0.95
    assert max(sound, other) <= 0.06


def test_a_river_gauged_only_in_wet_years_does_not_bend_the_vector():
    years, climate = np.arange(40), np.repeat([1.0, 2], 20)
    rivers = {id: Annual(years, size * climate) for id, size in (("a", 1), ("b", 5))}
    curve = double_mass(rivers | {"late": Annual(years[20:], 3 * climate[20:])})["a"]
    assert curve.vector == pytest.approx(climate / 1.5, rel=1e-4)
    assert not curve.breaks
