"""An asset as a flat list of values, and one value that moved."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

import numpy as np

from compliance.model import Asset, Node, Table
from compliance.model.base import Link, unit_of

_BY_YEAR = ("demand_by_year_m3s",)


@dataclass(frozen=True)
class ComparedValue:
    owner: Asset | None  # None for the heading of the submission
    key: str  # its path in the document, such as declared.useful_volume_hm3
    label: str
    content: Any
    source: str
    is_link: bool = False

    @property
    def unit(self) -> str:
        return "" if isinstance(self.content, Table) else unit_of(self.key)


@dataclass(frozen=True)
class Change:
    """A value, or a whole asset if `key` is None."""

    change: Literal["changed", "added", "removed"]
    owner: Asset | None
    key: str | None = None
    label: str = ""
    old: Any = None
    new: Any = None
    unit: str = ""
    old_source: str | None = None
    new_source: str | None = None
    details: tuple[str, ...] = ()  # in words, for what two figures cannot show
    months: tuple[int, ...] | None = None  # from 0, if the others differ only in their printing

    @property
    def group(self) -> Literal["asset", "declared", "evidence"]:
        if self.key is None:
            return "asset"
        return "declared" if self.key.startswith("declared.") else "evidence"


@dataclass
class Comparison:
    differences: list[Change] = field(default_factory=list)
    # The rest is filled only against a planning model, which holds less than a declaration, and more.
    planning_model: Literal["old", "new"] | None = None
    not_compared: list[Change] = field(default_factory=list)
    pairs: list[tuple[str, str]] = field(default_factory=list)  # ids, old and new


def change_between(old: ComparedValue | None, new: ComparedValue | None, **more: Any) -> Change:
    named = new or old
    assert named is not None
    return Change(
        "changed" if old and new else "added" if new else "removed",
        named.owner,
        named.key,
        named.label,
        _plain(old.content) if old else None,
        _plain(new.content) if new else None,
        named.unit,
        old.source if old else None,
        new.source if new else None,
        **more,
    )


def _plain(content: Any) -> Any:
    """As JSON takes it. A table is the names of its files."""
    if isinstance(content, Table):
        return ", ".join(content.file)
    if isinstance(content, tuple):
        return list(content)
    return content.isoformat() if isinstance(content, date) else content


def values_of(node: Node, owner: Asset | None, prefix: str = "", title: str = "") -> dict[str, ComparedValue]:
    """Every value given, by its key. Lists whose order means nothing come sorted."""
    values: dict[str, ComparedValue] = {}
    for written, name in node.field_names().items():
        content = getattr(node, name)
        if content is None or content == () or (name == "id" and prefix) or _holds(content, Asset):
            continue
        key, label = prefix + written, title + node.label(name)
        if isinstance(content, Node) and not isinstance(content, Table):
            values |= values_of(content, owner, f"{key}.", title)
        elif _holds(content, Node):
            for tag, part in _tagged(content):
                values |= _values_of_part(part, owner, f"{key}.{tag}.", f"{label}, {tag}: ")
        elif isinstance(content, dict):
            source = node.where(name)
            for part, item in content.items():
                values[f"{key}.{part}"] = ComparedValue(owner, f"{key}.{part}", f"{key}.{part}", item, source)
        else:
            if isinstance(content, tuple) and not (is_monthly(key, content) or key in _BY_YEAR):
                content = tuple(sorted(content))
            values[key] = ComparedValue(
                owner, key, label, content, node.where(name), bool(node.mark(name, Link))
            )
    return values


def _values_of_part(part: Node, owner: Asset | None, prefix: str, title: str) -> dict[str, ComparedValue]:
    """A unit that gives its id alone still counts."""
    if values := values_of(part, owner, prefix, title):
        return values
    return {
        f"{prefix}id": ComparedValue(
            owner, f"{prefix}id", title + part.label("id"), dict(part)["id"], part.where()
        )
    }


def is_figures(content: Any) -> bool:
    items = content if isinstance(content, list | tuple) else [content]
    return bool(items) and all(isinstance(item, int | float) for item in items)


def months_apart(agrees: np.ndarray) -> tuple[int, ...] | None:
    return tuple(np.flatnonzero(~agrees).tolist()) if agrees.size == 12 else None


def is_monthly(key: str, content: Any) -> bool:
    is_twelve = isinstance(content, list | tuple) and len(content) == 12 and is_figures(content)
    return is_twelve and not key.endswith(("penstock_flows_m3s", "nameplate_flows_m3s", *_BY_YEAR))


def _holds(content: Any, kind: type) -> bool:
    return isinstance(content, tuple) and isinstance(content[0], kind)


def _tagged(parts: tuple[Node, ...]) -> Iterator[tuple[str, Node]]:
    """Intakes and units go by their ids; outages, which have none, by their first day."""
    seen: dict[str, int] = {}
    for part in sorted(parts, key=lambda part: repr(part.model_dump())):
        tag = str(dict(part).get("id") or dict(part)["start"])
        seen[tag] = seen.get(tag, 0) + 1
        yield (tag if seen[tag] == 1 else f"{tag}/{seen[tag]}"), part
