"""Tests of whether a series of yearly values keeps one level."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np

from compliance.hydrology.distributions import f_upper_tail, t_two_tailed
from compliance.hydrology.records import Floats, Years

SIGNIFICANCE = 0.05
MIN_YEARS = 10
_EXACT_BELOW_YEARS = 12  # Pettitt's formula cannot reach 5 % with ten years, and barely with eleven


@dataclass(frozen=True)
class Score:
    statistic: float
    p: float  # the chance of a statistic this extreme in a steady series of independent years

    @property
    def significant(self) -> bool:
        return self.p < SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Trend:
    slope: float  # a year
    line: Floats
    t: Score


@dataclass(frozen=True)
class Break:
    index: int  # of the first value after it
    k: Score


def linear_trend(years: Years, values: Floats) -> Trend:
    """The least-squares line, and Student's t for its slope."""
    scaled, scale = _scaled(values)
    x, y = years - years.mean(), scaled - scaled.mean()
    slope = float(x @ y / (x @ x))
    freedom = len(values) - 2
    residuals = (y - slope * x).round(13)  # on a straight line t is infinite, not a ratio of binary noise
    t = _ratio(slope, math.sqrt((residuals**2).sum() / freedom / (x @ x)))
    return Trend(slope * scale, (scaled.mean() + slope * x) * scale, Score(t, t_two_tailed(t, freedom)))


def pettitt(values: Floats) -> Break:
    """Pettitt's rank test for one break at an unknown place. Its p allows for the search."""
    n = len(values)
    ordered = np.sort(values)
    # For each value, how many are below it less how many are above.
    scores = ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") - n
    u = np.abs(scores.cumsum()[:-1])
    k = int(u.max())
    if n < _EXACT_BELOW_YEARS:
        p = _share_of_orders_reaching(k, tuple(sorted(scores.tolist())))
    else:
        p = min(1.0, 2 * math.exp(-6 * k * k / (n**3 + n**2)))
    return Break(int(u.argmax()) + 1, Score(k, p))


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
    """Student's t, with pooled variance, for the values from `index` on against those before."""
    before, after = np.split(_scaled(values)[0], [index])
    freedom = len(values) - 2
    pooled = (len(before) * _variance(before) + len(after) * _variance(after)) / freedom
    t = _ratio(float(after.mean() - before.mean()), math.sqrt(pooled * (1 / len(before) + 1 / len(after))))
    return Score(t, t_two_tailed(t, freedom))


def compare_variances(values: Floats, index: int) -> Score:
    """Fisher's F, the larger variance over the smaller, two-tailed. Each side needs two values."""
    (small, small_freedom), (large, large_freedom) = sorted(
        (_variance(side) * len(side) / (len(side) - 1), len(side) - 1)
        for side in np.split(_scaled(values)[0], [index])
    )
    if not large:
        return Score(1.0, 1.0)
    f = _ratio(large, small)
    tail = f_upper_tail(f, large_freedom, small_freedom)
    return Score(f, 2 * min(tail, 1 - tail))


def persistence(years: Years, values: Floats) -> float:
    """The lag-one autocorrelation, over the pairs of years that follow each other."""
    scaled = _scaled(values)[0]
    y = scaled - scaled.mean()
    return _ratio(float((y[1:] * y[:-1])[np.diff(years) == 1].sum()), float(y @ y))


def _scaled(values: Floats) -> tuple[Floats, float]:
    """Values within ±1, whose squares cannot overflow, and the scale that undoes it."""
    scale = float(np.abs(values).max()) or 1.0
    return values / scale, scale


def _variance(values: Floats) -> float:
    return float((values - values[0]).var())  # exactly zero for equal values


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.copysign(math.inf, top) if top else 0.0
