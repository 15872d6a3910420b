"""Whether a reservoir can keep to its guide curves and its flood space."""

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.language import later
from compliance.simulator.arithmetic import UNLIMITED
from compliance.simulator.charts import level_chart
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats

from ._runs import as_declared, chart_storage, when, with_no_generation

NOISE = 1e-6


@rule(
    "min_guide_curve_held",
    on=Reservoir,
    reading=later(
        "A reservoir that starts under its minimum guide curve is forgiven the months before it first "
        "reaches it, if it later rises as high as they ask."
    ),
)
def min_guide_curve_held(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum guide curve can be held, at least with no generation."""
    if reservoir.declared.min_guide_curve_hm3 is None:
        case.not_applicable(tr("It declares no minimum guide curve."))
    id, trace = reservoir.id, as_declared(reservoir, case)
    case.source, case.unit = reservoir.where_declared("min_guide_curve_hm3"), "hm3"
    chart_storage(trace, id, case)
    under_hm3, filling = _under_curve_hm3(trace, id, case)
    if under_hm3.any():
        trace = with_no_generation(reservoir, case)
        under_hm3, filling = _under_curve_hm3(trace, id, case)
    case.computed = case.step(tr("Deepest fall under the curve"), under_hm3.max(), "hm3")
    if not under_hm3.any():
        if not filling.any():
            return case.passes(tr("The curve can be held in every month."))
        months = when(trace, filling, case)
        return case.passes(
            tr("It starts under the curve ({months}), and can hold it from then on.", months=months)
        )
    case.chart(level_chart(trace, id, tr("Storage of {id} with no generation", id=id)))
    store, months = trace.network.stores[id], when(trace, under_hm3 > 0, case)
    if (trace.monthly(store.min_guide_hm3 or ()) > trace.monthly(store.ceiling_hm3))[under_hm3 > 0].all():
        limit = tr("the maximum level, the maximum guide curve or the flood space, which lies under it")
    else:
        limit = tr("the inflow, less losses, withdrawals and minimum outflow")
    return case.warns(
        tr(
            "Even with no generation, {id} stays under the curve in {months}. Limit that binds: {limit}.",
            id=id,
            months=months,
            limit=limit,
        ),
        tr("Check the curve against its study, and check the inflows and the withdrawals."),
    )


def _under_curve_hm3(trace: Trace, id: str, case: Case) -> tuple[Floats, NDArray[np.bool_]]:
    """How far under the curve each month ends, and the first months, which a low start excuses."""
    curve = trace.monthly(trace.network.stores[id].min_guide_hm3 or ())
    volume, allowed = trace.reservoirs[id]["volume_hm3"], case.tolerances.volume_hm3 + NOISE
    under = curve - volume > allowed
    filling = np.logical_and.accumulate(under) & (trace.scenario.start_hm3[id] < curve[0])
    filling &= (curve - volume.max() <= allowed) & ~under.all()
    return np.where(under & ~filling, curve - volume, 0.0), filling


@rule("max_guide_curve_held", on=Reservoir)
def max_guide_curve_held(reservoir: Reservoir, case: Case) -> Outcome:
    """The arcs and the outlets can release enough to hold the maximum guide curve and the flood space."""
    declared = reservoir.declared
    if declared.max_guide_curve_hm3 is None and not any(declared.flood_volume_hm3 or ()):
        case.not_applicable(tr("It declares no maximum guide curve and no flood volume."))
    id, trace = reservoir.id, as_declared(reservoir, case)
    chart_storage(trace, id, case)
    store, period = trace.network.stores[id], trace.scenario.period
    ceiling = trace.monthly(store.ceiling_hm3)
    needed = trace.reservoirs[id]["outflow_m3s"].copy()
    needed[0] -= max(trace.scenario.start_hm3[id] - ceiling[0], 0.0) / period.hm3_per_m3s[0]
    # At the maximum level the spillway takes over. Under the ceiling, the release serves other ends.
    holding = ceiling < store.top_hm3 - case.tolerances.volume.around(store.top_hm3)
    needed[~holding | (trace.reservoirs[id]["volume_hm3"] < ceiling - NOISE * max(store.top_hm3, 1.0))] = 0.0
    case.unit = "m3/s"
    case.computed = case.step(
        tr("Largest monthly release that holding them needs"), max(needed.max(), 0), "m3/s"
    )

    arcs = np.zeros(len(period)) + sum(offtake.most_m3s[0] for offtake in (*store.conduits, *store.pumps))
    for plant in store.plants:  # with no arc, what its capacity let through
        arcs += plant.arc_m3s if plant.arc_m3s < UNLIMITED else trace.plants[plant.id]["flow_m3s"]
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
            id=id,
            needed=needed[over].max(),
            months=when(trace, over, case),
            most=arcs[over].max() + outlet_m3s,
        ),
        tr("Check outlet_capacity_m3s, and check the curve and the flood volume against their studies."),
    )
