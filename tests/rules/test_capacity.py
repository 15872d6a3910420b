"""Annex 1. The window for 2025 has 1,826 days, from 2020-12-01; 95 % of them is 1,734.7."""

import pytest

import compliance
from tests.rules.world import CHAIN, NEW, POND, build, cases, expect, hours, wide
from tests.support import result_of, write_submission

MW = "plant.declared.net_capacity_mw"
NO_UNITS = {"plant.units": None}
ALL_NEW = CHAIN | NEW | {"lower.in_operation_since": "2026-01-01"}
FULL = {"first": "2020-12-01", "last": "2025-11-30"}


def meter(peaks=None, **days):
    return {"meter.csv": hours(peaks, **days)}


def peak(power_mw):
    return meter({"2024-05-06 19:00": power_mw}, **FULL)


def outage(start="2020-12-01", end="2025-11-30", units="u1", owner="plant"):
    return {f"{owner}.outages": [{"units": units, "start": start, "end": end}]}


@cases(
    ("a1.whole_mw", "plant", {}, "pass"),
    ("a1.whole_mw", "plant", {MW: 1}, "pass"),
    ("a1.whole_mw", "plant", {MW: 71.99999999999999}, "pass"),  # a spreadsheet's sum
    ("a1.whole_mw", "plant", {MW: 72.5}, "fail", None, "down to 72 MW"),
    ("a1.whole_mw", "plant", {MW: 20.01}, "fail"),
    ("a1.whole_mw", "plant", {MW: 19.99}, "warning", None, "our reading"),
    ("a1.whole_mw", "plant", {MW: 0.5}, "warning"),
    ("a1.whole_mw", "plant", {MW: 0}, "fail"),
    ("a1.whole_mw", "plant", {MW: -3}, "fail"),
    ("a1.whole_mw", "plant", {MW: None}, "not_evaluated", None, "declared.net_capacity_mw"),
    ("a1.whole_mw", "chain", CHAIN, "pass"),
    ("a1.contract", "plant", {MW: 80}, "pass", 80),
    ("a1.contract", "plant", {}, "pass", 80),
    ("a1.contract", "plant", {MW: 80.001}, "fail", 80, "at most 80 MW"),
    ("a1.contract", "plant", {"plant.connection_contract_mw": None}, "not_evaluated"),
    ("a1.contract", "plant", NEW | {MW: 81}, "fail", 80),
    ("a1.contract", "plant", CHAIN, "not_applicable", None, "chain"),
    ("a1.contract", "chain", CHAIN, "pass", 105),
    ("a1.contract", "chain", CHAIN | {"chain.declared.net_capacity_mw": 106}, "fail", 105),
    ("a1.new_plant", "plant", NEW, "pass", 72),  # 75 × 0.98 − 1.5
    ("a1.new_plant", "plant", NEW | {MW: 60}, "pass", 72),
    ("a1.new_plant", "plant", NEW | {MW: 72.001}, "fail", 72),
    (
        "a1.new_plant",
        "plant",
        NEW | {"plant.commissioning": {"basis": "acceptance_test", "power_mw": 73}},
        "pass",
        73,
    ),
    ("a1.new_plant", "plant", NEW | {"plant.commissioning": None}, "not_evaluated", None, "commissioning"),
    ("a1.new_plant", "plant", NEW | {"plant.in_operation_since": "2025-12-10"}, "not_applicable"),
    ("a1.new_plant", "plant", NEW | {"plant.in_operation_since": None}, "not_applicable"),
    ("a1.chain_sum", "chain", CHAIN, "pass", 100),
    ("a1.chain_sum", "chain", CHAIN | {"chain.declared.net_capacity_mw": 100.001}, "fail", 100),
    ("a1.chain_sum", "chain", CHAIN | {MW: 73}, "fail", 101),
    ("a1.chain_sum", "chain", CHAIN | {MW: 71}, "fail", 99),
    ("a1.chain_sum", "chain", CHAIN | {"lower.declared": None}, "not_evaluated", None, "for lower"),
)
def test_contract_and_design(tmp_path, case):
    expect(tmp_path, *case)


@cases(
    ("a1.metered", "plant", {}, "pass", 72.6, "2024-05-06 19:00"),
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 72}), "pass", 72),
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 71.9999}, **FULL), "fail", 71.9999, "71.9999 MW"),
    ("a1.metered", "plant", meter({"2020-12-01 00:00": 72}), "pass", 72),
    ("a1.metered", "plant", meter({"2025-11-30 23:00": 72}), "pass", 72),
    ("a1.metered", "plant", meter({"2020-11-30 23:00": 72}, **FULL), "fail", 1),
    ("a1.metered", "plant", meter({"2025-12-01 00:00": 72}, **FULL), "fail", 1),
    ("a1.metered", "plant", meter({"2025-12-01 00:00": 72}), "not_evaluated", None, "cover 0 %"),
    ("a1.metered", "plant", meter({"2021-06-01 00:00": 72}) | {"declared_on": "2027-01-05"}, "not_evaluated"),
    # 1,735 days, then 1,734.
    ("a1.metered", "plant", meter(first="2021-03-02", last="2025-11-30"), "fail"),
    ("a1.metered", "plant", meter(first="2021-03-03", last="2025-11-30"), "not_evaluated", 1, "94.9 %"),
    ("a1.metered", "plant", meter(first="2019-01-01", last="2023-12-31"), "not_evaluated", 1, "61.6 %"),
    # 19 and 18 of a young plant's 20 days.
    (
        "a1.metered",
        "plant",
        meter(first="2025-11-12", last="2025-11-30") | {"plant.in_operation_since": "2025-11-11"},
        "fail",
    ),
    (
        "a1.metered",
        "plant",
        meter(first="2025-11-13", last="2025-11-30") | {"plant.in_operation_since": "2025-11-11"},
        "not_evaluated",
        1,
        "90 %",
    ),
    ("a1.metered", "plant", meter(**FULL) | {"plant.in_operation_since": "1990-01-01"}, "fail"),
    ("a1.metered", "plant", meter(**FULL) | {"plant.in_operation_since": "2025-12-05"}, "not_evaluated"),
    (
        "a1.metered",
        "plant",
        meter(first="2020-12-01", last="2025-02-01") | {"declared_on": "2025-02-01"},
        "fail",
    ),
    # The contract is 80 MW, so a spike is above 120.
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 120}) | NO_UNITS, "pass", 120),
    (
        "a1.metered",
        "plant",
        meter({"2024-05-06 19:00": 120.001}, **FULL) | NO_UNITS,
        "fail",
        1,
        "2024-05-06 19:00",
    ),
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 900, "2024-05-07 19:00": 73}), "pass", 73, "900 MW"),
    (
        "a1.metered",
        "plant",
        meter({"2024-05-06 19:00": 108}) | NO_UNITS | {"plant.connection_contract_mw": None},
        "pass",
        108,
    ),
    (
        "a1.metered",
        "plant",
        meter({"2024-05-06 19:00": 109}) | NO_UNITS | {"plant.connection_contract_mw": None},
        "not_evaluated",
    ),
    ("a1.metered", "plant", {"plant.metering": None}, "not_evaluated", None, "metering"),
    ("a1.metered", "plant", {MW: None}, "not_evaluated", 72.6),
    ("a1.metered", "plant", NEW, "not_applicable"),
    ("a1.metered", "plant", CHAIN, "not_applicable"),
    ("a1.metered", "chain", CHAIN, "pass", 100.5),
    ("a1.metered", "chain", CHAIN | meter(**FULL), "fail"),
    (
        "a1.metered",
        "chain",
        CHAIN | meter({"2024-05-06 19:00": 28}, **FULL) | NEW,
        "not_evaluated",
        28,
        "new plant",
    ),
    ("a1.metered", "chain", CHAIN | meter({"2024-05-06 19:00": 27.9}, **FULL) | NEW, "fail"),
    ("a1.metered", "chain", ALL_NEW | {"chain.metering": None}, "not_applicable"),
    ("a1.metered", "chain", ALL_NEW, "not_evaluated", None, "generation from 2024-05-06"),
    (
        "a1.metered",
        "chain",
        CHAIN | meter(first="2025-11-01", last="2025-11-30") | {"lower.in_operation_since": "2025-11-01"},
        "not_evaluated",
    ),
)
def test_metering(tmp_path, case):
    expect(tmp_path, *case)


def spiky(spikes, others):
    """A record in the wrong unit: hours of 60,000 MW, and hours of start-up that look like full load."""
    values = [60_000] * spikes + [75] * others
    return meter({f"2024-05-{1 + i // 24:02} {i % 24:02}:00": mw for i, mw in enumerate(values)})


TWO = wide(("2024-05-06", "PLANTA", "PLNT", 10), ("2024-05-06", "VECINA", "VCNA", 75))


@cases(
    ("a1.metered", "plant", spiky(25, 24), "not_evaluated", None, "unit"),
    ("a1.metered", "plant", spiky(25, 25), "pass", 75),
    ("a1.metered", "plant", spiky(24, 1), "pass", 75),
    (
        "a1.metered",
        "plant",
        meter({"2024-05-06 12:00": 0.073})
        | {"plant.in_operation_since": "2024-05-06", "declared_on": "2024-05-06"},
        "fail",
        0.073,
        "unit",
    ),
    ("a1.metered", "plant", {"meter.csv": TWO}, "not_evaluated", 10),
    ("a1.metered", "plant", {"meter.csv": TWO, "plant.meter_code": "PLNX"}, "not_evaluated", None, "PLNT"),
    (
        "a1.metered",
        "plant",
        {"meter.csv": TWO, "plant.metering": {"file": "meter.csv", "select": "vecina"}},
        "not_evaluated",
        None,
        "not of PLNT",
    ),
    ("a1.metered", "plant", {"meter.csv": TWO, "plant.meter_code": "vcna"}, "pass", 75),
)
def test_whose_hours_count(tmp_path, case):
    expect(tmp_path, *case)


HALF = meter({"2024-05-06 19:00": 36}, **FULL)


@cases(
    ("a1.metered", "plant", HALF | outage(), "warning", 36, "2024-05-06 19:00"),
    ("a1.metered", "plant", HALF | outage(start="2021-03-02"), "warning"),
    ("a1.metered", "plant", HALF | outage(start="2021-03-03"), "not_evaluated", 36, "auditor"),
    (
        "a1.metered",
        "plant",
        HALF | outage("2024-05-06", "2024-05-06"),
        "not_evaluated",
        36,
        "2024-05-06 19:00",
    ),
    ("a1.metered", "plant", HALF | outage("2024-05-07", "2025-11-30"), "fail"),
    ("a1.metered", "plant", HALF | outage("2020-12-01", "2024-05-05"), "fail"),
    ("a1.metered", "plant", HALF | outage("2010-01-01", "2011-01-01"), "fail"),
    ("a1.metered", "plant", HALF | outage(units=["u1", "u2"]), "fail"),  # no unit remains
    # 5 % short of the remaining 36 MW is 34.2.
    ("a1.metered", "plant", peak(35.999) | outage(), "not_evaluated", 35.999, "had to reach 36 MW"),
    ("a1.metered", "plant", peak(34.2) | outage(), "not_evaluated", 34.2, "auditor"),
    ("a1.metered", "plant", peak(34.19) | outage(), "fail", 34.19, "had to reach 36 MW"),
    (
        "a1.metered",
        "plant",
        HALF | outage() | {"plant.units.1.net_capacity_mw": None},
        "not_evaluated",
        36,
        "for u2",
    ),
    ("a1.metered", "plant", HALF | outage() | {MW: 73}, "not_evaluated", 36, "only 72 MW"),
    ("a1.metered", "plant", HALF | outage() | {MW: 72.001}, "not_evaluated"),
    ("a1.metered", "plant", outage(), "pass"),
    # The chain's remaining units are 36 + 28 MW.
    ("a1.metered", "chain", CHAIN | meter({"2024-05-06 19:00": 64}, **FULL) | outage(), "warning"),
    ("a1.metered", "chain", CHAIN | peak(63) | outage(), "not_evaluated", 63, "reach 64 MW"),
    ("a1.metered", "chain", CHAIN | peak(60) | outage(), "fail", 60, "reach 64 MW"),
    (
        "a1.metered",
        "chain",
        CHAIN | meter({"2024-05-06 19:00": 72}, **FULL) | outage(units="lower", owner="chain"),
        "warning",
    ),
)
def test_outages(tmp_path, case):
    expect(tmp_path, *case)


def test_overlapping_outages_add_up(tmp_path):
    both = CHAIN | outage() | outage(units="lower.u1", owner="chain")
    expect(tmp_path, "a1.metered", "chain", both | HALF, "warning", 36)


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({}, []),
        (outage(), []),  # claimed, but not relied on
        (NEW, ["new_plant"]),
        (HALF | outage(), ["outage"]),
        (POND, ["no_regulation"]),
        (
            {
                "lake.intakes.0.method": "own_study",
                "lake.intakes.0.submergence_m": 1,
                "lake.intakes.0.study": "Model 2001",
            },
            ["own_study"],
        ),
        (
            {
                "meter.csv": TWO,
                "plant.meter_code": "ELSE",
                "plant.metering": {"file": "meter.csv", "select": "VCNA"},
            },
            ["other_meter"],
        ),
        (dict.fromkeys(["lake", "tunnel", "pump", "town", "plant.draws_from"]), ["no_reservoir"]),
    ],
)
def test_what_rests_on_the_agents_word_stands_beside_the_verdict(tmp_path, changes, codes):
    report = compliance.check(build(tmp_path, changes))
    assert report.verdict == "compliant"
    assert [caveat.code for caveat in report.caveats] == codes


def test_a_new_plant_whose_meter_shows_generation_is_pointed_out(tmp_path):
    own = {"plant.metering": "meter.csv"} | meter({"2025-05-06 19:00": 9, "2025-11-01 19:00": 9})
    (caveat,) = expect(tmp_path, "a1.new_plant", "plant", NEW | own, "pass").caveats[1:]
    assert "generation from 2025-05-06" in caveat.message


@pytest.mark.parametrize(
    ("code", "status", "computed"),
    [
        ("VCNA", "pass", 75),
        ("PLNT", "not_evaluated", 10),
        ("GONE", "not_evaluated", None),
        (None, "not_evaluated", None),
    ],
)
def test_the_regulators_record_never_falls_back_on_the_agents(tmp_path, code, status, computed):
    (tmp_path / "record.csv").write_text(TWO, encoding="utf-8")
    record = [tmp_path / "record.csv"]
    report = expect(tmp_path, "a1.metered", "plant", {"plant.meter_code": code}, status, metering=record)
    assert report.results[0].computed == computed
    assert [file.path for file in report.settings.metering] == ["record.csv"]


def test_the_proving_hour_keeps_its_line(tmp_path):
    report = expect(
        tmp_path, "a1.metered", "plant", meter({"2024-05-06 19:00": 5, "2024-05-06 20:00": 73}), "pass"
    )
    assert [step.source for step in report.results[0].steps if step.value == 73] == ["meter.csv:3"]


def test_xms_real_metering(tmp_path, real_data):
    plants = [
        {"id": code, "meter_code": code, "metering": "xm.csv", "declared": {"net_capacity_mw": mw}}
        for code, mw in (("SNCR", 1240), ("GVIO", 1250))
    ]
    tables = {"xm.csv": (real_data / "xm" / "gene_recurso_2024-12.csv").read_bytes()}
    report = compliance.check(write_submission(tmp_path, tables, plants=plants))
    san_carlos, guavio = (result_of(report, "cno512.a1.metered", code) for code in ("SNCR", "GVIO"))
    assert (san_carlos.status, round(san_carlos.computed, 3)) == ("pass", 1241.729)
    assert (guavio.status, round(guavio.computed, 3)) == ("not_evaluated", 1240.353)
    assert "1.7 %" in guavio.message  # 32 of 1,826 days


@cases(
    # One unit of 36 MW remains, and 5 % more is 37.8.
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 37.8}, **FULL) | outage(), "warning"),
    (
        "a1.metered",
        "plant",
        meter({"2024-05-06 19:00": 37.81}, **FULL) | outage(),
        "not_evaluated",
        37.81,
        "more than the remaining",
    ),
    (
        "a1.metered",
        "plant",
        meter(**FULL) | {"plant.in_operation_since": "2025-12-01"},
        "not_evaluated",
        1,
        "after the window",
    ),
)
def test_claims_that_the_meter_cannot_back(tmp_path, case):
    expect(tmp_path, *case)


@pytest.mark.parametrize(
    ("day", "changes", "status"),
    [("2024-12-10", {}, "pass"), ("2024-12-09", {}, "not_evaluated"), ("2024-12-09", {MW: 73}, "fail")],
)
def test_the_regulators_record_can_deny_that_a_plant_is_new(tmp_path, day, changes, status):
    (tmp_path / "record.csv").write_text(
        wide(("2020-01-01", "P", "PLNT", 0), (day, "P", "PLNT", 0.0005)), encoding="utf-8"
    )
    expect(tmp_path, "a1.new_plant", "plant", NEW | changes, status, metering=[tmp_path / "record.csv"])


@pytest.mark.parametrize(("before", "status"), [({}, "not_evaluated"), (NEW, "pass")])
def test_so_can_the_previous_declaration(tmp_path, before, status):
    expect(tmp_path, "a1.new_plant", "plant", NEW, status, previous=build(tmp_path / "before", before))


def test_one_outage_that_the_meter_denies_is_enough(tmp_path):
    turns = [
        {"units": "u1", "start": "2020-12-01", "end": "2023-12-31"},
        {"units": "u2", "start": "2024-01-01", "end": "2025-11-30"},
    ]
    changes = meter({"2022-05-06 19:00": 36, "2024-05-06 19:00": 60}, **FULL) | {"plant.outages": turns}
    expect(tmp_path, "a1.metered", "plant", changes, "not_evaluated", 60, "2024-05-06 19:00")


def test_a_small_peak_alone_hints_at_the_unit(tmp_path):
    assert "unit" not in expect(tmp_path, "a1.metered", "plant", HALF, "fail").results[0].remedy


@pytest.mark.parametrize("times", [["00:00"], ["23:00"], ["00:00", "12:00"]])
@pytest.mark.parametrize(("mw", "status"), [(72, "pass"), (50, "fail"), (1200, "not_evaluated")])
def test_a_plain_row_is_an_hour_and_a_days_total_proves_nothing(tmp_path, times, mw, status):
    rows = {f"2025-11-{day:02} {time}": mw for day in range(1, 31) for time in times}
    expect(tmp_path, "a1.metered", "plant", meter(rows) | {"plant.in_operation_since": "2025-11-01"}, status)
