"""Plain data as the YAML that a person would write."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from compliance.core.text import visible

WIDTH = 110
_BARE = re.compile(r"[^\W\d][\w./*()-]*( [\w./*()-]+)*")
_RESERVED = {"null", "true", "false", "yes", "no", "on", "off", "y", "n"}


def figure(value: float) -> str:
    """The fewest digits that read back as the same number, with no exponent."""
    return format(Decimal(repr(float(value))), "zf").removesuffix(".0")


def inline(value: Any) -> str:
    """Any value on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(key)}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    if isinstance(value, Integral | date):
        return str(value)
    if isinstance(value, Real):
        return figure(float(value))
    text = str(value)
    if _BARE.fullmatch(text) and text.lower() not in _RESERVED:
        return text
    return '"' + "".join(map(_escaped, text)) + '"'


def _escaped(letter: str) -> str:
    if letter in '"\\':
        return "\\" + letter
    return visible(letter)


def block(mapping: Mapping[str, Any]) -> Iterator[str]:
    """A key a line. Lists of plain values stay on one line while they fit."""
    for key, value in mapping.items():
        lines = list(_nested(value))
        if lines:
            yield f"{inline(key)}:"
            yield from (f"  {line}" for line in lines)
        else:
            yield f"{inline(key)}: {inline(value)}"


def _nested(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from block(value)
    elif isinstance(value, list | tuple):
        has_blocks = any(isinstance(item, Mapping) for item in value)
        for item in value if has_blocks or len(inline(value)) > WIDTH else ():
            first, *rest = block(item) if item and isinstance(item, Mapping) else [inline(item)]
            yield f"- {first}"
            yield from (f"  {line}" for line in rest)


def comment(text: str) -> list[str]:
    """Lines that stay a comment whatever the text holds."""
    return [f"# {visible(line, ' ')}".rstrip() for line in text.splitlines()]
