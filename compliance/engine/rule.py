"""Declaring a rule."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from compliance.engine.case import Case, Outcome
from compliance.engine.report import Figure, Result
from compliance.model import Asset

A = TypeVar("A", bound=Asset)
Proposal = Callable[[Result, Case], Figure]
DECLARED_RULES = "__rules__"  # a module's own list, since a later function may take an earlier one's name


@dataclass(frozen=True)
class Unless:
    """A kind of asset that a rule does not apply to. `reason` is the result's message."""

    reason: str
    holds: Callable[[Any, Case], object]


@dataclass(frozen=True)
class Rule:
    id: str
    on: tuple[type[Asset], ...]
    cites: str
    checks: str | None
    reading: str
    title: str
    function: Callable[[Any, Case], Outcome]
    unless: tuple[Unless, ...]
    proposes: Proposal | None
    limits: str | None
    on_previous: bool
    with_previous: bool = False
    any_owner: bool = False


def as_computed(result: Result, case: Case) -> Figure:
    """Proposes the computed value, to three decimals or, under 1, to six. Never a negative volume."""
    values = result.computed if isinstance(result.computed, tuple) else (result.computed or 0.0,)
    if result.unit == "hm3" and min(values) < 0:
        return None
    rounded = tuple(round(value, 3 if abs(value) >= 1 else 6) for value in values)
    return rounded if isinstance(result.computed, tuple) else rounded[0]


def rule(
    id: str,
    *,
    on: type[A] | tuple[type[A], ...],
    cites: str = "",
    checks: str | None = None,
    reading: str = "",
    unless: Unless | tuple[Unless, ...] = (),
    proposes: Proposal | None = None,
    limits: str | None = None,
    on_previous: bool = False,
    with_previous: bool = False,
    any_owner: bool = False,
) -> Callable[[Callable[[Any, Case], Outcome]], Rule]:
    """Declare a rule that runs once on each asset of the kinds `on`. Its docstring says what it requires.

    `cites` is the clause. `checks` is the key that it judges, which gives the result its declared value, unit
    and place. `reading` states any interpretation that is not the regulation's own. `unless` names the assets
    that it does not apply to. `proposes` turns its result into a figure for `compute`, which also keeps the
    key that it `limits` from failing it. `on_previous` runs it on the previous declaration's assets instead.
    `with_previous` runs it only where there is a previous declaration. Both reach another agent's assets too,
    and so does a rule with `any_owner`.
    """
    kinds = on if isinstance(on, tuple) else (on,)
    for kind in kinds:
        if checks and checks not in (*kind.declared_keys(), *kind.model_fields):
            raise ValueError(f"rule {id}: {kind.__name__} declares no {checks!r}")
    exemptions = unless if isinstance(unless, tuple) else (unless,)

    def declare(function: Callable[[Any, Case], Outcome]) -> Rule:
        title = " ".join((inspect.getdoc(function) or id).split("\n\n")[0].split())
        made = Rule(
            id,
            kinds,
            cites,
            checks,
            reading,
            title,
            function,
            exemptions,
            proposes,
            limits,
            on_previous,
            with_previous,
            any_owner,
        )
        getattr(function, "__globals__", {}).setdefault(DECLARED_RULES, []).append(made)
        return made

    return declare
