"""Annex 1: net effective capacity, against the contract, the units and the design."""

from dataclasses import replace

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.kit import EXACT, Unless, as_computed, plants_of, quantity, typeable

from ._plants import is_new, nameplate_mw, overload, rounded_down_mw, said_to_be_new, whole_mw_down
from ._shares import share_or_limit, share_or_nameplate
from ._small_volumes import is_token


@rule(
    "a1.whole_mw",
    on=(Plant, Chain),
    cites="Anexo 1 §1",
    checks="net_capacity_mw",
    reading="The annex asks for whole MW. For a plant under {small_plant_mw} MW, decimals only earn a "
    "warning, because 115 of the 136 small plants in XM's 2024 list have them and no larger plant does. A "
    "chain's capacity may keep the decimals of its small plants.",
)
def whole_mw(asset: Plant | Chain, case: Case) -> Outcome:
    """Net effective capacity is a positive whole number of MW."""
    if isinstance(asset, Plant) and all(each.owner for each in case.submission.reservoirs):
        case.caveat("no_reservoir", tr("No reservoir is declared, so no level or volume was checked."))
    capacity_mw, small_mw = case.declared(), case.parameters["small_plant_mw"]
    if not EXACT.exceeds(capacity_mw, 0):
        return case.fails(tr("It is not above zero."), tr("Declare the capacity in whole MW."))
    if _is_whole(capacity_mw):
        return case.passes(tr("It is a whole number."))
    parts_mw = [plant.declared.net_capacity_mw or 0 for plant in plants_of(asset, case.submission)]
    whole = quantity(float(int(capacity_mw)), "MW", typeable)
    if capacity_mw < small_mw or (
        EXACT.allows(capacity_mw, sum(parts_mw)) and all(mw < small_mw or _is_whole(mw) for mw in parts_mw)
    ):
        return case.warns(
            tr(
                "It has a fraction. For plants under {limit} MW that only warns: our reading, not the "
                "regulation's.",
                limit=small_mw,
            ),
            tr("Declare {whole} to follow the annex to the letter.", whole=whole)
            if capacity_mw > 1
            else tr("Under 1 MW, no whole figure can be declared. Keep this one."),
        )
    return case.fails(tr("It is not a whole number."), tr("Round it down to {whole}.", whole=whole))


def _is_whole(power_mw: float) -> bool:
    return EXACT.allows(power_mw, round(power_mw))


def _at_most(limit_mw: float, what: str, case: Case) -> Outcome:
    """As `case.at_most`, but the remedy names the limit rounded down to a capacity that may be declared."""
    outcome = case.at_most(limit_mw, what, case.tolerances.capacity)
    most = quantity(rounded_down_mw(limit_mw, case), "MW", typeable)
    remedy = tr("Declare at most {value}, or correct the evidence.", value=most)
    return replace(outcome, remedy=remedy) if outcome.status == "fail" else outcome


@rule(
    "a1.contract",
    on=(Plant, Chain),
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    unless=Unless(
        "Its chain answers for this plant.",
        lambda asset, case: asset.connection_contract_mw is None and case.submission.chain_of(asset),
    ),
    proposes=share_or_limit,
)
def contract(asset: Plant | Chain, case: Case) -> Outcome:
    """Capacity does not exceed that of the connection contract."""
    return _at_most(case.need(lambda: asset.connection_contract_mw), tr("the connection contract"), case)


@rule(
    "a1.units",
    on=Plant,
    cites="Anexo 1 §1",
    checks="net_capacity_mw",
    reading="A plant cannot supply more than its units together. We allow it {overload_pct} % over the sum "
    "of their nameplate capacities.",
    proposes=share_or_nameplate,
)
def units(plant: Plant, case: Case) -> Outcome:
    """Capacity is no more than {overload_pct} % above the sum of the units' capacities."""
    given_mw = sum(unit.net_capacity_mw or 0 for unit in plant.units)
    if nameplate_mw([plant]) is None:
        remark = tr("Not every unit's capacity is given, so the capacity was not compared with the units.")
        if not said_to_be_new(plant, case.submission.declared_on):  # its design stands in for them
            case.caveat("not_cross_checked", remark)
        case.not_applicable(remark)
    case.step(tr("Sum of the units' capacities"), given_mw, "MW", plant.where("units"))
    outcome = _at_most(given_mw * overload(case), tr("what its units can give"), case)
    if outcome.status == "fail":
        return replace(outcome, remedy=f"{outcome.remedy} {tr('List every unit.')}")
    return outcome


@rule(
    "a1.new_plant",
    on=Plant,
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    reading="A plant is new only if it enters commercial operation after the date of the declaration. It "
    "may declare less than its design or test gives. An auditor decides whether it is new if the previous "
    "declaration had it in operation, or if it was metered as generating over {trial_days} days before the "
    "declaration. We look for that generation under its code, its name and its chain.",
    proposes=whole_mw_down,
)
def new_plant(plant: Plant, case: Case) -> Outcome:
    """A new plant's capacity does not exceed its design or test power, net of its own losses.

        CEN ≤ P · η − A

    CEN is the net effective capacity, P the design or test power and A the auxiliary consumption, all in MW.
    η is the transformer's efficiency, as a fraction. Source: Anexo 1 §2.
    """
    if not is_new(plant, case):
        case.not_applicable(tr("The plant is not new: its metering decides."))
    data = case.need(lambda: plant.commissioning)
    power_mw = case.need(lambda: data.power_mw)
    efficiency = case.need(lambda: data.transformer_efficiency)
    auxiliaries_mw = case.need(lambda: data.auxiliaries_mw)
    if is_token(power_mw * (1 - efficiency) + auxiliaries_mw, power_mw, case):
        remark = tr("No loss in the transformer or the auxiliaries is given, or next to none.")
        case.caveat("not_cross_checked", remark)
    what = tr("the power after the transformer and auxiliaries")
    return _at_most(power_mw * efficiency - auxiliaries_mw, what, case)


@rule(
    "a1.chain_sum",
    on=Chain,
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    reading="If small plants leave decimals in the sum of a chain's capacities, the chain may declare that "
    "sum or round it down to whole MW.",
    proposes=as_computed,
)
def chain_sum(chain: Chain, case: Case) -> Outcome:
    """A chain's capacity is the sum of its plants' capacities."""

    def capacity_mw(plant: Plant) -> float:
        return case.need(lambda: plant.declared.net_capacity_mw, of=plant.id)

    total_mw = sum(map(capacity_mw, plants_of(chain, case.submission)))
    outcome = case.equals(total_mw, tr("the sum of its plants' capacities"), case.tolerances.capacity)
    if outcome.status == "fail" and case.declared() == round(total_mw, 7) // 1:
        return case.passes(tr("It is the sum of its plants' capacities, rounded down to whole MW."))
    return outcome
