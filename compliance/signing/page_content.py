"""Where a report's page has text or drawings, so that a later signature's stamp is kept off them.

It reads signed pages alone, so it knows only the operators that Typst writes.
"""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pyhanko.pdf_utils.generic import ContentOpReading, DictionaryObject, read_object

Point = tuple[float, float]
Matrix = list[float]  # a, b, c, d, e, f, as PDF writes them
_TOKEN = re.compile(rb"\s*(?:([A-Za-z][A-Za-z*]*)|([-+.\d]+)|(?=\S))")
_OPERAND = ContentOpReading.GRAPHIC_OPS
_DESCENT, _ASCENT = -0.25, 0.8  # of the font's size


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Box":
        x, y = zip(*points, strict=True)
        return cls(min(x), min(y), max(x), max(y))

    @classmethod
    def of(cls, rectangle: Iterable[float]) -> "Box":
        """A PDF rectangle may give any two opposite corners."""
        return cls.around(_corners(*map(float, rectangle)))

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.top - self.bottom)

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.bottom < other.top and other.bottom < self.top


def content_boxes(page: DictionaryObject) -> Iterator[Box]:
    """One around each run of text, painted path and picture."""
    resources = page["/Resources"]
    frames: list[list[Matrix]] = [[]]  # the transformations in force, outermost first, at each depth
    path: list[Point] = []
    text: Matrix = []
    font: Any = None
    size = 0.0
    for operator, given in _operations(page["/Contents"]):
        match operator:
            case "q":
                frames.append(frames[-1].copy())
            case "Q":
                frames.pop()
            case "cm":
                frames[-1].append(given)
            case "Tm":
                text = given
            case "Tf":
                font, size = resources["/Font"][given[0]], given[1]
            case "Tj" | "TJ":
                ems = _width_em(given[0] if operator == "TJ" else given, font)
                yield _placed(_corners(0, _DESCENT * size, ems * size, _ASCENT * size), [*frames[-1], text])
            case "m" | "l" | "c" | "v" | "y":
                path += zip(given[::2], given[1::2], strict=True)
            case "re":
                x, y, width, height = given
                path += _corners(x, y, x + width, y + height)
            case "n":
                path = []
            case "f" | "f*" | "S" | "s" | "B" | "B*" if path:
                yield _placed(path, frames[-1])
                path = []
            case "Do":
                picture = resources["/XObject"][given[0]]
                yield _placed(_corners(*map(float, picture.get("/BBox", (0, 0, 1, 1)))), frames[-1])


def _operations(content: Any) -> Iterator[tuple[str, list[Any]]]:
    """Each operator with its operands. pyHanko's own parser takes the operator `f` for `false`."""
    data, at = content.data, 0
    stream, operands = io.BytesIO(data), list[Any]()
    while token := _TOKEN.match(data, at):
        at = stream.seek(token.end())
        if token[1]:
            yield token[1].decode(), operands
            operands = []
        elif token[2]:
            operands.append(float(token[2]))
        else:
            operands.append(read_object(stream, content.container_ref, in_content_stream=_OPERAND))
            at = stream.tell()


def _width_em(run: Iterable[Any], font: DictionaryObject) -> float:
    """`run` has strings of two-byte glyphs, and kerning between them."""
    ranges = list(font["/DescendantFonts"][0]["/W"]) if "/DescendantFonts" in font else []
    spans = zip(ranges[::3], ranges[1::3], ranges[2::3], strict=True)
    widths = {glyph: float(width) for first, last, width in spans for glyph in range(first, last + 1)}
    total = 0.0
    for part in run:
        if isinstance(part, str | bytes):
            codes: bytes = part.original_bytes  # type: ignore[union-attr]
            total += sum(
                widths.get(int.from_bytes(codes[at : at + 2]), 1000) for at in range(0, len(codes), 2)
            )
        else:
            total -= float(part)
    return total / 1000


def _corners(left: float, bottom: float, right: float, top: float) -> list[Point]:
    return [(left, bottom), (left, top), (right, bottom), (right, top)]


def _placed(points: list[Point], matrices: list[Matrix]) -> Box:
    for a, b, c, d, e, f in reversed(matrices):
        points = [(a * x + c * y + e, b * x + d * y + f) for x, y in points]
    return Box.around(points)
