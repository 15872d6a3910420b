"""One `audit` of a fleet against a `check --out` of each submission in turn, and its memory at two sizes.

The fleet is copies of the compliant sample, which has five years of hourly metering, each with its own
meter codes. Times are of whole processes. Memory is the peak of the largest one. Needs Linux or macOS.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

SAMPLE = Path(__file__).parents[1] / "sample_submissions" / "compliant"
METERS = (b"TRPL", b"GRZS", b"TURPIAL", b"CADENA GARZAS")
TIME_GOAL = 1 / 3
MEMORY_GOAL = 1.1  # at ten times the fleet


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    peak_mb: float


def make_fleet(folder: Path, count: int) -> list[Path]:
    submissions = [shutil.copytree(SAMPLE, folder / f"agent_{index:03}") for index in range(count)]
    for index, submission in enumerate(submissions):
        for path in (submission / "submission.yaml", submission / "metering.csv"):
            content = path.read_bytes()
            for code in METERS:
                content = content.replace(code, b"%s%d" % (code, index))
            path.write_bytes(content)
    return submissions


def measure(*arguments: object) -> Cost:
    start = time.perf_counter()
    command = [sys.executable, "-m", "compliance", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} exited with {process.returncode}")
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_mb)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="submissions in the fleet")
    count = parser.parse_args().count
    few = max(1, count // 10)
    with TemporaryDirectory() as scratch:
        root = Path(scratch)
        make_fleet(root / "few", few)
        submissions = make_fleet(root / "fleet", count)
        measure("check", submissions[0], "--out", root / "warm")
        small = measure("audit", root / "few", "--out", root / "few_out")
        audit = measure("audit", root / "fleet", "--out", root / "fleet_out")
        checks = [measure("check", path, "--out", root / "each" / path.name) for path in submissions]

    wall_s, cpu_s = sum(check.wall_s for check in checks), sum(check.cpu_s for check in checks)
    share, growth = audit.wall_s / wall_s, audit.peak_mb / small.peak_mb
    print(f"{count} submissions, {os.cpu_count()} cores")
    print(f"check --out, each in turn: {wall_s:.1f} s ({cpu_s:.1f} s of CPU)")
    print(f"audit:                     {audit.wall_s:.1f} s ({audit.cpu_s:.1f} s of CPU)")
    print(f"time: {share:.2f} of the separate runs; goal {TIME_GOAL:.2f}: {verdict(share <= TIME_GOAL)}")
    print(f"peak memory: {small.peak_mb:.0f} MB for {few}, {audit.peak_mb:.0f} MB for {count}")
    print(f"memory: {growth:.2f} times; goal {MEMORY_GOAL}: {verdict(growth <= MEMORY_GOAL)}")


def verdict(holds: bool) -> str:
    return "holds" if holds else "DOES NOT HOLD"


if __name__ == "__main__":
    main()
