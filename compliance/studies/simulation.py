"""Copies of release 0.1's `operation` pack import these. New packs use `compliance.kit.cascade`."""

from compliance.simulator.page import MOST_CHARTS, period_text

__all__ = ["MOST_CHARTS", "period_text"]
