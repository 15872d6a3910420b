"""What the rules on changes since the previous declaration share."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from compliance import Case, Conduit, Outcome, Plant, Pump, Reservoir, tr
from compliance.kit import Unless, counterpart, intakes, listed, quantity, typeable

from ._novelty import novelty

A = TypeVar("A", Reservoir, Plant, Conduit, Pump)
Arc = TypeVar("Arc", Plant, Conduit, Pump)

NO_PREVIOUS = Unless("No previous declaration was given.", lambda _, case: case.previous is None)


class _Move(NamedTuple):
    """An arc and its evidence in both rounds. Stored rulings rest on this order."""

    arc_m3s: float
    before_m3s: float
    evidence_m3s: float | None
    old_evidence_m3s: float | None


def earlier(asset: A, key: str, case: Case) -> A:
    """The asset in the previous declaration, where it declared `key`."""
    assert case.previous is not None
    old = counterpart(asset, case.submission, case.previous) or _renamed(asset, key, case)
    if old is None or getattr(old.declared, key) is None:
        case.not_applicable(tr("It was not declared before."))
    return old


def _renamed(asset: A, key: str, case: Case) -> A | None:
    """An asset that appears as another goes may be the same one."""
    assert case.previous is not None
    gone: list[A] = [
        other
        for other in getattr(case.previous, asset.block)
        if not counterpart(other, case.previous, case.submission)
    ]
    if all(getattr(other.declared, key) is None for other in gone):
        return None
    ids = listed(other.id for other in gone)
    doubt = tr("It is not in the previous declaration, and may be one that is gone: {ids}.", ids=ids)
    remedy = tr("If it was renamed, keep its id or its name. If not, an auditor must confirm that it is new.")
    statement = tr("The agent lists it as a new asset, and not as {ids} renamed.", ids=ids)
    facts = (asset.declared, [(other.id, other.declared) for other in gone])
    if case.claim("new_asset", statement, facts=facts, doubt=doubt, remedy=remedy):
        return None
    if len(gone) > 1:
        case.not_evaluated(doubt, tr("Give it the id or the name that it had."))
    return gone[0]


def is_new_text(text: str | None, old_text: str | None, case: Case) -> bool:
    assert case.previous is not None
    return novelty(text, old_text, case.previous.declared_on.year) == "new"


def with_works_hint(outcome: Outcome, asset: Arc, case: Case) -> Outcome:
    """An arc that follows changed evidence fails the rule on changes, unless the works are described."""
    old = counterpart(asset, case.submission, case.previous) if case.previous else None
    if outcome.status != "fail" or not old or is_new_text(asset.physical_change, old.physical_change, case):
        return outcome
    if _old_evidence_m3s(old, asset) in (None, _evidence_m3s(asset)):
        return outcome
    hint = tr("The evidence has changed, so describe the new works under physical_change too.")
    return replace(outcome, remedy=f"{outcome.remedy} {hint}")


def arc_unchanged(asset: Arc, key: str, case: Case) -> Outcome:
    old = earlier(asset, key, case)
    before_m3s, within = getattr(old.declared, key), case.tolerances.flow
    outcome = case.equals(before_m3s, tr("the previous declaration"), within)
    if outcome.status == "pass":
        return outcome
    move = _Move(case.declared(), before_m3s, _evidence_m3s(asset), _old_evidence_m3s(old, asset))
    if _is_derived(asset, old) and move.old_evidence_m3s and _fits(move.arc_m3s, move, asset, case):
        return case.passes(tr("It follows a change in the capacity or the conversion factor."))
    if _is_a_correction(move, asset, case):
        return case.passes(tr("It corrects the previous declaration, which the evidence did not support."))
    if remark := _claimed_reason(move, asset, old, case):
        return case.passes(remark)
    return case.fails(
        f"{outcome.message} {tr('No new physical change explains it.')}",
        tr(
            "Keep the previous {value} and its evidence, or describe the new works under physical_change.",
            value=quantity(before_m3s, "m3/s", typeable),
        ),
    )


def _fits(flow_m3s: float, move: _Move, asset: Arc, case: Case) -> bool:
    """With this round's evidence. A pump may declare less than its rating; any other arc is its evidence."""
    if not move.evidence_m3s:
        return False
    if isinstance(asset, Pump):
        return not case.tolerances.flow.exceeds(flow_m3s, move.evidence_m3s)
    return case.tolerances.flow.allows(flow_m3s, move.evidence_m3s)


def _is_a_correction(move: _Move, asset: Arc, case: Case) -> bool:
    """Whether the arc only moved to agree with its evidence.

    Either that evidence is the same as last round's, or it is given for the first time and the arc fell.
    """
    within = case.tolerances.flow
    if not (move.evidence_m3s and _fits(move.arc_m3s, move, asset, case)):
        return False
    was_above = move.before_m3s > move.evidence_m3s >= move.arc_m3s - within.absolute
    if _fits(move.before_m3s, move, asset, case) and not was_above:
        return False
    if move.old_evidence_m3s:
        return within.allows(move.evidence_m3s, move.old_evidence_m3s)
    return move.arc_m3s < move.before_m3s


def _claimed_reason(move: _Move, asset: Arc, old: Arc, case: Case) -> str:
    """The agent's reason for the change, unless it gives none or an auditor rejected it."""
    assert case.previous is not None
    told = novelty(asset.physical_change, old.physical_change, case.previous.declared_on.year)
    has_first_evidence = not move.old_evidence_m3s and _fits(move.arc_m3s, move, asset, case)
    facts = move._replace(old_evidence_m3s=_evidence_m3s(old))
    if told == "new" or (told == "unclear" and not has_first_evidence):
        remark = tr("The agent explains a changed arc: {change}.", change=asset.physical_change)
        doubt = tr("It is not clear that “{change}” tells of new works.", change=asset.physical_change)
        stands = case.claim(
            "physical_change",
            remark,
            facts=(facts, asset.physical_change),
            doubt=doubt if told == "unclear" else "",
            remedy=tr("Say which works changed the arc, and in what year, or have an auditor rule on it."),
            at=asset.where("physical_change"),
        )
        return remark if stands else ""
    if not has_first_evidence:
        return ""
    remark = tr("The agent raises the arc on evidence that the previous declaration lacked.")
    units_m3s = intakes.nameplate_flow(old) if isinstance(old, Plant) and facts.old_evidence_m3s else None
    is_borne_out = units_m3s is not None and not case.tolerances.flow.exceeds(move.arc_m3s, units_m3s)
    stands = case.claim("first_evidence", remark, facts=facts, doubt="" if is_borne_out else remark)
    return remark if stands else ""


def _old_evidence_m3s(old: Arc, asset: Arc) -> float | None:
    """The flow that last round's evidence gave. None if the penstock flows are given for the first time.

    Capacity over the factor only stands in for those flows, so it cannot contradict them.
    """
    if isinstance(asset, Plant) and asset.penstock_flows_m3s and not old.penstock_flows_m3s:
        return None
    return _evidence_m3s(old)


def _evidence_m3s(asset: Plant | Conduit | Pump) -> float | None:
    if isinstance(asset, Conduit):
        return asset.design_flow_m3s
    if isinstance(asset, Pump):
        return sum(asset.nameplate_flows_m3s or ()) or None
    return sum(asset.penstock_flows_m3s or ()) or intakes.flow_by_factor(asset)


def _is_derived(asset: Arc, old: Arc) -> bool:
    """Whether the arc comes from the capacity and the conversion factor, in both rounds."""
    return isinstance(asset, Plant) and not (asset.penstock_flows_m3s or old.penstock_flows_m3s)
