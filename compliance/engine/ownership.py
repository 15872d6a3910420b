"""The claim that an asset is another agent's. It excuses the asset from every rule of every pack."""

import re
from collections.abc import Iterator

from compliance.engine.case import Case, is_stated
from compliance.engine.intakes import plants_fed
from compliance.language import fold, listed, tr
from compliance.model import Asset, Chain, Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.model.pairing import counterpart

_LEGAL_FORM = re.compile(r"\b(s ?a ?s|s ?a|e ?s ?p|s ?c ?a|ltda|limitada|cia|y|de|del|la|el|the)\b")
_ONESELF = re.compile(r"propi[oa]|nosotros|nuestr[oa]|agente|declarante|mism[oa].*|own|ours|us|self")


def is_anothers(asset: Asset, case: Case) -> bool:
    if asset.owner is None:
        return False
    doubts = list(_doubts(asset, case.submission, case.previous))
    return case.claim(
        "owner",
        tr("The agent states that it belongs to {owner}, so it was not judged.", owner=asset.owner),
        facts=(asset.owner, getattr(asset, "declared", None), [ids for ids, _ in doubts]),
        doubt=" ".join(doubt for _, doubt in doubts),
        remedy=tr("Remove owner and give its evidence, or have an auditor rule on the claim."),
        at=asset.where("owner"),
    )


def _doubts(
    asset: Asset, submission: Submission, previous: Submission | None
) -> Iterator[tuple[object, str]]:
    """What speaks against the claim: as data, for its fingerprint, and in words."""
    agent, owner = submission.agent, bare_name(asset.owner)
    names = {bare_name(agent.name), bare_name(agent.code)} - {""}
    if (
        not is_stated(asset.owner)
        or _ONESELF.fullmatch(owner)
        or owner.replace(" ", "") in {name.replace(" ", "") for name in names}
    ):
        yield "self", tr("The owner given is not another agent.")
    if ids := [whole.id for whole in _wholes(asset, submission) if whole.owner is None]:
        yield ids, tr("It is declared as another agent's, yet is part of the agent's {ids}.", ids=listed(ids))
    if ids := [plant.id for plant in _dependants(asset, submission) if plant.owner is None]:
        yield (
            ids,
            tr("It is declared as another agent's, yet the agent's {ids} rests on it.", ids=listed(ids)),
        )
    if previous and (old := counterpart(asset, submission, previous)) and old.owner is None:
        yield "previous", tr("It is declared as another agent's, but was the agent's own last round.")


def bare_name(name: str | None) -> str:
    """A company's name without punctuation, remarks in brackets or its legal form."""
    words = re.sub(r"[\W_]+", " ", re.sub(r"\(.*?\)", "", fold(name or "")))
    return " ".join(_LEGAL_FORM.sub("", words).split())


def _wholes(asset: Asset, submission: Submission) -> list[Asset]:
    chains = [chain for chain in submission.chains if asset.id in chain.plants]
    return [*chains, *(each for each in submission.reservoirs if asset.id in members_of(each, submission))]


def _dependants(asset: Asset, submission: Submission) -> list[Plant]:
    """The plants that would go unchecked with it: a chain's own, and those that draw from a reservoir."""
    if isinstance(asset, Chain):
        return [plant for plant in submission.plants if plant.id in asset.plants]
    return plants_fed(asset, submission) if isinstance(asset, Reservoir) else []
