"""The least and the most water that any operation can have at each place, worked out from upstream.

A lake with small outlets cannot be drawn down at will, nor pass a flood unless it is full. Told how far that
binds, a linear programme comes close to the true optimum with no search among whole numbers.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from compliance.simulator.linear import Columns, Programme
from compliance.simulator.network import Network
from compliance.simulator.scenario import Floats, Period


class Range(NamedTuple):
    least: Floats
    most: Floats


class Way(NamedTuple):
    """A flow out of a node, in m³/s."""

    flow: Columns
    to: str | None
    delivered: Floats | float = 1.0  # the share that arrives


class Lake(NamedTuple):
    start_hm3: float
    lowest_hm3: float
    ceiling_hm3: Floats
    spill: Columns
    outlet_m3s: Floats  # the most of the spill in a month that ends below the ceiling; may be infinite


class Envelope:
    """`own_m3s` is each node's inflow less its losses."""

    def __init__(
        self,
        lp: Programme,
        network: Network,
        period: Period,
        ways: Mapping[str, Sequence[Way]],
        lakes: Mapping[str, Lake],
        own_m3s: Mapping[str, Range],
    ) -> None:
        self._lp, self._ways, self._hm3 = lp, ways, period.hm3_per_m3s
        self._zeros = np.zeros(len(period))
        self.least_hm3: dict[str, Floats] = {}  # at each month's end
        self.flood_m3s: dict[str, Floats] = {}  # the most that a lake releases in a month that it ends full
        arriving: dict[str | None, dict[str, Range]] = defaultdict(dict)

        def send(id: str, released: Range) -> None:
            for target in {way.to for way in ways[id]}:
                arriving[target][id] = self._sent(id, target, released)

        for id in network.nodes:  # a pump may send water to a node that comes before its own
            send(id, Range(self._zeros - np.inf, self._zeros + np.inf))
        for id in network.nodes:
            least, most = np.sum([own_m3s[id], *arriving[id].values()], axis=0)
            if id in lakes:
                send(id, self._through(id, lakes[id], Range(least, most)))
            else:
                send(id, Range(least, np.maximum(most, 0.0)))

    def beside_the_spill(self, id: str, lake: Lake) -> list[Columns]:
        """The lake's turbines, conduits, pumps and withdrawals, but for any that has no limit."""
        flows = (way.flow for way in self._ways[id] if way.flow is not lake.spill)
        return [flow for flow in flows if np.isfinite(self._lp.high[flow]).all()]

    def _sent(self, id: str, target: str | None, released: Range) -> Range:
        least, most, elsewhere = self._zeros, self._zeros, self._zeros
        for way in self._ways[id]:
            low, high = self._lp.low[way.flow], self._lp.high[way.flow]
            if way.to == target:
                least, most = least + low * way.delivered, most + high * way.delivered
            if way.to != target or np.any(way.delivered != 1.0):
                elsewhere = elsewhere + high
        return Range(np.maximum(least, released.least - elsewhere), np.minimum(most, released.most))

    def _through(self, id: str, lake: Lake, arriving: Range) -> Range:
        """The least and the most that can leave a lake, for the range of what arrives.

        The lake is lowest if it gets the least and releases all it can. It is highest if it gets the most and
        releases nothing.
        """
        hm3, ceiling = self._hm3, lake.ceiling_hm3
        others = (self._lp.high[way.flow] for way in self._ways[id] if way.flow is not lake.spill)
        open_m3s = sum(others, lake.outlet_m3s)
        lowest = _volumes_hm3(lake, (arriving.least - open_m3s) * hm3)
        highest = _volumes_hm3(lake, arriving.most * hm3)
        least_flood = np.maximum(arriving.least + (lowest[:-1] - ceiling) / hm3, 0.0)
        most_flood = np.maximum(arriving.most + (highest[:-1] - ceiling) / hm3, 0.0)
        emptying = np.maximum(arriving.most + (highest[:-1] - lake.lowest_hm3) / hm3, 0.0)
        self.least_hm3[id], self.flood_m3s[id] = lowest[1:], most_flood
        return Range(least_flood, np.maximum(most_flood, np.minimum(open_m3s, emptying)))


def _volumes_hm3(lake: Lake, gains_hm3: Floats) -> Floats:
    """At the start, and then at each month's end."""
    volumes = [lake.start_hm3]
    for gain, ceiling in zip(gains_hm3.tolist(), lake.ceiling_hm3.tolist(), strict=True):
        volumes.append(min(max(volumes[-1] + gain, lake.lowest_hm3), ceiling))
    return np.array(volumes)
