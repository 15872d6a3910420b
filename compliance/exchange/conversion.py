"""A loaded submission written again, as a folder or as one workbook, with its tables inside."""

import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from compliance.exchange.folder import folder_files
from compliance.exchange.rows import rows_of
from compliance.exchange.workbook import workbook_bytes
from compliance.exchange.workbook.tables import sheet_name
from compliance.language import fold
from compliance.model import Asset, Node, Submission
from compliance.model.submission import KINDS
from compliance.readers.workbook.layout import forms


def as_folder(submission: Submission) -> dict[str, bytes]:
    document, tables = _document(submission), dict[str, pd.DataFrame]()
    for block, owner, key, rows, settings in _tables(submission, document):
        stem = re.sub(r"[^a-z0-9]+", "_", fold(f"{key} {getattr(owner, 'id', '')}")).strip("_")[:80]
        name = f"{stem}_{len(tables)}.csv" if f"{stem}.csv" in tables else f"{stem}.csv"
        tables[name] = rows
        block[key] = {"file": name} | settings if settings else name
    return folder_files(document, tables)


def as_workbook(submission: Submission) -> bytes:
    document, tables = _document(submission), dict[str, pd.DataFrame]()
    taken = {name for form in forms().values() for name in form.names()}
    for block, owner, key, rows, settings in _tables(submission, document):
        name = block[key] = sheet_name(owner.label(key), getattr(owner, "id", ""), taken)
        taken.add(fold(name))
        tables[name] = rows
        if settings:
            document.setdefault("tables", []).append({"name": name} | settings)
    return workbook_bytes(document, tables)


def _document(submission: Submission) -> dict[str, Any]:
    return submission.model_dump(exclude_unset=True)


def _tables(
    submission: Submission, document: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], Node, str, pd.DataFrame, dict[str, Any]]]:
    """Each table's block in `document`, its owner and key, its rows, and their settings."""
    blocks = {block["id"]: block for kind in KINDS for block in document.get(kind.block, ())}
    for owner, key, _, table in submission.tables():
        block = blocks[owner.id] if isinstance(owner, Asset) else document["simulation"]
        yield block, owner, key, *rows_of(table)
