"""The styles that mark changed cells: each cell's own, with another fill."""

from typing import cast
from xml.dom import minidom

from compliance.formats.workbook.style import CHANGED


def children(parent: minidom.Element, tag: str) -> list[minidom.Element]:
    return [node for node in parent.childNodes if isinstance(node, minidom.Element) and node.localName == tag]


class MarkedStyles:
    """A workbook's styles.xml. If it lists no fills or styles, nothing can be marked."""

    def __init__(self, xml: bytes) -> None:
        self.document = minidom.parseString(xml or b"<styleSheet/>")
        root = cast(minidom.Element, self.document.documentElement)
        self._lists = [*children(root, "fills")[:1], *children(root, "cellXfs")[:1]]
        self._prefix = root.tagName.removesuffix("styleSheet")
        self._marked: dict[str, str] = {}
        self._fill = ""
        self.can_mark = len(self._lists) == 2 and bool(children(self._lists[1], "xf"))

    def marked(self, style: str) -> str:
        """The number of a style like this one, but for its fill."""
        fills, styles = self._lists
        if style not in self._marked:
            self._fill = self._fill or _append(fills, self._new_fill())
            known = {str(at): each for at, each in enumerate(children(styles, "xf"))}
            twin = cast(minidom.Element, known.get(style, known["0"]).cloneNode(True))
            twin.setAttribute("fillId", self._fill)
            twin.setAttribute("applyFill", "1")
            self._marked[style] = _append(styles, twin)
        return self._marked[style]

    def _new_fill(self) -> minidom.Element:
        fill, pattern, colour = (
            self.document.createElement(self._prefix + tag) for tag in ("fill", "patternFill", "fgColor")
        )
        pattern.setAttribute("patternType", "solid")
        colour.setAttribute("rgb", CHANGED.replace("#", "FF"))
        fill.appendChild(pattern).appendChild(colour)
        return fill


def _append(parent: minidom.Element, child: minidom.Element) -> str:
    """Gives its number in that list."""
    parent.appendChild(child)
    count = sum(isinstance(node, minidom.Element) for node in parent.childNodes)
    parent.setAttribute("count", str(count))
    return str(count - 1)
