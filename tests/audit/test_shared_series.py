"""One series of meter readings under two agents, whatever its code. All of it is fictional."""

import json

import pandas as pd
import pytest

from compliance.audit.entry import Entry, MeterSeries
from compliance.audit.overlaps import shared_meters
from tests.rules.world import hours
from tests.support import run, write_submission

SERIES = {
    f"2024-01-{day:02} {hour:02}:00": 40 + (day * 24 + hour) * 37 % 101 / 7
    for day in (1, 2)
    for hour in range(24)
}
FLAT = dict.fromkeys(SERIES, 40)


@pytest.mark.parametrize(
    ("first", "second", "is_shared"),
    [
        (SERIES, SERIES, True),
        (SERIES, dict(list(SERIES.items())[1:]), True),
        (SERIES, {hour: round(mw, 1) for hour, mw in SERIES.items()}, True),
        (FLAT, FLAT, True),
        (SERIES, dict(zip(SERIES, reversed(SERIES.values()), strict=True)), False),
        ({"2024-01-01 19:00": 40}, {"2024-01-01 19:00": 40}, False),
    ],
)
def test_which_series_are_one(first, second, is_shared):
    assert len(shared_meters([entry("alfa", first), entry("beta", second)])) == is_shared


def entry(name, series):
    frame = pd.DataFrame({"timestamp": pd.to_datetime(list(series)), "energy_kwh": list(series.values())})
    frame["energy_kwh"] = (frame["energy_kwh"] * 1000).round(4)
    return Entry(name, "compliant", series=(MeterSeries.of(name, "planta", frame),))


def test_an_audit_lists_them_as_a_shared_meter(tmp_path):
    for name in ("alfa", "beta"):
        plants = [{"id": "planta", "meter_code": name, "metering": "m.csv"}]
        write_submission(
            tmp_path / "round" / name, {"m.csv": hours(SERIES)}, agent={"name": name}, plants=plants
        )
    options = ("--only", "cno512.a1.contract", "--year", 2025, "--jobs", 1, "--format", "json")
    result = run("audit", tmp_path / "round", "--out", tmp_path / "out", *options)
    (meter,) = json.loads(result.stdout)["shared_meters"]
    assert [each["name"] for each in meter["claimed_by"]] == ["alfa", "beta"]
