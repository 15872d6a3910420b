"""What moved between two submissions."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from compliance.diff.sddp_model import compare_with_model, is_planning_model
from compliance.diff.tables import NOISE, moved_rows
from compliance.diff.values import (
    Change,
    Comparison,
    Value,
    change_between,
    is_figures,
    months_apart,
    values_of,
)
from compliance.language import tr
from compliance.model import Asset, Submission, Table
from compliance.model.pairing import counterpart

_ORDER = ("declared", "asset", "evidence")


def compare(old: Submission, new: Submission) -> Comparison:
    """Declared values first, then assets, then evidence."""
    models = is_planning_model(old), is_planning_model(new)
    if models[0] != models[1]:
        comparison = compare_with_model(old, new, "old" if models[0] else "new")
    else:
        # An import's date is the day of the import or of the study, which nobody declared.
        changes = (
            change for change in _changes(old, new) if not (all(models) and change.key == "declared_on")
        )
        comparison = Comparison(list(changes))
    ids = [change.owner.id if change.owner else "" for change in comparison.differences]
    turn = {id: index for index, id in enumerate(dict.fromkeys(ids))}
    comparison.differences.sort(key=lambda c: (_ORDER.index(c.group), turn[c.owner.id if c.owner else ""]))
    return comparison


def _changes(old: Submission, new: Submission) -> Iterator[Change]:
    pairs: list[tuple[Asset, Asset]] = []
    for asset in old.assets:
        if other := counterpart(asset, old, new):
            pairs.append((asset, other))
        else:
            yield Change("removed", asset, old_source=asset.where())
    renamed = {asset.id: other.id for asset, other in pairs}
    paired = set(renamed.values())
    yield from (
        Change("added", asset, new_source=asset.where()) for asset in new.assets if asset.id not in paired
    )
    yield from _moved(values_of(old, None), values_of(new, None), renamed)
    for asset, other in pairs:
        # Both sides go by the new asset, so that what it lost is listed with what it gained.
        yield from _moved(values_of(asset, other), values_of(other, other), renamed)


def _moved(
    old: Mapping[str, Value], new: Mapping[str, Value], renamed: Mapping[str, str]
) -> Iterator[Change]:
    for key in {**new, **old}:
        before, after = old.get(key), new.get(key)
        if before is None or after is None:
            yield change_between(before, after)
        elif isinstance(before.content, Table) and isinstance(after.content, Table):
            sides = tr("the old one"), tr("the new one")
            if details := tuple(moved_rows(before.content.frame, after.content.frame, sides)):
                yield change_between(before, after, details=details)
        elif is_figures(before.content) and is_figures(after.content):
            if np.shape(before.content) != np.shape(after.content):
                yield change_between(before, after)
            elif not (same := np.isclose(before.content, after.content, rtol=0, atol=NOISE)).all():
                yield change_between(before, after, months=months_apart(same))
        elif _content(before, renamed) != after.content:
            yield change_between(before, after)


def _content(value: Value, renamed: Mapping[str, str]) -> Any:
    """A link to an asset that only changed its id has not moved."""
    if not value.is_link:
        return value.content
    if isinstance(value.content, tuple):
        return tuple(sorted(renamed.get(id, id) for id in value.content))
    return renamed.get(value.content, value.content)
