"""A plant's ENFICC: each year's, the base, the curve of probability, and the additional energy."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc.balance import Flows
from compliance.studies.enficc.layout import SiteId
from compliance.studies.enficc.nodes import BalanceNode, StorageLimits

KWH_PER_MW_DAY = 24_000


@dataclass(frozen=True, eq=False)
class Operation:
    """How a plant, and what is optimised with it, run over its years. Its own node comes last."""

    nodes: tuple[BalanceNode, ...]
    period: Period
    firm_m3s: Floats  # a figure a year
    flows: Mapping[SiteId, Flows]


@dataclass(frozen=True)
class Unfinished:
    """A search that ran out of work. Each year's firm flow lies between these two, which have no `flows`."""

    month: str  # the first of the year in which it stopped
    least: Operation
    most: Operation


@dataclass(frozen=True, eq=False)
class Enficc:
    plant: str
    _operation: Operation

    @cached_property
    def years(self) -> dict[int, int]:
        """Each year's firm energy in kWh a day, by the year of its May."""
        first = int(self._operation.period.names[0][:4])
        return dict(enumerate(map(whole_kwh, self._operation.firm_m3s * self._kwh_per_day_per_m3s), first))

    @property
    def base_kwh_per_day(self) -> int:
        return min(self.years.values())

    @property
    def critical_year(self) -> int:
        """The earliest that set the base."""
        return min(self.years, key=self.years.__getitem__)

    def pss_kwh_per_day(self, pss_pct: float) -> int:
        """The year nearest to this probability of being exceeded; on a tie, the one with less energy."""
        ranked = sorted(self.years.values())
        place = (100 - Fraction(str(pss_pct))) * (len(ranked) - 1) / 100
        return ranked[math.ceil(place - Fraction(1, 2))]

    def year_at(self, pss_pct: float) -> int:
        """The earliest with that energy."""
        kwh = self.pss_kwh_per_day(pss_pct)
        return next(year for year, energy in self.years.items() if energy == kwh)

    def generated_kwh_per_day(self, year: int) -> dict[str, int]:
        """By month, from May."""
        operation, months = self._operation, self._months(year)
        turbined_m3s = operation.flows[operation.nodes[-1].id].turbined / operation.period.hm3_per_m3s
        energies = map(whole_kwh, turbined_m3s[months] * self._kwh_per_day_per_m3s)
        return dict(zip(operation.period.names[months], energies, strict=True))

    def reservoirs(self, year: int) -> Iterator[tuple[str, StorageLimits, Floats]]:
        """Those that it is optimised with, and their volumes at each month's end, on the declared datum."""
        for node in reversed(self._operation.nodes):
            if node.storage and isinstance(node.id, str):  # a tailrace stores nothing
                stored_hm3 = self._operation.flows[node.id].stored[self._months(year)]
                yield node.id, node.storage, node.storage.floor_hm3 + stored_hm3

    @property
    def most_kwh_per_day(self) -> int:
        """At full flow."""
        return whole_kwh(self._operation.nodes[-1].turbines_m3s * self._kwh_per_day_per_m3s)

    def _months(self, year: int) -> slice:
        first = 12 * (year - min(self.years))
        return slice(first, first + 12)

    @property
    def _kwh_per_day_per_m3s(self) -> float:
        """Of its node's flow. Plants on one reservoir share it in proportion to what each can turbine."""
        home = self._operation.nodes[-1]
        own = next(plant for plant in home.plants if plant.id == self.plant)
        return own.most_m3s and own.most_m3s / home.turbines_m3s * own.factor_mw_per_m3s * KWH_PER_MW_DAY


def whole_kwh(kwh: float) -> int:
    """To the nearest, as XM's figures are, once the noise of floats and of the solver is gone."""
    return math.floor(round(kwh, 2) + 0.5)
