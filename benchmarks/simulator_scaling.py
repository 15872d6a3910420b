"""How the simulator's time grows with the months and with the plants, on a fictional system.

    python benchmarks/simulator_scaling.py

Each basin is a chain of eight plants, every other one with a surveyed reservoir and an energy target, and
each with a river of its own. Times are CPU seconds of `compliance.simulate`, the best of three, without
reading files.
"""

import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import compliance

GOAL = 12  # times as long, for ten times the input
CHAIN = 8
SURVEY = "level_m,volume_hm3,area_km2\n100,0,0\n120,100,10\n140,400,20\n160,900,30\n"


def write_system(folder: Path, plants: int, years: int) -> Path:
    folder.mkdir()
    (folder / "survey.csv").write_text(SURVEY, encoding="utf-8")
    months = np.datetime64("1931-01") + np.arange(12 * years)
    season = 1 + 0.7 * np.sin(np.arange(len(months)) * np.pi / 6)
    blocks: dict[str, list[dict[str, object]]] = {"rivers": [], "reservoirs": [], "plants": []}
    for n in range(plants):
        flows = 20 * season * np.random.default_rng(n).lognormal(0, 0.3, len(months))
        rows = "".join(f"{month},{flow:.2f}\n" for month, flow in zip(months, flows, strict=True))
        (folder / f"river{n}.csv").write_text(f"month,flow_m3s\n{rows}", encoding="utf-8")
        rivers = n % CHAIN + 1
        below = {"discharges_to": f"river{n + 1}"} if rivers < CHAIN else {}
        plant = {"id": f"plant{n}", "conversion_factor_mw_per_m3s": 1.1, **below}
        plant["declared"] = {"net_capacity_mw": 35 * rivers, "generation_arc_m3s": 32 * rivers}
        if n % 2 == 0:
            plant |= {"draws_from": f"lake{n}", "efficiency": 0.9, "tailwater_level_m": 10}
            plant["energy_target_mwh"] = 15_000 * rivers
            lake = {"id": f"lake{n}", "bathymetry": "survey.csv", "spills_to": f"river{n + 1}"}
            levels = {"min_technical_level_m": 120, "max_physical_level_m": 160}
            blocks["reservoirs"].append(lake | {"evaporation_mm": 90, "declared": levels})
        blocks["plants"].append(plant)
        to = plant.get("draws_from", plant["id"])
        blocks["rivers"].append({"id": f"river{n}", "flows": f"river{n}.csv", "flows_to": to})
    document = {"format": 1, "agent": {"name": "Ficticia S.A."}, "declared_on": "2025-12-10", **blocks}
    (folder / "submission.yaml").write_text(json.dumps(document, indent=1), encoding="utf-8")
    return folder


def seconds_for(folder: Path, plants: int, years: int) -> float:
    submission = compliance.load(write_system(folder / f"{plants}-{years}", plants, years))
    seconds = []
    for _ in range(3):
        started = time.process_time()
        error_hm3 = compliance.simulate(submission).balance_error_hm3
        seconds.append(time.process_time() - started)
    print(f"{plants:4} plants, {years:2} years: {min(seconds):6.3f} s, balance error {error_hm3:.0e} hm3")
    return min(seconds)


def main() -> int:
    with TemporaryDirectory() as name:
        short, few, whole = (seconds_for(Path(name), *size) for size in ((160, 9), (16, 90), (160, 90)))
    ratios = {"years": whole / short, "plants": whole / few}
    for what, ratio in ratios.items():
        verdict = "holds" if ratio <= GOAL else "does not hold"
        print(f"Ten times the {what} take {ratio:.1f} times as long. At most {GOAL}: {verdict}")
    return int(max(ratios.values()) > GOAL)


if __name__ == "__main__":
    sys.exit(main())
