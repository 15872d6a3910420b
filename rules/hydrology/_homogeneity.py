"""Tests of whether a series of yearly values keeps one level."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from ._distributions import f_upper_tail, t_two_tailed
from ._years import Floats, Years

_EXACT_BELOW_YEARS = 12  # with fewer, the formula for Pettitt's p is too rough
_MOST_PERSISTENCE = 0.9  # at 1, prewhitening would divide by zero


@dataclass(frozen=True)
class Score:
    statistic: float
    p: float  # the chance of a statistic this extreme in a steady series


@dataclass(frozen=True)
class Standard:
    """What a test must show before it warns."""

    level: float  # p must be under it
    usual_persistence: float
    usual_years: float  # the usual persistence weighs as much as this many years of the record's own

    @classmethod
    def among(cls, rivers: int, alarms_pct: float, parameters: Mapping[str, float]) -> Self:
        """The rivers share a rule's false alarms equally (Bonferroni's correction)."""
        level_pct = min(parameters["significance_pct"], alarms_pct / rivers)
        return cls(level_pct / 100, parameters["usual_persistence"], parameters["usual_persistence_years"])


@dataclass(frozen=True)
class Test:
    plain: Score  # as if the years were independent
    persistence: float
    prewhitened: Score
    level: float

    @property
    def score(self) -> Score:
        """The weaker of the two: allowing for persistence never makes a finding."""
        return max(self.prewhitened, self.plain, key=lambda score: score.p)

    @property
    def significant(self) -> bool:
        return self.score.p < self.level


@dataclass(frozen=True, eq=False)
class Trend:
    slope: float  # a year
    line: Floats
    t: Test


@dataclass(frozen=True)
class Break:
    index: int  # of the first value after it
    k: Test


def linear_trend(years: Years, values: Floats, standard: Standard) -> Trend:
    """The least-squares line, and Student's t for its slope: plain, and by Prais and Winsten's regression."""
    scaled, scale = _scaled(values)
    x, y = years - years.mean(), scaled - scaled.mean()
    slope = float(x @ y / (x @ x))
    rho = persistence(years, y - slope * x, 2, standard)
    constant = prewhiten(years, np.ones(len(years)), rho)
    white_x, white_y = (
        white - constant * (white @ constant) / (constant @ constant)
        for white in (prewhiten(years, x, rho), prewhiten(years, y, rho))
    )
    test = Test(_slope_t(x, y), rho, _slope_t(white_x, white_y), standard.level)
    return Trend(slope * scale, (scaled.mean() + slope * x) * scale, test)


def _slope_t(x: Floats, y: Floats) -> Score:
    """For series whose constant is already taken out.

        b = Σxy ÷ Σx²        t = b ÷ √(Σ(y − bx)² ÷ ((n − 2) · Σx²))

    x is in years and y in any unit. Student's t has none, and n − 2 degrees of freedom for n years.
    """
    slope, freedom = float(x @ y / (x @ x)), len(y) - 2
    residuals = (y - slope * x).round(13)  # on a straight line t is infinite, not a ratio of binary noise
    t = _ratio(slope, math.sqrt((residuals**2).sum() / freedom / (x @ x)))
    return Score(t, t_two_tailed(t, freedom))


def find_break(years: Years, values: Floats, standard: Standard) -> Break:
    """The likeliest jump, by Pettitt's test: plain, and on the prewhitened years."""
    index, plain = pettitt(values)
    scaled = _scaled(values)[0]
    residuals = np.concatenate([side - side.mean() for side in np.split(scaled, [index])])
    rho = persistence(years, residuals, 3, standard)
    _, prewhitened = pettitt(prewhiten(years, scaled - scaled.mean(), rho).round(13))
    return Break(index, Test(plain, rho, prewhitened, standard.level))


def persistence(years: Years, residuals: Floats, fitted: int, standard: Standard) -> float:
    """The lag-one autocorrelation to allow for, from the residuals of a fit of `fitted` figures.

    Taken from the years themselves it would count a real jump or trend as persistence, and hide it.

        r = Σ eᵢeᵢ₋₁ ÷ Σ eᵢ²        r′ = (n · r + fitted) ÷ (n − 4)        ρ = (n · r′ + N · ρ₀) ÷ (n + N)

    e are the residuals of n years, and r′ corrects the bias of r. The pooling is ours: the usual
    persistence ρ₀ weighs as much as N years.
    """
    y, n = residuals.round(13), len(years)
    own = _ratio(float((y[1:] * y[:-1])[np.diff(years) == 1].sum()), float(y @ y))
    unbiased = (n * own + fitted) / (n - 4)  # a fit absorbs some of the persistence
    pooled = (n * unbiased + standard.usual_years * standard.usual_persistence) / (n + standard.usual_years)
    return min(max(pooled, 0.0), _MOST_PERSISTENCE)


def prewhiten(years: Years, values: Floats, rho: float) -> Floats:
    """What is new in each year, under lag-one persistence. Less of a year carries over a gap.

        wᵢ = (yᵢ − ρᵈ · yᵢ₋₁) ÷ √(1 − ρ²ᵈ)

    d is the years since the value before, and w has the unit of y. The first value stays as it is. This is
    Prais and Winsten's transformation, extended to gaps.
    """
    carried = np.append(0, rho ** np.diff(years))
    return np.asarray((values - carried * np.roll(values, 1)) / np.sqrt(1 - carried**2))


def pettitt(values: Floats) -> tuple[int, Score]:
    """Pettitt's rank test: the first index after the break, and K, whose p allows for the search.

        Uₜ = Σ sign(yᵢ − yⱼ) over i ≤ t < j        K = max |Uₜ|

    Only the order of the values y counts, so K has no unit. The break follows the t that gives it.
    """
    n = len(values)
    ordered = np.sort(values)
    # For each value, how many are below it less how many are above.
    scores = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") - n
    u = np.abs(scores.cumsum()[:-1])
    k = int(u.max())
    if n < _EXACT_BELOW_YEARS:
        p = _share_of_orders_reaching(k, tuple(sorted(scores.tolist())))
    else:
        p = _chance_of_sum_reaching(k, n, float(scores @ scores))
    return int(u.argmax()) + 1, Score(k, p)


def _chance_of_sum_reaching(k: int, n: int, squares: float) -> float:
    """Siegmund's approximation for the chance that the running sum of n scores peaks at k or more.

        s = 4 · (k − c)² ÷ (n · Σ score²)        x = √(s ÷ (1 − s))
        v = (Φ(x) − ½) ÷ (x · (x · Φ(x) + φ(x)))
        p = 2 · v · √((1 − s)^((n − 3) ÷ 2) · exp(−s · (n − 3) ÷ 2))

    c is half the step between two possible peaks, v corrects for the sum's overshoot, and Φ and φ are the
    normal distribution and its density. Nothing has a unit.

    Pettitt's own formula gives two or three times the true chance at 1 %, and so misses real jumps.
    For ranks, Student's tail is too thin and the normal one too thick, so it takes their geometric mean.
    """
    if k <= 1:
        return 1.0
    share = 4 * (k - (1 if n % 2 else 0.5)) ** 2 / (n * squares)  # less half of the step between two Ks
    x = math.sqrt(share / (1 - share))
    half, density = math.erf(x / math.sqrt(2)) / 2, math.exp(-x * x / 2) / math.sqrt(2 * math.pi)
    overshoot = half / x / (x * (half + 0.5) + density)
    student, normal = math.pow(1 - share, (n - 3) / 2), math.exp(-share * (n - 3) / 2)
    return min(1.0, 2 * overshoot * math.sqrt(student * normal))


@cache
def _share_of_orders_reaching(k: int, scores: tuple[int, ...]) -> float:
    """Count the orders whose running sum stays under k, by the set of scores used so far (a bit each)."""
    ways = Counter({(0, 0): 1})
    for _ in scores:
        shorter, ways = ways, Counter()
        for (used, total), count in shorter.items():
            for place, score in enumerate(scores):
                if not used >> place & 1 and abs(total + score) < k:
                    ways[used | 1 << place, total + score] += count
    return 1 - ways.total() / math.factorial(len(scores))


def compare_means(values: Floats, index: int) -> Score:
    """Student's t, with pooled variance, for the values from `index` on against those before.

        t = (m₂ − m₁) ÷ √(s² · (1/n₁ + 1/n₂))

    m₁ and m₂ are the means of the n₁ values before and the n₂ after, and s² is their pooled variance.
    t has no unit, and n₁ + n₂ − 2 degrees of freedom.
    """
    before, after = np.split(_scaled(values)[0], [index])
    freedom = len(values) - 2
    pooled = (len(before) * _variance(before) + len(after) * _variance(after)) / freedom
    t = _ratio(float(after.mean() - before.mean()), math.sqrt(pooled * (1 / len(before) + 1 / len(after))))
    return Score(t, t_two_tailed(t, freedom))


def compare_variances(values: Floats, index: int) -> Score:
    """Fisher's F, two-tailed, for the values from `index` on against those before. Each side needs two.

        F = s₁² ÷ s₂²

    s₁² is the larger sample variance and s₂² the smaller. F has no unit, and each side has one degree of
    freedom fewer than it has values.
    """
    (small, small_freedom), (large, large_freedom) = sorted(
        (_variance(side) * len(side) / (len(side) - 1), len(side) - 1)
        for side in np.split(_scaled(values)[0], [index])
    )
    if not large:
        return Score(1.0, 1.0)
    f = _ratio(large, small)
    tail = f_upper_tail(f, large_freedom, small_freedom)
    return Score(f, 2 * min(tail, 1 - tail))


def _scaled(values: Floats) -> tuple[Floats, float]:
    """Values within ±1, whose squares cannot overflow, and the scale that undoes it."""
    scale = float(np.abs(values).max()) or 1.0
    return values / scale, scale


def _variance(values: Floats) -> float:
    return float((values - values[0]).var())  # exactly zero for equal values


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.copysign(math.inf, top) if top else 0.0
