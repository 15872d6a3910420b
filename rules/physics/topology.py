"""Whether the links could be so: water runs downhill, and is turbined once."""

from compliance import Case, Outcome, Plant, Pump, Reservoir, Withdrawal, rule, tr
from compliance.kit import catchment, listed, months_where

from ._levels import lowest_levels_after_m, lowest_levels_below_m


@rule("downhill", on=(Reservoir, Plant))
def downhill(asset: Reservoir | Plant, case: Case) -> Outcome:
    """What a reservoir or a plant feeds by gravity lies below it."""
    if isinstance(asset, Plant):
        leaving_m, below_m = asset.tailwater_level_m, lowest_levels_after_m(asset, case)
    else:
        leaving_m, below_m = asset.declared.max_physical_level_m, lowest_levels_below_m(asset.id, case)
        below_m.pop(asset.id, None)
    if leaving_m is None or not below_m:
        case.not_applicable(tr("It has no level, or feeds nothing that has one."))
    case.step(tr("Level at which the water leaves"), leaving_m, "m")
    highest = max(below_m, key=below_m.__getitem__)
    arriving_m = case.step(tr("Lowest level of {id}", id=highest), below_m[highest], "m")
    if not case.tolerances.level.exceeds(arriving_m, leaving_m):
        return case.passes(tr("Its water runs downhill."))
    return case.warns(
        tr(
            "Its water leaves at {leaving} m, and would have to rise to {arriving} m to reach {id}.",
            leaving=leaving_m,
            arriving=arriving_m,
            id=highest,
        ),
        tr("Correct the link or the levels. If the water is lifted, declare a pumping station."),
    )


@rule(
    "recirculation",
    on=(Pump, Withdrawal),
    reading="ENFICC does not subtract the energy that pumps use, so water sent back above a plant would be "
    "turbined again at no cost. We also warn of a withdrawal that returns over {most_return_pct} % of its "
    "water to where it was taken, since it then takes almost nothing.",
)
def recirculation(asset: Pump | Withdrawal, case: Case) -> Outcome:
    """No pump or return sends water back above a plant that has turbined it, or undoes its own withdrawal."""
    key = "to" if isinstance(asset, Pump) else "returns_to"
    if (target := getattr(asset, key)) is None:
        case.not_applicable(tr("It returns no water."))
    links = case.shared(catchment.Catchment)
    onwards = links.downstream(links.entry(target))
    if twice := [p.id for p in case.submission.plants if p.id in onwards and _has_turbined(p, asset, links)]:
        return case.warns(
            tr("It sends water back above {plants}, which would turbine it again.", plants=listed(twice)),
            tr("Check where it takes the water and where it delivers it."),
            at=asset.where(key),
        )
    if isinstance(asset, Withdrawal) and links.entry(asset.from_) in onwards:
        shares_pct = asset.declared.return_factor_pct or (0,) * 12
        if months := months_where(share > case.parameters["most_return_pct"] for share in shares_pct):
            return case.warns(
                tr("Nearly all of it comes back to where it was taken in {months}.", months=months),
                tr("Check the return factor, and where the water returns."),
                at=asset.where(key),
            )
    return case.passes(tr("No water goes round."))


def _has_turbined(plant: Plant, taker: Pump | Withdrawal, links: catchment.Catchment) -> bool:
    """Whether the water that a pump or a withdrawal takes may have gone through this plant."""
    if taker.from_ == plant.id:  # from its tailrace, save a withdrawal at the weir of a run-of-river plant
        return isinstance(taker, Pump) or plant.draws_from is not None
    return plant.discharges_to is not None and taker.from_ in links.downstream(
        links.entry(plant.discharges_to)
    )
