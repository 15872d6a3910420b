"""`compliance check` beside `frictionless validate`, and its growth with the metering and with the assets.

    python benchmarks/check.py [FOLDER]

frictionless is installed in an environment of its own, in FOLDER (kept for next time) or in a temporary one.
It validates the metering table alone against a schema like ours. We check the whole compliant sample with
every pack, with that table as its main plant's metering.
"""

import json
import re
import shutil
import subprocess
import sys
import venv
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from processes import COMPLIANCE, goal, medians

FRICTIONLESS = "frictionless==5.21.0"
SAMPLE = Path(__file__).parents[1] / "sample_submissions" / "compliant"
HOURS = 43_824  # five years
CASCADES = 5  # of 14 assets each: a large agent
SCHEMA = {
    "fields": [
        {"name": "timestamp", "type": "datetime", "constraints": {"required": True, "unique": True}},
        {"name": "energy_kwh", "type": "number", "constraints": {"required": True, "minimum": 0}},
    ]
}


def with_hours(folder: Path, hours: int) -> None:
    shutil.copytree(SAMPLE, folder)
    end = datetime(2025, 12, 1)
    rows = (
        f"{(end - timedelta(hours=hours - i)).isoformat()},{i * 7919 % 1_206_400 / 10}\n"
        for i in range(hours)
    )
    (folder / "hours.csv").write_text("timestamp,energy_kwh\n" + "".join(rows), encoding="utf-8")
    document = (folder / "submission.yaml").read_text(encoding="utf-8")
    (folder / "submission.yaml").write_text(
        document.replace("metering.csv", "hours.csv", 1), encoding="utf-8"
    )


def with_cascades(folder: Path, count: int) -> None:
    """The sample's cascade `count` times over, each with its own ids, meters and files."""
    head, *blocks = re.split(r"(?m)^(\w+:)\n", (SAMPLE / "submission.yaml").read_text(encoding="utf-8"))
    ids = re.findall(r"(?m)^  - id: (\w+)", "\n".join(blocks))
    names = re.compile(rf"\b({'|'.join(ids)}|TRPL|GRZS|\w+(?=\.csv))\b")
    folder.mkdir()
    for key, body in zip(blocks[::2], blocks[1::2], strict=True):
        head += f"{key}\n" + "".join(names.sub(rf"\1_{i}", body) for i in range(count))
    (folder / "submission.yaml").write_text(head, encoding="utf-8")
    for table in SAMPLE.glob("*.csv"):
        for i in range(count):
            text = names.sub(rf"\1_{i}", table.read_text(encoding="utf-8"))
            (folder / f"{table.stem}_{i}.csv").write_text(text, encoding="utf-8")


def main(root: Path, environment: Path) -> bool:
    if not (frictionless := environment / "bin" / "frictionless").exists():
        venv.create(environment, with_pip=True)
        subprocess.run([environment / "bin" / "pip", "install", "-q", FRICTIONLESS], check=True)
    (root / "schema.json").write_text(json.dumps(SCHEMA), encoding="utf-8")
    commands: dict[str, list[object]] = {
        "--help": [COMPLIANCE, "--help"],
        "import pandera": [sys.executable, "-c", "import pandera"],
    }
    for size in (1, 10):
        with_hours(root / f"hours{size}", size * HOURS)
        with_cascades(root / f"assets{size}", size * CASCADES)
        commands |= {
            f"check, rows x{size}": [COMPLIANCE, "check", f"hours{size}"],
            f"frictionless, rows x{size}": [
                frictionless,
                "validate",
                "--schema=schema.json",
                f"hours{size}/hours.csv",
            ],
            f"check, assets x{size}": [COMPLIANCE, "check", f"assets{size}"],
        }
    cost = medians(commands, root)
    ratios = [
        ("--help", "import pandera", "wall_s", 1 / 3),
        ("check, rows x1", "frictionless, rows x1", "wall_s", 1),
        ("check, rows x10", "frictionless, rows x10", "wall_s", 1 / 4),
        *(
            (f"check, {of} x10", f"check, {of} x1", what, 10)
            for of in ("rows", "assets")
            for what in ("wall_s", "peak_mb")
        ),
    ]
    held = [
        goal(
            f"{ours} / {base.split(',')[0]}, {what}",
            getattr(cost[ours], what) / getattr(cost[base], what),
            limit,
        )
        for ours, base, what, limit in ratios
    ]
    return all(held)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch), Path(sys.argv[1] if sys.argv[1:] else f"{scratch}/peer").resolve()))
