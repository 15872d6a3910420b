"""What the rules on capacity share: rounding, the units' nameplates, and the claim that a plant is new."""

import math
from collections.abc import Sequence
from datetime import date

from compliance import Case, Plant, Result, tr
from compliance.kit import TableData, counterpart, meters, plants_of


def rounded_down_mw(power_mw: float, case: Case) -> float:
    """To whole MW; for a small plant, to 0.01."""
    steps_per_mw = 100 if power_mw < case.parameters["small_plant_mw"] else 1
    return math.floor(round(power_mw * steps_per_mw, 7)) / steps_per_mw


def whole_mw_down(result: Result, case: Case) -> float | None:
    """Proposes the computed capacity, rounded down. After a mere warning the declared one can stay."""
    if result.status == "warning" or not isinstance(result.computed, float):
        return None
    return rounded_down_mw(result.computed, case)


def overload(case: Case) -> float:
    """What a nameplate may be multiplied by."""
    return 1 + case.parameters["overload_pct"] / 100


def nameplate_mw(plants: Sequence[Plant]) -> float | None:
    """None unless each plant lists its units, and each unit its capacity."""
    capacities_mw = [unit.net_capacity_mw for plant in plants for unit in plant.units]
    known = all(plant.units for plant in plants) and all(capacities_mw)
    return sum(filter(None, capacities_mw)) if known else None


def said_to_be_new(plant: Plant, declared_on: date) -> bool:
    return plant.in_operation_since is not None and plant.in_operation_since > declared_on


def is_new(plant: Plant, case: Case) -> bool:
    """Whether to take it as not yet in operation, which excuses it from the meter."""
    declared_on = case.submission.declared_on
    if not said_to_be_new(plant, declared_on):
        return False
    statement = tr(
        "The agent states that it enters operation on {day}, so no metering was required.",
        day=plant.in_operation_since,
    )
    by_the_meter = by_last_round = ""
    if day := meters.first_generation(_meters(plant, case)):
        statement += " " + tr("Yet its meter shows generation from {day}.", day=day)
        if (declared_on - day).days > case.parameters["trial_days"]:
            by_the_meter = tr("It is declared as new, but the metering has generation from {day}.", day=day)
    old = counterpart(plant, case.submission, case.previous) if case.previous else None
    if old and case.previous and not said_to_be_new(old, case.previous.declared_on):
        by_last_round = tr("It is declared as new, but the previous declaration had it in operation.")
    figures = (plant.declared.net_capacity_mw, plant.connection_contract_mw, plant.commissioning)
    frames = [data.frame for data in _meters(plant, case) if len(data.frame)]
    return case.claim(
        "new_plant",
        statement,
        facts=(plant.in_operation_since, figures, plant.units, frames),
        doubt=[by_the_meter, by_last_round],
        remedy=tr("Correct in_operation_since, or have an auditor confirm that it is new."),
        of=plant,
        at=plant.where("in_operation_since"),
    )


def _meters(plant: Plant, case: Case) -> list[TableData]:
    """The plant's metering. Its chain's counts only if every plant of the chain is said to be new."""
    submission = case.submission
    chain = submission.chain_of(plant)
    all_new = chain and all(said_to_be_new(p, submission.declared_on) for p in plants_of(chain, submission))
    return list(meters.meters_of(plant, submission, with_its_chain=bool(all_new)))
