"""The layout of the cascade."""

from compliance.engine.case import quantity
from compliance.language import later, tr
from compliance.model import Asset, Plant, Submission
from compliance.model.base import unit_of
from compliance.reports import drawing as ink
from compliance.reports.drawing import Drawing, Pen, Picture, Point, arrowhead, circle, diamond
from compliance.reports.legend import Key, draw_legend
from compliance.reports.lettering import shortened
from compliance.reports.pictures.network import Network, Reach, arrange

_ROW = 24
_ROWS_A_SHEET = 32
_LANE, _ALL_LANES = 26, 190
_WAVES = "M-7,-2q3.5,-4 7,0t7,0M-7,3q3.5,-4 7,0t7,0"
_THIN = Pen(ink.INK, 1.2)
_SYMBOLS = {
    "reservoirs": ("M0,-8L9,7H-9Z", Pen(ink.BLUE), ink.BLUE),
    "plants": (f"{circle((0, 0), 7.5)}M-4.5,0q2.25,-5 4.5,0t4.5,0", _THIN, ink.PAPER),
    "rivers": (_WAVES, Pen(ink.BLUE, 1.6), "none"),
    "minor_series": (_WAVES, Pen(ink.BLUE, 0.9), "none"),
    "conduits": ("M-4,-7V7H4V-7Z", _THIN, ink.PALE_GREY),
    "pumps": (f"{circle((0, 0), 7.5)}M0,-7L6,4H-6Z", _THIN, ink.PAPER),
    "withdrawals": (diamond((0, 0), 7.5), _THIN, ink.PALE_ORANGE),
}
_REACHES = {
    "flow": (later("Course of the water"), Pen(ink.BLUE, 1.5)),
    "spill": (later("Spill"), Pen(ink.BLUE, 1.1, "4 3")),
    "member": (later("Part of an aggregate"), Pen(ink.GREY, 1.2, "1.5 2.5")),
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
    pictures = []
    for index in range(count):
        title = tr("Layout of the cascade") + (f" ({index + 1}/{count})" if count > 1 else "")
        pictures.append(_Sheet(network, ids[index * size : (index + 1) * size]).draw(submission, title))
    return pictures


class _Sheet:
    def __init__(self, network: Network, ids: list[str]) -> None:
        self.network, self.ids = network, ids
        self.drawing = Drawing()
        self.height = len(ids) * _ROW
        self.lanes = 1 + max([*network.lanes.values(), *network.detours.values()])
        self.lane_width = min(_LANE, _ALL_LANES / self.lanes)

    def draw(self, submission: Submission, title: str) -> Picture:
        drawing = self.drawing
        for row in range(0, len(self.ids), 2):
            drawing.box((0, row * _ROW), (ink.WIDTH, (row + 1) * _ROW), "#f4f6f8")
        reaches = [reach for reach in (*self.network.trunks, *self.network.detours) if self._crosses(reach)]
        for reach in reaches:
            self._draw_reach(reach)
        drawing.box((0, self.height), (ink.WIDTH, self.height + 2 * _ROW), ink.PAPER)  # where reaches leave
        for id in self.ids:
            self._draw_asset(submission.get(Asset, id), submission)
        kinds = {reach.kind for reach in reaches}
        keys = [Key(tr(name), pen=pen) for kind, (name, pen) in _REACHES.items() if kind in kinds]
        caption = tr(
            "Water runs down the page, except where an arrow says otherwise. Figures are as declared."
        )
        return drawing.picture(title, caption, draw_legend(drawing, keys, self.height))

    def _x(self, lane: int) -> float:
        return 16 + lane * self.lane_width

    def _place(self, id: str) -> Point:
        """An asset on another sheet stands just beyond this one's edge."""
        row = self.network.rows[id] - self.network.rows[self.ids[0]]
        return self._x(self.network.lanes[id]), (min(max(row, -1), len(self.ids)) + 0.5) * _ROW

    def _crosses(self, reach: Reach) -> bool:
        top, bottom = sorted(self._place(id)[1] for id in (reach.source, reach.target))
        return top < self.height and bottom > 0

    def _draw_reach(self, reach: Reach) -> None:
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

    def _draw_asset(self, asset: Asset, submission: Submission) -> None:
        x, y = self._place(asset.id)
        self.drawing.path(*_SYMBOLS[asset.block], at=(x, y))
        left = self._x(self.lanes) - 4
        middle = left + (ink.WIDTH - left) * 0.4
        name = shortened(asset.name or asset.id, (middle - left - 12) / ink.FONT_SIZE)
        self.drawing.text((left, y), name, bold=True)
        self.drawing.text((middle, y), " · ".join(_about(asset, submission)), colour=ink.GREY)


def _about(asset: Asset, submission: Submission) -> list[str]:
    declared = dict(getattr(asset, "declared", ()))
    figures = [quantity(declared[key], unit_of(key)) for key in _FIGURES if declared.get(key) is not None]
    if asset.block == "reservoirs":
        figures = [tr("{volume} useful", volume=figure) for figure in figures]
    chain = submission.chain_of(asset) if isinstance(asset, Plant) else None
    return [tr(asset.noun), *figures, *([f"{tr(chain.noun)}: {chain.name or chain.id}"] if chain else [])]
