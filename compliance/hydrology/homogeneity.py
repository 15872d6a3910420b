"""Copies of release 0.1's `hydrology` pack import these. Nothing else should.

The statistics now live in the bundled pack. This gives them the signatures of 0.1, which took the years as
independent and judged each test at 5 %.
"""

from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

import numpy as np

from compliance.hydrology.records import Floats

_current = import_module("compliance_rules.hydrology._homogeneity")

MIN_YEARS = 10
SIGNIFICANCE = 0.05
# A usual persistence of zero, with a weight that the record's own cannot move.
INDEPENDENT_YEARS = _current.Standard(SIGNIFICANCE, usual_persistence=0.0, usual_years=1e30)
compare_means, compare_variances = _current.compare_means, _current.compare_variances


@dataclass(frozen=True)
class Score:
    statistic: float
    p: float

    @property
    def significant(self) -> bool:
        return self.p < SIGNIFICANCE


def with_plain_score(found: Any, field: str) -> Any:
    """A trend or a break whose test, under `field`, is its score for independent years."""
    plain = getattr(found, field).plain
    return replace(found, **{field: Score(plain.statistic, plain.p)})


def linear_trend(years: Any, values: Floats) -> Any:
    return with_plain_score(_current.linear_trend(years, values, INDEPENDENT_YEARS), "t")


def pettitt(values: Floats) -> Any:
    return with_plain_score(_current.find_break(np.arange(len(values)), values, INDEPENDENT_YEARS), "k")


def persistence(years: Any, values: Floats) -> float:
    """The lag-one autocorrelation of the values y about their mean: Σ yᵢyᵢ₋₁ ÷ Σ yᵢ², with no unit."""
    y = values - values.mean()
    return float((y[1:] * y[:-1])[np.diff(years) == 1].sum() / (y @ y)) if y.any() else 0.0
