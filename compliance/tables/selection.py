"""Picking one resource, river or reservoir out of files that hold many."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compliance.language import fold, listed, tr
from compliance.problems import InputError
from compliance.tables.grid import Positions
from compliance.tables.source import Resource, Source


@dataclass(frozen=True)
class Choice:
    resources: frozenset[Resource] = frozenset()
    strays: frozenset[Resource] = frozenset()  # others with its name, or with its code but for a mark

    @property
    def matched(self) -> tuple[str, ...]:
        """Codes, then names."""
        codes, names = (sorted({resource[at] for resource in self.resources}) for at in (0, 1))
        return tuple(filter(None, dict.fromkeys(codes + names)))

    def positions(self, source: Source) -> Positions:
        found = [source.resources[resource] for resource in self.resources if resource in source.resources]
        return np.sort(np.concatenate([np.array([], np.intp), *found]))


class Directory:
    """Every resource in some files. One file may give its code, another its name, and a third both."""

    def __init__(self, sources: Sequence[Source]) -> None:
        resources = dict.fromkeys(resource for source in sources for resource in source.resources)
        self.folded = {resource: (fold(resource[0]), fold(resource[1])) for resource in resources}
        self.names = tuple(sorted({text for resource in resources for text in resource if text}))

    def choose(self, wanted: str, place: str) -> Choice:
        key, pairs = fold(wanted), self.folded.values()
        codes = {code for code, _ in pairs if code == key != ""} or {
            code for code, name in pairs if code and name == key != ""
        }
        if len(codes) > 1:
            message = tr(
                "{name} is the name of several resources: {codes}. Use the code.",
                name=wanted,
                codes=listed(sorted(code.upper() for code in codes)),
            )
            raise InputError.at(place, message)
        shared = {name for code, name in pairs if code and code not in codes}
        names = ({name for code, name in pairs if code in codes} - shared | {key}) - {""}
        chosen = frozenset(
            r for r, (code, name) in self.folded.items() if (code in codes if code else name in names)
        )
        marks = set().union(*(self._marks[resource] for resource in chosen))
        return Choice(chosen, frozenset(r for r in self.folded if marks & self._marks[r]) - chosen)

    @cached_property
    def _marks(self) -> dict[Resource, set[str]]:
        """The letters and digits of each one's code and name."""
        return {r: {re.sub(r"[\W_]", "", text) for text in pair} - {""} for r, pair in self.folded.items()}

    def only(self, place: str, is_metering: bool) -> Choice:
        """The one resource that there is."""
        code, name = max(self.folded)
        choice = self.choose(code or name, place)
        if len(choice.resources) < len(self.folded):
            names = listed(dict.fromkeys(name or code for code, name in self.folded))
            cure = (
                tr("Set meter_code or select to one of them.")
                if is_metering
                else tr("Set select to one of them.")
            )
            raise InputError.at(
                place, f"{tr('The table holds several series: {names}.', names=names)} {cure}"
            )
        return choice
