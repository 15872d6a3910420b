"""Whether a reservoir can keep to its guide curves and its flood space."""

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless, cascade, later

from ._months import when

NOISE = 1e-6


@rule(
    "min_guide_curve_held",
    on=Reservoir,
    unless=Unless("It declares no minimum guide curve.", lambda r, _: r.declared.min_guide_curve_hm3 is None),
    reading=later(
        "If a reservoir starts the simulation under its minimum guide curve, the months that it takes to "
        "reach the curve do not count against it. It must later rise at least as high as the curve was in "
        "those months."
    ),
)
def min_guide_curve_held(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum guide curve can be held, at least with no generation."""
    lake = cascade.storage(reservoir, case)
    case.source, case.unit = reservoir.where_declared("min_guide_curve_hm3"), "hm3"
    under_hm3, filling = _under_curve_hm3(lake.min_guide_hm3, lake.start_hm3, lake.volume_hm3, case)
    if under_hm3.any():
        lake = cascade.storage(reservoir, case, generating=False)
        under_hm3, filling = _under_curve_hm3(lake.min_guide_hm3, lake.start_hm3, lake.volume_hm3, case)
    case.computed = case.step(tr("Deepest fall under the curve"), under_hm3.max(), "hm3")
    if not under_hm3.any():
        if not filling.any():
            return case.passes(tr("The curve can be held in every month."))
        months = when(lake.months[filling], case)
        return case.passes(
            tr("It starts under the curve ({months}), and can hold it from then on.", months=months)
        )
    case.chart(lake.chart)
    months = when(lake.months[under_hm3 > 0], case)
    if (lake.min_guide_hm3 > lake.ceiling_hm3)[under_hm3 > 0].all():
        limit = tr("the maximum level, the maximum guide curve or the flood space, which lies under it")
    else:
        limit = tr("the inflow, less losses, withdrawals and minimum outflow")
    return case.warns(
        tr(
            "Even with no generation, {id} stays under the curve in {months}. Limit that binds: {limit}.",
            id=reservoir.id,
            months=months,
            limit=limit,
        ),
        tr("Check the curve against its study, and check the inflows and the withdrawals."),
    )


def _under_curve_hm3(
    curve: NDArray[np.float64], start: float, volume: NDArray[np.float64], case: Case
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """How far under the curve each month ends, and the first months, which a low start excuses."""
    allowed = case.tolerances.volume_hm3 + NOISE
    under = curve - volume > allowed
    filling = np.logical_and.accumulate(under) & (start < curve[0])
    filling &= (curve - volume.max() <= allowed) & ~under.all()
    return np.where(under & ~filling, curve - volume, 0.0), filling


@rule(
    "max_guide_curve_held",
    on=Reservoir,
    unless=Unless(
        "It declares no maximum guide curve and no flood volume.",
        lambda r, _: r.declared.max_guide_curve_hm3 is None and not any(r.declared.flood_volume_hm3 or ()),
    ),
)
def max_guide_curve_held(reservoir: Reservoir, case: Case) -> Outcome:
    """The arcs and the outlets can release enough to hold the maximum guide curve and the flood space."""
    lake = cascade.storage(reservoir, case)
    # At the maximum level the spillway takes over. Under the ceiling, the release serves other ends.
    holding = lake.ceiling_hm3 < lake.top_hm3 - case.tolerances.volume.around(lake.top_hm3)
    holding &= lake.volume_hm3 >= lake.ceiling_hm3 - NOISE * max(lake.top_hm3, 1.0)
    needed, arcs = np.where(holding, lake.release_m3s, 0.0), lake.arcs_m3s
    case.unit = "m3/s"
    case.computed = case.step(
        tr("Largest monthly release that holding them needs"), max(needed.max(), 0), "m3/s"
    )
    case.step(tr("Sum of the arcs that draw from it"), arcs.max(), "m3/s")
    if (needed <= arcs + NOISE).all():
        return case.passes(tr("Its arcs alone can release enough in every month."))
    outlet_m3s = case.need(lambda: reservoir.outlet_capacity_m3s)
    if not (over := needed > arcs + outlet_m3s + NOISE).any():
        return case.passes(tr("Its arcs and outlets can release enough in every month."))
    case.source = reservoir.where("outlet_capacity_m3s")
    return case.warns(
        tr(
            "{id} would have to release up to {needed:2} m³/s in {months}. "
            "Limit that binds: its arcs and outlets, which pass {most:2} m³/s.",
            id=reservoir.id,
            needed=needed[over].max(),
            months=when(lake.months[over], case),
            most=arcs[over].max() + outlet_m3s,
        ),
        tr("Check outlet_capacity_m3s, and check the curve and the flood volume against their studies."),
    )
