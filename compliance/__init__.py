"""Audit a hydro generator's declared parameters against Acuerdo CNO 512 and Resolución CREG 071.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from compliance.version import VERSION

if TYPE_CHECKING:
    from compliance.api import check, load, simulate
    from compliance.engine import Case, Outcome, Report, Result, rule
    from compliance.language import tr
    from compliance.model import (
        Chain,
        Conduit,
        MinorSeries,
        Plant,
        Pump,
        Reservoir,
        River,
        Submission,
        Withdrawal,
    )
    from compliance.problems import InputError
    from compliance.simulator.result import Simulation

__version__ = VERSION
__all__ = [
    "Case",
    "Chain",
    "Conduit",
    "InputError",
    "MinorSeries",
    "Outcome",
    "Plant",
    "Pump",
    "Report",
    "Reservoir",
    "Result",
    "River",
    "Simulation",
    "Submission",
    "Withdrawal",
    "check",
    "load",
    "rule",
    "simulate",
    "tr",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `compliance --help` does not wait for pandas.
    if name in __all__:
        for home in ("language", "problems", "model", "engine", "api"):
            module = import_module(f"compliance.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'compliance' has no attribute {name!r}")
