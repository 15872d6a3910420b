"""A submission that is ready to run, with the runs that rules and studies share."""

from dataclasses import dataclass, field, replace

from compliance.language import tr
from compliance.model import Asset, Submission
from compliance.problems import InputError
from compliance.simulator.network import Network
from compliance.simulator.run import Trace, run
from compliance.simulator.scenario import Scenario


@dataclass(frozen=True)
class Model:
    submission: Submission
    network: Network
    scenario: Scenario
    fed: frozenset[str]  # the nodes that some inflow record reaches
    _runs: dict[tuple[bool, bool], Trace | InputError] = field(default_factory=dict)

    def trace(self, *, plants: bool = True, system: bool = True) -> Trace:
        """The run with or without the plants' targets and the system's. Each is done once."""
        scenario = replace(
            self.scenario,
            targets_mwh=self.scenario.targets_mwh if plants else {},
            system_mwh=self.scenario.system_mwh if system else None,
        )
        key = bool(scenario.targets_mwh), scenario.system_mwh is not None
        if key not in self._runs:
            try:
                self._runs[key] = run(self.network, scenario)
            except InputError as error:
                self._runs[key] = error
        if isinstance(found := self._runs[key], InputError):
            raise InputError(found.problems)
        return found

    def around(self, id: str) -> tuple[Network, Scenario]:
        """The least that must be run again when this node's targets change, with no system target."""
        if self.network.has_feedback(id):
            return self.network.upstream_of(id), self.scenario
        node, trace = self.network.nodes[id], self.trace(system=False)
        inflow = (trace.reservoirs.get(id) or trace.reaches[id])["inflow_m3s"]
        targets = {p.id: mwh for p in node.plants if (mwh := self.scenario.targets_mwh.get(p.id)) is not None}
        return Network({id: node}), replace(trace.scenario, inflows_m3s={id: inflow}, targets_mwh=targets)

    def is_fed(self, id: str) -> bool:
        home = self.network.homes.get(id)
        return (home.id if home else id) in self.fed

    def require_inflow(self, asset: Asset) -> None:
        """Refuse to draw conclusions about an asset that is left out, or that no record reaches."""
        if reason := self.network.left_out.get(asset.id):
            raise InputError.at(asset.where(), tr("{id} is left out. {reason}", id=asset.id, reason=reason))
        if not self.is_fed(asset.id):
            message = tr(
                "No inflow record reaches {id}. Give a river with flows that leads to it.", id=asset.id
            )
            raise InputError.at(asset.where(), message)
