"""What the rules on changes since the previous declaration share."""

from typing import TypeVar

from compliance import Case, Conduit, Outcome, Plant, Pump, Reservoir, tr
from compliance.engine.case import is_stated
from compliance.language import fold, listed
from compliance.model.pairing import counterpart

A = TypeVar("A", Reservoir, Plant, Conduit, Pump)


def earlier(asset: A, key: str, case: Case) -> A:
    """The asset in the previous declaration, where it declared `key`."""
    if case.previous is None:
        case.not_applicable(tr("No previous declaration was given."))
    old = counterpart(asset, case.submission, case.previous)
    if old is None and (
        gone := [
            other.id
            for other in getattr(case.previous, asset.block)
            if getattr(other.declared, key) is not None
            and not counterpart(other, case.previous, case.submission)
        ]
    ):
        case.not_evaluated(
            tr(
                "It is not in the previous declaration, and may be one that is gone: {ids}.", ids=listed(gone)
            ),
            tr("If it was renamed, keep its id or its name. If not, an auditor must confirm that it is new."),
        )
    if old is None or getattr(old.declared, key) is None:
        case.not_applicable(tr("It was not declared before."))
    return old


def is_news(text: str | None, old_text: str | None) -> bool:
    """Whether a reference says something that the previous declaration did not."""
    return is_stated(text) and fold(text or "") != fold(old_text or "")


def arc_unchanged(
    asset: Plant | Conduit | Pump, old: Plant | Conduit | Pump, key: str, case: Case
) -> Outcome:
    outcome = case.equals(getattr(old.declared, key), tr("the previous declaration"), case.tolerances.flow)
    if outcome.status == "pass":
        return outcome
    if is_news(asset.physical_change, old.physical_change):
        remark = tr("The agent explains a changed arc: {change}.", change=asset.physical_change)
        case.caveat("physical_change", remark)
        return case.passes(remark)
    return case.fails(
        f"{outcome.message} {tr('No new physical change explains it.')}",
        tr("Keep the previous value, or describe the works under physical_change."),
    )
