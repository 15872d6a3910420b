"""A plant's capacity and conversion factor."""

import math
from dataclasses import replace
from datetime import date

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.kit import quantity, typeable

from ._claims import is_minor, is_unbuilt
from ._margins import CLAUSE, Figure, Margin, discrepancy, figure_of, undecided

CONTRACT, METER = Margin(1, "contract_decimals"), Margin(1, "meter_decimals")
FACTOR = Margin(1, "factor_decimals")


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
        return discrepancy(result.message, result.remedy or _declare_the_peak(peak_mw or 0.0, case), case)
    return case.passes(result.message)


def _declare_the_peak(peak_mw: Figure, case: Case) -> str:
    """A capacity in whole MW stays whole, or it would fail Acuerdo 512."""
    most_mw = METER.rounded(peak_mw, case)[0]
    if most_mw >= 1 and float(case.declared()).is_integer():
        most_mw = float(math.floor(most_mw))
    return tr("Declare at most {value}, or correct the evidence.", value=quantity(most_mw, "MW", typeable))


@rule(
    "conversion_factor",
    on=Plant,
    cites=CLAUSE,
    checks="conversion_factor_mw_per_m3s",
    proposes=FACTOR.proposal,
)
def conversion_factor(plant: Plant, case: Case) -> Outcome:
    """The factor is not above the last test, nor over {audit_test_pct} % above a test made for the audit."""
    if plant.factor_test is None and is_minor(plant, case):
        case.not_applicable(tr("It is not centrally dispatched, so its ENFICC takes no factor."))
    if plant.factor_test is None and is_unbuilt(plant, case):
        case.not_applicable(tr("It is not yet in operation, so it can have no test."))
    test = case.need(lambda: plant.factor_test)
    tested = case.need(lambda: test.factor_mw_per_m3s)
    _remark_the_tests_age(test.tested_on, case)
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


def _remark_the_tests_age(tested_on: date | None, case: Case) -> None:
    today, most_years = case.submission.declared_on, case.parameters["factor_test_years"]
    if tested_on is None:
        case.caveat("not_cross_checked", tr("The factor's test has no date, so its age was not checked."))
    elif (tested_on.year + most_years, tested_on.month, tested_on.day) < (today.year, today.month, today.day):
        remark = tr(
            "The factor's test, of {day}, is over {years} years old, a limit of ours. It counts only if it "
            "was made at the interval that the CNO sets.",
            day=tested_on,
            years=most_years,
        )
        case.caveat("old_factor_test", remark)
