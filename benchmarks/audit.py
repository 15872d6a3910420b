"""One `audit` of a fleet against a `check --out` of each submission in turn, and its memory at two sizes.

The fleet is copies of the compliant sample, which has five years of hourly metering, each with its own
meter codes. Times are of whole processes. Memory is the peak of the largest one. Needs Linux or macOS.
"""

import argparse
import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import COMPLIANCE, Cost, goal, measure

SAMPLE = Path(__file__).parents[1] / "sample_submissions" / "compliant"
METERS = (b"TRPL", b"GRZS", b"TURPIAL", b"CADENA GARZAS")
TIME_GOAL = 1 / 3
MEMORY_GOAL = 1.1  # at ten times the fleet


def make_fleet(folder: Path, count: int) -> list[Path]:
    submissions = [shutil.copytree(SAMPLE, folder / f"agent_{index:03}") for index in range(count)]
    for index, submission in enumerate(submissions):
        for path in (submission / "submission.yaml", submission / "metering.csv"):
            content = path.read_bytes()
            for code in METERS:
                content = content.replace(code, b"%s%d" % (code, index))
            path.write_bytes(content)
    return submissions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="submissions in the fleet")
    count = parser.parse_args().count
    few = max(1, count // 10)
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        make_fleet(root / "few", few)
        submissions = make_fleet(root / "fleet", count)
        measure(COMPLIANCE, "check", submissions[0], "--out", root / "warm")
        small = measure(COMPLIANCE, "audit", root / "few", "--out", root / "few_out")
        audit = measure(COMPLIANCE, "audit", root / "fleet", "--out", root / "fleet_out")
        checks = [
            measure(COMPLIANCE, "check", path, "--out", root / "each" / path.name) for path in submissions
        ]

    separate = Cost(
        sum(c.wall_s for c in checks), sum(c.cpu_s for c in checks), max(c.peak_mb for c in checks)
    )
    print(f"{os.cpu_count()} cores")
    print(f"{f'check --out, {count} in turn':42}{separate}")
    print(f"{f'audit of {count}':42}{audit}")
    print(f"{f'audit of {few}':42}{small}")
    goal("time, audit over separate checks", audit.wall_s / separate.wall_s, TIME_GOAL)
    goal(f"memory, {count} over {few}", audit.peak_mb / small.peak_mb, MEMORY_GOAL)


if __name__ == "__main__":
    main()
