"""The declared firm energy of a plant or a chain, under art. 35."""

from collections.abc import Sequence
from datetime import date
from typing import NoReturn

from compliance import Case, Chain, InputError, Outcome, Plant, Result, rule, tr
from compliance.kit import firm_energy, plants_of, quantity, typeable

from ._claims import is_as_old_as_it_says, is_minor
from ._promises import is_believed, promises_of, remark_arcs_that_leave, unpromised_kwh_per_day

OLDER_PLANTS_UNTIL = date(2018, 8, 6)  # when Resolución CREG 103 de 2018 came into force
KWH_PER_MW_DAY = 24_000
MOST_NAMED = 4  # of the inputs that a base lacks


def _proposal(result: Result, case: Case) -> float | None:
    """Proposes the declared ENFICC if it may be lawful, and otherwise a base that needs no ruling."""
    if any(claim.doubt and claim.kind == "not_centrally_dispatched" for claim in case.claims):
        return None
    if result.status == "not_evaluated":
        return float(case.declared())
    asset = case.submission.find(Chain, result.subject) or case.submission.get(Plant, result.subject)
    assert isinstance(result.computed, float)
    return min(result.computed, unpromised_kwh_per_day(asset, case.submission))


@rule(
    "enficc",
    on=(Plant, Chain),
    cites="art. 35, Anexo 3 §3.1, §3.3",
    checks="enficc_kwh_per_day",
    reading="Declaring more ENFICC than is allowed is not a discrepancy: the base ENFICC is used instead. "
    "We round to the nearest kWh a day, and do not apply minimum flows. A chain's ENFICC is the sum of its "
    "plants'. An auditor decides on a figure that needs a PSS under {least_pss_pct} %. For a plant not "
    "centrally dispatched, the ENFICC is capacity × availability × 24 h.",
    proposes=_proposal,
)
def enficc(asset: Plant | Chain, case: Case) -> Outcome:
    """The declared ENFICC does not exceed the base or, for an older plant, the ENFICC at its X % PSS."""
    if asset.declared.enficc_kwh_per_day is None:
        _no_figure(asset, case)
    declared = case.declared()
    try:
        found = _resource(asset, case)
    except firm_energy.UnfinishedSearch as error:
        return _between_two_bases(asset, error, case)
    except InputError as error:
        return _with_no_base(asset, error, case)
    case.computed = base = case.step(tr("Base ENFICC"), float(found.base_kwh_per_day), case.unit)
    remark_arcs_that_leave(asset, case)
    if declared < 0:
        return _fails(tr("It is negative."), tr("Declare zero or more."), case)
    if declared <= base:
        return _passes(tr("It does not exceed the base ENFICC."), case)
    if not found.rests_on_flows:
        return _exceeds(tr("It exceeds capacity × availability × 24 h."), base, case)
    return _above_the_base(asset, found, case)


def _no_figure(asset: Plant | Chain, case: Case) -> NoReturn:
    """Ends the rule for an asset that declares no ENFICC.

    The report still gives its base, so the promises that the base counts on are recorded as claims.
    """
    chain = case.submission.chain_of(asset)
    if chain and chain.declared.enficc_kwh_per_day is not None:
        case.not_applicable(tr("Its chain declares the ENFICC."))
    if isinstance(asset, Plant):
        for promise in promises_of(asset, case.submission):
            is_believed(promise, asset, case, needed=False)
    case.not_applicable(tr("It declares no ENFICC."))


def _resource(asset: Plant | Chain, case: Case) -> firm_energy.Resource:
    """Without whatever an auditor rejected."""
    submission = case.submission
    for plant in plants_of(asset, submission):
        if not plant.centrally_dispatched and not is_minor(plant, case):
            submission = submission.declaring(plant.id, {"centrally_dispatched": True})
    found = firm_energy.resource(submission, asset.id)
    if not (promises := promises_of(asset, submission)):
        return found
    label = tr("Base ENFICC without the agent's claims")
    case.step(label, float(unpromised_kwh_per_day(asset, submission)), case.unit)
    needed = any(
        unpromised_kwh_per_day(asset, submission, pct) < min(case.declared(), found.pss_kwh_per_day(pct))
        for pct in (100, case.parameters["least_pss_pct"], _pss_pct(asset))
        if pct is not None
    )
    rejected = [promise.id for promise in promises if not is_believed(promise, asset, case, needed=needed)]
    return firm_energy.resource(submission, asset.id, without=rejected)


def _between_two_bases(asset: Plant | Chain, error: firm_energy.UnfinishedSearch, case: Case) -> Outcome:
    """It passes only on an operation that was found, and fails only above what is proved."""
    if promises_of(asset, case.submission) or case.declared() < 0:  # the two may count on a promise
        return _with_no_base(asset, error, case)
    least, most = firm_energy.Resource(error.least), firm_energy.Resource(error.most)
    found = case.step(tr("Base ENFICC of an operation found"), float(least.base_kwh_per_day), case.unit)
    bound = case.step(tr("Proven upper bound of the base"), float(most.base_kwh_per_day), case.unit)
    remark_arcs_that_leave(asset, case)
    if case.declared() <= found:
        return _passes(tr("It does not exceed the base ENFICC."), case)
    both = tr(
        "The search ended unfinished. An operation found gives a base of {found}, and none gives more than "
        "{most}.",
        found=quantity(found, case.unit),
        most=quantity(bound, case.unit),
    )
    remedy = tr(
        "Declare at most {value}, or join some of the reservoirs above it in an aggregate.",
        value=_typed(found, case),
    )
    pss_pct = 100.0 if _is_newer(asset, case) else _pss_pct(asset)
    limit_pct = case.parameters["least_pss_pct"] if pss_pct is None else pss_pct
    if case.declared() > most.pss_kwh_per_day(limit_pct):
        return _fails(both, remedy, case)
    _unchecked(both, remedy, case)


def _is_newer(asset: Plant | Chain, case: Case) -> bool:
    """Whether it came into operation too late to declare more than the base."""
    days = (plant.in_operation_since for plant in plants_of(asset, case.submission))
    return max(filter(None, days), default=date.min) > OLDER_PLANTS_UNTIL


def _with_no_base(asset: Plant | Chain, error: InputError, case: Case) -> Outcome:
    """Judges an ENFICC whose base cannot be worked out.

    It fails if it is negative or above the capacity for 24 hours. Otherwise it is not evaluated.
    """
    capacities_mw = [plant.declared.net_capacity_mw for plant in plants_of(asset, case.submission)]
    capacity_mw = asset.declared.net_capacity_mw
    if capacity_mw is None and None not in capacities_mw:
        capacity_mw = sum(filter(None, capacities_mw))
    if case.declared() < 0:
        return _fails(tr("It is negative."), tr("Declare zero or more."), case)
    if capacity_mw is not None and case.declared() > (most := round(capacity_mw * KWH_PER_MW_DAY, 2)):
        message = tr("It exceeds {most}, which is its capacity for 24 hours.", most=quantity(most, case.unit))
        return _fails(message, error.problems[0].message, case)
    needs = " ".join(problem.message for problem in error.problems[:MOST_NAMED])
    _unchecked(tr("The base ENFICC cannot be worked out."), needs, case, error.problems[0].source)


def _above_the_base(asset: Plant | Chain, found: firm_energy.Resource, case: Case) -> Outcome:
    declared, base, plants = case.declared(), found.base_kwh_per_day, plants_of(asset, case.submission)
    if _is_newer(asset, case):
        message = tr(
            "It exceeds the base ENFICC, which only a plant in operation by {day} may do.",
            day=OLDER_PLANTS_UNTIL,
        )
        return _exceeds(message, base, case)
    dated = [plant for plant in plants if plant.in_operation_since and is_as_old_as_it_says(plant, case)]
    pss_pct = _pss_pct(asset)
    if pss_pct is not None and len(dated) == len(plants) and not _claim_the_pss(asset, pss_pct, found, case):
        pss_pct = None
    limit_pct = case.parameters["least_pss_pct"] if pss_pct is None else pss_pct
    label = tr("ENFICC at {pss} % PSS", pss=limit_pct)
    if declared > case.step(label, float(found.pss_kwh_per_day(limit_pct)), case.unit):
        message = tr(
            "It exceeds the base ENFICC, and even that at {pss} % PSS, {most}.",
            pss=limit_pct,
            most=quantity(float(found.pss_kwh_per_day(limit_pct)), case.unit),
        )
        return _exceeds(message, base, case)
    _need_the_date_and_the_pss(asset, [plant for plant in plants if plant not in dated], pss_pct, found, case)
    remark = tr(
        "The declared ENFICC is {energy} above the base. Art. 35 asks for a guarantee of that energy.",
        energy=quantity(declared - base, case.unit),
    )
    case.caveat("enficc_guarantee", remark)
    return _passes(tr("It is within the ENFICC at {pss} % PSS, as an older plant may be.", pss=pss_pct), case)


def _pss_pct(asset: Plant | Chain) -> float | None:
    """The X that it gives, if that is a percentage."""
    pss_pct = asset.declared.enficc_pss_pct
    return pss_pct if pss_pct is not None and 0 <= pss_pct <= 100 else None


def _claim_the_pss(asset: Plant | Chain, pss_pct: float, found: firm_energy.Resource, case: Case) -> bool:
    least_pct, doubt = case.parameters["least_pss_pct"], ""
    if found.pss_kwh_per_day(least_pct) < case.declared() <= found.pss_kwh_per_day(pss_pct):
        doubt = tr(
            "It needs a PSS of {needed} % or less. Under {least} %, a limit of ours, an auditor decides.",
            needed=found.pss_pct_of(case.declared()),
            least=least_pct,
        )
    return case.claim(
        "enficc_pss",
        tr("The agent states that CREG allows older plants the ENFICC at {pss} % PSS.", pss=pss_pct),
        facts=(pss_pct, case.declared()),
        doubt=doubt,
        remedy=tr("Show an auditor the resolution that sets that PSS."),
        at=asset.where_declared("enficc_pss_pct"),
    )


def _need_the_date_and_the_pss(
    asset: Plant | Chain,
    undated: Sequence[Plant],
    pss_pct: float | None,
    found: firm_energy.Resource,
    case: Case,
) -> None:
    keys = [(plant.id, "in_operation_since") for plant in undated]
    if pss_pct is None:
        keys.append((asset.id, "declared.enficc_pss_pct"))
    if not keys:
        return
    message = tr(
        "It is above the base, and amounts to the ENFICC at {pss} % PSS. A plant in operation by {day} may "
        "declare that, if the PSS that CREG set allows it.",
        pss=found.pss_pct_of(case.declared()),
        day=OLDER_PLANTS_UNTIL,
    )
    remedies = [tr("Give {key} for {id}.", key=key, id=id) for id, key in keys]
    remedies.append(tr("Or declare at most {value}.", value=_typed(found.base_kwh_per_day, case)))
    _unchecked(message, " ".join(remedies), case)


# Whether or not the pack binds, an ENFICC that does not pass shows beside the verdict.


def _passes(message: str, case: Case) -> Outcome:
    if doubts := [claim.doubt for claim in case.claims if claim.doubt and not claim.decision]:
        case.caveat("enficc_unchecked", f"{tr('The declared ENFICC awaits an auditor.')} {doubts[0]}")
    return case.passes(message)


def _exceeds(message: str, base: float, case: Case) -> Outcome:
    remedy = tr("Declare at most {value}, or correct the evidence.", value=_typed(base, case))
    outcome = tr("The base will be used: {base}.", base=quantity(float(base), case.unit))
    return _fails(f"{message} {outcome}", remedy, case)


def _fails(message: str, remedy: str, case: Case) -> Outcome:
    case.caveat("enficc_not_allowed", f"{tr('The declared ENFICC does not stand.')} {message}")
    return case.fails(message, remedy)


def _unchecked(message: str, remedy: str, case: Case, at: str = "") -> NoReturn:
    case.caveat("enficc_unchecked", f"{tr('The declared ENFICC could not be checked.')} {message}")
    case.not_evaluated(message, remedy, at=at)


def _typed(kwh_per_day: float, case: Case) -> str:
    return quantity(float(kwh_per_day), case.unit, typeable)
