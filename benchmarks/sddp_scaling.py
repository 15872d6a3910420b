"""Time and memory of `import sddp`, `export sddp` and `diff` at the usual size of a case and at ten times it.

The case is a fictional national system: 130 reservoirs, about as many plants, and 90 years of flows.
Times are of whole processes. Needs Linux or macOS.

    python benchmarks/sddp_scaling.py [RESERVOIRS]
"""

import os
import random
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

YEARS = 90
GROWTH = 10


def measure(*arguments: object) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{arguments} exited with {process.returncode}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def costs(sites: int) -> dict[str, tuple[float, float]]:
    with TemporaryDirectory() as folder:
        declared, case, model = (Path(folder, name) for name in ("declared", "case", "model"))
        measure(__file__, sites, declared)  # in a child, so that this process stays small
        return {
            "export": measure("-m", "compliance", "export", "sddp", declared, "--out", case, "--force"),
            "import": measure("-m", "compliance", "import", "sddp", case, "--out", model),
            "diff": measure("-m", "compliance", "diff", declared, model),
        }


def main(sites: int) -> int:
    usual, large = costs(sites), costs(sites * GROWTH)
    held = []
    for command, (cpu_s, peak_mb) in usual.items():
        more_s, more_mb = large[command]
        held.append(more_s <= GROWTH * cpu_s and more_mb <= GROWTH * peak_mb)
        print(
            f"{command}: {cpu_s:.1f} s and {peak_mb:.0f} MB, then {more_s:.1f} s (x{more_s / cpu_s:.1f}) and "
            f"{more_mb:.0f} MB (x{more_mb / peak_mb:.1f}); "
            f"goal x{GROWTH}: {'holds' if held[-1] else 'DOES NOT HOLD'}"
        )
    return 0 if all(held) else 1


if __name__ == "__main__":
    if sys.argv[2:]:
        from tests.exchange.random_cases import random_declaration

        random_declaration(Path(sys.argv[2]), random.Random(0), int(sys.argv[1]), YEARS)
    else:
        sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 130))
