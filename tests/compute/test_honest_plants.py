"""For honest evidence, whatever was declared on it, `compute` gives a declaration that passes both packs."""

import math
import random
from copy import deepcopy
from datetime import date

import pytest

import compliance
from compliance.compute.values import changes, compute
from tests.rules.world import flows, hours
from tests.support import write_submission


class Agent:
    """A lake and one to three plants, from 0.3 MW up, with declared values that are blank or somewhat off."""

    def __init__(self, seed):
        self.chance, self.tables = random.Random(seed), {}
        self.years = [2000, 2001, 2002]
        size_mw = self.chance.choice([1, 12, 19, 90])
        self.sizes_mw, self.flows_m3s = {}, {}
        self.plants = [self.plant(f"p{n}", size_mw) for n in range(self.chance.randint(1, 3))]
        self.chains = [self.chain()] if self.plants[1:] else []
        if not self.chains:
            self.plants[0] |= self.meter("p0", self.sizes_mw["p0"])
        self.reservoirs = [self.lake()]
        self.plants[0]["draws_from"] = "lake"
        if self.sometimes():
            purposes = {"flood_control": False, "other_uses": False}
            self.reservoirs.append({"id": "whole", "aggregate_of": ["lake"]} | purposes)
            self.plants[0]["draws_from"] = "whole"
        if self.sometimes():
            self.plants.append({"id": "neighbour", "owner": "Vecina", "declared": {"net_capacity_mw": 7.5}})

    def sometimes(self):
        return self.chance.random() < 0.3

    def about(self, value):
        near = round(value * self.chance.uniform(0.997, 1.003), 3)
        return self.chance.choice([None, near, round(value * 1.3, 2)])

    def plant(self, id, size_mw):
        chance = self.chance
        count, factor = chance.randint(1, 3), round(chance.uniform(0.5, 8), 5)
        unit_mw = round(size_mw * chance.uniform(0.3, 1.05) / count, 2)
        self.sizes_mw[id] = count * unit_mw
        self.flows_m3s[id] = flow_m3s = count * unit_mw / factor
        unit = {"net_capacity_mw": unit_mw, "nameplate_flow_m3s": flow_m3s / count}
        return {
            "id": id,
            "units": [{"id": f"u{n}"} | unit for n in range(count)],
            "conversion_factor_mw_per_m3s": self.about(factor) or factor,
            "factor_test": {"factor_mw_per_m3s": factor},
            "penstock_flows_m3s": chance.choice([None, flow_m3s * chance.uniform(1, 1.3)]),
            "availability": {
                "operating_h": 20_000,
                "forced_outage_h": chance.randint(0, 900),
                "derated_h": 7,
            },
            "declared": {
                "net_capacity_mw": self.about(count * unit_mw),
                "generation_arc_m3s": self.about(flow_m3s),
                "ihf_pct": self.about(1),
                "enficc_kwh_per_day": self.about(24_000 * count * unit_mw) if id == "p0" else None,
            },
        }

    def meter(self, id, size_mw, least=0.8):
        """Either the contract or the meter may be what binds."""
        peak_mw = size_mw * self.chance.uniform(least, 1.05)
        self.tables[f"{id}.csv"] = hours({"2024-05-06 19:00": peak_mw})
        contract_mw = round(size_mw * self.chance.uniform(least, 1.2), 3) + 0.01
        return {"connection_contract_mw": contract_mw, "metering": f"{id}.csv"}

    def chain(self):
        """Its plants leave their capacities blank or overstate them, unless the chain can prove them all."""
        total_mw, binds = sum(self.sizes_mw.values()), self.sometimes()
        for plant in self.plants:
            size_mw = self.sizes_mw[plant["id"]]
            if binds:
                plant["declared"]["net_capacity_mw"] = self.chance.choice([None, round(size_mw * 1.3, 2)])
            if self.sometimes():
                plant["connection_contract_mw"] = round(size_mw * self.chance.uniform(0.8, 1), 3)
                plant["units"] = plant["units"] if plant["id"] == "p0" else None
        declared = {"net_capacity_mw": self.about(total_mw)}
        meter = self.meter("chain", total_mw, 0.8 if binds else 1.004)
        return {"id": "chain", "plants": list(self.sizes_mw), "declared": declared} | meter

    def lake(self):
        chance, flow_m3s = self.chance, self.flows_m3s["p0"]
        is_pond = self.sometimes()
        full_hm3 = flow_m3s * 0.03 if is_pond else 10 ** chance.uniform(0, 3.3)
        levels = range(0, 101, chance.choice([1, 5, 10]))
        rows = "".join(f"{500 + m},{full_hm3 * (m / 100) ** 2.4:.8f}\n" for m in levels)
        self.tables["survey.csv"] = f"level_m,volume_hm3\n{rows}"
        gate = {
            "id": "gate",
            "orientation": chance.choice(["horizontal", "vertical"]),
            "invert_level_m": round(chance.uniform(510, 530), 3),
            "diameter_m": round(math.sqrt(flow_m3s / 2), 2) + 0.3,
            "plant": "p0",
            "method": chance.choice(["gordon_symmetric", "gordon_asymmetric", "hecker", "knauss"]),
        }
        intakes = [gate]
        if self.sometimes():
            intakes = [gate | {"tower": "t"}, gate | {"id": "upper", "tower": "t", "invert_level_m": 570}]
        if self.sometimes():
            outlet = {"id": "outlet", "plant": None, "for_generation": False}
            intakes.append(gate | outlet | {"invert_level_m": chance.choice([502, 565])})
        restriction = {"level_m": round(chance.uniform(570, 579), 3), "source": "Resolución 12"}
        return {
            "id": "lake",
            "bathymetry": "survey.csv",
            "spill_level_m": round(chance.uniform(580, 600), 3),
            "restriction": restriction if self.sometimes() else None,
            "regulation_over_one_day": not is_pond,
            "intakes": intakes,
            "flood_control": False,
            "other_uses": False,
            "source_seepage_m3s": chance.uniform(0, 1),
            "declared": {
                "max_technical_volume_hm3": self.about(full_hm3 * 0.7),
                "min_technical_level_m": self.about(540),
            },
        }

    def live_a_year(self):
        """Twelve more months of flows, and a new hour on each meter that may be its highest."""
        self.years.append(self.years[-1] + 1)
        chance = random.Random(len(self.tables["survey.csv"]))
        for name in sorted(set(self.tables) - {"survey.csv"}):
            peak_kwh = float(self.tables[name].rpartition(",")[2])
            self.tables[name] += f"2025-05-06 19:00,{peak_kwh * chance.uniform(0.9, 1.1):.4f}\n"

    def write(self, folder):
        ends = {"from": "creek", "to": "lake"}
        canal = {"id": "canal", "design_flow_m3s": 10 ** self.chance.uniform(-1.5, 2)}
        pump = {
            "id": "pump",
            "nameplate_flows_m3s": 0.125,
            "declared": {"pumping_arc_m3s": self.about(0.125)},
        }
        town = {
            "id": "town",
            "from": "lake",
            "returns_to": "below",
            "demand_source": "Waterworks",
            "return_source": "Sewerage",
            "source_demand_m3s": 0.555,
            "source_return_factor_pct": 66.666,
            "declared": {"demand_m3s": self.about(0.55), "return_factor_pct": self.about(66.7)},
        }
        record = flows({year: [2 + self.flows_m3s["p0"] / 2] * 12 for year in self.years})
        river = {"id": "river", "flows": "river.csv", "flows_to": "lake"}
        return write_submission(
            folder,
            self.tables | {"river.csv": record},
            reservoirs=self.reservoirs,
            plants=self.plants,
            chains=self.chains,
            rivers=[river, {"id": "creek", "flows": "river.csv"}, {"id": "below"}],
            conduits=[canal | ends],
            pumps=[pump | ends],
            withdrawals=[town],
        )


def computed(submission):
    for id, values in changes(compute(submission)).items():
        submission = submission.declaring(id, values)
    return submission


def a_year_before(agent, folder):
    """The same plants, with other hours of forced outage."""
    earlier = deepcopy(agent)
    for plant in (plant for plant in earlier.plants if "availability" in plant):
        plant["availability"]["forced_outage_h"] += 150
    last_year = compliance.load(earlier.write(folder))
    return computed(last_year.model_copy(update={"declared_on": date(2024, 12, 10)}))


@pytest.mark.parametrize("seed", range(20))
def test_compute_and_then_check_is_compliant(tmp_path, seed):
    agent = Agent(seed)
    previous = a_year_before(agent, tmp_path / "before")
    agent.live_a_year()
    submission = computed(compliance.load(agent.write(tmp_path / "now")))
    packs = ["cno512", "creg071", "history"]
    report = compliance.check(submission, previous=previous, only=packs, bind=["creg071"])
    assert [
        (r.rule, r.subject, r.message)
        for r in report.results
        if r.status in ("fail", "not_evaluated") or (r.status == "warning" and r.rule.startswith("history"))
    ] == []
    assert changes(compute(submission)) == {}
