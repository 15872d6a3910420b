"""Third-party files, unchanged. Expected values come from the files by other means: csv, openpyxl, print."""

import csv
import statistics
from collections import defaultdict
from zipfile import ZipFile

import openpyxl
import pytest

from compliance.core.files import Files
from compliance.model.table import Table
from compliance.tables import MeteringRecord, TableReader, read_standalone
from tests.tables.helpers import notes, rows


def sheet_rows(path, last=None):
    workbook = openpyxl.load_workbook(path, read_only=True)
    found = list(workbook.active.iter_rows(values_only=True, max_row=last))
    workbook.close()
    return found


def test_the_api_layout(real_data):
    path = real_data / "xm" / "gene_recurso_2024-12.csv"
    record = MeteringRecord([path])
    assert record.for_meter("SNCR").frame["energy_kwh"].max() == pytest.approx(1_241_729, abs=0.5)
    assert record.for_meter("gvio").frame["energy_kwh"].max() == pytest.approx(1_240_353, abs=0.5)
    expected = defaultdict(list)
    for row in sorted(csv.DictReader(path.read_text("utf-8").splitlines()), key=lambda row: row["Date"]):
        hours = (float(row[f"Values_Hour{hour:02}"] or 0) for hour in range(1, 25))
        expected[row["Values_code"]] += [round(kwh, 9) for kwh in hours]  # the file has 5.8100000000000005
    for code in list(expected)[::60]:
        data = record.for_meter(code)
        assert (data.frame["energy_kwh"].tolist(), data.matched, len(data.days)) == (
            expected[code],
            (code,),
            32,
        )
    assert set(data.resources) == set(expected)


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("Generacion_Ideal_(kWh)_2000.xlsx", "ideal generation"),
        ("Capacidad_Efectiva_Neta_(kW)_2003.xlsx", "capacity"),
    ],
)
def test_xms_other_downloads_are_no_metering(real_data, name, what):
    data = MeteringRecord([real_data / "xm" / name]).for_meter("BETANIA")
    assert (len(data.frame), len(data.days)) == (0, 0)
    assert f"holds {what}, not metered" in data.not_metering[0]


def test_daily_reserves(real_data):
    data = read_standalone(real_data / "xm" / "Reservas_Diario_2020.csv", "daily_volumes", select="Amaní")
    assert list(data.frame) == ["date", "useful_volume_hm3", "total_volume_hm3"]
    assert (len(data.frame), rows(data)[0]) == (366, ("2020-01-01", 404.22, 450.5))


def test_both_years_of_downloads(real_data, tmp_path):
    """Real generation comes in the same layout, so copies that do not say "Ideal" stand in for it."""
    folder = real_data / "xm"
    for path in folder.glob("Generacion_Ideal*.xlsx"):
        with ZipFile(path) as ideal, ZipFile(tmp_path / path.name.replace("Ideal", "Real"), "w") as real:
            for name in ideal.namelist():
                real.writestr(name, ideal.read(name).replace(b"Ideal", b"Real"))
    reader = TableReader(Files(tmp_path, "none"))
    table = Table(file="generacion_real_(kwh)_*.xlsx")
    energy = dict(rows(data := reader.read(table, "metering", "here", "Betania")))
    assert len(data.days) == 366 + 365
    assert [(reading.layout, reading.header_row) for reading in data.readings] == [("xm_download", 3)] * 2
    for path in folder.glob("Generacion_Ideal*.xlsx"):
        days = [row for row in sheet_rows(path, 1000) if row[1] == "BETANIA"]
        assert len(days) > 10
        for row in days:
            assert [energy[row[0]]] + [energy[f"{row[0]} {hour:02}:00"] for hour in range(1, 24)] == [
                pytest.approx(cell or 0) for cell in row[3:27]
            ]
    prado = dict(rows(reader.read(table, "metering", "here", "PRADO")))
    assert [prado[f"2000-12-31 {hour}:00"] for hour in (16, 17, 21, 22)] == [0, 44_000, 44_000, 0]


def test_daily_inflows(real_data):
    path = real_data / "xm" / "Aportes_Diario_2000.xlsx"
    months = defaultdict(list)
    for row in sheet_rows(path)[4:]:
        if row[3] == "GUATAPE":
            months[f"{row[1][:7]}-01"].append(row[4])
    data = read_standalone(path, "flows", select="Guatapé")
    assert dict(rows(data)) == pytest.approx({month: statistics.mean(days) for month, days in months.items()})
    assert rows(read_standalone(path, "flows_as_given", select="a. san lorenzo"))[0] == ("2000-01-01", 18.5)
    assert "averaged over the days that they have: 2000-12" in notes(
        read_standalone(path, "flows", select="digua")
    )


def test_monthly_inflows(real_data):
    path = real_data / "xm" / "Aportes_mensual_2018-2022.csv"
    expected = defaultdict(list)
    for row in csv.DictReader(path.read_text("utf-8").splitlines()):
        if row["Aportes Caudal m3/s"] not in ("", "NA"):
            expected[row["Nombre Río"]].append(float(row["Aportes Caudal m3/s"]))
    reader = TableReader(Files(path.parent, "none"))
    assert len(expected) > 30
    for river, flows in expected.items():
        data = reader.read(Table(file=path.name, select=river), "flows", "here")
        assert (data.frame["flow_m3s"].tolist(), data.readings[0].layout) == (flows, "xm_inflows")


@pytest.mark.parametrize(
    ("name", "first", "last", "highest", "lowest"),  # the extremes are the files' own summary rows
    [
        ("coranchay", ("1956-01-01", 2.85), ("2011-09-01", 1.205), 11.1, 1.032),
        ("yesera", ("1963-10-01", 0.494), ("2013-12-01", 1.453), 12.499, 0.116),
    ],
)
def test_a_hydrology_offices_grid(real_data, name, first, last, highest, lowest):
    path = real_data / "aricota" / f"{name}.tsv"
    found = rows(read_standalone(path, "flows"))
    years = [line.split("\t") for line in path.read_text("utf-8").splitlines() if line[:4].isdigit()]
    flows = [flow for _, flow in found]
    assert flows == [float(cell) for year in years for cell in year[1:13] if cell]
    assert (found[0], found[-1], max(flows), min(flows)) == (first, last, highest, lowest)


def test_the_tables_of_studies(real_data):
    sites = rows(read_standalone(real_data / "amacuzac" / "sites.csv", "sites"))
    assert (len(sites), sites[0]) == (578, ("1", 82.8, 0.25))
    climate = rows(read_standalone(real_data / "runoff" / "camels_01031500.csv", "climate"))
    assert (len(climate), climate[1]) == (7670, ("1980-10-02", 2.08, 1.262, 0.4979))
