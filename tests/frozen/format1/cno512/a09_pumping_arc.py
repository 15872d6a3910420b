"""Annex 9: the most water that a pumping station lifts."""

from compliance import Case, Outcome, Pump, rule, tr

from ._history import arc_unchanged, earlier
from ._signs import negative


@rule("a9.pumping_arc", on=Pump, cites="Anexo 9 §3", checks="pumping_arc_m3s")
def pumping_arc(pump: Pump, case: Case) -> Outcome:
    """The pumping arc lies between zero and the sum of the pumps' nameplate flows."""
    rated_m3s = sum(case.need(lambda: pump.nameplate_flows_m3s))
    outcome = case.at_most(rated_m3s, tr("the sum of the nameplate flows"), case.tolerances.flow)
    return negative(case) or outcome


@rule("a9.unchanged", on=Pump, cites="Anexo 9 §4", checks="pumping_arc_m3s")
def unchanged(pump: Pump, case: Case) -> Outcome:
    """The pumping arc changes only when the station does."""
    return arc_unchanged(pump, earlier(pump, "pumping_arc_m3s", case), "pumping_arc_m3s", case)
