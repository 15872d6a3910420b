"""One set of formulas for one scenario and for many.

A `Value` is a float, or an array with one entry a scenario. numpy is ten times slower than plain Python on
single numbers, so the few operations in which the two differ come from an `Arithmetic`.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

Value = Any  # never changed in place: `a += b` would alter an array that others hold
T = TypeVar("T")

TINY = 1e-30  # stands in for a zero divisor
UNLIMITED = 1e15  # finite, so that limits can be added and subtracted
MAX_ITERATIONS = 200


class Lookup:
    """Straight lines between points. Past either end it keeps the last value."""

    def __init__(self, x: Iterable[float], y: Iterable[float]) -> None:
        self.x, self.y = [float(value) for value in x], [float(value) for value in y]
        self._arrays = np.array(self.x), np.array(self.y)

    def one(self, x: float) -> float:
        xs, ys = self.x, self.y
        i = bisect_right(xs, x)
        if 0 < i < len(xs):
            return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
        return ys[-1 if i else 0]

    def many(self, x: Value) -> Value:
        return np.interp(x, *self._arrays)


@dataclass(frozen=True, slots=True)
class Arithmetic:
    min: Callable[[Value, Value], Value]
    max: Callable[[Value, Value], Value]
    where: Callable[[Value, Value, Value], Value]
    any: Callable[[Value], Any]
    at: Callable[[Lookup, Value], Value]
    sin: Callable[[Value], Value]
    asin: Callable[[Value], Value]

    def share(self, available: Value, wanted: Value) -> Value:
        """How much of `wanted` there is, from 0 to 1."""
        return self.max(self.min(available, wanted), 0.0) / self.max(wanted, TINY)


FLOATS = Arithmetic(
    min=lambda a, b: a if a < b else b,
    max=lambda a, b: a if a > b else b,
    where=lambda condition, a, b: a if condition else b,
    any=bool,
    at=Lookup.one,
    sin=math.sin,
    asin=math.asin,
)
ARRAYS = Arithmetic(np.minimum, np.maximum, np.where, np.count_nonzero, Lookup.many, np.sin, np.arcsin)


def total(values: Sequence[Value]) -> Value:
    """Like `sum`, without the cost of adding an array to 0."""
    return sum(values[1:], values[0]) if values else 0.0


class NotSettledError(ArithmeticError):
    """An iteration ran out of steps."""


def settle(
    step: Callable[[Value], tuple[Value, T]],
    x: Value,
    low: Value,
    high: Value,
    within: float,
    arithmetic: Arithmetic,
) -> T:
    """What `step` reports at an x that it leaves unchanged. It must keep x between `low` and `high`.

    Secant steps, and halving of the bracket wherever they stop gaining.
    """
    last_x = last_gap = None
    for attempt in range(MAX_ITERATIONS):
        moved, report = step(x)
        gap = moved - x
        unsettled = abs(gap) > within
        if not arithmetic.any(unsettled):
            return report
        if last_gap is not None:
            run = x - last_x
            fall = (last_gap - gap) * run
            moved = arithmetic.where(fall > 0, x + gap * run * run / arithmetic.max(fall, TINY), moved)
        if attempt > 2:  # most months are settled by now, and never pay for a bracket
            low, high = arithmetic.where(gap > 0, x, low), arithmetic.where(gap < 0, x, high)
            gaining = (2 * abs(gap) < abs(last_gap)) & (low <= moved) & (moved <= high)  # type: ignore[arg-type]
            moved = arithmetic.where(gaining, moved, (low + high) / 2)
        last_x, last_gap = x, gap
        x = arithmetic.where(unsettled, arithmetic.min(arithmetic.max(moved, low), high), x)
    raise NotSettledError
