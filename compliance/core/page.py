"""The answer of a simulation or a study as data, for the terminal and for a page of charts alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from compliance.core.chart import Chart


@dataclass(frozen=True)
class Listing:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Page:
    """All text, figures included, is already in the reader's language."""

    title: str
    facts: Sequence[tuple[str, str]] = ()  # label and value, the answer first
    grids: Sequence[Listing] = ()
    notes: Sequence[str] = ()  # assumptions and warnings
    charts: Sequence[Chart] = ()
