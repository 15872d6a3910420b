"""Damages workbooks at random, and reports any that ends in something other than an InputError.

Each one that still loads is also checked, edited as `compute` does, and converted both ways.
Between them, damaged sheets go through the fast path for large ones, which must agree with the general reader
or hand over to it.

    python benchmarks/fuzz_workbooks.py [SECONDS] [SEED]
"""

import io
import random
import re
import sys
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from pathlib import Path
from xml.sax.saxutils import escape

from compliance import InputError, check, load
from compliance.core.files import open_files
from compliance.core.output import write_files
from compliance.formats.conversion import as_folder, as_workbook
from compliance.formats.editing import with_declared
from compliance.formats.loading import read_submission

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.core.sheets.random_sheets import compare, damaged_xml

SHEETS_PER_WORKBOOK = 30
STORED = sorted((Path(__file__).parents[1] / "tests" / "frozen" / "format1").glob("workbook-*.xlsx"))
CELL = re.compile(rb'<c r="([A-Z]+\d+)"([^>]*?)(?:/>|>.*?</c>)')
TEXTS = [
    *(
        "",
        " ",
        "#",
        "Id",
        "Nota",
        "Field",
        "alto",
        "uno",
        ";",
        '"',
        '"a;b',
        "1,234",
        "1;x",
        "nan",
        "1e999",
        "70%",
    ),
    *("*", "../a.csv", "/a.csv", "book.xlsx", "General", "Tables", "{}", '{"a": 1e999}', '{"\\ud800": [[]]}'),
    *("2025-13-01", "0001-01-01", "Sí", "=1", "_x0000_", "_xD800_", "\u202e", "٣", "x" * 3000),
]
VALUES = [
    *(
        f"><v>{number}</v>"
        for number in ("0", "-1", "1e308", "-1e308", "5e-324", "0.5", "45000", "3e6", "NaN")
    ),
    *(f' t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is>' for text in TEXTS),
    *(
        ' t="b"><v>1</v>',
        ' t="e"><v>#N/A</v>',
        "><f>A1</f>",
        "><f>A1</f><v>3</v>",
        ' t="d"><v>2020-01-01</v>',
    ),
    '><f t="shared" si="0" ref="A1:Z99">A1+"</f><v>3</v>',
]


def damaged_sheet(xml: bytes, chance: random.Random) -> bytes:
    if not (cells := list(CELL.finditer(xml))):
        return xml
    cell, other = chance.choice(cells), chance.choice(cells)
    style = f' s="{chance.randrange(30)}"' * chance.randrange(2)
    new = chance.choices(
        [
            b'<c r="%b"%b</c>' % (cell[1], (style + chance.choice(VALUES)).encode()),
            other[0].replace(other[1], cell[1], 1),  # another cell's value
            cell[0].replace(cell[1], other[1], 1),  # out of order
            cell[0].replace(b' r="%b"' % cell[1], b""),
            b"",
        ],
        weights=[8, 4, 1, 1, 2],
    )[0]
    return xml[: cell.start()] + new + xml[cell.end() :]


def damaged_bytes(content: bytes, chance: random.Random) -> bytes:
    start = chance.randrange(len(content) + 1)
    return (
        content[:start]
        + chance.randbytes(chance.randrange(3))
        + content[start + chance.choice([1, 9, 200]) :]
    )


def damaged(content: bytes, chance: random.Random) -> bytes:
    if chance.random() < 0.03:
        return damaged_bytes(content, chance)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for _ in range(chance.choice([1, 1, 2, 6])):
        if (roll := chance.random()) < 0.85:
            name = chance.choice([name for name in parts if "worksheets/" in name][1:14])
            parts[name] = damaged_sheet(parts[name], chance)
        elif roll < 0.97:
            name = chance.choice(list(parts))
            parts[name] = damaged_bytes(parts[name], chance)
        else:
            del parts[chance.choice(list(parts))]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return buffer.getvalue()


def exercise(path: Path, convert: bool) -> str:
    try:
        files = open_files(path)
        submission = read_submission(files)
    except InputError:
        return "refused"
    check(submission, only=["cno512"])
    months = tuple(map(float, range(1, 13)))
    changes = {asset.id: {"min_guide_curve_hm3": months} for asset in submission.reservoirs}
    try:
        copy = with_declared(files, changes)
    except InputError:
        return "read, but not edited"
    write_files(path.parent / "edited", copy, force=True)
    edited = load(path.parent / "edited" / path.name)
    assert [asset.declared.min_guide_curve_hm3 for asset in edited.reservoirs] == [months] * len(changes)
    if convert:
        write_files(
            path.parent / "again", as_folder(submission) | {"b.xlsx": as_workbook(submission)}, force=True
        )
        load(path.parent / "again" / "submission.yaml")
        load(path.parent / "again" / "b.xlsx")
    return "read"


def main(seconds: float = 120, seed: float = 0) -> int:
    outcomes: Counter[str] = Counter()
    end, case = time.monotonic() + seconds, int(seed)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "book.xlsx"
        while time.monotonic() < end:
            chance = random.Random(case)
            path.write_bytes(damaged(chance.choice(STORED).read_bytes(), chance))
            try:
                outcomes[exercise(path, convert=case % 4 == 0)] += 1
                for _ in range(SHEETS_PER_WORKBOOK):
                    alike = compare(damaged_xml(chance), chance)
                    outcomes["sheet read alike" if alike else "sheet handed over"] += 1
            except Exception:
                outcomes["crashed"] += 1
                print(f"seed {case}: {traceback.format_exc(-2)}")
            case += 1
    print(dict(outcomes), "Goal, no crash:", "fails" if outcomes["crashed"] else "holds")
    return int(bool(outcomes["crashed"]))


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
