"""Whether `check` ends within a minute on the hardest cascades, up to the stated limit.

    python benchmarks/solver.py [LAKESxYEARS ...]

Each is a fictional line of lakes whose turbines and outlets pass less than their mean inflow, and every plant
declares a firm energy. The time is that of the check, in CPU seconds.
"""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import compliance

GOAL_S = 60
SIZES = ("4x10", "5x60", "10x50", "16x50", "16x60", "40x10")


def write_cascade(folder: Path, lakes: int, years: int) -> Path:
    dice, months = np.random.default_rng(lakes), np.datetime64("1960-01") + np.arange(12 * years)
    season = 1 + 0.6 * np.sin(np.arange(len(months)) * np.pi / 6)
    blocks: dict[str, list[dict[str, object]]] = {"rivers": [], "reservoirs": [], "plants": []}
    for n in range(lakes):
        flows = 20 * season * dice.lognormal(-0.1, 0.45, len(months))
        rows = "".join(f"{month},{flow:.2f}\n" for month, flow in zip(months, flows, strict=True))
        (folder / f"river{n}.csv").write_text(f"month,flow_m3s\n{rows}", encoding="utf-8")
        mean_m3s, below = 20 * (n + 1), f"lake{n + 1}" if n < lakes - 1 else None
        volumes = {"min_technical_volume_hm3": 10, "max_technical_volume_hm3": int(dice.uniform(100, 400))}
        lake = {"id": f"lake{n}", "spills_to": below, "outlet_capacity_m3s": mean_m3s / 10}
        stated = {"generation_arc_m3s": round(mean_m3s * dice.uniform(0.5, 0.9)), "ihf_pct": 5}
        stated |= {"net_capacity_mw": mean_m3s, "firm_energy_mwh_per_year": 0.45 * mean_m3s * 8760}
        plant = {"id": f"plant{n}", "draws_from": f"lake{n}", "discharges_to": below, "declared": stated}
        blocks["rivers"].append({"id": f"river{n}", "flows": f"river{n}.csv", "flows_to": f"lake{n}"})
        blocks["reservoirs"].append(lake | {"declared": volumes})
        blocks["plants"].append(plant | {"conversion_factor_mw_per_m3s": 1})
    document = {"format": 1, "agent": {"name": "Ficticia S.A."}, "declared_on": "2025-12-10", **blocks}
    (folder / "submission.yaml").write_text(json.dumps(document, indent=1), encoding="utf-8")
    return folder


def holds(size: str) -> bool:
    lakes, years = map(int, size.split("x"))
    with TemporaryDirectory() as name:
        folder, started = write_cascade(Path(name), lakes, years), time.process_time()
        report = compliance.check(folder)
    used_s = time.process_time() - started
    statuses = Counter(result.status for result in report.results if result.rule == "operation.firm_energy")
    node_months = lakes * (lakes + 1) * 12 * years
    print(f"{size:8}{node_months:9,} node-months in all{used_s:7.1f} s   {dict(statuses)}", flush=True)
    return used_s < GOAL_S


if __name__ == "__main__":
    sys.exit(not all(list(map(holds, sys.argv[1:] or SIZES))))
