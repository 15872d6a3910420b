"""Copies of release 0.1's `cno512` import these from here. New packs take them from `compliance.kit`."""

from compliance.core.chart import Chart, Guide, Series

__all__ = ["Chart", "Guide", "Series"]
