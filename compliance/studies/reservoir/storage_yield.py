"""The useful volume that each yearly energy needs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.page import Listing, Page
from compliance.language import number, tr
from compliance.model import Plant
from compliance.problems import InputError
from compliance.simulator.assets import LARGEST
from compliance.simulator.limits import energy_limits
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Store
from compliance.simulator.optimum import rule_is_best
from compliance.simulator.page import model_notes, period_text, rivers_fact
from compliance.simulator.run import run
from compliance.simulator.scenario import Scenario
from compliance.studies.figures import Large, typed
from compliance.studies.reservoir.demand import EnergyDemand, Tick, boundary, demand_on


@dataclass(frozen=True)
class Point:
    energy_mwh_per_year: float
    useful_volume_hm3: float | None  # None: no reservoir here gives it
    max_level_m: float | None = None
    limit: str = ""  # why not


@dataclass(frozen=True)
class StorageYield:
    store: Store
    demand: EnergyDemand
    points: list[Point]


def typed_energy(text: str) -> float:
    """An energy typed after --energy. In Spanish we print 480.000 MWh, which must not be read back as 480."""
    if re.search(r"\d{4},\d{4}", text):
        raise InputError.at("--energy", tr("Separate the energies with spaces, not commas."))
    return 0.0 if re.fullmatch(r"0+([.,]0*)?", text) else typed(text, Large, "--energy")


def storage_yield(
    model: Model, plant: Plant, energies: Sequence[float], system: bool = False, tick: Tick = lambda: None
) -> StorageYield:
    """Size the reservoir that `plant` draws from. With `system`, the energy is that of all plants."""
    if not isinstance(store := model.network.homes[plant.id], Store):
        message = tr(
            "{id} draws from no reservoir. Name a plant that does; --system counts the energy of both.",
            id=plant.id,
        )
        raise InputError.at("--plant", message)
    demand = demand_on(model, None if system else plant.id)
    network = model.network if system else model.network.upstream_of(store.id)
    return StorageYield(
        store, demand, [_point(network, model.scenario, store, demand, e, tick) for e in energies]
    )


def _point(
    network: Network, scenario: Scenario, store: Store, demand: EnergyDemand, mwh: float, tick: Tick
) -> Point:
    def sized(useful_hm3: float) -> tuple[Network, Scenario]:
        resized = network.replacing(replace(store, top_hm3=store.floor_hm3 + useful_hm3))
        first = scenario.period.calendar[0]
        return resized, replace(
            scenario, start_hm3={id: s.ceiling_hm3[first] for id, s in resized.stores.items()}
        )

    def enough(useful_hm3: float) -> bool:
        return demand.holds(*sized(useful_hm3), mwh)

    # The survey is never extrapolated. Without one, only the plant sets a bound.
    largest = store.level_m.x[-1] - store.floor_hm3 if store.level_m else LARGEST
    small, large = 0.0, 0.0
    while not enough(large) and large < largest:
        small, large = large, min(max(2 * large, store.useful_hm3, 1.0), largest)
    useful = boundary(enough, large, small, tick)[0] if enough(large) else None
    resized, from_full = sized(largest if useful is None else useful)
    trace = run(resized, demand.placed_on(from_full, mwh))  # also refuses a drowned tailwater
    if useful is None:
        return Point(mwh, None, limit=energy_limits(trace, demand.plant))
    return Point(mwh, useful, store.level_m.one(store.floor_hm3 + useful) if store.level_m else None)


def yield_data(found: StorageYield) -> dict[str, object]:
    def rounded(value: float | None) -> float | None:
        return value and round(value, 6)

    points = [
        {
            "energy_mwh_per_year": point.energy_mwh_per_year,
            "useful_volume_hm3": rounded(point.useful_volume_hm3),
            "max_level_m": rounded(point.max_level_m),
        }
        for point in found.points
    ]
    return {"reservoir": found.store.id, "plant": found.demand.plant, "points": points}


def yield_page(model: Model, found: StorageYield) -> Page:
    store, title = found.store, tr("Storage that {id} needs", id=found.store.id)
    rows = [
        [
            number(point.energy_mwh_per_year),
            tr("out of reach") if point.useful_volume_hm3 is None else number(point.useful_volume_hm3, 2),
            "-" if point.max_level_m is None else number(point.max_level_m, 2),
        ]
        for point in found.points
    ]
    header = [tr("Energy (MWh a year)"), tr("Useful volume (hm³)"), tr("Maximum level (m)")]
    notes = [
        tr(
            "{energy} MWh a year falls short even with the largest reservoir that the data describe. "
            "Limit that binds: {limit}.",
            energy=point.energy_mwh_per_year,
            limit=point.limit,
        )
        for point in found.points
        if point.useful_volume_hm3 is None
    ]
    notes += [
        tr(
            "Every reservoir starts full. The floor and the minimum guide curve stay, and the top moves; "
            "the maximum guide curve and the flood space keep their distance below it."
        ),
        *found.demand.notes(),
    ]
    if not rule_is_best(model.network, found.demand.plant):
        notes.append(tr("The volumes are for the operating rule. Planned releases may need less."))
    ranked = sorted(found.points, key=lambda point: point.energy_mwh_per_year)
    energies = [point.energy_mwh_per_year for point in ranked]
    volumes = np.array([point.useful_volume_hm3 for point in ranked], dtype=float)
    chart = Chart(
        title,
        header[0],
        header[1],
        [
            Series(tr("Volume needed"), energies, volumes),
            Series(tr("Energies studied"), energies, volumes, "highlight"),
        ],
        [Guide(tr("Useful volume today"), store.useful_hm3)],
        caption=tr("The least useful volume with which no month of the record falls short."),
    )
    facts = [
        (tr("Useful volume today"), f"{number(store.useful_hm3, 2)} {tr('hm³')}"),
        (tr("Energy of"), found.demand.name),
        (tr("Inflow record"), period_text(model.scenario.period)),
        rivers_fact(model, model.network.upstream_of(store.id) if found.demand.plant else model.network),
    ]
    grid = Listing(tr("Useful volume for each energy"), header, rows)
    return Page(title, facts, [grid], notes + model_notes(model.network), [chart])
