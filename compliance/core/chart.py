"""A chart as data, so that rules and studies can ask for one without drawing it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

Values = Sequence[Any] | NDArray[Any]  # numbers; along x, also datetime64 values or names


@dataclass(frozen=True)
class Series:
    label: str
    x: Values
    y: Values  # NaN leaves a gap
    style: Literal["line", "step", "bars", "points", "highlight"] = "line"


@dataclass(frozen=True)
class Band:
    label: str
    x: Values
    low: Values
    high: Values


@dataclass(frozen=True)
class Guide:
    """A reference line right across the chart."""

    label: str
    value: Any
    axis: Literal["x", "y"] = "y"


@dataclass(frozen=True)
class Chart:
    """All text is already in the reader's language."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    guides: Sequence[Guide] = ()
    bands: Sequence[Band] = ()
    caption: str = ""  # what to see in it; also its text alternative
