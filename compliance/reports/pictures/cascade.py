"""The layout of the cascade."""

from functools import partial
from itertools import accumulate

from compliance.engine.figures import quantity
from compliance.language import later, tr
from compliance.model import Asset, Plant, Submission
from compliance.model.base import unit_of
from compliance.reports.drawing import (
    BLUE,
    GREY,
    INK,
    LINE_HEIGHT,
    PALE_GREY,
    PALE_ORANGE,
    PAPER,
    Drawing,
    Pen,
    Picture,
    Point,
    arrowhead,
    circle,
    diamond,
    picture,
    text_lines,
)
from compliance.reports.legend import LegendKey, draw_legend
from compliance.reports.pictures.network import DiagramReach, NetworkDiagram, arrange

_ROW = 24
_ROWS_A_SHEET = 32
_LANE = 26
_OTHERS = Pen(GREY, 1, "2 2")  # the ring around another agent's asset
_WAVES = "M-7,-2q3.5,-4 7,0t7,0M-7,3q3.5,-4 7,0t7,0"
_THIN = Pen(INK, 1.2)
_SYMBOLS = {
    "reservoirs": ("M0,-8L9,7H-9Z", Pen(BLUE), BLUE),
    "plants": (f"{circle((0, 0), 7.5)}M-4.5,0q2.25,-5 4.5,0t4.5,0", _THIN, PAPER),
    "rivers": (_WAVES, Pen(BLUE, 1.6), "none"),
    "minor_series": (_WAVES, Pen(BLUE, 0.9), "none"),
    "conduits": ("M-4,-7V7H4V-7Z", _THIN, PALE_GREY),
    "pumps": (f"{circle((0, 0), 7.5)}M0,-7L6,4H-6Z", _THIN, PAPER),
    "withdrawals": (diamond((0, 0), 7.5), _THIN, PALE_ORANGE),
}
_REACHES = {
    "flow": (later("Course of the water"), Pen(BLUE, 1.5)),
    "spill": (later("Spill"), Pen(BLUE, 1.1, "4 3")),
    "member": (later("Part of an aggregate"), Pen(GREY, 1.2, "1.5 2.5")),
}
_FIGURES = ("useful_volume_hm3", "net_capacity_mw", "discharge_arc_m3s", "pumping_arc_m3s")


def draw_cascade(submission: Submission) -> list[Picture]:
    """As many sheets as it takes, and none if nothing is linked."""
    network = arrange(submission)
    if not network.trunks:
        return []
    ids = list(network.rows)
    count = -(-len(ids) // _ROWS_A_SHEET)
    size = -(-len(ids) // count)
    caption = tr("Water runs down the page, except where an arrow says otherwise. Figures are as declared.")
    pictures = []
    for index in range(count):
        title = tr("Layout of the cascade") + (f" ({index + 1}/{count})" if count > 1 else "")
        assets = [submission.get(Asset, id) for id in ids[index * size : (index + 1) * size]]
        pictures.append(picture(title, caption, partial(_draw, network, assets, submission)))
    return pictures


def _draw(network: NetworkDiagram, assets: list[Asset], submission: Submission, drawing: Drawing) -> float:
    return _CascadePicture(network, assets, submission, drawing).draw()


class _CascadePicture:
    """A row for each asset. What is said of it stands beside its name, or under it on a narrow sheet."""

    def __init__(
        self, network: NetworkDiagram, assets: list[Asset], submission: Submission, drawing: Drawing
    ) -> None:
        self.network, self.assets, self.drawing = network, assets, drawing
        lanes = 1 + max([*network.lanes.values(), *network.detours.values()])
        self.lane_width = min(_LANE, drawing.width * (0.28 if drawing.narrow else 0.32) / lanes)
        self.names_x = self._x(lanes - 1) + max(self.lane_width - 4, 16)
        self.about_x = self.names_x + (0 if drawing.narrow else (drawing.width - self.names_x) * 0.4)
        room = drawing.width - self.about_x - 2
        most = 3 if drawing.narrow else 1  # a full sheet must fit a page of the PDF
        self.about = [text_lines(" · ".join(_about(asset, submission)), room, most) for asset in assets]
        self.heights = [_ROW + (len(lines) * LINE_HEIGHT if drawing.narrow else 0) for lines in self.about]
        self.tops = [0, *accumulate(self.heights)]
        self.height = self.tops[-1]

    def draw(self) -> float:
        drawing = self.drawing
        for row in range(0, len(self.assets), 2):
            drawing.box((0, self.tops[row]), (drawing.width, self.tops[row + 1]), "#f4f6f8")
        reaches = [reach for reach in (*self.network.trunks, *self.network.detours) if self._crosses(reach)]
        for reach in reaches:
            self._draw_reach(reach)
        drawing.box((0, self.height), (drawing.width, self.height + 2 * _ROW), PAPER)  # reaches leave
        for asset, about in zip(self.assets, self.about, strict=True):
            self._draw_asset(asset, about)
        kinds = {reach.kind for reach in reaches}
        keys = [LegendKey(tr(name), pen=pen) for kind, (name, pen) in _REACHES.items() if kind in kinds]
        if any(asset.owner for asset in self.assets):
            keys.append(LegendKey(tr("Stated to be another agent's"), circle((12, 0), 7), _OTHERS))
        return draw_legend(drawing, keys, self.height)

    def _x(self, lane: int) -> float:
        return 16 + lane * self.lane_width

    def _place(self, id: str) -> Point:
        """An asset on another sheet stands just beyond this one's edge."""
        row = self.network.rows[id] - self.network.rows[self.assets[0].id]
        top = -_ROW if row < 0 else self.tops[min(row, len(self.assets))]
        return self._x(self.network.lanes[id]), top + _ROW / 2

    def _crosses(self, reach: DiagramReach) -> bool:
        top, bottom = sorted(self._place(id)[1] for id in (reach.source, reach.target))
        return top < self.height and bottom > 0

    def _draw_reach(self, reach: DiagramReach) -> None:
        (x, y), (to_x, to_y) = self._place(reach.source), self._place(reach.target)
        pen = _REACHES[reach.kind][1]
        if reach in self.network.detours:
            side = self._x(self.network.detours[reach])
            self.drawing.line([(x + 9, y + 3), (side, y + 3), (side, to_y - 3), (to_x + 14, to_y - 3)], pen)
            self.drawing.path(arrowhead((to_x + 9, to_y - 3), (-1, 0)), fill=pen.colour)
        elif x == to_x:
            self.drawing.line([(x, y + 7), (x, to_y - 7)], pen)
        else:
            self.drawing.path(f"M{x - 9:.1f},{y:.1f}Q{to_x:.1f},{y:.1f} {to_x:.1f},{y + 14:.1f}", pen)

    def _draw_asset(self, asset: Asset, about: list[str]) -> None:
        drawing, (x, y) = self.drawing, self._place(asset.id)
        outline, pen, fill = _SYMBOLS[asset.block]
        if asset.owner:
            drawing.path(circle((x, y), 11), _OTHERS, PAPER)
            pen, fill = Pen(GREY, pen.width), fill if fill == "none" else PAPER
        drawing.path(outline, pen, fill, at=(x, y))
        room = drawing.width if drawing.narrow else self.about_x - self.names_x - 8
        colour = GREY if asset.owner else INK
        drawing.text((self.names_x, y), asset.name or asset.id, colour=colour, bold=True, room=room)
        for index, line in enumerate(about, 1 if drawing.narrow else 0):
            drawing.text((self.about_x, y + index * LINE_HEIGHT), line, colour=GREY)


def _about(asset: Asset, submission: Submission) -> list[str]:
    declared = dict(getattr(asset, "declared", ()))
    figures = [quantity(declared[key], unit_of(key)) for key in _FIGURES if declared.get(key) is not None]
    if asset.block == "reservoirs":
        figures = [tr("{volume} useful", volume=figure) for figure in figures]
    chain = submission.chain_of(asset) if isinstance(asset, Plant) else None
    owner = [tr("Belongs to {owner}", owner=asset.owner)] if asset.owner else []
    member = [f"{tr(chain.noun)}: {chain.name or chain.id}"] if chain else []
    return [tr(asset.noun), *owner, *figures, *member]
