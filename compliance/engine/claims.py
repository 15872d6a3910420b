"""Claims, which excuse an agent from a test, and an auditor's rulings on them."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from compliance.engine.agents import is_same_agent
from compliance.engine.report import Caveat, Claim, Ruling
from compliance.language import fold, tr
from compliance.model import Asset, Node, Submission, Table
from compliance.problems import InputError, Problem


class Fingerprint:
    """Ties a ruling to one agent, round and claim. It is the same in any language and any form of file."""

    def __init__(self, year: int, parts: Sequence[object], doubts: Sequence[str]) -> None:
        self._year = year
        self._parts = [*_plain(parts), any(doubts)]
        raised = [position for position, doubt in enumerate(doubts) if doubt]
        # A lone doubt adds nothing, which keeps the ids in the rulings that release 0.2 stored.
        self._further = [raised] if len(raised) > 1 else []

    def id_for(self, agent: str) -> str:
        return self._id(agent, self._further)

    def rulings_under(self, agents: Iterable[str], rulings: Mapping[str, Ruling]) -> Iterator[Ruling]:
        """The rulings on this claim under any of these agents' names.

        A ruling made before a further doubt appeared still counts only if it is a rejection.
        """
        for agent in dict.fromkeys(agents):
            if ruling := rulings.get(self.id_for(agent)):
                yield ruling
            elif (earlier := rulings.get(self._id(agent, []))) and earlier.decision == "rejected":
                yield earlier

    def _id(self, agent: str, further: list[list[int]]) -> str:
        content = json.dumps([fold(agent), self._year, self._parts + further], default=str)
        return hashlib.sha256(content.encode()).hexdigest()[:24]


def ruling_on(fingerprint: Fingerprint, agent: str, rulings: Mapping[str, Ruling]) -> Ruling | None:
    """The agent's own, even if its name was typed another way when the ruling was made."""
    names = dict.fromkeys(ruling.agent for ruling in rulings.values())
    spellings = [agent, *(name for name in names if is_same_agent(name, agent))]
    return next(fingerprint.rulings_under(spellings, rulings), None)


def rulings_of_others(fingerprint: Fingerprint, rulings: Mapping[str, Ruling]) -> Iterator[str]:
    """A remark on each ruling that would fit but for the agent's name, which may have been changed."""
    for ruling in fingerprint.rulings_under((ruling.agent for ruling in rulings.values()), rulings):
        yield tr(
            "{name} ruled on a claim with these very figures and evidence, under the agent {agent}. "
            "That ruling was not applied. If the agent is the same, rule again.",
            name=ruling.name,
            agent=ruling.agent,
        )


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


def refuse_misplaced(
    submission: Submission, year: int, claims: Sequence[Claim], rulings: Mapping[str, Ruling]
) -> None:
    """Refuses a ruling whose row describes one claim while its id is that of another.

    That happens when the rows of the workbook are sorted without their ids.
    """
    problems = [
        Problem(
            ruling.place or "--rulings",
            tr(
                "This row is about {row}, but its id is that of a claim of {claim}. The rows may have been "
                "sorted without their ids. Enter the decisions again in a new rulings.xlsx.",
                row=_described(ruling.agent, ruling.year or "", ruling.subject, ruling.kind, ruling.item),
                claim=_described(submission.agent.name, year, claim.subject, claim.kind, claim.item),
            ),
        )
        for claim in claims
        if (ruling := rulings.get(claim.id)) and not _is_about(ruling, claim, submission, year)
    ]
    if problems:
        raise InputError(problems)


def _is_about(ruling: Ruling, claim: Claim, submission: Submission, year: int) -> bool:
    """Whether the ruling's agent, year, asset, kind and item are the claim's. A blank matches anything."""
    agent, asset = submission.agent, submission.find(Asset, claim.subject)
    cells = (
        (ruling.subject, (claim.subject, asset and asset.name)),
        (ruling.kind, (claim.kind,)),
        (ruling.item, (claim.item,)),
    )
    return (
        (
            not ruling.agent
            or any(is_same_agent(ruling.agent, name or "") for name in (agent.name, agent.code))
        )
        and ruling.year in (0, year)
        and all(not cell or fold(cell) in (fold(text or "") for text in texts) for cell, texts in cells)
    )


def _described(*cells: object) -> str:
    return ", ".join(filter(None, map(str, cells)))


def unplaced_caveats(claims: Sequence[Claim], rulings: Sequence[Ruling]) -> Iterator[tuple[Ruling, Caveat]]:
    """Rulings that name no agent and fit no claim. They may be this agent's, so the report names them."""
    made = {claim.id for claim in claims}
    for ruling in rulings:
        if not ruling.agent and ruling.claim not in made:
            message = tr(
                "The ruling of {name} on {claim} names no agent and fits no claim here, "
                "so it was not applied.",
                name=ruling.name,
                claim=_described(ruling.subject, ruling.kind, ruling.claim),
            )
            yield ruling, Caveat(code="lapsed_ruling", message=message)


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
            if ruling.agent and fold(ruling.agent) != fold(submission.agent.name):
                under = tr("The ruling names the agent as “{agent}”.", agent=ruling.agent)
                message = f"{under} {message}"
            yield ruling, Caveat(code="ruling", subject=claim.subject, message=message)
        elif is_same_agent(ruling.agent, submission.agent.name) and (
            every_rule_ran or (ruling.subject, ruling.kind, ruling.item) in topics
        ):
            message = tr(
                "The ruling of {name} in the round of {year} on {id} ({kind}) has lapsed, "
                "and was not applied: the round, the claim, its figures, its evidence "
                "or what speaks against it changed.",
                name=ruling.name,
                year=ruling.year,
                id=ruling.subject,
                kind=ruling.kind,
            )
            yield ruling, Caveat(code="lapsed_ruling", message=message)
