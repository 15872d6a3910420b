"""XM's PARATEC registry of reservoirs into a submission. It holds declared values and no evidence."""

import json
import re
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from compliance.core.dates import one_or_twelve
from compliance.core.text import decode, read_bytes
from compliance.formats.imported import Ids, Imported, located
from compliance.formats.notes import Notes
from compliance.language import fold, tr
from compliance.model.base import Located
from compliance.model.values import Number
from compliance.problems import InputError, Problem, nearest

MAX_BYTES = 5 * 2**20
_FIGURES = {
    "minPhysicalLevel": "min_physical_level_m",
    "minTechnicalLevel": "min_technical_level_m",
    "maxPhysicalLevel": "max_physical_level_m",
    "deadVolume": "dead_volume_hm3",
    "minTechnicalVolume": "min_technical_volume_hm3",
    "maxTechnicalVolume": "max_technical_volume_hm3",
    "usefulVolume": "useful_volume_hm3",
    "totalVolume": "total_volume_hm3",
}
_CURVES = {"curva guia minima": "min_guide_curve_hm3", "curva guia maxima": "max_guide_curve_hm3"}
_MONTHS = "january february march april may june july august september october november december"
_CARRIED = {*_FIGURES, "reservoir", "isReservoirAggregate", "listReservoirAggregate", "operatingCurve"}
_NUMBER: TypeAdapter[float] = TypeAdapter(Number)
Entry = dict[str, Any]


def import_paratec(source: Path) -> Imported:
    entries, notes = _entries(source), Notes()
    notes.add(tr("PARATEC lists figures without their evidence. Expect few rules to be evaluated."))
    day = _date_in(source.name)
    notes.add(
        tr("declared_on is the date in the file's name.")
        if day
        else tr("The source gives no date, so declared_on is today.")
    )
    registry = _Registry(source.name, entries, notes)
    reservoirs = [registry.reservoir(number, entry) for number, entry in enumerate(entries, 1)]
    if registry.problems:
        raise InputError(registry.problems)
    if rest := sorted({key for entry in entries for key in entry} - _CARRIED):
        notes.add(tr("Left out, as a submission has no place for them: {keys}.", keys=", ".join(rest)[:1000]))
    heading = {"format": 1, "agent": {"name": "PARATEC (XM)"}, "declared_on": day or date.today()}
    return Imported(located(source.name, heading | {"reservoirs": reservoirs}), notes.texts())


def _entries(source: Path) -> list[Entry]:
    text = decode(read_bytes(source, limit_bytes=MAX_BYTES), source.name)[0]

    def once_each(pairs: list[tuple[str, Any]]) -> Entry:
        entry: Entry = {}
        for key, value in pairs:
            if entry.setdefault(key, value) is not value and entry[key] != value:
                message = tr("An entry gives {key} twice. Keep one of the two.", key=key[:60])
                raise InputError.at(source.name, message)
        return entry

    try:
        answer = json.loads(text.rstrip("\x1a"), parse_int=float, object_pairs_hook=once_each)
        json.dumps(answer, ensure_ascii=False).encode()  # an escape may name half a letter
    except (ValueError, RecursionError) as error:
        message = tr(
            "This is not whole JSON (column {at}). Download the file again.", at=getattr(error, "colno", 1)
        )
        raise InputError.at(f"{source.name}:{getattr(error, 'lineno', 1)}", message) from error
    entries = answer.get("data") if isinstance(answer, dict) else answer
    if not entries or not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        message = tr('This is not PARATEC\'s list of reservoirs. It should hold them under "data".')
        raise InputError.at(source.name, message)
    return entries


def _date_in(name: str) -> date | None:
    with suppress(ValueError):
        if match := re.search(r"(?<!\d)(20\d\d)[-_]?(\d\d)[-_]?(\d\d)(?!\d)", name):
            return date(*map(int, match.groups()))
    return None


class _Registry:
    def __init__(self, file: str, entries: list[Entry], notes: Notes) -> None:
        self.file, self.notes = file, notes
        self.problems: list[Problem] = []
        self.place = file
        names = {fold(name): name for entry in entries if (name := _text(entry.get("reservoir")))}
        ids = Ids()
        self.ids = {key: ids.new(name) for key, name in names.items()}
        self.seen: set[str] = set()

    def report(self, key: str, message: str) -> None:
        self.problems.append(Problem(self.place, f"{key}: {message}"))

    def reservoir(self, number: int, entry: Entry) -> Located:
        name = _text(entry.get("reservoir"))
        # The file is one long line, so an entry's place is its position and name.
        self.place = f"{self.file}:{tr('entry {number}', number=number)} {name[:60]}".strip()
        if not name or fold(name) in self.seen:
            self.report("reservoir", tr("The name is missing or repeated. Give each entry its own."))
        self.seen.add(fold(name))
        declared: dict[str, Any] = {
            field: self.number(key, entry[key])
            for key, field in _FIGURES.items()
            if entry.get(key) not in (None, "")
        }
        for curve in self.list_of(entry, "operatingCurve", dict):
            title = _text(curve.get("operatingCurveName"))
            if not (field := _CURVES.get(fold(title))):
                self.notes.add(
                    tr("The curve '{title}' is of no known kind and was left out.", title=title[:60]), name
                )
            elif field in declared:
                self.report(
                    "operatingCurve", tr("An entry gives {key} twice. Keep one of the two.", key=title)
                )
            else:
                months = _MONTHS.split()
                declared[field] = one_or_twelve(
                    self.number(f"{title}, {month}", curve.get(month)) for month in months
                )
        values = {"id": self.ids.get(fold(name)), "name": name, "aggregate_of": self.members(entry)}
        return located(self.place, values | {"declared": located(self.place, declared)})

    def members(self, entry: Entry) -> list[str]:
        key = "listReservoirAggregate"
        if fold(_text(entry.get("isReservoirAggregate"))) == "no":
            return []
        names = [name for name in self.list_of(entry, key, str) if name.strip()]
        for name in names:
            if fold(name) not in self.ids and len(self.problems) < 50:
                missing = tr("There is no entry {name}.", name=name[:60])
                self.report(key, f"{missing} {nearest(name, self.ids)}")
        return [self.ids.get(fold(name), name) for name in names]

    def list_of(self, entry: Entry, key: str, kind: type) -> list[Any]:
        items = entry.get(key) or []
        if isinstance(items, list) and all(isinstance(item, kind) or item is None for item in items):
            return [item for item in items if item]
        self.report(key, tr("This is not a list as PARATEC gives it. Download the file again."))
        return []

    def number(self, key: str, value: Any) -> float:
        try:
            figure = _NUMBER.validate_python(value)
        except ValidationError as error:
            self.report(key, str(error.errors()[0]["ctx"]["error"]))
            return 0.0
        return round(figure, 9)  # XM's sums carry floating-point dust


def _text(value: Any) -> str:
    return " ".join(value.split()) if isinstance(value, str) else ""
