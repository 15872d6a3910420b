"""How long a drawn-down reservoir takes to fill again."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.chart import Band, Chart, Series
from compliance.core.page import Listing, Page
from compliance.language import number, tr
from compliance.model import Reservoir
from compliance.problems import InputError
from compliance.simulator.arithmetic import Value
from compliance.simulator.assets import volume_at
from compliance.simulator.charts import gauge, gauge_label, range_guides
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Store
from compliance.simulator.page import model_notes, period_text, rivers_fact
from compliance.simulator.run import months_of, run
from compliance.simulator.scenario import Floats, Period, Scenario
from compliance.studies.reservoir.demand import EnergyDemand, Tick, boundary, demand_on, typical_target_mwh

HORIZON_YEARS = 50
_SHOWN_MONTHS = 120  # of a course that does not fill it sooner


@dataclass(frozen=True)
class Recovery:
    store: Store
    period: Period  # the whole horizon
    start_hm3: float
    months: int | None  # on mean inflows. None: not within the horizon
    volumes_hm3: Floats
    years: dict[int, int | None]  # each year of the record, to the months it takes if it starts the inflows
    spread_hm3: Floats  # a column for each of those
    by: str | None = None
    demand: EnergyDemand | None = None
    most_mwh_per_year: float | None = None  # None: not even with no generation
    in_time_hm3: Floats | None = None  # the volumes with that energy


def recovery(
    model: Model, reservoir: Reservoir, start: str, level_m: float, by: str | None, tick: Tick = lambda: None
) -> Recovery:
    store, record = model.network.stores[reservoir.id], model.scenario.period
    period = Period.starting(_month(start, "--start"), 12 * HORIZON_YEARS)
    if by is not None and _month(by, "--by") not in period.names:
        message = tr("Give a month from {first} to {last}.", first=period.names[0], last=period.names[-1])
        raise InputError.at("--by", message)
    start_hm3 = volume_at(reservoir, store, level_m, start, "--level")
    if len(record) < 12:
        message = tr("Mean inflows need twelve months of record, and there are {count}.", count=len(record))
        raise InputError.at(model.submission.where("rivers"), message)
    mean = _on_mean_inflows(model, period, {**model.scenario.start_hm3, store.id: start_hm3})
    network = model.network if mean.system_mwh is not None else model.network.upstream_of(store.id)
    (months,), volumes = _refill(network, mean, store)
    run(network, mean.during(slice(len(volumes))))  # refuses a drowned tailwater

    # The record repeats, in whole years, for the years that would run off its end.
    whole = len(record) // 12 * 12
    firsts = np.flatnonzero(record.calendar[:whole] == period.calendar[0])
    rows = (firsts + np.arange(len(period))[:, None]) % whole
    past = replace(mean, inflows_m3s={id: flows[rows] for id, flows in model.scenario.inflows_m3s.items()})
    counts, spread = _refill(network, past, store)
    years = {int(record.names[first][:4]): count for first, count in zip(firsts, counts, strict=True)}
    result = Recovery(store, period, start_hm3, months, volumes[:, 0], years, spread)
    if by is None:
        return result
    demand, in_time = _demand(model, store), mean.during(slice(period.names.index(by) + 1))
    network = network if demand.plant else model.network

    def refills(mwh: float) -> bool:
        return demand.holds(network, in_time, mwh, lambda month: _is_full(store, month.volumes_hm3[store.id]))

    if not refills(0.0):
        return replace(result, by=by, demand=demand)
    most, _ = boundary(refills, 0.0, demand.most_mwh_per_year, tick)
    volumes = _refill(network, demand.placed_on(in_time, most), store)[1][:, 0]
    return replace(result, by=by, demand=demand, most_mwh_per_year=most, in_time_hm3=volumes)


def _month(text: str, flag: str) -> str:
    if not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])", text, re.ASCII):
        raise InputError.at(flag, tr("Write a month as YYYY-MM, not {value}.", value=f"'{text[:60]}'"))
    return text


def _on_mean_inflows(model: Model, period: Period, start_hm3: dict[str, float]) -> Scenario:
    record = model.scenario
    return Scenario(
        period,
        {
            id: period.repeating(record.period.monthly_means(flows))
            for id, flows in record.inflows_m3s.items()
        },
        start_hm3,
        {id: period.energy_mwh(typical_target_mwh(model, id)) for id in record.targets_mwh},
        None if record.system_mwh is None else period.energy_mwh(typical_target_mwh(model, None)),
    )


def _demand(model: Model, store: Store) -> EnergyDemand:
    """The reservoir's one plant; under a system target, or with more plants or none, all plants together."""
    plants = [plant.id for plant in store.plants if plant.generates]
    return demand_on(model, plants[0] if len(plants) == 1 and model.scenario.system_mwh is None else None)


def _is_full(store: Store, volume_hm3: Value) -> Value:
    return volume_hm3 >= max(store.ceiling_hm3) - 1e-9 * max(store.top_hm3, 1.0)


def _refill(network: Network, scenario: Scenario, store: Store) -> tuple[list[int | None], Floats]:
    """For each scenario the months until full, and the volumes until the last of them is."""
    width = scenario.width or (1,)
    counts = np.full(width, 0 if _is_full(store, scenario.start_hm3[store.id]) else -1)
    volumes = []
    for count, month in enumerate(months_of(network, scenario), 1):
        volumes.append(np.zeros(width) + month.volumes_hm3[store.id])
        counts[(counts < 0) & _is_full(store, volumes[-1])] = count
        if counts.min() >= 0:
            break
    return [None if count < 0 else count for count in counts.tolist()], np.array(volumes)


def recovery_data(found: Recovery) -> dict[str, object]:
    data: dict[str, object] = {
        "reservoir": found.store.id,
        "months": found.months,
        "full_in": found.period.names[found.months - 1] if found.months else None,
        "past_years": [{"year": year, "months": months} for year, months in found.years.items()],
    }
    if found.demand:
        most = found.most_mwh_per_year
        rounded = None if most is None else math.floor(most * 1000) / 1000
        data |= {"by": found.by, "plant": found.demand.plant, "energy_mwh_per_year": rounded}
    return data


def recovery_page(model: Model, found: Recovery) -> Page:
    def months_text(months: int | None) -> str:
        return tr("over {years} years", years=HORIZON_YEARS) if months is None else str(months)

    ranked = sorted(found.years.values(), key=lambda months: math.inf if months is None else months)
    facts = [(tr("Months to refill on mean inflows"), months_text(found.months))]
    facts += [(tr("Full in"), found.period.names[found.months - 1])] if found.months else []
    notes = [
        tr(
            "Full means as high as the maximum level, the maximum guide curve and the flood space ever allow."
        ),
        tr("Plants follow their energy targets meanwhile. A table of targets gives its monthly means."),
        tr("A past year that runs off the end of the record goes on from its beginning."),
    ]
    if found.demand:
        label = tr("Most energy of {id} that refills it by {month}", id=found.demand.name, month=found.by)
        if (most := found.most_mwh_per_year) is None:
            facts.insert(0, (label, tr("none: it does not refill in time even with no generation")))
        else:
            facts.insert(0, (label, tr("{energy} MWh a year", energy=number(math.floor(most)))))
        notes += found.demand.notes()
    least, median, longest = (months_text(ranked[rank]) for rank in (0, len(ranked) // 2, -1))
    spread = tr("from {least} to {most}; median {median}", least=least, most=longest, median=median)
    facts += [
        (tr("Months on the inflows of past years"), least if least == longest else spread),
        (tr("Inflow record"), period_text(model.scenario.period)),
        rivers_fact(model, model.network.upstream_of(found.store.id)),
    ]
    grid = Listing(
        tr("When each past year starts the inflows"),
        [tr("Year"), tr("Months to refill")],
        [[str(year), months_text(months)] for year, months in found.years.items()],
    )
    title = tr("Recovery of {id} from {month}", id=found.store.id, month=found.period.names[0])
    return Page(title, facts, [grid], notes + model_notes(model.network), [_chart(found, title)])


def _chart(found: Recovery, title: str) -> Chart:
    def from_start(volumes_hm3: Floats) -> Floats:
        return gauge(found.store, np.insert(volumes_hm3, 0, found.start_hm3))

    courses = {tr("On mean inflows"): found.volumes_hm3[: found.months or _SHOWN_MONTHS]}
    if found.in_time_hm3 is not None:
        courses[tr("With the most energy that refills it in time")] = found.in_time_hm3
    shown = max(_SHOWN_MONTHS, *map(len, courses.values()))
    # A year that has filled it counts as full from then on.
    filled = np.logical_or.accumulate(_is_full(found.store, found.spread_hm3))
    past = np.where(filled, max(found.store.ceiling_hm3), found.spread_hm3)[:shown]
    low, high = from_start(past.min(axis=1)), from_start(past.max(axis=1))
    return Chart(
        title,
        tr("Months since the start"),
        gauge_label(found.store),
        [Series(label, np.arange(len(hm3) + 1), from_start(hm3)) for label, hm3 in courses.items()],
        range_guides(found.store),
        [Band(tr("Range over the past years, until full"), np.arange(len(low)), low, high)],
        tr("How the reservoir fills on mean inflows, and on those that followed each year of the record."),
    )
