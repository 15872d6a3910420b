"""What lies above and below an asset, and how much water reaches it. The names in `__all__` are public."""

from collections import defaultdict
from collections.abc import Iterator

from compliance.model import Conduit, MinorSeries, Pump, River, Submission, Withdrawal
from compliance.simulator.network import reachable
from compliance.simulator.routing import Routes

__all__ = ["Catchment"]


class Catchment:
    """A submission's links, followed as the simulator does. Rules get it by `case.shared(Catchment)`."""

    def __init__(self, submission: Submission) -> None:
        self._submission, self._routes = submission, Routes(submission)
        self._natural_above: dict[str, set[str]] = defaultdict(set)
        self._below: dict[str, set[str]] = defaultdict(set)
        for source, target in self._natural_links():
            self._natural_above[target].add(source)
            self._below[source].add(target)
        for conduit in submission.conduits:
            self._below[self._routes.node(conduit.from_)].add(self.entry(conduit.to))

    def entry(self, id: str) -> str:
        """Where water sent to an asset arrives: a plant's reservoir, a member's aggregate, or the asset."""
        return self._routes.entry(id) or id

    def downstream(self, id: str) -> set[str]:
        """The id of this asset, and of every other that its water reaches by gravity."""
        return reachable([self._routes.node(id)], self._below)

    def mean_inflow_m3s(self, id: str) -> float:
        """The mean flow of the streams above it, plus what is brought in and less what is taken out."""
        basin, inflow_m3s = self._basin(id), self._natural_m3s(id)
        transfers: list[Conduit | Pump] = [*self._submission.conduits, *self._submission.pumps]
        for transfer in transfers:
            carried_m3s = min(_arc_m3s(transfer), self._natural_m3s(transfer.from_))
            if self.entry(transfer.to) in basin:
                inflow_m3s += carried_m3s
            if transfer.from_ != id and transfer.from_ in basin:  # its own arcs are outflow
                inflow_m3s -= carried_m3s
        withdrawn_m3s = sum(_net_m3s(each, basin) for each in self._submission.withdrawals)
        return max(inflow_m3s - withdrawn_m3s, 0.0)

    def _natural_links(self) -> Iterator[tuple[str, str]]:
        for asset in self._submission.assets:
            for key in ("flows_to", "spills_to", "discharges_to"):
                if target := getattr(asset, key, None):
                    yield self._routes.node(asset.id), self.entry(target)
            if source := getattr(asset, "draws_from", None):
                yield self._routes.node(source), asset.id

    def _basin(self, id: str) -> set[str]:
        return reachable([self._routes.node(id)], self._natural_above)

    def _natural_m3s(self, id: str) -> float:
        streams: list[River | MinorSeries] = [*self._submission.rivers, *self._submission.minor_series]
        basin = self._basin(id)
        return sum(self._mean_m3s(stream) for stream in streams if stream.id in basin)

    def _mean_m3s(self, stream: River | MinorSeries) -> float:
        if stream.flows:
            return float(stream.flows.frame["flow_m3s"].mean())
        if isinstance(stream, River):
            return 0.0
        if stream.monthly_mean_m3s:
            return _mean(stream.monthly_mean_m3s)
        principal = self._submission.get(River, stream.principal)
        return self._mean_m3s(principal) * _mean(stream.declared.factors)


def _mean(months: tuple[float, ...] | None) -> float:
    return sum(months or ()) / 12


def _arc_m3s(transfer: Conduit | Pump) -> float:
    if isinstance(transfer, Conduit):
        return transfer.declared.discharge_arc_m3s or transfer.design_flow_m3s or 0.0
    return transfer.declared.pumping_arc_m3s or sum(transfer.nameplate_flows_m3s or ())


def _net_m3s(withdrawal: Withdrawal, basin: set[str]) -> float:
    """What a basin loses to it. That is negative for one that only returns water there."""
    demand_m3s = _mean(withdrawal.declared.demand_m3s)
    returned_m3s = demand_m3s * _mean(withdrawal.declared.return_factor_pct) / 100
    taken_m3s = demand_m3s if withdrawal.from_ in basin else 0.0
    return taken_m3s - returned_m3s if withdrawal.returns_to in basin else taken_m3s
