"""Where a fixed tolerance is no guide: figures that stand in for zero, and the volumes of small ponds."""

import numpy as np

from compliance import Case, Outcome, tr
from compliance.kit import Tolerance, quantity, typeable


def is_token(value: float, whole: float, case: Case) -> bool:
    """Whether a value is zero, or so small a part of its whole that it stands in for zero."""
    return value <= max(whole, 0) * case.parameters["token_pct"] / 100 + 1e-9


def minding_small_volumes(outcome: Outcome, case: Case) -> Outcome:
    """A pass becomes a warning where the difference that our tolerance allowed is much of the volume."""
    if outcome.status != "pass":
        return outcome
    within = Tolerance(case.parameters["small_gap_hm3"], case.parameters["small_gap_pct"])
    declared_hm3, computed_hm3 = (
        np.array(each, ndmin=1).tolist() for each in (case.declared(), case.computed)
    )
    pairs = zip(declared_hm3, computed_hm3, strict=True)
    gaps_hm3 = [
        abs(declared - computed) for declared, computed in pairs if not within.allows(declared, computed)
    ]
    if not gaps_hm3:
        return outcome
    message = tr(
        "It differs from the computed volume by {gap}. Our tolerance allows that, but it is over {share} % "
        "of so small a volume.",
        gap=quantity(max(gaps_hm3), "hm3"),
        share=within.percent,
    )
    value = quantity(tuple(max(round(each, 4), 0.0) for each in computed_hm3), "hm3", typeable)
    return case.warns(message, tr("Declare {value}, or correct the evidence.", value=value))
