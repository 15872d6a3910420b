"""Faults in a record of flows, found as the studies find them. The names in `__all__` are public."""

from compliance.hydrology.records import gaps, span
from compliance.hydrology.wild import wild_rows

__all__ = ["gaps", "span", "wild_rows"]
