"""A linear programme written a series at a time, and solved by HiGHS. scipy loads only to solve it."""

import ctypes
import os
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from compliance.simulator.scenario import Floats

Columns = NDArray[np.intp]  # the variable that stands for each month
Term = tuple[Columns, Floats | float]  # with its coefficient

_GAP = 1e-3  # with whole-number variables, how near the optimum is near enough
_MOST_BRANCHES = 500  # a count, not a time, so that every machine gives the same answer
_OUTPUT = threading.Lock()


@contextmanager
def silenced() -> Iterator[None]:
    """HiGHS 1.12 now and then prints a line of its own to standard output, where it would spoil our JSON."""
    with _OUTPUT, ExitStack() as undo, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Unrecognized options")  # scipy passes them on, and says so
        if sys.__stdout__ is None:  # descriptor 1 may then be somebody's file
            yield
            return
        with suppress(OSError):  # it may have been closed since
            kept = os.dup(1)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, 1)
            runtime = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
            undo.callback(runtime.fflush, None)  # or the line would wait in C's buffer
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), 1)
        yield


class Solution(NamedTuple):
    values: Floats
    cost: float
    prices: Floats  # of each `at_least` row: what a unit more on its right would cost


class _Rows:
    def __init__(self) -> None:
        self.entries: list[tuple[Columns, Columns, Floats]] = []
        self.right: list[float] = []

    def add(self, terms: Iterable[Term], right: Floats) -> Columns:
        rows = np.arange(len(right)) + len(self.right)
        for columns, weight in terms:
            self.entries.append((rows + 0 * columns, columns, weight + np.zeros(len(columns))))
        self.right += right.tolist()
        return rows

    def matrix(self, width: int) -> Any:
        from scipy.sparse import csr_array

        rows, columns, weights = map(np.concatenate, zip(*self.entries, strict=True))
        return csr_array((weights, (rows, columns)), shape=(len(self.right), width))


class Programme:
    """Each variable and each constraint stands for all the months."""

    def __init__(self, months: int) -> None:
        self._zeros = np.zeros(months)
        self.low: Floats = np.empty(0)
        self.high: Floats = np.empty(0)
        self._equal, self._at_least = _Rows(), _Rows()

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
        self._equal.add(terms, right + self._zeros)

    def at_least(self, terms: Iterable[Term], right: Floats | float) -> Columns:
        return self._at_least.add(terms, right + self._zeros)

    def cap_sum(self, terms: Iterable[Term], most: float) -> None:
        """One constraint on the sum over all the months."""
        self._at_least.add(((columns, -weight) for columns, weight in terms), np.array([-most]))

    def minimise(self, terms: Iterable[Term], whole: Sequence[Columns] = ()) -> Solution | None:
        """The least sum of these terms, with `whole` in whole numbers. None if no solution is found."""
        from scipy import optimize

        width = len(self.low)
        costs, integrality = np.zeros(width), np.zeros(width)
        for columns, weight in terms:
            np.add.at(costs, columns, weight)
        equal, at_least = self._equal.matrix(width), self._at_least.matrix(width)
        right, least = np.array(self._equal.right), np.array(self._at_least.right)
        if whole:
            integrality[np.concatenate(whole)] = 1
            with silenced():
                found = optimize.milp(
                    costs,
                    integrality=integrality,
                    bounds=optimize.Bounds(self.low, self.high),
                    constraints=[(equal, right, right), (at_least, least, np.inf)],
                    options={"mip_rel_gap": _GAP, "node_limit": _MOST_BRANCHES},
                )
            return None if found.x is None else Solution(found.x, found.fun, np.empty(0))
        bounds = np.column_stack([self.low, self.high])
        found = optimize.linprog(costs, -at_least, -least, equal, right, bounds, method="highs")
        return Solution(found.x, found.fun, -found.ineqlin.marginals) if found.success else None
