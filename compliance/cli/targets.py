"""Paths that the user gives for a new submission."""

from pathlib import Path


def names_a_file(path: Path) -> bool:
    """Whether the path ends as a file's name does, so that a folder should not be made with that name."""
    return path.suffix.lower() in (".xlsx", ".xls", ".xlsm", ".ods", ".csv", ".zip", ".yaml", ".yml")
