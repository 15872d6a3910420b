"""Power, energy and money for many run-of-river plants at once, and how to rank and show them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compliance.core.page import Listing
from compliance.hydraulics.power import power_mw
from compliance.hydrology.economics import annuity_factor, internal_rate, per_unit
from compliance.hydrology.records import Floats
from compliance.language import later, number, tr
from compliance.studies.run_of_river.assumptions import Assumptions, Criterion

# Each figure's heading and decimals.
_COLUMNS = {
    "head_m": (later("Head (m)"), 1),
    "design_flow_m3s": (later("Design flow (m³/s)"), 3),
    "power_kw": (later("Power (kW)"), 1),
    "energy_mwh_per_year": (later("Energy (MWh/year)"), 1),
    "capacity_factor_pct": (later("Capacity factor (%)"), 1),
    "cost": (later("Investment"), 0),
    "levelised_cost_per_kwh": (later("Levelised cost per kWh"), 4),
    "npv": (later("NPV"), 0),
    "irr_pct": (later("IRR (%)"), 1),
    "payback_years": (later("Payback (years)"), 1),
}
_MONEY = ("cost", "levelised_cost_per_kwh", "npv", "irr_pct", "payback_years")
# The figure that each criterion reads, 1 if more is better, and its winner's name.
CRITERIA: dict[Criterion, tuple[str, int, str]] = {
    "npv": ("npv", 1, later("Highest NPV")),
    "irr": ("irr_pct", 1, later("Highest IRR")),
    "payback": ("payback_years", -1, later("Shortest payback")),
    "levelised-cost": ("levelised_cost_per_kwh", -1, later("Lowest levelised cost")),
    "energy": ("energy_mwh_per_year", 1, later("Most energy")),
}


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A value a plant for each figure. NaN where it does not exist, or the assumptions do not give it."""

    figures: dict[str, Floats]

    def ranking(self, criterion: Criterion) -> NDArray[np.intp]:
        """The best first. Of equals, the one with more energy, and then the smaller."""
        key, sign, _ = CRITERIA[criterion]
        keys = (self.figures["power_kw"], -self.figures["energy_mwh_per_year"], -sign * self.figures[key])
        return np.lexsort([_without_noise(values) for values in keys])

    def best(self, criterion: Criterion) -> int | None:
        """None if no plant has the figure, as when none ever pays back."""
        first = int(self.ranking(criterion)[0])
        return first if math.isfinite(self.figures[CRITERIA[criterion][0]][first]) else None

    def plant(self, index: int) -> dict[str, float | None]:
        return {key: plain(values[index]) for key, values in self.figures.items()}

    def column(self, key: str) -> tuple[str, Floats, int]:
        """The heading, values and decimals to show. Sums as long as those in pesos go in millions."""
        label, decimals = _COLUMNS[key]
        if key in ("cost", "npv") and (self.figures["cost"] >= 1e8).any():
            return tr("{figure} (millions)", figure=tr(label)), self.figures[key] / 1e6, 1
        return tr(label), self.figures[key], decimals

    def shown(self, key: str, index: int) -> str:
        _, values, decimals = self.column(key)
        return number(values[index], decimals) if math.isfinite(values[index]) else "-"

    def grids(
        self, heading: str, rows: Sequence[tuple[str, int]], physical: Sequence[str]
    ) -> Iterator[Listing]:
        """The named plants in two tables, since one would not fit a terminal."""
        money = [key for key in _MONEY if np.isfinite(self.figures[key]).any()]
        for title, keys in ((tr("Power and energy"), physical), (tr("Money"), money)):
            if keys:
                cells = [[name, *(self.shown(key, index) for key in keys)] for name, index in rows]
                yield Listing(title, [heading, *(self.column(key)[0] for key in keys)], cells)


@np.errstate(all="ignore")  # what overflows is shown as having no value
def appraise(given: Assumptions, head_m: Floats, design_m3s: Floats, turbined_m3s: Floats) -> Appraisal:
    """Each plant's power, energy and money, by the usual discounting of equal yearly sums.

    P    = g × η × Qd × H          the power, kW
    E    = g × η × Qt × H × t      the energy, kWh a year
    C    = a × P^b × H^c           the investment, by the user's cost law
    B    = E × price − u × C       the net income a year, after upkeep at the share u of C
    NPV  = B × A − C
    LCOE = (C ÷ A + u × C) ÷ E     the levelised cost of a kWh

    Qd  `design_m3s`, m³/s
    Qt  `turbined_m3s`: the mean flow through the turbines while the plant is in service, m³/s
    H   `head_m`, m
    t   the hours in service a year
    A   the annuity factor over the plant's life, years
    g is 9.81 m/s² and η the efficiency. Money is in the user's currency.
    """
    power_kw = 1000 * power_mw(design_m3s, head_m, given.efficiency)
    energy_kwh = 1000 * power_mw(turbined_m3s, head_m, given.efficiency) * given.hours_per_year
    cost = np.full_like(power_kw, np.nan)
    if given.law:
        a, b, c = given.law
        built = power_kw > 0
        cost[built] = a * power_kw[built] ** b * head_m[built] ** c
    life_years = given.life_years or 1
    annuity = float(annuity_factor((given.rate_pct or 0) / 100, life_years))
    upkeep = cost * (given.upkeep_pct or 0) / 100
    annual_cost = cost / annuity + upkeep
    income = energy_kwh * (given.price_per_kwh or np.nan) - upkeep
    payback_years = per_unit(cost, income)
    return Appraisal(
        {
            "head_m": head_m,
            "design_flow_m3s": design_m3s,
            "power_kw": power_kw,
            "energy_mwh_per_year": energy_kwh / 1000,
            "capacity_factor_pct": 100 * per_unit(energy_kwh, power_kw * 8760),
            "cost": cost,
            "annual_cost": annual_cost,
            "levelised_cost_per_kwh": per_unit(annual_cost, energy_kwh),
            "net_income_per_year": income,
            "npv": income * annuity - cost,
            "irr_pct": 100 * internal_rate(payback_years, life_years),
            "payback_years": payback_years,
        }
    )


def ecological_flow_m3s(given: Assumptions, mean_m3s: Floats) -> Floats:
    return given.ecological_flow_m3s + given.ecological_flow_pct / 100 * np.maximum(mean_m3s, 0)


def assumptions_grid(given: Assumptions) -> Listing:
    return Listing(tr("Assumptions"), [tr("Assumption"), tr("Value")], list(given.rows()))


def plain(value: float) -> float | None:
    """A figure for JSON, without binary noise."""
    return float(f"{value:.12g}") if math.isfinite(value) else None


def _without_noise(values: Floats) -> Floats:
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(mantissa.round(10), exponent))
