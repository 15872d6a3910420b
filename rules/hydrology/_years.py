"""A monthly record seen year by year: its complete years, and those that copy another."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Times = NDArray[np.datetime64]
Years = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Annual:
    """The calendar years that have all twelve months."""

    years: Years
    means_m3s: Floats


def complete_years(months: Times, flows_m3s: Floats) -> Annual:
    """`months` rise, with no repeats."""
    year_of = months.astype("datetime64[Y]").astype(np.int64) + 1970
    years, counts = np.unique(year_of, return_counts=True)
    rows = flows_m3s[np.repeat(counts == 12, counts)].reshape(-1, 12)
    # An exact sum, so that equal years have equal means and binary noise is never taken for a signal.
    means = np.array([math.fsum(row) for row in (rows / 12).tolist()])
    return Annual(years[counts == 12], means)


def copied_years(months: Times, flows_m3s: Floats) -> list[tuple[np.datetime64, np.datetime64]]:
    """The first month of each year that repeats an earlier one, and of that earlier year.

    A year is any twelve months in a row, since offices often keep theirs by seasons.
    """
    numbers, flows = months.astype(np.int64).tolist(), flows_m3s.tolist()
    first_seen: dict[tuple[float, ...], int] = {}
    pairs: list[tuple[int, int]] = []
    for row, (first, last) in enumerate(zip(numbers, numbers[11:], strict=False)):
        if last - first == 11:
            original = first_seen.setdefault((first % 12, *flows[row : row + 12]), row)
            if original != row and (not pairs or row >= pairs[-1][0] + 12):
                pairs.append((row, original))
    return [(months[row], months[original]) for row, original in pairs]
