"""`compliance check` of one plant against five yearly XM workbooks, beside pandas merely reading them.

    python benchmarks/xm_workbooks.py [FOLDER] [WRITER ...]

The workbooks are fictional: 300 resources a day, each row with 24 hours. They are generated into FOLDER (kept
for next time) or a temporary one. WRITER is excel (the default: the XML of XM's own downloads), xlsxwriter
(shared texts, real dates) or openpyxl (texts in the cells). The last two take minutes to generate.
"""

import datetime as dt
import io
import json
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import xlsxwriter
from openpyxl.utils import get_column_letter
from processes import COMPLIANCE, goal, measure

YEARS, RESOURCES = range(2020, 2025), 300
HEADER = [
    *("Fecha", "Recurso", "Tipo Generación", "Combustible", "Código Agente", "Tipo Despacho"),
    *map(str, range(24)),
    "Versión",
]
PLANT, PEAK_KWH = 7, 50_400.25
SUBMISSION = f"""format: 1
agent: {{name: Generadora Ficticia}}
declared_on: 2025-01-01
plants:
  - id: ficticia
    connection_contract_mw: 60
    meter_code: FICTICIA {PLANT}
    metering: "*.xlsx"
    declared: {{net_capacity_mw: 50}}
"""
PANDAS = "import sys, pandas; [pandas.read_excel(path, engine='calamine') for path in sys.argv[1:]]"


def rows(year: int) -> Iterator[list[object]]:
    """One resource in ten has blank hours, as a plant that is off has."""
    chance = np.random.default_rng(year)
    yield [f"Generación (kWh) {year}"]
    yield list(HEADER)
    day = dt.date(year, 1, 1)
    while day.year == year:
        kwh = chance.uniform(0, 50_000, (RESOURCES, 24)).round(2)
        if day == dt.date(2022, 6, 1):
            kwh[PLANT, 19] = PEAK_KWH
        for at, hours in enumerate(kwh.tolist()):
            hours = hours if at % 10 else [value if value > 20_000 else None for value in hours]
            yield [day, f"FICTICIA {at}", "HIDRAULICA", "AGUA", f"AG{at % 60:02}", "DC", *hours, "TXF"]
        day += dt.timedelta(1)


def by_xlsxwriter(path: Path, year: int) -> None:
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows(year)):
            sheet.write_row(line, 0, row)


def by_openpyxl(path: Path, year: int) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows(year):
        sheet.append(row)
    book.save(path)


def by_excel(path: Path, year: int) -> None:
    """A style on every cell, blanks too; dates as shared texts; some numbers with 17 digits."""
    texts: dict[str, int] = {}
    letters = [get_column_letter(at + 1) for at in range(len(HEADER))]

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f' s="1"><v>{value:.17g}</v></c>' if value % 7 < 1 else f' s="1"><v>{value}</v></c>'
        if value is None:
            return ' s="1"/>'
        return f' s="2" t="s"><v>{texts.setdefault(str(value), len(texts))}</v></c>'

    with xlsxwriter.Workbook(blank := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1, book.add_format({"num_format": "#,##0.00"}))
        sheet.write("B1", "x", book.add_format({"align": "left"}))
    with zipfile.ZipFile(blank) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        head = parts.pop("xl/worksheets/sheet1.xml").partition("<dimension")[0]
        with io.TextIOWrapper(target.open("xl/worksheets/sheet1.xml", "w"), encoding="utf-8") as xml:
            xml.write(f"{head}<sheetData>")
            for line, row in enumerate(rows(year), 1):
                cells = "".join(f'<c r="{at}{line}"{cell(v)}' for at, v in zip(letters, row, strict=False))
                xml.write(f'<row r="{line}" spans="1:{len(letters)}" ht="13.5">{cells}</row>')
            xml.write("</sheetData></worksheet>")
        head = parts["xl/sharedStrings.xml"].partition(" count=")[0]
        parts["xl/sharedStrings.xml"] = f"{head}>{''.join(f'<si><t>{t}</t></si>' for t in texts)}</sst>"
        for name, part in parts.items():
            target.writestr(name, part)


WRITERS = {"excel": by_excel, "xlsxwriter": by_xlsxwriter, "openpyxl": by_openpyxl}


def main(folder: Path, writer: str) -> bool:
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"Generacion_(kWh)_{year}.xlsx" for year in YEARS]
    if not (submission := folder / "submission.yaml").exists():
        for path, year in zip(paths, YEARS, strict=True):  # apart, or its memory would count as a child's
            measure(sys.executable, __file__, "--write", writer, path, year)
        submission.write_text(SUBMISSION, encoding="utf-8")
    check = [COMPLIANCE, "check", folder, "--only", "cno512.a1"]
    measure(*check, "--out", folder / "report", "--force")
    report = json.loads((folder / "report" / "report.json").read_bytes())
    assert PEAK_KWH / 1000 in [result.get("computed") for result in report["results"]], "the peak was missed"
    ours = sorted((measure(*check) for _ in range(3)), key=lambda cost: cost.wall_s)[1]
    theirs = measure(sys.executable, "-c", PANDAS, *paths)
    print(f"{writer + ': check':42}{ours}\n{writer + ': pandas.read_excel':42}{theirs}")
    return goal("check / pandas, wall_s", ours.wall_s / theirs.wall_s, 0.3) & goal("MB", ours.peak_mb, 500)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        sys.exit(WRITERS[sys.argv[2]](Path(sys.argv[3]), int(sys.argv[4])))
    with TemporaryDirectory() as scratch:
        root = Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()
        held = [main(root / writer, writer) for writer in sys.argv[2:] or ["excel"]]
        sys.exit(not all(held))
