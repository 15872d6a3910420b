"""What only a whole round shows: a meter that two submissions use, and an asset that nobody declares."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compliance.audit.entry import Entry, Meter, MeterSeries
from compliance.engine.agents import squeezed
from compliance.engine.report import AssetEntry
from compliance.hydrology.copies import is_copy
from compliance.language import fold, listed, tr

_FEWEST_HOURS = 5  # fewer may be equal by chance


@dataclass(frozen=True)
class SharedMeter:
    code: str
    claimants: tuple[tuple[Entry, str], ...]  # each with its plant or chain
    by_values: bool = False  # their codes differ, and their readings do not

    def message(self) -> str:
        names = (f"{entry.name} ({subject})" for entry, subject in self.claimants)
        if self.by_values:
            return tr(
                "One series of meter readings is given more than once: {claimants}.", claimants=listed(names)
            )
        return tr(
            "The meter {code} is claimed more than once: {claimants}.",
            code=self.code,
            claimants=listed(names),
        )


@dataclass(frozen=True)
class Undeclared:
    """An asset that a submission says is another agent's, and that this other does not declare."""

    entry: Entry
    asset: AssetEntry
    lookalikes: tuple[str, ...]  # submissions of third agents that declare one of its name

    def message(self) -> str:
        said = {"name": self.entry.name, "id": self.asset.id, "owner": self.asset.owner}
        if not self.lookalikes:
            return tr(
                "{name} says that {id} belongs to {owner}, and nobody in the round declares it.", **said
            )
        return tr(
            "{name} says that {id} belongs to {owner}, but it is {others} that declares one so named.",
            others=listed(self.lookalikes),
            **said,
        )


def shared_meters(entries: Sequence[Entry]) -> list[SharedMeter]:
    used: dict[str, list[tuple[Entry, Meter]]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.name):
        for meter in entry.meters:
            used[fold(meter.code)].append((entry, meter))
    shared: dict[frozenset[tuple[str, str]], SharedMeter] = {}
    for uses in used.values():
        owners = {(entry.name, meter.subject): (entry, meter.subject) for entry, meter in uses}
        if len({name for name, _ in owners}) > 1:  # once, though its code and its name both clash
            shared.setdefault(frozenset(owners), SharedMeter(uses[0][1].code, tuple(owners.values())))
    for uses in _alike_in_values(entries):
        owners = {(entry.name, meter.subject): (entry, meter.subject) for entry, meter in uses}
        is_known = any(owners.keys() <= known for known in shared)
        if len({name for name, _ in owners}) > 1 and not is_known:
            shared[frozenset(owners)] = SharedMeter(uses[0][1].code, tuple(owners.values()), by_values=True)
    return list(shared.values())


def _alike_in_values(entries: Sequence[Entry]) -> list[list[tuple[Entry, Meter]]]:
    """The round's series in groups, each of which is a copy of another in its group."""
    groups: list[list[tuple[Entry, MeterSeries]]] = []
    for entry in sorted(entries, key=lambda entry: entry.name):
        for series in entry.series:
            alike = (group for group in groups if any(_is_one_series(series, other) for _, other in group))
            if group := next(alike, None):
                group.append((entry, series))
            else:
                groups.append([(entry, series)])
    return [[(entry, series.meter) for entry, series in group] for group in groups]


def _is_one_series(first: MeterSeries, second: MeterSeries) -> bool:
    """Whether two meters gave the same readings: equal ones with enough generation, or a rounded copy."""
    is_equal = np.array_equal(first.hours, second.hours) and np.array_equal(
        first.energy_kwh, second.energy_kwh
    )
    if is_equal:
        return int(np.count_nonzero(first.energy_kwh)) >= _FEWEST_HOURS
    return is_copy(first.hours, first.energy_kwh, second.hours, second.energy_kwh)


def undeclared(entries: Sequence[Entry]) -> Iterator[Undeclared]:
    declared: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in entries:
        for asset in entry.assets:
            for mark in _marks(asset) if asset.owner is None else ():
                declared[mark].append(entry)
    for entry in sorted(entries, key=lambda entry: entry.name):
        for asset in (asset for asset in entry.assets if asset.owner is not None):
            others = [other for mark in _marks(asset) for other in declared[mark] if other is not entry]
            if not any(_is_named(other, asset.owner or "") for other in others):
                yield Undeclared(entry, asset, tuple(sorted({other.name for other in others})))


def _marks(asset: AssetEntry) -> set[tuple[str, str]]:
    return {(asset.kind, squeezed(text)) for text in (asset.id, asset.name) if text}


def _is_named(entry: Entry, owner: str) -> bool:
    return squeezed(owner) in {squeezed(text) for text in (entry.agent, entry.agent_code) if text}
