"""Tail probabilities of Student's t and Fisher's F. Written here because `check` must not wait for scipy."""

import math


def t_two_tailed(t: float, freedom: int) -> float:
    """The chance of a t at least this far from zero: p = I_x(ν ÷ 2, 1 ÷ 2), with x = ν ÷ (ν + t²).

    ν is the degrees of `freedom`, and I the regularised incomplete beta function. Nothing has a unit.
    """
    return _incomplete_beta(freedom / (freedom + t * t), freedom / 2, 0.5)


def f_upper_tail(f: float, numerator_freedom: int, denominator_freedom: int) -> float:
    """The chance of an F at least this large: p = I_x(ν₂ ÷ 2, ν₁ ÷ 2), with x = ν₂ ÷ (ν₂ + ν₁ · F).

    ν₁ and ν₂ are the degrees of freedom of the numerator and the denominator.
    """
    x = denominator_freedom / (denominator_freedom + numerator_freedom * f)
    return _incomplete_beta(x, denominator_freedom / 2, numerator_freedom / 2)


def _incomplete_beta(x: float, a: float, b: float) -> float:
    """I_x(a, b) = x^a (1 − x)^b ÷ (a B(a, b)) × 2F1(a + b, 1; a + 1; x), summed term by term."""
    if not 0 < x < 1:
        return 1.0 if x >= 1 else 0.0
    if x > (a + 1) / (a + b + 2):  # on this side of the mode the terms would grow before they shrink
        return 1 - _series(1 - x, b, a)
    return _series(x, a, b)


def _series(x: float, a: float, b: float) -> float:
    total, term, n = 0.0, 1.0, 0
    while term > total * 1e-16:
        total += term
        term *= x * (a + b + n) / (a + 1 + n)
        n += 1
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) * total / a
