"""Comparing tables. The names in `__all__` are public."""

from compliance.hydrology.copies import is_copy

__all__ = ["is_copy"]
