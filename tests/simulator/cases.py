"""Small fictional systems whose answers can be worked out by hand."""

import json

import numpy as np

import compliance
from tests.support import run, write_submission

# A tank of 10 km²: 10 hm³ to the metre.
TANK = "level_m,volume_hm3,area_km2\n100,0,10\n200,1000,10\n"
JAN, FEB = 2.6784, 2.4192  # hm³ for each m³/s, in 2021


def monthly(values, column="flow_m3s", start="2021-01"):
    """A table's text. None leaves the month out."""
    months = np.datetime64(start) + np.arange(len(values))
    rows = (f"{month},{value}\n" for month, value in zip(months, values, strict=True) if value is not None)
    return f"month,{column}\n{''.join(rows)}"


def lake(id="lake", declared=None, **keys):
    """From 110 m (100 hm³) to 150 m (500 hm³). Guide curves count from 105 m (50 hm³)."""
    levels = {"min_physical_level_m": 105, "min_technical_level_m": 110, "max_physical_level_m": 150}
    return {"id": id, "bathymetry": "tank.csv", **keys, "declared": levels | (declared or {})}


def plant(id="plant", declared=None, **keys):
    """1 MW for each m³/s, up to 50."""
    limits = {"net_capacity_mw": 100, "generation_arc_m3s": 50}
    keys = {"draws_from": "lake", "conversion_factor_mw_per_m3s": 1} | keys
    return {"id": id, **keys, "declared": limits | (declared or {})}


def withdrawal(demand, id="town", source="lake", returned=0, **keys):
    return {
        "id": id,
        "from": source,
        **keys,
        "declared": {"demand_m3s": demand, "return_factor_pct": returned},
    }


def system(folder, flows=(0,), tables=None, start="2021-01", **blocks):
    """A river that flows to a lake, unless `blocks` say otherwise."""
    standard = {"rivers": [{"id": "river", "flows": "flows.csv", "flows_to": "lake"}], "reservoirs": [lake()]}
    tables = {"tank.csv": TANK, "flows.csv": monthly(flows, start=start)} | (tables or {})
    return write_submission(folder, tables, **(standard | blocks))


def simulate(folder, *arguments, **keys):
    result = compliance.simulate(system(folder, *arguments, **keys))
    assert result.balance_error_hm3 < 1e-9
    return result


def answer(*arguments):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def refusal(*arguments):
    """The one problem that a command stops at, as `source: message`."""
    result = run(*arguments, "--format", "json")
    assert result.exit_code == 2, result.output
    (problem,) = json.loads(result.stdout)["problems"]
    return f"{problem['source']}: {problem['message']}"
