"""Copies of release 0.1's `operation` pack import these. New packs use `compliance.kit.cascade`."""

from compliance.studies.reservoir.firm_energy import firm_charts
from compliance.studies.reservoir.firm_energy import ruled_firm_energy as firm_energy  # 0.1 had no optimum

__all__ = ["firm_charts", "firm_energy"]
