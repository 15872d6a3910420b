"""Annex 8: the most water that a conduit carries."""

from compliance import Case, Conduit, Outcome, rule, tr
from compliance.kit import as_computed

from ._history import NO_PREVIOUS, arc_unchanged, with_works_hint


@rule("a8.discharge_arc", on=Conduit, cites="Anexo 8 §3", checks="discharge_arc_m3s", proposes=as_computed)
def discharge_arc(conduit: Conduit, case: Case) -> Outcome:
    """The discharge arc is the conduit's design flow."""
    flow_m3s = case.need(lambda: conduit.design_flow_m3s)
    return with_works_hint(case.equals(flow_m3s, tr("the design flow"), case.tolerances.flow), conduit, case)


@rule("a8.unchanged", on=Conduit, cites="Anexo 8 §4", checks="discharge_arc_m3s", unless=NO_PREVIOUS)
def unchanged(conduit: Conduit, case: Case) -> Outcome:
    """The discharge arc changes only when the conduit or its flow conditions do."""
    return arc_unchanged(conduit, "discharge_arc_m3s", case)
