"""Generating what the plants really generated, to see whether the reservoir ends where it really did."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from compliance.core.chart import Chart, Series
from compliance.core.dates import MONTH
from compliance.hydraulics.power import power_mw
from compliance.language import tr
from compliance.model import Plant, Reservoir, Submission, Table
from compliance.problems import InputError
from compliance.simulator import records
from compliance.simulator.arithmetic import Lookup
from compliance.simulator.assets import lacking, outside_survey, unrated
from compliance.simulator.charts import gauge, level_chart
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Store
from compliance.simulator.run import Trace, months_of, run
from compliance.simulator.scenario import Floats, Period, Scenario

_SCALES = np.arange(0.5, 1.5005, 0.001)  # of the plants' efficiency or factor, all tried in one run


@dataclass(frozen=True, eq=False)
class Replay:
    """A run on the recorded energy. The arrays have an entry for each month with a recorded level."""

    trace: Trace
    store: Store
    rows: NDArray[np.intp]  # those months' positions in the run
    recorded_m: Floats
    simulated_m: Floats

    @property
    def months(self) -> NDArray[np.datetime64]:
        return self.trace.scenario.period.months[self.rows]

    @property
    def range_m(self) -> float:
        """From the minimum technical level to the maximum."""
        return float(gauge(self.store, self.store.top_hm3) - gauge(self.store, self.store.floor_hm3))

    def best_scale(self) -> float | None:
        """The multiple of the plants' efficiency or factor that comes closest. None if none is plausible."""
        return _best_scale(self.trace, self.store, self.rows, self.recorded_m)

    def efficiency_at(self, scale: float, submission: Submission) -> float | None:
        """The plant's efficiency times `scale`. None unless a single plant generates, on its head."""
        generating = [plant for plant in self.store.plants if plant.generates]
        if len(generating) != 1 or generating[0].tailwater_m is None:
            return None
        return scale * (submission.get(Plant, generating[0].id).efficiency or 0.0)

    def chart(self) -> Chart:
        recorded = Series(tr("Recorded level"), self.months, self.recorded_m, "points")
        title = tr("Replay of the recorded energy at {id}", id=self.store.id)
        return level_chart(self.trace, self.store.id, title, recorded)

    # Only copies of release 0.1's `operation` pack use the rest.

    @property
    def bias_m(self) -> float:
        return float(np.mean(self.simulated_m - self.recorded_m))

    @property
    def rms_error_m(self) -> float:
        return float(np.sqrt(np.mean((self.simulated_m - self.recorded_m) ** 2)))

    @property
    def nash_sutcliffe(self) -> float | None:
        variance = float(self.recorded_m.var())
        return 1 - self.rms_error_m**2 / variance if variance > 1e-12 else None

    def off_by(self, limit_m: float) -> NDArray[np.bool_]:
        """For each month of the run, whether it misses a recorded level by more than this."""
        off = self.rows[np.abs(self.simulated_m - self.recorded_m) > limit_m]
        return np.isin(np.arange(len(self.trace.scenario.period)), off)


def replay(model: Model, reservoir: Reservoir, levels: Table) -> Replay:
    """Plants upstream follow their own recorded energy if they have it, and otherwise their targets."""
    store = model.network.stores[reservoir.id]
    if store.level_m is None:
        raise lacking(reservoir, "bathymetry")
    network = model.network.upstream_of(store.id)
    for other in network.stores.values():  # what was generated was generated, whatever the curve says today
        network = network.replacing(replace(other, min_guide_hm3=None))
    plants = [model.submission.get(Plant, id) for id in network.plants]
    energies = {plant.id: plant.recorded_energy for plant in plants if plant.recorded_energy}
    for turbines in store.plants:
        plant = model.submission.get(Plant, turbines.id)
        if turbines.generates != (plant.id in energies):
            raise lacking(plant, "recorded_energy") if turbines.generates else unrated(plant, store)
    months, levels_m = records.months_in(levels), levels.frame["level_m"].to_numpy(dtype=np.float64)
    period = _period(model, reservoir, list(energies.values()), months)
    rows = np.flatnonzero(np.isin(period.months, months))
    if not rows.size:
        message = tr(
            "The recorded levels of {id} share no month with the recorded energy and the inflows, "
            "beyond one to start from. Extend the records, or give initial_level_m.",
            id=reservoir.id,
        )
        raise InputError.at(reservoir.where("recorded_levels"), message)
    trace = run(network, _scenario(model, network, period, energies))
    recorded_m = levels_m[np.isin(months, period.months)]
    return Replay(trace, network.stores[store.id], rows, recorded_m, trace.level_m(store.id)[rows])


def _best_scale(trace: Trace, store: Store, rows: NDArray[np.intp], recorded_m: Floats) -> float | None:
    if not any(plant.generates for plant in store.plants):
        return None
    gains = [plant.gain for plant in store.plants if plant.tailwater_m is not None]
    scales = _SCALES[_SCALES * max(gains, default=0.0) <= power_mw(1.0, 1.0) * (1 + 1e-9)]
    scaled = replace(store, plants=tuple(replace(p, gain=p.gain * scales) for p in store.plants))
    inflows = {
        id: np.repeat(flows[:, None], len(scales), 1) for id, flows in trace.scenario.inflows_m3s.items()
    }
    months = months_of(trace.network.replacing(scaled), replace(trace.scenario, inflows_m3s=inflows))
    volumes = np.array([month.volumes_hm3[store.id] + 0 * scales for month in months])[rows]
    errors = np.sqrt(np.mean((store.level_at(volumes) - recorded_m[:, None]) ** 2, axis=0))
    best = int(np.argmin(errors + 1e-6 * np.abs(scales - 1)))  # of equals, the nearest to what was given
    return float(scales[best]) if 0 < best < len(scales) - 1 else None


def _period(
    model: Model, reservoir: Reservoir, energies: list[Table], levels: NDArray[np.datetime64]
) -> Period:
    """From the first month whose starting level is known, to the last that every record has."""
    months = model.scenario.period.months
    for recorded in map(records.months_in, energies):
        months = months[(recorded[0] <= months) & (months <= recorded[-1])]
    known = np.isin(months - MONTH, levels)
    if reservoir.initial_level_m is not None:
        known |= months == model.scenario.period.months[0]
    return Period(months[np.logical_or.accumulate(known) & (months <= levels[-1])])


def _scenario(model: Model, network: Network, period: Period, energies: dict[str, Table]) -> Scenario:
    submission = model.submission
    scenario = model.scenario.during(np.isin(model.scenario.period.months, period.months))
    targets, starts = dict(scenario.targets_mwh), dict(scenario.start_hm3)
    for id, table in energies.items():
        targets[id] = records.target_mwh(
            table, period, id, submission.get(Plant, id).where("recorded_energy")
        )
    for id, store in network.stores.items():
        if store.level_m and (levels := submission.get(Reservoir, id).recorded_levels):
            for level_m in levels.frame["level_m"][records.months_in(levels) == period.months[0] - MONTH]:
                if not store.level_m.y[0] <= level_m <= store.level_m.y[-1]:
                    raise outside_survey(
                        id,
                        "recorded_levels",
                        store.level_m,
                        submission.get(Reservoir, id).where("recorded_levels"),
                    )
                starts[id] = Lookup(store.level_m.y, store.level_m.x).one(level_m)
    return Scenario(period, scenario.inflows_m3s, starts, targets)
