"""Copies of release 0.1's `cno512` import these from here. New packs take them from `compliance.kit`."""

from compliance.core.dates import DAY, MONTH

__all__ = ["DAY", "MONTH"]
