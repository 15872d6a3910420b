"""What runoff models share. Depths are in mm over the basin."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from compliance.hydrology.records import Floats

Parameters = Mapping[str, Floats]  # a value for each of many candidates, which all run at once


@dataclass(frozen=True, eq=False)
class Balance:
    """Where the rain went, with a column for each candidate."""

    runoff_mm: Floats  # a row a step
    lost_mm: Floats  # in all, to the air and to deep aquifers
    stored_mm: Floats  # at the end, less at the start


@dataclass(frozen=True)
class RunoffParameter:
    label: str
    low: float
    high: float
    usual: float | None = None  # a calibration stays near it, unless the record says otherwise
    optional: bool = False  # a saved file may lack it. It is then zero, which turns its process off

    def at(self, position: Floats) -> Floats:
        """From 0 to 1 across the range: by ratios, unless the range starts at zero."""
        return self.low * (self.high / self.low) ** position if self.low else self.high * position

    def position(self, value: float) -> float:
        """The inverse of `at`."""
        return math.log(value / self.low, self.high / self.low) if self.low else value / self.high


@dataclass(frozen=True)
class RunoffModel:
    name: str
    step: Literal["D", "M"]
    parameters: Mapping[str, RunoffParameter]  # saved files hold these keys: ranges may widen, never narrow
    run: Callable[[Floats, Floats, Parameters], Balance]  # rain, potential evapotranspiration

    def runoff_mm(self, rain_mm: Floats, pet_mm: Floats, values: Mapping[str, float]) -> Floats:
        off = {key: 0.0 for key, parameter in self.parameters.items() if parameter.optional}
        one = {key: np.array([value], dtype=np.float64) for key, value in {**off, **values}.items()}
        return self.run(rain_mm, pet_mm, one).runoff_mm[:, 0]


@dataclass(frozen=True)
class Fit:
    nse: float
    bias_pct: float  # above zero, the model gives too much water
    rmse: float
    count: int


def fit(modelled_mm: Floats, observed_mm: Floats) -> Fit:
    """How well the model fits the steps that were observed, which must not be all equal.

    NSE  = 1 − Σ (m − o)² ÷ Σ (o − ō)², the Nash-Sutcliffe efficiency: 1 is perfect, and 0 is as good as ō
    bias = 100 × Σ (m − o) ÷ Σ o, in %
    RMSE = √(Σ (m − o)² ÷ n), in mm a step

    m  `modelled_mm`: the modelled runoff, mm a step
    o  `observed_mm`: the observed runoff, mm a step, or NaN. ō is its mean
    n  the number of steps observed

    >>> found = fit(np.array([1.0, 2.0, 4.0]), np.array([1.0, 2.0, 3.0]))
    >>> round(found.nse, 3), round(found.bias_pct, 1), round(found.rmse, 3)
    (0.5, 16.7, 0.577)
    """
    seen = ~np.isnan(observed_mm)
    observed, errors = observed_mm[seen], (modelled_mm - observed_mm)[seen]
    squared = float((errors**2).mean())
    bias_pct = float(100 * errors.sum() / observed.sum())
    return Fit(1 - squared / float(observed.var()), bias_pct, squared**0.5, len(observed))
