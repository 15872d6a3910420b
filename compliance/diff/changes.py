"""Every difference between two declarations. `diff` shows them, and the `history` pack judges them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from compliance.diff.tables import NOISE, moved_rows
from compliance.diff.values import Change, ComparedValue, change_between, is_figures, months_apart, values_of
from compliance.language import tr
from compliance.model import Asset, Submission, Table
from compliance.model.pairing import counterpart


def between(old: Submission, new: Submission) -> Iterator[Change]:
    """Assets that went or came, then each value that moved. A value's `owner` is the asset in `new`."""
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
    old: Mapping[str, ComparedValue], new: Mapping[str, ComparedValue], renamed: Mapping[str, str]
) -> Iterator[Change]:
    for key in {**new, **old}:
        before, after = old.get(key), new.get(key)
        if before is None or after is None:
            yield change_between(before, after)
        elif _is_identical(before, after):
            continue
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


def _is_identical(old: ComparedValue, new: ComparedValue) -> bool:
    """A quick test for values that are exactly equal, as most are. Finding how two differ is far slower."""
    if isinstance(old.content, Table) and isinstance(new.content, Table):
        return old.content.frame.equals(new.content.frame)
    return not old.is_link and old.content == new.content


def _content(value: ComparedValue, renamed: Mapping[str, str]) -> Any:
    """The value's content, with renamed ids in a link replaced, so that a mere renaming is no change."""
    if not value.is_link:
        return value.content
    if isinstance(value.content, tuple):
        return tuple(sorted(renamed.get(id, id) for id in value.content))
    return renamed.get(value.content, value.content)
