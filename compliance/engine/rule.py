"""Declaring a rule."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from compliance.engine.case import Case, Outcome
from compliance.model import Asset

A = TypeVar("A", bound=Asset)


@dataclass(frozen=True)
class Rule:
    id: str
    on: tuple[type[Asset], ...]
    cites: str
    checks: str | None
    reading: str
    title: str
    function: Callable[[Any, Case], Outcome]


def rule(
    id: str,
    *,
    on: type[A] | tuple[type[A], ...],
    cites: str = "",
    checks: str | None = None,
    reading: str = "",
) -> Callable[[Callable[[Any, Case], Outcome]], Rule]:
    """Declare a rule that runs once on each asset of the kinds `on`. Its docstring says what it requires.

    `cites` is the clause. `checks` is the key under `declared` that it judges, which gives the result its
    declared value, unit and place. `reading` states any interpretation that is not the regulation's own.
    """
    kinds = on if isinstance(on, tuple) else (on,)
    for kind in kinds:
        declared = kind.model_fields.get("declared")
        if checks and checks not in getattr(declared and declared.annotation, "model_fields", ()):
            raise ValueError(f"rule {id}: {kind.__name__} declares no {checks!r}")

    def declare(function: Callable[[Any, Case], Outcome]) -> Rule:
        title = " ".join((inspect.getdoc(function) or id).split("\n\n")[0].split())
        return Rule(id, kinds, cites, checks, reading, title, function)

    return declare
