"""Rounding as people do it on paper."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal


def half_up(value: float, decimals: int) -> float:
    """A half goes away from zero. Worked in decimal, because 0.145 in binary is a hair under it."""
    if not math.isfinite(value):
        return value
    step = Decimal(1).scaleb(-decimals)
    return float(Decimal(f"{value:.13g}").quantize(step, ROUND_HALF_UP, Context(prec=400))) + 0.0
