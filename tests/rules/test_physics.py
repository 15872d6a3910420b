"""The physics pack. Mid level is 127.5 m and the tailwater −100 m, so 1 m³/s holds 2.231775 MW."""

from tests.rules.world import AGGREGATE, SURVEY, april, cases, expect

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
