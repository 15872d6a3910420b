"""The capacity that `compute` proposes. A chain's plants share what the chain can prove."""

from compliance import Case, Chain, Plant, Result
from compliance.kit import plants_of

from ._plants import nameplate_mw, overload, rounded_down_mw, whole_mw_down


def share_or_limit(result: Result, case: Case) -> float | None:
    """The limit that the rule computed; for a chain's plant, its share."""
    plant = case.submission.find(Plant, result.subject)
    if plant and result.status != "warning" and (chain := case.submission.chain_of(plant)):
        return _share_mw(plant, chain, case) or (result.declared and whole_mw_down(result, case)) or None
    return whole_mw_down(result, case)


def share_or_nameplate(result: Result, case: Case) -> float | None:
    """The units' capacity, with none of their overload; for a chain's plant, its share."""
    plant = case.submission.get(Plant, result.subject)
    if chain := case.submission.chain_of(plant):
        return _share_mw(plant, chain, case)
    return rounded_down_mw(nameplate_mw([plant]) or 0, case)


def _share_mw(plant: Plant, chain: Chain, case: Case) -> float | None:
    """In proportion to each one's size, after the plants whose declared capacity can stand."""
    limits_mw = [chain.connection_contract_mw, case.consult("cno512.a1.metered", of=chain).computed]
    left_mw = min((mw for mw in limits_mw if isinstance(mw, float)), default=0)
    sizes_mw = {}
    for each in plants_of(chain, case.submission):
        declared_mw, size_mw = each.declared.net_capacity_mw, _size_mw(each, chain, case)
        if each is not plant and declared_mw and declared_mw <= (size_mw or declared_mw) * overload(case):
            left_mw -= declared_mw
        else:
            sizes_mw[each.id] = size_mw
    if left_mw <= 0 or not all(sizes_mw.values()):
        return None
    return rounded_down_mw(sizes_mw[plant.id] * min(1, left_mw / sum(sizes_mw.values())), case)


def _size_mw(plant: Plant, chain: Chain, case: Case) -> float:
    """The least of its units, its contract and its meter, or 0. The chain's contract is not its own."""
    contract_mw = plant.connection_contract_mw
    own_mw = contract_mw if contract_mw != chain.connection_contract_mw else None
    limits_mw = (nameplate_mw([plant]), own_mw, case.consult("cno512.a1.metered", of=plant).computed)
    return min((mw for mw in limits_mw if isinstance(mw, float)), default=0)
