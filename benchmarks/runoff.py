"""Calibrate the runoff models on a real basin: on ten years, and then `sma` against GR4J on two.

python benchmarks/runoff.py [TABLE]
python benchmarks/runoff.py --short [TABLE ...]     only the second part, on any basins' daily tables

TABLE is the daily record of CAMELS basin 01031500 from 1980-10 to 2001-09, with the columns date, rain_mm,
pet_mm and runoff_mm. By default it is taken from the folder that COMPLIANCE_REAL_DATA names.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution

from compliance.core.dates import MONTH
from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import fit
from compliance.hydrology.sma import SMA
from compliance.studies.runoff.climate import WARM_UP_MONTHS, Climate, ClimatePeriod, climate_for
from compliance.studies.runoff.parameters import MODELS, Calibrated
from compliance.studies.runoff.study import calibrate_on, run_model
from compliance.tables import read_standalone

PERIODS = ["--calibrate", "1981-10:1991-09", "--validate", "1991-10:2001-09"]
GOAL_S = 20
GOAL_NSE = {"two-bucket": 0.80, "sma": 0.69}


def gr4j(rain_mm: Floats, pet_mm: Floats, parameters: Floats) -> Floats:
    """Perrin, Michel and Andréassian's daily model. Each column is a candidate's x1 to x4, and its runoff."""
    x1, x2, x3, x4 = parameters
    store, passed = 0.3 * x1, np.zeros((len(rain_mm), len(x1)))
    for day, net in enumerate(rain_mm - pet_mm):
        fill, step = store / x1, np.tanh(abs(net) / x1)
        if net > 0:
            kept = x1 * (1 - fill**2) * step / (1 + fill * step)
            store, passed[day] = store + kept, net - kept
        else:
            store = store - store * (2 - fill) * step / (1 + (1 - fill) * step)
        percolated = store * (1 - (1 + (4 * store / (9 * x1)) ** 4) ** -0.25)
        store = store - percolated
        passed[day] += percolated

    time = np.minimum(np.arange(np.ceil(2 * x4.max()) + 1)[:, None] / x4, 2)
    curves = np.minimum(time, 1) ** 2.5, np.where(time < 1, time**2.5 / 2, 1 - (2 - time) ** 2.5 / 2)
    routed, direct = np.zeros((2, *passed.shape))
    for arriving, share, curve in zip((routed, direct), (0.9, 0.1), curves, strict=True):
        for delay, ordinate in enumerate(np.diff(curve, axis=0)):
            arriving[delay:] += share * ordinate * passed[: len(passed) - delay]

    store, runoff_mm = 0.5 * x3, np.zeros_like(passed)
    for day in range(len(rain_mm)):
        exchanged = x2 * (store / x3) ** 3.5
        store = np.maximum(store + routed[day] + exchanged, 0)
        released = store * (1 - (1 + (store / x3) ** 4) ** -0.25)
        store = store - released
        runoff_mm[day] = released + np.maximum(direct[day] + exchanged, 0)
    return runoff_mm


def gr4j_runoff_mm(climate: Climate, period: ClimatePeriod) -> Floats:
    """For the whole record, after a calibration for the very score that the models are compared on."""
    part = climate.only(climate.within(ClimatePeriod("", period.first - WARM_UP_MONTHS * MONTH, period.last)))
    observed = part.observed_in(period)[:, None]

    def parameters(at: Floats) -> Floats:
        return np.array([10 * 300 ** at[0], -10 + 15 * at[1], 5 * 200 ** at[2], 0.5 + 5 * at[3]])

    def error(at: Floats) -> Floats:
        return np.nanmean((gr4j(part.rain_mm, part.pet_mm, parameters(at)) - observed) ** 2, axis=0)

    best = differential_evolution(
        error, [(0, 1)] * 4, maxiter=30, tol=0, seed=0, polish=False, vectorized=True, updating="deferred"
    )
    return gr4j(climate.rain_mm, climate.pet_mm, parameters(best.x[:, None]))[:, 0]


def short_records(table: Path) -> bool:
    """Calibrate on each two years in turn, and validate on all the others."""
    climate = climate_for(SMA, read_standalone(table, "climate"))
    scores = []
    print(f"{table.name}: validation Nash-Sutcliffe of sma and GR4J")
    for first in np.arange(climate.usable.first, climate.usable.last - 22 * MONTH, 24 * MONTH):
        period = ClimatePeriod("", first, first + 23 * MONTH)
        others = np.where(climate.within(period), np.nan, climate.observed_in(climate.usable))
        ours = SMA.runoff_mm(climate.rain_mm, climate.pet_mm, calibrate_on(SMA, climate, period, 0).values)
        scores.append([fit(runoff_mm, others).nse for runoff_mm in (ours, gr4j_runoff_mm(climate, period))])
        print(f"  {period}  {scores[-1][0]:.3f}  {scores[-1][1]:.3f}", flush=True)
    mean, rival = np.mean(scores, axis=0)
    print(f"  mean {mean:.3f} (goal: {rival:.3f}): {'holds' if mean >= rival else 'DOES NOT HOLD'}")
    return bool(mean >= rival)


def long_record(table: Path) -> bool:
    """Each model as a whole process."""
    held = []
    for model, goal_nse in GOAL_NSE.items():
        command = [sys.executable, "-m", "compliance", "study", "runoff", str(table), "--model", model]
        start = time.perf_counter()
        done = subprocess.run([*command, *PERIODS, "--format", "json"], stdout=subprocess.PIPE, check=True)
        seconds = time.perf_counter() - start
        answer = json.loads(done.stdout)
        fit = answer["validation"]
        held.append(seconds < GOAL_S and fit["nse"] >= goal_nse)
        verdict = "holds" if held[-1] else "DOES NOT HOLD"
        print(
            f"{model}: {seconds:.1f} s (goal: under {GOAL_S}), validation Nash-Sutcliffe {fit['nse']:.3f} "
            f"(goal: {goal_nse:.2f}), bias {fit['bias_pct']:+.1f} %: {verdict}"
        )
        _show_fits(table, Calibrated(MODELS[model], answer["parameters"]))
    return all(held)


def _show_fits(table: Path, calibrated: Calibrated) -> None:
    modelled = run_model(calibrated, climate_for(calibrated.model, read_standalone(table, "climate")))
    for months in PERIODS[1::2]:
        period = ClimatePeriod("", *map(np.datetime64, months.split(":")))
        found, (ours, measured) = modelled.fit(period), modelled.q90_mm(period)
        print(
            f"  {period}  {found.nse:.3f}, bias {found.bias_pct:+.1f} %, Q90 {ours / measured - 1:+.0%}",
            flush=True,
        )


def main() -> int:
    tables = [Path(name) for name in sys.argv[1:] if name != "--short"]
    if not tables and (folder := os.environ.get("COMPLIANCE_REAL_DATA")):
        tables = [Path(folder) / "runoff" / "camels_01031500.csv"]
    if not tables:
        print(f"Name a table, or set COMPLIANCE_REAL_DATA.\n\n{__doc__}", file=sys.stderr)
        return 2
    if absent := [table for table in tables if not table.is_file()]:
        print(f"There is no {absent[0]}.\n\n{__doc__}", file=sys.stderr)
        return 2
    held = [] if "--short" in sys.argv else [long_record(tables[0])]
    held += [short_records(table) for table in tables]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
