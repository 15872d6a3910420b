"""How long `study enficc` takes on a fictional fleet of 30 reservoirs with 40 years of inflows.

    python benchmarks/enficc.py

Six basins have four plants in line, each on its own reservoir, and above them a reservoir with no plant,
so that six plants are optimised by HiGHS. Half of the reservoirs have guide curves. One generation arc in
each basin is overstated, and so has its worth sought. The time is that of the whole command, in CPU seconds.
"""

import json
import os
import subprocess
import sys
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

GOAL_S = 10
BASINS, IN_LINE, YEARS = 6, 5, 40


def write_fleet(folder: Path) -> Path:
    months = np.datetime64("1985-05") + np.arange(12 * YEARS)
    season = 1 + 0.6 * np.sin(np.arange(len(months)) * np.pi / 6)
    blocks: dict[str, list[dict[str, object]]] = defaultdict(list)
    for n in range(BASINS * IN_LINE):
        random, place = np.random.default_rng(n), n % IN_LINE
        flows = (
            20 * season * random.lognormal(0, 0.3, len(months)) * random.lognormal(0, 0.2, YEARS).repeat(12)
        )
        rows = "".join(f"{month},{flow:.2f}\n" for month, flow in zip(months, flows, strict=True))
        (folder / f"river{n}.csv").write_text(f"month,flow_m3s\n{rows}", encoding="utf-8")
        blocks["rivers"].append({"id": f"river{n}", "flows": f"river{n}.csv", "flows_to": f"lake{n}"})
        top, arc = int(random.integers(100, 600)), 40 * (place + 1)
        volumes: dict[str, object] = {"min_technical_volume_hm3": 20, "max_technical_volume_hm3": top}
        if n % 2:
            volumes["min_guide_curve_hm3"] = (20 + top * random.uniform(0.05, 0.1, 12)).round().tolist()
            volumes["max_guide_curve_hm3"] = (top * random.uniform(0.85, 1, 12)).round().tolist()
        below = f"lake{n + 1}" if place < IN_LINE - 1 else None
        blocks["reservoirs"].append({"id": f"lake{n}", "spills_to": below, "declared": volumes})
        if not place:
            tunnel = {"id": f"tunnel{n}", "from": f"lake{n}", "to": below}
            blocks["conduits"].append(tunnel | {"declared": {"discharge_arc_m3s": arc}})
            continue
        stated = {"net_capacity_mw": 2 * arc, "generation_arc_m3s": arc + 5 * (place == 2), "ihf_pct": 5}
        plant = {"id": f"plant{n}", "draws_from": f"lake{n}", "discharges_to": below, "declared": stated}
        blocks["plants"].append(plant | {"conversion_factor_mw_per_m3s": 1.8, "penstock_flows_m3s": [arc]})
    document = {"format": 1, "agent": {"name": "Ficticia S.A."}, "declared_on": "2025-12-10", **blocks}
    (folder / "submission.yaml").write_text(json.dumps(document, indent=1), encoding="utf-8")
    return folder


def main() -> int:
    with TemporaryDirectory() as name:
        command = [sys.executable, "-m", "compliance", "study", "enficc", write_fleet(Path(name))]
        before, started = os.times(), time.perf_counter()
        output = subprocess.run([*command, "--format", "json"], capture_output=True, check=True).stdout
        after = os.times()
    used_s = sum(after[2:4]) - sum(before[2:4]) or time.perf_counter() - started  # Windows counts no child
    answer = json.loads(output)
    print(f"{len(answer['plants'])} plants, and the worth of {len(answer['worth']['figures'])} figures")
    print(f"{used_s:.1f} s. Under {GOAL_S} s: {'holds' if used_s < GOAL_S else 'does not hold'}")
    return int(used_s >= GOAL_S)


if __name__ == "__main__":
    sys.exit(main())
