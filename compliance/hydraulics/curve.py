"""A curve through surveyed points: linear between them, and never extrapolated."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


class OutsideCurveError(ValueError):
    """The curve says nothing about this point."""


@dataclass(frozen=True, eq=False)
class Curve:
    x: NDArray[np.float64]  # rising
    y: NDArray[np.float64]

    def covers(self, x: float) -> bool:
        return bool(self.x[0] <= x <= self.x[-1])

    def at(self, x: float) -> float:
        """y = y₀ + (y₁ − y₀) × (x − x₀) ÷ (x₁ − x₀), between the points (x₀, y₀) and (x₁, y₁) on either side.

        The units are those of the curve's own `x` and `y`. Beyond its ends it raises OutsideCurveError.

        >>> Curve(np.array([100.0, 110.0]), np.array([20.0, 60.0])).at(102.5)
        30.0
        """
        if not self.covers(x):
            raise OutsideCurveError(x)
        return float(np.interp(x, self.x, self.y))

    def inverse(self) -> "Curve":
        """x against y, for a curve that rises."""
        return Curve(self.y, self.x)
