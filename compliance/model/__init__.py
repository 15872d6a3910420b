"""Submission format 1. No I/O."""

from compliance.model.base import Asset, Node
from compliance.model.plant import Chain, Plant
from compliance.model.reservoir import Intake, Reservoir
from compliance.model.submission import Submission
from compliance.model.table import Table
from compliance.model.waterways import Conduit, MinorSeries, Pump, River, Withdrawal

__all__ = [
    "Asset",
    "Chain",
    "Conduit",
    "Intake",
    "MinorSeries",
    "Node",
    "Plant",
    "Pump",
    "Reservoir",
    "River",
    "Submission",
    "Table",
    "Withdrawal",
]
