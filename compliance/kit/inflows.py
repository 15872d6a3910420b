"""The faults and years of a record of flows, as the studies find them. The names in `__all__` are public."""

from compliance.hydrology.records import gaps, span
from compliance.hydrology.wild import wild_rows
from compliance.studies.enficc.cascade import years_upstream
from compliance.studies.enficc.horizon import months_known, shared_years, whole_years

__all__ = ["gaps", "months_known", "shared_years", "span", "whole_years", "wild_rows", "years_upstream"]
