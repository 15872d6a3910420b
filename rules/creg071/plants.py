"""A plant's capacity, conversion factor, outage index and firm energy."""

from dataclasses import replace

from compliance import Case, Chain, InputError, Outcome, Plant, rule, tr
from compliance.kit import Unless, as_computed, firm_energy

from ._margins import CLAUSE, Margin, discrepancy, figure_of, undecided

CONTRACT, METER = Margin(1, "contract_decimals"), Margin(1, "meter_decimals")
FACTOR, IHF = Margin(1, "factor_decimals"), Margin(-1, "ihf_decimals")
HOURS_A_MONTH, MOST_HOURS_A_MONTH = 730, 31 * 24


@rule("contract", on=(Plant, Chain), cites=CLAUSE, checks="net_capacity_mw")
def contract(asset: Plant | Chain, case: Case) -> Outcome:
    """In whole MW, capacity is not above the connection contract, or the earlier agreement in its place."""
    outcome = CONTRACT.judge(figure_of("a1.contract", case), tr("the connection contract"), case)
    if outcome.status == "fail":  # the contract rounded up would fail Acuerdo 512
        return replace(outcome, remedy=case.consult("cno512.a1.contract").remedy or outcome.remedy)
    return outcome


@rule("metered", on=(Plant, Chain), cites=CLAUSE, checks="net_capacity_mw")
def metered(asset: Plant | Chain, case: Case) -> Outcome:
    """To {meter_decimals} decimals, the meter reached the capacity, on the terms of Acuerdo 512."""
    result = case.consult("cno512.a1.metered")
    case.computed = peak_mw = result.computed
    if peak_mw is not None and METER.rounded(peak_mw, case) >= METER.rounded(case.declared(), case):
        return METER.judge(peak_mw, tr("the highest metered hour"), case)
    undecided(result, case)
    if result.status == "fail" or not case.claims:  # with no claim, only a tolerance let it through
        return discrepancy(
            result.message, result.remedy or tr("Declare no more than the highest hour."), case
        )
    return case.passes(result.message)


@rule(
    "conversion_factor",
    on=Plant,
    cites=CLAUSE,
    checks="conversion_factor_mw_per_m3s",
    proposes=FACTOR.proposal,
)
def conversion_factor(plant: Plant, case: Case) -> Outcome:
    """The factor is not above the last test, nor over {audit_test_pct} % above a test made for the audit."""
    test = case.need(lambda: plant.factor_test)
    tested = case.need(lambda: test.factor_mw_per_m3s)
    if test.for_audit and case.claim(
        "audit_test",
        tr("The agent states that the factor was tested for CREG's audit, which allows it a margin."),
        facts=(test, plant.conversion_factor_mw_per_m3s),
        at=test.where("for_audit"),
    ):
        return FACTOR.judge(tested, tr("the audit's test"), case, case.parameters["audit_test_pct"])
    if test.tested_on and test.tested_on > case.submission.declared_on:
        case.not_evaluated(
            tr("The test is dated {day}, after the declaration.", day=test.tested_on),
            tr("Correct tested_on, or give the last test before the declaration."),
            at=test.where("tested_on"),
        )
    return FACTOR.judge(tested, tr("the last test"), case)


@rule(
    "ihf",
    on=Plant,
    cites=CLAUSE,
    checks="ihf_pct",
    reading="IHF is the forced and derated hours over the forced and operating ones, a formula that we have "
    "from a secondary source. We take the {ihf_margin_pct} % as a share of the computed IHF, not as points.",
    proposes=IHF.proposal,
)
def ihf(plant: Plant, case: Case) -> Outcome:
    """The IHF is not over {ihf_margin_pct} % below the one that the plant's hours give."""
    hours = case.need(lambda: plant.availability)
    counted_h = case.need(lambda: hours.operating_h) + case.need(lambda: hours.forced_outage_h)
    case.need(lambda: plant.availability.derated_h)  # type: ignore[union-attr]
    most_h = case.parameters["ihf_months"] * MOST_HOURS_A_MONTH * max(1, len(plant.units))
    computed_pct = firm_energy.ihf_pct(hours)
    if computed_pct is None or computed_pct > 100 or counted_h > most_h:
        case.not_evaluated(
            tr("These cannot be the plant's hours in {months} months.", months=case.parameters["ihf_months"]),
            tr("Correct the hours under availability."),
            at=hours.where(),
        )
    if counted_h <= case.parameters["ihf_months"] * HOURS_A_MONTH * case.parameters["ihf_least_pct"] / 100:
        remark = tr("With so few hours the resolution works out the IHF another way, which was not checked.")
        case.caveat("not_cross_checked", remark)
    return IHF.judge(computed_pct, tr("the computed IHF"), case, case.parameters["ihf_margin_pct"])


@rule(
    "enficc",
    on=Plant,
    cites="art. 35, Anexo 5 §5.1",
    checks="enficc_kwh_per_day",
    reading="An excess is no discrepancy: the base replaces it. We take the best year of the record as the "
    "most that the method can give.",
    unless=Unless("It declares no ENFICC.", lambda plant, _: plant.declared.enficc_kwh_per_day is None),
    proposes=as_computed,
)
def enficc(plant: Plant, case: Case) -> Outcome:
    """The declared ENFICC does not exceed the base, which is that of the worst year."""
    declared = case.declared()
    try:
        found = firm_energy.enficc(case.submission, plant.id)
    except InputError as error:
        remedy = tr("Run compliance study enficc to see all that it needs.")
        case.not_evaluated(error.problems[0].message, remedy, at=error.problems[0].source)
    case.computed = base = case.step(tr("Base ENFICC"), float(found.base_kwh_per_day), case.unit)
    highest = case.step(tr("ENFICC of the best year"), float(max(found.years.values())), case.unit)
    ours = tr("That is our reading of a text whose formulas we lack, and not CREG's program.")
    remedy = tr("Declare at most {value} kWh a day.", value=int(base))
    if declared < 0:
        return case.fails(tr("It is negative."), tr("Declare zero or more."))
    if declared <= base:
        return case.passes(f"{tr('It does not exceed the base ENFICC.')} {ours}")
    if declared > highest:
        return case.fails(f"{tr('It exceeds even the best year, so the base will be used.')} {ours}", remedy)
    message = tr(
        "It exceeds the base ENFICC, so the base will be used, unless the plant is one of the older ones "
        "that art. 35 lets declare more with a guarantee."
    )
    return case.warns(f"{message} {ours}", remedy)
