"""Without a previous declaration these give no result. They reach another agent's assets too, since the
water that those bring or take counts in the agent's ENFICC."""

from compliance import (
    Case,
    Chain,
    Conduit,
    MinorSeries,
    Outcome,
    Plant,
    Pump,
    Reservoir,
    River,
    Withdrawal,
    rule,
    tr,
)
from compliance.kit import Asset, Unless, counterpart

from ._exemptions import EXEMPTIONS, remarked
from ._rounds import Difference, Rounds, rounds_of, this_round
from ._wording import described

KINDS = (Reservoir, Plant, Chain, River, MinorSeries, Conduit, Pump, Withdrawal)


@rule("removed", on=KINDS, on_previous=True)
def removed(old: Asset, case: Case) -> Outcome:
    """An asset of the previous declaration is still declared."""
    if now := this_round(old, case):
        return case.passes(tr("It is still declared."), at=now.where())
    remark = tr(
        "{kind} {id} was in the previous declaration, and is not in this one.", kind=tr(old.noun), id=old.id
    )
    case.caveat("removed", remark)
    remedy = tr("Declare it again, or tell the auditor why it is gone.")
    return case.warns(remark, remedy, at=f"--previous: {old.where()}")


@rule("added", on=KINDS, with_previous=True)
def added(asset: Asset, case: Case) -> Outcome:
    """An asset was in the previous declaration."""
    assert case.previous is not None
    if counterpart(asset, case.submission, case.previous):
        return case.passes(tr("It was declared before."))
    remark = tr("{kind} {id} was not in the previous declaration.", kind=tr(asset.noun), id=asset.id)
    case.caveat("added", remark)
    return case.warns(remark, tr("Tell the auditor what works or documents explain it."))


@rule(
    "evidence",
    on=KINDS,
    reading="We take a table as unchanged if its figures are within {rounding_pct} % of last round's. A "
    "newer test of the conversion factor is not remarked if its result is within {like_factor_pct} % of the "
    "earlier one.",
    unless=Unless("It is no longer declared.", lambda old, case: not this_round(old, case)),
    on_previous=True,
)
def evidence(old: Asset, case: Case) -> Outcome:
    """Every key, link and table is as in the previous declaration, or its change cannot matter."""
    now, rounds = this_round(old, case), rounds_of(case)
    assert now is not None
    for difference in rounds.of(now):
        if exemption := rounds.exemption(difference, EXEMPTIONS):
            case.step(difference.change.label, tr(exemption.reason), source=difference.change.new_source)
    differences = remarked(rounds, now) + _in_the_heading(now, rounds)
    if differences:
        remark = tr("Changed since the previous declaration: {changes}.", changes=described(differences))
        case.caveat("changed_evidence", remark)
        place = differences[0].change.new_source or now.where()
        return case.warns(remark, tr("Tell the auditor what works or documents explain it."), at=place)
    if rounds.of(now):
        return case.passes(tr("None of its changes needs a remark. The working says why."), at=now.where())
    return case.passes(tr("Its evidence is as it was."), at=now.where())


def _in_the_heading(asset: Asset, rounds: Rounds) -> list[Difference]:
    """The submission's heading has no result of its own, so its changes go with the first asset's."""
    if not (differences := remarked(rounds, None)):
        return []
    first = next(each for each in rounds.new.assets if counterpart(each, rounds.new, rounds.old))
    return differences if asset is first else []
