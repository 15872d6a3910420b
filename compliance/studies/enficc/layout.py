"""Which parts of a cascade are optimised with which plant, and in what order. It reads links alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.simulator import network, routing
from compliance.simulator.network import ZEROS, Reach, reachable
from compliance.studies.enficc.filed import is_retired

Offtake = Withdrawal | Conduit | Pump


class TailraceId(str):
    """The id of the site just below a plant, where the offtakes that name the plant take its water.

    It must differ from every asset's id, yet sort beside its plant's and read like it in a message.
    So it adds a space, in which no asset's id can end.
    """

    @classmethod
    def below(cls, plant_id: str) -> "TailraceId":
        return cls(f"{plant_id} ")


@dataclass
class Site:
    """A reservoir, a river, a plant with no reservoir, or a tailrace. Each link is a site's id, or None."""

    asset: Asset
    to: str | None  # for the water that nothing takes
    plants: list[tuple[Plant, str | None]] = field(default_factory=list)
    offtakes: list[tuple[Offtake, str | None]] = field(default_factory=list)

    def by_gravity(self) -> set[str]:
        conduits = (to for offtake, to in self.offtakes if isinstance(offtake, Conduit))
        return set(filter(None, (self.to, *(to for _, to in self.plants), *conduits)))

    def targets(self) -> set[str]:
        return self.by_gravity() | {to for _, to in self.offtakes if to}


class CascadeLayout:
    """A stage is a site with plants, its home, and the sites above it where there is something to decide."""

    def __init__(self, submission: Submission, without: Collection[str] = ()) -> None:
        """It leaves out the conduits and pumps that are out of service, and those `without`."""
        arcs: list[Conduit | Pump] = [*submission.conduits, *submission.pumps]
        self._arcs = [a for a in arcs if a.id not in without and not is_retired(a, submission.declared_on)]
        self._submission, self.routes = submission, routing.Routes(submission)
        self.sites: dict[str, Site] = {}
        self.homes: dict[str, str] = {}  # of each plant
        self.cut: list[tuple[Withdrawal | Pump, str]] = []  # links that lead back above another plant
        self.stages: dict[str, list[str]] = {}  # by home, from upstream; each ends with its home
        self._add_sites(submission)
        self._cut_loops()
        self._above: dict[str, set[str]] = defaultdict(set)
        for id, site in self.sites.items():
            for target in site.targets():
                self._above[target].add(id)
        self._upstream = {id: reachable([id], self._above) for id in self.sites}
        self._add_stages()

    def feeders(self, ids: Iterable[str]) -> set[str]:
        return {source for id in ids for source in self._above[id]}

    def deciding(self, homes: Iterable[str]) -> set[str]:
        """The sites upstream of these, with the whole of each stage that settles one of them."""
        links = {
            id: self._above[id] | set(self.stages.get(self.stage_of.get(id, ""), ())) for id in self.sites
        }
        return reachable(homes, links)

    def assets_deciding(self, plants: Iterable[str]) -> Iterator[Asset]:
        """Every asset whose figures may bear on these plants, themselves included."""
        ids = self.deciding(self.homes[id] for id in plants)
        for site in map(self.sites.__getitem__, self.in_order(ids)):
            yield from (site.asset, *(asset for asset, _ in (*site.plants, *site.offtakes)))
        yield from (r for r in self._submission.reservoirs if self.routes.merged.get(r.id) in ids)
        yield from (asset for asset, to in self.cut if to in ids)

    def require_downhill(self, ids: Iterable[str]) -> None:
        """Water that fell back into its own aggregate would be turbined for ever."""
        routing.in_order(
            Reach(
                id=id,
                source=self.sites[id].asset.where(),
                to=None,
                conduits=tuple(network.Offtake(id, to, ZEROS) for to in self.sites[id].by_gravity()),
            )
            for id in ids
        )

    def in_order(self, ids: Iterable[str]) -> list[str]:
        """From upstream, then by id, whatever the order in the file."""
        return sorted(ids, key=lambda id: (len(self._upstream[id]), self._fall[id], id))

    def _add_sites(self, submission: Submission) -> None:
        routes, sites = self.routes, self.sites
        for stream in (*submission.rivers, *submission.minor_series):
            sites[stream.id] = Site(stream, routes.entry(stream.flows_to))
        for reservoir in submission.reservoirs:
            if reservoir.id not in routes.merged and reservoir.id not in routes.unused:
                to = routes.entry(routes.spill(reservoir.id))
                sites[reservoir.id] = Site(reservoir, None if to == reservoir.id else to)
        plants = sorted(submission.plants, key=_id)
        offtakes: list[Offtake] = [*submission.withdrawals, *self._arcs]
        offtakes.sort(key=_id)
        tapped = {offtake.from_ for offtake in offtakes}
        for plant in plants:
            to = routes.entry(plant.discharges_to)
            if plant.id in tapped:
                sites[TailraceId.below(plant.id)] = Site(plant, to)
                to = TailraceId.below(plant.id)
            if not plant.draws_from:
                same_way = routes.spill(plant.id) == plant.discharges_to
                sites[plant.id] = Site(plant, to if same_way else routes.entry(routes.spill(plant.id)))
            self.homes[plant.id] = routes.node(plant.draws_from or plant.id)
            sites[self.homes[plant.id]].plants.append((plant, to))
        for offtake in offtakes:
            id, withdraws = routes.node(offtake.from_), isinstance(offtake, Withdrawal)
            if id in self.homes and not (withdraws and id in sites):
                id = TailraceId.below(id)
            to = routes.entry(offtake.returns_to if isinstance(offtake, Withdrawal) else offtake.to)
            if withdraws or to != id:  # else it runs inside an aggregate
                sites[id].offtakes.append((offtake, to))

    def _cut_loops(self) -> None:
        """Plants are settled one after another, so no water may go back from one to an earlier one."""
        homes, below = set(self.homes.values()), {id: site.by_gravity() for id, site in self.sites.items()}
        self._fall = {id: -len(reachable([id], below)) for id in self.sites}
        for id, site in sorted(self.sites.items()):
            for offtake, to in list(site.offtakes):
                if to is None or isinstance(offtake, Conduit):
                    continue
                below[id].add(to)
                ahead = reachable([to], below)
                if id in ahead and sum(id in reachable([home], below) for home in ahead & homes) > 1:
                    below[id].remove(to)
                    self.cut.append((offtake, to))
                    site.offtakes.remove((offtake, to))
                    site.offtakes += [(offtake, None)] if isinstance(offtake, Withdrawal) else []

    def _add_stages(self) -> None:
        self.stage_of: dict[str, str] = {}
        settled: set[str] = set()
        for home in self.in_order(set(self.homes.values())):
            open_ = self._upstream[home] - settled
            below = {id: self.sites[id].targets() & open_ for id in open_}
            chosen = reachable([home, *self._with_a_choice(below)], below)
            self.stages[home] = [*self.in_order(chosen - {home}), home]
            self.stage_of |= dict.fromkeys(chosen, home)
            settled |= open_

    def _with_a_choice(self, below: dict[str, set[str]]) -> Iterator[str]:
        """Sites that store water, that have two ways to the plant, or that get their own water back."""
        for id, targets in below.items():
            site = self.sites[id]
            ways = {site.to, *(to for offtake, to in site.offtakes if not isinstance(offtake, Withdrawal))}
            if (
                isinstance(site.asset, Reservoir)
                or len(ways & targets) > 1
                or id in reachable(targets, below)
            ):
                yield id


def _id(asset: Asset) -> str:
    return asset.id
