"""The one bound that several annexes share."""

from compliance import Case, Outcome, tr
from compliance.kit import months_where


def negative(case: Case) -> Outcome | None:
    """The failure of a declared value, single or monthly, that is below zero."""
    declared = case.declared()
    if isinstance(declared, tuple) and (months := months_where(value < 0 for value in declared)):
        return case.fails(tr("It is negative in {months}.", months=months), tr("Declare zero or more."))
    if isinstance(declared, float) and declared < 0:
        return case.fails(tr("It is negative."), tr("Declare zero or more."))
    return None
