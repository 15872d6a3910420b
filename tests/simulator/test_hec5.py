"""Lake Arenal against HEC-5, as run in Goitia Antezana's thesis (CATIE, 1995).

Each bound is the figure that docs/dev/validation.md publishes, to its last digit. Change them together.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import compliance
from tests.simulator.cases import answer, monthly
from tests.support import SAMPLES, result_of, run, write_submission

SAMPLE = SAMPLES / "arenal"
G = 9.817 / 9.81  # HEC-5 behaves as if gravity were a little stronger
EVAPORATION = [88.8, 94.95, 130.8, 139.85, 113.25, 87, 76.95, 81.25, 82.65, 82.85, 70.3, 76.55]
MEANS = [39.55, 28.42, 22.30, 16.08, 22.09, 34.93, 55.48, 65.95, 56.51, 62.98, 51.95, 52.30]
SHARES = [10.5, 10.7, 12.2, 12.1, 10.1, 7.1, 6.7, 6.2, 5.3, 4.9, 6.4, 7.8]
HISTORY = [65961, 67217, 76640, 76012, 63448, 44602, 42089, 38948, 33295, 30782, 40205, 48999]
RECOVERIES = {
    19: [31500, 32100, 36600, 36300, 30300, 21300, 20100, 18600, 15900, 14700, 19200, 23400],
    43: [49770, 50718, 57828, 57354, 47874, 33654, 31758, 29388, 25122, 23226, 30336, 36972],
}
SYSTEM = [85747, 87340, 99958, 99464, 83490, 59537, 56699, 52205, 43954, 41258, 52313, 64087]
SANTA_ROSA = [1.1, 0.756, 0.59, 0.51, 0.642, 1.096, 1.261, 1.769, 2.122, 2.671, 2.101, 1.485]
SANDILLAL = [0.914, 0.691, 0.315, 0.348, 0.531, 0.612, 0.718, 1.22, 2.638, 2.526, 1.299, 1.245]


def printed(name):
    return pd.read_csv(Path(__file__).parent / "hec5" / f"{name}.csv")


def means(twelve):
    return monthly(twelve * 5, start="1995-01")


def stage(id, low_m, high_m, mw, m3s, tailwater_m, efficiency, level_m, below=None):
    """A river, its reservoir and its plant."""
    river = {"id": f"{id}_river", "flows": f"{id}_flows.csv", "flows_to": f"{id}_lake"}
    lake = {"id": f"{id}_lake", "bathymetry": f"{id}.csv", "initial_level_m": level_m, "spills_to": below}
    lake["declared"] = {"min_technical_level_m": low_m, "max_physical_level_m": high_m}
    plant = {"id": id, "draws_from": lake["id"], "efficiency": efficiency, "tailwater_level_m": tailwater_m}
    plant |= {"discharges_to": below, "declared": {"net_capacity_mw": mw, "generation_arc_m3s": m3s}}
    return river, lake, plant


def arenal(folder, efficiency, level_m=536.62, target=None, start=None, system=None, **more):
    """On the record; with `start`, on mean inflows from that month. `system` adds the two plants below."""
    stages = [stage("arenal", 522, 546, 157.398, 91, 329.78, efficiency, level_m, system and "corobici_lake")]
    if system:
        stages.append(stage("corobici", 329, 329.8, 174, 98.5, 93, 0.86 * G, 329.8, "sandillal_lake"))
        stages.append(stage("sandillal", 80, 92.33, 32, 150, 56, 0.86 * G, 92.33))
    rivers, lakes, plants = map(list, zip(*stages, strict=True))
    lakes[0] |= {"evaporation_mm": EVAPORATION, "recorded_levels": "recorded_levels.csv"}
    plants[0] |= {"energy_target_mwh": target, "recorded_energy": "recorded_energy.csv"} | more
    tables = {path.name: path.read_bytes() for path in SAMPLE.glob("*.csv")}
    tables |= {
        "arenal.csv": tables["bathymetry.csv"],
        "arenal_flows.csv": means(MEANS) if start else tables["inflows.csv"],
        "corobici.csv": "level_m,volume_hm3\n329,0.08435\n329.8,0.10107\n",
        "corobici_flows.csv": means(SANTA_ROSA),
        "sandillal.csv": "level_m,volume_hm3\n80,1.099\n92.33,6.26\n",
        "sandillal_flows.csv": means(SANDILLAL),
    }
    settings = {"start": start, "system_energy_target_mwh": system}
    return write_submission(
        folder, tables, rivers=rivers, reservoirs=lakes, plants=plants, simulation=settings
    )


def errors_m(result, hec5):
    assert result.months[: len(hec5)] == list(hec5["month"])
    return np.abs(result.reservoirs["arenal_lake"]["level_m"][: len(hec5)] - hec5["level_m"])


def assert_levels_agree(result, hec5, close_months_pct):
    errors = errors_m(result, hec5)
    assert np.median(errors) <= 0.003
    assert round(100 * np.mean(errors <= 0.05)) >= close_months_pct


def first_full_month(result):
    return int(np.argmax(result.reservoirs["arenal_lake"]["level_m"] > 546 - 1e-6)) + 1


def test_history(tmp_path):
    result = compliance.simulate(arenal(tmp_path, 0.86 * G, target=HISTORY))
    assert_levels_agree(result, printed("history"), 98)
    assert result.reservoirs["arenal_lake"]["level_m"][-1] == pytest.approx(529.423, abs=0.0005)
    assert not result.plants["arenal"]["shortfall_mwh"].any()


@pytest.mark.parametrize(("efficiency", "median_m"), [(0.86, 0.1), (0.85, 1.7)])
def test_history_without_what_was_fitted(tmp_path, efficiency, median_m):
    result = compliance.simulate(arenal(tmp_path, efficiency, target=HISTORY))
    assert np.median(errors_m(result, printed("history"))) == pytest.approx(median_m, abs=0.05)


@pytest.mark.parametrize(("months", "close_months_pct"), [(19, 95), (43, 100)])
def test_recovery(tmp_path, months, close_months_pct):
    folder = arenal(tmp_path, 0.85 * G, 529.34, RECOVERIES[months], "1995-06")
    result = compliance.simulate(folder)
    assert_levels_agree(result, printed(f"recovery_{months}"), close_months_pct)
    assert first_full_month(result) == months
    options = ("--reservoir", "arenal_lake", "--start", "1995-06", "--level", 529.34)
    assert answer("study", "recovery", folder, *options)["months"] == months


def test_three_plants_under_a_system_target(tmp_path):
    folder = arenal(tmp_path, 0.85 * G, 529.88, start="1995-07", system=SYSTEM)
    result, hec5 = compliance.simulate(folder), printed("system_60pct")
    assert first_full_month(result) == 26
    energy = result.plants["arenal"]["energy_mwh"][:25]
    assert energy.sum() / hec5["arenal_energy_mwh"][:25].sum() == pytest.approx(1 - 0.008, abs=0.0005)
    assert np.median(np.abs(energy / hec5["arenal_energy_mwh"][:25] - 1)) <= 0.012
    assert result.system["energy_mwh"][:6] == pytest.approx(SYSTEM[6:])
    assert result.reservoirs["sandillal_lake"]["level_m"] == pytest.approx(92.33)
    options = ("--reservoir", "arenal_lake", "--start", "1995-07", "--level", 529.88)
    assert answer("study", "recovery", folder, *options)["months"] == 26


def firm_by_hand(efficiency):
    """The thesis's 640,800 MWh leave its last month short, and it prints no figure that leaves none.

    This finds one from the sample's files, with a balance that shares no code with the product.
    """
    survey, inflows = pd.read_csv(SAMPLE / "bathymetry.csv"), pd.read_csv(SAMPLE / "inflows.csv")
    levels, volumes, areas = (survey[name].to_numpy() for name in ("level_m", "volume_hm3", "area_km2"))
    floor, start, top = np.interp([522, 536.62, 546], levels, volumes)
    months = pd.PeriodIndex(inflows["month"], freq="M")
    mwh = np.arange(630_000, 650_000, 10)  # all tried at once
    volume, holds = start, np.full(len(mwh), True)
    for month, inflow in zip(months, inflows["flow_m3s"], strict=True):
        days = 28 if month.month == 2 else month.days_in_month
        power_kw, end = 1000 * mwh * SHARES[month.month - 1] / sum(SHARES) / (24 * days), volume
        for _ in range(8):
            mean = (volume + end) / 2
            flow = power_kw / (9.81 * efficiency * (np.interp(mean, volumes, levels) - 329.78))
            evaporated = np.interp(mean, volumes, areas) * EVAPORATION[month.month - 1] / 1000
            end = np.minimum(volume + (inflow - flow) * month.days_in_month * 0.0864 - evaporated, top)
        volume, holds = end, holds & (end >= floor) & (flow <= 91)
    return mwh[holds].max()


def test_firm_energy(tmp_path):
    found = answer("study", "firm-energy", arenal(tmp_path, 0.86 * G, target=SHARES), "--plant", "arenal")
    assert found["firm_energy_mwh_per_year"] == pytest.approx(firm_by_hand(0.86 * G), abs=10)
    assert found["firm_energy_mwh_per_year"] == pytest.approx(639_224, abs=0.5)
    assert found["critical_period"]["end"] == "1995-05"


def test_storage_yield(tmp_path):
    folder = arenal(tmp_path, 0.85 * G, target=SHARES)
    found = answer("study", "storage-yield", folder, "--plant", "arenal", "--energy", 480000, 576000, 640800)
    volumes_hm3 = [point["useful_volume_hm3"] for point in found["points"]]
    assert volumes_hm3 == pytest.approx([440, 697, 1683], abs=0.5)  # HEC-5 stops within 5 %, at 1653


@pytest.mark.parametrize(
    ("efficiency", "level_m", "status"),
    [(0.85, 526.98, "warning"), (0.86, 528.52, "pass"), (0.87, 529.83, "pass")],
)
def test_replay_of_the_recorded_energy(tmp_path, efficiency, level_m, status):
    """The levels are those of an independent prototype of this balance. 529.34 m was recorded."""
    folder = arenal(tmp_path, efficiency, target="recorded_energy.csv")
    assert compliance.simulate(folder).reservoirs["arenal_lake"]["level_m"][-1] == pytest.approx(
        level_m, abs=0.005
    )
    result = result_of(compliance.check(folder, only=["operation"]), "operation.history_reproduced")
    steps = {step.label: step.value for step in result.steps}
    assert result.status == status
    assert steps["Bias (simulated less recorded)"] == pytest.approx(level_m - 529.34, abs=0.005)
    assert steps["Efficiency that would fit"] == pytest.approx(0.86 + 0.01 * 0.82 / 1.31, abs=0.001)


def test_the_samples_published_firm_energy_runs_dry_in_the_last_month():
    plant = answer("simulate", SAMPLE)["plants"]["arenal"]
    assert np.flatnonzero(plant["shortfall_mwh"]).tolist() == [155]
    report = compliance.check(SAMPLE)
    assert report.verdict == "incomplete"
    firm = result_of(report, "operation.firm_energy")
    assert (firm.status, firm.declared) == ("warning", 640_800)
    assert firm.computed == pytest.approx(firm_by_hand(0.86), abs=10)
    assert "1995-05" in result_of(report, "operation.energy_target_met").message
    assert run("check", SAMPLE).exit_code == 3
