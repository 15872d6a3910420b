"""Annex 1: net effective capacity, against the contract and the design."""

from datetime import date

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.engine.tolerances import EXACT
from compliance.model.links import plants_of
from compliance.model.pairing import counterpart

from ._plants import is_new, skip_chain_member

SMALL_PLANT_MW = 20  # below it, XM's 2024 list of resources mostly has fractions
TRIAL_DAYS = 365  # ours: how long a plant may generate in tests before commercial operation


@rule(
    "a1.whole_mw",
    on=(Plant, Chain),
    cites="Anexo 1 §1",
    checks="net_capacity_mw",
    reading="The annex asks for whole numbers. Under 20 MW we only warn of a fraction, because 115 of the "
    "136 such plants in XM's 2024 list have one and no larger plant does.",
)
def whole_mw(asset: Plant | Chain, case: Case) -> Outcome:
    """Net effective capacity is a positive whole number of MW."""
    if isinstance(asset, Plant) and not case.submission.reservoirs:  # no rule of Annexes 2 to 6 will run
        case.caveat("no_reservoir", tr("No reservoir is declared, so no level or volume was checked."))
    capacity_mw = case.declared()
    if not EXACT.exceeds(capacity_mw, 0):
        return case.fails(tr("It is not above zero."), tr("Declare the capacity in whole MW."))
    if EXACT.allows(capacity_mw, round(capacity_mw)):
        return case.passes(tr("It is a whole number."))
    if capacity_mw < SMALL_PLANT_MW:
        return case.warns(
            tr("It has a fraction. Under 20 MW that only warns: our reading, not the regulation's."),
            tr("Declare whole MW to follow the annex to the letter."),
        )
    return case.fails(
        tr("It is not a whole number."), tr("Round it down to {whole} MW.", whole=int(capacity_mw))
    )


@rule("a1.contract", on=(Plant, Chain), cites="Anexo 1 §2", checks="net_capacity_mw")
def contract(asset: Plant | Chain, case: Case) -> Outcome:
    """Capacity does not exceed that of the connection contract."""
    skip_chain_member(asset, case)
    contract_mw = case.need(lambda: asset.connection_contract_mw)
    return case.at_most(contract_mw, tr("the connection contract"), case.tolerances.capacity)


@rule(
    "a1.new_plant",
    on=Plant,
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    reading="A plant is new only if it enters commercial operation after the date of the declaration. "
    "It may declare less than its design or test gives. If the regulator's record shows generation over "
    "a year earlier, or the previous declaration had it in operation, an auditor decides.",
)
def new_plant(plant: Plant, case: Case) -> Outcome:
    """A new plant's capacity does not exceed its design or test power, net of its own losses."""
    if not is_new(plant, case.submission):
        case.not_applicable(tr("The plant is not new: its metering decides."))
    case.caveat("new_plant", _new_plant_remark(plant))
    data = case.need(lambda: plant.commissioning)
    power_mw = case.need(lambda: data.power_mw)
    efficiency = case.need(lambda: data.transformer_efficiency)
    auxiliaries_mw = case.need(lambda: data.auxiliaries_mw)
    what = tr("the power after the transformer and auxiliaries")
    outcome = case.at_most(power_mw * efficiency - auxiliaries_mw, what, case.tolerances.capacity)
    if outcome.status == "pass" and (doubt := _doubt_that_it_is_new(plant, case)):
        case.source = plant.where("in_operation_since")
        case.not_evaluated(
            doubt, tr("Correct in_operation_since, or have an auditor confirm that it is new.")
        )
    return outcome


def _new_plant_remark(plant: Plant) -> str:
    remark = tr(
        "The agent states that it enters operation on {day}, so no metering was required.",
        day=plant.in_operation_since,
    )
    if day := _first_generation(plant):
        return f"{remark} {tr('Yet its meter shows generation from {day}.', day=day)}"
    return remark


def _doubt_that_it_is_new(plant: Plant, case: Case) -> str:
    """What the regulator's own record, or the previous declaration, says against it."""
    day = _first_generation(plant) if case.submission.metering_files else None
    if day and (case.submission.declared_on - day).days > TRIAL_DAYS:
        return tr("It is declared as new, but the regulator's record has generation from {day}.", day=day)
    old = counterpart(plant, case.submission, case.previous) if case.previous else None
    if old and case.previous and not is_new(old, case.previous):
        return tr("It is declared as new, but the previous declaration had it in operation.")
    return ""


def _first_generation(plant: Plant) -> date | None:
    hours = plant.metering.frame if plant.metering else None
    if hours is None or not len(running := hours["timestamp"][hours["energy_kwh"] > 0]):
        return None
    day: date = running.min().date()
    return day


@rule("a1.chain_sum", on=Chain, cites="Anexo 1 §2", checks="net_capacity_mw")
def chain_sum(chain: Chain, case: Case) -> Outcome:
    """A chain's capacity is the sum of its plants' capacities."""

    def capacity_mw(plant: Plant) -> float:
        return case.need(lambda: plant.declared.net_capacity_mw, of=plant.id)

    total_mw = sum(map(capacity_mw, plants_of(chain, case.submission)))
    return case.equals(total_mw, tr("the sum of its plants' capacities"), case.tolerances.capacity)
