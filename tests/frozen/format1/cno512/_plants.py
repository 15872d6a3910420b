"""Who answers for a capacity, and which plants are new."""

from compliance import Case, Chain, Plant, Submission, tr


def skip_chain_member(asset: Plant | Chain, case: Case) -> None:
    if isinstance(asset, Plant) and (chain := case.submission.chain_of(asset)):
        case.not_applicable(tr("The chain {chain} answers for this plant.", chain=chain.id))


def is_new(plant: Plant, submission: Submission) -> bool:
    return plant.in_operation_since is not None and plant.in_operation_since > submission.declared_on
