"""Each plant's ENFICC, from upstream to downstream."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from compliance.core.highs import WorkBudget, note_use
from compliance.engine.figures import quantity
from compliance.language import active, tr, with_labels
from compliance.model import Plant, Submission, Withdrawal
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.assets import declared
from compliance.simulator.network import ZEROS, reachable
from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc import allowance
from compliance.studies.enficc.balance import along_river, at_plant
from compliance.studies.enficc.filed import demand_m3s
from compliance.studies.enficc.horizon import gauges_of, horizon, months_known, whole_years
from compliance.studies.enficc.layout import AnySiteId, CascadeLayout, SiteId, site_order
from compliance.studies.enficc.minor import MinorEnficc, minor_enficc
from compliance.studies.enficc.nodes import BalanceNode, lacking, node_of
from compliance.studies.enficc.result import Enficc, Operation, Unfinished


class UnfinishedSearch(InputError):
    """The plants' ENFICC is known only to lie between that of `least` and that of `most`, in every year."""

    least: tuple[Enficc | MinorEnficc, ...] = ()
    most: tuple[Enficc | MinorEnficc, ...] = ()


def enficc_of(
    submission: Submission,
    plants: Iterable[str],
    tick: Callable[[], object] = lambda: None,
    without: Collection[str] = (),
) -> dict[str, Enficc | MinorEnficc]:
    """It needs the figures of these plants and of what decides their inflow, and names all that are amiss.

    The conduits and pumps `without` carry nothing.
    """
    with with_labels(submission.labels):
        return _cascade_of(submission, without).enficc([submission.get(Plant, id) for id in plants], tick)


def layout_of(submission: Submission) -> CascadeLayout:
    return _cascade_of(submission).layout


def years_upstream(submission: Submission, plant_id: str) -> dict[str, range]:
    """The whole years of each record that decides a plant's inflow, by its river's id."""
    assets = layout_of(submission).assets_deciding([plant_id])
    streams = [each for each in assets if isinstance(each, Stream) and records.has_inflow(each, submission)]
    gauges = gauges_of(streams, submission)
    return {
        gauge.id: whole_years(months_known(gauge.flows.data, submission)) for gauge in gauges if gauge.flows
    }


def _cascade_of(submission: Submission, without: Collection[str] = ()) -> "_Cascade":
    return _cached_cascade(
        _CacheKey(id(submission), frozenset(without), active(), allowance.shared.get(), submission)
    )


@dataclass(frozen=True)
class _CacheKey:
    """A submission never changes, so its identity is enough. Problems are cached in their language."""

    identity: int
    without: frozenset[str]
    language: str
    check: allowance.Allowance | None
    submission: Submission = field(compare=False)


@lru_cache(maxsize=4)
def _cached_cascade(key: _CacheKey) -> "_Cascade":
    """Several rules and the report ask about each plant of one submission."""
    return _Cascade(key.submission, CascadeLayout(key.submission, key.without))


class _Cascade:
    """It takes each step when a plant first needs it, and never again, even if it failed."""

    def __init__(self, submission: Submission, layout: CascadeLayout) -> None:
        self.submission, self.layout = submission, layout
        self.nodes: dict[SiteId, BalanceNode] = {}
        self.periods: dict[str, Period] = {}
        self.operations: dict[str, Operation] = {}
        self.unfinished: dict[str, Unfinished] = {}
        self._problems: dict[tuple[str, SiteId], list[Problem]] = {}  # by step and site
        streams = {id: site.asset for id, site in layout.sites.items() if isinstance(site.asset, Stream)}
        self.sources = {
            id: stream for id, stream in streams.items() if records.has_inflow(stream, submission)
        }

    def enficc(self, plants: Sequence[Plant], tick: Callable[[], object]) -> dict[str, Enficc | MinorEnficc]:
        layout = self.layout
        needed = layout.deciding(layout.homes[plant.id] for plant in plants if plant.centrally_dispatched)
        layout.require_downhill(needed)
        homes = [home for home in layout.stages if home in needed]
        problems = [problem for id in layout.in_order(needed) for problem in self._once(self._read, id)]
        problems += [problem for home in homes for problem in self._once(self._set_period, home)]
        if problems:
            raise InputError(problems)
        for home in homes:
            if _needs_solver([self.nodes[id] for id in layout.stages[home]]):
                note_use()  # its answer may be a remembered one
            if problems := self._once(self.settle, home):
                raise (
                    self._unfinished_error(plants, problems)
                    if home in self.unfinished
                    else InputError(problems)
                )
            tick()
        return {plant.id: self._of(plant, self.operations) for plant in plants}

    def _unfinished_error(self, plants: Sequence[Plant], problems: Sequence[Problem]) -> UnfinishedSearch:
        """The error for an unfinished search, with a lower and an upper ENFICC for each plant.

        A plant that the search did not reach may give anything from nothing to its full flow.
        """
        least, most = dict(self.operations), dict(self.operations)
        for home, unfinished in self.unfinished.items():
            least[home], most[home] = unfinished.least, unfinished.most
        for home in self.periods.keys() & self.nodes.keys() - least.keys():
            node, period = self.nodes[home], self.periods[home]
            least[home] = Operation((node,), period, np.zeros(len(period) // 12), {})
            most[home] = Operation((node,), period, least[home].firm_m3s + node.turbines_m3s, {})
        error = UnfinishedSearch(problems)
        error.least, error.most = (tuple(self._of(plant, each) for plant in plants) for each in (least, most))
        return error

    def _of(self, plant: Plant, operations: Mapping[str, Operation]) -> Enficc | MinorEnficc:
        if plant.centrally_dispatched:
            return Enficc(plant.id, operations[self.layout.homes[plant.id]])
        return minor_enficc(plant, self.submission.declared_on.year)

    def _once(self, step: Callable[[AnySiteId], None], id: AnySiteId) -> list[Problem]:
        if (key := (step.__name__, id)) not in self._problems:
            try:
                step(id)
                self._problems[key] = []
            except InputError as error:
                self._problems[key] = list(error.problems)
        return self._problems[key]

    def _read(self, id: SiteId) -> None:
        site = self.layout.sites[id]
        is_a_junction = self.layout.routes.above.get(site.asset.id)
        if isinstance(site.asset, Stream) and id not in self.sources and not is_a_junction:
            raise InputError([lacking(site.asset, "flows")])
        self.nodes[id] = node_of(id, site, self.submission)

    def _set_period(self, home: str) -> None:
        plant: Plant = self.layout.sites[home].plants[0][0]
        ids = sorted(self.layout.deciding([home]) & self.sources.keys(), key=site_order)
        self.periods[home] = horizon(plant, [self.sources[id] for id in ids], self.submission)

    def settle(self, home: str) -> None:
        period, ids = self.periods[home], self.layout.stages[home]
        inflows = self._inflows_hm3(home, period)
        stage = _Stage(
            tuple(self.nodes[id] for id in ids), period.names[0], tuple(inflows[id].tobytes() for id in ids)
        )
        if isinstance(outcome := _within_allowance(stage), Unfinished):
            self.unfinished[home] = outcome
        if not isinstance(outcome, Operation):
            raise _unsolved(self.layout.sites[home].plants[0][0], outcome)
        self.operations[home] = outcome

    def _inflows_hm3(self, home: str, period: Period) -> Mapping[SiteId, Floats]:
        """What reaches each site of a stage from outside it."""
        layout, stage = self.layout, self.layout.stages[home]
        inflows: dict[SiteId | None, Floats] = defaultdict(lambda: np.zeros(len(period)))
        above = reachable(
            stage, {id: layout.feeders([id]) for id in self.nodes if layout.stage_of.get(id, home) == home}
        )
        rivers = {id for id in above if id not in layout.stage_of}
        for id in sorted((rivers | set(stage)) & self.sources.keys(), key=site_order):
            inflows[id] += (
                records.inflow_m3s(self.sources[id], self.submission, period, {}) * period.hm3_per_m3s
            )
        for asset, to in layout.cut:
            if isinstance(asset, Withdrawal) and to in above:
                demand, percent = demand_m3s(asset), declared(asset, "return_factor_pct", 100)
                returned_m3s = np.multiply(demand or ZEROS, percent or ZEROS) / 100
                inflows[to] += period.repeating(returned_m3s) * period.hm3_per_m3s
        for id in sorted(above - rivers - set(stage), key=site_order):
            earlier = self.operations[layout.stage_of[id]]
            shared = np.isin(earlier.period.months, period.months)
            for target, hm3 in earlier.flows[id].sent(self.nodes[id], earlier.period):
                inflows[target] += hm3[shared]
        for id in layout.in_order(rivers):
            for target, hm3 in along_river(self.nodes[id], inflows[id], period).sent(self.nodes[id], period):
                inflows[target] += hm3
        return {id: inflows[id] for id in stage}


@dataclass(frozen=True)
class _Stage:
    nodes: tuple[BalanceNode, ...]
    first_month: str
    inflows_hm3: tuple[bytes, ...]


_StageAnswer = Operation | Unfinished | ArithmeticError


def _within_allowance(stage: _Stage) -> _StageAnswer:
    """In a check, a stage may spend half of what is left, so that a hard one does not starve the rest.

    A remembered stage costs what it first did, so the answer never depends on what was checked before.
    """
    if (check := allowance.shared.get()) is None or not _needs_solver(stage.nodes):
        return _operate(stage, allowance.MOST_WORK)[0]
    if stage not in check.granted:
        check.granted[stage] = check.left / 2
        check.left -= _operate(stage, check.granted[stage])[1]
    return _operate(stage, check.granted[stage])[0]


@lru_cache(maxsize=256)
def _operate(stage: _Stage, most_work: float) -> tuple[_StageAnswer, float]:
    """The stage's best operation, and the solver's work that it took.

    It is cached, because each plant below and each changed figure that is tried asks for it again.
    """
    nodes, home = stage.nodes, stage.nodes[-1]
    inflows = {node.id: np.frombuffer(hm3) for node, hm3 in zip(nodes, stage.inflows_hm3, strict=True)}
    period = Period.starting(stage.first_month, len(inflows[home.id]))
    if not _needs_solver(nodes):
        firm_m3s, flows = at_plant(home, inflows[home.id], period)
        return Operation(nodes, period, firm_m3s, {home.id: flows}), 0.0
    from compliance.studies.enficc.optimisation import optimise  # most plants never need it

    budget = WorkBudget(most_work)
    try:
        return optimise(nodes, inflows, period, budget), most_work - budget.left
    except ArithmeticError as error:
        return error.with_traceback(None), most_work - budget.left


def _needs_solver(nodes: Sequence[BalanceNode]) -> bool:
    home = nodes[-1]
    return len(nodes) > 1 or home.id in (demand.to for demand in home.demands)


def _unsolved(plant: Plant, outcome: Unfinished | ArithmeticError) -> InputError:
    if isinstance(outcome, Unfinished):
        least, most = (Enficc(plant.id, each).base_kwh_per_day for each in (outcome.least, outcome.most))
        message = tr(
            "The search for the best operation of {id} in the year from {month} ended unfinished. Its base "
            "ENFICC lies between {least} and {most}. Join some of the reservoirs above it in an aggregate.",
            id=plant.id,
            month=outcome.month,
            least=quantity(float(least), "kWh/day"),
            most=quantity(float(most), "kWh/day"),
        )
    else:
        message = tr(
            "The solver found no way to operate {id} in the year from {month}. "
            "Check the volumes and flows upstream of it for a slip of units.",
            id=plant.id,
            month=outcome.args[0],
        )
    return InputError.at(plant.where(), message)
