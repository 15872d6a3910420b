"""Levels named in the margin of a plot."""

from collections.abc import Sequence
from dataclasses import dataclass

from compliance.reports.axes import Frame
from compliance.reports.drawing import GREY, LINE_HEIGHT, Drawing, Pen, spread, text_width

_GAP = 31
NUMBERS_MARGIN = 28  # on a narrow sheet the margin holds only each callout's number


@dataclass(frozen=True)
class Callout:
    level_m: float
    name: str
    detail: str
    pen: Pen
    start: float | None  # the x from which its line runs; None for a level that is off the plot
    bold: bool = False


def draw_callouts(drawing: Drawing, frame: Frame, callouts: Sequence[Callout], below: float) -> float:
    """A line at each level, led to a label that keeps clear of the others. Returns the first free y.

    On a narrow sheet the line leads to a number, and the labels are listed from `below`.
    """
    if drawing.narrow:
        callouts = sorted(callouts, key=lambda callout: -callout.level_m)
    levels = [frame.y(callout.level_m) for callout in callouts]
    places = spread(levels, LINE_HEIGHT if drawing.narrow else _GAP, frame.top - 10, frame.bottom - 8)
    edge, lead = frame.right, 14 if drawing.narrow else 21
    for number, (callout, y, place) in enumerate(zip(callouts, levels, places, strict=True), 1):
        colour = callout.pen.colour
        if callout.start is not None:
            drawing.line([(callout.start, y), (edge, y)], callout.pen)
            drawing.line([(edge, y), (edge + lead - 5, place), (edge + lead, place)], Pen(colour, 0.7))
        if drawing.narrow:
            if callout.start is not None:
                drawing.text((edge + lead + 4, place), str(number), colour=colour, bold=True)
            below = _list(drawing, number, callout, below)
        else:
            drawing.text((edge + lead + 4, place - 7), callout.name, colour=colour, bold=callout.bold)
            drawing.text((edge + lead + 4, place + 7), callout.detail, colour=GREY)
    return below


def _list(drawing: Drawing, number: int, callout: Callout, top: float) -> float:
    """A numbered entry, on one line if it fits. Returns the first free y."""
    y, x = top + 10, 16 + text_width(callout.name, callout.bold) + 8
    drawing.text((1, y), str(number), colour=callout.pen.colour, bold=True)
    drawing.text((16, y), callout.name, colour=callout.pen.colour, bold=callout.bold)
    if x + text_width(callout.detail) > drawing.width:
        x, y = 16, y + LINE_HEIGHT
    drawing.text((x, y), callout.detail, colour=GREY)
    return y + 8
