"""The claim that an asset is another agent's. It excuses the asset from every rule of every pack."""

import re
from collections.abc import Iterator, Sequence

from compliance.engine.agents import bare_name
from compliance.engine.case import Case
from compliance.engine.intakes import plants_fed
from compliance.engine.texts import is_stated
from compliance.language import listed, tr
from compliance.model import Asset, Chain, Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.model.pairing import counterpart

_ONESELF = re.compile(
    r"(propi[oa]|nosotros|nuestr[oa]|mism[oa]|same|own|our)\b.*|ours|us|self"
    r"|(este |this )?(agente?|declarante)( mismo| propio| declarante)?"
)


def is_anothers(asset: Asset, case: Case) -> bool:
    if asset.owner is None:
        return False
    doubts = list(_doubts(asset, case.submission, case.previous))
    return case.claim(
        "owner",
        tr("The agent states that it belongs to {owner}, so it was not judged.", owner=asset.owner),
        facts=(case.submission.find(Asset, asset.id), [ids for ids, _ in doubts]),
        doubt=" ".join(doubt for _, doubt in doubts),
        remedy=tr("Remove owner and give its evidence, or have an auditor rule on the claim."),
        at=asset.where("owner"),
    )


def _doubts(
    asset: Asset, submission: Submission, previous: Submission | None
) -> Iterator[tuple[object, str]]:
    """What speaks against the claim: as data, for its fingerprint, and in words."""
    if not is_stated(asset.owner) or _names_the_agent(bare_name(asset.owner), submission):
        yield "self", tr("The owner given is not another agent.")
    if ids := [whole.id for whole in _groups_holding(asset, submission) if whole.owner is None]:
        yield ids, tr("It is declared as another agent's, yet is part of the agent's {ids}.", ids=listed(ids))
    if ids := [plant.id for plant in _dependants(asset, submission) if plant.owner is None]:
        yield (
            ids,
            tr("It is declared as another agent's, yet the agent's {ids} rests on it.", ids=listed(ids)),
        )
    old = counterpart(asset, submission, previous) if previous else None
    if old and old.owner is None:
        yield "previous", tr("It is declared as another agent's, but was the agent's own last round.")
    elif previous and not old and (ids := _gone(asset, submission, previous)):
        yield (
            ids,
            tr("It is declared as another agent's, and may be the agent's {ids} renamed.", ids=listed(ids)),
        )


def _names_the_agent(owner: str, submission: Submission) -> bool:
    """By its name, a part of it, its initials or its code."""
    words, code = bare_name(submission.agent.name).split(), bare_name(submission.agent.code).split()
    forms = {"".join(letters) for letters in (words, code, (word[0] for word in words))}
    return (
        bool(_ONESELF.fullmatch(owner)) or owner.replace(" ", "") in forms or set(owner.split()) <= set(words)
    )


def _gone(asset: Asset, submission: Submission, previous: Submission) -> list[str]:
    """The agent's own assets of this kind that are no longer declared."""
    before: Sequence[Asset] = getattr(previous, asset.block)
    return [old.id for old in before if old.owner is None and not counterpart(old, previous, submission)]


def _groups_holding(asset: Asset, submission: Submission) -> list[Asset]:
    chains = [chain for chain in submission.chains if asset.id in chain.plants]
    return [*chains, *(each for each in submission.reservoirs if asset.id in members_of(each, submission))]


def _dependants(asset: Asset, submission: Submission) -> list[Plant]:
    """The plants that would go unchecked with it: a chain's own, and those that draw from a reservoir."""
    if isinstance(asset, Chain):
        return [plant for plant in submission.plants if plant.id in asset.plants]
    return plants_fed(asset, submission) if isinstance(asset, Reservoir) else []
