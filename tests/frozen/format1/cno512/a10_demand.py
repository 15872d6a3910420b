"""Annex 10: water taken for towns and irrigation."""

from compliance import Case, Outcome, Withdrawal, rule, tr

from ._signs import negative


@rule("a10.demand", on=Withdrawal, cites="Anexo 10 §3", checks="demand_m3s")
def demand(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The demand is not negative, and names who supplied it."""
    if failure := negative(case):
        return failure
    source = case.need(lambda: withdrawal.demand_source)
    return case.passes(tr("It rests on: {source}. The document itself was not read.", source=source))
