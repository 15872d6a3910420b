"""The most energy a year that never falls short over the inflow record."""

import math
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.chart import Chart
from compliance.core.page import Page
from compliance.language import later, number, tr
from compliance.simulator.charts import energy_chart, level_chart
from compliance.simulator.limits import energy_limits
from compliance.simulator.model import Model
from compliance.simulator.network import Store
from compliance.simulator.page import MOST_CHARTS, model_notes, period_text
from compliance.simulator.run import Trace, run
from compliance.studies.reservoir.demand import Demand, Tick, boundary, demand_on

NOT_ENFICC = later(
    "This is not CREG's ENFICC, which has a method of its own. It is the energy that this record allows."
)


@dataclass(frozen=True)
class FirmEnergy:
    demand: Demand
    mwh_per_year: float
    too_much_mwh_per_year: float  # the least that was seen to fall short
    critical_period: tuple[str, str] | None  # from when storage was last full to the month that binds
    limit: str
    stores: list[Store]  # those that it draws on
    trace: Trace  # at the firm energy


def firm_energy(model: Model, plant: str | None, tick: Tick = lambda: None) -> FirmEnergy:
    """Of a plant, or with None of all plants together."""
    demand, network, scenario = demand_on(model, plant), model.network, model.scenario
    stores = [store for store in network.stores.values() if store.useful_hm3 > 0]
    if plant:
        network, scenario = model.around(network.homes[plant].id)
        stores = [store for store in stores if store is network.homes[plant]]
    good, bad = boundary(
        lambda mwh: demand.holds(network, scenario, mwh), 0.0, demand.most_mwh_per_year, tick
    )
    failing = run(network, demand.placed_on(scenario, bad))
    critical = _critical_period(failing, plant, stores)
    trace = run(network, demand.placed_on(scenario, good))
    return FirmEnergy(demand, good, bad, critical, energy_limits(failing, plant), stores, trace)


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


def firm_data(firm: FirmEnergy) -> dict[str, object]:
    period = firm.critical_period
    return {
        "plant": firm.demand.plant,
        "firm_energy_mwh_per_year": math.floor(firm.mwh_per_year * 1000) / 1000,
        "critical_period": period and {"start": period[0], "end": period[1]},
        "notes": [tr(NOT_ENFICC), *firm.demand.notes()],
    }


def firm_page(model: Model, firm: FirmEnergy) -> Page:
    demand = firm.demand
    facts = [
        (tr("Firm energy"), tr("{energy} MWh a year", energy=number(math.floor(firm.mwh_per_year)))),
        (tr("Mean power"), f"{number(firm.mwh_per_year / 8760, 2)} MW"),
    ]
    if firm.critical_period:
        first, last = firm.critical_period
        facts.append((tr("Critical period"), tr("{first} to {last}", first=first, last=last)))
    facts += [(tr("Limit that binds"), firm.limit)] if firm.limit else []
    facts.append((tr("Inflow record"), period_text(model.scenario.period)))
    notes = [tr(NOT_ENFICC), *demand.notes()]
    if firm.stores and firm.critical_period and firm.critical_period[0] == model.scenario.period.names[0]:
        notes.append(
            tr("The critical period opens the record, so the answer may depend on the starting level.")
        )
    title = tr("Firm energy of {id}", id=demand.name)
    return Page(title, facts, notes=notes + model_notes(model.network), charts=firm_charts(firm))


def firm_charts(firm: FirmEnergy) -> list[Chart]:
    charts = [level_chart(firm.trace, store.id) for store in firm.stores[:MOST_CHARTS]]
    charts.append(energy_chart(firm.trace, firm.demand.plant))
    return [replace(chart, title=tr("{title}, at the firm energy", title=chart.title)) for chart in charts]
