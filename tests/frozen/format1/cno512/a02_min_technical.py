"""Annex 2: the lowest levels, and the minimum technical volume."""

from compliance import Case, Outcome, Plant, Reservoir, rule, tr
from compliance.engine.intakes import opening_of, units_served
from compliance.hydraulics.submergence import FORMULAS, Opening
from compliance.language import listed
from compliance.model import Intake
from compliance.model.plant import Unit

from ._survey import skip_aggregate, volume_above_intake, with_datum_hint


@rule(
    "a2.min_physical_level",
    on=Reservoir,
    cites="Anexo 2 §1",
    checks="min_physical_level_m",
    reading="With several intakes, the lowest sets the minimum physical level.",
)
def min_physical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum physical level is the bottom of the lowest intake."""
    skip_aggregate(reservoir, case)
    lowest = min(case.need(lambda: reservoir.intakes), key=lambda intake: intake.invert_level_m)
    invert_m = case.need(lambda: lowest.invert_level_m, of=lowest.id)
    return case.equals(invert_m, tr("the bottom of the lowest intake"), case.tolerances.level)


@rule(
    "a2.min_technical_level",
    on=Reservoir,
    cites="Anexo 2 §2",
    checks="min_technical_level_m",
    reading="The annex leaves the formula to the agent. Ours come from secondary sources, and those measured "
    "from the centreline of a horizontal intake lose half its height. The most demanding intake governs.",
)
def min_technical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum technical level keeps every intake submerged enough to draw no air."""
    what = tr("the top of the intake plus its submergence")
    outcome = case.at_least(_required_level_m(reservoir, case), what, case.tolerances.level)
    named = [intake.plant for intake in reservoir.intakes if intake.plant and not intake.design_flow_m3s]
    if outcome.status == "pass":
        _need_every_unit(named, reservoir, case)
    elif len(set(named)) < len(named) and not all(intake.units for intake in reservoir.intakes):
        hint = tr("An intake with no units takes its plant's whole flow: list them if they share it.")
        return case.fails(outcome.message, f"{outcome.remedy} {hint}")
    return outcome


def _need_every_unit(plant_ids: list[str], reservoir: Reservoir, case: Case) -> None:
    """The level must hold with all units at full load, so none may be left without an intake."""
    if any(intake.plant is None for intake in reservoir.intakes):  # it may serve any of them
        return
    intakes = [intake for each in case.submission.reservoirs for intake in each.intakes]
    for id in plant_ids:
        served = [
            unit for intake in intakes if intake.plant == id for unit in units_served(intake, case.submission)
        ]
        if left := [unit.id for unit in case.submission.get(Plant, id).units if unit not in served]:
            case.source = reservoir.where("intakes")
            case.not_evaluated(
                tr("No intake serves these units of {plant}: {units}.", plant=id, units=listed(left)),
                tr("Add them to an intake's units, or add their intake."),
            )


@rule(
    "a2.min_technical_volume",
    on=Reservoir,
    cites="Anexo 2 §2",
    checks="min_technical_volume_hm3",
    reading="The annex makes this volume a floor, so declaring more only warns.",
)
def min_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Minimum technical volume is the water between the minimum physical and technical levels."""
    required_m = _required_level_m(reservoir, case)
    level_m = max(required_m, case.need(lambda: reservoir.declared.min_technical_level_m))
    volume_hm3 = volume_above_intake(level_m, reservoir, case)
    what = tr("the surveyed volume from the minimum physical level up to {level} m", level=level_m)
    outcome = case.equals(volume_hm3, what, case.tolerances.volume)
    if outcome.status == "fail" and case.declared() > volume_hm3:
        outcome = case.warns(outcome.message, outcome.remedy)
    return with_datum_hint(outcome, reservoir, case)


def _required_level_m(reservoir: Reservoir, case: Case) -> float:
    skip_aggregate(reservoir, case)
    if not reservoir.regulation_over_one_day:
        remark = tr("The agent states that it regulates a day or less, so submergence was not checked.")
        case.caveat("no_regulation", remark)
        case.not_applicable(remark)
    return max(_safe_level_m(intake, case) for intake in case.need(lambda: reservoir.intakes))


def _safe_level_m(intake: Intake, case: Case) -> float:
    """The intake's top plus S. Every formula's level goes in the working, beside the chosen one."""
    top_m = case.need(lambda: intake.invert_level_m, of=intake.id)
    if intake.orientation == "horizontal":
        top_m += _depth_m(intake, case)
    case.step(tr("Top of the intake ({id})", id=intake.id), top_m, "m")
    opening = opening_of(intake, case.submission)
    if opening or intake.method != "own_study":
        opening = _show_formulas(intake, opening, case)
    if opening and intake.method != "own_study":
        submergence_m = opening.submergence_m(intake.method)
        case.step(tr("Submergence by the chosen method ({id})", id=intake.id), submergence_m, "m")
        return top_m + submergence_m
    submergence_m = case.need(lambda: intake.submergence_m, of=intake.id)
    study = case.need(lambda: intake.study, of=intake.id)
    remark = tr("The submergence of {id} is from the agent's own study: {study}.", id=intake.id, study=study)
    case.caveat("own_study", remark)
    return top_m + submergence_m


def _depth_m(intake: Intake, case: Case) -> float:
    if intake.height_m or intake.width_m:
        return case.need(lambda: intake.height_m, of=intake.id)
    return case.need(lambda: intake.diameter_m, of=intake.id)


def _show_formulas(intake: Intake, opening: Opening | None, case: Case) -> Opening:
    """Without an opening, one of the needs here names what it lacks."""

    def nameplate_m3s(unit: Unit) -> float:
        return case.need(lambda: unit.nameplate_flow_m3s, of=unit.id)

    _depth_m(intake, case)
    if not intake.diameter_m:
        case.need(lambda: intake.width_m, of=intake.id)
    if intake.design_flow_m3s or not (units := units_served(intake, case.submission)):
        case.need(lambda: intake.design_flow_m3s, of=intake.id)
    else:
        case.step(tr("Flow at full load ({id})", id=intake.id), sum(map(nameplate_m3s, units)), "m3/s")
    assert opening is not None
    case.step(tr("Velocity ({id})", id=intake.id), opening.velocity_m_s, "m/s")
    case.step(tr("Froude number ({id})", id=intake.id), opening.froude)
    for formula, name in FORMULAS.items():
        label = tr("Level by {method} ({id})", method=tr(name), id=intake.id)
        chosen = tr(", chosen") if formula == intake.method else ""
        case.step(label + chosen, opening.safe_level_m(formula), "m")
    return opening
