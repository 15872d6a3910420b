"""The key under a picture."""

from collections.abc import Sequence
from dataclasses import dataclass

from compliance.language import tr
from compliance.reports.drawing import LINE_HEIGHT, Drawing, Pen, text_lines, text_width

_MOST = 14
_SAMPLE_WIDTH = 30


@dataclass(frozen=True)
class LegendKey:
    """A label and its sample: an outline drawn around (12, 0)."""

    label: str
    outline: str = "M0,0H24"
    pen: Pen | None = None
    fill: str = "none"
    opacity: float = 1


SWATCH = "M4,-5H20V5H4Z"


def draw_legend(drawing: Drawing, keys: Sequence[LegendKey], top: float, left: float = 0) -> float:
    """Set the keys in rows from `top`. Returns the first free y below them."""
    keys = [key for key in keys if key.label]
    if len(keys) > _MOST:
        keys = [*keys[: _MOST - 1], LegendKey(tr("and {count} more", count=len(keys) - _MOST + 1), "")]
    left = 0 if drawing.narrow else left
    x, y, bottom = left, top + 11, top
    for key in keys:
        lines = text_lines(key.label, drawing.width - left - _SAMPLE_WIDTH, 3 if drawing.narrow else 2) or [
            ""
        ]
        width = _SAMPLE_WIDTH + max(map(text_width, lines))
        if x > left and x + width > drawing.width:
            x, y = left, bottom + 8
        drawing.path(key.outline, key.pen, key.fill, key.opacity, at=(x, y))
        for index, line in enumerate(lines):
            drawing.text((x + _SAMPLE_WIDTH, y + index * LINE_HEIGHT), line)
        x, bottom = x + width + 12, max(bottom, y + len(lines) * LINE_HEIGHT - 6)
    return bottom + 2
