"""JSON as XM's API and SIMEM serve it or pandas saves it, as a grid with a row for each record."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from compliance.core.places import Place
from compliance.language import tr
from compliance.problems import InputError
from compliance.tables.grid import Block, Grid, Objects, Positions
from compliance.tables.header_candidates import MAX_COLUMNS
from compliance.tables.log import Origin

_RECORDS = re.compile(r"items|\w+entities|result|records|data", re.I)  # the keys that lead to them
_HANDED_DOWN = (
    *((key, key) for key in ("Date", "Metric_Id", "MetricId")),
    *((key, "Dataset") for key in ("name", "Metric_Name")),
)
_LABEL = re.compile(r"-?\d")  # of a row of pandas: a count or a date
_MILLISECONDS = re.compile(r"-?\d{9,13}", re.ASCII)
_OF_A_DATE = re.compile(r"date|fecha|time|^(mes|month)$", re.I)
_FIGURE = re.compile(r"-?\d{1,30}(\.\d{1,30})?([eE][+-]?\d{1,2})?", re.ASCII)


class RecordOrigin(Origin):
    def place(self, line: int, column: int) -> Place:
        """A record's number, from 1, since the whole file may be one line."""
        return Place.of(self.file, cell=f"#{line}" if line else "")


class JsonGrid(Grid):
    def __init__(self, name: str, text: str, encoding: str) -> None:
        self.origin, self.encoding = RecordOrigin(name), encoding
        try:
            self.records = list(_records(_from_pandas(_parsed(text)), {}))
        except (json.JSONDecodeError, RecursionError) as error:
            place = Place.of(name, getattr(error, "lineno", 0))
            raise InputError.at(
                place, tr("The file is damaged or cut short. Save or download it again.")
            ) from None
        self.names = list(dict.fromkeys(key for record in self.records for key in record))[:MAX_COLUMNS]
        self.records.insert(0, {key: key for key in self.names})
        self.lines = np.arange(len(self.records))

    def row(self, index: int) -> list[str]:
        return [self.records[index].get(key, "") for key in self.names]

    def texts(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        cells = np.empty((len(rows), len(columns)), dtype=object)
        for at, column in enumerate(columns):
            key = self.names[column]
            cells[:, at] = [self.records[row].get(key, "") for row in rows.tolist()]
        return cells

    def block(self, rows: Positions, columns: Sequence[int], width: int) -> Block:
        """XM puts its figures in quotes, always with a decimal point."""
        cells = self.texts(rows, columns, width)
        cells.flat[:] = [float(text) if _FIGURE.fullmatch(text) else text for text in cells.flat]
        return Block(cells)


def _parsed(text: str) -> Any:
    """One document, or a record on each line."""
    if re.match(r"\{.*\}\r?\n\{", text):
        text = "[" + ",\n".join(text.strip().split("\n")) + "]"
    return json.loads(text, parse_int=str, parse_float=str)


def _series_as_table(node: dict[str, Any]) -> dict[str, Any]:
    """A series that pandas saved, as the table of one column that it is."""
    if node.keys() == {"name", "index", "data"} and isinstance(node["data"], list):
        return node | {"columns": [node["name"] or "Value"], "data": [[value] for value in node["data"]]}
    is_series = all(_LABEL.match(label) and not isinstance(value, dict) for label, value in node.items())
    return {"Value": node} if is_series else node


def _from_pandas(node: Any) -> Any:
    """Records, out of a table that pandas saved by columns, by index or split. Other JSON stays as it is."""
    if not isinstance(node, dict) or not node:
        return node
    node = _series_as_table(node)
    if "schema" in node and isinstance(node.get("data"), list):  # as a table, whose index has no name
        rows = [row for row in node["data"] if isinstance(row, dict)]
        return _labelled((str(row.pop("index", 0)), row) for row in rows)
    if all(isinstance(node.get(key), list) for key in ("columns", "data")):
        rows = [
            dict(zip(map(str, node["columns"]), row, strict=False))
            for row in node["data"]
            if type(row) is list
        ]
        labels = node["index"] if isinstance(node.get("index"), list) else range(len(rows))
        return _labelled(zip(map(str, labels), rows, strict=False))
    if not all(isinstance(inner, dict) and inner for inner in node.values()):
        return node
    if all(map(_LABEL.match, node)):
        return _labelled(node.items())
    by_label: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, column in node.items():
        for label, value in column.items():
            by_label[label][name] = value
    return _labelled(by_label.items()) if all(map(_LABEL.match, by_label)) else node


def _labelled(rows: Iterable[tuple[str, dict[str, Any]]]) -> list[dict[str, Any]]:
    """A row's label is its date, unless it is a mere count."""
    return [row if re.fullmatch(r"\d{1,8}", label) else {"Date": label} | row for label, row in rows]


def _records(node: Any, above: dict[str, str]) -> Iterator[dict[str, str]]:
    """Each with the date and the metric of the blocks around it, and keys joined as pydataxm joins them."""
    if isinstance(node, list):
        for item in node:
            yield from _records(item, above)
    elif isinstance(node, dict):
        inner = [
            value for key, value in node.items() if _RECORDS.fullmatch(key) and isinstance(value, list | dict)
        ]
        flat = _flat(node)
        if inner:
            yield from _records(inner, above | {name: flat[key] for key, name in _HANDED_DOWN if key in flat})
        elif flat:
            yield above | flat


def _flat(node: dict[str, Any], prefix: str = "") -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in node.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}_")
        elif not isinstance(value, list):
            flat[_clean(prefix + key)] = "" if value is None else _clean(_dated(key, str(value)))
    return flat


def _dated(key: str, text: str) -> str:
    """pandas writes a date as milliseconds since 1970."""
    if text.endswith("000") and _MILLISECONDS.fullmatch(text) and _OF_A_DATE.search(key):
        return str(np.datetime64(int(text), "ms").astype("datetime64[s]"))
    return text


def _clean(text: str) -> str:
    """JSON's escapes can spell a null, or half a character."""
    return (
        (text if text.isascii() else text.encode(errors="replace").decode()).replace("\0", "\ufffd").strip()
    )
