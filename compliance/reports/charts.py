"""A `Chart` drawn as SVG."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from compliance.core.chart import Chart, Guide, Series, Values
from compliance.language import tr
from compliance.reports.axes import (
    LARGEST,
    Axis,
    Floats,
    Frame,
    across_axis,
    name_axis,
    number_axis,
    time_axis,
)
from compliance.reports.drawing import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MID_BLUE,
    ORANGE,
    PAPER,
    PURPLE,
    RED,
    Drawing,
    Pen,
    Picture,
    Point,
    circle,
    diamond,
    picture,
    rectangle,
    through,
)
from compliance.reports.legend import SWATCH, LegendKey, draw_legend

# Dashes differ as well as colours, for readers who cannot tell the colours apart.
_LINES = (
    Pen(BLUE, 1.6),
    Pen(ORANGE, 1.6, "5 2"),
    Pen(GREEN, 1.6, "2 2"),
    Pen(PURPLE, 1.6, "8 2 2 2"),
    Pen(GREY, 1),
)
_GUIDES = (
    Pen(INK, 1.1, "7 3"),
    Pen(PURPLE, 1.4, "1.5 2.5"),
    Pen(GREEN, 1.1, "9 3 2 3"),
    Pen(RED, 1.1, "3 3"),
)
_BARS = (MID_BLUE, ORANGE, "#7cc4a4", PURPLE, GREY)
_BANDS = (BLUE, ORANGE, GREEN, PURPLE)
_REACH = 10  # a guide this many times beyond the data would flatten it


def draw_chart(chart: Chart) -> Picture:
    return picture(chart.title, chart.caption, partial(_draw, chart))


class _PlottedSeries(NamedTuple):
    series: Series
    x: Floats
    y: Floats


class _PlottedBand(NamedTuple):
    label: str
    x: Floats
    low: Floats
    high: Floats


class _Plot:
    """What a chart shows, with every value as a number."""

    def __init__(self, chart: Chart) -> None:
        self.across = across = _HorizontalValues(chart)
        self.styles = {series.style for series in chart.series}
        self.lines = [_PlottedSeries(s, across.read(s.x), _figures(s.y)) for s in chart.series]
        self.bands = [
            _PlottedBand(b.label, across.read(b.x), _figures(b.low), _figures(b.high)) for b in chart.bands
        ]
        self.guides = [(guide, self._position(guide)) for guide in chart.guides]
        self.bar_xs = [line.x for line in self.lines if line.series.style == "bars"]
        self.slot = _smallest_gap(self.bar_xs, 86_400 if across.times else 1)  # the room for a group of bars

    def _position(self, guide: Guide) -> float:
        read = self.across.read if guide.axis == "x" else _figures
        return float(read([guide.value])[0])

    def x_range(self) -> tuple[float, float]:
        xs = [line.x for line in self.lines] + [band.x for band in self.bands]
        xs += [x + side * self.slot for x in self.bar_xs for side in (-0.5, 0.5)]
        first, last = _extent(xs, self._guides_on("x"))
        has_points = bool(self.styles & {"points", "highlight"})
        margin = (last - first) * 0.02 if has_points and self.across.times else 0  # keeps them off the edge
        return first - margin, last + margin

    def y_range(self) -> tuple[float, float]:
        ys = [line.y for line in self.lines] + [y for band in self.bands for y in (band.low, band.high)]
        if self.bar_xs:  # bars stand on zero
            ys.append(np.zeros(1))
        return _extent(ys, self._guides_on("y"))

    def _guides_on(self, axis: str) -> list[float]:
        return [position for guide, position in self.guides if guide.axis == axis]


def _draw(chart: Chart, drawing: Drawing) -> float:
    """From the back to the front: axes, bands, series, guides and highlights. Gives the height."""
    plot = _Plot(chart)
    x_axis = partial(plot.across.axis, *plot.x_range())
    frame = Frame(drawing, x_axis, _vertical_axis(*plot.y_range()), margin=8 if drawing.narrow else 16)
    below = frame.draw(drawing, chart.x_label, chart.y_label)
    band_keys = _draw_bands(drawing, frame, plot)
    series_keys = _draw_series(drawing, frame, plot.lines, plot.slot, centred=bool(plot.across.names))
    guide_keys = [_draw_guide(drawing, frame, *guide, pen) for guide, pen in zip(plot.guides, cycle(_GUIDES))]
    _draw_highlights(drawing, frame, plot.lines)
    return draw_legend(drawing, series_keys + band_keys + guide_keys, below, frame.left)


def _draw_bands(drawing: Drawing, frame: Frame, plot: _Plot) -> list[LegendKey]:
    keys = []
    for (label, x, low, high), colour in zip(plot.bands, cycle(_BANDS)):
        if plot.across.names and "line" not in plot.styles:
            (x, low), high = _stepped(x, low, centred=True), high.repeat(2)
        drawing.path(_band(frame, x, low, high), fill=colour, opacity=0.18)
        keys.append(LegendKey(label, SWATCH, fill=colour, opacity=0.18))
    return keys


def _draw_highlights(drawing: Drawing, frame: Frame, lines: Sequence[_PlottedSeries]) -> None:
    for series, x, y in lines:
        if series.style == "highlight":
            marks = "".join(diamond(point, 5.5) for point in _known(frame, x, y))
            drawing.path(marks, Pen(PAPER), INK)


class _HorizontalValues:
    """The horizontal values of a chart as numbers, be they numbers, times or names."""

    def __init__(self, chart: Chart) -> None:
        columns = [*(series.x for series in chart.series), *(band.x for band in chart.bands)]
        filled = [np.asarray(column) for column in columns if len(column)]
        self.whole = all(column.dtype.kind in "iu" for column in filled)
        filled += [np.asarray([guide.value]) for guide in chart.guides if guide.axis == "x"]
        first = filled[0][0] if filled else 0
        self.times = isinstance(first, np.datetime64 | date)
        names = (str(name) for column in filled for name in column) if isinstance(first, str) else ()
        self.names = {name: index for index, name in enumerate(dict.fromkeys(names))}

    def read(self, values: Values) -> Floats:
        if self.names:
            return np.array([self.names.get(str(name), math.nan) for name in values], dtype=float)
        if self.times:
            times = np.asarray(values, dtype="datetime64[s]")
            return np.where(np.isnat(times), math.nan, times.astype(float))
        return _figures(values)

    def axis(self, low: float, high: float, length: float) -> Axis:
        if self.names:
            return name_axis(list(self.names), length)
        if self.times:
            return time_axis(low, high, length)
        return across_axis(low, high, length, whole=self.whole)


def _figures(values: Values) -> Floats:
    figures = np.asarray(values, dtype=float)
    return np.where(np.isfinite(figures), figures.clip(-LARGEST, LARGEST), math.nan)


def _extent(columns: Sequence[Floats], guides: Sequence[float]) -> tuple[float, float]:
    """The least and greatest of the data, and of the guides that are not wildly far from it."""
    values = np.concatenate([np.empty(0), *columns])
    ends = [float(end(values)) for end in (np.nanmin, np.nanmax) if not np.isnan(values).all()]
    reach = _REACH * max(map(abs, ends), default=0) or math.inf
    ends += [value for value in guides if abs(value) <= reach]
    return min(ends, default=0), max(ends, default=1)


def _vertical_axis(low: float, high: float) -> Axis:
    """The vertical axis, with a little room below so that only zero lies on the plot's base."""
    axis = number_axis(low, high)
    return replace(axis, low=min(axis.low, low - (axis.high - axis.low) * 0.04)) if axis.low else axis


def _smallest_gap(columns: Sequence[Floats], default: float) -> float:
    gaps = np.diff(np.unique(np.concatenate([np.empty(0), *columns])))
    return float(min(gaps[np.isfinite(gaps)], default=default))


def _draw_series(
    drawing: Drawing, frame: Frame, lines: Sequence[_PlottedSeries], slot: float, centred: bool
) -> list[LegendKey]:
    """Bars first, so that they hide nothing. Highlights get their key here, and are drawn last of all."""
    keys = []
    bars = [line for line in lines if line.series.style == "bars"]
    for index, ((series, x, y), fill) in enumerate(zip(bars, cycle(_BARS))):
        width = 0.8 * slot / len(bars)
        drawing.path(_bars(frame, x - 0.4 * slot + index * width, y, width), fill=fill)
        keys.append(LegendKey(series.label, SWATCH, fill=fill))
    pens = cycle(_LINES)
    for series, x, y in lines:
        if series.style == "highlight":
            keys.append(LegendKey(series.label, diamond((12, 0), 5.5), fill=INK))
        elif series.style == "points":
            colour = next(pens).colour
            spots = dict.fromkeys((round(a), round(b)) for a, b in _known(frame, x, y))
            drawing.path(
                "".join(circle(spot, 2.5 if len(spots) < drawing.width / 4 else 1.5) for spot in spots),
                fill=colour,
            )
            keys.append(LegendKey(series.label, circle((12, 0), 2.5), fill=colour))
        elif series.style != "bars":
            pen = next(pens)
            x, y = _stepped(x, y, centred) if series.style == "step" else (x, y)
            draw_line(drawing, frame, x, y, replace(pen, width=1) if len(x) > 250 else pen)
            keys.append(LegendKey(series.label, pen=pen))
    return keys


def draw_line(drawing: Drawing, frame: Frame, x: Floats, y: Floats, pen: Pen) -> None:
    runs = [frame.points(*_thinned(frame, x[run], y[run])) for run in _runs(x, y)]
    drawing.path("".join(through(run) for run in runs if len(run) > 1), pen)
    drawing.path("".join(circle(run[0], 1.8) for run in runs if len(run) == 1), fill=pen.colour)


def _draw_guide(drawing: Drawing, frame: Frame, guide: Guide, value: float, pen: Pen) -> LegendKey:
    if not (frame.x_axis if guide.axis == "x" else frame.y_axis).holds(value):
        return LegendKey(tr("{label} (off the scale)", label=guide.label), pen=pen)
    if guide.axis == "x":
        drawing.line([(frame.x(value), frame.top), (frame.x(value), frame.bottom)], pen)
    else:
        drawing.line([(frame.left, frame.y(value)), (frame.right, frame.y(value))], pen)
    return LegendKey(guide.label, pen=pen)


def _runs(*columns: Floats) -> Iterator[slice]:
    """The stretches in which no column has a gap."""
    known = ~np.isnan(columns).any(axis=0)
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False))
    return map(slice, edges[::2], edges[1::2])


def _known(frame: Frame, x: Floats, y: Floats) -> list[Point]:
    known = ~(np.isnan(x) | np.isnan(y))
    return frame.points(x[known], y[known])


def _thinned(frame: Frame, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """No more points than the eye can tell apart, with every peak and trough kept."""
    count = frame.right - frame.left
    if len(x) <= 2 * count:
        return x, y
    strips = ((x - frame.x_axis.low) / (frame.x_axis.high - frame.x_axis.low) * count).astype(int)
    order = np.lexsort((y, strips))
    starts = np.flatnonzero(np.diff(strips[order], prepend=-1))
    kept = np.unique([0, len(x) - 1, *order[starts], *order[starts - 1]])
    return x[kept], y[kept]


def _stepped(x: Floats, y: Floats, centred: bool) -> tuple[Floats, Floats]:
    """Each value holds across its name's slot, or else until the next x."""
    starts, ends = (x - 0.5, x + 0.5) if centred else (x, np.append(x[1:], x[-1:]))
    return np.column_stack([starts, ends]).ravel(), y.repeat(2)


def _bars(frame: Frame, left: Floats, y: Floats, width: float) -> str:
    corners = zip(_known(frame, left, y), _known(frame, left + width, y * 0), strict=True)
    return "".join(rectangle(top, (max(right, top[0] + 0.4), base)) for top, (right, base) in corners)


def _band(frame: Frame, x: Floats, low: Floats, high: Floats) -> str:
    def edge(run: slice, y: Floats) -> list[Point]:
        return frame.points(*_thinned(frame, x[run], y[run]))

    return "".join(f"{through(edge(run, low) + edge(run, high)[::-1])}Z" for run in _runs(x, low, high))
