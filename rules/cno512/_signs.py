"""Figures below zero, which several annexes rule out."""

from compliance import Case, Outcome, tr
from compliance.kit import months_where


def usable_limit(limit_hm3: float, case: Case) -> float:
    """A technical volume that bounds another. A negative one bounds nothing, and has a failure of its own."""
    if limit_hm3 < 0:
        case.not_evaluated(tr("The volume that limits it is negative."), tr("Correct that volume first."))
    return limit_hm3


def negative(case: Case) -> Outcome | None:
    """The failure of a declared value, single or monthly, that is below zero."""
    declared = case.declared()
    if isinstance(declared, tuple) and (months := months_where(value < 0 for value in declared)):
        return case.fails(tr("It is negative in {months}.", months=months), tr("Declare zero or more."))
    if isinstance(declared, float) and declared < 0:
        return case.fails(tr("It is negative."), tr("Declare zero or more."))
    return None
