"""Whether a reservoir's figures agree with each other."""

import numpy as np
import pandas as pd

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless, as_computed, intakes, listed, months_where, quantity, typeable

VOLUMES = (
    "dead_volume_hm3",
    "min_technical_volume_hm3",
    "max_technical_volume_hm3",
    "useful_volume_hm3",
    "total_volume_hm3",
)


@rule("total_volume", on=Reservoir, checks="total_volume_hm3", proposes=as_computed)
def total_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Total volume is the dead volume plus the maximum technical volume."""
    dead_hm3 = case.need(lambda: reservoir.declared.dead_volume_hm3)
    total_hm3 = dead_hm3 + case.need(lambda: reservoir.declared.max_technical_volume_hm3)
    outcome = case.equals(total_hm3, tr("the dead plus the maximum technical volume"), case.tolerances.volume)
    if outcome.status == "pass":
        return outcome
    return case.warns(outcome.message, tr("Correct whichever of the three volumes is wrong."))


@rule(
    "aggregate_sum",
    on=Reservoir,
    unless=Unless("It is not an aggregate.", lambda asset, _: not asset.aggregate_of),
)
def aggregate_sum(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's volumes are the sums of its members'."""
    members = [case.submission.get(Reservoir, id) for id in reservoir.aggregate_of]
    agrees = {}
    for key in VOLUMES:
        declared_hm3, *parts_hm3 = (getattr(each.declared, key) for each in (reservoir, *members))
        if None not in (declared_hm3, *parts_hm3):
            label = reservoir.declared.label(key)
            case.step(
                tr("{label}, as declared", label=label), declared_hm3, "hm3", reservoir.where_declared(key)
            )
            total_hm3 = case.step(tr("{label}, sum of the members", label=label), sum(parts_hm3), "hm3")
            agrees[label] = case.tolerances.volume.allows(declared_hm3, total_hm3)
    if not agrees:
        case.not_evaluated(
            tr("No volume is declared for the aggregate and for all its members."),
            tr("Declare their volumes."),
        )
    if all(agrees.values()):
        return case.passes(tr("The volumes that all of them declare add up."))
    return case.warns(
        tr(
            "These differ from the sum of its members: {labels}.",
            labels=listed(k for k in agrees if not agrees[k]),
        ),
        tr("Correct the aggregate, or its list of members."),
    )


@rule("survey_shape", on=Reservoir)
def survey_shape(reservoir: Reservoir, case: Case) -> Outcome:
    """Each step of the survey holds the volume that its areas imply, to within {shape_pct} %.

    A slice of height h (m) between the areas A₁ and A₂ (km²) holds, in hm³, from a cone's frustum,
    h · (A₁ + A₂ + √(A₁A₂)) ÷ 3, to a prism of the mean area, h · (A₁ + A₂) ÷ 2.
    """
    if reservoir.aggregate_of:
        case.not_applicable(tr("An aggregate has no levels or survey. Its members are checked."))
    survey = case.need(lambda: reservoir.bathymetry).data
    points = survey.frame.reindex(columns=["level_m", "volume_hm3", "area_km2"]).dropna()
    if len(points) < 2 and reservoir.area_curve:
        points = _with_areas(survey.frame, reservoir.area_curve.frame)
    if len(points) < 2:
        case.not_evaluated(tr("The survey has no areas."), tr("Add a column area_km2 to it."))
    level_m, volume_hm3, area_km2 = points.to_numpy().T
    below, above, held_hm3 = area_km2[:-1], area_km2[1:], np.diff(volume_hm3)
    prism_hm3 = np.diff(level_m) * (below + above) / 2
    frustum_hm3 = np.diff(level_m) * (below + above + np.sqrt(below * above)) / 3
    gap_hm3 = np.maximum(frustum_hm3 - held_hm3, held_hm3 - prism_hm3)
    odd = np.flatnonzero(
        gap_hm3 > np.maximum(case.parameters["shape_pct"] / 100 * held_hm3, case.tolerances.volume_hm3)
    )
    if not len(odd):
        return case.passes(tr("Areas and volumes agree."))
    case.source = survey.where(int(points.index[odd[0] + 1]))
    return case.warns(
        tr(
            "Steps that disagree: {count} of {steps}. From {low} to {high} m the volumes give {held} hm³ "
            "and the areas {implied} hm³.",
            count=len(odd),
            steps=len(held_hm3),
            low=level_m[odd[0]],
            high=level_m[odd[0] + 1],
            held=held_hm3[odd[0]],
            implied=prism_hm3[odd[0]],
        ),
        tr("Look for a wrong unit or a typing slip in the survey."),
    )


def _with_areas(survey: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """The survey's points that the area curve covers, each with its area."""
    area_km2 = np.interp(survey["volume_hm3"], areas["volume_hm3"], areas["area_km2"], np.nan, np.nan)
    return survey[["level_m", "volume_hm3"]].assign(area_km2=area_km2).dropna()


@rule(
    "seepage",
    on=Reservoir,
    checks="seepage_m3s",
    unless=Unless(
        "It does not give both a seepage flow and a law or curve for it.",
        lambda asset, _: asset.declared.seepage_m3s is None or not (asset.seepage or asset.seepage_curve),
    ),
)
def seepage(reservoir: Reservoir, case: Case) -> Outcome:
    """The seepage flow is at least what the reservoir's law or curve gives at its lowest level."""
    least_m3s = _least_seepage_m3s(reservoir, case)
    outcome = case.at_least(least_m3s, tr("its own seepage at the lowest level"), case.tolerances.flow)
    return outcome if outcome.status == "pass" else case.warns(outcome.message, outcome.remedy)


def _least_seepage_m3s(reservoir: Reservoir, case: Case) -> float:
    """By its curve, or by its own law Q = a · (z − z₀)ᵇ, with Q in m³/s and the levels z and z₀ in m."""
    declared = reservoir.declared
    if law := reservoir.seepage:
        if declared.min_technical_level_m is None:
            level_m = case.need(lambda: reservoir.declared.min_physical_level_m)
        else:
            level_m = case.need(lambda: reservoir.declared.min_technical_level_m)
        with np.errstate(over="ignore"):
            return law.coefficient * float(np.power(max(level_m - law.datum_level_m, 0), law.exponent))
    points = case.need(lambda: reservoir.seepage_curve).frame
    lowest_hm3 = (declared.dead_volume_hm3 or 0) + (declared.min_technical_volume_hm3 or 0)
    return float(np.interp(lowest_hm3, points["volume_hm3"], points["flow_m3s"]))


@rule("curves_fit", on=Reservoir, checks="flood_volume_hm3")
def curves_fit(reservoir: Reservoir, case: Case) -> Outcome:
    """The guide curves stay out of the flood space."""
    declared = reservoir.declared
    curves_hm3 = list(filter(None, (declared.min_guide_curve_hm3, declared.max_guide_curve_hm3)))
    if not curves_hm3 or declared.flood_volume_hm3 is None:
        case.not_applicable(tr("It does not declare both a flood volume and a guide curve."))
    full_hm3 = case.need(lambda: reservoir.declared.max_technical_volume_hm3)
    ceilings_hm3 = case.step(
        tr("Volume below the flood space"), [full_hm3 - v for v in case.declared()], "hm3"
    )
    highest_hm3 = case.step(
        tr("Highest guide curve"), [max(month) for month in zip(*curves_hm3, strict=True)], "hm3"
    )
    if months := months_where(map(case.tolerances.volume.exceeds, highest_hm3, ceilings_hm3)):
        most = quantity(tuple(max(each, 0.0) for each in ceilings_hm3), "hm3", typeable)
        return case.warns(
            tr("A guide curve reaches into the flood space in {months}.", months=months),
            tr(
                "Keep the curves within the maximum technical volume less the flood volume: {value}.",
                value=most,
            ),
        )
    return case.passes(tr("The curves stay below the flood space."))


@rule("intake_flow", on=Reservoir)
def intake_flow(reservoir: Reservoir, case: Case) -> Outcome:
    """Submergence is worked out for at least the flow of the arcs that draw from the reservoir."""
    assets, id = case.submission, reservoir.id
    plants = [plant for plant in assets.plants if plant.draws_from == id]
    arcs_m3s = [
        *(plant.declared.generation_arc_m3s for plant in plants),
        *(conduit.declared.discharge_arc_m3s for conduit in assets.conduits if conduit.from_ == id),
        *(pump.declared.pumping_arc_m3s for pump in assets.pumps if pump.from_ == id),
    ]
    if not arcs_m3s or reservoir.aggregate_of or not reservoir.regulation_over_one_day:
        case.not_applicable(tr("No arc draws from it, or it needs no submergence."))
    case.need(lambda: reservoir.intakes)
    others = [
        intake for intake in reservoir.intakes if not intake.for_generation and len(arcs_m3s) > len(plants)
    ]
    flows_m3s = [
        intakes.flow_of(each, assets) for each in (*intakes.governing_intakes(reservoir, assets), *others)
    ]
    if None in (*flows_m3s, *arcs_m3s):
        case.not_evaluated(
            tr("Missing: the flow of an intake, or an arc."),
            tr("Give every intake's flow, and declare every arc."),
        )
    used_m3s = case.step(tr("Flow used for submergence"), sum(filter(None, flows_m3s)), "m3/s")
    drawn_m3s = case.step(tr("Arcs that draw from it"), sum(filter(None, arcs_m3s)), "m3/s")
    case.source = reservoir.where("intakes")
    if case.tolerances.flow.exceeds(drawn_m3s, used_m3s):
        return case.warns(
            tr(
                "Submergence is for {used} m³/s, but the arcs draw {drawn} m³/s.",
                used=used_m3s,
                drawn=drawn_m3s,
            ),
            tr("List every intake, each with its flow at full load."),
        )
    return case.passes(tr("The intakes' flow covers the arcs."))
