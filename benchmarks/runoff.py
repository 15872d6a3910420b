"""Calibrate both runoff models on ten years of a real basin, each as a whole process.

python benchmarks/runoff.py TABLE

TABLE is the daily record of CAMELS basin 01031500 from 1980-10 to 2001-09, with the columns date, rain_mm,
pet_mm and runoff_mm. By default it is taken from the folder of third-party data; see CONTRIBUTING.md.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

DATA = Path(os.environ.get("COMPLIANCE_REAL_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
PERIODS = ["--calibrate", "1981-10:1991-09", "--validate", "1991-10:2001-09"]
GOAL_S = 20
GOAL_NSE = {"two-bucket": 0.80, "sma": 0.65}


def main() -> int:
    table = Path(sys.argv[1]) if sys.argv[1:] else DATA / "runoff" / "camels_01031500.csv"
    if not table.is_file():
        print(f"There is no {table}.\n\n{__doc__}", file=sys.stderr)
        return 2
    held = []
    for model, goal_nse in GOAL_NSE.items():
        command = [sys.executable, "-m", "compliance", "study", "runoff", str(table), "--model", model]
        start = time.perf_counter()
        done = subprocess.run([*command, *PERIODS, "--format", "json"], stdout=subprocess.PIPE, check=True)
        seconds = time.perf_counter() - start
        fit = json.loads(done.stdout)["validation"]
        held.append(seconds < GOAL_S and fit["nse"] >= goal_nse)
        verdict = "holds" if held[-1] else "DOES NOT HOLD"
        print(
            f"{model}: {seconds:.1f} s (goal: under {GOAL_S}), validation Nash-Sutcliffe {fit['nse']:.3f} "
            f"(goal: {goal_nse:.2f}), bias {fit['bias_pct']:+.1f} %: {verdict}"
        )
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
