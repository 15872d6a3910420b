"""Levels named in the margin of a plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from compliance.reports.axes import Frame
from compliance.reports.drawing import GREY, Drawing, Pen, spread

_GAP = 31


@dataclass(frozen=True)
class Callout:
    level_m: float
    name: str
    detail: str
    pen: Pen
    start: float | None  # the x from which its line runs; None for a level that is off the plot
    bold: bool = False


def draw_callouts(drawing: Drawing, frame: Frame, callouts: Sequence[Callout]) -> None:
    """A line at each level, led to a label that keeps clear of the others."""
    levels = [frame.y(callout.level_m) for callout in callouts]
    places = spread(levels, _GAP, frame.top - 10, frame.bottom - 8)
    edge = frame.right
    for callout, y, place in zip(callouts, levels, places, strict=True):
        if callout.start is not None:
            drawing.line([(callout.start, y), (edge, y)], callout.pen)
            drawing.line([(edge, y), (edge + 16, place), (edge + 21, place)], Pen(callout.pen.colour, 0.7))
        drawing.text((edge + 25, place - 6.5), callout.name, colour=callout.pen.colour, bold=callout.bold)
        drawing.text((edge + 25, place + 6.5), callout.detail, colour=GREY)
