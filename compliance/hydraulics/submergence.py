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
        """v = Q ÷ A, in m/s, for the flow Q in m³/s through the area A in m²."""
        return self.flow_m3s / self.area_m2

    @property
    def froude(self) -> float:
        """Fr = v ÷ √(g × d), with no unit, for v in m/s, d in m and g = 9.81 m/s²."""
        return self.velocity_m_s / math.sqrt(GRAVITY_M_S2 * self.depth_m)

    @property
    def top_level_m(self) -> float:
        return self.invert_level_m + (0 if self.vertical else self.depth_m)

    def submergence_m(self, formula: str) -> float:
        """The submergence S, in m above the intake's top, which is where Annex 2 measures it from.

        gordon_symmetric   S = 0.5434 × v × √d
        gordon_asymmetric  S = 0.7245 × v × √d
        hecker             S = d × (1 + 2.3 × Fr) − c
        knauss             S = d × max(1, 2 × Fr + 0.5) − c

        v   the velocity in the opening, m/s
        d   its diameter or its height, m
        Fr  its Froude number
        c   the rise from its centreline, where the last two are measured from, to its top: d ÷ 2, in m.
            It is zero for a vertical intake, where all four are measured from the lip.

        Annex 2 of Acuerdo CNO 512 defines S, d and v, and leaves the formula to the agent. We have these
        four from secondary sources, not from the original papers.

        >>> opening = Opening(invert_level_m=1500, depth_m=4, area_m2=circle_area_m2(4), flow_m3s=50)
        >>> round(opening.submergence_m("gordon_symmetric"), 2), round(opening.submergence_m("hecker"), 2)
        (4.32, 7.84)
        """
        d = self.depth_m
        centreline_to_top_m = 0 if self.vertical else d / 2
        return {
            "gordon_symmetric": GORDON_SYMMETRIC * self.velocity_m_s * math.sqrt(d),
            "gordon_asymmetric": GORDON_ASYMMETRIC * self.velocity_m_s * math.sqrt(d),
            "hecker": d * (1 + 2.3 * self.froude) - centreline_to_top_m,
            "knauss": d * max(1, 2 * self.froude + 0.5) - centreline_to_top_m,
        }[formula]

    def safe_level_m(self, formula: str) -> float:
        """The intake's top plus S, in m: Annex 2's least minimum technical level."""
        return self.top_level_m + self.submergence_m(formula)


def circle_area_m2(diameter_m: float) -> float:
    """A = π × D² ÷ 4, in m², for the diameter D in m."""
    return math.pi * diameter_m**2 / 4
