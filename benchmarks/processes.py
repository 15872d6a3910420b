"""Timing whole processes, for the other benchmarks. Needs Linux or macOS."""

import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

COMPLIANCE = Path(sys.executable).with_name("compliance")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    peak_mb: float  # of the largest process

    def __str__(self) -> str:
        return f"{self.wall_s:7.2f} s  {self.cpu_s:7.2f} s of CPU  {self.peak_mb:6.0f} MB"


def measure(*command: object, folder: Path | None = None) -> Cost:
    """One run, which must succeed."""
    words = list(map(str, command))
    start = time.perf_counter()
    process = subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(words)} exited with {process.returncode}")
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_mb)


def medians(commands: Mapping[str, Sequence[object]], folder: Path, rounds: int = 7) -> dict[str, Cost]:
    """Each command's median, printed. They take turns after a warm-up, so slow spells hit all alike."""
    runs = [
        {name: measure(*words, folder=folder) for name, words in commands.items()} for _ in range(rounds + 1)
    ]
    costs = {}
    for name in commands:
        costs[name] = Cost(*map(median, zip(*(vars(run[name]).values() for run in runs[1:]), strict=True)))
        print(f"{name:42}{costs[name]}")
    return costs


def goal(name: str, ratio: float, limit: float) -> bool:
    print(f"{name:42}{ratio:7.2f}    goal: at most {limit:.2f}, {'holds' if ratio <= limit else 'MISSED'}")
    return ratio <= limit
