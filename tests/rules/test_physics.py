"""The physics pack. Mid level is 127.5 m and the tailwater −100 m, so 1 m³/s holds 2.231775 MW."""

import compliance
from tests.rules.world import AGGREGATE, INTAKE, POND, SURVEY, april, cases, expect, flows
from tests.support import run

FACTOR, MW = "plant.conversion_factor_mw_per_m3s", "plant.declared.net_capacity_mw"
TAILWATER = {
    "plant.tailwater_level_m": None,
    "plant.tailwater_curve": "tail.csv",
    "tail.csv": "flow_m3s,level_m\n0,-110\n72,-90\n",
}


@cases(
    ("physics.total_volume", "lake", {}, "pass", 80),
    ("physics.total_volume", "lake", {"lake.declared.total_volume_hm3": 70}, "warning", 80),
    ("physics.total_volume", "lake", {"lake.declared.total_volume_hm3": None}, "not_evaluated", 80),
    ("physics.aggregate_sum", "both", AGGREGATE, "pass"),
    (
        "physics.aggregate_sum",
        "both",
        AGGREGATE | {"both.declared.useful_volume_hm3": 74},
        "warning",
        None,
        "Useful",
    ),
    ("physics.aggregate_sum", "both", AGGREGATE | {"pond.declared": None}, "not_evaluated"),
    ("physics.aggregate_sum", "lake", {}, "not_applicable"),
    ("physics.survey_shape", "lake", {}, "pass"),
    (
        "physics.survey_shape",
        "lake",
        {"survey.csv": "level_m,volume_hm3,area_km2\n0,0,0\n30,10,1\n"},
        "pass",
    ),  # a cone
    (
        "physics.survey_shape",
        "lake",
        {"survey.csv": "level_m,volume_hm3,area_km2\n0,0,1.25\n10,10,1.25\n"},
        "pass",
    ),
    (
        "physics.survey_shape",
        "lake",
        {"survey.csv": "level_m,volume_hm3,area_km2\n0,0,1.26\n10,10,1.26\n"},
        "warning",
    ),
    (
        "physics.survey_shape",
        "lake",
        {"survey.csv": "level_m,volume_hm3,area_km2\n0,0,0.74\n10,10,0.74\n"},
        "warning",
    ),
    (
        "physics.survey_shape",
        "lake",
        {"survey.csv": SURVEY.replace("4.5", "45")},
        "warning",
        None,
        "From 130 to 140 m",
    ),
    ("physics.survey_shape", "lake", {"survey.csv": "level_m,volume_hm3\n0,0\n10,10\n"}, "not_evaluated"),
    ("physics.survey_shape", "both", AGGREGATE, "not_applicable"),
    ("physics.curves_fit", "lake", {}, "pass"),
    ("physics.curves_fit", "lake", {"lake.declared.max_guide_curve_hm3": 61}, "warning", None, "in Apr."),
    (
        "physics.curves_fit",
        "lake",
        {"lake.declared.max_guide_curve_hm3": None, "lake.declared.min_guide_curve_hm3": april(61, 9)},
        "warning",
    ),
    ("physics.curves_fit", "lake", {"lake.declared.max_technical_volume_hm3": None}, "not_evaluated"),
    ("physics.curves_fit", "lake", {"lake.declared.flood_volume_hm3": None}, "not_applicable"),
    ("physics.intake_flow", "lake", {}, "pass"),
    ("physics.intake_flow", "lake", {"lake.intakes.0.units": "u1"}, "warning", None, "for 18 m³/s"),
    (
        "physics.intake_flow",
        "lake",
        {"tunnel.from": "lake", "tunnel.to": "river"},
        "warning",
        None,
        "draw 40 m³/s",
    ),
    ("physics.intake_flow", "lake", {"lake.intakes.0.plant": None}, "not_evaluated"),
    ("physics.intake_flow", "lake", {"lake.regulation_over_one_day": False}, "not_applicable"),
    ("physics.conversion_factor", "plant", {}, "pass", 0.8961),
    ("physics.conversion_factor", "plant", {FACTOR: 2.14}, "pass", 0.9589),
    ("physics.conversion_factor", "plant", {FACTOR: 2.15}, "warning", 0.9634),
    ("physics.conversion_factor", "plant", {FACTOR: 1.34}, "pass", 0.6004),
    ("physics.conversion_factor", "plant", {FACTOR: 1.33}, "warning", 0.5959),
    ("physics.conversion_factor", "plant", TAILWATER, "pass", 0.8961),
    (
        "physics.conversion_factor",
        "plant",
        TAILWATER | {"plant.declared.generation_arc_m3s": 73},
        "not_evaluated",
    ),
    (
        "physics.conversion_factor",
        "plant",
        {"plant.head_loss_s2_per_m5": 0.01},
        "pass",
        0.9503,
    ),  # 12.96 m less
    ("physics.conversion_factor", "plant", {"plant.tailwater_level_m": 127.5}, "warning", None, "no head"),
    ("physics.conversion_factor", "plant", {"plant.tailwater_level_m": None}, "not_evaluated"),
    ("physics.conversion_factor", "plant", {"plant.draws_from": None}, "not_applicable"),
    ("physics.capacity_attainable", "plant", {MW: 80}, "pass", 72),
    ("physics.capacity_attainable", "plant", {MW: 81}, "warning", 72),
    (
        "physics.capacity_attainable",
        "plant",
        {"plant.efficiency": 0.5},
        "warning",
        41.4963,
    ),  # 36 m³/s over 235 m
    ("physics.capacity_attainable", "plant", {FACTOR: None}, "not_evaluated"),
)
def test_physics(tmp_path, case):
    expect(tmp_path, *case)


def energy(gwh, factor=2):
    return {"lake.declared.useful_energy_gwh": gwh, "lake.conversion_factor_gwh_per_hm3": factor}


def reserves(*rows):
    lines = "".join(f"{day},{useful},{total}\n" for day, useful, total in rows)
    return {"lake.daily_volumes": "d.csv", "d.csv": f"date,useful_volume_hm3,total_volume_hm3\n{lines}"}


def study(submergence_m, **keys):
    return {"lake.intakes": [INTAKE | {"method": "own_study", "submergence_m": submergence_m} | keys]}


GAUGED = {"river.flows": "river.csv", "river.flows_to": "lake", "river.csv": flows({2000: [30] * 12})}


@cases(
    ("physics.stored_energy", "lake", energy(105), "pass", 100),
    ("physics.stored_energy", "lake", energy(105.1), "warning", 100),
    ("physics.stored_energy", "lake", energy(94.9), "warning"),
    ("physics.stored_energy", "lake", energy(100, None), "not_evaluated"),
    ("physics.stored_energy", "lake", energy(100, 0), "not_applicable"),
    ("physics.stored_energy", "lake", {}, "not_applicable"),
    (
        "physics.daily_volumes",
        "lake",
        reserves(("2025-12-09", 5, 9), ("2025-12-10", 5, 25), ("2025-12-11", 5, 9)),
        "pass",
        20,
    ),
    ("physics.daily_volumes", "lake", reserves(("2025-12-09", 5, 25), ("2025-12-10", 0, 9)), "pass", 20),
    ("physics.daily_volumes", "lake", reserves(("2025-12-10", 5, 25.1)), "warning", 20.1),
    ("physics.daily_volumes", "lake", reserves(("2025-12-11", 5, 25)), "not_evaluated"),
    ("physics.daily_volumes", "lake", {}, "not_applicable"),
    # Gordon's symmetric formula asks for the least, 3.2604 m.
    ("physics.submergence", "lake", study(1.64), "pass"),
    ("physics.submergence", "lake", study(1.63), "warning"),
    ("physics.submergence", "lake", study(0.99, plant=None), "warning", None, "asks for 2 m"),
    ("physics.submergence", "lake", {}, "not_applicable"),
    ("physics.demand_size", "town", {"town.declared.demand_m3s": 100}, "pass"),
    ("physics.demand_size", "town", {"town.declared.demand_m3s": 101}, "warning", None, "litres"),
    ("physics.demand_size", "town", GAUGED | {"town.declared.demand_m3s": 31}, "warning"),
    ("physics.demand_size", "town", {"town.declared": None}, "not_evaluated"),
    ("physics.return_factor", "town", {"town.declared.return_factor_pct": april(0, 1.1)}, "pass"),
    (
        "physics.return_factor",
        "town",
        {"town.declared.return_factor_pct": april(1, 65)},
        "warning",
        None,
        "in Apr",
    ),
    ("physics.return_factor", "town", {"town.declared": None}, "not_evaluated"),
    ("physics.drainage_area", "river", GAUGED, "pass"),  # 30 l/s for each km²
    (
        "physics.drainage_area",
        "river",
        GAUGED | {"river.drainage_area_km2": 100_000},
        "warning",
        None,
        "0.3 l/s",
    ),
    ("physics.drainage_area", "river", GAUGED | {"river.drainage_area_km2": 10}, "warning"),
    ("physics.drainage_area", "river", {}, "not_applicable"),
    ("physics.drainage_area", "creek", {}, "pass"),
    ("physics.drainage_area", "creek", {"creek.drainage_area_km2": 1001}, "warning", None, "larger"),
    ("physics.drainage_area", "creek", GAUGED | {"creek.monthly_mean_m3s": 0.29}, "warning", None, "2 l/s"),
)
def test_published_figures_and_slips_of_unit(tmp_path, case):
    expect(tmp_path, *case)


def test_penols_daily_volumes(tmp_path, real_data):
    changes = {
        "d.csv": (real_data / "xm" / "Reservas_Diario_2020.csv").read_bytes(),
        "lake.daily_volumes": {"file": "d.csv", "select": "PENOL"},
        "lake.declared.min_technical_volume_hm3": 77.83,
    }
    expect(tmp_path, "physics.daily_volumes", "lake", changes, "pass", 77.83)


def test_in_paratec_only_ituangos_energy_disagrees(tmp_path, real_data):
    registry = real_data / "xm" / "PARATEC_embalses_2025-05-17.json"
    assert run("import", "paratec", registry, "--out", tmp_path).exit_code == 0
    results = compliance.check(tmp_path, only=["physics.stored_energy"]).results
    assert [result.subject for result in results if result.status == "warning"] == ["ituango"]


def test_a_ponds_head_is_from_its_intake(tmp_path):
    # Mid level is 122.5 m, so the head is 222.5 m, and 2 MW ÷ (0.00981 × 222.5) = 0.9163.
    expect(tmp_path, "physics.conversion_factor", "plant", POND, "pass", 0.9163)
