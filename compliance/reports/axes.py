"""Scales for numbers, times and names, and the frame of a plot."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from compliance.language import month_names, number
from compliance.reports.drawing import (
    FONT_SIZE,
    GREY,
    LINE_HEIGHT,
    RULE,
    Drawing,
    Pen,
    Point,
    text_lines,
    text_width,
)
from compliance.reports.lettering import shortened

Floats = NDArray[np.float64]
Tick = tuple[float, str]
LARGEST = 1e300  # differences of figures up to this do not overflow
_TOP = 26
_MOST_LABELS = 10  # of years or times
_LABEL_GAP, _MARK_GAP = 10, 5  # the least space between labels, and between marks that have none
_YEAR_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_TIME_STEPS = {"h": (1, 3, 6, 12), "D": (1, 2, 7, 14), "M": (1, 2, 3, 6), "Y": _YEAR_STEPS}


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[Tick]
    marks: Sequence[float] = ()  # small ticks with no label

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def fits(self, length: float) -> bool:
        """Whether the labels keep apart when the axis is this long and horizontal."""
        scale = length / (self.high - self.low)
        return all(
            (right - left) * scale >= (text_width(one) + text_width(other)) / 2 + _LABEL_GAP
            for (left, one), (right, other) in pairwise(self.ticks)
        )


def number_axis(low: float, high: float, *, most: int = 6, whole: bool = False, snug: bool = False) -> Axis:
    """Round ticks from `low` to `high`. Unless `snug`, the axis grows to end on a tick."""
    if high - low <= max(abs(low), abs(high), 1e-3) * 1e-9:
        margin = abs(low) * 0.05 if abs(low) > 1e-9 else 1
        low, high = (low - margin if low else 0), high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor * most >= high - low)
    step = max(step, 1) if whole else step
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    if not snug:
        low, high = min(low, first * step), max(high, last * step)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    values = [index * step for index in range(first, last + 1)]
    slack = step * 1e-6
    return Axis(low, high, [(v, number(v, decimals)) for v in values if low - slack <= v <= high + slack])


def across_axis(low: float, high: float, length: float, *, whole: bool = False) -> Axis:
    """A horizontal axis of numbers, with as many round ticks as its length holds."""
    axes = (number_axis(low, high, most=most, whole=whole, snug=True) for most in (10, 6, 4, 3))
    return next((axis for axis in axes if axis.fits(length)), number_axis(low, high, most=2, snug=True))


def time_axis(low_s: float, high_s: float, length: float) -> Axis:
    """Ticks on round hours, days, months or years, with marks between. Times are seconds from 1970."""
    if high_s <= low_s:
        low_s, high_s = low_s - 86_400, high_s + 86_400
    finer: list[list[float]] = []
    for unit, times in _round_times(low_s, high_s, length / _MARK_GAP):
        seconds = times.astype(float).tolist()
        if len(times) <= _MOST_LABELS:
            axis = Axis(
                low_s, high_s, [(s, _time_label(t, unit)) for s, t in zip(seconds, times, strict=True)]
            )
            if axis.fits(length):
                return replace(axis, marks=next((marks for marks in finer if {*seconds} <= {*marks}), ()))
        finer.append(seconds)
    return Axis(low_s, high_s, ())


def _round_times(low_s: float, high_s: float, most: float) -> Iterator[tuple[str, NDArray[np.datetime64]]]:
    """The round times between two, with their unit, at each step that gives no more than `most`."""
    ends = np.array([low_s, high_s]).astype("datetime64[s]")
    for unit, steps in _TIME_STEPS.items():
        first, last = ends.astype(f"datetime64[{unit}]").astype(np.int64).tolist()
        origin = 1970 if unit == "Y" else 0
        for step in steps:
            if last - first <= step * most:
                counts = np.arange(first + -(first + origin) % step, last + 1, step)
                times = counts.astype(f"datetime64[{unit}]").astype("datetime64[s]")
                yield unit, times[times >= ends[0]]


def _time_label(time: np.datetime64, unit: str) -> str:
    year, month, day, hour = str(time).replace("T", "-").rsplit("-", 3)
    month = month_names()[int(month) - 1]
    labels = {
        "h": f"{int(day)} {month} {hour[:5]}",
        "D": f"{int(day)} {month} {year}",
        "M": f"{month} {year}",
    }
    return labels.get(unit, year)


def name_axis(names: Sequence[str], length: float) -> Axis:
    """A slot for each name, centred on 0, 1, 2… Where not all fit, every second or fifth one is shown."""
    count = max(len(names), 1)
    room_em = max((length / count - _LABEL_GAP - 1) / FONT_SIZE, 6)
    ticks = [(index, shortened(name, room_em)) for index, name in enumerate(names)]
    years = all(len(name) == 4 and name.isdecimal() for name in names)
    for step in _YEAR_STEPS if years else range(1, count + 1):
        first = -int(names[0]) % step if years and names else 0
        axis = Axis(-0.5, count - 0.5, ticks[first::step])
        if axis.fits(length) and not (years and len(axis.ticks) > _MOST_LABELS):
            break
    return axis


class Frame:
    """A plot's place on a drawing. `x` makes the horizontal axis for the length that is left to it."""

    def __init__(
        self, drawing: Drawing, x: Callable[[float], Axis], y: Axis, height: float = 190, margin: float = 16
    ) -> None:
        widest = max([16, *(text_width(label) for _, label in y.ticks)])
        self.left, self.right = 10 + min(widest, drawing.width / 3), drawing.width - margin
        self.top, self.bottom = _TOP, _TOP + height
        self.x_axis, self.y_axis = x(self.right - self.left), y

    def x(self, value: float) -> float:
        return self.left + _share(value, self.x_axis) * (self.right - self.left)

    def y(self, value: float) -> float:
        return self.bottom - _share(value, self.y_axis) * (self.bottom - self.top)

    def points(self, x: Floats | Sequence[float], y: Floats | Sequence[float]) -> list[Point]:
        pairs = zip(np.asarray(x).tolist(), np.asarray(y).tolist(), strict=True)
        return [(self.x(across), self.y(up)) for across, up in pairs]

    def draw(self, drawing: Drawing, x_label: str, y_label: str, grid: bool = True) -> float:
        """Draw the grid, the ticks and the labels. Returns the first free y below them."""
        drawing.text((0, 8), y_label, colour=GREY)
        for value, label in self.y_axis.ticks:
            y = self.y(value)
            drawing.line([(self.left - 3, y), (self.right if grid else self.left, y)], Pen(RULE, 0.8))
            drawing.text((self.left - 7, y), label, "end", GREY)
        marks = "".join(f"M{self.x(value):.1f},{self.bottom}v2.5" for value in self.x_axis.marks)
        drawing.path(marks, Pen(GREY, 0.5))
        drawing.line([(self.left, self.bottom), (self.right, self.bottom)], Pen(GREY, 0.8))
        free = 0.0
        for value, label in self.x_axis.ticks:
            x, half = self.x(value), text_width(label) / 2
            drawing.line([(x, self.bottom), (x, self.bottom + 5)], Pen(GREY, 0.8))
            x = min(max(x, half), drawing.width - half)
            if x - half >= free:  # the sheet's edge can push a label onto its neighbour
                drawing.text((x, self.bottom + 13), label, "middle", GREY)
                free = x + half + 3
        below = self.bottom + (22 if self.x_axis.ticks else 6)
        for line in text_lines(x_label, self.right - self.left):
            drawing.text(((self.left + self.right) / 2, below + 7), line, "middle", GREY)
            below += LINE_HEIGHT + 1
        return below


def _share(value: float, axis: Axis) -> float:
    """How far along the axis `value` lies, from 0 to 1. What is beyond an end stays at that end."""
    return (min(max(value, axis.low), axis.high) - axis.low) / (axis.high - axis.low)
