"""How far a declared figure may stand from the computed one. These are ours: the regulation gives none."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

Slack = Annotated[float, Field(ge=0, allow_inf_nan=False, strict=True)]
_FLOAT_NOISE = 1e-9  # 1012.01 − 1012 is a hair off 0.01 in binary


@dataclass(frozen=True)
class Tolerance:
    absolute: float = 0.0
    percent: float = 0.0

    def around(self, value: float) -> float:
        """The margin allowed on either side of `value`."""
        return max(self.absolute, abs(value) * self.percent / 100) + _FLOAT_NOISE

    def exceeds(self, value: float, limit: float) -> bool:
        """Whether `value` is over `limit` by more than the margin. An overflowed limit is never met."""
        return not (math.isfinite(limit) and value - limit <= self.around(limit))

    def falls_short(self, value: float, limit: float) -> bool:
        return self.exceeds(-value, -limit)

    def allows(self, value: float, expected: float) -> bool:
        return not (self.exceeds(value, expected) or self.falls_short(value, expected))


EXACT = Tolerance()


class Tolerances(BaseModel, frozen=True, extra="forbid", defer_build=True):
    level_m: Slack = 0.0
    volume_hm3: Slack = 0.0
    volume_pct: Slack = 0.0
    flow_m3s: Slack = 0.0
    flow_pct: Slack = 0.0
    capacity_mw: Slack = 0.0

    @property
    def level(self) -> Tolerance:
        return Tolerance(self.level_m)

    @property
    def volume(self) -> Tolerance:
        return Tolerance(self.volume_hm3, self.volume_pct)

    @property
    def flow(self) -> Tolerance:
        return Tolerance(self.flow_m3s, self.flow_pct)

    @property
    def capacity(self) -> Tolerance:
        return Tolerance(self.capacity_mw)


@cache
def standard_tolerances() -> Tolerances:
    """Those of the bundled packs, read without running any pack."""
    paths = sorted(Path(str(files("compliance_rules"))).glob("*/tolerances.toml"))
    settings = (tomllib.loads(path.read_text(encoding="utf-8")) for path in paths)
    return Tolerances(**{key: value for each in settings for key, value in each.items()})
