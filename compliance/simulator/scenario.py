"""What drives a run: the months, the inflows, the energy targets and the starting volumes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from compliance.core.dates import days_in

Floats = NDArray[np.float64]
DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])  # of a common year


@dataclass(frozen=True, eq=False)
class Period:
    months: NDArray[np.datetime64]

    @classmethod
    def starting(cls, first: str, count: int) -> "Period":
        return cls(np.datetime64(first, "M") + np.arange(count))

    def __len__(self) -> int:
        return len(self.months)

    @cached_property
    def names(self) -> list[str]:
        return list(map(str, self.months))

    @cached_property
    def calendar(self) -> NDArray[np.int64]:
        """0 for January."""
        return self.months.astype(np.int64) % 12

    @cached_property
    def hours(self) -> Floats:
        return 24 * days_in(self.months)

    @cached_property
    def hm3_per_m3s(self) -> Floats:
        return self.hours * 3600 / 1e6

    def repeating(self, twelve: Sequence[float] | Floats) -> Floats:
        return np.asarray(twelve, dtype=np.float64)[self.calendar]

    def energy_mwh(self, twelve: Sequence[float] | Floats) -> Floats:
        """The twelve are for 365 days. A leap February keeps its power, and so gains a day of energy."""
        stretch: Floats = self.hours / 24 / DAYS[self.calendar]
        return self.repeating(twelve) * stretch

    def monthly_means(self, values: Floats) -> Floats:
        """The mean of each calendar month; 0 for one that the period lacks."""
        return np.bincount(self.calendar, values, 12) / np.maximum(np.bincount(self.calendar, None, 12), 1)

    def typical_mwh(self, energy_mwh: Floats) -> Floats:
        """The twelve targets of a common year that are most like these."""
        return self.monthly_means(energy_mwh / self.energy_mwh(np.ones(12)))


@dataclass(frozen=True, eq=False)
class Scenario:
    """Series have a row a month. To run many scenarios at once, inflows have a column for each."""

    period: Period
    inflows_m3s: Mapping[str, Floats]
    start_hm3: Mapping[str, float]
    targets_mwh: Mapping[str, Floats] = field(default_factory=dict)
    system_mwh: Floats | None = None

    @property
    def width(self) -> tuple[int, ...]:
        """() for one scenario; else how many there are."""
        return max((flows.shape[1:] for flows in self.inflows_m3s.values()), default=())

    def during(self, rows: slice | NDArray[np.bool_]) -> "Scenario":
        """Some of its months, from the same starting volumes."""
        return Scenario(
            Period(self.period.months[rows]),
            {id: flows[rows] for id, flows in self.inflows_m3s.items()},
            self.start_hm3,
            {id: mwh[rows] for id, mwh in self.targets_mwh.items()},
            None if self.system_mwh is None else self.system_mwh[rows],
        )
