"""Paths that the user gives for a new submission."""

from pathlib import Path


def names_a_file(path: Path) -> bool:
    """A folder with such a name would only mislead."""
    return path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".ods", ".csv", ".zip", ".yaml", ".yml")
