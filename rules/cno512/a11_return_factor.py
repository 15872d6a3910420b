"""Annex 11: the share of a withdrawal that comes back."""

from compliance import Case, Outcome, Withdrawal, rule, tr
from compliance.kit import months_where

from ._signs import negative


@rule("a11.return_factor", on=Withdrawal, cites="Anexo 11 §2, §3", checks="return_factor_pct")
def return_factor(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The return factor lies between 0 and 100 %, and names who supplied it and where the water returns."""
    if failure := negative(case):
        return failure
    if months := months_where(share_pct > 100 for share_pct in case.declared()):
        return case.fails(tr("It exceeds 100 % in {months}.", months=months), tr("Declare from 0 to 100."))
    source = case.need(lambda: withdrawal.return_source)
    if any(case.declared()) and withdrawal.returns_to is None:
        case.need(lambda: withdrawal.returns_to)
    return case.passes(tr("It rests on: {source}. The document itself was not read.", source=source))
