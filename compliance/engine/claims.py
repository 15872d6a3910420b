"""Claims, which excuse an agent from a test, and an auditor's rulings on them."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from typing import Any

from compliance.engine.report import Caveat, Claim, Ruling
from compliance.language import fold, tr
from compliance.model import Node, Submission, Table


def fingerprint(submission: Submission, year: int, *parts: object) -> str:
    """Ties a ruling to one agent, round and claim. It is the same in any language and any form of file."""
    content = json.dumps([fold(submission.agent.name), year, _plain(parts)], default=str)
    return hashlib.sha256(content.encode()).hexdigest()[:24]


def _plain(fact: Any) -> Any:
    if isinstance(fact, Table):
        return _plain(fact.frame)
    if isinstance(fact, Node):  # without its defaults, so that a key added in a later release changes nothing
        defaults = {name: field.default for name, field in type(fact).model_fields.items()}
        return {name: _plain(value) for name, value in sorted(fact) if value != defaults[name]}
    if isinstance(fact, list | tuple):
        return list(map(_plain, fact))
    if hasattr(fact, "columns"):
        columns = (fact[name].to_numpy() for name in sorted(fact.columns))
        values = (c.astype("<M8[m]") if c.dtype.kind == "M" else c.astype("<f8").round(6) for c in columns)
        return [hashlib.sha256(column.tobytes()).hexdigest() for column in values]
    return round(fact, 9) if isinstance(fact, float) else fact


def ruling_caveats(
    submission: Submission, claims: Sequence[Claim], rulings: Sequence[Ruling], every_rule_ran: bool
) -> Iterator[tuple[Ruling, Caveat]]:
    """This agent's rulings, each with what the report says of it: that it was applied, or has lapsed."""
    made = {claim.id: claim for claim in claims}
    topics = {(claim.subject, claim.kind, claim.item) for claim in claims}
    for ruling in rulings:
        if claim := made.get(ruling.claim):
            said = {"name": ruling.name, "claim": claim.statement, "reason": ruling.reason}
            accepted = tr("{name} accepted this claim: {claim} Reason: {reason}", **said)
            rejected = tr("{name} rejected this claim: {claim} Reason: {reason}", **said)
            message = accepted if ruling.decision == "accepted" else rejected
            yield ruling, Caveat(code="ruling", subject=claim.subject, message=message)
        elif fold(ruling.agent) == fold(submission.agent.name) and (
            every_rule_ran or (ruling.subject, ruling.kind, ruling.item) in topics
        ):
            message = tr(
                "The ruling of {name} in the round of {year} on {id} ({kind}) has lapsed, "
                "and was not applied: the round, the claim, its figures or its evidence changed.",
                name=ruling.name,
                year=ruling.year,
                id=ruling.subject,
                kind=ruling.kind,
            )
            yield ruling, Caveat(code="lapsed_ruling", message=message)
