"""A model holds its limits year by year. Only the years from the declaration's on can depart from it."""

from dataclasses import replace

import numpy as np

from compliance.diff.sites import NET_WITHDRAWAL
from compliance.diff.values import ComparedValue
from compliance.formats.sddp.export_limits import limit_settings
from compliance.formats.sddp.schedules import year_in_force
from compliance.formats.sddp.sites import SddpSite

LIMITS = {
    "declared.min_guide_curve_hm3": "vmin",
    "declared.max_guide_curve_hm3": "vmxo",
    "declared.flood_volume_hm3": "vesp",
    NET_WITHDRAWAL: "rieg",
}
_FILES = LIMITS | {"min_outflow_m3s": "mnto"}


def in_force(
    value: ComparedValue, site: SddpSite, imported_in: int, declared_in: int
) -> tuple[ComparedValue, list[int]]:
    """The model's value as it stands when the declaration is made, and the years in which it is another."""
    years = limit_settings(site, _FILES[value.key]).years if value.key in _FILES else {}
    taken, due = (year_in_force(years, year) for year in (imported_in, declared_in))
    if taken is None or due is None:
        return value, []
    others = [
        year
        for year, months in years.items()
        if year >= declared_in
        and any(month not in (None, usual) for month, usual in zip(months, years[due], strict=True))
    ]
    before, after = (np.array(years[year], dtype=float) for year in (taken, due))
    # A vesp that was read as storage rises as the flood volume falls.
    sign = -1 if _FILES[value.key] == "vesp" and not np.allclose(before, value.content) else 1
    months = np.round(value.content + sign * (after - before), 9)
    return replace(value, content=tuple(months.tolist())), others
