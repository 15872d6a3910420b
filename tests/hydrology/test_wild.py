"""Wild values are found, real floods are spared, and the studies name the rows."""

import numpy as np
import pandas as pd
import pytest

from compliance.kit.inflows import wild_rows
from compliance.tables import read_standalone
from tests.hydrology.builders import flows_csv, shown, study, written

MONTHS, DAYS = np.datetime64("1981-01") + np.arange(240), np.datetime64("2019-01-01") + np.arange(365)


def seasonal(times, scatter=0.1):
    year = 12 if times is MONTHS else 365
    season = np.exp(np.sin(2 * np.pi * np.arange(len(times)) / year))
    return season * np.random.default_rng(0).lognormal(0, scatter, len(times))


@pytest.mark.parametrize("rows", [[0], [1], [105], [239], [50, 51], [3, 90, 200]], ids=str)
@pytest.mark.parametrize(
    ("times", "factor"),
    [(MONTHS, 10), (MONTHS, 1000), (MONTHS, 0.001), (MONTHS, -999), (DAYS, 100), (DAYS, 0.01)],
)
def test_a_slip_is_found_in_any_season_and_at_the_ends(times, factor, rows):
    flows = seasonal(times)
    flows[rows] *= factor
    assert wild_rows(times, flows) == rows


def test_slips_in_a_run_do_not_hide_each_other():
    flows = seasonal(DAYS)
    flows[59:90] *= 1000
    assert wild_rows(DAYS, flows) == list(range(59, 90))


@pytest.mark.parametrize(("times", "flood"), [(DAYS, [60, 25, 9, 4, 2]), (DAYS, [12]), (MONTHS, [2, 8, 3])])
def test_floods_are_spared(times, flood):
    flows = seasonal(times)
    flows[100 : 100 + len(flood)] *= flood
    assert wild_rows(times, flows) == []


@pytest.mark.parametrize("times", [MONTHS, DAYS], ids=["months", "days"])
def test_the_storms_of_a_river_that_runs_dry_are_spared(times):
    random = np.random.default_rng(1)
    for _ in range(30):
        flows = random.lognormal(0, 1.5, len(times)) * (random.random(len(times)) < 0.3)
        assert wild_rows(times, flows) == []


def test_twelve_flows_are_needed():
    assert wild_rows(MONTHS[:11], np.ones(11)) is None
    assert wild_rows(MONTHS[:12], np.ones(12)) == []


def real_records(folder):
    for name in (
        "arenal/inflows.csv",
        "arenal/santa_rosa_inflows.csv",
        "aricota/coranchay.tsv",
        "aricota/yesera.tsv",
    ):
        frame = read_standalone(folder / name, "flows").frame
        yield name, frame["month"].to_numpy().astype("datetime64[M]"), frame["flow_m3s"].to_numpy()
    for case in ("brazil", "brazil_2026", "small"):
        path = folder / "sddp" / case / "hinflw.dat"
        table = pd.read_csv(path, sep=r"\s+", index_col=0, na_values=[-99])
        for station, flows in table.items():
            months = np.datetime64(table.index[0][-4:] + "-01") + np.flatnonzero(flows.notna())
            yield f"{path} {station}", months, flows.dropna().to_numpy(float)
    monthly = pd.read_csv(folder / "xm" / "Aportes_mensual_2018-2022.csv")
    starts = ["ENE", "FEB", "MAR", "ABR", "MAY", "JUN", "JUL", "AGO", "SEP", "OCT", "NOV", "DIC"]
    monthly["at"] = (monthly["Año"] - 1970) * 12 + monthly["Mes"].str[:3].map(starts.index)
    for river, rows in monthly.dropna(subset="Aportes Caudal m3/s").sort_values("at").groupby("Nombre Río"):
        yield river, rows["at"].to_numpy().astype("datetime64[M]"), rows["Aportes Caudal m3/s"].to_numpy()
    daily = pd.read_excel(
        folder / "xm" / "Aportes_Diario_2000.xlsx", header=None, skiprows=4, engine="calamine"
    )
    for river, rows in daily.dropna(subset=4).groupby(3):
        yield river, np.array(rows[1].tolist(), "datetime64[D]"), rows[4].to_numpy(float)
    camels = pd.read_csv(folder / "runoff" / "camels_01031500.csv", index_col=0, parse_dates=True)[
        "runoff_mm"
    ]
    for unit, flows in (("D", camels), ("M", camels.resample("MS").mean())):
        yield "CAMELS", flows.index.to_numpy().astype(f"datetime64[{unit}]"), flows.to_numpy()


def test_no_real_record_has_a_wild_value(real_data):
    found = [(name, wild_rows(times, flows)) for name, times, flows in real_records(real_data)]
    assert len(found) > 380
    assert [(name, rows) for name, rows in found if rows] == []


@pytest.mark.parametrize(("name", "flags"), [("flow-duration", ""), ("design-flow", "--head 100")])
def test_the_studies_warn_and_name_the_rows(tmp_path, name, flags):
    flows = seasonal(DAYS)
    assert study(name, written(tmp_path, flows_csv(flows, "2019-01-01")), flags)["wild_values"] == []
    flows[[40, 200]] = 1302, 1429
    table = written(tmp_path, flows_csv(flows, "2019-01-01"))
    assert "table.csv:42 (2019-02-10: 1302 m³/s), table.csv:202 (2019-07-20: 1429 m³/s)" in shown(
        name, table, flags
    )
    assert study(name, table, flags)["wild_values"][0] == {
        "source": "table.csv:42",
        "time": "2019-02-10",
        "flow_m3s": 1302,
    }
