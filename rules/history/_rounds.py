"""The two declarations, compared once for all the pack's rules."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import pandas as pd

from compliance import Case, Submission
from compliance.kit import Asset, changes, counterpart


@dataclass(frozen=True, eq=False)
class Difference:
    """One key that moved. `old` and `new` are its asset in each round, or the submissions themselves."""

    change: changes.Change
    old: Any
    new: Any
    rounds: "Rounds"

    @property
    def key(self) -> str:
        return self.change.key or ""

    @property
    def is_in_both(self) -> bool:
        return self.change.change == "changed"

    def frames(self) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """The old rows and the new, where the key is an asset's table in both rounds."""
        if not self.change.details or "." in self.key:
            return None
        return getattr(self.old, self.key).frame, getattr(self.new, self.key).frame


@dataclass(frozen=True)
class Exemption:
    """Why a difference in one of these keys cannot matter, where `holds`. A key may be a pattern with *."""

    reason: str
    keys: tuple[str, ...]
    holds: Callable[[Difference], object] = lambda _: True

    def covers(self, difference: Difference) -> bool:
        is_named = any(fnmatchcase(difference.key, key) for key in self.keys)
        return is_named and bool(self.holds(difference))


class Rounds:
    def __init__(self, case: Case) -> None:
        assert case.previous is not None
        self.old, self.new = case.previous, case.submission
        self.parameters, self.tolerances = case.parameters, case.tolerances
        self._by_asset: dict[str | None, list[Difference]] = defaultdict(list)
        self._covered: dict[tuple[Exemption, Difference], bool] = {}
        for change in changes.between(self.old, self.new):
            if change.owner is None:
                self._by_asset[None].append(Difference(change, self.old, self.new, self))
            elif change.key:
                old = counterpart(change.owner, self.new, self.old)
                self._by_asset[change.owner.id].append(Difference(change, old, change.owner, self))

    def of(self, asset: Asset | None) -> Sequence[Difference]:
        """What moved in an asset of this round, or with None in the submission's heading."""
        return self._by_asset.get(asset.id if asset else None, ())

    def exemption(self, difference: Difference, among: Sequence[Exemption]) -> Exemption | None:
        """The first that covers it."""
        for exemption in among:
            if (exemption, difference) not in self._covered:
                self._covered[exemption, difference] = exemption.covers(difference)
            if self._covered[exemption, difference]:
                return exemption
        return None


def rounds_of(case: Case) -> Rounds:
    kept = case.shared(_kept_rounds)
    if not kept:
        kept.append(Rounds(case))
    return kept[0]


def _kept_rounds(_: Submission) -> list[Rounds]:
    return []


def this_round(old: Asset, case: Case) -> Asset | None:
    """The asset of this round that one of the previous round became."""
    assert case.previous is not None
    return counterpart(old, case.previous, case.submission)
