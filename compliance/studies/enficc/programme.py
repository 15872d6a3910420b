"""A mixed-integer programme whose variables come a year at a time, solved by scipy's HiGHS."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import milp
from scipy.sparse import csc_array

from compliance.simulator.scenario import Floats

Numbers = float | Floats
SLACK = 1e-7  # the solver's own tolerance


@dataclass(frozen=True)
class Monthly:
    """Twelve linear expressions: a constant, plus columns of the programme times their coefficients."""

    terms: tuple[tuple[NDArray[np.int64], Numbers], ...] = ()
    constant: Numbers = 0.0
    __array_ufunc__ = None  # so that numpy leaves `array * self` to this class

    def __add__(self, other: "Monthly | Numbers") -> "Monthly":
        other = other if isinstance(other, Monthly) else Monthly((), other)
        return Monthly(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: Numbers) -> "Monthly":
        return Monthly(tuple((at, by * factor) for at, by in self.terms), self.constant * factor)

    def __sub__(self, other: "Monthly | Numbers") -> "Monthly":
        return self + other * -1.0

    def __rsub__(self, other: Numbers) -> "Monthly":
        return self * -1.0 + other

    def before(self, start: float) -> "Monthly":
        """A variable's value in the month before."""
        ((at, _),), first = self.terms, np.arange(12) == 0
        return Monthly(((np.roll(at, 1), 1.0 - first),), start * first)

    def at(self, solution: Floats) -> Floats:
        return sum((solution[at] * by for at, by in self.terms), np.zeros(12) + self.constant)


def total(parts: Iterable[Monthly]) -> Monthly:
    return sum(parts, Monthly())


class Programme:
    def __init__(self) -> None:
        self._most = np.empty(0)
        self._rows: list[tuple[Monthly, float]] = []  # each lies between its figure and zero
        self._choices: list[tuple[Monthly, Monthly]] = []

    def variable(self, most: Numbers, *, steady: bool = False) -> Monthly:
        """From zero to `most`. A steady one has the same value all year."""
        if not np.any(most):
            return Monthly()
        first, count = len(self._most), 1 if steady else 12
        self._most = np.append(self._most, np.broadcast_to(most, count))
        return Monthly(((first + np.arange(12) % count, 1.0),))

    def zero(self, expression: Monthly) -> None:
        self._rows.append((expression, 0.0))

    def not_positive(self, expression: Monthly) -> None:
        self._rows.append((expression, -np.inf))

    def not_both(self, one: Monthly, other: Monthly) -> None:
        """In no month are both above zero."""
        self._choices.append((one, other))

    def maximise(self, goals: Sequence[Monthly]) -> Floats | None:
        """Each goal's sum over the year in turn, at no cost to those before. None if nothing is feasible.

        The choices need integers, which are slow, so they are added only if the answer breaks one.
        """
        solution = self._in_turn(goals, len(self._most))
        if solution is None or not any(
            (np.minimum(one.at(solution), other.at(solution)) > SLACK).any() for one, other in self._choices
        ):
            return solution
        continuous = len(self._most)
        for one, other in self._choices:
            one_most, other_most = self._highest(one), self._highest(other)
            if (open_ := (one_most > 0) & (other_most > 0)).any():
                chosen = self.variable(open_ * 1.0)
                self.not_positive((one - chosen * one_most) * open_)
                self.not_positive((other - (1.0 - chosen) * other_most) * open_)
        return self._in_turn(goals, continuous)

    def _highest(self, expression: Monthly) -> Floats:
        parts = (np.maximum(self._most[at] * by, 0.0) for at, by in expression.terms)
        return sum(parts, np.zeros(12) + expression.constant)

    def _in_turn(self, goals: Sequence[Monthly], continuous: int) -> Floats | None:
        count = len(self._most)
        rows, columns, values = [], [], []
        for block, expression in enumerate([*(row for row, _ in self._rows), *goals]):
            is_goal = block >= len(self._rows)
            for at, by in expression.terms:  # a goal's twelve months share one row
                rows.append(
                    np.full(12, 11 * len(self._rows) + block) if is_goal else 12 * block + np.arange(12)
                )
                columns.append(at)
                values.append(np.zeros(12) + by)
        shape = 12 * len(self._rows) + len(goals), count
        matrix = csc_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape)
        high = np.concatenate(
            [*(np.zeros(12) - row.constant for row, _ in self._rows), [np.inf] * len(goals)]
        )
        low = np.append(
            high[: -len(goals)] + np.repeat([at for _, at in self._rows], 12), [-np.inf] * len(goals)
        )
        solution = None
        for row, gains in enumerate(matrix[-len(goals) :].toarray(), len(high) - len(goals)):
            found = milp(
                -gains,
                integrality=np.arange(count) >= continuous,
                bounds=(0.0, self._most),
                constraints=(matrix, low, high),
                options={"mip_rel_gap": 0.0},
            )
            if not found.success:
                return None
            solution = found.x
            low[row] = gains @ solution - SLACK
        return solution
