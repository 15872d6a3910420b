"""A rule's figures as a report stores them, and in words."""

import math
from collections.abc import Callable, Iterable

from compliance.core.dates import one_or_twelve
from compliance.engine.report import Figure
from compliance.language import listed, month_names, number, tr
from compliance.model.base import unit_shown

Figures = float | Iterable[float]
Gap = str | list[bool]  # how far one figure is out, with its unit; or which of twelve months are


def figure(value: Figures | None) -> Figure:
    """Plain floats without binary noise, so that a report's bytes do not depend on the machine."""
    if value is None:
        return None
    values = [round(float(item), 9) + 0.0 for item in (value if isinstance(value, Iterable) else [value])]
    if not all(map(math.isfinite, values)):
        return None
    return tuple(values) if isinstance(value, Iterable) else values[0]


def quantity(value: Figure | str, unit: str = "", written: Callable[[float], str] = number) -> str:
    """A figure with its unit, in the active language. Twelve equal months are shown once."""
    if value is None or isinstance(value, str):
        return value or ""
    shown = one_or_twelve(value) if isinstance(value, tuple) and len(value) == 12 else value
    values = shown if isinstance(shown, list | tuple) else (shown,)
    return f"{'; '.join(map(written, values))} {unit_shown(unit)}".strip()


def months_where(flags: Iterable[bool]) -> str:
    """The names of the months whose flag is set; empty if there are none."""
    names = [name for name, flag in zip(month_names(), flags, strict=True) if flag]
    return tr("every month") if len(names) == 12 else listed(names, 12)


def gap_words(gap: Gap) -> str:
    return tr(" by {gap}", gap=gap) if isinstance(gap, str) else tr(" in {months}", months=months_where(gap))


def beyond_limit(what: str, gap: Gap, limit: str, *, is_upper: bool) -> tuple[str, str]:
    """The message and the fix for a figure beyond a `limit`, which `what` describes."""
    if is_upper:
        message = tr("It exceeds {what}{gap}.", what=what, gap=gap_words(gap))
        return message, tr("Declare at most {value}, or correct the evidence.", value=limit)
    message = tr("It falls short of {what}{gap}.", what=what, gap=gap_words(gap))
    return message, tr("Declare at least {value}, or correct the evidence.", value=limit)
