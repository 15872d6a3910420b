"""Firm energy as a linear programme, and random fictional networks to try it on.

It reads the submission's plain blocks and shares no code with the product. Water is in hm³ a month.
"""

import calendar
import random
from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

MONTHS = 24  # from 2021-01
DAYS = np.array([calendar.monthrange(2021 + t // 12, t % 12 + 1)[1] for t in range(MONTHS)])
HM3 = DAYS * 0.0864
FLOOD_HM3 = 5000  # more than any month can spill


def firm_mwh_per_year(blocks, flows, plant=None):
    """None if the duties cannot be met."""
    bounds, rows, whole = {"firm": (0, np.inf)}, [], set()

    def variable(*key, low=0, high=np.inf):
        bounds[key] = low, high
        return key

    for t in range(MONTHS):
        water, given, energy = defaultdict(lambda: defaultdict(float)), defaultdict(float), {}

        def arc(name, source, to, most=np.inf, least=0, kept=1, t=t, water=water):
            key = variable(name, t, low=least * HM3[t], high=most * HM3[t])
            water[source][key] -= 1
            water[to][key] += kept
            return key

        for river in blocks["rivers"]:
            given[river["id"]] += flows[river["id"]][t] * HM3[t]
            arc(river["id"], river["id"], river["flows_to"])
        for link in blocks["conduits"] + blocks["pumps"]:
            arc(link["id"], link["from"], link["to"], *link["declared"].values())
        for town in blocks["withdrawals"]:
            demand, returned = town["declared"]["demand_m3s"], town["declared"]["return_factor_pct"] / 100
            arc(town["id"], town["from"], town["returns_to"], demand, demand, returned)
        for p in blocks["plants"]:
            id, factor, home = p["id"], p["conversion_factor_mw_per_m3s"], p["draws_from"] or p["id"]
            most = min(p["declared"]["generation_arc_m3s"], p["declared"]["net_capacity_mw"] / factor)
            energy[id] = {arc(id, home, p["discharges_to"], most): factor / 0.0036}
            if not p["draws_from"]:
                arc(f"{id} bypass", id, p["spills_to"] or p["discharges_to"])
            if plant not in (None, id) and p["energy_target_mwh"]:
                rows.append((energy[id], p["energy_target_mwh"], np.inf))
        for lake in blocks["reservoirs"]:
            id, declared = lake["id"], lake["declared"]
            floor, top = declared["min_technical_volume_hm3"], declared["max_technical_volume_hm3"]
            ceiling = top - (declared["flood_volume_hm3"] or [0] * 12)[t % 12]
            low = max(floor, declared["min_guide_curve_hm3"] or 0)
            end, spill = variable(id, t, low=low, high=ceiling), arc(f"{id} spill", id, lake["spills_to"])
            # A lake's area is a tenth of its volume, so each mm takes a ten-thousandth of the mean volume.
            loss = (lake["evaporation_mm"] or 0) / 10_000 / 2
            water[id][end] -= 1 + loss
            if t:
                water[id][id, t - 1] += 1 - loss
            else:
                given[id] += (floor + top) / 2 * (1 - loss)
            if lake["min_outflow_m3s"]:
                river = [p["id"] for p in blocks["plants"] if _keeps_to_the_river(p, lake, blocks)]
                rows.append(
                    ({spill: 1} | {(p, t): 1 for p in river}, lake["min_outflow_m3s"] * HM3[t], np.inf)
                )
            if lake["outlet_capacity_m3s"] is not None:
                whole.add(full := variable(f"{id} full", t, high=1))
                rows.append(({spill: 1, full: -FLOOD_HM3}, -np.inf, lake["outlet_capacity_m3s"] * HM3[t]))
                rows.append(({end: 1, full: -ceiling}, 0, np.inf))
        rows += [(terms, -given[node], -given[node]) for node, terms in water.items() if node]
        made = {key: mwh for id, terms in energy.items() if plant in (None, id) for key, mwh in terms.items()}
        rows.append((made | {"firm": -1000 * _share(blocks, plant, t)}, 0, np.inf))

    index = {key: n for n, key in enumerate(bounds)}
    matrix = np.zeros((len(rows), len(index)))
    for row, (terms, _, _) in zip(matrix, rows, strict=True):
        row[[index[key] for key in terms]] = list(terms.values())
    found = milp(
        [-(key == "firm") for key in index],
        integrality=[key in whole for key in index],
        bounds=Bounds(*zip(*bounds.values(), strict=True)),
        constraints=LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows]),
    )
    return 1000 * found.x[0] if found.success else None


def _share(blocks, plant, t):
    """Of the year. The targets here are the same in every month."""
    shaped = any(p["energy_target_mwh"] and plant in (None, p["id"]) for p in blocks["plants"])
    return 1 / 12 if shaped else DAYS[t] / 365


def _keeps_to_the_river(plant, lake, blocks):
    if plant["draws_from"] != lake["id"]:
        return False
    return lake["spills_to"] is None or lake["spills_to"] in _reached(plant["discharges_to"], blocks)


def _reached(start, blocks):
    """`start`, and each place that its water can get to with no tunnel or pump."""
    links = [
        (a["id"], a.get("flows_to") or a.get("spills_to")) for a in blocks["rivers"] + blocks["reservoirs"]
    ]
    for p in blocks["plants"]:
        links += [(p["draws_from"] or p["id"], p["discharges_to"]), (p["id"], p["spills_to"])]
    found = {start}
    while more := {to for source, to in links if source in found and to} - found:
        found |= more
    return found


def network(seed):
    """The blocks of a submission whose power is flow times a factor, and its rivers' flows."""
    dice = random.Random(seed)
    blocks = {kind: [] for kind in ("rivers", "reservoirs", "plants", "conduits", "pumps", "withdrawals")}
    places, flows = [f"n{n}" for n in dice.sample(range(99), dice.randint(2, 6))], {}

    def figure(low, high):
        return round(dice.uniform(low, high), 2)

    def maybe(value, chance):
        return value if dice.random() < chance else None

    def one_of(ids):
        return dice.choice([*ids[:3], *ids[:1], *ids[:1], None])

    def add_plant(id, below, lake=None):
        links = {
            "draws_from": lake,
            "discharges_to": one_of(below),
            "spills_to": None if lake else one_of(below),
        }
        limits = {"net_capacity_mw": figure(30, 200), "generation_arc_m3s": figure(15, 90)}
        keys = {
            "conversion_factor_mw_per_m3s": figure(0.5, 4),
            "energy_target_mwh": maybe(figure(500, 4000), 0.2),
        }
        blocks["plants"].append({"id": id, **links, **keys, "declared": limits})

    for index, id in enumerate(places):
        below, river, mean = places[index + 1 :], f"{id}_river", figure(3, 30)
        season = 1 + 0.8 * np.sin(np.arange(MONTHS) * np.pi / 6 + dice.uniform(0, 2))
        flows[river] = [round(mean * share * dice.uniform(0.5, 1.5), 2) for share in season]
        blocks["rivers"].append(
            {"id": river, "flows": f"{river}.csv", "flows_to": maybe(id, 0.85 if index else 1)}
        )
        if (below and dice.random() < 0.75) or dice.random() < 0.5:
            size = dice.choice([0, 10, 100, 100, 400])
            declared = {"min_technical_volume_hm3": 5, "max_technical_volume_hm3": 5 + size}
            declared["min_guide_curve_hm3"] = maybe(5 + size * 0.2, 0.2)
            declared["flood_volume_hm3"] = maybe([size * dice.choice([0, 0.3]) for _ in range(12)], 0.2)
            lake = {"id": id, "spills_to": one_of(below), "min_outflow_m3s": maybe(figure(0.2, 2), 0.25)}
            lake |= {"outlet_capacity_m3s": maybe(figure(2, 25), 0.15), "evaporation_mm": maybe(120, 0.2)}
            blocks["reservoirs"].append(lake | {"area_curve": "area.csv", "declared": declared})
            for n in range(dice.choice([0, 0, 1, 1, 2]) if below else 1):
                add_plant(f"{id}_plant{n}", below, id)
        else:
            add_plant(id, below)
        sources = [river, *(lake["id"] for lake in blocks["reservoirs"] if lake["id"] == id)]
        if below and dice.random() < 0.35:
            link = {"id": f"{id}_tunnel", "from": dice.choice(sources), "to": dice.choice(below)}
            blocks["conduits"].append(link | {"declared": {"discharge_arc_m3s": figure(2, 30)}})
        if dice.random() < 0.35:
            source = dice.choice(sources)
            link = {"id": f"{id}_pump", "from": source, "to": dice.choice([p for p in places if p != source])}
            blocks["pumps"].append(link | {"declared": {"pumping_arc_m3s": figure(2, 20)}})
        if dice.random() < 0.2:
            link = {"id": f"{id}_town", "from": sources[-1], "returns_to": one_of(below)}
            declared = {"demand_m3s": figure(0.1, 1), "return_factor_pct": figure(0, 100)}
            blocks["withdrawals"].append(link | {"declared": declared})
    return blocks, flows
