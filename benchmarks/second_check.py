"""The check that follows a correction, in a process that keeps its readings as the page's does.

    python benchmarks/second_check.py [FOLDER]

The evidence is the five fictional workbooks of xm_workbooks.py, generated into FOLDER or a temporary one.
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import goal
from xm_workbooks import SUBMISSION, YEARS, by_excel

import compliance
from compliance.tables import keep_readings


def timed_check(document: Path, declared_mw: int) -> tuple[str, float, float]:
    """The report, and the seconds that it took on the clock and of CPU."""
    text = SUBMISSION.replace("net_capacity_mw: 50", f"net_capacity_mw: {declared_mw}")
    document.write_text(text, encoding="utf-8")
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    report = compliance.check(document).to_json()
    return report, time.perf_counter() - wall_s, time.process_time() - cpu_s


def main(folder: Path) -> bool:
    folder.mkdir(parents=True, exist_ok=True)
    for year in YEARS:
        if not (path := folder / f"Generacion_(kWh)_{year}.xlsx").exists():
            by_excel(path, year)
    document = folder / "submission.yaml"
    fresh, _, _ = timed_check(document, 50)  # it pays for the imports too, so that neither figure does
    keep_readings()
    _, first_s, first_cpu_s = timed_check(document, 55)
    second, second_s, second_cpu_s = timed_check(document, 50)
    assert second == fresh, "the report differs from a fresh one"
    print(f"{'first check':42}{first_s:7.2f} s  {first_cpu_s:7.2f} s of CPU")
    print(f"{'second check':42}{second_s:7.2f} s  {second_cpu_s:7.2f} s of CPU")
    return goal("second / first, wall_s", second_s / first_s, 0.3)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(not main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve() / "excel"))
