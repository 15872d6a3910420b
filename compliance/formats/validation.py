"""A located document into the model, going on past each fault so that one run reports them all."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from compliance.model import Asset, Node, Submission, Table
from compliance.model.base import Located
from compliance.model.faults import explain, models_in
from compliance.model.links import link_problems
from compliance.model.plant import Chain, Outage
from compliance.model.reservoir import Intake
from compliance.model.submission import KINDS
from compliance.model.waterways import MinorSeries
from compliance.problems import Problem

N = TypeVar("N", bound=Node)

# What stands in for a required value that is missing or faulty, so that the rest of its block is checked too.
# Each is one that no other value can contradict. None is ever part of an accepted submission.
_STAND_INS: dict[type[Node], dict[str, Any]] = {
    Submission: {"format": 1, "agent": {"name": "?"}, "declared_on": "2000-01-01"},
    Intake: {"orientation": "horizontal", "invert_level_m": 0, "method": "own_study"},
    MinorSeries: {"method": "area_ratio"},
    Outage: {"start": "1800-01-01", "end": "2200-01-01"},
}
_REQUIRED_IDS = ("id", "from", "to", "principal")


def validate(document: Located) -> tuple[Submission, list[Problem]]:
    """As much of the submission as is sound, and every problem. With problems, do not run rules on it."""
    salvage = _Salvage(document.unread)
    top = _without(document, ())
    for kind in KINDS:
        if isinstance(entries := document.get(kind.block), list):
            place = document.places.get(kind.block, document.place)
            top[kind.block] = [asset for entry in entries if (asset := salvage.asset(kind, entry, place))]
    heading_problems = problems_alone(Submission, top)
    submission = salvage.sound_part(Submission, top)
    assert submission is not None
    links = link_problems(submission, salvage.unread_ids, salvage.nameless)
    return submission, [*heading_problems, *salvage.problems, *links]


def problems_alone(model: type[Node], data: Located) -> list[Problem]:
    """Those of one block, with no regard to its links."""
    return _problems(model, data, data.place, _faults(model, data))


def one_for_each_mistake(problems: Sequence[Problem]) -> Iterator[Problem]:
    """For a workbook. A form's cell keeps its first problem, under its label; the others follow from it."""
    seen = set()
    for problem in problems:
        if not (label := getattr(problem.source, "label", "")):
            yield problem
        elif problem.source not in seen:
            seen.add(problem.source)
            yield Problem(problem.source, f"{label}: {problem.message}")


class _Salvage:
    """Keeps all that is sound in faulty blocks, and notes what the checks of links cannot rely on."""

    def __init__(self, unread_blocks: set[str]) -> None:
        self.problems: list[Problem] = []
        self.unread_ids: set[str] = set()  # stand-ins, and assets that may have lost units or been dropped
        self.nameless = set(unread_blocks)  # blocks that may lack an id, which any link may have meant

    def asset(self, kind: type[Asset], entry: Any, place: str) -> Asset | None:
        try:
            asset: Asset | None = kind.model_validate(entry)
            faults = []
        except ValidationError as error:
            asset, faults = self.sound_part(kind, entry), error.errors()
        self.problems += _problems(kind, entry, place, faults)
        if isinstance(entry, dict):
            keys = {key for fault in faults for key in fault["loc"][:1]} | set(getattr(entry, "unread", ()))
            if asset is None or "units" in keys or not keys <= kind.field_names().keys():
                self.unread_ids.add(asset.id if asset else str(entry.get("id")))
            if "id" in keys:
                self.nameless.add(kind.block)
        return asset

    def sound_part(self, model: type[N], data: Any) -> N | None:
        """The block without its faulty keys, at any depth. None if it cannot do without them."""
        try:
            return model.model_validate(data)
        except ValidationError as error:
            faulty = {str(fault["loc"][0]) for fault in error.errors() if fault["loc"]}
        if not isinstance(data, Located):
            return None
        rest = _without(data, faulty)
        for key in sorted(faulty & model.field_names().keys()):
            rest[key] = self._inner_part(model, key, data.get(key)) or self._stand_in(model, key)
        with suppress(ValidationError):
            return model.model_validate(rest)
        return None

    def _inner_part(self, model: type[Node], key: str, value: Any) -> Any:
        """Of a block, or a list of blocks. A table goes whole: it would be misread with a setting less."""
        annotation = model.model_fields[model.field_names()[key]].annotation
        inner = next(models_in(annotation), Table)
        if inner is Table or not issubclass(inner, Node):
            return None
        if get_origin(annotation) is not tuple:
            return self.sound_part(inner, value)
        entries = value if isinstance(value, list) else []
        return [part for entry in entries if (part := self.sound_part(inner, entry))]

    def _stand_in(self, model: type[Node], key: str) -> Any:
        if key in _REQUIRED_IDS:
            return self._new_id()
        if (model, key) == (Chain, "plants"):
            return [self._new_id(), self._new_id()]
        return _STAND_INS.get(model, {}).get(key)

    def _new_id(self) -> str:
        self.unread_ids.add(id := f"?{len(self.unread_ids) + 1}")
        return id


def _faults(model: type[Node], data: Any) -> list[ErrorDetails]:
    try:
        model.model_validate(data)
    except ValidationError as error:
        return error.errors()
    return []


def _problems(model: type[Node], data: Any, place: str, faults: list[ErrorDetails]) -> list[Problem]:
    problems = []
    for fault in faults:
        at, is_unread = _find(data, fault["loc"], place)
        if not (is_unread and fault["type"] == "missing"):
            problems.append(Problem(at, explain(model, fault, named=not getattr(at, "label", ""))))
    return problems


def _without(data: Located, keys: Collection[str]) -> Located:
    rest = Located(data.place)
    rest.places, rest.unread = data.places, data.unread
    rest.update({key: value for key, value in data.items() if key not in keys})
    return rest


def _find(data: Any, path: Sequence[int | str], place: str) -> tuple[str, bool]:
    """The deepest known place along `path`, and whether its reader could not read the last key."""
    is_unread = False
    for part in path:
        if isinstance(data, Located):
            place = data.places.get(str(part)) or data.place or place
            is_unread = part in data.unread
            data = data.get(str(part), data)  # a union's tag is in the path and not in the data
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
            place = getattr(data, "place", place)
    return place, is_unread
