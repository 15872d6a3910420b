"""Random fictional cascades, with every kind of asset and link."""

import random

from tests.simulator.cases import monthly

MONTHS = 24


def cascade(seed, steady_head=False, size=6):
    """The blocks and the tables of a submission. `steady_head`: fixed tailwater and no head loss."""
    return _Maker(random.Random(seed), steady_head).make(size)


class _Maker:
    def __init__(self, dice, steady_head):
        self.dice, self.steady_head, self.tables = dice, steady_head, {}
        kinds = ("rivers", "minor_series", "reservoirs", "plants", "conduits", "pumps", "withdrawals")
        self.blocks = {kind: [] for kind in kinds}

    def make(self, size):
        dice = self.dice
        # Shuffled, so that the order of the ids says nothing about the order of the water.
        places = [f"n{n}" for n in dice.sample(range(99), dice.randint(1, size))]
        for index, id in enumerate(places):
            below = places[index + 1 :]
            if index == 0 or dice.random() < 0.6:
                self.reservoir(id, below)
            else:
                self.plant(id, below)
            source = dice.choice([id, self.river(id, index == 0)])
            self.offtakes(id, source, below, places)
        if dice.random() < 0.4:
            self.blocks["simulation"] = {"system_energy_target_mwh": self.twelve(0, 30_000 * len(places))}
        return self.blocks, self.tables

    def figure(self, low, high):
        return round(self.dice.uniform(low, high), 2)

    def twelve(self, low, high):
        return [self.figure(low, high) for _ in range(12)]

    def maybe(self, value, chance=0.5):
        return value if self.dice.random() < chance else None

    def one_of(self, ids):
        return self.dice.choice([*ids[:2], *ids[:1], None])

    def table(self, name, text):
        self.tables[f"{name}.csv"] = text
        return f"{name}.csv"

    def river(self, to, first):
        flows = [self.dice.choice([0, self.figure(-5, 40), self.figure(0, 120)]) for _ in range(MONTHS)]
        id = f"{to}_river"
        self.blocks["rivers"].append({"id": id, "flows": self.table(id, monthly(flows)), "flows_to": to})
        if first or self.dice.random() < 0.2:
            creek = {"id": f"{to}_creek", "principal": id, "method": "mean_ratio", "flows_to": to}
            self.blocks["minor_series"].append(creek | {"declared": {"factors": self.twelve(0, 0.3)}})
        return id

    def reservoir(self, id, below):
        size = self.dice.choice([1, 30, 600])
        keys = {
            "id": id,
            "spills_to": self.one_of(below),
            "min_outflow_m3s": self.maybe(self.twelve(0, 8), 0.3),
        }
        declared = {
            "min_guide_curve_hm3": self.maybe(self.twelve(0, size / 2), 0.3),
            "max_guide_curve_hm3": self.maybe(self.twelve(size / 3, size), 0.3),
            "flood_volume_hm3": self.maybe(self.twelve(0, size / 4), 0.3),
        }
        if self.dice.random() < 0.75:
            volumes = [0, self.figure(0.05, 0.2) * size, self.figure(0.3, 0.6) * size, size]
            rows = "".join(f"{100 + 15 * n},{volume:.4f}\n" for n, volume in enumerate(volumes))
            seepage = {
                "coefficient": self.figure(0, 0.05),
                "datum_level_m": 110,
                "exponent": self.figure(0.5, 1.5),
            }
            keys |= {
                "bathymetry": self.table(id, f"level_m,volume_hm3\n{rows}"),
                "seepage": self.maybe(seepage, 0.3),
            }
            keys["evaporation_mm"] = self.maybe(self.twelve(-50, 200))
            declared |= {"min_physical_level_m": 105, "min_technical_level_m": 112}
            declared["max_physical_level_m"] = self.dice.choice([112, 140, 140, 145])
        else:
            declared |= {"min_technical_volume_hm3": 0.1 * size, "max_technical_volume_hm3": size}
        self.blocks["reservoirs"].append(keys | {"declared": declared})
        for n in range(self.dice.choice([0, 1, 1, 1, 2]) or len(self.blocks["reservoirs"]) == 1):
            self.plant(f"{id}_plant{n}", below, draws_from=id)

    def plant(self, id, below, **keys):
        keys |= {"id": id, "discharges_to": self.one_of(below), "spills_to": self.one_of(below)}
        keys |= {"conversion_factor_mw_per_m3s": self.figure(0.2, 1.5), "efficiency": self.maybe(0.9, 0.8)}
        keys["energy_target_mwh"] = self.maybe(self.twelve(0, 25_000), 0.6)
        if not self.steady_head and self.dice.random() < 0.4:
            curve = f"flow_m3s,level_m\n0,60\n50,{self.figure(61, 75)}\n400,90\n"
            keys["tailwater_curve"] = self.table(f"{id}_tail", curve)
        else:
            keys["tailwater_level_m"] = self.figure(0, 95)
        keys["head_loss_s2_per_m5"] = None if self.steady_head else self.maybe(self.figure(0, 0.03))
        limits = {"net_capacity_mw": self.figure(5, 60), "generation_arc_m3s": self.figure(10, 90)}
        self.blocks["plants"].append(keys | {"declared": limits})

    def offtakes(self, id, source, below, anywhere):
        dice = self.dice
        if below and dice.random() < 0.3:
            link = {"id": f"{id}_conduit", "from": source, "to": dice.choice(below)}
            self.blocks["conduits"].append(link | {"declared": {"discharge_arc_m3s": self.figure(0, 15)}})
        if dice.random() < 0.3:
            link = {"id": f"{id}_pump", "from": source, "to": dice.choice(anywhere)}
            self.blocks["pumps"].append(link | {"declared": {"pumping_arc_m3s": self.figure(0, 15)}})
        for n in range(dice.choice([0, 0, 1, 2])):
            link = {"id": f"{id}_town{n}", "from": source, "returns_to": self.maybe(dice.choice(anywhere))}
            declared = {"demand_m3s": self.twelve(0, 10), "return_factor_pct": self.figure(0, 100)}
            self.blocks["withdrawals"].append(link | {"declared": declared})
