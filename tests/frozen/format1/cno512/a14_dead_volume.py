"""Annex 14: the water that no intake reaches."""

from compliance import Case, Outcome, Reservoir, rule, tr

from ._survey import skip_aggregate, volume_at


@rule("a14.dead_volume", on=Reservoir, cites="Anexo 14 §1", checks="dead_volume_hm3")
def dead_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Dead volume is the water below the minimum physical level."""
    skip_aggregate(reservoir, case)
    volume_hm3 = volume_at(case.need(lambda: reservoir.declared.min_physical_level_m), reservoir, case)
    return case.equals(
        volume_hm3, tr("the surveyed volume below the minimum physical level"), case.tolerances.volume
    )
