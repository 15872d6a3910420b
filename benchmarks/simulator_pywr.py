"""Lake Arenal over 156 months and 1,000 inflow scenarios, here and in pywr.

    python benchmarks/simulator_pywr.py [FOLDER]

pywr solves a more general problem: a linear programme over any network, for each step and scenario. This
only shows what is gained by giving that up. pywr is GPL and needs an older pandas, so it gets an
environment of its own, in FOLDER (kept for next time) or in a temporary one. This file runs itself there.

pywr reads the survey in two ways: through its usual interpolation, which calls scipy, and through its
compiled control curves, the quickest way that we found. Times are CPU seconds, the best of five, without
imports, reading files or building pywr's model. Ours include building the model and keeping every series;
pywr keeps the volumes only. The exit code follows the usual interpolation.
"""

import os
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

PYWR = "pywr==1.31.1"
SAMPLE = Path(__file__).parents[1] / "sample_submissions" / "arenal"
SCENARIOS, GOAL = 1000, 50
WAYS = {"usual": "pywr, usual interpolation", "compiled": "pywr, compiled curves"}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    seconds = []
    for _ in range(5):
        started = time.process_time()
        result = work()
        seconds.append(time.process_time() - started)
    return min(seconds), result


def ours(case_file: Path) -> tuple[float, Any]:
    """Run the scenarios, and write down the same case for pywr."""
    import compliance
    from compliance.simulator.build import build

    submission = compliance.load(SAMPLE)
    model = build(submission)
    (store,), (plant,), scenario = (
        model.network.stores.values(),
        model.network.plants.values(),
        model.scenario,
    )
    ((river, record),) = scenario.inflows_m3s.items()
    inflows = record[:, None] * np.random.default_rng(512).lognormal(-0.02, 0.2, (len(record), SCENARIOS))
    survey, days = submission.reservoirs[0].bathymetry.frame, scenario.period.hours / 24
    np.savez(
        case_file,
        months=scenario.period.names,
        inflow_hm3_per_day=inflows * 0.0864,
        target_mwh_per_day=scenario.targets_mwh[plant.id] / days,
        evaporation_m_per_day=scenario.period.repeating(store.evaporation_mm) / 1000 / days,
        volumes_hm3=[store.floor_hm3, scenario.start_hm3[store.id], store.top_hm3],
        plant=[plant.tailwater_m, submission.plants[0].efficiency, plant.arc_m3s * 0.0864],
        **{name: survey[name].to_numpy() for name in survey},
    )
    seconds, result = timed(lambda: compliance.simulate(submission, inflows={river: inflows}))
    return seconds, result.reservoirs[store.id]["volume_hm3"]


def theirs(case_file: Path, way: str) -> None:
    """Runs in pywr's environment. Volumes are in hm³ and flows in hm³ a day."""
    from pywr import core, nodes, parameters, recorders
    from pywr.parameters.control_curves import ControlCurveInterpolatedParameter

    case = np.load(case_file)
    floor, start, top = case["volumes_hm3"]
    tailwater_m, efficiency, arc = case["plant"]
    model = core.Model(start=f"{case['months'][0]}-01", end=f"{case['months'][-1]}-28", timestep="M")
    scenario = core.Scenario(model, "inflows", size=SCENARIOS)
    lake = nodes.Storage(model, "lake", min_volume=floor, max_volume=top, initial_volume=start, cost=-1)

    def surveyed(column: str) -> Any:
        volumes, values = case["volume_hm3"], case[column]
        if way == "usual":
            return parameters.InterpolatedVolumeParameter(model, lake, volumes, values)
        inner = volumes[(volumes > 0) & (volumes < top)][::-1]
        ends = np.interp([top, *inner, 0], volumes, values)
        return ControlCurveInterpolatedParameter(model, lake, list(inner / top), list(ends))

    flows = parameters.ArrayIndexedScenarioParameter(model, scenario, case["inflow_hm3_per_day"])
    nodes.Catchment(model, "river", flow=flows).connect(lake)
    depth = parameters.ArrayIndexedParameter(model, case["evaporation_m_per_day"])
    evaporation = parameters.AggregatedParameter(model, [depth, surveyed("area_km2")], agg_func="product")
    turbined = parameters.HydropowerTargetParameter(
        model,
        parameters.ArrayIndexedParameter(model, case["target_mwh_per_day"]),
        surveyed("level_m"),
        max_flow=parameters.ConstantParameter(model, arc),
        turbine_elevation=tailwater_m,
        efficiency=efficiency,
        flow_unit_conversion=1e6,
        energy_unit_conversion=1 / 3.6e9,
    )
    lake.connect(nodes.Output(model, "air", max_flow=evaporation, cost=-1000))
    lake.connect(nodes.Output(model, "plant", max_flow=turbined, cost=-100))
    lake.connect(nodes.Output(model, "spill"))
    volumes = recorders.NumpyArrayStorageRecorder(model, lake)
    model.setup()
    seconds, _ = timed(model.run)
    np.savez(case_file.with_name(way), seconds=seconds, volume_hm3=volumes.data)


def pywr_python(folder: Path) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", PYWR], check=True)
    return python


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        python = pywr_python(Path(sys.argv[1]) if sys.argv[1:] else scratch / "pywr")
        seconds, volumes_hm3 = ours(scratch / "case.npz")
        print(f"One reservoir, {len(volumes_hm3)} months, {SCENARIOS} scenarios; {PYWR}")
        print(f"{'compliance':28}{seconds:8.3f} s")
        ratios = {}
        for way, label in WAYS.items():
            subprocess.run(
                [python, "-Wignore::FutureWarning", __file__, "--in-pywr", scratch / "case.npz", way],
                check=True,
            )
            with np.load(scratch / f"{way}.npz") as peer:
                ratios[way] = peer["seconds"] / seconds
                apart = np.median(np.abs(peer["volume_hm3"] / volumes_hm3 - 1))
                print(f"{label:28}{peer['seconds']:8.3f} s  {ratios[way]:5.0f} times ours", end="  ")
                print(f"(volumes differ by a median {100 * apart:.2f} %)")
    print("pywr solves a more general problem. It takes head at the month's start, not at its mean.")
    for way, label in WAYS.items():
        verdict = "holds" if ratios[way] >= GOAL else "does not hold"
        print(f"At least {GOAL} times faster than {label}: {verdict}")
    return int(ratios["usual"] < GOAL)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--in-pywr"]:
        theirs(Path(sys.argv[2]), sys.argv[3])
    else:
        sys.exit(main())
