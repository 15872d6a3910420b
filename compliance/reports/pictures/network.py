"""The cascade arranged like a railway line: an asset to a row, downstream lower, tributaries to the right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from compliance.model import Submission


@dataclass(frozen=True)
class DiagramReach:
    source: str
    target: str
    kind: Literal["flow", "spill", "member"] = "flow"


@dataclass(frozen=True)
class NetworkDiagram:
    rows: dict[str, int]
    lanes: dict[str, int]
    trunks: list[DiagramReach]  # each asset's main way out, which always leads down the page
    detours: dict[DiagramReach, int]  # every other reach, and the lane that it has to itself


def arrange(submission: Submission) -> NetworkDiagram:
    ids = [asset.id for asset in submission.assets if asset.block != "chains"]
    reaches = [reach for reach in dict.fromkeys(_reaches(submission)) if reach.source != reach.target]
    trunks = _trunks(ids, reaches)
    lanes = _lanes(ids, trunks)
    rows = {id: row for row, id in enumerate(lanes)}
    others = [reach for reach in reaches if trunks.get(reach.source) != reach]
    return NetworkDiagram(
        rows, lanes, list(trunks.values()), _detours(others, rows, max(lanes.values(), default=0) + 1)
    )


def _reaches(submission: Submission) -> Iterator[DiagramReach]:
    """Those with the best claim to be an asset's main way out come first."""
    plants, transfers = submission.plants, (*submission.conduits, *submission.pumps)
    yield from (
        DiagramReach(s.id, s.flows_to) for s in (*submission.rivers, *submission.minor_series) if s.flows_to
    )
    yield from (DiagramReach(plant.draws_from, plant.id) for plant in plants if plant.draws_from)
    yield from (DiagramReach(plant.id, plant.discharges_to) for plant in plants if plant.discharges_to)
    for spilling in (submission.reservoirs, plants):
        yield from (DiagramReach(asset.id, asset.spills_to, "spill") for asset in spilling if asset.spills_to)
    yield from (DiagramReach(transfer.id, transfer.to) for transfer in transfers)
    yield from (DiagramReach(use.id, use.returns_to) for use in submission.withdrawals if use.returns_to)
    for takers in (transfers, submission.withdrawals):
        yield from (DiagramReach(taker.from_, taker.id) for taker in takers)
    yield from (
        DiagramReach(id, whole.id, "member") for whole in submission.reservoirs for id in whole.aggregate_of
    )


def _trunks(ids: Sequence[str], reaches: Sequence[DiagramReach]) -> dict[str, DiagramReach]:
    """Each asset's first reach that closes no loop. Together they are trees."""
    onward = {id: id for id in ids}
    trunks: dict[str, DiagramReach] = {}
    for reach in reaches:
        mouth = reach.target
        while onward[mouth] != mouth:
            onward[mouth] = onward[onward[mouth]]
            mouth = onward[mouth]
        if reach.source not in trunks and mouth != reach.source:
            trunks[reach.source], onward[reach.source] = reach, mouth
    return trunks


def _lanes(ids: Sequence[str], trunks: dict[str, DiagramReach]) -> dict[str, int]:
    """Assets from the top down. The largest branch keeps its lane, so a few lanes hold any basin."""
    feeders: dict[str, list[str]] = defaultdict(list)
    for id in ids:
        if id in trunks:
            feeders[trunks[id].target].append(id)
    mouths = [id for id in ids if id not in trunks]
    upwards = list(mouths)
    for id in upwards:
        upwards += feeders[id]
    sizes: dict[str, int] = {}
    for id in reversed(upwards):
        sizes[id] = 1 + sum(sizes[feeder] for feeder in feeders[id])

    lanes: dict[str, int] = {}
    pending = [(id, 0) for id in sorted(mouths, key=lambda id: -sizes[id])]
    while pending:
        id, lane = pending.pop()
        lanes[id] = lane
        branches = sorted(feeders[id], key=lambda feeder: -sizes[feeder])
        pending += [(feeder, lane if rank == 0 else lane + 1) for rank, feeder in enumerate(branches)]
    return dict(reversed(lanes.items()))


def _detours(
    reaches: Sequence[DiagramReach], rows: dict[str, int], first_lane: int
) -> dict[DiagramReach, int]:
    """A lane for each of these reaches. Short ones take the inner lanes, so that they nest."""
    taken: dict[int, int] = defaultdict(int)  # each lane's half rows, as bits
    lanes = {}
    for reach in sorted(reaches, key=lambda reach: abs(rows[reach.source] - rows[reach.target])):
        # A reach leaves from the lower half of a row, and arrives in the upper half.
        top, bottom = sorted((2 * rows[reach.source] + 1, 2 * rows[reach.target]))
        span = (2 << bottom) - (1 << top)
        lane = first_lane
        while taken[lane] & span:
            lane += 1
        taken[lane] |= span
        lanes[reach] = lane
    return lanes
