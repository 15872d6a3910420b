"""Annex 9: the most water that a pumping station lifts."""

from compliance import Case, Outcome, Pump, rule, tr
from compliance.kit import as_computed

from ._history import NO_PREVIOUS, arc_unchanged, with_works_hint
from ._signs import negative


@rule("a9.pumping_arc", on=Pump, cites="Anexo 9 §3", checks="pumping_arc_m3s", proposes=as_computed)
def pumping_arc(pump: Pump, case: Case) -> Outcome:
    """The pumping arc lies between zero and the sum of the pumps' nameplate flows."""
    rated_m3s = sum(case.need(lambda: pump.nameplate_flows_m3s))
    outcome = case.at_most(rated_m3s, tr("the sum of the nameplate flows"), case.tolerances.flow)
    return negative(case) or with_works_hint(outcome, pump, case)


@rule("a9.unchanged", on=Pump, cites="Anexo 9 §4", checks="pumping_arc_m3s", unless=NO_PREVIOUS)
def unchanged(pump: Pump, case: Case) -> Outcome:
    """The pumping arc changes only when the station does."""
    return arc_unchanged(pump, "pumping_arc_m3s", case)
