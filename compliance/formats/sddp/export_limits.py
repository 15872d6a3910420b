"""Guide curves, flood volume, minimum outflow and withdrawals, as SDDP's year-by-year limits."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from compliance.core.notes import Notes
from compliance.formats.sddp.case import MonthlyLimits, Vesp
from compliance.formats.sddp.schedules import year_in_force
from compliance.formats.sddp.sites import SddpSite, Sites
from compliance.language import tr
from compliance.problems import InputError

YEARS_WRITTEN = 10
AUTOMATIC_PENALTY = -1
_Year = Annotated[int, Field(ge=1800, le=2200)]
Months = Sequence[float]


class LimitSettings(BaseModel, extra="forbid", allow_inf_nan=False, defer_build=True):
    """What an `sddp` block may hold for one file of limits."""

    penalty: float | None = None
    priority: int | None = None
    first_year: _Year | None = None
    last_year: _Year | None = None
    years: dict[_Year, Annotated[list[float | None], Field(min_length=12, max_length=12)]] = {}


def limit_settings(site: SddpSite, key: str) -> LimitSettings:
    try:
        return LimitSettings.model_validate(site.sddp.get(key, {}))
    except ValidationError as error:
        message = tr(
            "sddp.{key} takes numbers under penalty, priority, first_year and last_year, "
            "and twelve for each year under years.",
            key=key,
        )
        raise InputError.at(site.asset.where("sddp"), message) from error


def net_withdrawals_m3s(sites: Sites, notes: Notes) -> dict[SddpSite, list[float]]:
    """Demand less its return, added up at the first site downstream."""
    totals: dict[SddpSite, list[float]] = {}
    for withdrawal in sites.submission.withdrawals:
        site = sites.reached_by(withdrawal.from_)
        demand_m3s, return_pct = withdrawal.declared.demand_m3s, withdrawal.declared.return_factor_pct
        if site is None or demand_m3s is None:
            notes.add(tr("A withdrawal with no demand, or no plant downstream, was left out."), withdrawal.id)
            continue
        total = totals.setdefault(site, [0.0] * 12)
        for month in range(12):
            total[month] += demand_m3s[month] * (1 - (return_pct[month] if return_pct else 0) / 100)
        if return_pct and any(return_pct) and sites.reached_by(withdrawal.returns_to) is not site:
            remark = tr("A withdrawal is written net of its return, as if that came back where it was taken.")
            notes.add(remark, withdrawal.id)
    return totals


def monthly_values(site: SddpSite, net_withdrawal_m3s: Months | None, vesp: Vesp) -> dict[str, Months | None]:
    """What each file of limits should hold for the site."""
    values: dict[str, Months | None] = dict.fromkeys(("vmin", "vmxo", "vesp", "mnto"))
    if reservoir := site.reservoir:
        declared, outflow_m3s = reservoir.declared, reservoir.min_outflow_m3s
        flood_hm3, top_hm3 = declared.flood_volume_hm3, declared.max_technical_volume_hm3
        values |= {"vmin": declared.min_guide_curve_hm3, "vmxo": declared.max_guide_curve_hm3}
        if vesp == "empty":
            values["vesp"] = flood_hm3
        elif flood_hm3 and top_hm3 is not None:
            values["vesp"] = [top_hm3 - space_hm3 for space_hm3 in flood_hm3]
        # An import that had its one figure in chidro gets no file that its source lacked.
        if outflow_m3s and (len(set(outflow_m3s)) > 1 or "mnto" in site.sddp or not site.is_imported):
            values["mnto"] = outflow_m3s
    return values | {"rieg": net_withdrawal_m3s}


def limits_of(
    site: SddpSite, key: str, months: Months | None, year: int, notes: Notes
) -> MonthlyLimits | None:
    settings = limit_settings(site, key)
    years = settings.years
    if months is not None and not _same(months, years, year):
        first = settings.first_year or min(years, default=year)
        last = max(first, settings.last_year or max(years, default=first + YEARS_WRITTEN - 1))
        years = {each: list(months) for each in range(first, last + 1)}
        notes.add(
            tr("Monthly limits are repeated for each year from {first} to {last}.", first=first, last=last)
        )
    if not years:
        return None
    values = {
        "code": site.code,
        "name": site.name,
        "penalty": settings.penalty,
        "priority": settings.priority,
    }
    if settings.penalty is None and not site.is_imported:
        if key in ("vmin", "vmxo"):
            values["penalty"] = AUTOMATIC_PENALTY
            notes.add(tr("The penalty on a guide curve is -1, which lets SDDP work it out."))
        elif key == "mnto":
            notes.add(tr("The penalty on minimum outflow was left blank."))
    return MonthlyLimits(values, site.asset.where(), years)


def _same(months: Months, years: dict[int, list[float | None]], year: int) -> bool:
    """Whether the imported years still agree with what is declared."""
    chosen = year_in_force(years, year)
    return chosen is not None and all(
        abs(one - (other or 0)) < 1e-6 for one, other in zip(months, years[chosen], strict=True)
    )
