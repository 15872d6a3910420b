"""The IHF by a plant's age, under a guarantee, and on hours that cannot be."""

import pytest

import compliance
from tests.rules.test_claims import ruled
from tests.rules.world import CHAIN, NEW, build, expect, hours
from tests.support import result_of

IHF, SINCE = "plant.declared.ihf_pct", "plant.in_operation_since"
GUARANTEED = {"plant.availability.guaranteed": True}


def plant(since, ihf_pct, operating_h=None, forced_h=0):
    """Its meter shows generation only on the eve of the declaration."""
    given = {"operating_h": operating_h, "forced_outage_h": forced_h, "derated_h": 0}
    meter = {"meter.csv": hours({"2025-12-09 19:00": 72})}
    return {SINCE: since, IHF: ihf_pct, "plant.availability": given} | meter


def out(owner, *units):
    """For 2024 and 2025, up to the declaration: 710 days."""
    return {f"{owner}.outages": [{"units": list(units), "start": "2024-01-01", "end": "2025-12-31"}]}


def minor(capacity_mw, peak_mw):
    meter = {"meter.csv": hours({"2025-06-01 19:00": peak_mw})}
    return {"plant.centrally_dispatched": False, "plant.declared.net_capacity_mw": capacity_mw} | meter


ROWS = [
    (NEW | {IHF: 5}, "pass", 5),
    (NEW | {IHF: 4.4}, "fail", 5),
    (plant("2024-12-11", 10, 1e9), "pass", 10),  # its hours are not read
    (plant("2024-12-11", 8.9, 8000), "fail", 10),
    (plant("2024-12-10", 2, 9800, 200), "pass", 2),
    (plant("2023-12-11", 10, 8000, 2000), "pass", 10),
    (plant("2023-12-11", 10), "pass", 10),
    (plant("2023-12-11", 2), "not_evaluated", None, "operating_h"),
    (plant("2023-12-10", 10, 8000, 2000), "fail", 20),
    (plant(None, 0, 17_519), "not_evaluated", None, "in_operation_since"),
    (plant(None, 0, 17_520), "pass", 0),
    # The guarantee.
    (plant(None, 18, 16_000, 4000) | GUARANTEED, "pass", 20),
    (plant(None, 5, 16_000, 4000) | GUARANTEED, "not_evaluated", 20, "guarantee"),
    (plant(None, 4.9999, 16_000, 4000) | GUARANTEED, "fail", 20),
    (plant("2025-06-01", 5) | GUARANTEED, "not_evaluated", 10, "guarantee"),
    (plant("2010-01-01", 5) | GUARANTEED, "not_evaluated", None, "guarantee"),
    (plant("2024-06-01", 5) | GUARANTEED, "not_evaluated", None, "guarantee"),
    (plant("2024-06-01", 10) | GUARANTEED, "pass", 10),
    (plant("2010-01-01", 4.9) | GUARANTEED, "not_evaluated", None, "Missing"),
    # Two units have had 2 × 24 × 741 hours since 2023-12-01.
    (plant("2023-12-01", 0, 35_568), "pass"),
    (plant("2023-12-01", 0, 35_569), "not_evaluated", None, "35,568"),
    (plant("2023-12-01", 0, 35_568 - 24 * 710) | out("plant", "u1", "plant.u1"), "pass"),
    (plant("2023-12-01", 0, 35_569 - 24 * 710) | out("plant", "u1"), "not_evaluated", None, "outages"),
    (CHAIN | plant("2023-12-01", 0, 2000) | out("chain", "plant"), "not_evaluated", None, "outages"),
    (CHAIN | plant("2023-12-01", 0, 35_568) | out("chain", "lower.u1"), "pass"),
    # A date that the meter contradicts.
    (plant("2025-12-10", 10), "not_evaluated", 10, "generation from 2025-12-09"),
    (plant("2026-01-01", 5), "not_evaluated", 5),
    (CHAIN | plant("2025-12-10", 10) | {"lower.in_operation_since": "1990-01-01"}, "pass"),
    (CHAIN | plant("2025-12-10", 10) | {"lower.in_operation_since": "2025-12-10"}, "not_evaluated"),
    (NEW | {IHF: 5, "plant.availability": {"operating_h": 16_000}}, "not_evaluated", 5, "16,000 hours"),
    (minor(19.99, 29.99), "not_applicable"),
    (minor(19.99, 30), "not_evaluated", None, "30 MW"),
    (minor(20, 20), "not_evaluated"),
]


@pytest.mark.parametrize("row", ROWS, ids=[f"{n}-{row[1]}" for n, row in enumerate(ROWS)])
def test_bound(tmp_path, row):
    expect(tmp_path, "creg071.ihf", "plant", *row, bind=["creg071"])


@pytest.mark.parametrize(
    ("then", "status"), [("2025-06-01", "pass"), ("2025-02-01", "pass"), ("1990-01-01", "not_evaluated")]
)
def test_last_rounds_date_contradicts_this_one_unless_it_was_a_forecast(tmp_path, then, status):
    old = build(tmp_path / "old", {SINCE: then, "declared_on": "2024-12-10"})
    expect(tmp_path, "creg071.ihf", "plant", plant("2025-06-01", 10), status, previous=old)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("ihf_guarantee", plant(None, 5, 16_000, 4000) | GUARANTEED),
        ("operation_date", plant("2025-12-10", 10, 16_000, 4000)),
    ],
)
def test_an_auditor_decides(tmp_path, kind, changes):
    def checked(rulings=()):
        return compliance.check(build(tmp_path, changes), only="creg071.ihf", bind="creg071", rulings=rulings)

    reports = [checked(ruled(checked(), decision, kind)) for decision in ("accepted", "rejected")]
    assert [result_of(report, "creg071.ihf").status for report in reports] == ["pass", "fail"]


@pytest.mark.parametrize(("first_hour", "claims"), [("2023-06-01 19:00", 0), ("2025-06-01 19:00", 1)])
def test_an_age_that_lets_a_few_hours_count_is_a_claim_unless_the_meter_shows_it(
    tmp_path, first_hour, claims
):
    changes = plant("2010-01-01", 0.5, 7000, 35) | {"meter.csv": hours({first_hour: 72})}
    report = compliance.check(build(tmp_path, changes), only="creg071.ihf")
    assert result_of(report, "creg071.ihf").status == "pass"
    assert [claim.kind for claim in report.claims] == ["operation_date"] * claims
