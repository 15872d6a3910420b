"""A located document into the model, going on past each fault so that one run reports them all."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError

from compliance.model import Node, Submission
from compliance.model.base import Located
from compliance.model.faults import explain
from compliance.model.links import link_problems
from compliance.model.submission import KINDS
from compliance.problems import Problem

N = TypeVar("N", bound=Node)

# Lets the assets of a document with a faulty heading be checked too. Never part of an accepted submission.
_STAND_IN = {"format": 1, "agent": {"name": "?"}, "declared_on": "2000-01-01"}


def validate(document: Located) -> tuple[Submission, list[Problem]]:
    """As much of the submission as is sound, and every problem. With problems, do not run rules on it."""
    problems: list[Problem] = []
    faulty_ids: set[str] = set()
    nameless: set[str] = set()  # the blocks with an asset that lacks its id, which any link may have meant
    top = _without(document, ())
    for kind in KINDS:
        if isinstance(entries := document.get(kind.block), list):
            top[kind.block] = []
            for entry in entries:
                asset, faults = _salvage(kind, entry, document.places.get(kind.block, document.place))
                problems += faults
                top[kind.block] += [asset] if asset else []
                if faults and isinstance(entry, dict):
                    faulty_ids.add(str(entry.get("id")))
                    nameless |= {kind.block} if not entry.get("id") else set()
    submission, faults = _salvage(Submission, top, document.place, _STAND_IN)
    assert submission is not None
    return submission, [*faults, *problems, *link_problems(submission, faulty_ids, nameless)]


def one_for_each_mistake(problems: Sequence[Problem]) -> Iterator[Problem]:
    """For a workbook. A form's cell keeps its first problem, under its label; the others follow from it."""
    seen = set()
    for problem in problems:
        if not (label := getattr(problem.source, "label", "")):
            yield problem
        elif problem.source not in seen:
            seen.add(problem.source)
            yield Problem(problem.source, f"{label}: {problem.message}")


def _salvage(
    model: type[N], data: Any, place: str, stand_in: dict[str, Any] | None = None
) -> tuple[N | None, list[Problem]]:
    """The node; or its problems, and the node without its faulty keys if it can do without them."""
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        faults = error.errors()
    places = [_place(data, fault["loc"], place) for fault in faults]
    problems = [
        Problem(at, explain(model, fault, named=not getattr(at, "label", "")))
        for at, fault in zip(places, faults, strict=True)
    ]
    if not isinstance(data, Located):
        return None, problems
    rest = _without(data, [fault["loc"][0] for fault in faults if fault["loc"]])
    for key, value in (stand_in or {}).items():
        rest.setdefault(key, value)
    try:
        return model.model_validate(rest), problems
    except ValidationError:
        return None, problems


def _without(data: Located, keys: Sequence[object]) -> Located:
    rest = Located(data.place)
    rest.places = data.places
    rest.update({key: value for key, value in data.items() if key not in keys})
    return rest


def _place(data: Any, path: Sequence[int | str], place: str) -> str:
    """The deepest known place along `path`."""
    for part in path:
        if isinstance(data, Located):
            place = data.places.get(str(part)) or data.place or place
            data = data.get(str(part), data)  # a union's tag is in the path and not in the data
        elif isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
            place = getattr(data, "place", place)
    return place
