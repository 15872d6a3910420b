"""The most energy a year that never falls short over the inflow record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.chart import Chart
from compliance.core.page import Page
from compliance.language import later, number, tr
from compliance.simulator.charts import energy_charts, level_chart
from compliance.simulator.limits import energy_limits
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Store
from compliance.simulator.optimum import (
    NotSolvedError,
    has_fixed_factors,
    optimum,
    rule_is_best,
    rule_leaves_a_duty_short,
)
from compliance.simulator.page import MOST_CHARTS, model_notes, period_text, rivers_fact
from compliance.simulator.run import Trace, run
from compliance.studies.reservoir.demand import PRECISION, Demand, Tick, boundary, demand_on

NOT_ENFICC = later(
    "This is not CREG's ENFICC, which has a method of its own. It is the energy that this record allows."
)
_ALIKE_BELOW, _ALIKE_ABOVE = 1 - 1e-3, 1 + 1e-5  # times the rule's figure, within which that figure stands


@dataclass(frozen=True)
class FirmEnergy:
    demand: Demand
    mwh_per_year: float
    rule_mwh_per_year: float  # what the simulator's operating rule reaches
    too_much_mwh_per_year: float  # the least that is known to fall short
    critical_period: tuple[str, str] | None  # from when storage was last full to the month that binds
    limit: str
    stores: list[Store]  # those that it draws on
    trace: Trace  # at the firm energy
    is_solved: bool = True  # False: the optimum was needed and not found, so this is the rule's figure


def firm_energy(model: Model, plant: str | None, tick: Tick = lambda: None) -> FirmEnergy:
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
        best = optimum(network, tried, plant, tick, serving_below=True)
    except NotSolvedError:
        return replace(ruled, is_solved=is_best)
    mwh = best.multiple * tried_mwh * (1 - PRECISION / 10)
    # The rule gets more only by leaving a duty short. With varying head, the programme may miss the best.
    least = _ALIKE_BELOW if has_fixed_factors(best.trace.network) else 0.0
    if least * ruled.mwh_per_year <= mwh <= _ALIKE_ABOVE * tried_mwh:
        return ruled
    names, trace = (
        model.scenario.period.names,
        replace(best.trace, scenario=demand.placed_on(model.scenario, mwh)),
    )
    first, last = best.binding[[0, -1]].tolist()
    return FirmEnergy(
        demand,
        mwh,
        ruled.mwh_per_year,
        max(mwh, 1.0) * (1 + PRECISION),
        (names[first], names[last]),
        energy_limits(trace, plant, [last]),
        _stores(network, plant, upstream=True),
        trace,
    )


def ruled_firm_energy(model: Model, plant: str | None, tick: Tick = lambda: None) -> FirmEnergy:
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
    return FirmEnergy(demand, good, good, bad, critical, energy_limits(failing, plant), stores, trace)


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


def firm_data(model: Model, firm: FirmEnergy) -> dict[str, object]:
    period = firm.critical_period
    return {
        "plant": firm.demand.plant,
        "firm_energy_mwh_per_year": math.floor(firm.mwh_per_year * 1000) / 1000,
        "operating_rule_mwh_per_year": math.floor(firm.rule_mwh_per_year * 1000) / 1000,
        "critical_period": period and {"start": period[0], "end": period[1]},
        "notes": _notes(model, firm),
    }


def _notes(model: Model, firm: FirmEnergy) -> list[str]:
    notes = [tr(NOT_ENFICC), *firm.demand.notes()]
    if not firm.is_solved:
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
    if firm.stores and firm.critical_period and firm.critical_period[0] == model.scenario.period.names[0]:
        notes.append(
            tr("The critical period opens the record, so the answer may depend on the starting level.")
        )
    return notes + model_notes(model.network)


def firm_page(model: Model, firm: FirmEnergy) -> Page:
    demand = firm.demand
    facts = [
        (tr("Firm energy"), tr("{energy} MWh a year", energy=number(math.floor(firm.mwh_per_year)))),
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


def firm_charts(firm: FirmEnergy) -> list[Chart]:
    charts = [level_chart(firm.trace, store.id) for store in firm.stores[:MOST_CHARTS]]
    charts += energy_charts(firm.trace, firm.demand.plant, firm.critical_period)
    return [replace(chart, title=tr("{title}, at the firm energy", title=chart.title)) for chart in charts]
