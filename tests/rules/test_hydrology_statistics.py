"""The statistics against published tables, scipy and hand calculations, and how often they warn."""

import itertools
import math

import numpy as np
import pytest
from compliance_rules.hydrology import _homogeneity as homogeneity
from compliance_rules.hydrology import _regional as regional
from compliance_rules.hydrology._distributions import f_upper_tail, t_two_tailed
from compliance_rules.hydrology._homogeneity import Standard, find_break, linear_trend, pettitt
from compliance_rules.hydrology._years import Annual
from scipy import stats

from benchmarks import hydrology as benchmark

LONE = Standard(0.05, 0.3, 80)


def double_mass(rivers):
    return regional.double_mass(rivers, regional.Limits(LONE, 10, 5))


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
    line, trend = stats.linregress(years, values), linear_trend(years, values, LONE)
    assert (trend.slope, trend.t.plain.p) == pytest.approx((line.slope, line.pvalue))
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
    index, k = pettitt(values)
    assert (index, k.statistic) == (np.argmax(u) + 1, max(u))


@pytest.mark.parametrize("years", [12, 15, 20, 40, 90])
def test_pettitts_p_is_the_share_of_orders_that_reach_its_k(years):
    """30,000 orders fix a share of 1 % to about a twentieth of itself."""
    orders = np.random.default_rng(years).permuted(np.tile(np.arange(years), (30_000, 1)), axis=1)
    peaks = np.abs((2 * orders + 1 - years).cumsum(axis=1)).max(axis=1)
    for share in (0.05, 0.01):
        row = peaks.argsort()[-int(share * len(peaks))]
        assert 0.95 <= pettitt(orders[row])[1].p / (peaks >= peaks[row]).mean() <= 1.25


def test_the_prewhitened_trend_is_generalised_least_squares_even_across_gaps():
    years = np.delete(np.arange(33.0), [4, 5, 20])
    values = np.random.default_rng(1).gamma(9, 3, 30) + years / 2
    test = linear_trend(years, values, LONE).t
    weights = np.linalg.inv(test.persistence ** np.abs(years[:, None] - years))
    x = np.column_stack([np.ones(30), years])
    spread = np.linalg.inv(x.T @ weights @ x)
    line = spread @ x.T @ weights @ values
    variance = (values - x @ line) @ weights @ (values - x @ line) / 28
    assert test.prewhitened.statistic == pytest.approx(line[1] / math.sqrt(variance * spread[1, 1]))


def test_persistence_by_hand():
    """Of 19 pairs, 10 agree and 9 do not: r = 1/20. (20 r + 2) ÷ 16, averaged with 80 years of 0.3."""
    residuals = np.tile([1.0, 1, -1, -1], 5)
    assert homogeneity.persistence(np.arange(20), residuals, 2, LONE) == pytest.approx(0.2775)


def test_ten_years_can_show_a_jump():
    """The five lowest come first, or last, in 2 of the 252 ways to choose five."""
    assert pettitt(np.array([3.0, 1, 2, 5, 4, 9, 7, 8, 6, 10]))[1].p == pytest.approx(2 / 252)


@pytest.mark.parametrize("years", [10, 20, 40, 90])
@pytest.mark.parametrize("shape", ["normal", "lognormal"])
def test_trend_and_jump_rarely_warn_on_steady_records(years, shape):
    records = getattr(np.random.default_rng(years), shape)(3, 0.4, (200, years))
    assert np.mean([linear_trend(np.arange(years), r, LONE).t.significant for r in records]) <= 0.06
    assert np.mean([find_break(np.arange(years), r, LONE).k.significant for r in records]) <= 0.06


@pytest.mark.parametrize("kind", [{"years": 20}, {"shared": 0.8, "shape": "normal"}], ids=str)
def test_few_sound_submissions_of_five_persistent_rivers_get_any_warning(kind):
    assert benchmark.false_alarms(200, **kind) <= 0.2


def test_a_40_percent_step_is_found_in_one_of_five_persistent_rivers():
    flows = benchmark.region(np.random.default_rng(5), rivers=1500)
    standard = Standard.among(5, benchmark.GIVEN["jump_alarms_pct"], benchmark.GIVEN)
    means = flows.reshape(-1, 40, 12).mean(axis=2) * np.repeat([1, 1.4], 20)
    assert np.mean([find_break(np.arange(40), r, standard).k.significant for r in means]) >= 0.8


def test_jump_finds_a_30_percent_step_in_40_years():
    scatter = np.random.default_rng(3).normal(1, 0.15, (400, 40))
    for after in (0.7, 1.3):
        records = scatter * np.repeat([1, after], 20)
        assert np.mean([find_break(np.arange(40), r, LONE).k.significant for r in records]) >= 0.95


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
    trials = [double_mass(region(random, rivers, years, ragged)) for _ in range(200)]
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
