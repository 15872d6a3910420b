"""The optimum: the most that any operation gets out of a record, where the operating rule may get less."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from compliance.core.highs import WorkBudget
from compliance.simulator.bound import multiple_by_water, proven_multiple
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Reach, Store, reachable
from compliance.simulator.run import NEGLIGIBLE, Trace, run, shortfall
from compliance.simulator.scenario import Scenario
from compliance.simulator.schedule import NotSolvedError, Schedule, schedule

MOST_NODE_MONTHS = 40_000  # the solver's time grows faster than this
MOST_WORK = 3.5e9  # for all the programmes of one check or study
_MOST_PASSES = 8
_SETTLED = 2e-4


class UndecidedError(NotSolvedError):
    """A target lies between the best operation found and the proven bound. Both are multiples of it."""

    def __init__(self, found: float, most: float) -> None:
        super().__init__(most)
        self.found = found


def rule_is_best(network: Network, plant: str | None) -> bool:
    """Whether one plant has all the storage, and the water no choice of way. Foresight then gains nothing."""
    plants = [plant] if plant else [id for id, p in network.plants.items() if p.generates]
    if len(plants) != 1:
        return not plants
    home = network.homes[plants[0]]
    return len(home.plants) == 1 and not _has_choice_above(network, home.id)


def _has_choice_above(network: Network, id: str) -> bool:
    return network.has_feedback(id) or any(_has_choice(network.nodes[n]) for n in network.feeding(id) - {id})


def _has_choice(node: Reach) -> bool:
    stores = isinstance(node, Store) and node.useful_hm3 > 0
    leaves = any(plant.to is None for plant in node.plants)  # turbined, the water is lost to those below
    return stores or leaves or bool(node.pumps) or len(set(node.gravity_links())) > 1


def rule_leaves_a_duty_short(network: Network, scenario: Scenario, plant: str | None) -> bool:
    """Whether the rule fails a duty that the plant's water could serve, at its reservoir or below it."""
    homes = [network.homes[id].id for id, p in network.plants.items() if p.generates and plant in (None, id)]
    below = [network.nodes[id] for id in reachable(homes, network.below)]
    if not (served := [node for node in below if _has_duties(node, scenario, plant)]):
        return False
    trace = run(network.upstream_of(*(node.id for node in served)), scenario)
    for node in served:
        shorts = [trace.unmet_m3s(offtake.id) for offtake in node.withdrawals]
        shorts += [trace.shortfall_mwh(turbines.id) for turbines in node.plants]
        if isinstance(node, Store):
            held = trace.reservoirs[node.id]
            shorts.append(shortfall(trace.monthly(node.min_outflow_m3s), held["outflow_m3s"]))
            shorts.append(shortfall(trace.monthly(node.reserve_hm3), held["volume_hm3"]))
        if any(short.any() for short in shorts):
            return True
    return False


def has_fixed_factors(network: Network) -> bool:
    """Whether power is flow times a factor throughout, so that the programme's optimum is the true one."""
    return all(plant.has_fixed_factor for plant in network.plants.values())


def optimum(
    network: Network,
    scenario: Scenario,
    whose: str | None,
    budget: WorkBudget,
    tick: Callable[[], object] = lambda: None,
    *,
    serving_below: bool = False,
) -> Schedule:
    """The largest multiple of a plant's or the system's target, or of a demand, that every month can give.

    Its `multiple` was found, and its `most` is proved on the true heads and losses.
    Duties that are not upstream of it keep what the rule gives them or, if `serving_below`, all they ask.
    """
    upstream = network.feeding(network.homes[whose].id) if whose else set(network.nodes)
    below = reachable(upstream, network.below)
    served = {id for id in below if _has_duties(network.nodes[id], scenario, whose)}
    network = network.upstream_of(*upstream, *served)
    in_full = [set(network.nodes), upstream] if serving_below and served - upstream else [upstream]
    try:
        best = _solved(network, scenario, whose, in_full, budget, tick)
    except NotSolvedError as error:
        raise NotSolvedError(min(error.most, multiple_by_water(network, scenario, whose))) from None
    if math.isfinite(best.most):
        return best
    return best._replace(most=max(multiple_by_water(network, scenario, whose), best.multiple))


def _solved(
    network: Network,
    scenario: Scenario,
    whose: str | None,
    in_full: Sequence[Collection[str]],
    budget: WorkBudget,
    tick: Callable[[], object],
) -> Schedule:
    if len(network.nodes) * len(scenario.period) > MOST_NODE_MONTHS or budget.left <= 0:
        raise NotSolvedError
    ruled = run(network, scenario)
    if has_fixed_factors(network) and not any(s.area_km2 or s.seepage for s in network.stores.values()):
        return schedule(ruled, ruled, whose, in_full, budget)
    best = _by_passes(ruled, whose, in_full, budget, tick)
    return best._replace(most=max(proven_multiple(ruled, best, whose, budget), best.multiple))


def _by_passes(
    ruled: Trace,
    whose: str | None,
    in_full: Sequence[Collection[str]],
    budget: WorkBudget,
    tick: Callable[[], object],
) -> Schedule:
    """Solves the programme again and again, each time on the head and losses of the last answer.

    A third of the budget is kept for proving the bound.
    """
    found: list[Schedule] = []
    budget = budget.share(2 / 3)
    for _ in range(_MOST_PASSES):
        try:
            last = schedule(ruled, found[-1].trace if found else ruled, whose, in_full, budget)
        except NotSolvedError:  # its bound holds only on the heads that it assumed
            break
        tick()
        promised = found[-1].promised if found else 0.0
        if max(abs(promised - last.promised), last.promised - last.multiple) <= _SETTLED * promised:
            return last
        found.append(last)
    # The first pass took its losses from the rule's levels, which may be far from its own.
    if not found[1:]:
        raise NotSolvedError
    return max(found[1:], key=lambda each: each.multiple)


def target_can_be_met(model: Model, plant: str | None, budget: WorkBudget) -> bool:
    """Whether some operation meets the system's target or, with that set aside, a plant's own."""
    trace = model.trace(system=plant is None)
    if not trace.shortfall_mwh(plant).any():
        return True
    plants = [p for id, p in model.network.plants.items() if p.generates and plant in (None, id)]
    most_mwh = sum(p.capacity_mw for p in plants) * trace.scenario.period.hours
    if shortfall(trace.target_mwh(plant), most_mwh).any() or rule_is_best(model.network, plant):
        return False
    return _can_be_met(model.network, trace.scenario, plant, budget)


def demand_can_be_met(model: Model, withdrawal: str, budget: WorkBudget) -> bool:
    """Whether planned releases supply a withdrawal. It comes before energy targets and guide curves."""
    network = model.network
    if not _has_choice_above(network, network.homes[withdrawal].id):
        return False
    unguided = {id: replace(store, min_guide_hm3=None) for id, store in network.stores.items()}
    network = replace(network, nodes={**network.nodes, **unguided})
    scenario = replace(model.scenario, targets_mwh={}, system_mwh=None)
    return _can_be_met(network, scenario, withdrawal, budget)


def _can_be_met(network: Network, scenario: Scenario, whose: str | None, budget: WorkBudget) -> bool:
    try:
        best = optimum(network, scenario, whose, budget)
    except NotSolvedError as error:
        if error.most <= 1 - NEGLIGIBLE:
            return False
        raise
    if best.multiple <= 1 - NEGLIGIBLE < best.most:
        raise UndecidedError(best.multiple, best.most)
    return best.multiple > 1 - NEGLIGIBLE


def _has_duties(node: Reach, scenario: Scenario, but: str | None) -> bool:
    kept = isinstance(node, Store) and (node.min_guide_hm3 or any(node.min_outflow_m3s))
    targets = (plant.id in scenario.targets_mwh and plant.id != but for plant in node.plants)
    return bool(kept or node.withdrawals) or any(targets)
