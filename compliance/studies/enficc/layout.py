"""Which parts of a cascade are optimised with which plant, and in what order. It reads links alone."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.simulator import routing
from compliance.simulator.network import reachable
from compliance.studies.enficc.filed import is_retired

OfftakeAsset = Withdrawal | Conduit | Pump


@dataclass(frozen=True)
class Tailrace:
    """The site just below a plant, where the offtakes that name the plant take its water."""

    plant_id: str


SiteId = str | Tailrace  # any other site goes by its asset's id
AnySiteId = TypeVar("AnySiteId", bound=SiteId)


def site_order(id: SiteId) -> tuple[str, int]:
    """Sorts sites by id, with each tailrace just after its plant."""
    return (id.plant_id, 1) if isinstance(id, Tailrace) else (id, 0)


@dataclass
class Site:
    """A reservoir, a river, a plant with no reservoir, or a tailrace. Each link is a site's id, or None."""

    asset: Asset
    to: SiteId | None  # for the water that nothing takes
    plants: list[tuple[Plant, SiteId | None]] = field(default_factory=list)
    offtakes: list[tuple[OfftakeAsset, SiteId | None]] = field(default_factory=list)

    def by_gravity(self) -> set[SiteId]:
        conduits = (to for offtake, to in self.offtakes if isinstance(offtake, Conduit))
        return set(filter(None, (self.to, *(to for _, to in self.plants), *conduits)))

    def targets(self) -> set[SiteId]:
        return self.by_gravity() | {to for _, to in self.offtakes if to}


class CascadeLayout:
    """A stage is a site with plants, its home, and the sites above it where there is something to decide."""

    def __init__(self, submission: Submission, without: Collection[str] = ()) -> None:
        """It leaves out the conduits and pumps that are out of service, and those `without`."""
        arcs: list[Conduit | Pump] = [*submission.conduits, *submission.pumps]
        self._arcs = [a for a in arcs if a.id not in without and not is_retired(a, submission.declared_on)]
        self._submission, self.routes = submission, routing.Routes(submission)
        self.sites: dict[SiteId, Site] = {}
        self.homes: dict[str, str] = {}  # of each plant
        self.cut: list[tuple[Withdrawal | Pump, SiteId]] = []  # links that lead back above another plant
        self.stages: dict[str, list[SiteId]] = {}  # by home, from upstream; each ends with its home
        self._add_sites(submission)
        self._cut_loops()
        self._above: dict[SiteId, set[SiteId]] = defaultdict(set)
        for id, site in self.sites.items():
            for target in site.targets():
                self._above[target].add(id)
        self._upstream = {id: reachable([id], self._above) for id in self.sites}
        self._add_stages()

    def feeders(self, ids: Iterable[SiteId]) -> set[SiteId]:
        return {source for id in ids for source in self._above[id]}

    def deciding(self, homes: Iterable[SiteId]) -> set[SiteId]:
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

    def require_downhill(self, ids: Iterable[SiteId]) -> None:
        """Water that fell back into its own aggregate would be turbined for ever."""
        downhill = self._downhill
        if looped := sorted((id for id in ids if id in downhill[id]), key=site_order):
            first = looped[0]
            loop = [self.sites[id].asset for id in looped if id in downhill[first] and first in downhill[id]]
            raise routing.loop_error(dict.fromkeys(map(_id, loop)), loop[0].where())

    def in_order(self, ids: Iterable[AnySiteId]) -> list[AnySiteId]:
        """From upstream, then by id, whatever the order in the file."""
        return sorted(ids, key=lambda id: (len(self._upstream[id]), self._fall[id], site_order(id)))

    def _add_sites(self, submission: Submission) -> None:
        routes, sites = self.routes, self.sites
        to: SiteId | None
        for stream in (*submission.rivers, *submission.minor_series):
            sites[stream.id] = Site(stream, routes.entry(stream.flows_to))
        for reservoir in submission.reservoirs:
            if reservoir.id not in routes.merged and reservoir.id not in routes.unused:
                to = routes.entry(routes.spill(reservoir.id))
                sites[reservoir.id] = Site(reservoir, None if to == reservoir.id else to)
        plants = sorted(submission.plants, key=_id)
        offtakes: list[OfftakeAsset] = [*submission.withdrawals, *self._arcs]
        offtakes.sort(key=_id)
        tapped = {offtake.from_ for offtake in offtakes}
        for plant in plants:
            to = routes.entry(plant.discharges_to)
            if plant.id in tapped:
                sites[Tailrace(plant.id)] = Site(plant, to)
                to = Tailrace(plant.id)
            if not plant.draws_from:
                same_way = routes.spill(plant.id) == plant.discharges_to
                sites[plant.id] = Site(plant, to if same_way else routes.entry(routes.spill(plant.id)))
            self.homes[plant.id] = routes.node(plant.draws_from or plant.id)
            sites[self.homes[plant.id]].plants.append((plant, to))
        for offtake in offtakes:
            source, withdraws = routes.node(offtake.from_), isinstance(offtake, Withdrawal)
            is_below_a_plant = source in self.homes and not (withdraws and source in sites)
            id = Tailrace(source) if is_below_a_plant else source
            to = routes.entry(offtake.returns_to if isinstance(offtake, Withdrawal) else offtake.to)
            if withdraws or to != id:  # else it runs inside an aggregate
                sites[id].offtakes.append((offtake, to))

    def _cut_loops(self) -> None:
        """Plants are settled one after another, so no water may go back from one to an earlier one."""
        homes, below = set(self.homes.values()), {id: site.by_gravity() for id, site in self.sites.items()}
        self._downhill = {id: reachable(below[id], below) for id in self.sites}
        self._fall = {id: -len({id} | self._downhill[id]) for id in self.sites}
        for id in sorted(self.sites, key=site_order):
            site = self.sites[id]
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
        self.stage_of: dict[SiteId, str] = {}
        settled: set[SiteId] = set()
        for home in self.in_order(set(self.homes.values())):
            open_ = self._upstream[home] - settled
            below = {id: self.sites[id].targets() & open_ for id in open_}
            chosen = reachable([home, *self._with_a_choice(below)], below)
            self.stages[home] = [*self.in_order(chosen - {home}), home]
            self.stage_of |= dict.fromkeys(chosen, home)
            settled |= open_

    def _with_a_choice(self, below: dict[SiteId, set[SiteId]]) -> Iterator[SiteId]:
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
