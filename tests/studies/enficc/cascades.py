"""Fictional cascades: by hand, and at random from a seed."""

import random

import compliance
from tests.support import write_submission


def record(flows_m3s, year=2001, month=5):
    """{(year, month): m³/s} from that month on."""
    return {(year + (month - 1 + n) // 12, (month - 1 + n) % 12 + 1): q for n, q in enumerate(flows_m3s)}


def written(folder, flows, **blocks):
    """A submission folder in which each river of `flows` has that record."""
    tables = {
        f"{id}.csv": "month,flow_m3s\n" + "".join(f"{y}-{m:02},{q}\n" for (y, m), q in months.items())
        for id, months in flows.items()
    }
    rivers = [r | ({"flows": f"{r['id']}.csv"} if r["id"] in flows else {}) for r in blocks.pop("rivers")]
    return write_submission(folder, tables, rivers=rivers, **blocks)


def loaded(folder, flows, **blocks):
    return compliance.load(written(folder, flows, **blocks))


def plant(id="plant", capacity_mw=1000, factor=1.0, declared=(), **keys):
    stated = {"net_capacity_mw": capacity_mw, "ihf_pct": 0} | dict(declared)
    return {"id": id, "conversion_factor_mw_per_m3s": factor, "declared": stated, **keys}


def reservoir(id="lake", useful_hm3=100, declared=(), **keys):
    stated = {"min_technical_volume_hm3": 10, "max_technical_volume_hm3": 10 + useful_hm3} | dict(declared)
    return {"id": id, "declared": stated, **keys}


def conduit(id, source, to, arc_m3s):
    return {"id": id, "from": source, "to": to, "declared": {"discharge_arc_m3s": arc_m3s}}


def pump(id, source, to, arc_m3s):
    return {"id": id, "from": source, "to": to, "declared": {"pumping_arc_m3s": arc_m3s}}


def withdrawal(source, demand_m3s, returned_pct=0, **keys):
    stated = {"demand_m3s": demand_m3s, "return_factor_pct": returned_pct}
    return {"id": f"town_{source}", "from": source, "declared": stated, **keys}


class RandomCascade:
    """Two or three plants in line. Above some stand reservoirs with no plant, or a river to divert."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.blocks = {
            key: [] for key in ("rivers", "reservoirs", "plants", "conduits", "pumps", "withdrawals")
        }
        self.flows, self.above = {}, {}
        homes = [
            self.random.choice(["lake{}", "lake{}", "plant{}"]).format(n)
            for n in range(self.random.randint(2, 3))
        ]
        for n, home in enumerate(homes):
            self._add_plant(n, home, homes[n + 1 :])

    def _figure(self, low, high):
        return round(self.random.uniform(low, high), 2)

    def _twelve(self, low, high):
        return [self._figure(low, high) for _ in range(12)]

    def _sometimes(self, chance=0.4):
        return self.random.random() < chance

    def _add_river(self, id, mean_m3s, **link):
        first, peak = self.random.choice([(2001, 10), (2002, 5), (2003, 2)]), self.random.randrange(12)
        count = (2005 - first[0]) * 12 - first[1] + self.random.randint(5, 9)
        seasons = (1.8 if (n + peak) % 12 < 5 else 0.45 for n in range(count))
        flows = [round(mean_m3s * season * self.random.lognormvariate(0, 0.5), 2) for season in seasons]
        self.flows[id] = record(flows, *first)
        self.blocks["rivers"].append({"id": id, **link})

    def _add_reservoir(self, id, below):
        useful = self._figure(20, 300)
        curves = {
            "min_guide_curve_hm3": [round(10 + v * useful, 2) for v in self._twelve(0.1, 0.3)],
            "max_guide_curve_hm3": [round(10 + v * useful, 2) for v in self._twelve(0.6, 1)],
            "flood_volume_hm3": [round(max(v, 0) * useful, 2) for v in self._twelve(-0.3, 0.3)],
            "seepage_m3s": self._figure(0, 1),
        }
        stated = {key: value for key, value in curves.items() if self._sometimes()}
        spill = {"spills_to": self.random.choice(below)} if below and self._sometimes(0.8) else {}
        self.blocks["reservoirs"].append(reservoir(id, useful, stated, **spill))

    def _add_plant(self, n, home, below):
        id, factor, arc = f"plant{n}", self._figure(0.3, 6), self._figure(15, 45) * (n + 1)
        links = {"discharges_to": below[0]} if below else {}
        if home != id:
            links["draws_from"] = home
            self._add_reservoir(home, below)
        stated = {"generation_arc_m3s": arc, "ihf_pct": self._figure(0, 15)}
        self.blocks["plants"].append(
            plant(id, round(arc * factor * self._figure(0.8, 1.3)), factor, stated, **links)
        )
        self._add_river(f"river{n}", self._figure(5, 25), flows_to=home)
        if self._sometimes():
            back = {"returns_to": self.random.choice(below)} if below else {}
            self.blocks["withdrawals"].append(
                withdrawal(home, self._twelve(0, 9), self._figure(0, 90), **back)
            )
        self.above[id], to = [], home
        for dam in (f"dam{n}{k}" for k in range(self.random.choice([0, 0, 0, 1, 1, 2]))):
            self._add_reservoir(dam, [to])
            self._add_river(f"into_{dam}", self._figure(3, 12), flows_to=dam)
            self.blocks["conduits"].append(conduit(f"from_{dam}", dam, to, self._figure(5, 30)))
            self.above[id].insert(0, to := dam)
        if self._sometimes(0.3):
            self._add_river(f"creek{n}", self._figure(3, 10))
            block, make = self.random.choice([("conduits", conduit), ("pumps", pump)])
            self.blocks[block].append(make(f"intake{n}", f"creek{n}", to, self._figure(1, 6)))
            self.above[id].insert(0, f"creek{n}")
