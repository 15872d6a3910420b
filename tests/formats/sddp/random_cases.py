"""Fictional cascades of any scale, in figures with more digits than SDDP can print."""

from itertools import accumulate

from compliance import load
from compliance.formats.sddp.exporter import export_sddp
from compliance.formats.sddp.importer import import_sddp
from tests.support import write_submission


def unpack(files, folder):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def through_sddp(submission, folder):
    case = unpack(export_sddp(submission)[0], folder / "exported")
    return load(unpack(import_sddp(case).files(), folder / "imported"))


def _csv(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def random_declaration(folder, rng, sites=3, years=1):
    blocks = {"reservoirs": [], "plants": [], "rivers": [], "withdrawals": []}
    months = [f"{1931 + month // 12}-{month % 12 + 1:02}" for month in range(12 * years)]
    tables = {}
    for n in range(sites):
        scale = 10 ** rng.uniform(-1, 3.5)

        def some(count, most=scale):
            return [round(rng.uniform(0.05, 1) * most, 8) for _ in range(count)]

        count = rng.randint(4, 12)
        volumes, levels = (
            list(accumulate(some(count))),
            list(accumulate(some(count, 9), initial=rng.uniform(1, 3000)))[1:],
        )
        tables[f"survey{n}.csv"] = _csv("level_m,volume_hm3,area_km2", levels, volumes, sorted(some(count)))
        tables[f"river{n}.csv"] = _csv("month,flow_m3s", months, some(len(months), scale / 10))
        below = f"lago{rng.randrange(n)}" if n % 10 else None
        low, high = volumes[1] - volumes[0], volumes[-1] - volumes[0]
        declared = {
            "min_physical_level_m": levels[0],
            "min_technical_level_m": levels[1],
            "max_physical_level_m": levels[-1],
            "min_technical_volume_hm3": round(low, rng.choice([2, 8])),
            "max_technical_volume_hm3": round(high, rng.choice([2, 8])),
            "useful_volume_hm3": round(high - low, 2),
        }
        if n < 3:
            declared |= {"flood_volume_hm3": some(12), "min_guide_curve_hm3": some(12)}
            demand = {"demand_m3s": some(12), "return_factor_pct": some(12, 100)}
            blocks["withdrawals"].append({"id": f"riego{n}", "from": f"rio{n}", "declared": demand})
        lake = {"id": f"lago{n}", "bathymetry": f"survey{n}.csv", "spills_to": below, "declared": declared}
        blocks["reservoirs"].append(lake | {"evaporation_mm": some(12, 200), "min_outflow_m3s": some(1)[0]})
        blocks["rivers"].append({"id": f"rio{n}", "flows": f"river{n}.csv", "flows_to": f"lago{n}"})
        for letter in rng.choice(["a", "a", "ab", ""]) if n else "a":
            plant = {
                "id": f"central{n}{letter}",
                "name": f"Central Ficticia {n}{letter}",
                "draws_from": f"lago{n}",
            }
            size = {"net_capacity_mw": some(1)[0], "generation_arc_m3s": some(1)[0]}
            plant |= {"discharges_to": below, "conversion_factor_mw_per_m3s": some(1, 9)[0], "declared": size}
            blocks["plants"].append(plant)
    return write_submission(folder, tables, **blocks)
