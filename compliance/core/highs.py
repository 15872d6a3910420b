"""The one module that calls HiGHS. It tells what was found from what was proved, and it always ends.

Work is counted, never timed, so that a slow machine gives the same answer as a fast one.
"""

import math
import sysconfig
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# A unit of work is one row in one step of the simplex method. docs/dev/solver.md says how these were set.
_ROWS_OF_OVERHEAD = 500  # what a step costs however small the programme is
_STEPS_TO_SET_UP = 1000
_STEPS_PER_ROUND = 1500  # of a search, between two looks at its limits. HiGHS tells its steps only at the end
# These run searches of their own, whose work HiGHS does not report until they end.
_UNCOUNTED = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_DEVEX = 1  # as few steps here as with the default pricing, and cheaper ones
_POLL_S = 0.1  # on Windows, Ctrl-C does not end a wait
_GRACE_S = 0.5
_use: ContextVar["SolverUse | None"] = ContextVar("use", default=None)


class UnfinishedError(ArithmeticError):
    """For a caller that needs the optimum, where neither it nor the lack of any solution was proved."""


@dataclass(frozen=True, eq=False)
class LinearProblem:
    """The least `costs` · x, with x between `low` and `high` and each row's sum between its own two."""

    costs: Floats
    low: Floats
    high: Floats
    entries: tuple[Indices, Indices, Floats]  # each coefficient's row, column and value; repeats add up
    row_low: Floats
    row_high: Floats
    whole: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # columns held to whole numbers


@dataclass(frozen=True, eq=False)
class Solution:
    """The true least cost lies between `bound` and `cost`."""

    values: Floats | None = None  # the best solution found
    cost: float = math.inf
    bound: float = -math.inf  # no solution costs less
    is_optimal: bool = False
    # Only with no whole numbers: what a unit more on each row's limit would cost, and on each column's.
    row_prices: Floats = field(default_factory=lambda: np.empty(0))
    column_prices: Floats = field(default_factory=lambda: np.empty(0))
    basis: Any = None

    @property
    def is_infeasible(self) -> bool:
        """Whether it is proved that there is no solution. Finding none is no proof."""
        return self.bound == math.inf


@dataclass
class WorkBudget:
    """The work that the solver may still do, in the units of docs/dev/solver.md."""

    left: float
    within: "WorkBudget | None" = None

    def share(self, fraction: float) -> "WorkBudget":
        """A part of what is left. What the part spends, this spends too."""
        return WorkBudget(self.left * fraction, self)

    def spend(self, work: float) -> None:
        self.left -= work
        if self.within:
            self.within.spend(work)


def minimise(
    problem: LinearProblem,
    budget: WorkBudget,
    start: Solution | None = None,
    options: Mapping[str, float | str] | None = None,
) -> Solution:
    """`start` answers a problem of the same shape, and the solver begins there."""
    note_use()
    step = len(problem.row_low) + _ROWS_OF_OVERHEAD
    if (most_steps := budget.left / step - _STEPS_TO_SET_UP) < 1:
        return Solution()
    run = _Run(problem, int(min(most_steps, 2**30)), options or {})
    if start:
        run.start_at(start)
    run.solve()
    budget.spend((run.steps + _STEPS_TO_SET_UP) * step)
    return run.answer()


@dataclass
class SolverUse:
    solver: str | None = None  # its name, version and system, since a search may stop elsewhere on another


@contextmanager
def noting_use() -> Iterator[SolverUse]:
    """Learn whether the work inside rests on the solver."""
    token = _use.set(use := SolverUse())
    try:
        yield use
    finally:
        _use.reset(token)


def note_use() -> None:
    """Also for a caller that answers from what the solver told it earlier."""
    if (use := _use.get()) and not use.solver:
        use.solver = f"HiGHS {_new_solver().version()}, {sysconfig.get_platform()}"


def _new_solver() -> Any:
    import highspy  # most checks never need it

    return highspy.Highs()  # type: ignore[no-untyped-call]


class _Run:
    def __init__(self, problem: LinearProblem, most_steps: int, options: Mapping[str, float | str]) -> None:
        self.highs = _new_solver()
        self.is_search, self.most_steps = bool(problem.whole.size), most_steps
        self.steps = 0
        self.cancelled = False
        settings = {"output_flag": False, "threads": 1, **options}
        if self.is_search:
            settings |= {f"mip_heuristic_run_{name}": False for name in _UNCOUNTED}
            self.highs.cbMipInterrupt.subscribe(self._after_round)
        else:
            settings |= {"solver": "simplex", "simplex_iteration_limit": most_steps}
            settings["simplex_dual_edge_weight_strategy"] = _DEVEX
            self.highs.cbSimplexInterrupt.subscribe(self._after_step)
        for name, value in settings.items():
            self.highs.setOptionValue(name, value)
        self._load(problem)

    def _load(self, problem: LinearProblem) -> None:
        width, height = len(problem.costs), len(problem.row_low)
        rows, columns, values = problem.entries
        cells, cell_of = np.unique(columns * height + rows, return_inverse=True)
        starts = np.searchsorted(cells, np.arange(width) * height)
        is_whole = np.zeros(width, np.int32)
        is_whole[problem.whole] = 1
        by_column, least = 1, 1  # HiGHS's codes for the matrix's order and for the objective's sense
        self.highs.passModel(
            *(width, height, len(cells), by_column, least, 0.0),
            *(problem.costs, problem.low, problem.high, problem.row_low, problem.row_high),
            *(starts.astype(np.int32), (cells % height).astype(np.int32), np.bincount(cell_of, values)),
            is_whole,
        )

    def start_at(self, start: Solution) -> None:
        if self.is_search and start.values is not None:
            self.highs.setSolution(
                len(start.values), np.arange(len(start.values), dtype=np.int32), start.values
            )
        elif not self.is_search and start.basis is not None:
            self.highs.setBasis(start.basis)

    def _after_step(self, event: Any) -> None:
        if self.cancelled:
            event.interrupt()

    def _after_round(self, event: Any) -> None:
        self.steps += _STEPS_PER_ROUND
        if self.cancelled or self.steps > self.most_steps:
            event.interrupt()

    def solve(self) -> None:
        """In a thread of its own, since Python hears Ctrl-C only between its own instructions."""
        ended = threading.Event()
        threading.Thread(target=self._solve, args=(ended,), daemon=True).start()
        try:
            while not ended.wait(_POLL_S):
                pass
        finally:
            self.cancelled = True
            ended.wait(_GRACE_S)
        self.steps = max(self.steps, self.highs.getInfo().simplex_iteration_count)

    def _solve(self, ended: threading.Event) -> None:
        try:
            self.highs.run()
        finally:
            ended.set()

    def answer(self) -> Solution:
        status, info = self.highs.getModelStatus().name, self.highs.getInfo()
        if status == "kInfeasible":
            return Solution(bound=math.inf)
        solution, cost, is_optimal = (
            self.highs.getSolution(),
            info.objective_function_value,
            status == "kOptimal",
        )
        if self.is_search and status in ("kOptimal", "kInterrupt"):
            if not solution.value_valid:
                return Solution(bound=info.mip_dual_bound)
            return Solution(np.array(solution.col_value), cost, min(info.mip_dual_bound, cost), is_optimal)
        if not is_optimal:
            return Solution()
        prices = np.array(solution.row_dual), np.array(solution.col_dual)
        return Solution(np.array(solution.col_value), cost, cost, True, *prices, self.highs.getBasis())
