"""The most energy a year that never falls short over the inflow record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.chart import Chart
from compliance.core.highs import WorkBudget
from compliance.core.page import Page
from compliance.language import later, number, tr
from compliance.simulator.charts import energy_charts, level_chart
from compliance.simulator.limits import energy_limits
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Store
from compliance.simulator.optimum import (
    MOST_WORK,
    has_fixed_factors,
    optimum,
    rule_is_best,
    rule_leaves_a_duty_short,
)
from compliance.simulator.page import MOST_CHARTS, model_notes, period_text, rivers_fact
from compliance.simulator.run import Trace, run
from compliance.simulator.scenario import Scenario
from compliance.simulator.schedule import NotSolvedError
from compliance.studies.reservoir.demand import PRECISION, EnergyDemand, Tick, boundary, demand_on

NOT_ENFICC = later(
    "This is not CREG's ENFICC, which has a method of its own. It is the energy that this record allows."
)
_ALIKE_BELOW, _ALIKE_ABOVE = 1 - 1e-3, 1 + 1e-5  # times the rule's figure, within which that figure stands


@dataclass(frozen=True)
class SimulatedFirmEnergy:
    demand: EnergyDemand
    mwh_per_year: float
    rule_mwh_per_year: float  # what the simulator's operating rule reaches
    too_much_mwh_per_year: float  # the least that is known to fall short
    critical_period: tuple[str, str] | None  # from when storage was last full to the month that binds
    limit: str
    stores: list[Store]  # those that it draws on
    trace: Trace  # at the firm energy
    is_planned: bool = True  # False: the programme was needed and gave nothing, so this is the rule's figure

    @property
    def is_solved(self) -> bool:
        """Whether it is proved to be the most, to within 0.1 %."""
        return self.too_much_mwh_per_year * _ALIKE_BELOW <= max(self.mwh_per_year, 1.0)

    def is_in_doubt(self, mwh_per_year: float) -> bool:
        """Whether no operation was found that gives so much, and yet it is not proved that none does."""
        return max(self.mwh_per_year, 1.0) * (1 + 2 * PRECISION) < mwh_per_year < self.too_much_mwh_per_year


def firm_energy(
    model: Model, plant: str | None, tick: Tick = lambda: None, budget: WorkBudget | None = None
) -> SimulatedFirmEnergy:
    """Of a plant, or with None of all plants together, under the best operation."""
    ruled, network = ruled_firm_energy(model, plant, tick), model.network
    demand, tried_mwh = ruled.demand, max(ruled.mwh_per_year, 1.0)
    tried, is_best = demand.placed_on(model.scenario, tried_mwh), rule_is_best(network, plant)
    if not ruled.critical_period:
        return ruled
    # Foresight then gains nothing, and a programme could only lower the figure, to serve a duty.
    if is_best and not (
        has_fixed_factors(ruled.trace.network) and rule_leaves_a_duty_short(network, tried, plant)
    ):
        return ruled
    try:
        best = optimum(network, tried, plant, budget or WorkBudget(MOST_WORK), tick, serving_below=True)
    except NotSolvedError as error:
        too_much = max(_too_much(error.most * tried_mwh, demand), ruled.too_much_mwh_per_year)
        return ruled if is_best else replace(ruled, too_much_mwh_per_year=too_much, is_planned=False)
    mwh = best.multiple * tried_mwh * (1 - PRECISION / 10)
    too_much = _too_much(best.most * tried_mwh, demand)
    if mwh <= _ALIKE_ABOVE * tried_mwh and _rule_stands(ruled, best.trace.network, mwh, too_much, tried):
        return replace(ruled, too_much_mwh_per_year=max(ruled.too_much_mwh_per_year, too_much))
    names, trace = (
        model.scenario.period.names,
        replace(best.trace, scenario=demand.placed_on(model.scenario, mwh)),
    )
    first, last = best.binding[[0, -1]].tolist()
    return SimulatedFirmEnergy(
        demand,
        mwh,
        ruled.mwh_per_year,
        too_much,
        (names[first], names[last]),
        energy_limits(trace, plant, [last]),
        _stores(network, plant, upstream=True),
        trace,
    )


def _too_much(bound_mwh: float, demand: EnergyDemand) -> float:
    return min(max(bound_mwh, 1.0) * (1 + PRECISION / 2), demand.most_mwh_per_year)


def _rule_stands(
    ruled: SimulatedFirmEnergy, network: Network, found_mwh: float, most_mwh: float, tried: Scenario
) -> bool:
    """Whether the rule's figure counts, though the programme found no more.

    The rule may get it only by leaving a duty short. But with varying head, or in a search that was cut
    short, it may be the programme that missed the best.
    """
    least_mwh = _ALIKE_BELOW * ruled.mwh_per_year
    if found_mwh >= least_mwh or not has_fixed_factors(network):
        return True
    return most_mwh >= least_mwh and not rule_leaves_a_duty_short(network, tried, ruled.demand.plant)


def ruled_firm_energy(model: Model, plant: str | None, tick: Tick = lambda: None) -> SimulatedFirmEnergy:
    """What the operating rule reaches, with no foresight."""
    demand, network, scenario = demand_on(model, plant), model.network, model.scenario
    stores = _stores(network, plant, upstream=False)
    if plant:
        network, scenario = model.around(network.homes[plant].id)
    good, bad = boundary(
        lambda mwh: demand.holds(network, scenario, mwh), 0.0, demand.most_mwh_per_year, tick
    )
    failing = run(network, demand.placed_on(scenario, bad))
    critical = _critical_period(failing, plant, stores)
    trace = run(network, demand.placed_on(scenario, good))
    return SimulatedFirmEnergy(
        demand, good, good, bad, critical, energy_limits(failing, plant), stores, trace
    )


def _stores(network: Network, plant: str | None, *, upstream: bool) -> list[Store]:
    """The reservoirs that hold water for it: for a plant its own first, and those `upstream` if asked."""
    stores = [store for store in network.stores.values() if store.useful_hm3 > 0]
    if plant is None:
        return stores
    home = network.homes[plant].id
    ids = network.feeding(home) if upstream else {home}
    return [store for store in reversed(stores) if store.id in ids]


def _critical_period(failing: Trace, plant: str | None, stores: list[Store]) -> tuple[str, str] | None:
    if not (short := np.flatnonzero(failing.shortfall_mwh(plant))).size:
        return None
    names, last = failing.scenario.period.names, short[0]
    plants = [p for id, p in failing.network.plants.items() if p.generates and plant in (None, id)]
    if (
        failing.target_mwh(plant)[last]
        > sum(p.capacity_mw for p in plants) * failing.scenario.period.hours[last]
    ):
        return names[last], names[last]  # no amount of water would help
    stored = sum((failing.reservoirs[store.id]["volume_hm3"] for store in stores), np.zeros(len(names)))
    room = sum(failing.monthly(store.ceiling_hm3) for store in stores) - stored
    full = np.flatnonzero(room[:last] <= 1e-6 * max(stored.max(), 1.0))
    return names[full[-1] + 1 if full.size else 0], names[last]


def firm_data(model: Model, firm: SimulatedFirmEnergy) -> dict[str, object]:
    period = firm.critical_period
    return {
        "plant": firm.demand.plant,
        "firm_energy_mwh_per_year": math.floor(firm.mwh_per_year * 1000) / 1000,
        "operating_rule_mwh_per_year": math.floor(firm.rule_mwh_per_year * 1000) / 1000,
        "upper_bound_mwh_per_year": math.ceil(firm.too_much_mwh_per_year * 1000) / 1000,
        "is_proven": firm.is_solved,
        "critical_period": period and {"start": period[0], "end": period[1]},
        "notes": _notes(model, firm),
    }


def _notes(model: Model, firm: SimulatedFirmEnergy) -> list[str]:
    notes = [tr(NOT_ENFICC), *firm.demand.notes()]
    if not firm.is_planned:
        notes.append(
            tr(
                "This is the operating rule's figure: planned releases may give more, but could not be "
                "worked out. Choose a shorter period with simulation.start and simulation.end."
            )
        )
    elif firm.mwh_per_year > firm.rule_mwh_per_year:
        notes.append(
            tr(
                "It takes releases and pumping planned with the whole record in view. The operating rule, "
                "which compliance simulate follows, reaches less."
            )
        )
    elif firm.mwh_per_year < firm.rule_mwh_per_year:
        notes.append(
            tr(
                "The operating rule reaches more only by falling short of a withdrawal, a minimum outflow, "
                "a minimum guide curve or another plant's target."
            )
        )
    if not firm.is_solved:
        notes.append(
            tr(
                "This is only the best operation found. A better one may exist, but none gives more than "
                "{most} MWh a year.",
                most=number(math.ceil(firm.too_much_mwh_per_year)),
            )
        )
    if firm.stores and firm.critical_period and firm.critical_period[0] == model.scenario.period.names[0]:
        notes.append(
            tr("The critical period opens the record, so the answer may depend on the starting level.")
        )
    return notes + model_notes(model.network)


def firm_page(model: Model, firm: SimulatedFirmEnergy) -> Page:
    demand = firm.demand
    facts = [
        (
            tr("Firm energy") if firm.is_solved else tr("Best firm energy found"),
            tr("{energy} MWh a year", energy=number(math.floor(firm.mwh_per_year))),
        ),
        (tr("Mean power"), f"{number(firm.mwh_per_year / 8760, 2)} MW"),
    ]
    if firm.rule_mwh_per_year != firm.mwh_per_year:
        ruled = tr("{energy} MWh a year", energy=number(math.floor(firm.rule_mwh_per_year)))
        facts.append((tr("Under the operating rule"), ruled))
    if firm.critical_period:
        first, last = firm.critical_period
        facts.append((tr("Critical period"), tr("{first} to {last}", first=first, last=last)))
    facts += [(tr("Limit that binds"), firm.limit)] if firm.limit else []
    facts.append((tr("Inflow record"), period_text(model.scenario.period)))
    network = (
        model.network.upstream_of(model.network.homes[demand.plant].id) if demand.plant else model.network
    )
    facts.append(rivers_fact(model, network))
    title = tr("Firm energy of {id}", id=demand.name)
    return Page(title, facts, notes=_notes(model, firm), charts=firm_charts(firm))


def firm_charts(firm: SimulatedFirmEnergy) -> list[Chart]:
    charts = [level_chart(firm.trace, store.id) for store in firm.stores[:MOST_CHARTS]]
    charts += energy_charts(firm.trace, firm.demand.plant, firm.critical_period)
    return [replace(chart, title=tr("{title}, at the firm energy", title=chart.title)) for chart in charts]
