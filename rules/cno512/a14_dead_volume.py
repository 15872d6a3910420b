"""Annex 14: the water that no intake reaches."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import as_computed

from ._survey import AN_AGGREGATE, equals_surveyed, volume_below_intake


@rule(
    "a14.dead_volume",
    on=Reservoir,
    cites="Anexo 14 §1",
    checks="dead_volume_hm3",
    unless=AN_AGGREGATE,
    proposes=as_computed,
)
def dead_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Dead volume is the water below the minimum physical level."""
    volume = volume_below_intake(reservoir, case)
    return equals_surveyed(volume, tr("the surveyed volume below the minimum physical level"), case)
