"""What CREG's forms say beyond the declared figures: the arcs' dates, and the demand by year."""

from datetime import date

from compliance.model import Withdrawal
from compliance.model.waterways import Transfer
from compliance.simulator.assets import declared
from compliance.simulator.network import Monthly


def is_retired(arc: Transfer, declared_on: date) -> bool:
    return arc.in_service_until is not None and arc.in_service_until < _month(declared_on)


def is_future(arc: Transfer, declared_on: date) -> bool:
    return arc.in_service_from is not None and arc.in_service_from > _month(declared_on)


def _month(day: date) -> str:
    return day.isoformat()[:7]


def demand_m3s(withdrawal: Withdrawal) -> Monthly | None:
    """The declared months, scaled up where a filed year is above their mean.

    Months of 1 and 3 m³/s in turn, with a year of 4, become 2 and 6.
    """
    months: Monthly | None = declared(withdrawal, "demand_m3s")
    highest_m3s = max(withdrawal.demand_by_year_m3s, default=0.0)
    if months is None or highest_m3s <= (mean_m3s := sum(months) / 12):
        return months
    return tuple(month * highest_m3s / mean_m3s if mean_m3s else highest_m3s for month in months)
