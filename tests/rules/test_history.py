"""What has gone, or moved, since the previous declaration."""

import pytest

import compliance
from tests.rules.world import ASSETS, INTAKE, SURVEY, build, expect, flows, hours, wide
from tests.support import SAMPLES, result_of

GROWN = {"survey.csv": SURVEY.replace("140,100", "140,120")}
LATER = {"lake.surveyed_on": "2025-01-01"}


@pytest.mark.parametrize(
    ("rule", "subject", "before", "now", "status", "words"),
    [
        ("removed", "pump", {}, {}, "pass", ""),
        ("removed", "pump", {}, {"pump": None}, "warning", "Pumping station pump"),
        ("removed", "pump", {"pump.owner": "Vecina"}, {"pump": None}, "warning", "Pumping station pump"),
        ("added", "pump", {}, {}, "pass", ""),
        ("added", "pump", {"pump": None}, {}, "warning", "Pumping station pump was not"),
        ("added", "pump", {"pump": None}, {"pump.owner": "Vecina"}, "warning", "was not"),
        ("evidence", "town", {}, {"town": None}, "not_applicable", ""),
        ("evidence", "lake", {}, {}, "pass", ""),
        ("evidence", "lake", {"lake.spill_level_m": None}, {}, "warning", "Spill level nothing → 135"),
        ("evidence", "lake", {}, {"lake.spill_level_m": 136}, "warning", "Spill level 135 → 136"),
        ("evidence", "lake", {}, {"lake.flood_control": False}, "warning", "yes → no"),
        ("evidence", "lake", {}, {"lake.intakes.0.width_m": 4}, "warning", "Width (gate) 3 → 4"),
        (
            "evidence",
            "lake",
            {},
            {"lake.intakes": [INTAKE | {"id": "b"}]},
            "warning",
            "gate is gone; b is new",
        ),
        ("evidence", "lake", {"lake.restriction": {"level_m": 130}}, {}, "warning", "130 m was lifted"),
        ("evidence", "lake", {}, GROWN, "warning", "no later date"),
        ("evidence", "lake", {}, GROWN | LATER, "warning", "100 hm³ in the old one, 120 hm³ in the new"),
        (
            "evidence",
            "lake",
            {},
            GROWN | {"lake.surveyed_on": "2020-01-16"},
            "warning",
            "before the previous",
        ),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("140,100", "139,120")}, "warning", "no later"),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("130,60,3.5\n", "")}, "warning", "no later"),
        ("evidence", "tunnel", {"tunnel.design_flow_m3s": 3}, {}, "warning", "Design flow 3 → 4"),
        (
            "evidence",
            "tunnel",
            {"tunnel.design_flow_m3s": 3, "tunnel.declared.discharge_arc_m3s": 3},
            {},
            "pass",
            "",
        ),
        ("evidence", "pump", {}, {"pump.nameplate_flows_m3s": [2, 2]}, "warning", "0.5, 1.5 → 2, 2"),
        ("evidence", "lake", {}, LATER, "warning", "same volumes"),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("140,", "135,80,4\n140,")}, "pass", ""),
        (
            "evidence",
            "lake",
            {},
            {"survey.csv": SURVEY.replace("140,", "135,95,4\n140,")},
            "warning",
            "135 m",
        ),
        ("evidence", "plant", {}, {"plant.units.1.net_capacity_mw": 40}, "warning", "(u2) 36 → 40"),
        ("evidence", "town", {}, {"town.declared.demand_m3s": 0.5}, "warning", "1 → 0.5, on the same source"),
        ("evidence", "town", {}, {"town.declared.demand_m3s": 2}, "pass", ""),
        (
            "evidence",
            "town",
            {},
            {"town.declared.demand_m3s": 0.5, "town.demand_source": "Census"},
            "warning",
            "1 → 0.5 m³/s.",
        ),
    ],
)
def test_changes(tmp_path, rule, subject, before, now, status, words):
    previous = build(tmp_path / "before", before)
    report = expect(tmp_path, f"history.{rule}", subject, now, status, None, words, previous=previous)
    assert any(caveat.subject == subject for caveat in report.caveats) == (status == "warning")


# The lake's plant takes what the river brings less 1 m³/s for the town, at 2 MW for each m³/s. With no
# storage to draw on and a steady river of q, its base is (q − 1) × 2 × 24,000 kWh a day.
def record(*flows_m3s, first=2015):
    return flows({first + year: [flow] * 12 for year, flow in enumerate(flows_m3s)})


def steady(flow_m3s):
    return {"river.csv": record(*[flow_m3s] * 4)}


def factor_test(factor, day):
    return {"plant.factor_test": {"factor_mw_per_m3s": factor, "tested_on": day}}


def forced_out(forced_h, ihf_pct):
    """Of 10,000 hours."""
    counted = {"operating_h": 10_000 - forced_h, "forced_outage_h": forced_h, "derated_h": 0}
    return {"plant.availability": counted, "plant.declared.ihf_pct": ihf_pct}


PEAK = {"2024-05-06 19:00": 72.6}
FACTOR, ARC = "plant.conversion_factor_mw_per_m3s", "plant.declared.generation_arc_m3s"
CAPACITY, ENFICC = "plant.declared.net_capacity_mw", "plant.declared.enficc_kwh_per_day"
FIRM = {
    "river.flows": "river.csv",
    "river.flows_to": "lake",
    "below": {"block": "rivers"},
    "town.returns_to": "below",
    "lake.spills_to": "below",
    "lake.declared": {"min_technical_volume_hm3": 20, "max_technical_volume_hm3": 20, "useful_volume_hm3": 0},
    **dict.fromkeys(("creek", "tunnel", "pump")),
    **steady(11),
    **factor_test(2, "2021-03-01"),
    **forced_out(500, 5),
    ENFICC: 480_000,
}
SILTED = {"survey.csv": SURVEY.replace("130,60", "130,58").replace("140,100", "140,97")} | LATER
OUTAGE = {"units": ["u1"], "start": "2020-02-01", "end": "2020-11-30"}
RESERVE = "lake.declared.min_guide_curve_hm3"
YOUNG = {"plant.in_operation_since": "2024-06-01"}


def creek(factor, *flows_m3s):
    series = {
        "method": "mean_ratio",
        "flows": "creek.csv",
        "flows_to": "lake",
        "declared": {"factors": factor},
    }
    return {"creek": ASSETS["creek"] | series, "creek.csv": record(*flows_m3s)}


def a_year_on(folder, before, now):
    previous = build(folder / "before", FIRM | {"declared_on": "2024-12-10"} | before)
    return compliance.check(build(folder / "now", FIRM | now), previous=previous, only=["history"])


def warnings_in(report):
    return " ".join(result.message for result in report.results if result.status == "warning")


@pytest.mark.parametrize(
    ("before", "now"),
    [
        ({}, {"river.csv": record(11, 11, 11, 11, 30)}),
        ({}, {"meter.csv": hours(PEAK | {"2025-03-01 19:00": 74}), CAPACITY: 74, ARC: 37}),
        (
            {"meter.csv": hours(PEAK | {"2020-03-01 19:00": 75}), CAPACITY: 75},
            {"meter.csv": hours(PEAK, "2025-01-01", "2025-01-02")},
        ),
        (steady(50), steady(50) | forced_out(204, 2) | {ENFICC: 1_693_440}),
        ({}, factor_test(2.04, "2025-03-01") | {FACTOR: 2.04, ARC: 35.29, ENFICC: 489_600}),
        ({}, {"town.declared.demand_m3s": 1.1, "town.demand_source": "Waterworks 2026"}),
        ({"town.demand_by_year_m3s": [0.8, 0.9]}, {"town.demand_by_year_m3s": [0.9, 1]}),
        ({"lake.declared.total_volume_hm3": 80}, SILTED | {"lake.declared.total_volume_hm3": 77.5}),
        ({"plant.outages": [OUTAGE], "plant.physical_change": "Relined"}, {}),
        ({"plant.name": "La Unión"}, {"plant.name": "LA UNION", "plant.energy_target_mwh": 900}),
        ({"plant.factor_test": None}, {}),
        ({RESERVE: 20}, SILTED | {RESERVE: 19}),
        (YOUNG | {"plant.availability": None, "plant.declared.ihf_pct": 15}, YOUNG),
        (YOUNG | {"plant.availability": None, "plant.declared.ihf_pct": 15}, YOUNG | forced_out(1200, 10)),
        (creek(0.1, 1.1, 1.1, 1.1, 1.1), creek(0.11, 1.1, 1.1, 1.1, 1.1, 1.6)),
        # The same tables, saved another way.
        (
            {},
            {
                "river.flows": {"file": "q.csv", "unit": "l/s"},
                "q.csv": record(*[11_000] * 4).replace("flow_m3s", "flow"),
            },
        ),
        (
            {},
            {
                "river.flows": {"file": "river.csv", "unit": "m3/s"},
                "river.csv": "Caudales medios\nAño;Ene;Feb;Mar;Abr;May;Jun;Jul;Ago;Sep;Oct;Nov;Dic\n"
                + "".join(f"{y}{';11,0' * 12}\n" for y in range(2015, 2019)),
            },
        ),
        (steady(11.00123), steady(11.001)),
        ({}, {"meter.csv": "timestamp,energy_mwh\n2024-05-06 19:00,72.6\n"}),
    ],
)
def test_what_an_honest_agent_changes_stays_quiet(tmp_path, before, now):
    report = a_year_on(tmp_path, before, now)
    assert warnings_in(report) == ""
    assert [caveat.message for caveat in report.caveats if caveat.code != "only"] == []
    assert result_of(report, "history.enficc", "plant").status == "pass"


@pytest.mark.parametrize(
    ("before", "now", "words"),
    [
        ({}, {"river.csv": record(*[11] * 5, first=2014)}, "from 2014-01 to 2014-12"),
        ({}, {"river.csv": record(11, 11, 11.1, 11, 11)}, "from 2017-01 to 2017-12"),
        ({"river.owner": "Vecina"}, {"river.owner": "Vecina"} | steady(12), "Rows that differ: 48"),
        ({}, {"meter.csv": hours({"2024-05-06 19:00": 80, "2025-01-01 00:00": 1})}, "2024-05-06 19:00"),
        (
            {"meter.csv": hours(PEAK | {"2024-07-01 00:00": 1})},
            {"meter.csv": hours(PEAK | {"2025-01-01 00:00": 1})},
            "2024-07-01",
        ),
        ({CAPACITY: 60}, {"meter.csv": hours(PEAK | {"2025-01-01 00:00": 1})}, "capacity 60 → 72"),
        ({}, {"meter.csv": hours(PEAK | {"2022-01-01 19:00": 79}), CAPACITY: 79}, "capacity 72 → 79"),
        ({}, factor_test(2.1, "2025-03-01") | {FACTOR: 2.1}, "2 → 2.1"),
        ({}, factor_test(2.04, "2021-03-01") | {FACTOR: 2.04}, "2 → 2.04"),
        ({}, factor_test(2.04, "2026-03-01") | {FACTOR: 2.04}, "2 → 2.04"),
        ({}, factor_test(2, "2025-03-01") | {FACTOR: 2.04}, "Median conversion factor 2 → 2.04"),
        ({}, {"plant.factor_test": None, FACTOR: 4}, "2 → 4"),
        ({}, forced_out(499, 1), "IHF 5 → 1"),
        ({}, {"plant.availability.derated_h": None}, "0 → nothing"),
        (creek(0.1, 1.1, 1.1, 1.1, 1.1), creek(0.3, 1.1, 1.1, 1.1, 1.1, 12), "0.1 → 0.3"),
        ({RESERVE: 20}, SILTED | {RESERVE: 10}, "20 → 10"),
        ({RESERVE: 20}, {"survey.csv": SURVEY.replace("140,100", "140,100.001"), RESERVE: 19}, "20 → 19"),
        ({}, {ENFICC: 500_000}, "480,000 → 500,000"),
        ({}, {"plant.units": [*ASSETS["plant"]["units"], {"id": "u3"}]}, "u3 is new"),
        ({}, {"plant.outages": [OUTAGE]}, "2020-02-01"),
        ({"plant.outages": [OUTAGE | {"end": "2020-12-01"}]}, {}, "2020-12-01 → nothing"),
        ({}, {"town.declared.demand_m3s": [0.5] + [2] * 11}, "0.5, 2, 2"),
        (
            {"town.name": "Town"},
            {"town": None, "city": ASSETS["town"] | {"name": "Town", "returns_to": "below"}},
            "Id town → city",
        ),
        ({}, {"survey.csv": SURVEY.replace("120,30", "120,20")} | LATER, "more water between some levels"),
        ({}, SILTED | {"lake.surveyed_on": "2026-01-01"}, "after the declaration"),
        ({}, SILTED | {"lake.declared.max_technical_volume_hm3": 30}, "20 → 30"),
    ],
)
def test_what_a_hopeful_agent_changes_is_remarked(tmp_path, before, now, words):
    report = a_year_on(tmp_path, before, now)
    assert words in warnings_in(report)
    assert words in " ".join(caveat.message for caveat in report.caveats)


@pytest.mark.parametrize(
    ("before", "now", "was", "is_now", "gain"),
    [
        ({"river.csv": record(6, 6, 11, 11, 11, 11, first=2013)}, {}, "240,000", 480_000, "240,000"),
        ({}, steady(12), "480,000", 528_000, "48,000"),
        ({}, {"town.from": "below", "town.returns_to": None}, "480,000", 528_000, "48,000"),
        ({"town.owner": "Vecina"}, {"town": None}, "480,000", 528_000, "48,000"),
        ({}, factor_test(4, "2021-03-01") | {FACTOR: 4}, "480,000", 960_000, "480,000"),
        # A new drought would have left 432,000, and a moved aqueduct makes up for it.
        ({}, {"river.csv": record(11, 11, 11, 11, 10, 10), "town": None}, "480,000", 480_000, "48,000"),
    ],
)
def test_a_gain_in_enficc_is_given_with_both_bases(tmp_path, before, now, was, is_now, gain):
    report = a_year_on(tmp_path, before, now)
    result = result_of(report, "history.enficc", "plant")
    assert (result.status, result.computed) == ("warning", is_now)
    assert f"was {was} kWh/day last round, and is {is_now:,} kWh/day" in result.message
    assert f"a gain of {gain} kWh/day" in result.message
    assert result.message in [caveat.message for caveat in report.caveats]


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [
        ({"river.flows": None}, {}, "not_evaluated"),
        ({}, {"river.flows": None}, "not_evaluated"),
        ({}, {"river.flows": None, ENFICC: None}, "not_applicable"),
        ({}, {"plant.owner": "Vecina"}, "not_applicable"),
    ],
)
def test_a_base_that_cannot_be_compared_does_not_pass(tmp_path, before, now, status):
    assert result_of(a_year_on(tmp_path, before, now), "history.enficc", "plant").status == status


def test_a_chain_is_given_both_bases_too(tmp_path):
    # The lower plant turbines the same water at half the factor, so the chain has 1.5 times the upper's base.
    lower = {
        "availability": FIRM["plant.availability"],
        "block": "plants",
        "conversion_factor_mw_per_m3s": 1,
        "penstock_flows_m3s": 36,
        "discharges_to": "below",
        "declared": {"net_capacity_mw": 36, "generation_arc_m3s": 36, "ihf_pct": 5},
    }
    chain = {"block": "chains", "plants": ["plant", "lower"], "declared": {"enficc_kwh_per_day": 720_000}}
    both = {"lower": lower, "chain": chain, "plant.discharges_to": "lower", ENFICC: None}
    result = result_of(a_year_on(tmp_path, both, both | steady(12)), "history.enficc", "chain")
    assert result.status == "warning"
    assert "was 720,000 kWh/day last round, and is 792,000 kWh/day" in result.message


def test_the_sample_gains_no_warning_from_itself():
    sample = compliance.load(SAMPLES / "compliant")
    report = compliance.check(sample, previous=sample, only=["history"])
    assert {result.status for result in report.results} <= {"pass", "not_applicable"}


def test_the_regulators_metering_is_no_change_of_the_agents(tmp_path):
    (record := tmp_path / "xm.csv").write_text(wide(("2024-05-06", "Plant", "PLNT", 72.2)), encoding="utf-8")
    previous = build(tmp_path / "before")
    expect(tmp_path, "history.evidence", "plant", {}, "pass", previous=previous, metering=[record])
