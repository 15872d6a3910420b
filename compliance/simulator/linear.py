"""A linear programme written a series at a time."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from compliance.core.highs import LinearProblem
from compliance.simulator.scenario import Floats

Columns = NDArray[np.intp]  # the variable that stands for each month
Term = tuple[Columns, Floats | float]  # with its coefficient


class Programme:
    """Each variable and each constraint stands for all the months."""

    def __init__(self, months: int) -> None:
        self._zeros = np.zeros(months)
        self.low: Floats = np.empty(0)
        self.high: Floats = np.empty(0)
        self._entries: list[tuple[Columns, Columns, Floats]] = []
        self._row_low: Floats = np.empty(0)
        self._row_high: Floats = np.empty(0)

    def series(self, high: Floats | float = np.inf, low: Floats | float = 0.0) -> Columns:
        return self._variables(low + self._zeros, high + self._zeros)

    def single(self, high: float, low: float = 0.0) -> Columns:
        """One variable, the same in every month."""
        return self._variables(np.array([low]), np.array([high])).repeat(len(self._zeros))

    def _variables(self, low: Floats, high: Floats) -> Columns:
        first = len(self.low)
        self.low, self.high = np.append(self.low, low), np.append(self.high, high)
        return np.arange(first, len(self.low))

    def equal(self, terms: Iterable[Term], right: Floats | float) -> None:
        self._rows(terms, right + self._zeros, right + self._zeros)

    def at_least(self, terms: Iterable[Term], right: Floats | float) -> Columns:
        """Returns the rows."""
        return self._rows(terms, right + self._zeros, np.inf + self._zeros)

    def cap_sum(self, terms: Iterable[Term], most: float) -> None:
        """One constraint on the sum over all the months."""
        self._rows(terms, np.array([-np.inf]), np.array([most]))

    def _rows(self, terms: Iterable[Term], low: Floats, high: Floats) -> Columns:
        rows = np.arange(len(low)) + len(self._row_low)
        for columns, weight in terms:
            self._entries.append((rows + 0 * columns, columns, weight + np.zeros(len(columns))))
        self._row_low, self._row_high = np.append(self._row_low, low), np.append(self._row_high, high)
        return rows

    def costs(self, terms: Iterable[Term]) -> Floats:
        costs = np.zeros(len(self.low))
        for columns, weight in terms:
            np.add.at(costs, columns, weight)
        return costs

    def minimising(self, terms: Iterable[Term]) -> LinearProblem:
        """The programme as it stands, to make the sum of these terms least."""
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        bounds = self.low.copy(), self.high.copy()
        return LinearProblem(
            self.costs(terms), *bounds, (rows, columns, weights), self._row_low, self._row_high
        )
