"""Annex 2: the lowest levels, and the minimum technical volume."""

import math
from dataclasses import replace

from compliance import Case, Outcome, Plant, Reservoir, Result, rule, tr
from compliance.kit import Intake, Unit, as_computed, intakes, listed, members_of, quantity, typeable

from ._intakes import basis, in_force, shortfall
from ._ponds import has_no_minimum, is_pond, lowest_level_m
from ._survey import AN_AGGREGATE, equals_surveyed, volume_above_intake, with_datum_hint


@rule(
    "a2.min_physical_level",
    on=Reservoir,
    cites="Anexo 2 §1",
    checks="min_physical_level_m",
    reading="With several intakes, the lowest sets the minimum physical level. In a reservoir that "
    "regulates over a day, the agent may count an intake that does not serve generation, or leave it out. "
    "In any other reservoir it is left out.",
    unless=AN_AGGREGATE,
    proposes=as_computed,
)
def min_physical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum physical level is the bottom of the lowest intake."""
    rising = sorted(case.need(lambda: reservoir.intakes), key=lambda intake: intake.invert_level_m)
    lowest, declared_m = rising[0], reservoir.declared.min_physical_level_m
    counted = declared_m is not None and case.tolerances.level.allows(declared_m, lowest.invert_level_m)
    # With no minimum technical level above it, water that only an outlet reaches would count as useful.
    if not lowest.for_generation and not (counted and reservoir.regulation_over_one_day):
        generating = {intake.id for intake in in_force(reservoir, case).intakes if intake.for_generation}
        lowest = next((intake for intake in rising if intake.id in generating), lowest)
    invert_m = case.need(lambda: lowest.invert_level_m, of=lowest.id)
    return case.equals(invert_m, tr("the bottom of the lowest intake"), case.tolerances.level)


def _lowest_safe_level(result: Result, case: Case) -> float:
    """Proposes the lowest safe level with the plants at full load, rounded up to a centimetre."""
    reservoir = in_force(case.submission.get(Reservoir, result.subject), case)
    return _up_to_a_centimetre(_at_full_load_m(reservoir, shortfall(reservoir, case).flows_m3s, case))


def _up_to_a_centimetre(level_m: float) -> float:
    return math.ceil(round(level_m * 100, 7)) / 100 if math.isfinite(level_m * 100) else level_m


@rule(
    "a2.min_technical_level",
    on=Reservoir,
    cites="Anexo 2 §2",
    checks="min_technical_level_m",
    reading="The annex lets the agent choose the submergence formula. We took ours from secondary sources. "
    "Where a formula is measured from the centreline of a horizontal intake, we subtract half the intake's "
    "height. The intake that needs the highest level governs. If the plants draw over {overload_pct} % more "
    "than the intakes' flow, the level must be enough for the plants' flow, or an auditor decides. An "
    "auditor also decides if a reservoir said to regulate a day or less takes over a day, plus "
    "{overload_pct} %, to empty at full load.",
    unless=AN_AGGREGATE,
    proposes=_lowest_safe_level,
)
def min_technical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum technical level keeps every intake submerged enough to draw no air."""
    if is_pond(reservoir, case):
        case.not_applicable(tr("It regulates a day or less, so the annex asks for no submergence."))
    reservoir = in_force(reservoir, case)
    what = tr("the top of the intake plus its submergence")
    outcome = case.at_least(_required_level_m(reservoir, case), what, case.tolerances.level)
    short = shortfall(reservoir, case)
    full_load_m = _at_full_load_m(reservoir, short.flows_m3s, case)
    if short.flows_m3s:
        case.step(tr("Level for the plants' whole flow"), full_load_m, "m")
    least = quantity(_up_to_a_centimetre(full_load_m), "m", typeable)
    remedy = tr("Declare at least {value}, or correct the evidence.", value=least)
    if outcome.status == "fail":
        remedy = remedy if short.flows_m3s else outcome.remedy
        return replace(outcome, remedy=" ".join([remedy, *_hints(reservoir, case)]))
    _need_every_unit(reservoir, case)
    if short.unserved:
        case.not_evaluated(
            tr("No intake serves {plants}, which draws from this reservoir.", plants=listed(short.unserved)),
            tr("Add its intake, or give the design flow of the one that it shares."),
            at=reservoir.where("intakes"),
        )
    _say_what_was_not_compared(reservoir, short.unknown, case)
    studied = any(i.id in short.flows_m3s and i.method == "own_study" for i in reservoir.intakes)
    if not (studied or case.tolerances.level.falls_short(case.declared(), full_load_m)):
        return outcome
    doubt = tr(
        "The submergence is for less water than the plants draw at full load: {intakes}.",
        intakes=listed(tr("{id} would pass {flow} m³/s", id=id, flow=q) for id, q in short.flows_m3s.items()),
    )
    whole_flow = tr("Give each intake its whole flow, and list every unit.")
    stands = case.claim(
        "intake_flow",
        tr("The agent gives the intakes less flow than the plants' figures imply."),
        facts=(basis(reservoir, case), list(short.flows_m3s.values())),
        doubt=doubt,
        remedy=whole_flow if studied else f"{remedy} {whole_flow}",
        at=reservoir.where("intakes"),
    )
    if not stands and studied:
        case.not_evaluated(doubt, whole_flow)
    return outcome if stands else case.fails(doubt, remedy)


def _hints(reservoir: Reservoir, case: Case) -> list[str]:
    governing, hints = intakes.governing_intakes(reservoir, case.submission), []
    named = [intake.plant for intake in governing if intake.plant and not intake.design_flow_m3s]
    if len(set(named)) < len(named) and not all(intake.units for intake in governing):
        hints.append(tr("An intake with no units takes its plant's whole flow: list them if they share it."))
    if len({intake.invert_level_m for intake in governing}) > 1:
        hints.append(
            tr(
                "If the intakes are ports of one tower, give them the same tower. "
                "If one does not serve generation, answer no in its for_generation."
            )
        )
    return hints


def _need_every_unit(reservoir: Reservoir, case: Case) -> None:
    """The level must hold with all units at full load, so none may be left without an intake."""
    submission = case.submission
    own = intakes.governing_intakes(reservoir, submission)
    if any(intake.plant is None for intake in own):  # it may serve any of them
        return
    others = [intake for each in submission.reservoirs for intake in each.intakes if intake.for_generation]
    served = {id(unit) for intake in (*own, *others) for unit in intakes.units_served(intake, submission)}
    for plant in (submission.get(Plant, i.plant) for i in own if i.plant and not i.design_flow_m3s):
        if left := [unit.id for unit in plant.units if id(unit) not in served]:
            case.not_evaluated(
                tr("No intake serves these units of {plant}: {units}.", plant=plant.id, units=listed(left)),
                tr("Add them to an intake's units, or add their intake."),
                at=reservoir.where("intakes"),
            )


def _say_what_was_not_compared(reservoir: Reservoir, unknown: list[str], case: Case) -> None:
    submission = case.submission
    drawn = {arc.from_ for arc in (*submission.conduits, *submission.pumps)}
    drawn |= {id for each in submission.reservoirs for id in members_of(each, submission)}
    if unknown:
        remark = tr(
            "A flow is not given, so the intakes were not compared with {plants}.", plants=listed(unknown)
        )
        case.caveat("not_cross_checked", remark)
    elif reservoir.id not in drawn and not intakes.plants_fed(reservoir, submission):
        remark = tr("No plant is linked to it, so its intakes' flow was compared with none.")
        case.caveat("not_cross_checked", remark)


@rule(
    "a2.min_technical_volume",
    on=Reservoir,
    cites="Anexo 2 §2",
    checks="min_technical_volume_hm3",
    reading="The annex gives the least volume that may be declared, so declaring more only earns a warning. "
    "A reservoir that regulates a day or less need not declare this volume. If it does, the figure must "
    "agree with the survey.",
    unless=AN_AGGREGATE,
    proposes=as_computed,
)
def min_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Minimum technical volume is the water between the minimum physical and technical levels.

        Vmin = V(minimum technical level) − V(minimum physical level)

    V is the survey's volume in hm³ at a level in m. Source: Anexo 2 §2.
    """
    if has_no_minimum(reservoir, case):
        case.not_applicable(tr("It regulates a day or less, so the annex asks for no submergence."))
    if is_pond(reservoir, case):
        level_m = lowest_level_m(reservoir, case)
    else:
        required_m = _required_level_m(in_force(reservoir, case), case)
        level_m = max(required_m, case.need(lambda: reservoir.declared.min_technical_level_m))
    volume = volume_above_intake(level_m, reservoir, case)
    what = tr("the surveyed volume from the minimum physical level up to {level} m", level=level_m)
    outcome = equals_surveyed(replace(volume, above_hm3=0), what, case)  # more never needs a finer table
    if outcome.status == "fail" and case.declared() > volume.hm3:
        outcome = case.warns(outcome.message, outcome.remedy)
    return with_datum_hint(outcome, reservoir, case)


def _required_level_m(reservoir: Reservoir, case: Case) -> float:
    levels_m = [
        _safe_level_m(intake, reservoir, case)
        for intake in intakes.governing_intakes(reservoir, case.submission)
    ]
    return max(levels_m, default=min(intake.invert_level_m for intake in reservoir.intakes))


def _at_full_load_m(reservoir: Reservoir, flows_m3s: dict[str, float], case: Case) -> float:
    """The level that the intakes' formulas ask for, if these intakes pass these flows."""
    levels_m = [_required_level_m(reservoir, case)]
    for intake in intakes.governing_intakes(reservoir, case.submission):
        opening = intakes.opening_of(intake, case.submission)
        if opening and intake.id in flows_m3s and intake.method != "own_study":
            levels_m.append(replace(opening, flow_m3s=flows_m3s[intake.id]).safe_level_m(intake.method))
    return max(levels_m)


def _safe_level_m(intake: Intake, reservoir: Reservoir, case: Case) -> float:
    """The intake's top plus S.

        Z = Z₀ + D + S

    Z is the lowest safe level, Z₀ the invert, D the height of the opening (none for a vertical intake) and
    S the submergence, all in m. Anexo 2 §2 leaves S to the agent; `compliance.hydraulics.submergence` has
    our formulas.
    """
    top_m = case.need(lambda: intake.invert_level_m, of=intake.id)
    if intake.orientation == "horizontal":
        top_m += _depth_m(intake, case)
    case.step(tr("Top of the intake ({id})", id=intake.id), top_m, "m")
    opening = intakes.opening_of(intake, case.submission)
    if opening or intake.method != "own_study":
        _show_formulas(intake, case)
    if opening and intake.method != "own_study":
        label = tr("Submergence by the chosen method ({id})", id=intake.id)
        return top_m + case.step(label, opening.submergence_m(intake.method), "m")
    submergence_m = case.need(lambda: intake.submergence_m, of=intake.id)
    study = case.need(lambda: intake.study, of=intake.id)
    if not case.claim(
        "own_study",
        tr("The submergence of {id} is from the agent's own study: {study}.", id=intake.id, study=study),
        facts=basis(reservoir, case),
        item=intake.id,
        at=intake.where("study"),
    ):
        case.not_evaluated(
            tr("An auditor rejected the study of {id}.", id=intake.id),
            tr("Choose one of the formulas as its method, or give another study."),
            at=intake.where("study"),
        )
    return top_m + submergence_m


def _depth_m(intake: Intake, case: Case) -> float:
    if intake.height_m or intake.width_m:
        return case.need(lambda: intake.height_m, of=intake.id)
    return case.need(lambda: intake.diameter_m, of=intake.id)


def _show_formulas(intake: Intake, case: Case) -> None:
    """Every formula's level goes in the working. Without an opening, one of the needs names what it lacks."""

    def nameplate_m3s(unit: Unit) -> float:
        return case.need(lambda: unit.nameplate_flow_m3s, of=unit.id)

    _depth_m(intake, case)
    if not intake.diameter_m:
        case.need(lambda: intake.width_m, of=intake.id)
    if intake.design_flow_m3s or not (units := intakes.units_served(intake, case.submission)):
        case.need(lambda: intake.design_flow_m3s, of=intake.id)
    else:
        case.step(tr("Flow at full load ({id})", id=intake.id), sum(map(nameplate_m3s, units)), "m3/s")
    opening = intakes.opening_of(intake, case.submission)
    assert opening is not None
    case.step(tr("Velocity ({id})", id=intake.id), opening.velocity_m_s, "m/s")
    case.step(tr("Froude number ({id})", id=intake.id), opening.froude)
    for formula, name in intakes.FORMULAS.items():
        label = tr("Level by {method} ({id})", method=tr(name), id=intake.id)
        chosen = tr(", chosen") if formula == intake.method else ""
        case.step(label + chosen, opening.safe_level_m(formula), "m")
