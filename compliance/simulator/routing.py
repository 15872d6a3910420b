"""Where each link of a submission really leads, and the order in which the nodes are balanced."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping

from compliance.language import listed, tr
from compliance.model import Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.problems import InputError
from compliance.simulator.network import Reach, reachable


class Routes:
    """An aggregate that a link names stands in for its members. Otherwise they run in its place."""

    def __init__(self, submission: Submission) -> None:
        links = list(_links(submission))
        named = _named_ids(submission, links)
        aggregates = [r for r in submission.reservoirs if r.aggregate_of]
        self.merged = _aggregate_by_member([r for r in aggregates if r.id in named], submission)
        self.unused = {r.id for r in aggregates if r.id not in named and r.id not in self.merged}
        self._intakes = {p.id: p.draws_from for p in submission.plants if p.draws_from}
        self._spills = self._find_spills(submission)
        self.below: dict[str, set[str]] = defaultdict(set)
        self.above: dict[str, set[str]] = defaultdict(set)
        for source, target in links:
            self._connect(self.node(source), self.entry(target))
        for plant, reservoir in self._intakes.items():
            self._connect(self.node(reservoir), plant)

    def _connect(self, source: str, target: str | None) -> None:
        if target:
            self.below[source].add(target)
            self.above[target].add(source)

    def node(self, id: str) -> str:
        return self.merged.get(id, id)

    def entry(self, id: str | None) -> str | None:
        """Water sent to a plant that draws from a reservoir enters that reservoir."""
        return id and self.node(self._intakes.get(id, id))

    def spill(self, id: str) -> str | None:
        """The asset that a reservoir's or a plant's spill is sent to. None if it leaves the system.

        This is the one answer, for the simulator, ENFICC, SDDP and CREG's forms. A plant on a reservoir has
        no spill but the reservoir's.
        """
        return self._spills.get(self._intakes.get(id, id))

    def _find_spills(self, submission: Submission) -> dict[str, str | None]:
        """A reservoir that names none takes the first that its members name, and then its plants, by id."""
        spills = {plant.id: _bypass(plant) for plant in submission.plants if not plant.draws_from}
        spills |= {reservoir.id: reservoir.spills_to for reservoir in submission.reservoirs}
        spilling: list[Reservoir | Plant] = [*submission.reservoirs, *submission.plants]
        for asset in sorted(spilling, key=lambda asset: (isinstance(asset, Plant), asset.id)):
            holder = self._intakes.get(asset.id, asset.id)
            if self.entry(asset.spills_to) not in (None, self.node(holder)):  # else it stays inside
                for id in (holder, self.node(holder)):
                    if self.entry(spills[id]) in (None, id):
                        spills[id] = asset.spills_to
        return spills


def _named_ids(submission: Submission, links: Iterable[tuple[str, str]]) -> set[str]:
    """The assets that water is sent to or taken from."""
    named = {target for _, target in links}
    named |= {p.draws_from for p in submission.plants if p.draws_from}
    named |= {transfer.from_ for transfer in (*submission.conduits, *submission.pumps)}
    return named | {withdrawal.from_ for withdrawal in submission.withdrawals}


def _aggregate_by_member(aggregates: Iterable[Reservoir], submission: Submission) -> dict[str, str]:
    """Where aggregates are nested, a member belongs to the outermost."""
    groups = [(members_of(aggregate, submission), aggregate.id) for aggregate in aggregates]
    groups.sort(key=lambda pair: (len(pair[0]), pair[1]))  # the outermost last, so that it prevails
    return {member: id for members, id in groups for member in members}


def _bypass(plant: Plant) -> str | None:
    """What a run-of-river plant lets by rejoins what it turbines, unless it or its SDDP record says not."""
    sddp_sends_it_away = (plant.sddp or {}).get("spill_code") is not None
    return plant.spills_to or (None if sddp_sends_it_away else plant.discharges_to)


def _links(submission: Submission) -> Iterator[tuple[str, str]]:
    for asset in submission.assets:
        for key in ("flows_to", "spills_to", "discharges_to", "to", "returns_to"):
            if target := getattr(asset, key, None):
                yield getattr(asset, "from_", asset.id), target


def in_order(nodes: Iterable[Reach]) -> dict[str, Reach]:
    """From upstream to downstream, whatever the order in the file.

    Pumps and returns are followed too, unless they close a loop. Nodes with pumps come as late as they can,
    so that a pump sees what gravity has already brought to its destination.
    """
    by_id = {node.id: node for node in sorted(nodes, key=lambda node: node.id)}
    below = {id: set(node.gravity_links()) & by_id.keys() for id, node in by_id.items()}
    for id, node in by_id.items():
        for target in node.lifted_links():
            if target in by_id and target not in below[id] and id not in reachable([target], below):
                below[id].add(target)
    waiting_for = Counter(target for targets in below.values() for target in targets)
    ready = sorted((bool(node.pumps), id) for id, node in by_id.items() if not waiting_for[id])
    ordered: dict[str, Reach] = {}
    while ready:
        _, id = heapq.heappop(ready)
        ordered[id] = by_id[id]
        for target in below[id]:
            waiting_for[target] -= 1
            if not waiting_for[target]:
                heapq.heappush(ready, (bool(by_id[target].pumps), target))
    if len(ordered) < len(by_id):
        raise _loop([id for id in by_id if id not in ordered], by_id, below)
    return ordered


def _loop(stuck: list[str], nodes: Mapping[str, Reach], below: Mapping[str, set[str]]) -> InputError:
    first = next(id for id in stuck if id in reachable(below[id], below))
    downstream = reachable([first], below)
    ids = (id for id in stuck if id in downstream and first in reachable([id], below))
    return loop_error(ids, nodes[first].source)


def loop_error(ids: Iterable[str], source: str) -> InputError:
    message = tr(
        "Water comes back to {ids}: what is sent to a plant enters its reservoir, and what is sent to a "
        "member enters its aggregate. Send it to a river or a plant below them.",
        ids=listed(ids),
    )
    return InputError.at(source, message)
