import re

import numpy as np

from compliance.core.numbers import read_number
from compliance.language import later, tr
from compliance.tables.kinds import AREA, LEVEL, VOLUME
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.units import words

_OFFSET = re.compile(r"\+?(\d{0,2}[.,]\d{1,3}|\d{1,2})")


class LevelGrid(Layout):
    """A capacity table: `Cota` down, and the fractions of a level across, as `0,0` to `0,9` or `0` to `9`."""

    name, title = "level_grid", later("grid of levels by their fractions")
    kinds, turn, notes_unused_columns = ("bathymetry",), Turn.SHAPE, True

    def match(self, header: HeaderRow) -> Match | None:
        cells = header.free.items()
        steps = {at: float(cell.text.replace(",", ".")) for at, cell in cells if _OFFSET.fullmatch(cell.text)}
        level = next((at for at, cell in cells if at not in steps and cell.score(LEVEL)), None)
        across = np.array(list(steps.values()))
        if len(steps) < 4 or level is None or across[0] or not np.allclose(np.diff(across), across[1] or 1):
            return None
        about = words(" ".join([*header.preamble.titles, header.names[0]]))
        if re.search(rf"\b({AREA.words})\b", about) and not re.search(rf"\b({VOLUME.words})\b", about):
            raise header.fault(
                tr("The title says that these are not total volumes. Use the capacity table."), len(cells)
            )
        if across[1] >= 1:  # decimetres or centimetres: together they span the step from a row to the next
            across *= self._row_step_m(header, level) / (across[-1] + across[1])
        match = header.match({"level_m": [level], "volume_hm3": list(steps)}, across)
        match.blanks = "skip"
        return match

    def _row_step_m(self, header: HeaderRow, level: int) -> float:
        rows = range(header.first_row, len(header.grid.lines))[:2]
        texts = ("".join(header.grid.row(row)[level : level + 1]) for row in rows)
        levels = [read_number(re.sub(r",(?=\d+$)", ".", text) if "." not in text else text) for text in texts]
        step_m = round(abs(levels[1] - levels[0]), 6) if len(levels) == 2 and levels[0] and levels[1] else 0
        if step_m not in (0.1, 1, 10):
            raise header.fault(tr("Write the fractions of a level in metres, as 0.0, 0.1, 0.2."))
        return step_m
