"""A mixed-integer programme whose variables come a year at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.highs import Indices, LinearProblem, Solution, UnfinishedError, WorkBudget, minimise
from compliance.simulator.scenario import Floats

Numbers = float | Floats
SLACK = 1e-7  # the solver's own tolerance
_MONTHS = np.arange(12)
_OUTWEIGH = 10.0


@dataclass(slots=True)
class MonthlyExpression:
    """Twelve linear expressions: a constant, plus columns of the programme times their coefficients."""

    terms: tuple[tuple[Indices, Numbers], ...] = ()
    constant: Numbers = 0.0
    __array_ufunc__ = None  # so that numpy leaves `array * self` to this class

    def __add__(self, other: "MonthlyExpression | Numbers") -> "MonthlyExpression":
        other = other if isinstance(other, MonthlyExpression) else MonthlyExpression((), other)
        return MonthlyExpression(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: Numbers) -> "MonthlyExpression":
        return MonthlyExpression(tuple((at, by * factor) for at, by in self.terms), self.constant * factor)

    def __sub__(self, other: "MonthlyExpression | Numbers") -> "MonthlyExpression":
        return self + other * -1.0

    def __rsub__(self, other: Numbers) -> "MonthlyExpression":
        return self * -1.0 + other

    def before(self, start: float) -> "MonthlyExpression":
        """A variable's value in the month before."""
        first = _MONTHS == 0
        return MonthlyExpression(tuple((at[_MONTHS - 1], 1.0 - first) for at, _ in self.terms), start * first)

    def at(self, solution: Floats) -> Floats:
        return sum((solution[at] * by for at, by in self.terms), np.zeros(12) + self.constant)


def total(parts: Iterable[MonthlyExpression]) -> MonthlyExpression:
    return sum(parts, MonthlyExpression())


class EnficcProgramme:
    def __init__(self, budget: WorkBudget) -> None:
        self._budget = budget
        self._most = np.empty(0)
        self._rows: list[tuple[MonthlyExpression, float]] = []  # each lies between its figure and zero
        self._choices: list[tuple[MonthlyExpression, MonthlyExpression]] = []

    def variable(self, most: Numbers, *, steady: bool = False) -> MonthlyExpression:
        """From zero to `most`. A steady one has the same value all year."""
        if not np.count_nonzero(most):
            return MonthlyExpression()
        first, count = len(self._most), 1 if steady else 12
        self._most = np.concatenate([self._most, np.zeros(count) + most])
        return MonthlyExpression(((first + _MONTHS % count, 1.0),))

    def zero(self, expression: MonthlyExpression) -> None:
        self._rows.append((expression, 0.0))

    def not_positive(self, expression: MonthlyExpression) -> None:
        self._rows.append((expression, -np.inf))

    def not_both(self, one: MonthlyExpression, other: MonthlyExpression) -> None:
        """In no month are both above zero."""
        self._choices.append((one, other))

    def maximise(self, goals: Sequence[MonthlyExpression]) -> Floats | None:
        """Each goal's sum over the year in turn, at no cost to those before. None if nothing is feasible.

        The choices need integers, which are slow. So they are added only if the answer breaks one, and
        then first on the hope that they cost the earlier goals nothing. Raises UnfinishedError.
        """
        if not goals:  # nothing can be stored or turbined
            goals = [self.variable(1.0, steady=True)]
        continuous = len(self._most)
        solution = self._in_turn(_merged(goals), continuous, [])
        if solution is None or not any(
            (np.minimum(one.at(solution), other.at(solution)) > SLACK).any() for one, other in self._choices
        ):
            return solution
        reached = [float((goal.at(solution) - goal.constant).sum()) for goal in goals[:-1]]
        for one, other in self._choices:
            one_most, other_most = self._highest(one), self._highest(other)
            if (open_ := np.where(np.minimum(one_most, other_most) > SLACK, 1.0, 0.0)).any():
                chosen = self.variable(open_)
                self.not_positive((one - chosen * one_most) * open_)
                self.not_positive((other - (1.0 - chosen) * other_most) * open_)
        solution = self._in_turn(goals, continuous, reached)
        return self._in_turn(goals, continuous, []) if solution is None else solution

    def _highest(self, expression: MonthlyExpression) -> Floats:
        parts = (np.maximum(self._most[at] * by, 0.0) for at, by in expression.terms)
        return sum(parts, np.zeros(12) + expression.constant)

    def _in_turn(
        self, goals: Sequence[MonthlyExpression], continuous: int, reached: list[float]
    ) -> Floats | None:
        """`reached` has the values of the goals that are settled, and gains those of the rest."""
        problem, solution = self._problem(goals, continuous), None
        for goal in goals[len(reached) :]:
            gains = np.bincount(*_entries([goal])[1:], len(self._most)).astype(float)
            # Once there is an answer there must be another, so a failure is only the solver's rounding.
            for slack in (0.0, 10 * SLACK, 1000 * SLACK):
                answer = self._keeping(replace(problem, costs=-gains), reached, slack)
                if answer.is_infeasible and solution is None:
                    return None
                if answer.is_optimal:
                    break
            else:
                raise UnfinishedError  # its best so far would pass for the ENFICC
            solution = answer.values
            reached.append(-answer.cost)
        return solution

    def _problem(self, goals: Sequence[MonthlyExpression], continuous: int) -> LinearProblem:
        """With a last row for each goal, as yet unbounded."""
        rows, columns, values = _entries([*(row for row, _ in self._rows), *goals])
        first, zeros, free = 12 * len(self._rows), np.zeros(len(self._most)), np.full(len(goals), np.inf)
        rows = np.where(rows < first, rows, first + (rows - first) // 12)  # a goal's months share a row
        high = np.concatenate([np.zeros(12) - row.constant for row, _ in self._rows])
        low = high + np.repeat([least for _, least in self._rows], 12)
        limits, whole = (np.append(low, -free), np.append(high, free)), np.arange(continuous, len(zeros))
        return LinearProblem(zeros, zeros, self._most, (rows, columns, values), *limits, whole)

    def _keeping(self, problem: LinearProblem, reached: list[float], slack: float) -> Solution:
        floors, first = problem.row_low.copy(), 12 * len(self._rows)
        floors[first : first + len(reached)] = np.subtract(reached, slack)
        # On programmes this small, presolving takes longer than the search that it saves.
        options: dict[str, float | str] = {"presolve": "on" if slack else "off", "mip_rel_gap": 0.0}
        return minimise(replace(problem, row_low=floors), self._budget, options=options)


def _merged(goals: Sequence[MonthlyExpression]) -> Sequence[MonthlyExpression]:
    """Two goals as one, which spares a call of the solver. More are left as they are.

    Without integers the programme is a flow in a network. A unit of one goal then moves no column by more
    than a few units, and so cannot cost the next more than a few times the sum of its weights.
    """
    if len(goals) != 2:
        return goals
    higher, last = goals
    return [higher * (_OUTWEIGH * float(np.abs(_entries([last])[2]).sum())) + last]


def _entries(expressions: Sequence[MonthlyExpression]) -> tuple[Indices, Indices, Floats]:
    """The row, the column and the value of each coefficient, with twelve rows to an expression."""
    terms = [(block, *term) for block, expression in enumerate(expressions) for term in expression.terms]
    values = np.empty((len(terms), 12))
    for row, (_, _, by) in zip(values, terms, strict=True):
        row[:] = by
    rows = np.add.outer([12 * block for block, _, _ in terms], _MONTHS)
    return rows.ravel(), np.concatenate([at for _, at, _ in terms]), values.ravel()
