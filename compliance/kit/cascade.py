"""The simulator, for rule packs: `from compliance.kit import cascade`. The names in `__all__` are public.

Each run is done once, however many rules ask. Whatever stops the simulator leaves the rule not evaluated,
with the reason. So does a figure between the best operation found and the proven bound.
Arrays have one entry for each of `months`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from compliance.core.chart import Chart
from compliance.core.highs import WorkBudget
from compliance.engine.case import Case
from compliance.engine.figures import quantity
from compliance.language import later, tr, typeable
from compliance.model import Asset, Plant, Reservoir, Submission, Withdrawal
from compliance.problems import InputError
from compliance.simulator import replay as replaying
from compliance.simulator.arithmetic import UNLIMITED
from compliance.simulator.assets import declared, lacking
from compliance.simulator.build import NoInflowsError, build
from compliance.simulator.charts import energy_charts, level_chart
from compliance.simulator.limits import energy_limits, water_limit
from compliance.simulator.model import Model
from compliance.simulator.optimum import (
    MOST_WORK,
    UndecidedError,
    demand_can_be_met,
    target_can_be_met,
)
from compliance.simulator.page import MOST_CHARTS, period_text
from compliance.simulator.records import spans
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats
from compliance.simulator.schedule import NotSolvedError
from compliance.studies.reservoir import firm_energy as study

__all__ = ["can_meet", "can_supply", "chart", "energy", "firm_energy", "replay", "spans", "storage", "supply"]

Months = NDArray[np.datetime64]
_SHORTER = later("Choose a shorter period with simulation.start and simulation.end.")


@dataclass(frozen=True, eq=False)
class Storage:
    """A reservoir in a run. Volumes are at each month's end, all on one datum."""

    months: Months
    volume_hm3: Floats
    min_guide_hm3: Floats  # with no curve, the minimum technical level's
    ceiling_hm3: Floats  # the most that the maximum level, the maximum guide curve and the flood space allow
    start_hm3: float
    top_hm3: float
    release_m3s: Floats  # all but withdrawals, losses, and what it starts with above its ceiling
    arcs_m3s: Floats  # what its plants, conduits and pumps can take
    chart: Chart


@dataclass(frozen=True, eq=False)
class Delivery:
    """What was asked for in each month of a run, and how much of it was missing."""

    months: Months
    asked: Floats
    short: Floats
    limit: str  # what held it back, in words
    has_storage_above: bool  # whether a reservoir higher up commands some of its water


@dataclass(frozen=True, eq=False)
class Firm:
    """The most energy a year that never falls short over the record."""

    mwh_per_year: float
    rule_mwh_per_year: float  # with no foresight
    too_much_mwh_per_year: float  # the least that is proved to fall short
    critical_period: tuple[str, str] | None
    limit: str
    has_storage_above: bool
    charts: list[Chart]
    is_proven: bool = True  # False: it is only the best found, over 0.1 % below what is proved too much


@dataclass(frozen=True, eq=False)
class ReplayedLevels:
    """The months that have a recorded level."""

    months: Months
    recorded_m: Floats
    simulated_m: Floats
    range_m: float  # from the minimum technical level to the maximum
    best_scale: float | None  # of the plants' efficiency or factor, to come closest. None: none is plausible
    best_efficiency: float | None  # only for a single plant that runs on its head
    chart: Chart


def storage(reservoir: Reservoir, case: Case, *, generating: bool = True) -> Storage:
    """The reservoir with the submission's energy targets or, if not `generating`, with none."""
    trace, id = _trace(reservoir, case, generating), reservoir.id
    store, period, columns = trace.network.stores[id], trace.scenario.period, trace.reservoirs[id]
    start_hm3, ceiling_hm3 = trace.scenario.start_hm3[id], trace.monthly(store.ceiling_hm3)
    release_m3s = columns["outflow_m3s"].copy()
    release_m3s[0] -= max(start_hm3 - ceiling_hm3[0], 0.0) / period.hm3_per_m3s[0]
    arcs_m3s = np.zeros(len(period)) + sum(offtake.most_m3s[0] for offtake in (*store.conduits, *store.pumps))
    for plant in store.plants:  # with no arc, what its capacity let through
        arcs_m3s += plant.arc_m3s if plant.arc_m3s < UNLIMITED else trace.plants[plant.id]["flow_m3s"]
    return Storage(
        period.months,
        columns["volume_hm3"],
        trace.monthly(store.min_guide_hm3 or (store.floor_hm3,) * 12),
        ceiling_hm3,
        start_hm3,
        store.top_hm3,
        release_m3s,
        arcs_m3s,
        level_chart(trace, id, "" if generating else tr("Storage of {id} with no generation", id=id)),
    )


def supply(withdrawal: Withdrawal, case: Case, *, generating: bool = True) -> Delivery:
    """The withdrawal's water in hm³, with the energy targets or, if not `generating`, with none."""
    trace, id = _trace(withdrawal, case, generating), withdrawal.id
    period, short_m3s = trace.scenario.period, trace.unmet_m3s(id)
    asked_hm3 = (trace.offtakes[id]["flow_m3s"] + short_m3s) * period.hm3_per_m3s
    limit, above = water_limit(trace.network.homes[id]), _has_storage_above(withdrawal, case)
    return Delivery(period.months, asked_hm3, short_m3s * period.hm3_per_m3s, limit, above)


def can_supply(withdrawal: Withdrawal, case: Case) -> bool:
    """Whether some operation supplies it in every month: the rule with no generation, or planned releases."""
    if not _trace(withdrawal, case, generating=False).unmet_m3s(withdrawal.id).any():
        return True
    with _simulating(case):
        runs = case.shared(_SharedRuns)
        return demand_can_be_met(runs.model(case), withdrawal.id, runs.budget)


def energy(plant: Plant, case: Case, *, system: bool = False) -> Delivery:
    """The plant's energy target in MWh, or with `system` that of all plants, under the operating rule."""
    trace, whose = _trace(plant, case), None if system else plant.id
    _chart_once(trace, plant.id, case)
    asked_mwh, short_mwh = trace.target_mwh(whose), trace.shortfall_mwh(whose)
    limit, above = energy_limits(trace, whose), _has_storage_above(plant, case)
    return Delivery(trace.scenario.period.months, asked_mwh, short_mwh, limit, above)


def can_meet(plant: Plant, case: Case, *, system: bool = False) -> bool:
    """Whether some operation meets that target in every month: the operating rule, or planned releases."""
    model, whose = _model(plant, case), None if system else plant.id
    if not model.trace().shortfall_mwh(whose).any():
        return True
    runs = case.shared(_SharedRuns)
    with _simulating(case):
        if whose not in runs.can_meet:
            try:
                runs.can_meet[whose] = target_can_be_met(model, whose, runs.budget)
            except NotSolvedError as error:
                runs.can_meet[whose] = error
        if isinstance(answer := runs.can_meet[whose], NotSolvedError):
            raise answer.with_traceback(None)
        return answer


def firm_energy(plant: Plant, case: Case) -> Firm:
    """What `compliance study firm-energy --plant` finds."""
    model = _model(plant, case)
    with _simulating(case):
        claimed = declared(plant, "firm_energy_mwh_per_year", math.inf) or 0.0
        firm = study.firm_energy(model, plant.id, budget=case.shared(_SharedRuns).budget)
    if firm.is_in_doubt(claimed):
        _in_doubt(firm, case)
    figures = firm.mwh_per_year, firm.rule_mwh_per_year, firm.too_much_mwh_per_year
    above = _has_storage_above(plant, case)
    return Firm(*figures, firm.critical_period, firm.limit, above, study.firm_charts(firm), firm.is_solved)


def _in_doubt(firm: study.SimulatedFirmEnergy, case: Case) -> NoReturn:
    found = case.step(tr("Best firm energy found"), float(math.floor(firm.mwh_per_year)), case.unit)
    most = case.step(tr("Proven upper bound"), float(math.ceil(firm.too_much_mwh_per_year)), case.unit)
    message = tr(
        "The best operation found gives {found} MWh a year, and none gives more than {most}. "
        "The declared figure lies between them.",
        found=found,
        most=most,
    )
    remedy = tr("A figure of at most {found} would pass.", found=quantity(found, case.unit, typeable))
    case.not_evaluated(message, remedy if firm.is_planned else f"{remedy} {tr(_SHORTER)}")


def replay(reservoir: Reservoir, case: Case) -> ReplayedLevels:
    """The reservoir's recorded levels, beside those that its plants' recorded energy gives."""
    model = _model(reservoir, case)
    with _simulating(case):
        if reservoir.recorded_levels is None:
            raise lacking(reservoir, "recorded_levels")
        found = replaying.replay(model, reservoir, reservoir.recorded_levels)
        scale = found.best_scale()
    efficiency = found.efficiency_at(scale, model.submission) if scale else None
    return ReplayedLevels(
        found.months, found.recorded_m, found.simulated_m, found.range_m, scale, efficiency, found.chart()
    )


def chart(asset: Plant | Reservoir, case: Case) -> None:
    """Chart the asset's run, if there is one and no rule has. Of a large system, only the largest assets."""
    with suppress(InputError):
        model = case.shared(_SharedRuns).model(case)
        model.require_inflow(asset)
        trace = model.trace()
        if any(asset.id in ids[:MOST_CHARTS] for ids in trace.by_size):
            _chart_once(trace, asset.id, case)


class _SharedRuns:
    """What the rules of one run share."""

    def __init__(self, submission: Submission) -> None:
        self.built: Model | InputError | None = None
        self.charted: set[str] = set()
        self.can_meet: dict[str | None, bool | NotSolvedError] = {}
        self.budget = WorkBudget(MOST_WORK)

    def model(self, case: Case) -> Model:
        if self.built is None:
            try:
                self.built = build(case.submission, rounding=case.tolerances.volume)
            except InputError as error:
                self.built = error
        if isinstance(self.built, InputError):
            raise self.built.with_traceback(None)
        return self.built


@contextmanager
def _simulating(case: Case) -> Iterator[None]:
    try:
        yield
    except UndecidedError as error:
        found_pct, most_pct = math.floor(error.found * 1e4) / 100, error.most * 100
        _undecided(case, found_pct, math.ceil(most_pct * 100) / 100 if math.isfinite(most_pct) else None)
    except NotSolvedError:
        case.not_evaluated(
            tr("The operating rule falls short, and the best operation could not be worked out."),
            tr(_SHORTER),
        )
    except InputError as error:
        problem = error.problems[0]
        case.source = problem.source or case.source
        if isinstance(error, NoInflowsError):
            case.not_evaluated(tr("There are no inflows to simulate."), problem.message)
        case.not_evaluated(tr("The simulation cannot run."), problem.message)


def _undecided(case: Case, found_pct: float, most_pct: float | None) -> NoReturn:
    message = tr("The best operation found gives {found} of what is asked.", found=quantity(found_pct, "%"))
    if most_pct is not None:
        most = quantity(most_pct, "%")
        message += " " + tr("A better one may exist, and none gives more than {most}.", most=most)
    case.not_evaluated(message, tr("Asking for no more than was found would pass."))


def _model(asset: Asset, case: Case) -> Model:
    with _simulating(case):
        model = case.shared(_SharedRuns).model(case)
        model.require_inflow(asset)
        model.trace()  # so that one fault stops every rule alike
    case.step(tr("Inflow record"), period_text(model.scenario.period))
    return model


def _trace(asset: Asset, case: Case, generating: bool = True) -> Trace:
    """A run. The first result that concerns a reservoir gets its chart."""
    model = _model(asset, case)
    home = model.network.homes.get(asset.id, asset)
    if home.id in model.network.stores:
        _chart_once(model.trace(), home.id, case)
    with _simulating(case):
        return model.trace(plants=generating, system=generating)


def _chart_once(trace: Trace, id: str, case: Case) -> None:
    if id not in (charted := case.shared(_SharedRuns).charted):
        charted.add(id)
        for each in [level_chart(trace, id)] if id in trace.reservoirs else energy_charts(trace, id):
            case.chart(each)


def _has_storage_above(asset: Asset, case: Case) -> bool:
    network = case.shared(_SharedRuns).model(case).network
    home = network.homes[asset.id].id
    return bool(network.feeding(home) & network.stores.keys() - {home})
