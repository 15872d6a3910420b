"""The depth of water that keeps vortices from drawing air into an intake.

The formulas are as secondary sources give them; docs/en/interpretations.md has the details.
"""

import math
from dataclasses import dataclass

from compliance.hydraulics.power import GRAVITY_M_S2
from compliance.language import later

FORMULAS = {
    "gordon_symmetric": later("Gordon, symmetric approach"),
    "gordon_asymmetric": later("Gordon, asymmetric approach"),
    "hecker": later("Hecker (ANSI/HI 9.8)"),
    "knauss": later("Knauss"),
}
GORDON_SYMMETRIC = 0.5434  # s/√m: 0.3 s/√ft
GORDON_ASYMMETRIC = 0.7245  # s/√m: 0.4 s/√ft


@dataclass(frozen=True)
class Opening:
    invert_level_m: float  # the lip, if vertical
    depth_m: float  # d: the diameter or the height
    area_m2: float
    flow_m3s: float
    vertical: bool = False

    @property
    def velocity_m_s(self) -> float:
        return self.flow_m3s / self.area_m2

    @property
    def froude(self) -> float:
        return self.velocity_m_s / math.sqrt(GRAVITY_M_S2 * self.depth_m)

    @property
    def top_level_m(self) -> float:
        return self.invert_level_m + (0 if self.vertical else self.depth_m)

    def submergence_m(self, formula: str) -> float:
        """S above the intake's top, which is where Annex 2 measures it from."""
        d = self.depth_m
        centreline_to_top_m = 0 if self.vertical else d / 2
        return {
            "gordon_symmetric": GORDON_SYMMETRIC * self.velocity_m_s * math.sqrt(d),
            "gordon_asymmetric": GORDON_ASYMMETRIC * self.velocity_m_s * math.sqrt(d),
            "hecker": d * (1 + 2.3 * self.froude) - centreline_to_top_m,
            "knauss": d * max(1, 2 * self.froude + 0.5) - centreline_to_top_m,
        }[formula]

    def safe_level_m(self, formula: str) -> float:
        return self.top_level_m + self.submergence_m(formula)


def circle_area_m2(diameter_m: float) -> float:
    return math.pi * diameter_m**2 / 4
