"""What a plant says of itself that spares it a test: how it is dispatched, and when it entered operation."""

from compliance import Case, Plant, tr
from compliance.kit import counterpart, firm_energy, meters, plants_of


def is_minor(plant: Plant, case: Case) -> bool:
    """Whether to take it as not centrally dispatched."""
    if plant.centrally_dispatched:
        return False
    capacity_mw, doubt = _capacity_behind_its_meter_mw(plant, case), ""
    if (peak_mw := _peak_mw(plant, case)) >= case.parameters["minor_peak_mw"]:
        capacity_mw = max(capacity_mw, peak_mw)  # declaring less does not make it a minor plant
    if capacity_mw >= case.parameters["central_dispatch_mw"]:
        doubt = tr(
            "It is declared as not centrally dispatched, but there are {capacity} MW behind its meter.",
            capacity=capacity_mw,
        )
    return case.claim(
        "not_centrally_dispatched",
        tr(
            "The agent states that it is not centrally dispatched, so its ENFICC "
            "needs no flows, factor or IHF."
        ),
        facts=capacity_mw,
        doubt=doubt,
        remedy=tr("Correct centrally_dispatched, or have an auditor rule on the claim."),
        of=plant,
        at=plant.where("centrally_dispatched"),
    )


def _capacity_behind_its_meter_mw(plant: Plant, case: Case) -> float:
    resource = case.submission.chain_of(plant) or plant
    plants_mw = sum(each.declared.net_capacity_mw or 0.0 for each in plants_of(resource, case.submission))
    return max(plants_mw, resource.declared.net_capacity_mw or 0.0)


def _peak_mw(plant: Plant, case: Case) -> float:
    tables = meters.meters_of(plant, case.submission, with_its_chain=True)
    peaks_kwh = (float(table.frame["energy_kwh"].max()) for table in tables if len(table.frame))
    return round(max(peaks_kwh, default=0.0) / 1000, 2)


def is_unbuilt(plant: Plant, case: Case) -> bool:
    """Whether to take it as not yet in operation. Acuerdo 512 makes that claim, so one ruling serves both."""
    years = firm_energy.years_in_operation(plant, case.submission.declared_on)
    if years is None or years >= 0 or case.consult("cno512.a1.new_plant").status == "not_applicable":
        return False
    doubts = [
        _earlier_generation(plant, case),
        _another_date_last_round(plant, case),
        _hours_of_operation(plant),
    ]
    return not any(doubts) or _claim_the_date(plant, doubts, case)


def is_as_young_as_it_says(plant: Plant, case: Case) -> bool:
    return _claim_the_date(
        plant, [_earlier_generation(plant, case), _another_date_last_round(plant, case)], case
    )


def is_as_old_as_it_says(plant: Plant, case: Case) -> bool:
    """Whether to accept its date of entry into operation as proof that it is at least that old.

    Generation before that date would only make it older, so only another date last round is a doubt.
    """
    doubt = _another_date_last_round(plant, case)
    return not doubt or _claim_the_date(plant, ["", doubt], case)


def is_past_the_table(plant: Plant, age_years: int, case: Case) -> bool:
    """Whether to take the plant as at least `age_years` old, so that §3.4.1's table no longer sets its IHF.

    That is a claim, unless its own meter shows generation so long ago.
    """
    first_day = meters.first_generation(meters.meters_of(plant, case.submission))
    if first_day and (case.submission.declared_on - first_day).days >= 365 * age_years:
        return is_as_old_as_it_says(plant, case)
    return _claim_the_date(plant, ["", _another_date_last_round(plant, case)], case)


def _claim_the_date(plant: Plant, doubts: list[str], case: Case) -> bool:
    return case.claim(
        "operation_date",
        tr(
            "The agent gives {day} as the start of commercial operation, and a declared figure rests on it.",
            day=plant.in_operation_since,
        ),
        facts=(plant.in_operation_since, plant.declared.ihf_pct, plant.availability),
        doubt=doubts,
        remedy=tr("Correct in_operation_since, or have an auditor rule on that date."),
        of=plant,
        at=plant.where("in_operation_since"),
    )


def _earlier_generation(plant: Plant, case: Case) -> str:
    """A chain's meter speaks against a plant only if it ran before any of the chain's plants had started."""
    submission = case.submission
    starts = [each.in_operation_since for each in plants_of(submission.chain_of(plant) or plant, submission)]
    limits = {False: plant.in_operation_since, True: min(filter(None, starts)) if all(starts) else None}
    for with_its_chain, start in limits.items():
        day = meters.first_generation(meters.meters_of(plant, submission, with_its_chain))
        if day and start and day < start:
            return tr(
                "The metering of {id} has generation from {day}, before it is said to enter operation.",
                id=plant.id,
                day=day,
            )
    return ""


def _hours_of_operation(plant: Plant) -> str:
    if not (plant.availability and plant.availability.operating_h):
        return ""
    return tr(
        "It is said to be not yet in operation, but gives {hours} hours of operation.",
        hours=plant.availability.operating_h,
    )


def _another_date_last_round(plant: Plant, case: Case) -> str:
    old = counterpart(plant, case.submission, case.previous) if case.previous else None
    then, now = old.in_operation_since if old else None, plant.in_operation_since
    if not (case.previous and then and now) or then == now:
        return ""
    if min(then, now) > case.previous.declared_on:  # it was a forecast, and works run late
        return ""
    return tr("The previous declaration had {id} entering operation on {day}.", id=plant.id, day=then)
