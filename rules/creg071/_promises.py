"""Promises: statements that raise an ENFICC, and that nothing in a submission can check.

They are a minor plant's availability above the default, and a conduit or pump that is still to be built.
"""

from collections.abc import Callable
from contextlib import suppress

from compliance import Case, Chain, Conduit, InputError, Plant, Pump, Submission, tr
from compliance.kit import firm_energy, plants_of

Promise = Plant | Conduit | Pump  # a plant for its availability, or an arc that is still to be built


def promises_of(asset: Plant | Chain, submission: Submission) -> list[Promise]:
    plants = plants_of(asset, submission)
    found: list[Promise] = [
        plant
        for plant in plants
        if not plant.centrally_dispatched
        and (plant.declared.availability_pct or 0) > firm_energy.DEFAULT_AVAILABILITY_PCT
    ]
    today = submission.declared_on
    return [*found, *_deciding(asset, submission, lambda arc: firm_energy.is_future(arc, today))]


def remark_arcs_that_leave(asset: Plant | Chain, case: Case) -> None:
    """One that is in service counts in full, though an obligation may outlast it."""
    today = case.submission.declared_on
    last_month = f"{today.year + int(case.parameters['leaving_arc_years']):04}-{today.month:02}"

    def leaves_soon(arc: Conduit | Pump) -> bool:
        return arc.in_service_until is not None and arc.in_service_until <= last_month

    for arc in _deciding(asset, case.submission, leaves_soon):
        remark = tr(
            "The ENFICC counts {id} in full, though it leaves service in {month}.",
            id=arc.id,
            month=arc.in_service_until,
        )
        case.caveat("leaving_arc", remark)


def _deciding(
    asset: Plant | Chain, submission: Submission, is_wanted: Callable[[Conduit | Pump], bool]
) -> list[Conduit | Pump]:
    """The wanted conduits and pumps that bear on its ENFICC. One that has left service never does."""
    arcs: list[Conduit | Pump] = [*submission.conduits, *submission.pumps]
    if not (wanted := list(filter(is_wanted, arcs))):
        return []
    balanced = [plant.id for plant in plants_of(asset, submission) if plant.centrally_dispatched]
    deciding = {each.id for each in firm_energy.assets_deciding(submission, balanced)}
    return [arc for arc in wanted if arc.id in deciding]


def unpromised_kwh_per_day(asset: Plant | Chain, submission: Submission, pss_pct: float = 100) -> int:
    """Its ENFICC with none of its promises. That is zero where no water would then reach it."""
    promised = [promise.id for promise in promises_of(asset, submission)]
    with suppress(InputError):
        return firm_energy.resource(submission, asset.id, without=promised).pss_kwh_per_day(pss_pct)
    return 0


def is_believed(promise: Promise, asset: Plant | Chain, case: Case, *, needed: bool) -> bool:
    """Whether to count on a promise. It is a claim, which awaits an auditor if the ENFICC has `needed` it."""
    figure = asset.declared.enficc_kwh_per_day
    remedy = tr("Show an auditor what supports it, or declare an ENFICC that does not need it.")

    def doubting(statement: str) -> str:
        reason = tr("The declared ENFICC needs that, and nothing here can show it.")
        return f"{statement} {reason}" if needed else ""

    if isinstance(promise, Plant):
        percent = promise.declared.availability_pct
        said = tr("The agent states that {id} has an availability of {pct} %.", id=promise.id, pct=percent)
        return case.claim(
            "availability",
            said,
            facts=(percent, promise.declared.net_capacity_mw, figure),
            doubt=doubting(said),
            remedy=remedy,
            item=promise.id,
            at=promise.where_declared("availability_pct"),
        )
    month = promise.in_service_from
    said = tr("The agent states that {id} will enter service in {month}.", id=promise.id, month=month)
    return case.claim(
        "future_arc",
        said,
        facts=(promise, figure),
        doubt=doubting(said),
        remedy=remedy,
        item=promise.id,
        at=promise.where("in_service_from"),
    )
