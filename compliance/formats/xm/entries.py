"""PARATEC's answers in JSON: a list of entries, each a reservoir or a generating unit."""

import json
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from compliance.core.text import check_size, decode
from compliance.language import tr
from compliance.model.values import Number
from compliance.problems import InputError, Problem

MAX_BYTES = 5 * 2**20
MAX_PROBLEMS = 50
_NUMBER: TypeAdapter[float] = TypeAdapter(Number)
_BLANKS = (None, "", "-", "N/A")


@dataclass
class XmEntry:
    values: dict[str, Any]
    place: str  # the file is one long line, so this is the entry's position and name
    problems: list[Problem]  # shared by the whole file

    def report(self, key: str, message: str) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(self.place, f"{key}: {message}"))

    def text(self, key: str) -> str:
        return text_of(self.values.get(key))

    def has(self, key: str) -> bool:
        return self.values.get(key) not in _BLANKS

    def figure(self, key: str) -> float | None:
        return self.number(key, self.values[key]) if self.has(key) else None

    def number(self, key: str, value: Any) -> float:
        try:
            figure = _NUMBER.validate_python(value)
        except ValidationError as error:
            self.report(key, str(error.errors()[0]["ctx"]["error"]))
            return 0.0
        return round(figure, 9)  # XM's sums carry floating-point dust

    def list_of(self, key: str, kind: type) -> list[Any]:
        items = self.values.get(key) or []
        if isinstance(items, list) and all(isinstance(item, kind) or item is None for item in items):
            return [item for item in items if item]
        self.report(key, tr("This is not a list as PARATEC gives it. Download the file again."))
        return []


def read_entries(content: bytes, name: str) -> list[XmEntry]:
    check_size(len(content), name, MAX_BYTES)
    text = decode(content, name)[0]

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if values.setdefault(key, value) is not value and values[key] != value:
                message = tr("An entry gives {key} twice. Keep one of the two.", key=key[:60])
                raise InputError.at(name, message)
        return values

    try:
        answer = json.loads(text.rstrip("\x1a"), parse_int=float, object_pairs_hook=once_each)
        json.dumps(answer, ensure_ascii=False).encode()  # an escape may name half a letter
    except (ValueError, RecursionError) as error:
        message = tr(
            "This is not whole JSON (column {at}). Download the file again.", at=getattr(error, "colno", 1)
        )
        raise InputError.at(f"{name}:{getattr(error, 'lineno', 1)}", message) from error
    items = answer.get("data") if isinstance(answer, dict) else answer
    if not items or not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        message = tr('This is not PARATEC\'s list of reservoirs or units. It should hold them under "data".')
        raise InputError.at(name, message)
    problems: list[Problem] = []
    entries = []
    for number, item in enumerate(items, 1):
        title = text_of(item.get("reservoir") or item.get("elementName"))
        place = f"{name}:{tr('entry {number}', number=number)} {title[:60]}".strip()
        entries.append(XmEntry(item, place, problems))
    return entries


def text_of(value: Any) -> str:
    return " ".join(value.split()) if isinstance(value, str) else ""
