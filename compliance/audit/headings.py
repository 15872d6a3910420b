"""Whose each submission is and of what date, read ahead to name the round and to pair it with the last."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from compliance.core.files import Files, open_files
from compliance.engine.agents import squeezed
from compliance.formats.loading import read_document
from compliance.formats.validation import validate


@dataclass(frozen=True)
class Heading:
    agent: str
    code: str | None
    year: int
    assets: frozenset[str]
    plants: frozenset[str] = frozenset()

    def is_of(self, other: "Heading") -> bool:
        """Whether both are one agent's: by code where both give one, else by name without its legal form."""
        if self.code and other.code:
            return squeezed(self.code) == squeezed(other.code)
        return squeezed(self.agent) == squeezed(other.agent)

    def overlaps(self, other: "Heading") -> bool:
        """Whether both may declare the same thing. Two plants are not the same for sharing a river."""
        if self.plants and other.plants:
            return bool(self.plants & other.plants)
        return not (self.assets and other.assets) or bool(self.assets & other.assets)


def read_heading(path: Path) -> Heading | None:
    """None if it cannot be read. The full check then says why."""
    try:
        return heading_in(open_files(path))
    except Exception:
        return None


def heading_in(files: Files) -> Heading | None:
    try:
        submission = validate(read_document(files)[0])[0]
    except Exception:
        return None
    agent = submission.agent
    if agent.name == "?" or submission.declared_on.isoformat() == "2000-01-01":  # validation's stand-ins
        return None
    ids = frozenset(asset.id for asset in submission.assets if asset.owner is None)
    plants = ids & {plant.id for plant in submission.plants}
    return Heading(agent.name, agent.code, submission.declared_on.year, ids, plants)


def commonest_year(headings: Iterable[Heading | None]) -> int | None:
    """The year that most submissions are of. On a tie, the later one."""
    counts = Counter(heading.year for heading in headings if heading)
    return max(counts, key=lambda year: (counts[year], year), default=None)
