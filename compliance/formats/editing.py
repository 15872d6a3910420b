"""A copy of a submission with some declared values changed, and all else as the user left it."""

from collections.abc import Mapping
from typing import Any

from compliance.core.dates import one_or_twelve
from compliance.core.files import Files
from compliance.formats.workbook.cells import text_of
from compliance.formats.workbook.editor import Cells, with_cells
from compliance.formats.workbook.entries import FilledForm
from compliance.formats.workbook.layout import Item
from compliance.formats.workbook.reader import Book
from compliance.formats.yaml.editor import edited_yaml
from compliance.formats.yaml.reader import read_yaml
from compliance.model import Asset
from compliance.model.submission import KINDS

Declared = float | tuple[float, ...]
Changes = Mapping[str, Mapping[str, Declared]]  # an asset's id, then a key under `declared` or on the asset


def with_declared(files: Files, changes: Changes) -> dict[str, bytes]:
    """Every file of the copy. `files` must have been through `read_submission`."""
    copy = {file.path: files.read(file.path) for file in files.used()}
    name = files.document
    if any(changes.values()) and name.lower().endswith(".xlsx"):
        copy[name] = edited_workbook(copy[name], name, changes)
    elif any(changes.values()):
        copy[name] = edited_yaml(copy[name], name, _wanted(read_yaml(copy[name], name)[0], changes))
    return copy


def edited_workbook(content: bytes, name: str, changes: Changes) -> bytes:
    return with_cells(content, name, _cells(Book(content, name), changes))


def _wanted(document: dict[str, Any], changes: Changes) -> dict[str, Any]:
    kinds = [kind for kind in KINDS if document.get(kind.block)]
    return document | {
        kind.block: [_declaring(asset, kind, changes) for asset in document[kind.block]] for kind in kinds
    }


def _declaring(asset: dict[str, Any], kind: type[Asset], changes: Changes) -> dict[str, Any]:
    if not (values := changes.get(text_of(asset["id"]))):
        return asset
    old = asset.get("declared") or {}
    shaped = {key: _shaped(value, old.get(key)) for key, value in values.items()}
    declared = {key: shaped.pop(key) for key in values if key in kind.declared_keys()}
    return asset | shaped | ({"declared": old | declared} if declared else {})


def _shaped(value: Declared, old: Any) -> float | list[float]:
    """Twelve months stay twelve, with any comments between them. Otherwise equal months are one number."""
    months = list(value) if isinstance(value, tuple) else [value] * 12
    return months if old and isinstance(old, list) else one_or_twelve(months)


def _cells(book: Book, changes: Changes) -> dict[str, Cells]:
    sheets: dict[str, Cells] = {}
    for grid in (book.grids[kind.block] for kind in KINDS if kind.block in book.grids):
        items = {item.path: item for item in grid.form.fields}
        for entry in grid.entries:
            id = grid.cell(items["id",], entry)
            for key, value in changes.get("" if id is None else text_of(id), {}).items():
                item = items.get(("declared", key)) or items[key,]
                _declare(sheets.setdefault(grid.sheet.name, {}), grid, entry, item, value)
    return sheets


def _declare(cells: Cells, grid: FilledForm, entry: int, item: Item, value: Declared) -> None:
    shaped = _shaped(value, [month for month in item.months if grid.cell(month, entry) is not None])
    figures = dict(zip(item.months, shaped, strict=True)) if isinstance(shaped, list) else {item: shaped}
    if item not in figures and grid.cell(item, entry) is not None:
        cells[grid.address(grid.lines[item], entry)] = None
    for line, figure in figures.items():
        if line not in grid.lines:  # the user deleted it: it goes at the end
            grid.lines[line] = max(*grid.cells, *grid.lines.values()) + 1
            grid.cells[grid.lines[line]] = {}
            cells[grid.address(grid.lines[line], grid.labels_at)] = line.label
        cells[grid.address(grid.lines[line], entry)] = figure
