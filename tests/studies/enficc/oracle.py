"""ENFICC as a mixed-integer programme, written from the method in docs/en/enficc.md with none of the product.

It reads a submission's blocks as plain dictionaries. Plants are listed from upstream, and `above` names the
reservoirs and rivers that are optimised with each, also from upstream. Volumes keep their declared datum.
"""

import calendar
from collections import defaultdict

import numpy as np
from scipy.optimize import LinearConstraint, milp

BIG = 3000  # hm³, beyond any month's water in these cascades


class Model:
    def __init__(self):
        self.bounds, self.integer, self.rows, self.optima = [], [], [], set()

    def new(self, low, high, integer=False):
        self.bounds.append((low, high))
        self.integer.append(integer)
        return len(self.bounds) - 1

    def row(self, terms, low=-np.inf, high=np.inf):
        self.rows.append((terms, low, high))

    def best(self, terms):
        """Maximise, and hold later solutions to that optimum."""
        matrix = np.zeros((len(self.rows) + 1, len(self.bounds)))
        for index, row in enumerate([*(row[0] for row in self.rows), terms]):
            for variable, factor in row:
                matrix[index, variable] += factor
        for presolve, give in (
            (True, 0),
            (False, 0),
            (True, 1e-5),
            (False, 1e-4),
        ):  # HiGHS can stumble on a tie
            lows = [low - give * (index in self.optima) for index, (_, low, _) in enumerate(self.rows)]
            found = milp(
                -matrix[-1],
                constraints=LinearConstraint(matrix[:-1], lows, [high for _, _, high in self.rows]),
                integrality=self.integer,
                bounds=tuple(zip(*self.bounds, strict=True)),
                options={"mip_rel_gap": 0, "presolve": presolve},
            )
            if found.success:
                break
        assert found.success, found.message
        self.optima.add(len(self.rows))
        self.row(terms, low=-found.fun - 1e-6)
        return found.x


def monthly(asset, key, month, absent):
    value = asset["declared"].get(key, absent)
    return value[month[1] - 1] if isinstance(value, list) else value


def hm3(month):
    return calendar.monthrange(*month)[1] * 86400 / 1e6


def enficc(blocks, flows, above):
    """{plant: {year: kWh a day}}. `flows` is {river: {(year, month): m³/s}}."""
    arriving = defaultdict(lambda: defaultdict(float))  # hm³, by asset and month
    shared = {}  # the months that the rivers upstream of each asset have in common
    rivers = {river["id"]: river for river in blocks["rivers"]}
    optimised = {id for ids in above.values() for id in ids}
    for id, record in flows.items():
        entry = id if id in optimised else rivers[id]["flows_to"]
        shared[entry] = shared.get(entry, set(record)) & set(record)
        for month, flow in record.items():
            arriving[entry][month] += flow * hm3(month)
    answer = {}
    for plant in blocks["plants"]:
        group = [*above.get(plant["id"], []), plant.get("draws_from", plant["id"])]
        months = set.intersection(*(shared[id] for id in group if id in shared))
        levels = {
            r["id"]: (r["declared"]["min_technical_volume_hm3"] + r["declared"]["max_technical_volume_hm3"])
            / 2
            for r in blocks["reservoirs"]
            if r["id"] in group
        }
        answer[plant["id"]] = {}
        for year in sorted({year for year, _ in months}):
            span = [(year + (month < 5), month) for month in (*range(5, 13), *range(1, 5))]
            if months.issuperset(span):
                power_mw, sent = one_year(blocks, plant, group, span, arriving, levels)
                answer[plant["id"]][year] = round(power_mw * 24000)
                for to, month, volume in sent:
                    arriving[to][month] += volume
                    shared[to] = shared.get(to, months) & months
    return answer


def one_year(blocks, plant, group, span, arriving, levels):
    """The steady power, and the water sent out of the group. `levels` are moved to the year's end."""
    model, home, factor = Model(), group[-1], plant["conversion_factor_mw_per_m3s"]
    stated = plant["declared"]
    most = min(
        stated["generation_arc_m3s"], stated["net_capacity_mw"] * (1 - stated["ihf_pct"] / 100) / factor
    )
    reservoirs = {r["id"]: r for r in blocks["reservoirs"]}
    courses = {
        a["id"]: a.get("flows_to", a.get("spills_to")) for a in (*blocks["rivers"], *blocks["reservoirs"])
    }
    courses[plant["id"]] = plant.get("spills_to", plant.get("discharges_to"))
    firm = model.new(0, most)
    volumes, moves, sinking, served, diverted = defaultdict(list), [], [], [], []
    for month in span:
        k, entering, leaving, losses = hm3(month), defaultdict(list), defaultdict(list), {}
        for id in group:
            ways = [(plant.get("discharges_to"), most * k)] if id == home else []
            for block, key in (("conduits", "discharge_arc_m3s"), ("pumps", "pumping_arc_m3s")):
                ways += [(a["to"], a["declared"][key] * k) for a in blocks[block] if a["from"] == id]
            outlets = [(model.new(0, limit), to, limit) for to, limit in ways]
            spill = model.new(0, BIG)
            out = [(v, to, 1) for v, to, _ in outlets] + [(spill, courses[id], 1)]
            released = [(v, 1) for v, _, _ in out]
            reservoir = reservoirs.get(id, {"declared": {}})
            low, top = (monthly(reservoir, f"{end}_technical_volume_hm3", month, 0) for end in ("min", "max"))
            volume = model.new(low, top)
            volumes[id].append(volume)

            # What is taken before anything else goes short only if the reservoir is empty and shut.
            takers = [(monthly(reservoir, "seepage_m3s", month, 0) * k, None, 0)]
            for use in (use for use in blocks["withdrawals"] if use["from"] == id):
                share = monthly(use, "return_factor_pct", month, 0) / 100
                takers.append((monthly(use, "demand_m3s", month, 0) * k, use.get("returns_to"), share))
            later = [*released, (volume, 1)]
            for asked, to, share in reversed([taker for taker in takers if taker[0]]):
                taken, short = model.new(0, asked), model.new(0, 1, True)
                model.row([(taken, 1), (short, asked)], low=asked)
                model.row([*later, (short, BIG)], high=BIG + low)
                later = [*later, (taken, 1)]
                served.append((taken, 1))
                out.append((taken, to, share))

            if (curve := monthly(reservoir, "min_guide_curve_hm3", month, low)) > low:
                under, gap = model.new(0, 1, True), model.new(0, BIG)
                model.row([(volume, 1), (under, curve - low)], low=curve)
                model.row([*released, (firm, 1), (under, BIG)], high=BIG)
                model.row([(volume, 1), (gap, 1)], low=curve)
                sinking.append((gap, -1))

            if id in reservoirs or id == home:
                ceiling = top - monthly(reservoir, "flood_volume_hm3", month, 0)
                ceiling = min(ceiling, monthly(reservoir, "max_guide_curve_hm3", month, top))
                over, full = model.new(0, 1, True), model.new(0, 1, True)
                model.row([(volume, 1), (over, ceiling - top)], high=ceiling)
                model.row([(spill, 1), (full, -BIG)], high=0)
                model.row([(volume, 1), (full, -top)], low=0)
                model.row([(over, 1), (full, -1)], low=0)
                for flow, _, limit in outlets:
                    model.row([(flow, 1), (over, -limit)], low=0)
            else:
                diverted += [(flow, 1) for flow, _, _ in outlets]
            if id == home:
                turbined, extra = outlets[0][0], model.new(0, 1, True)
                model.row([(turbined, 1), (firm, -k)], low=0)
                model.row([(turbined, 1), (firm, -k), (extra, -most * k)], high=0)
                model.row([(volume, 1), (extra, -ceiling)], low=0)

            leaving[id] = [(volume, 1), *((v, 1) for v, _, _ in out), *((v, -1) for v in volumes[id][-2:-1])]
            losses[id] = arriving[id][month] + (levels.get(id, 0) if month == span[0] else 0)
            for variable, to, share in out:
                if to in group:
                    entering[to].append((variable, -share))
                elif to:
                    moves.append((to, month, variable, share))
        for id in group:
            model.row(leaving[id] + entering[id], losses[id], losses[id])

    stores = [id for id in group if id in reservoirs]
    for first_call in filter(None, (sinking, served)):
        model.best(first_call)
    solution = model.best([(firm, 1)])
    power_mw = solution[firm] * factor
    if len(group) > 1:
        for id in stores:
            model.best([(volumes[id][-1], 1)])
        kept = [(v, 10 * rank) for rank, id in enumerate(stores[::-1], 1) for v in volumes[id]]
        solution = model.best(kept + diverted)
    levels.update({id: solution[volumes[id][-1]] for id in stores})
    return power_mw, [(to, month, solution[variable] * share) for to, month, variable, share in moves]
