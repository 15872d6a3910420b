"""A plant together with the reservoirs, conduits and pumps above it: a programme for each year.

Series are in hm³ a month. Storage is counted from the minimum technical volume.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from compliance.core.highs import UnfinishedError, WorkBudget
from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc.balance import Flows, demand_hm3, returns
from compliance.studies.enficc.bounds import firm_flow_ranges_m3s
from compliance.studies.enficc.layout import SiteId
from compliance.studies.enficc.nodes import BalanceNode, StorageLimits
from compliance.studies.enficc.programme import EnficcProgramme, MonthlyExpression, total
from compliance.studies.enficc.result import Operation, Unfinished


def optimise(
    nodes: Sequence[BalanceNode], inflows: Mapping[SiteId, Floats], period: Period, budget: WorkBudget
) -> Operation | Unfinished:
    """Each year's firm flow, and the operation that gives it. The plant's own node comes last.

    An ArithmeticError names the first month of a year that has no operation.
    """
    starts = {node.id: (node.storage or StorageLimits()).useful_hm3 / 2 for node in nodes}
    spans = (slice(first, first + 12) for first in range(0, len(period), 12))
    years = [({id: hm3[span] for id, hm3 in inflows.items()}, Period(period.months[span])) for span in spans]
    firm_m3s: list[float] = []
    series = []
    for index, (inflows_of_year, months) in enumerate(years):
        try:
            year, solution = _solved(nodes, inflows_of_year, starts, months, budget)
        except UnfinishedError:
            ranges = [(m3s, m3s) for m3s in firm_m3s] + [*firm_flow_ranges_m3s(nodes, years[index:], starts)]
            least, most = (Operation(tuple(nodes), period, m3s, {}) for m3s in np.maximum(ranges, 0.0).T)
            return Unfinished(months.names[0], least, most)
        firm_m3s.append(year.firm_m3s.at(solution)[0])
        series.append({id: np.maximum([v.at(solution) for v in own], 0.0) for id, own in year.flows.items()})
        starts = {id: float(own[-1, -1]) for id, own in series[-1].items()}
    flows = {}
    for node in nodes:
        served, turbined, *carried, spilled, stored = np.hstack([own[node.id] for own in series])
        flows[node.id] = Flows(served, turbined, carried, spilled, stored)
    return Operation(tuple(nodes), period, np.maximum(firm_m3s, 0.0), flows)


def _solved(
    nodes: Sequence[BalanceNode],
    inflows: Mapping[SiteId, Floats],
    starts: Mapping[SiteId, float],
    period: Period,
    budget: WorkBudget,
) -> tuple["_Year", Floats]:
    for dry in (False, True):
        year = _Year(nodes, inflows, starts, period, EnficcProgramme(budget), dry=dry)
        if (solution := year.programme.maximise(year.goals())) is not None:
            return year, solution
    raise ArithmeticError(period.names[0])


class _Year:
    """In a dry year, withdrawals take some reservoir under its minimum guide curve, or go short."""

    def __init__(
        self,
        nodes: Sequence[BalanceNode],
        inflows: Mapping[SiteId, Floats],
        starts: Mapping[SiteId, float],
        period: Period,
        programme: EnficcProgramme,
        *,
        dry: bool,
    ) -> None:
        self.nodes, self.period, self.dry, self.programme = nodes, period, dry, programme
        self.firm_m3s = self.programme.variable(nodes[-1].turbines_m3s, steady=True)
        self.flows: dict[SiteId, list[MonthlyExpression]] = {}  # in the order of `Flows`
        self.under_curves = self.shortages = self.put_to_use = MonthlyExpression()
        self.balances = {node.id: MonthlyExpression() for node in nodes}
        self.limits = _limits(nodes, inflows, starts, period)
        for node in nodes:
            self._add(node, inflows[node.id], starts[node.id])
        for balance in self.balances.values():
            self.programme.zero(balance)

    def goals(self) -> list[MonthlyExpression]:
        """The curves and the withdrawals; then the firm flow; then the water kept, upstream first.

        The last goal's weights rank the year's end, then the other months, then the water put to use.
        Water moves from one to another unit for unit, so no lower rank can outweigh a higher.
        """
        stores = [self.flows[node.id][-1] for node in self.nodes if node.storage]
        kept = total(stored * rank for rank, stored in enumerate(reversed(stores), 1))
        weights = np.append(np.ones(11), 12.0 * (len(stores) + 1) ** 2)
        last = kept * weights + self.put_to_use * (0.5 / len(self.nodes))
        goals = self.under_curves * -1.0, self.shortages * -1.0, self.firm_m3s, last
        return [goal for goal in goals if goal.terms]

    def _add(self, node: BalanceNode, inflow: Floats, start: float) -> None:
        programme, period, hm3 = self.programme, self.period, self.period.hm3_per_m3s
        storage, (most_stored, most_spilled) = node.storage or StorageLimits(), self.limits[node.id]
        inflow, demand = inflow - storage.seepage_m3s * hm3, demand_hm3(node, period)
        unlost = self._shortfall(np.maximum(-inflow, 0.0))  # a loss with no water to bear it
        unserved = self._shortfall(demand)
        served, stored = demand - unserved, programme.variable(most_stored)
        turbined, spilled = programme.variable(node.turbines_m3s * hm3), programme.variable(most_spilled)
        carried = [programme.variable(arc.most_m3s * hm3) for arc in node.arcs]
        self.flows[node.id] = [served, turbined, *carried, spilled, stored]

        released = turbined + total(carried) + spilled
        before = stored.before(start)
        self.balances[node.id] += before + inflow + unlost - served - released - stored
        sent = [(node.to, spilled), *((arc.to, flow) for arc, flow in zip(node.arcs, carried, strict=True))]
        sent += [(p.to, turbined * (p.most_m3s / node.turbines_m3s)) for p in node.plants if p.most_m3s]
        for to, flow in (*sent, *((to, served * share) for to, share in returns(node, period))):
            if to is not None and to in self.balances:
                self.balances[to] += flow

        programme.not_both(unlost, served)
        programme.not_both(unlost + unserved, released + stored)
        self.shortages += unlost + unserved
        if (reserve := period.repeating(storage.reserve_hm3)).any():
            under_curve = self._shortfall(reserve)
            programme.not_positive(reserve - stored - under_curve)
            programme.not_both(under_curve, released + self.firm_m3s)
            self.under_curves += under_curve
        if node.storage or node.plants:
            self._hold_ceiling(node, storage)
        else:
            self._serve_other_plants(node)

    def _shortfall(self, most: Floats) -> MonthlyExpression:
        """A variable for what goes short. Only in a dry year may it be above zero."""
        return self.programme.variable(most if self.dry else np.zeros(12))

    def _hold_ceiling(self, node: BalanceNode, storage: StorageLimits) -> None:
        programme, hm3 = self.programme, self.period.hm3_per_m3s
        _, turbined, *carried, spilled, stored = self.flows[node.id]
        ceiling = self.period.repeating(storage.ceiling_hm3)
        idle_turbines = node.turbines_m3s * hm3 - turbined
        idle = node.outlets_m3s * hm3 - turbined - total(carried)
        programme.not_both(stored - ceiling, idle)
        programme.not_both(spilled, idle + (storage.useful_hm3 - stored))
        if node.plants:
            elsewhere = total(f for a, f in zip(node.arcs, carried, strict=True) if a.to not in self.balances)
            programme.not_positive(self.firm_m3s * hm3 - turbined)
            programme.not_both(turbined - self.firm_m3s * hm3 + elsewhere, ceiling - stored)
            programme.not_both(elsewhere, idle_turbines)
        self.put_to_use += turbined + total(carried) * 0.01

    def _serve_other_plants(self, node: BalanceNode) -> None:
        """On a river, a conduit or a pump that leads away from the plant takes its water first."""
        _, _, *carried, spilled, _ = self.flows[node.id]
        ours, idle = spilled, MonthlyExpression()
        for arc, flow in zip(node.arcs, carried, strict=True):
            if arc.to in self.balances:
                ours += flow
            else:
                idle += arc.most_m3s * self.period.hm3_per_m3s - flow
        self.programme.not_both(ours, idle)
        self.put_to_use += total(carried) * 0.01


def _limits(
    nodes: Sequence[BalanceNode],
    inflows: Mapping[SiteId, Floats],
    starts: Mapping[SiteId, float],
    period: Period,
) -> dict[SiteId, tuple[Floats, Floats]]:
    """The most that each node could store and spill, were everything above it to send all it can.

    They spare the programme a choice in each month in which the ceiling cannot be passed.
    """
    hm3, limits = period.hm3_per_m3s, {}
    arriving: dict[SiteId | None, Floats] = defaultdict(lambda: np.zeros(12))
    all_water = np.zeros(12)
    for node in nodes:
        arriving[node.id] += inflows[node.id]
        sent = [(way.to, way.most_m3s * hm3) for way in node.outlets]
        sent += [(to, share * demand_hm3(node, period)) for to, share in returns(node, period)]
        for to, flow in sent:
            arriving[to] += flow
            all_water += flow
        all_water += np.maximum(inflows[node.id], 0.0) + (node.storage or StorageLimits()).useful_hm3
    for index, node in enumerate(nodes):
        storage, stored, spilled = node.storage or StorageLimits(), [starts[node.id]], []
        net = arriving[node.id] - storage.seepage_m3s * hm3 - demand_hm3(node, period)
        if any(later.to == node.id for later in nodes[index:]):  # by way of a loop
            net += all_water
        is_a_river = not (node.storage or node.plants)
        outlets = np.zeros(12) if is_a_river else node.outlets_m3s * hm3
        for gain, most_out, ceiling in zip(net, outlets, period.repeating(storage.ceiling_hm3), strict=True):
            water = max(stored[-1] + gain, 0.0)
            stored.append(min(water, max(water - most_out, ceiling), storage.useful_hm3))
            spilled.append(max(water - most_out - storage.useful_hm3, 0.0))
        limits[node.id] = np.array(stored[1:]), np.array(spilled)
        arriving[node.to] += spilled
    return limits
