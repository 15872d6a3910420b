"""What only a whole round shows: a meter that two submissions use, and an asset that nobody declares."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from compliance.audit.entry import Entry, Meter
from compliance.audit.headings import squeezed
from compliance.engine.report import AssetEntry
from compliance.language import fold, listed, tr


@dataclass(frozen=True)
class SharedMeter:
    code: str
    claimants: tuple[tuple[Entry, str], ...]  # each with its plant or chain

    def message(self) -> str:
        names = (f"{entry.name} ({subject})" for entry, subject in self.claimants)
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
    return list(shared.values())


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
