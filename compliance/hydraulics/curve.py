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
        if not self.covers(x):
            raise OutsideCurveError(x)
        return float(np.interp(x, self.x, self.y))

    def inverse(self) -> "Curve":
        """x against y, for a curve that rises."""
        return Curve(self.y, self.x)
