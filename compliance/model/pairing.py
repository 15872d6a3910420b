"""Finding the same asset in another submission."""

from typing import TypeVar

from compliance.language import fold
from compliance.model.base import Asset
from compliance.model.submission import Submission

A = TypeVar("A", bound=Asset)


def counterpart(asset: A, submission: Submission, other: Submission) -> A | None:
    """The asset of its kind in `other` with its id; failing that, the only unpaired one with its name."""
    kind = type(asset)
    if same_id := other.find(kind, asset.id):
        return same_id

    def namesakes(among: Submission, absent_from: Submission) -> list[A]:
        return [
            candidate
            for candidate in getattr(among, asset.block)
            if not absent_from.find(kind, candidate.id) and _name(candidate) == _name(asset)
        ]

    found = namesakes(other, submission)
    return found[0] if len(found) == 1 == len(namesakes(submission, other)) else None


def _name(asset: Asset) -> str:
    return fold((asset.name or asset.id).replace("_", " "))
