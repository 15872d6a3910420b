"""The document as a whole."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Protocol, Self, TypeVar

from pydantic import BeforeValidator, Field, PrivateAttr

from compliance.core.files import InputFile
from compliance.language import tr
from compliance.model.base import About, Asset, Node
from compliance.model.plant import Chain, EnergyTarget, Plant
from compliance.model.reservoir import Reservoir
from compliance.model.table import Table, TableData, TableKind, TableOf
from compliance.model.values import Day, Month, Text
from compliance.model.waterways import Conduit, MinorSeries, Pump, River, Withdrawal
from compliance.problems import InputError

A = TypeVar("A", bound=Asset)
KINDS: tuple[type[Asset], ...] = (Reservoir, Plant, Chain, River, MinorSeries, Conduit, Pump, Withdrawal)


def _format_1(value: Any) -> int:
    if str(value).strip() not in ("1", "1.0"):
        raise ValueError(tr("This version reads format 1. Write 1 here, or upgrade the tool."))
    return 1


class Record(Protocol):
    """The regulator's own metering."""

    files: tuple[InputFile, ...]

    def for_meter(self, meter_code: str | None) -> TableData: ...


@dataclass(frozen=True)
class OfficialFlows:
    """What the regulator's own record of flows has for one submission."""

    files: tuple[InputFile, ...]
    rivers: tuple[str, ...]  # the codes and names that its rows give
    by_stream: Mapping[str, TableData]  # by the id of each river or minor series that it has


class Agent(Node):
    name: Annotated[Text, Field(min_length=1), About("Agent's name")]
    code: Annotated[Text | None, About("Agent's code")] = None


class SimulationSettings(Node):
    start: Annotated[Month | None, About("First month", "As YYYY-MM.")] = None
    end: Annotated[Month | None, About("Last month", "As YYYY-MM.")] = None
    system_energy_target_mwh: Annotated[
        EnergyTarget | None,
        TableOf("energy"),
        About("System energy target", "A month's energy: numbers, or a table."),
    ] = None


class Submission(Node):
    """An agent's declared parameters, with the evidence for them."""

    format: Annotated[Literal[1], BeforeValidator(_format_1), About("Format")]
    agent: Annotated[Agent, About("Agent")]
    declared_on: Annotated[Day, About("Date of the declaration", "Its year sets the metering window.", 1)]
    simulation: Annotated[SimulationSettings, About("Simulation")] = Field(default_factory=SimulationSettings)
    reservoirs: Annotated[tuple[Reservoir, ...], About("Reservoirs")] = ()
    plants: Annotated[tuple[Plant, ...], About("Plants")] = ()
    chains: Annotated[tuple[Chain, ...], About("Chains")] = ()
    rivers: Annotated[tuple[River, ...], About("Rivers")] = ()
    minor_series: Annotated[tuple[MinorSeries, ...], About("Minor series")] = ()
    conduits: Annotated[tuple[Conduit, ...], About("Conduits")] = ()
    pumps: Annotated[tuple[Pump, ...], About("Pumping stations")] = ()
    withdrawals: Annotated[tuple[Withdrawal, ...], About("Withdrawals")] = ()

    _files: tuple[InputFile, ...] = PrivateAttr(default=())
    _labels: Mapping[str, str] = PrivateAttr(default={})
    _record: Record | None = PrivateAttr(default=None)
    _official_flows: OfficialFlows | None = PrivateAttr(default=None)
    _index: dict[str, Asset] = PrivateAttr(default={})

    def model_post_init(self, context: Any) -> None:
        self._index = {asset.id: asset for asset in self.assets}

    @property
    def files(self) -> tuple[InputFile, ...]:
        """Every file that was read, the document first."""
        return self._files

    @property
    def metering_files(self) -> tuple[InputFile, ...]:
        """The regulator's record, where it replaced the agent's metering."""
        return self._record.files if self._record else ()

    @property
    def recorded_resources(self) -> tuple[str, ...]:
        """Every code and name in the regulator's record."""
        return self._record.for_meter(None).resources if self._record else ()

    def recorded(self, resource: str) -> TableData | None:
        """The regulator's metering under this code or name, unless there is none or it is ambiguous."""
        with suppress(InputError):
            return self._record.for_meter(resource) if self._record else None
        return None

    @property
    def official_flows(self) -> OfficialFlows | None:
        return self._official_flows

    def beside(self, official_flows: OfficialFlows) -> Self:
        """A copy that has the regulator's flows too."""
        copy = self.model_copy()
        copy._official_flows = official_flows
        return copy

    @property
    def labels(self) -> Mapping[str, str]:
        """For a workbook, the label that its user sees for each key."""
        return self._labels

    def read_from(
        self, files: tuple[InputFile, ...], record: Record | None, labels: Mapping[str, str]
    ) -> Self:
        """A copy that knows where it came from."""
        copy = self.model_copy()
        copy._files, copy._record, copy._labels = files, record, labels
        return copy

    @property
    def assets(self) -> list[Asset]:
        return [asset for kind in KINDS for asset in getattr(self, kind.block)]

    def find(self, kind: type[A], id: str | None) -> A | None:
        """The asset with this id, if there is one of this kind."""
        asset = self._index.get(id or "")
        return asset if isinstance(asset, kind) else None

    def get(self, kind: type[A], id: str) -> A:
        """The asset that a link names. Loading has checked that it exists."""
        if (asset := self.find(kind, id)) is None:
            raise KeyError(id)
        return asset

    def chain_of(self, plant: Asset) -> Chain | None:
        return next((chain for chain in self.chains if plant.id in chain.plants), None)

    def replacing(self, *assets: Asset) -> Self:
        """A copy in which these assets take the place of those with their ids."""
        new = {asset.id: asset for asset in assets}
        blocks = {asset.block for asset in assets}
        copy = self.model_copy(
            update={block: tuple(new.get(old.id, old) for old in getattr(self, block)) for block in blocks}
        )
        copy._index = self._index | new
        return copy

    def declaring(self, id: str, values: Mapping[str, Any]) -> Self:
        """A copy in which the asset `id` declares these figures."""
        return self.replacing(self._index[id].declaring(values))

    def tables(self) -> Iterator[tuple[Node, str, TableKind, Table]]:
        """Every table with its owner, its field's name and its kind."""
        for owner in (self.simulation, *self.assets):
            for name, value in owner:
                if isinstance(value, Table) and (holds := owner.mark(name, TableOf)):
                    yield owner, name, holds.kind, value
