"""For honest evidence, whatever was declared on it, `compute` gives a declaration that passes both packs."""

import math
import random

import pytest

import compliance
from compliance.compute.values import changes, compute
from tests.rules.world import hours
from tests.support import write_submission


def honest(seed):
    """A lake and one to three plants, from 0.3 MW up, with declared values that are blank or somewhat off."""
    chance = random.Random(seed)

    def about(value):
        return chance.choice([None, round(value * chance.uniform(0.997, 1.003), 3), round(value * 1.3, 2)])

    plants, size_mw = [], chance.choice([1, 12, 19, 90])
    for number in range(chance.randint(1, 3)):
        count, factor = chance.randint(1, 3), round(chance.uniform(0.5, 8), 5)
        unit_mw = round(size_mw * chance.uniform(0.3, 1.05) / count, 2)
        flow_m3s = count * unit_mw / factor
        units = [
            {"id": f"u{n}", "net_capacity_mw": unit_mw, "nameplate_flow_m3s": flow_m3s / count}
            for n in range(count)
        ]
        plants.append(
            {
                "id": f"p{number}",
                "units": units,
                "conversion_factor_mw_per_m3s": about(factor) or factor,
                "factor_test": {"factor_mw_per_m3s": factor},
                "penstock_flows_m3s": chance.choice([None, flow_m3s * chance.uniform(1, 1.3)]),
                "availability": {
                    "operating_h": 20_000,
                    "forced_outage_h": chance.randint(0, 900),
                    "derated_h": 7,
                },
                "declared": {
                    "net_capacity_mw": about(count * unit_mw),
                    "generation_arc_m3s": about(flow_m3s),
                    "ihf_pct": about(1),
                },
            }
        )
    total_mw = sum(unit["net_capacity_mw"] for plant in plants for unit in plant["units"])
    peak_mw = total_mw * chance.uniform(1.004, 1.05)
    meter = {
        "connection_contract_mw": round(total_mw * chance.uniform(1.01, 1.2), 3) + 0.01,
        "metering": "meter.csv",
    }
    chains = (
        [
            {
                "id": "chain",
                "plants": [p["id"] for p in plants],
                "declared": {"net_capacity_mw": about(total_mw)},
            }
            | meter
        ]
        if plants[1:]
        else []
    )
    plants[0] |= {"draws_from": "lake"} | ({} if chains else meter)

    full_hm3, step_m = 10 ** chance.uniform(0, 3.3), chance.choice([1, 5, 10])
    survey = "".join(f"{500 + m},{full_hm3 * (m / 100) ** 2.4:.4f}\n" for m in range(0, 101, step_m))
    first_m3s = sum(unit["nameplate_flow_m3s"] for unit in plants[0]["units"])
    intake = {
        "id": "gate",
        "orientation": chance.choice(["horizontal", "vertical"]),
        "invert_level_m": round(chance.uniform(510, 530), 3),
        "diameter_m": round(math.sqrt(first_m3s / 2), 2) + 0.3,
        "plant": "p0",
        "method": chance.choice(["gordon_symmetric", "gordon_asymmetric", "hecker", "knauss"]),
    }
    lake = {
        "id": "lake",
        "bathymetry": "survey.csv",
        "spill_level_m": round(chance.uniform(580, 600), 3),
        "intakes": [intake],
        "flood_control": False,
        "other_uses": False,
        "source_seepage_m3s": chance.uniform(0, 1),
        "declared": {"max_technical_volume_hm3": about(full_hm3 * 0.7), "min_technical_level_m": about(540)},
    }
    canal = {"id": "canal", "from": "river", "to": "lake", "design_flow_m3s": 10 ** chance.uniform(-1.5, 2)}
    pump = {
        "id": "pump",
        "from": "river",
        "to": "lake",
        "nameplate_flows_m3s": 0.125,
        "declared": {"pumping_arc_m3s": about(0.125)},
    }
    town = {
        "id": "town",
        "from": "lake",
        "returns_to": "river",
        "demand_source": "Waterworks",
        "return_source": "Sewerage",
        "source_demand_m3s": 0.555,
        "source_return_factor_pct": 66.666,
        "declared": {"demand_m3s": about(0.55), "return_factor_pct": about(66.7)},
    }
    tables = {
        "survey.csv": f"level_m,volume_hm3\n{survey}",
        "meter.csv": hours({"2024-05-06 19:00": peak_mw}),
    }
    blocks = {"reservoirs": [lake], "plants": plants, "chains": chains, "rivers": [{"id": "river"}]}
    return tables, blocks | {"conduits": [canal], "pumps": [pump], "withdrawals": [town]}


@pytest.mark.parametrize("seed", range(30))
def test_compute_and_then_check_is_compliant(tmp_path, seed):
    tables, blocks = honest(seed)
    submission = compliance.load(write_submission(tmp_path, tables, **blocks))
    for id, values in changes(compute(submission)).items():
        submission = submission.declaring(id, values)
    report = compliance.check(submission, only=["cno512", "creg071"], bind=["creg071"])
    assert [
        (r.rule, r.subject, r.message) for r in report.results if r.status in ("fail", "not_evaluated")
    ] == []
    assert changes(compute(submission)) == {}
