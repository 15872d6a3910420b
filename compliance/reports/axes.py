"""Scales for numbers, times and names, and the frame of a plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compliance.language import month_names, number
from compliance.reports.drawing import FONT_SIZE, GREY, RULE, WIDTH, Drawing, Pen, Point, text_width
from compliance.reports.lettering import shortened

Floats = NDArray[np.float64]
Tick = tuple[float, str]
LARGEST = 1e300  # differences of figures up to this do not overflow
_TOP = 26
_TIME_STEPS = (
    ("h", (1, 3, 6, 12)),
    ("D", (1, 2, 7, 14)),
    ("M", (1, 2, 3, 6)),
    ("Y", (1, 2, 5, 10, 20, 50, 100, 200, 500, 2000)),
)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[Tick]

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high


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


def time_axis(low_s: float, high_s: float, most: int = 8) -> Axis:
    """Ticks on round hours, days, months or years. Times are seconds from 1970."""
    if high_s <= low_s:
        low_s, high_s = low_s - 86_400, high_s + 86_400
    ends = np.array([low_s, high_s]).astype("datetime64[s]")
    for unit, steps in _TIME_STEPS:
        first, last = ends.astype(f"datetime64[{unit}]").astype(np.int64).tolist()
        if step := next((step for step in steps if last - first <= step * most), None):
            break
    origin = 1970 if unit == "Y" else 0
    counts = [count for count in range(first, last + 1) if (count + origin) % (step or 5000) == 0]
    times = np.array(counts, dtype=int).astype(f"datetime64[{unit}]").astype("datetime64[s]")
    ticks = [(float(time.astype(np.int64)), _time_label(time, unit)) for time in times]
    return Axis(low_s, high_s, [tick for tick in ticks if tick[0] >= low_s])


def _time_label(time: np.datetime64, unit: str) -> str:
    year, month, day, hour = str(time).replace("T", "-").rsplit("-", 3)
    month = month_names()[int(month) - 1]
    labels = {
        "h": f"{int(day)} {month} {hour[:5]}",
        "D": f"{int(day)} {month} {year}",
        "M": f"{month} {year}",
    }
    return labels.get(unit, year)


def name_axis(names: Sequence[str]) -> Axis:
    """A slot for each name, centred on 0, 1, 2…"""
    count = max(len(names), 1)
    room_em = max((WIDTH - 70) / count / FONT_SIZE - 0.5, 6)
    return Axis(-0.5, count - 0.5, [(index, shortened(name, room_em)) for index, name in enumerate(names)])


class Frame:
    """A plot's place on a drawing."""

    def __init__(self, x: Axis, y: Axis, height: float = 190, right: float = WIDTH - 16) -> None:
        self.x_axis, self.y_axis = x, y
        self.left = 10 + max([16, *(text_width(label) for _, label in y.ticks)])
        self.right, self.top, self.bottom = right, _TOP, _TOP + height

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
        drawing.line([(self.left, self.bottom), (self.right, self.bottom)], Pen(GREY, 0.8))
        ticks = self.x_axis.ticks
        if len(ticks) > 1:
            widest = max(text_width(label) for _, label in ticks)
            ticks = ticks[:: math.ceil((widest + 5) / (self.x(ticks[1][0]) - self.x(ticks[0][0])))]
        for value, label in ticks:
            x, half = self.x(value), text_width(label) / 2
            drawing.line([(x, self.bottom), (x, self.bottom + 4)], Pen(GREY, 0.8))
            drawing.text((min(max(x, half), WIDTH - half), self.bottom + 13), label, "middle", GREY)
        if x_label:
            drawing.text(((self.left + self.right) / 2, self.bottom + 29), x_label, "middle", GREY)
        return self.bottom + (38 if x_label else 22 if ticks else 6)


def _share(value: float, axis: Axis) -> float:
    """How far along the axis `value` lies, from 0 to 1. What is beyond an end stays at that end."""
    return (min(max(value, axis.low), axis.high) - axis.low) / (axis.high - axis.low)
