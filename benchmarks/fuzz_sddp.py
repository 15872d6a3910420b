"""Fuzz the SDDP, PARATEC and XM readers: python benchmarks/fuzz_sddp.py [SECONDS] [FIRST_SEED].

A damaged file must be refused with a message, or give a submission that loads. An SDDP case must then
export, and come back the same. A random declaration must show no departure from its own export.
"""

import json
import random
import re
import sys
import tempfile
import time
import traceback
from collections import Counter
from datetime import date
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from compliance import load
from compliance.diff.compare import compare
from compliance.formats.sddp.importer import import_sddp
from compliance.formats.xm.fleet import import_fleet
from compliance.formats.xm.paratec import import_paratec
from compliance.problems import InputError
from tests.formats.sddp.cases import CASE, write_case
from tests.formats.sddp.random_cases import random_declaration, through_sddp, unpack
from tests.formats.sddp.test_current_cases import DYNAMIC, change
from tests.formats.xm.test_fleet import DAYS, LIST, text
from tests.formats.xm.test_fleet import paratec as answer_file
from tests.formats.xm.test_paratec import AGGREGATE, LAKE, UNITS

FIGURES = [
    "",
    "0",
    "-1",
    "1",
    "2",
    "11",
    "12",
    "30",
    "101",
    "9999",
    ".5",
    "1e9",
    "-99.",
    "1e-9",
    "99999.9",
    "nan",
]
VALUES = [
    None,
    "",
    "x",
    "Si",
    [],
    [None],
    [[]],
    {},
    [{}],
    True,
    -1,
    1e308,
    10**400,
    "\x1b[2J",
    "水",
    "a" * 3000,
]


DATED = {
    "sddp.dat": DYNAMIC,
    "mhidrono.dat": [
        "$version=2",
        *change("01/01/2024", "90.", {(1, 4): "11", (84, 90): "100."}),
        *change("01/07/2030", "95.", {(1, 4): "12", (52, 58): "0.2"}),
    ],
}


def damaged(content: bytes, rng: random.Random) -> bytes:
    at = rng.randrange(len(content) + 1)
    lines = content.splitlines(keepends=True) or [b""]
    kind = rng.random()
    if kind < 0.6 and (tokens := list(re.finditer(rb" *[-.\d]+", content))):  # another figure, same columns
        token = rng.choice(tokens)
        width = len(token[0])
        return (
            content[: token.start()]
            + rng.choice(FIGURES).encode().rjust(width)[-width:]
            + content[token.end() :]
        )
    if kind < 0.7:
        return b"".join(rng.choices(lines, k=rng.randint(0, len(lines) + 1)))
    if kind < 0.75:
        return content[:at]
    return content[:at] + rng.randbytes(rng.randint(0, 2)) + content[at + rng.randint(0, 2) :]


def only_in_printing(old: object, new: object) -> bool:
    """A source may use an exponent for a figure that its field cannot otherwise print."""
    return None not in (old, new) and np.allclose(old, new, rtol=1e-5, atol=1e-5)


def sddp(folder: Path, rng: random.Random) -> str:
    source = write_case(folder / "case", DATED | dict.fromkeys(rng.sample(sorted(CASE), rng.randint(0, 2))))
    paths = sorted(source.iterdir()) + sorted(source.glob("?hidro*")) * 3
    for path in rng.choices(paths, k=rng.randint(1, 4)):
        path.write_bytes(damaged(path.read_bytes(), rng))
    try:
        files = import_sddp(source).files()
    except InputError:
        return "refused"
    first = load(unpack(files, folder / "first"))
    moved = [
        change
        for change in compare(first, through_sddp(first, folder)).differences
        if change.group == "declared" and not only_in_printing(change.old, change.new)
    ]
    assert not moved, [(change.key, change.old, change.new) for change in moved]
    return "read"


def paratec(folder: Path, rng: random.Random) -> str:
    entries = json.loads(json.dumps([LAKE, AGGREGATE]))
    target = rng.choice([*entries, entries[0]["operatingCurve"][0]])
    target[rng.choice(list(target))] = rng.choice(VALUES)
    content = json.dumps({"data": entries}).encode()
    (folder / "registry.json").write_bytes(damaged(content, rng) if rng.random() < 0.4 else content)
    try:
        files = import_paratec(folder / "registry.json").files()
    except InputError:
        return "refused"
    load(unpack(files, folder / "out"))
    return "read"


def xm(folder: Path, rng: random.Random) -> str:
    paths = [
        text(folder / "list", LIST),
        text(folder / "days", DAYS, ";"),
        answer_file(folder / "units", UNITS),
    ]
    for path in rng.choices(paths, k=rng.randint(1, 2)):
        path.write_bytes(damaged(path.read_bytes(), rng))
    try:
        fleet = import_fleet(rng.sample(paths, rng.randint(1, 3)), date(2030, 6, 15))
        folders = {name: imported.files() for name, imported in fleet.submissions.items()}
    except InputError:
        return "refused"
    for name, files in folders.items():
        load(unpack(files, folder / "out" / name))
    return "read"


def declaration(folder: Path, rng: random.Random) -> str:
    declared = load(random_declaration(folder / "declared", rng))
    moved = compare(declared, through_sddp(declared, folder)).differences
    assert not moved, [(change.key, change.old, change.new, change.details) for change in moved]
    return "read"


def main(seconds: float = 180, seed: int = 0) -> int:
    outcomes: Counter[str] = Counter()
    faults = set()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        trial = (sddp, sddp, sddp, paratec, xm, xm, declaration)[seed % 7]
        with tempfile.TemporaryDirectory() as folder:
            try:
                outcome = trial(Path(folder), random.Random(seed))
            except Exception as error:
                outcome = "FAULT"
                place = traceback.extract_tb(error.__traceback__)[-1]
                if (kind := (place.name, re.sub(r"[^a-z]", "", str(error))[:40])) not in faults:
                    faults.add(kind)
                    print(f"seed {seed}, {place.name}:{place.lineno}: {error!r:.400}")
        outcomes[f"{trial.__name__} {outcome}"] += 1
        seed += 1
    print(", ".join(f"{name}: {count}" for name, count in sorted(outcomes.items())))
    print("Goal (no fault):", "missed" if faults else "holds")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
