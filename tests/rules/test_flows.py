"""Annexes 7 to 12. Flows are allowed 0.5 %."""

from tests.rules.world import april, cases, expect, flows

ARC, DISCHARGE, PUMPING = (
    "plant.declared.generation_arc_m3s",
    "tunnel.declared.discharge_arc_m3s",
    "pump.declared.pumping_arc_m3s",
)
DEMAND, RETURN, FACTORS = (
    "town.declared.demand_m3s",
    "town.declared.return_factor_pct",
    "creek.declared.factors",
)
MEANS = {
    "creek.method": "mean_ratio",
    "river.flows": "river.csv",
    "river.csv": flows({2000: [10] * 12, 2001: april(40, 30)}),
}


def record(by_year):
    return MEANS | {"creek.flows": "creek.csv", "creek.csv": flows(by_year)}


@cases(
    ("a7.generation_arc", "plant", {ARC: 36.18}, "pass", 36),  # 72 ÷ 2
    ("a7.generation_arc", "plant", {ARC: 35.82}, "pass"),
    ("a7.generation_arc", "plant", {ARC: 36.19}, "fail"),
    ("a7.generation_arc", "plant", {ARC: 35.81}, "fail"),
    ("a7.generation_arc", "plant", {"plant.penstock_flows_m3s": [20, 21]}, "fail", 41),
    ("a7.generation_arc", "plant", {"plant.penstock_flows_m3s": [20, 21], ARC: 41.2}, "pass", 41),
    ("a7.generation_arc", "plant", {"plant.penstock_flows_m3s": [20, 21], ARC: 42}, "fail", 41),
    (
        "a7.generation_arc",
        "plant",
        {"plant.conversion_factor_mw_per_m3s": None},
        "not_evaluated",
        None,
        "penstock",
    ),
    ("a7.generation_arc", "plant", {"plant.declared.net_capacity_mw": None}, "not_evaluated"),
    (
        "a7.generation_arc",
        "plant",
        {"plant.declared.net_capacity_mw": 1e308, "plant.conversion_factor_mw_per_m3s": 0.01},
        "fail",
    ),
    ("a8.discharge_arc", "tunnel", {DISCHARGE: 4.02}, "pass", 4),
    ("a8.discharge_arc", "tunnel", {DISCHARGE: 4.03}, "fail"),
    ("a8.discharge_arc", "tunnel", {DISCHARGE: 3.97}, "fail"),
    ("a8.discharge_arc", "tunnel", {"tunnel.design_flow_m3s": None}, "not_evaluated"),
    ("a9.pumping_arc", "pump", {PUMPING: 0}, "pass", 2),
    ("a9.pumping_arc", "pump", {PUMPING: 2.01}, "pass"),
    ("a9.pumping_arc", "pump", {PUMPING: 2.02}, "fail"),
    ("a9.pumping_arc", "pump", {PUMPING: 100.5, "pump.nameplate_flows_m3s": 100}, "pass"),
    ("a9.pumping_arc", "pump", {PUMPING: -0.001}, "fail"),
    ("a9.pumping_arc", "pump", {"pump.nameplate_flows_m3s": None}, "not_evaluated"),
    ("a10.demand", "town", {DEMAND: april(0, 1)}, "pass", None, "Waterworks 2025"),
    ("a10.demand", "town", {DEMAND: april(-0.001, 1)}, "fail", None, "in Apr"),
    ("a10.demand", "town", {DEMAND: -1, "town.demand_source": None}, "fail"),
    ("a10.demand", "town", {"town.demand_source": "no aplica"}, "not_evaluated"),
    ("a10.demand", "town", {DEMAND: None}, "not_evaluated"),
    ("a11.return_factor", "town", {RETURN: april(100, 0)}, "pass"),
    ("a11.return_factor", "town", {RETURN: april(100.001, 0)}, "fail"),
    ("a11.return_factor", "town", {RETURN: -0.001}, "fail"),
    ("a11.return_factor", "town", {"town.return_source": None}, "not_evaluated"),
    (
        "a11.return_factor",
        "town",
        {RETURN: april(1, 0), "town.returns_to": None},
        "not_evaluated",
        None,
        "returns_to",
    ),
    ("a11.return_factor", "town", {RETURN: 0, "town.returns_to": None}, "pass"),
    ("a12.precision", "creek", {FACTORS: april(0.29, 1)}, "pass"),
    ("a12.precision", "creek", {FACTORS: 0.15000000000000002}, "pass"),
    ("a12.precision", "creek", {FACTORS: april(0.145, 0.15)}, "fail", None, "in Apr"),
    ("a12.precision", "creek", {FACTORS: None}, "not_evaluated"),
    ("a12.factors", "creek", {}, "pass", [0.15] * 12),  # 145 ÷ 1000, half up
    ("a12.factors", "creek", {FACTORS: 0.14}, "fail", None, "Declare 0.15"),
    ("a12.factors", "creek", {FACTORS: 0.16}, "fail"),
    ("a12.factors", "creek", {FACTORS: 6.9}, "fail"),  # upside down
    ("a12.factors", "creek", {"creek.drainage_area_km2": 144.99}, "fail", [0.14] * 12),
    ("a12.factors", "creek", {"river.drainage_area_km2": None}, "not_evaluated", None, "for river"),
    # Against the means of both years, 20 and, in April, 25.
    (
        "a12.factors",
        "creek",
        MEANS | {"creek.monthly_mean_m3s": 3, FACTORS: april(0.12, 0.15)},
        "pass",
        april(0.12, 0.15),
    ),
    # A record gives what its means do, whichever years it has.
    ("a12.factors", "creek", record({2001: [2] * 12, 2002: [4] * 12}), "fail", april(0.12, 0.15)),
    ("a12.factors", "creek", record({2000: [1] * 12, 2001: [5] * 12}), "fail", april(0.12, 0.15)),
    ("a12.factors", "creek", record({2001: [6] * 11}), "not_evaluated", None, "Dec"),
    ("a12.factors", "creek", record({1990: [6] * 12}), "fail", april(0.24, 0.3)),
    ("a12.factors", "creek", record({1990: [0] * 12}) | {FACTORS: 0}, "pass"),
    (
        "a12.factors",
        "creek",
        record({2000: [6] * 12}) | {"river.csv": flows({2000: april(0, 0.5)})},
        "not_evaluated",
        None,
        "in Apr.",
    ),
    ("a12.factors", "creek", MEANS, "not_evaluated", None, "flows"),
)
def test_arcs_withdrawals_and_factors(tmp_path, case):
    expect(tmp_path, *case)
