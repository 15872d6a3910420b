"""A small SVG canvas. It uses no ids and no styles, so that pictures can share a page or enter a PDF."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Literal

from compliance.reports.lettering import plain, shortened, width_em, wrapped

Point = tuple[float, float]
WIDE, NARROW = 600, 310  # the sheet for paper and desktops, and the one for phones
FONT_SIZE = 12
LINE_HEIGHT = 15
_BOLD = 1.07  # how much wider bold letters are
FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"

INK, GREY, RULE, PAPER = "#1c2733", "#566373", "#dde2e8", "#ffffff"
BLUE, ORANGE, GREEN, PURPLE, RED = "#1b5e9b", "#b85c00", "#1c7a54", "#84499b", "#b3261e"
PALE_BLUE, MID_BLUE, PALE_ORANGE, PALE_GREY = "#dcebf7", "#a9cbe8", "#fbe3c4", "#e4e7eb"


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    svg: str
    narrow_svg: Callable[[], str] = field(compare=False)  # drawn on demand, since a PDF has no use for it


@dataclass(frozen=True)
class Pen:
    colour: str = INK
    width: float = 1.0
    dash: str = ""


class Drawing:
    """Shapes in painting order, on a sheet of a given width. y runs downwards."""

    def __init__(self, width: int) -> None:
        self.width, self.narrow = width, width < WIDE
        self._elements: list[str] = []

    def path(
        self,
        outline: str,
        pen: Pen | None = None,
        fill: str = "none",
        opacity: float = 1,
        at: Point | None = None,
    ) -> None:
        """Any outline in SVG's path notation, with its origin moved to `at`."""
        style = f'fill="{fill}"' + (f' fill-opacity="{opacity}"' if opacity < 1 else "")
        style += f' transform="translate({at[0]:.1f},{at[1]:.1f})"' if at else ""
        if pen:
            style += f' stroke="{pen.colour}" stroke-width="{pen.width}"'
            style += f' stroke-dasharray="{pen.dash}"' if pen.dash else ""
        if outline:
            self._elements.append(f'<path d="{outline}" {style}/>')

    def line(self, points: Iterable[Point], pen: Pen) -> None:
        self.path(through(points), pen)

    def shape(self, points: Iterable[Point], fill: str, pen: Pen | None = None) -> None:
        self.path(f"{through(points)}Z", pen, fill)

    def box(self, corner: Point, opposite: Point, fill: str, pen: Pen | None = None) -> None:
        self.path(rectangle(corner, opposite), pen, fill)

    def text(
        self,
        at: Point,
        text: str,
        anchor: Literal["start", "middle", "end"] = "start",
        colour: str = INK,
        bold: bool = False,
        room: float = WIDE,
    ) -> None:
        """One line, centred vertically on `at`, and cut short where it would leave its room or the sheet.

        Its length is stated, so that whatever font the reader has takes up the room that was planned.
        """
        x, y = at
        room = min(room, {"start": self.width - x, "middle": 2 * min(x, self.width - x), "end": x}[anchor])
        size = FONT_SIZE * (_BOLD if bold else 1)
        if words := shortened(" ".join(plain(text).split()), room / size + 0.01):
            style = f'text-anchor="{anchor}" fill="{colour}"' + (' font-weight="bold"' if bold else "")
            style += f' textLength="{width_em(words) * size:.1f}" lengthAdjust="spacingAndGlyphs"'
            self._elements.append(f'<text x="{x:.1f}" y="{y + 4:.1f}" {style}>{escape(words, False)}</text>')

    def svg(self, description: str, height: float) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {height:.0f}" role="img" '
            f'aria-label="{escape(plain(description))}" font-family="{FONTS}" font-size="{FONT_SIZE}" '
            f'text-rendering="geometricPrecision" stroke-linejoin="round">{"".join(self._elements)}</svg>'
        )


def picture(title: str, caption: str, draw: Callable[[Drawing], float]) -> Picture:
    """`draw` lays the picture out on a sheet of either width, and returns its height."""

    def svg(width: int) -> str:
        drawing = Drawing(width)
        return drawing.svg(caption or title, draw(drawing))

    return Picture(title, caption, svg(WIDE), lambda: svg(NARROW))


def text_width(text: str, bold: bool = False) -> float:
    return width_em(plain(text)) * FONT_SIZE * (_BOLD if bold else 1)


def text_lines(text: str, room: float, most: int = 2) -> list[str]:
    return wrapped(text, room / FONT_SIZE, most)


def through(points: Iterable[Point]) -> str:
    """The outline of a line through `points`."""
    pairs = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f"M{pairs}" if pairs else ""


def rectangle(corner: Point, opposite: Point) -> str:
    return f"M{corner[0]:.1f},{corner[1]:.1f}H{opposite[0]:.1f}V{opposite[1]:.1f}H{corner[0]:.1f}Z"


def circle(centre: Point, radius: float) -> str:
    arc = f"a{radius},{radius} 0 1 0"
    return f"M{centre[0] - radius:.1f},{centre[1]:.1f}{arc} {2 * radius},0{arc} {-2 * radius},0Z"


def diamond(centre: Point, radius: float) -> str:
    x, y = centre
    return f"{through([(x, y - radius), (x + radius, y), (x, y + radius), (x - radius, y)])}Z"


def arrowhead(tip: Point, direction: tuple[int, int]) -> str:
    (x, y), (dx, dy) = tip, direction
    corners = [(x - 7 * dx + side * dy, y - 7 * dy + side * dx) for side in (-3, 3)]
    return f"{through([tip, *corners])}Z"


def spread(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Places for labels: as near as may be to those `wanted`, in their order, and `gap` apart."""
    order = sorted(range(len(wanted)), key=wanted.__getitem__)
    runs: list[list[float]] = []  # labels that touch move as one, to the mean of their wishes
    for rank, index in enumerate(order):
        runs.append([wanted[index] - rank * gap])
        while len(runs) > 1 and sum(runs[-2]) / len(runs[-2]) > sum(runs[-1]) / len(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    last_start = high - (len(wanted) - 1) * gap
    starts = [max(low, min(sum(run) / len(run), last_start)) for run in runs for _ in run]
    places = {index: starts[rank] + rank * gap for rank, index in enumerate(order)}
    return [places[index] for index in range(len(wanted))]
