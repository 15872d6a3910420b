"""The audit of CREG 071. Its margins are one-sided, on figures rounded half up."""

import pytest

import compliance
from tests.rules.world import AGGREGATE, CHAIN, NEW, POND, april, build, expect, hours
from tests.support import SAMPLES

MW, FACTOR, IHF = (
    "plant.declared.net_capacity_mw",
    "plant.conversion_factor_mw_per_m3s",
    "plant.declared.ihf_pct",
)
VMAX, VMIN = (f"lake.declared.{end}_technical_volume_hm3" for end in ("max", "min"))
FROM_THE_FLOOR = {"lake.declared.min_physical_level_m": 100}
SOURCE = {"town.source_demand_m3s": april(1, 0.4)}  # a mean of 0.45
LAW = {"coefficient": 0.1, "datum_level_m": 100, "exponent": 1}
OLD = {"plant.in_operation_since": "1990-01-01"}
FULL = {"first": "2020-12-01", "last": "2025-11-30"}
HOURS = {"plant.availability": {"operating_h": 19000, "forced_outage_h": 1000, "derated_h": 200}}  # 6 %
OUT = {"plant.outages": [{"units": "u1", "start": "2020-12-01", "end": "2025-11-30"}]}


def tested(factor, **keys):
    return {"plant.factor_test": {"factor_mw_per_m3s": factor} | keys}


tested.__test__ = False


def availability(operating_h, forced_outage_h, derated_h=0):
    given = {"operating_h": operating_h, "forced_outage_h": forced_outage_h, "derated_h": derated_h}
    return {"plant.availability": given, IHF: 100} | OLD


ROWS = [
    ("contract", "plant", {MW: 80.49}, "pass", 80),
    ("contract", "plant", {MW: 80.5}, "fail", 80),
    ("contract", "plant", {MW: 81, "plant.connection_contract_mw": 80.5}, "pass", 80.5),
    ("contract", "plant", {"plant.connection_contract_mw": None}, "not_evaluated"),
    ("contract", "plant", {MW: 90, "plant.connection_contract_mw": 80.5}, "fail", 80.5, "at most 80 MW"),
    ("contract", "plant", CHAIN, "not_applicable"),
    ("metered", "plant", {"meter.csv": hours({"2024-05-06 19:00": 71.995}, **FULL)}, "pass", 71.995),
    ("metered", "plant", {"meter.csv": hours({"2024-05-06 19:00": 71.994}, **FULL)}, "fail", 71.994),
    ("metered", "plant", {"meter.csv": hours({"2024-05-06 19:00": 71})}, "not_evaluated", 71),
    ("metered", "plant", {"meter.csv": hours({"2024-05-06 19:00": 36}, **FULL)} | OUT, "pass", 36),
    ("metered", "plant", {"meter.csv": hours({"2024-05-06 19:00": 30}, **FULL)} | OUT, "fail", 30),
    ("metered", "plant", NEW, "not_applicable"),
    ("max_technical_volume", "lake", {VMAX: 70.004}, "pass", 70),
    ("max_technical_volume", "lake", {VMAX: 70.005}, "fail", 70, "at most 70 hm³"),
    ("max_technical_volume", "lake", {VMAX: 1}, "pass"),
    ("max_technical_volume", "lake", {VMAX: 90, "lake.declared.max_physical_level_m": 140}, "fail", 70),
    ("max_technical_volume", "lake", {"lake.declared.max_physical_level_m": 130}, "fail", 50),
    ("max_technical_volume", "lake", {"lake.spill_level_m": None}, "not_evaluated"),
    ("max_technical_volume", "lake", FROM_THE_FLOOR | {VMAX: 80}, "fail", 70),
    ("max_technical_volume", "lake", {"lake.intakes": None}, "not_evaluated"),
    ("max_technical_volume", "pond", AGGREGATE | {"both": None, "pond.owner": "Vecina"}, "not_applicable"),
    ("max_technical_volume", "both", AGGREGATE, "pass", 100),
    ("max_technical_volume", "both", AGGREGATE | {"both.declared.max_technical_volume_hm3": 100.02}, "fail"),
    (
        "max_technical_volume",
        "both",
        AGGREGATE | {"both.declared.max_technical_volume_hm3": 100.01},
        "not_evaluated",
    ),
    ("max_technical_volume", "both", AGGREGATE | {VMAX: None}, "not_evaluated"),
    ("min_technical_volume", "lake", {VMIN: 19.995}, "pass", 20),
    ("min_technical_volume", "lake", {VMIN: 19.994}, "fail", 20, "at least 20 hm³"),
    ("min_technical_volume", "lake", {VMIN: 60}, "pass"),
    ("min_technical_volume", "lake", {VMIN: 10, "lake.declared.min_technical_level_m": 115}, "fail", 16.694),
    ("min_technical_volume", "lake", {"lake.bathymetry": None}, "not_evaluated"),
    ("min_technical_volume", "lake", {"lake.declared.min_physical_level_m": 115, VMIN: 10}, "fail", 20),
    ("min_technical_volume", "lake", POND, "not_applicable"),
    ("min_technical_volume", "both", AGGREGATE, "pass", 25),
    ("min_technical_volume", "both", AGGREGATE | {"both.declared.min_technical_volume_hm3": 24.98}, "fail"),
    (
        "min_technical_volume",
        "both",
        AGGREGATE | {"both.declared.min_technical_volume_hm3": 24.99},
        "not_evaluated",
    ),
    *(
        (rule, id, changes, status)
        for rule, id, key, flow, evidence in (
            ("generation_arc", "plant", "generation_arc_m3s", 36, FACTOR),
            ("discharge_arc", "tunnel", "discharge_arc_m3s", 4, "tunnel.design_flow_m3s"),
            ("pumping_arc", "pump", "pumping_arc_m3s", 2, "pump.nameplate_flows_m3s"),
        )
        for changes, status in (
            ({f"{id}.declared.{key}": flow + 0.004}, "pass"),
            ({f"{id}.declared.{key}": flow + 0.005}, "fail"),
            ({f"{id}.declared.{key}": 1}, "pass"),
            ({evidence: None}, "not_evaluated"),
            ({f"{id}.owner": "Vecina"}, "not_applicable"),
        )
    ),
    ("flood_volume", "lake", {}, "pass"),
    ("flood_volume", "lake", {"lake.declared.flood_volume_hm3": None}, "fail"),
    ("flood_volume", "both", AGGREGATE, "not_evaluated"),
    ("flood_volume", "both", AGGREGATE | {"both.flood_control": False}, "not_applicable"),
    ("guide_curves", "lake", {}, "pass"),
    (
        "guide_curves",
        "lake",
        {"lake.declared.min_guide_curve_hm3": None},
        "fail",
        None,
        "min_guide_curve_hm3",
    ),
    (
        "guide_curves",
        "lake",
        {"lake.declared.max_guide_curve_hm3": None},
        "fail",
        None,
        "max_guide_curve_hm3",
    ),
    ("guide_curves", "both", AGGREGATE | {"both.flood_control": False}, "not_evaluated"),
    (
        "guide_curves",
        "both",
        AGGREGATE | {"both.flood_control": False, "both.other_uses": False},
        "not_applicable",
    ),
    ("demand", "town", {"town.source_demand_m3s": april(1.004, 0.5)}, "pass"),
    ("demand", "town", {"town.source_demand_m3s": april(1.005, 0.5)}, "fail", april(1.005, 0.5), "in Apr"),
    ("demand", "town", SOURCE | {"town.demand_by_year_m3s": [0.445, 2]}, "pass"),
    ("demand", "town", SOURCE | {"town.demand_by_year_m3s": [1, 1, 0.444]}, "fail", None, "years: T+2."),
    ("demand", "town", {}, "not_evaluated", None, "source_demand_m3s"),
    ("return_factor", "town", {"town.source_return_factor_pct": 69.995}, "pass"),
    ("return_factor", "town", {"town.source_return_factor_pct": 69.994}, "fail"),
    ("return_factor", "town", {}, "not_evaluated"),
    ("seepage", "lake", {"lake.source_seepage_m3s": 0.5, "lake.declared.seepage_m3s": 0.495}, "pass"),
    ("seepage", "lake", {"lake.source_seepage_m3s": 0.5, "lake.declared.seepage_m3s": 0.494}, "fail"),
    ("seepage", "lake", {"lake.source_seepage_m3s": 0.5}, "not_evaluated"),
    ("seepage", "lake", {"lake.declared.seepage_m3s": 0.5}, "not_evaluated"),
    ("seepage", "lake", {"lake.seepage": LAW}, "not_evaluated", None, "declared.seepage_m3s"),
    ("seepage", "lake", {"lake.seepage": LAW | {"coefficient": 0}}, "not_applicable"),
    ("seepage", "lake", {}, "not_applicable"),
    ("conversion_factor", "plant", tested(1.99995), "pass"),
    ("conversion_factor", "plant", tested(1.99994), "fail", 1.99994, "at most 1.9999 "),
    ("conversion_factor", "plant", tested(2, for_audit=True) | {FACTOR: 2.26}, "pass", 2),
    ("conversion_factor", "plant", tested(2, for_audit=True) | {FACTOR: 2.2601}, "fail", 2),
    ("conversion_factor", "plant", tested(2, tested_on="2025-12-11"), "not_evaluated"),
    ("conversion_factor", "plant", tested(2, tested_on="2025-12-10"), "pass"),
    ("conversion_factor", "plant", NEW, "not_applicable"),
    ("conversion_factor", "plant", NEW | {"plant.metering": "meter.csv"}, "not_evaluated"),
    ("conversion_factor", "plant", NEW | tested(1.9), "fail"),
    ("conversion_factor", "plant", {}, "not_evaluated", None, "factor_test"),
    ("ihf", "plant", HOURS | {IHF: 5.4}, "pass", 6),
    ("ihf", "plant", HOURS | {IHF: 5.3999}, "fail", 6),
    ("ihf", "plant", HOURS, "not_evaluated", 6),
    (
        "ihf",
        "plant",
        HOURS | {IHF: 6, "plant.availability.derated_h": None},
        "not_evaluated",
        None,
        "derated_h",
    ),
    (
        "ihf",
        "plant",
        HOURS | {IHF: 6, "plant.availability.operating_h": 99000},
        "not_evaluated",
        None,
        "36 months",
    ),
    # 36 months have at most 26,784 hours for each unit.
    ("ihf", "plant", availability(52_568, 1000), "pass"),
    ("ihf", "plant", availability(52_569, 1000), "not_evaluated"),
    ("ihf", "plant", availability(26_785, 0) | {"plant.units": None}, "not_evaluated"),
    ("ihf", "plant", availability(1000, 0, 1000), "pass", 100),
    ("ihf", "plant", availability(1000, 0, 1005), "not_evaluated"),
]


@pytest.mark.parametrize("row", ROWS, ids=[f"{n}-{row[0]}-{row[3]}" for n, row in enumerate(ROWS)])
def test_bound(tmp_path, row):
    rule, *rest = row
    report = expect(tmp_path, f"creg071.{rule}", *rest, bind=["creg071"])
    is_a_discrepancy = row[3] == "fail"
    assert ("creg071_discrepancy" in [caveat.code for caveat in report.caveats]) == is_a_discrepancy


@pytest.mark.parametrize(
    ("bind", "verdict", "status"), [((), "compliant", "warning"), ("creg071", "non_compliant", "fail")]
)
def test_what_only_our_tolerance_lets_through(tmp_path, bind, verdict, status):
    report = compliance.check(build(tmp_path, {"plant.declared.generation_arc_m3s": 36.1}), bind=bind)
    (result,) = [result for result in report.results if result.rule == "creg071.generation_arc"]
    assert (report.verdict, result.status) == (verdict, status)
    assert "creg071_discrepancy" in [caveat.code for caveat in report.caveats]


def test_a_regulators_tolerance_on_capacity_is_not_the_audits(tmp_path):
    (tmp_path / "loose.toml").write_text("capacity_mw = 0.5", "utf-8")
    short = {"meter.csv": hours({"2024-05-06 19:00": 71.8}, **FULL)}
    expect(tmp_path, "a1.metered", "plant", short, "pass", tolerances=tmp_path / "loose.toml")
    expect(
        tmp_path,
        "creg071.metered",
        "plant",
        short,
        "warning",
        words="at most 71 MW",
        tolerances=tmp_path / "loose.toml",
    )


def test_an_unknown_pack_cannot_be_bound():
    with pytest.raises(compliance.InputError, match="Did you mean creg071"):
        compliance.check(SAMPLES / "faulty", bind=["creg71"])


@pytest.mark.parametrize(("operating_h", "said"), [(5256, True), (5257, False)])  # a fifth of 3 × 8,760
def test_an_ihf_on_too_few_hours_earns_a_caveat(tmp_path, operating_h, said):
    few = {"plant.availability": {"operating_h": operating_h, "forced_outage_h": 0, "derated_h": 0}, IHF: 0}
    report = expect(tmp_path, "creg071.ihf", "plant", few | OLD, "pass", 0)
    assert ("not_cross_checked" in [caveat.code for caveat in report.caveats]) == said


@pytest.mark.parametrize(
    ("day", "codes"), [("2020-12-10", []), ("2020-12-09", ["old_factor_test"]), (None, ["not_cross_checked"])]
)
def test_a_test_over_five_years_old_or_undated_earns_a_caveat(tmp_path, day, codes):
    report = expect(tmp_path, "creg071.conversion_factor", "plant", tested(2, tested_on=day), "pass")
    assert [caveat.code for caveat in report.caveats] == ["only", *codes]
