"""What the changes since last round are worth in firm energy."""

from functools import lru_cache
from typing import NoReturn

from compliance import Case, Chain, InputError, Outcome, Plant, Submission, rule, tr
from compliance.kit import Asset, Tolerance, Unless, counterpart, firm_energy, listed, quantity

from ._exemptions import remarked
from ._rounds import Rounds, rounds_of, this_round
from ._yearly import yearly

UNIT = "kWh/day"


@rule(
    "enficc",
    on=(Plant, Chain),
    reading="We recompute last round's base ENFICC with only the changes that every year brings: new months "
    "of flow, hours of availability, metering, and a test of the factor with a similar result. We warn if "
    "this round's base is over {rounding_pct} % above that figure.",
    unless=(
        Unless("It is no longer declared.", lambda old, case: not this_round(old, case)),
        Unless("It is another agent's.", lambda old, case: getattr(this_round(old, case), "owner", None)),
    ),
    on_previous=True,
)
def enficc(old: Plant | Chain, case: Case) -> Outcome:
    """The base ENFICC rises no more than added months and new hours explain."""
    rounds, plant = rounds_of(case), this_round(old, case)
    assert isinstance(plant, Plant | Chain)
    case.unit, case.source = UNIT, plant.where_declared("enficc_kwh_per_day")
    try:
        case.computed = now = case.step(tr("Base ENFICC now"), _base(rounds.new, plant), UNIT)
    except InputError as error:
        _end_without_a_base(plant, tr("This round's base cannot be worked out."), error, case)
    try:
        before = case.step(tr("Base ENFICC last round"), _base(rounds.old, old), UNIT)
        explained = _base(_a_year_on(rounds), old)
    except InputError as error:
        _end_without_a_base(plant, tr("Last round's base cannot be worked out."), error, case)
    case.step(tr("Last round's base, with this year's months and hours"), explained, UNIT)
    both = tr(
        "The base ENFICC was {before} last round, and is {now}.",
        before=quantity(before, UNIT),
        now=quantity(now, UNIT),
    )
    if not Tolerance(1, case.parameters["rounding_pct"]).exceeds(now, explained):
        return case.passes(both)
    gain = tr(
        "Added months and new hours do not explain a gain of {gain}.", gain=quantity(now - explained, UNIT)
    )
    case.caveat("enficc_gain", f"{both} {gain}")
    return case.warns(f"{both} {gain}", _remedy(rounds))


def _base(submission: Submission, plant: Plant | Chain) -> float:
    return float(firm_energy.resource(submission, plant.id).base_kwh_per_day)


def _end_without_a_base(plant: Plant | Chain, message: str, error: InputError, case: Case) -> NoReturn:
    """Ends the rule: not evaluated if the plant or its chain declares an ENFICC, else not applicable."""
    declaring: tuple[Plant | Chain, ...] = (plant, case.submission.chain_of(plant) or plant)
    if all(each.declared.enficc_kwh_per_day is None for each in declaring):
        case.not_applicable(f"{message} {tr('It declares no ENFICC.')}")
    case.not_evaluated(message, error.problems[0].message)


@lru_cache(maxsize=1)  # every plant asks for the same one, and its cascade is worked out once
def _a_year_on(rounds: Rounds) -> Submission:
    """The previous declaration with this round's date and its yearly changes, and no others."""
    renewed: list[Asset] = []
    for asset in rounds.new.assets:
        if differences := yearly(rounds, asset):
            old = differences[0].old
            keys = (each.key.removeprefix("declared.").partition(".")[0] for each in differences)
            renewed.append(old.declaring({key: getattr(asset.holder_of(key), key) for key in keys}))
    return rounds.old.replacing(*renewed).model_copy(update={"declared_on": rounds.new.declared_on})


def _remedy(rounds: Rounds) -> str:
    """Names the assets whose changes were remarked."""
    ids = [
        a.id for a in rounds.new.assets if remarked(rounds, a) or not counterpart(a, rounds.new, rounds.old)
    ]
    ids += [a.id for a in rounds.old.assets if not counterpart(a, rounds.old, rounds.new)]
    if not ids:
        return tr("Tell the auditor what works or documents explain it.")
    return tr("Tell the auditor what works or documents explain the changes in {ids}.", ids=listed(ids))
