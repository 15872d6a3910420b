"""An audit as a workbook: a row for each finding, and a row for each submission."""

import io
import textwrap
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from compliance.audit.summary import OUTCOME_NAMES, Entry, Finding, Fleet
from compliance.engine.case import quantity
from compliance.engine.report import STATUS_NAMES, Figure
from compliance.language import tr
from compliance.model.base import unit_shown
from compliance.reports.lettering import plain

_AUTHOR = "compliance"
_MAX_CELL_LETTERS = 32_767
_LINE_POINTS = 15
_MOST_LINES = 12
Cell = str | float | None


def fleet_workbook(fleet: Fleet) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"author": _AUTHOR, "created": datetime(2010, 1, 1)})  # the same bytes each run
        columns = {
            tr("Submission"): 20,
            tr("Agent"): 26,
            tr("Status"): 16,
            tr("Asset"): 16,
            tr("Parameter"): 24,
            tr("Declared"): 13,
            tr("Computed"): 13,
            tr("Unit"): 10,
            tr("Finding"): 55,
            tr("What to do"): 45,
            tr("Clause"): 30,
            tr("Rule"): 32,
            tr("Kind of rule"): 14,
            tr("Place"): 24,
        }
        _add_sheet(book, tr("Findings"), columns, _finding_rows(fleet))
        columns = {tr("Submission"): 20, tr("Agent"): 30, tr("Verdict"): 18}
        columns |= {tr(name): 16 for name in STATUS_NAMES.values()} | {tr("Caveats"): 90}
        _add_sheet(book, tr("Submissions"), columns, map(_submission_row, fleet.entries))
    return content.getvalue()


def is_untouched_workbook(path: Path) -> bool:
    """Ours, and not saved by anyone since: a spreadsheet program stamps its own version on saving."""
    try:
        with zipfile.ZipFile(path) as book:
            author, program = book.read("docProps/core.xml"), book.read("docProps/app.xml")
    except (zipfile.BadZipFile, KeyError):
        return False
    return f">{_AUTHOR}</cp:lastModifiedBy>".encode() in author and b"<AppVersion>12.0000<" in program


def _finding_rows(fleet: Fleet) -> Iterator[list[Cell]]:
    names = {key: tr(name) for key, name in (*OUTCOME_NAMES.items(), *STATUS_NAMES.items())}
    kinds = {True: tr("binding"), False: tr("advisory"), None: None}
    for entry in fleet.entries:
        problems = [Finding(entry.verdict, problem.message, problem.source) for problem in entry.problems]
        meters = [Finding("warning", meter.message(), subject=id) for meter, id in fleet.meters_of(entry)]
        for finding in (*problems, *entry.findings, *meters):
            yield [
                entry.name,
                entry.agent,
                names[finding.status],
                finding.subject,
                finding.parameter,
                _figure(finding.declared),
                _figure(finding.computed),
                unit_shown(finding.unit),
                finding.message,
                finding.remedy,
                finding.reference,
                finding.rule,
                kinds[finding.binding],
                finding.source,
            ]


def _figure(value: Figure) -> Cell:
    if isinstance(value, tuple):
        return value[0] if len(set(value)) == 1 else quantity(value)
    return value


def _submission_row(entry: Entry) -> list[Cell]:
    counts = [None if entry.problems else entry.counts.get(status, 0) for status in STATUS_NAMES]
    caveats = " | ".join(f"{c.subject}: {c.message}" if c.subject else c.message for c in entry.caveats)
    return [entry.name, entry.agent, tr(OUTCOME_NAMES[entry.verdict]), *counts, caveats]


def _add_sheet(book: Any, name: str, columns: dict[str, int], rows: Iterable[Sequence[Cell]]) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "font_color": "white", "bg_color": "#17456e"})
    ruled = {"valign": "top", "border": 1, "border_color": "#dde2e8"}
    body = book.add_format(ruled | {"text_wrap": True})
    figures = book.add_format(ruled | {"align": "center"})
    for column, (title, width) in enumerate(columns.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, title, heading)
    line = 0
    for line, row in enumerate(rows, 1):
        sheet.set_row(line, _LINE_POINTS * max(map(_lines, row, columns.values())))
        for column, cell in enumerate(row):
            if isinstance(cell, int | float):
                sheet.write_number(line, column, round(cell, 6), figures)
            elif cell:
                _write_text(sheet, line, column, plain(cell)[:_MAX_CELL_LETTERS], body)
            else:
                sheet.write_blank(line, column, None, body)
    sheet.autofilter(0, 0, line, len(columns) - 1)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _lines(cell: Cell, width: int) -> int:
    """Not every program fits a row to its wrapped text."""
    return len(textwrap.wrap(cell, width, max_lines=_MOST_LINES)) or 1 if isinstance(cell, str) else 1


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    """Never a formula or a link. XlsxWriter would take text in <r> tags for its own markup."""
    sheet.write_string(line, column, f" {text}" if text.startswith("<r>") else text, style)
