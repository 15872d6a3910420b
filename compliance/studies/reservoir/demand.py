"""Asking a plant, or all plants together, for so much energy a year. The reservoir studies share it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from compliance.language import tr
from compliance.model import Asset, Plant
from compliance.problems import InputError, nearest
from compliance.simulator.assets import LARGEST, unrated
from compliance.simulator.balance import Month
from compliance.simulator.model import Model
from compliance.simulator.network import Network
from compliance.simulator.run import NEGLIGIBLE, months_of
from compliance.simulator.scenario import DAYS, Floats, Scenario

PRECISION = 1e-6  # of the answer
Tick = Callable[[], object]
A = TypeVar("A", bound=Asset)


@dataclass(frozen=True)
class EnergyDemand:
    plant: str | None  # None: all plants together
    shares: Floats  # of the year, from January
    by_days: bool  # there was no target to take the shape from
    most_mwh_per_year: float  # more than it could ever give

    @property
    def name(self) -> str:
        return self.plant or tr("all plants together")

    def placed_on(self, scenario: Scenario, mwh_per_year: float) -> Scenario:
        """Other plants keep their targets. The system's target and the plants' give way to each other."""
        target = scenario.period.energy_mwh(self.shares * mwh_per_year)
        if self.plant is None:
            return replace(scenario, targets_mwh={}, system_mwh=target)
        return replace(scenario, targets_mwh={**scenario.targets_mwh, self.plant: target}, system_mwh=None)

    def holds(
        self,
        network: Network,
        scenario: Scenario,
        mwh_per_year: float,
        until: Callable[[Month], bool] | None = None,
    ) -> bool:
        """Whether no month falls short: over the whole period, or up to a month that `until` must find."""
        placed = self.placed_on(scenario, mwh_per_year)
        needed = scenario.period.energy_mwh(self.shares * mwh_per_year) * (1 - NEGLIGIBLE)
        for month, mwh in zip(months_of(network, placed), needed.tolist(), strict=True):
            if month.energy_mwh(self.plant) < mwh:
                return False
            if until and until(month):
                return True
        return until is None

    def notes(self) -> list[str]:
        shape = (
            tr("There is no energy target, so the year's energy is shared out by days.")
            if self.by_days
            else tr("The year's energy is shared among the months as the energy target is.")
        )
        others = (
            tr("Other plants keep their own targets. A system target is set aside.")
            if self.plant
            else tr("The plants' own targets are set aside.")
        )
        return [shape, others]


def demand_on(model: Model, plant: str | None) -> EnergyDemand:
    plants = model.network.plants
    if plant and not plants[plant].generates:
        raise unrated(model.submission.get(Plant, plant), model.network.homes[plant])
    twelve = typical_target_mwh(model, plant)
    if plant is None and not twelve.any():
        twelve = sum((typical_target_mwh(model, id) for id in model.scenario.targets_mwh), twelve)
    weights = twelve if twelve.any() else DAYS.astype(float)
    capacity_mw = sum(p.capacity_mw for id, p in plants.items() if p.generates and plant in (None, id))
    return EnergyDemand(
        plant, weights / weights.sum(), not twelve.any(), min(capacity_mw * 8761 + 1, LARGEST)
    )


def typical_target_mwh(model: Model, plant: str | None) -> Floats:
    """A plant's target, or the system's, as twelve numbers. A table gives its monthly means."""
    submission, scenario = model.submission, model.scenario
    if plant:
        given, series = submission.get(Plant, plant).energy_target_mwh, scenario.targets_mwh.get(plant)
    else:
        given, series = submission.simulation.system_energy_target_mwh, scenario.system_mwh
    if isinstance(given, tuple):
        return np.array(given)
    return np.zeros(12) if series is None else scenario.period.typical_mwh(series)


def chosen(model: Model, among: Sequence[A], id: str, flag: str) -> A:
    """The asset that a flag names, if the inflows reach it."""
    asset = next((asset for asset in among if asset.id == id), None)
    if asset is None:
        ids = [asset.id for asset in among]
        raise InputError.at(
            flag, f"{tr('The submission has no {id} of this kind.', id=id)} {nearest(id, ids)}"
        )
    model.require_inflow(asset)
    return asset


def boundary(holds: Callable[[float], bool], good: float, bad: float, tick: Tick) -> tuple[float, float]:
    """Close in, by halves, on where `holds` turns false between `good` and `bad`. Returns both sides."""
    while abs(good - bad) > PRECISION * max(good, bad, 1.0):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
        tick()
    return good, bad
