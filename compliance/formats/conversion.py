"""A loaded submission written again, as a folder or as one workbook, with its tables inside."""

from collections.abc import Iterator
from typing import Any

from compliance.core.text import slug
from compliance.formats.rows import Rows, rows_of
from compliance.formats.workbook.layout import forms
from compliance.formats.workbook.tables import sheet_name
from compliance.formats.workbook.writer import workbook_bytes
from compliance.formats.yaml.writer import csv_bytes, folder_files
from compliance.language import fold
from compliance.model import Asset, Node, Submission
from compliance.model.submission import KINDS


def as_folder(submission: Submission) -> dict[str, bytes]:
    document, tables = _document(submission), dict[str, Rows]()
    for block, owner, key, rows in _tables(submission, document):
        stem = slug(f"{key} {getattr(owner, 'id', '')}", 80)
        name = f"{stem}-{len(tables)}.csv" if f"{stem}.csv" in tables else f"{stem}.csv"
        tables[name] = rows
        block[key] = {"file": name} | rows.settings if rows.settings else name
    return folder_files(document, {}) | {name: csv_bytes(r.frame, r.titles) for name, r in tables.items()}


def as_workbook(submission: Submission) -> bytes:
    document, tables = _document(submission), dict[str, Rows]()
    taken = {name for form in forms().values() for name in form.names()}
    for block, owner, key, rows in _tables(submission, document):
        name = block[key] = sheet_name(owner.label(key), getattr(owner, "id", ""), taken)
        taken.add(fold(name))
        tables[name] = rows
        if rows.settings:
            document.setdefault("tables", []).append({"name": name} | rows.settings)
    return workbook_bytes(document, tables)


def _document(submission: Submission) -> dict[str, Any]:
    """What the agent gave, without the blocks that were left blank."""

    def filled(block: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in block.items() if value != {}}

    document = filled(submission.model_dump(exclude_unset=True))
    return document | {k.block: list(map(filled, document[k.block])) for k in KINDS if k.block in document}


def _tables(
    submission: Submission, document: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], Node, str, Rows]]:
    """Each table's block in `document`, its owner, its key and its rows."""
    blocks = {block["id"]: block for kind in KINDS for block in document.get(kind.block, ())}
    for owner, key, _, table in submission.tables():
        block = blocks[owner.id] if isinstance(owner, Asset) else document["simulation"]
        yield block, owner, key, rows_of(table, getattr(owner, "meter_code", None))
