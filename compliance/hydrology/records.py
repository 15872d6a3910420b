"""The gaps in a record of days or months."""

from importlib import import_module
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from compliance.core.dates import DAY, MONTH

Floats = NDArray[np.float64]
Times = NDArray[np.datetime64]


def gaps(times: Times) -> list[tuple[np.datetime64, np.datetime64]]:
    """The first and last step of each run missing from `times`: rising numpy datetime64 days or months."""
    before = np.flatnonzero(np.diff(times).astype(np.int64) > 1)
    step = DAY if times.dtype == "datetime64[D]" else MONTH
    return [(times[index] + step, times[index + 1] - step) for index in before]


def missing_steps(times: Times) -> int:
    return int((np.diff(times).astype(np.int64) - 1).sum())


def span(first: object, last: object) -> str:
    """A run of days or months as messages write it: "1981-12:1982-02", or "1981-05" for one alone."""
    return str(first) if first == last else f"{first}:{last}"


if not TYPE_CHECKING:  # or mypy would accept any name from this module

    def __getattr__(name: str) -> object:
        """Copies of release 0.1's `hydrology` pack import these from here. The bundled pack has them now."""
        if name not in ("Annual", "Years", "complete_years", "copied_years"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("compliance_rules.hydrology._years"), name)
