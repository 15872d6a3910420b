"""One series of meter readings under two agents, whatever its code. All of it is fictional."""

import json

import pytest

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
def test_a_series_under_two_agents_is_a_shared_meter(tmp_path, first, second, is_shared):
    for name, series in (("alfa", first), ("beta", second)):
        plant = {"id": "planta", "meter_code": name, "metering": "m.csv"}
        write_submission(
            tmp_path / "round" / name, {"m.csv": hours(series)}, agent={"name": name}, plants=[plant]
        )
    options = ("--only", "cno512.a1.contract", "--jobs", 1, "--format", "json")
    result = run("audit", tmp_path / "round", "--out", tmp_path / "out", *options)
    users = [
        [each["name"] for each in meter["claimed_by"]] for meter in json.loads(result.stdout)["shared_meters"]
    ]
    assert users == ([["alfa", "beta"]] if is_shared else [])
