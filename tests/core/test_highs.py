import math

import numpy as np
import pytest

from compliance.core.highs import LinearProblem, WorkBudget, minimise


def knapsack(whole, least=-np.inf):
    """Items worth 10, 7 and 5 weigh 6, 5 and 4, and 9 may be carried. The first weight comes in two parts."""
    entries = np.zeros(4, int), np.array([0, 0, 1, 2]), np.array([2.0, 4, 5, 4])
    limits = np.array([least]), np.array([9.0])
    return LinearProblem(
        -np.array([10.0, 7, 5]), np.zeros(3), np.ones(3), entries, *limits, np.arange(3 * whole)
    )


def market_split(rows=5, columns=50):
    """Whole numbers that must halve several random sums at once. No search for them ends soon."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, columns)).astype(float)
    matrix, halves = np.hstack([weights, np.eye(rows), -np.eye(rows)]), weights.sum(axis=1) // 2
    costs, high = np.repeat([0.0, 1.0], [columns, 2 * rows]), np.repeat([1, np.inf], [columns, 2 * rows])
    entries = *matrix.nonzero(), matrix[matrix.nonzero()]
    return LinearProblem(costs, 0 * costs, high, entries, halves, halves, np.arange(columns))


@pytest.mark.parametrize(("whole", "worth"), [(False, 10 + 7 * 3 / 5), (True, 12)])
def test_an_optimum_is_its_own_bound(whole, worth):
    answer = minimise(knapsack(whole), WorkBudget(1e9))
    assert (answer.is_optimal, answer.cost, answer.bound) == (
        True,
        pytest.approx(-worth),
        pytest.approx(-worth),
    )


def test_finding_nothing_is_no_proof_that_there_is_nothing():
    assert minimise(knapsack(True, least=10), WorkBudget(1e9)).is_infeasible
    spent = minimise(knapsack(True), WorkBudget(0))
    assert (spent.values, spent.is_infeasible, spent.bound) == (None, False, -math.inf)


def test_a_hard_search_ends_with_its_budget_and_always_at_the_same_place():
    whole = WorkBudget(4e8)
    first, second = (minimise(market_split(), budget) for budget in (whole.share(0.5), WorkBudget(2e8)))
    assert not first.is_optimal
    assert first.bound < first.cost == second.cost
    assert whole.left <= 2e8
