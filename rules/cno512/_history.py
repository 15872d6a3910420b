"""What the rules on changes since the previous declaration share."""

from dataclasses import replace
from typing import TypeVar

from compliance import Case, Conduit, Outcome, Plant, Pump, Reservoir, tr
from compliance.kit import Unless, counterpart, intakes, listed

from ._news import is_news

A = TypeVar("A", Reservoir, Plant, Conduit, Pump)
Arc = TypeVar("Arc", Plant, Conduit, Pump)

NO_PREVIOUS = Unless("No previous declaration was given.", lambda _, case: case.previous is None)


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
    return is_news(text, old_text, case.previous.declared_on.year)


def with_works_hint(outcome: Outcome, asset: Arc, case: Case) -> Outcome:
    """An arc that follows changed evidence fails the rule on changes, unless the works are described."""
    old = counterpart(asset, case.submission, case.previous) if case.previous else None
    if outcome.status != "fail" or not old or is_new_text(asset.physical_change, old.physical_change, case):
        return outcome
    if _evidence_m3s(old) in (None, _evidence_m3s(asset)):
        return outcome
    hint = tr("The evidence has changed, so describe the new works under physical_change too.")
    return replace(outcome, remedy=f"{outcome.remedy} {hint}")


def arc_unchanged(asset: Arc, key: str, case: Case) -> Outcome:
    old = earlier(asset, key, case)
    before_m3s, within = getattr(old.declared, key), case.tolerances.flow
    outcome = case.equals(before_m3s, tr("the previous declaration"), within)
    if outcome.status == "pass":
        return outcome
    arc_m3s, evidence_m3s, old_evidence_m3s = case.declared(), _evidence_m3s(asset), _evidence_m3s(old)
    if _is_derived(asset, old) and evidence_m3s and old_evidence_m3s and within.allows(arc_m3s, evidence_m3s):
        return case.passes(tr("It follows a change in the capacity or the conversion factor."))

    def is_off(flow_m3s: float, by_evidence_m3s: float) -> bool:
        """A pump may declare less than its rating. Any other arc is its evidence."""
        if isinstance(asset, Pump):
            return within.exceeds(flow_m3s, by_evidence_m3s)
        return not within.allows(flow_m3s, by_evidence_m3s)

    if evidence_m3s and not is_off(arc_m3s, evidence_m3s):
        same_works = old_evidence_m3s and within.allows(evidence_m3s, old_evidence_m3s)
        was_wrong = is_off(before_m3s, evidence_m3s) or before_m3s > evidence_m3s >= arc_m3s - within.absolute
        if was_wrong and (same_works or (not old_evidence_m3s and arc_m3s < before_m3s)):
            return case.passes(
                tr("It corrects the previous declaration, which the evidence did not support.")
            )
    facts = (arc_m3s, before_m3s, evidence_m3s, old_evidence_m3s)
    if is_new_text(asset.physical_change, old.physical_change, case):
        remark = tr("The agent explains a changed arc: {change}.", change=asset.physical_change)
        facts_and_works = (facts, asset.physical_change)
        if case.claim("physical_change", remark, facts=facts_and_works, at=asset.where("physical_change")):
            return case.passes(remark)
    elif evidence_m3s and not old_evidence_m3s and not is_off(arc_m3s, evidence_m3s):
        remark = tr("The agent raises the arc on evidence that the previous declaration lacked.")
        if case.claim("first_evidence", remark, facts=facts, doubt=remark):
            return case.passes(remark)
    return case.fails(
        f"{outcome.message} {tr('No new physical change explains it.')}",
        tr("Keep the previous value and its evidence, or describe the new works under physical_change."),
    )


def _evidence_m3s(asset: Plant | Conduit | Pump) -> float | None:
    if isinstance(asset, Conduit):
        return asset.design_flow_m3s
    if isinstance(asset, Pump):
        return sum(asset.nameplate_flows_m3s or ()) or None
    return sum(asset.penstock_flows_m3s or ()) or intakes.flow_by_factor(asset)


def _is_derived(asset: Arc, old: Arc) -> bool:
    """Whether the arc comes from the capacity and the conversion factor, in both rounds."""
    return isinstance(asset, Plant) and not (asset.penstock_flows_m3s or old.penstock_flows_m3s)
