"""Time and memory of `import sddp`, `export sddp` and `diff` at the usual size of a case and at ten times it.

The case is a fictional national system: 130 reservoirs, about as many plants, and 90 years of flows.
Times are of whole processes. Needs Linux or macOS.

    python benchmarks/sddp_scaling.py [RESERVOIRS]

If COMPLIANCE_0_2 names the `compliance` program of release 0.2, `diff` is also timed against that.
"""

import os
import random
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import COMPLIANCE, Cost, goal, measure

YEARS = 90
GROWTH = 10
SHARE_OF_0_2 = 0.6
EARLIER = "diff of 0.2"


def costs(sites: int, earlier: str | None = None) -> dict[str, Cost]:
    with TemporaryDirectory() as folder:
        declared, case, model = (Path(folder, name) for name in ("declared", "case", "model"))
        measure(sys.executable, __file__, sites, declared)  # in a child, so that this process stays small
        commands = {
            "export sddp": (declared, "--out", case, "--force"),
            "import sddp": (case, "--out", model),
            "diff": (declared, model),
        }
        measured = {}
        for name, arguments in commands.items():
            measured[name] = measure(COMPLIANCE, *name.split(), *arguments)
            print(f"{f'{name}, {sites} reservoirs':42}{measured[name]}", flush=True)
        if earlier:
            measured[EARLIER] = measure(earlier, "diff", declared, model)
        return measured


def main(sites: int) -> int:
    usual, large = costs(sites, os.environ.get("COMPLIANCE_0_2")), costs(sites * GROWTH)
    held = []
    if earlier := usual.pop(EARLIER, None):
        held.append(goal("diff, against 0.2", usual["diff"].cpu_s / earlier.cpu_s, SHARE_OF_0_2))
    for name, cost in usual.items():
        held.append(goal(f"{name}, growth of CPU time", large[name].cpu_s / cost.cpu_s, GROWTH))
        held.append(goal(f"{name}, growth of memory", large[name].peak_mb / cost.peak_mb, GROWTH))
    return 0 if all(held) else 1


def write_declaration(sites: int, folder: Path) -> None:
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.formats.sddp.random_cases import random_declaration

    random_declaration(folder, random.Random(0), sites, YEARS)


if __name__ == "__main__":
    if sys.argv[2:]:
        write_declaration(int(sys.argv[1]), Path(sys.argv[2]))
    else:
        sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 130))
