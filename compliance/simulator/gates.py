"""More than a lake's outlets pass leaves it only when it is full. That takes a yes or a no for each month.

With fractions allowed in their place, the programme gives a bound. Only with each one settled does it give
an operation.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from compliance.core.highs import LinearProblem, Solution, WorkBudget, minimise
from compliance.simulator.linear import Columns
from compliance.simulator.scenario import Floats

GAP = 1e-4  # how near its bound an operation must come for the search to end
_NOISE_M3S = 1e-5
_MOST_NUDGES = 20
_FIRST_NUDGE, _NUDGE_GROWTH = 1e-6, 3.0  # against a cost of about 1 for each unit of what is sought
_TIE_BREAK = 1e-7
_SCALE = 1e4  # so that the solver does not take those for zero
_MOST_ROWS_TO_BRANCH = 4000  # on more, branching seldom gains anything within its budget
_SHARE = 1 / 3  # of the budget, for each way of searching

Months = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Gates:
    """Each array has an entry for each month of each lake that has limited outlets."""

    full: Columns  # 1 if it may overflow, and then it ends at its ceiling
    volume: Columns
    spill: Columns
    outlet_m3s: Floats
    ceiling_hm3: Floats
    hm3_per_m3s: Floats
    ruled_hm3: Floats  # its volume under the operating rule

    def over_m3s(self, values: Floats) -> Floats:
        return values[self.spill] - self.outlet_m3s

    def room_m3s(self, volumes_hm3: Floats) -> Floats:
        return (self.ceiling_hm3 - volumes_hm3) / self.hm3_per_m3s

    def broken(self, values: Floats) -> Months:
        return np.minimum(self.over_m3s(values), self.room_m3s(values[self.volume])) > _NOISE_M3S

    def settled(self, problem: LinearProblem, volumes_hm3: Floats) -> LinearProblem:
        """With each lake held full where these volumes are, and within its outlets elsewhere."""
        low, high = problem.low.copy(), problem.high.copy()
        is_full = self.room_m3s(volumes_hm3) <= _NOISE_M3S
        low[self.full] = high[self.full] = np.clip(is_full, low[self.full], high[self.full])
        return replace(problem, low=low, high=high)


_NONE = np.empty(0, np.intp)
NO_GATES = Gates(_NONE, _NONE, _NONE, np.empty(0), np.empty(0), np.empty(0), np.empty(0))


def search(problem: LinearProblem, gates: Gates, tie_break: Floats, budget: WorkBudget) -> Solution:
    """The best operation found, if any, with the bound that was proved. `tie_break` favours full lakes."""
    relaxed = minimise(problem, budget)
    if relaxed.values is None or not gates.broken(relaxed.values).any():
        return relaxed
    best, bound = Solution(), relaxed.bound

    def better(volumes_hm3: Floats, start: Solution) -> Solution:
        found = minimise(gates.settled(problem, volumes_hm3), budget, start)
        return found if found.cost < best.cost else best

    if (nudged := _nudged(problem, gates, tie_break, relaxed, budget.share(_SHARE))).values is not None:
        best = better(nudged.values[gates.volume], nudged)
    if not _is_close(best.cost, bound):
        best = better(gates.ruled_hm3, relaxed)
    if not _is_close(best.cost, bound) and len(problem.row_low) <= _MOST_ROWS_TO_BRANCH:
        whole = replace(problem, whole=gates.full)
        branched = minimise(whole, budget.share(_SHARE), best, {"mip_rel_gap": GAP})
        if branched.values is not None:
            best = better(branched.values[gates.volume], relaxed)
        bound = min(max(bound, branched.bound), best.cost)
    return replace(best, bound=bound, is_optimal=_is_close(best.cost, bound))


def _is_close(cost: float, bound: float) -> bool:
    return math.isfinite(cost) and cost - bound <= GAP * abs(bound) + 1e-7


def _nudged(
    problem: LinearProblem, gates: Gates, tie_break: Floats, start: Solution, budget: WorkBudget
) -> Solution:
    """Looks for an operation in which no lake overflows before it is full, by rising penalties.

    Each turn penalises, in every month that breaks this, the smaller of the lake's empty room and its
    overflow.
    """
    costs, last = problem.costs + tie_break * _TIE_BREAK, start
    for turn in range(_MOST_NUDGES):
        # The first turn changes every cost, so it gains nothing by starting from the last basis.
        found = minimise(replace(problem, costs=costs * _SCALE), budget, last if turn else None)
        if (values := found.values) is None:
            break
        last = found
        if not (broken := gates.broken(values)).any():
            break
        over, charge = gates.over_m3s(values), _FIRST_NUDGE * _NUDGE_GROWTH**turn
        fills = broken & (gates.room_m3s(values[gates.volume]) < over)
        shuts = broken & ~fills
        costs[gates.volume[fills]] -= charge / gates.hm3_per_m3s[fills]
        costs[gates.full[shuts]] += charge * over[shuts] / np.maximum(values[gates.full[shuts]], 1e-6)
    return last
