"""The faults and years of a record of flows, as the studies find them. The names in `__all__` are public."""

from compliance.hydrology.records import gaps, span
from compliance.hydrology.wild import wild_rows
from compliance.model.table import TableData
from compliance.studies.enficc.cascade import years_upstream
from compliance.studies.enficc.horizon import months_known, shared_years, whole_years
from compliance.tables.units import PLAIN

__all__ = [
    "gaps",
    "months_known",
    "shared_years",
    "span",
    "unit_sizes_m3s",
    "whole_years",
    "wild_rows",
    "years_upstream",
]


def unit_sizes_m3s(flows: TableData) -> set[float]:
    """The units that its files were written in: 0.001 for litres a second."""
    return {PLAIN[reading.units.get("flow_m3s", "m3/s")].size for reading in flows.readings}
