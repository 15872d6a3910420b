"""Intakes, the plants that they feed, and their flows."""

from compliance.engine.intakes import (
    flow_by_factor,
    flow_of,
    full_load_flows,
    governing_intakes,
    nameplate_flow,
    opening_of,
    plants_fed,
    towers_of,
    units_served,
)
from compliance.hydraulics.submergence import FORMULAS

__all__ = [
    "FORMULAS",
    "flow_by_factor",
    "flow_of",
    "full_load_flows",
    "governing_intakes",
    "nameplate_flow",
    "opening_of",
    "plants_fed",
    "towers_of",
    "units_served",
]
