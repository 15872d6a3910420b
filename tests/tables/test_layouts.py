"""Publishers' files, grids and survey forms. Every file is fictional."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from compliance.problems import InputError
from compliance.studies.runoff.climate import climate_for, require_area
from compliance.studies.runoff.parameters import MODELS
from compliance.tables import layouts, read_standalone
from tests.support import ROOT
from tests.tables.helpers import MONTHS, book, notes, read, refused, rows

CASES = Path(__file__).parent / "cases"
DAYS = ",".join(map(str, range(1, 32)))
DHIME = "CodigoEstacion,NombreEstacion,Variable,Parametro,Fecha,Unidad,Valor\n"
TWO_DAYS = [("2023-01-01", 5), ("2023-01-02", 7)]
VALUES = "Fecha,Valor\n2023-01-01,5\n2023-01-02,7"
PYDATAXM = "Id,Name,Value,Date\nRio,ALTO,5,2023-01-01\nRio,ALTO,7,2023-01-02"
SURVEY = [(800, 0), (810, 5), (820, 20)]


def short(value):
    return value[:24] if isinstance(value, str) else ""


def why_refused(name, kind, **settings):
    with pytest.raises(InputError) as caught:
        read_standalone(CASES / name, kind, **settings)
    return str(caught.value)


def xm_json(metric, name, values):
    items = [
        {"Date": f"2023-01-0{day}", "DailyEntities": [{"Id": "Rio", "Name": name, "Value": value}]}
        for day, value in enumerate(values, 1)
    ]
    return json.dumps({"Metric": {"Id": metric}, "Items": items})


@pytest.mark.parametrize(
    ("name", "layout", "count", "mean"),
    [
        ("dhime_21_columns/excel.csv.csv", "ideam_dhime", 12, 65),
        ("grdc/9999001_Q_Day.Cmd.txt", "grdc", 30, 25),
        ("aquarius/caudal.csv", "aquarius", 31, 25.5),
        ("scratch_sheet/caudales.xlsx", "plain", 31, 25),
        ("simem_republished/aportes.csv", "simem_hydrology", 31, 26),
        ("flows/31_day_months.csv", "plain", 120, 15.86),
        ("flows/two_readings_a_day.csv", "plain", 31, 13.231),
        ("flows/day_by_month_blocks.csv", "day_by_month", 731, 14.078),
        ("flows/month_by_day.csv", "month_by_day", 731, 14.078),
        ("flows/weap.csv", "weap", 24, 12.617),
    ],
)
def test_the_cases_of_flows(name, layout, count, mean):
    data = read_standalone(CASES / name, "flows_as_given", select="FALSRIO1" if "simem" in name else None)
    flows = data.frame["flow_m3s"]
    assert (data.readings[0].layout, len(flows), round(flows.mean(), 3)) == (layout, count, mean)


def test_both_grids_date_each_day_alike_and_average_to_months():
    down, across = (CASES / "flows" / name for name in ("day_by_month_blocks.csv", "month_by_day.csv"))
    days = dict(rows(read_standalone(down, "flows_as_given")))
    assert (days, days["2019-02-28"]) == (dict(rows(read_standalone(across, "flows_as_given"))), 17.9)
    months = read_standalone(down, "flows")
    assert (len(months.frame), months.daily.where(32)) == (24, "day_by_month_blocks.csv:5")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("ideam_data_rain/PTPM_CON@99990020.data", "holds rain"),
        ("dhime_maximum_flows/descargaDhime.csv", "holds maximum flows"),
        ("pydataxm_inflow_energy/AporEner.csv", "holds water counted as energy"),
        ("flows/hec_missing_901.csv", 'csv:12: "-901" looks like a code for no data'),
    ],
)
def test_the_cases_that_are_no_mean_flows(name, cause):
    assert cause in why_refused(name, "flows")


@pytest.mark.parametrize("name", ["json/gene.json", "json/simem.json", "pydataxm_merged/gene.csv"])
def test_the_cases_of_metering(name):
    data = read_standalone(CASES / name, "metering", select="INVT")
    assert max(rows(data), key=lambda row: row[1]) == ("2024-03-14 19:00", 50_400)


def test_the_case_of_availability():
    data = read_standalone(CASES / "pydataxm_availability/DispoDeclarada_Recurso.csv", "metering")
    assert (rows(data), "holds availability" in data.not_metering[0]) == ([], True)


def test_the_case_of_daily_reserves():
    data = read_standalone(CASES / "xm_daily_reserves/reservas.csv", "daily_volumes", select="FALSO")
    assert (rows(data)[0], "level_m" in data.frame) == (("2023-01-01", 80, 95), False)


CHOICES = {
    "side_by_side_reservoirs": "Garza",
    "merged_two_surveys": "2021",
    "two_surveys_merged_title": "2021",
}


@pytest.mark.parametrize("path", sorted((CASES / "surveys").iterdir()), ids=lambda path: path.stem)
def test_the_cases_of_surveys(path):
    ways = [{}]
    if word := CHOICES.get(path.stem):
        offered = re.search("Any of (.*) could be volume_hm3. Set column", why_refused(path, "bathymetry"))
        ways = [{"select": word}, {"column": next(name for name in offered[1].split(", ") if word in name)}]
    for settings in ways:
        frame = read_standalone(path, "bathymetry", **settings).frame.set_index("level_m")
        assert frame["volume_hm3"][820] - frame["volume_hm3"][804] == pytest.approx(19.2)
        assert "area_km2" not in frame or frame["area_km2"][820] == 2


def test_the_cases_of_climate():
    def runoff_mm(name, **settings):
        table = read_standalone(CASES / "climate" / name, "climate", **settings)
        return climate_for(MODELS["two-bucket"], table, 2000).runoff_mm

    assert "set unit" in why_refused("climate/caudal_no_unit.txt", "climate")
    for found in (runoff_mm("caudal_m3s.csv"), runoff_mm("caudal_no_unit.txt", unit="m3/s")):
        np.testing.assert_allclose(found, runoff_mm("control.csv"), atol=0.001)
    assert runoff_mm("caudal_no_unit.txt", unit="mm")[0] == 100.426
    with pytest.raises(InputError, match="--area-km2: The table gives flows"):
        require_area(read_standalone(CASES / "climate/caudal_m3s.csv", "climate"), None)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Q_MEDIA_D@99990010.data", VALUES.replace(",", "|")),
        ("AporCaudal.csv", PYDATAXM),
        ("descarga.csv", PYDATAXM),
        ("t.json", xm_json("AporCaudal", "ALTO", ["5.000", "7.000"])),
        ("t.csv", f"Sin dato: -1\n{VALUES}\n2023-01-03,-1"),
        ("t.csv", f"Datos faltantes: 5\n{VALUES}"),
        ("lluvia_y_caudal.csv", VALUES),
        ("t.csv", f"Caudal mínimo ecológico: 2\nA 900 m sobre el nivel del mar\n{VALUES}"),
        ("caudales_maximos.csv", VALUES.replace("Valor", "Mean flow")),
        ("t.csv", "Fecha,Tipo,Q\n2023-01-01,Medio,5\n2023-01-01,Máximo,9\n2023-01-02,Medio,7"),
        ("t.csv", "Fecha,Q\n2023-01-01 06:00,4\n2023-01-01 24:00,6\n2023-01-02 06:00,7"),
        ("t.csv", "Fecha,Q,,Fecha,Q\n2023-01-01,5,,2023-01-02,7\n2023-01-02,7,,,"),
        ("t.csv", "Enero de 2023\nDía,ENE,FEB,MAR,ABR,MAY,JUN\n1,5\n2,7\nMedia,6"),
        ("t.csv", f"Año,Día,{MONTHS}\n2023,1,5\n,2,7"),
        ("t.csv", f"Mes,{DAYS}\n2023-01,5,7"),
        ("t.csv", "Año;Mes;Día;Q\n2.023;1;1;5\n2023.0;1.0;2.0;7"),
        ("t.csv", f"Año 2023\nMes,{DAYS}\nEnero,5,7"),
        ("t.csv", "Mes,Día,2023,2024\n1,1,5,\n1,2,7,\n2,29,0,\n2,30,,"),
        ("t.xlsx", book(**{"2023": [["Día", *MONTHS.split(",")], [1, 5], [2, 7]]})),
        ("t.csv", "$DateFormat = d/m/y\n$Columns = Date,Alto[CMS]\n1/1/2023,5\n2/1/2023,7\n3/1/2023,-9999"),
        (
            "t.txt",
            "YYYY-MM-DD;hh:mm;Original;Calculated;Flag\n"
            "2023-01-01;--:--;5.0;6.0;1\n2023-01-02;--:--;-999.000;7.0;1",
        ),
        (
            "t.csv",
            "# Time series identifier: Discharge.Daily@X\n# Value units: l/s\n"
            "ISO 8601 UTC,Timestamp (UTC-05:00),Value\n"
            "2023-01-02T04:00:00Z,2023-01-01 23:00:00,5000\n2023-01-03T04:00:00Z,2023-01-02 23:00:00,7000",
        ),
        (
            "t.csv",
            f"{DHIME}1,A [1],CAUDAL,Caudal medio diario,2023-01-01,m^3/s,5\n"
            "1,A [1],NIVEL,Nivel medio diario,2023-01-01,cm,9\n"
            "1,A [1],CAUDAL,Caudal medio diario,2023-01-02,m^3/s,7",
        ),
        (
            "t.xlsx",
            book(
                Medios=[["Fecha", "Caudal"], *TWO_DAYS],
                **{"Caudales máximos": [["Fecha", "Caudal"], ["2023-01-01", 9]]},
                Borrador=[["Fecha", "Dato"], ["2023-01-01", 1]],
            ),
        ),
    ],
    ids=short,
)  # fmt: skip
def test_other_files_of_the_same_flows(name, content):
    assert rows(read(content, "flows_as_given", name)) == TWO_DAYS


def test_a_monthly_download_that_excel_saved_again_needs_no_date_order():
    lines = (f"1,A [1],CAUDAL,Caudal medio mensual,1/0{month}/2023 0:00,m3/s,{month}\n" for month in (1, 2))
    assert rows(read(DHIME + "".join(lines), "flows", select="a")) == [("2023-01-01", 1), ("2023-02-01", 2)]


def test_months_down_and_years_across():
    data = read("Mes,2019,2020,Promedio\nEnero,1,3,2\nFebrero,2,4,3\nTotal,3,7,5", "flows")
    assert rows(data) == [("2019-01-01", 1), ("2019-02-01", 2), ("2020-01-01", 3), ("2020-02-01", 4)]


def test_each_river_beside_its_own_dates():
    content = "Fecha,Río Alto,Fecha,Río Bajo\n2020-01-01,1,2023-01-01,5\n,,2023-01-02,7"
    assert rows(read(content, "flows_as_given", column="Río Bajo")) == TWO_DAYS
    labelled = "Alto,,Bajo,\n" + content.replace("Río Alto", "Q").replace("Río Bajo", "Q")
    assert "Any of Q Alto, Q Bajo could be" in refused(labelled, "flows")
    assert rows(read(labelled, "flows_as_given", select="Bajo")) == TWO_DAYS


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("Q_MX_D@99990010.data", VALUES, "maximum flows"),
        ("NV_MEDIA_D@99990010.data", VALUES, "water levels"),
        ("HR_CAL@99990010.data", VALUES, 'something else ("HR_CAL")'),
        ("t.csv", f"Caudales mínimos medios mensuales\n{VALUES}", "minimum flows"),
        ("t.csv", f"Variable:,Nivel\n{VALUES}", "water levels"),
        ("precipitacion.csv", VALUES, "holds rain"),
        ("caudales_minimos.csv", VALUES.replace("Valor", "Caudal"), "minimum flows"),
        ("t.csv", f"{DHIME}1,A,CAUDAL,Caudal medio anual,2023-01-01,m3/s,5", "yearly means"),
        ("t.csv", f"{DHIME}1,A,NUB,Nubosidad media,2023-01-01,%,5", "something else"),
        ("t.csv", "#X - NIVEL.NV_MEDIA_D@1\nSello de tiempo (UTC-05:00);Valor\n2023-01-01;5", "water levels"),
        ("t.csv", "Fecha,CodigoSerieHidrologica,AportesHidricosEnergia\n2023-01-01,A,5", "as energy"),
        ("AporCaudalMediHist.csv", PYDATAXM, "historical statistics"),
        ("descarga.csv", PYDATAXM.replace(",7,", ",70000,"), "set unit"),
        ("t.json", xm_json("PorcApor", "ALTO", ["0.5"]), "percentages"),
        ("t.json", xm_json("AporCaudal", "ALTO", ["5", "x"]), 't.json:#2: "x" is not a number'),
        ("t.json", xm_json("AporCaudal", "ALTO", ["5"])[:-9], "damaged or cut short"),
        ("t.csv", f"{VALUES}\n2023-01-03,-99", "code for no data"),
        ("t.csv", f"{VALUES}\n2023-02-30,4", "not a valid date"),
        ("t.csv", f"Mes,{DAYS}\n2023-02{',1' * 29}", "no such day"),
        ("t.csv", f"Día,{MONTHS}\n1,5", "t.csv:2: Nothing shows the year"),
        ("t.csv", f"Año 2023\nDía,{MONTHS}\n1,5\n2,5\nDía,{MONTHS}\n1,6", "t.csv:6: Nothing shows the year"),
        ("t.csv", f"Caudales 2023\nDía,{MONTHS}\n1,5\nNiveles 2024\nDía,{MONTHS}\n1,6", "t.csv:4"),
        ("t.csv", "Mes,2019,2020\nDic,1,2\nEne,3,4", "from January to December"),
        ("t.csv", "Fecha,Q\n2023-01-01 06:00,4\n2023-01-01 06:00,5", "different value"),
    ],
    ids=short,
)  # fmt: skip
def test_other_files_that_are_refused_as_flows(name, content, cause):
    assert cause in refused(content, "flows_as_given", name)


def test_volumes_from_xms_api_and_simem_are_in_cubic_metres():
    assert (
        rows(read(xm_json("VoluUtilDiarMasa", "ALTO", ["5000000", "7000000"]), "daily_volumes")) == TWO_DAYS
    )
    assert "holds capacity" in refused(xm_json("CapaUtilDiarMasa", "ALTO", ["5"]), "daily_volumes")
    record = {
        "Fecha": "2023-01-01",
        "CapacidadUtilMasa": 9e6,
        "VolumenUtilDiarioMasa": 5e6,
        "VolumenTotalMasa": 6e6,
    }
    simem = json.dumps(
        {"success": True, "result": {"metadata": {"columns": [{"a": 1}]}, "records": [record]}}
    )
    assert rows(read(simem, "daily_volumes")) == [("2023-01-01", 5, 6)]


def test_the_metric_of_hourly_json_decides_over_its_name():
    hours = {"Items": json.loads((CASES / "json/gene.json").read_text())["Items"]}
    for metric, count in (("Gene", 72), ("GeneIdea", 0), ("RespComerAGC", 0)):
        data = read(json.dumps({"Metric": {"Id": metric}} | hours), "metering", "capacidad.json")
        assert (len(data.frame), bool(data.not_metering)) == (count, not count)


@pytest.mark.parametrize(
    "content",
    [
        "Altura (m),msnm,hm3\n0,800,0\n10,810,5\n20,820,20",
        "Cota,Volumen (m3),Acumulado\n800,0,0\n810,5000000,5000000\n820,15000000,20000000",
        "Cota,Volumen (hm3),Total (hm3)\n800,0,0\n810,5,5\n820,15,20",
        "Cota;Volumen;Cota;Volumen;Nota\n800;0;820;20\n810;5;;",
        "Cota,Volumen,Cota.1,Volumen.1\n800,0,820,20\n810,5,,",
        "Cota,Volumen,\n,Parcial,Acumulado\n(msnm),(hm3),(hm3)\n800,0,0\n810,5,5\n820,15,20",
        "Cota,Volumen\n800,0\n810,4.99\n810,5.01\n820,20",
    ],
    ids=short,
)
def test_other_forms_of_a_survey(content):
    assert rows(read(content, "bathymetry")) == SURVEY


def test_a_survey_under_a_label_of_two():
    labelled = "Garza,,Nutria,\nCota,Volumen,Cota,Volumen\n500,0,800,0\n510,1,810,5\n,,820,20"
    years = "Cota,Volumen (hm3),\n,2004,2021\n800,0,0\n810,6,5\n820,22,20"
    assert (
        rows(read(labelled, "bathymetry", select="Nutria"))
        == rows(read(years, "bathymetry", column="2021"))
        == SURVEY
    )


def test_a_grid_of_levels_in_decimetres_may_end_early():
    data = read("Cota,0,2,4,6,8\n800,0,1,2,3,4\n801,5,6,,,", "bathymetry")
    assert rows(data) == [(800, 0), (800.2, 1), (800.4, 2), (800.6, 3), (800.8, 4), (801, 5), (801.2, 6)]


def test_rounded_levels_are_an_assumption_and_so_is_a_bare_volume():
    data = read("Cota,Volumen\n800.0,0\n800.1,1\n800.1,1.4\n800.2,2.4", "bathymetry")
    assert (rows(data)[1], len(data.readings[0].assumptions)) == ((800.1, 1.2), 2)
    assert all(assumption in notes(data) for assumption in data.readings[0].assumptions)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Cota,Volumen\n800,0\n801,1\n801,2\n803,3", "801 already has a different value"),
        ("Cota,Área (km2),Volumen\n800,0,0\n802,1,1\n804,2,3\n806,3,5\n808,4,7", "that of one layer"),
        ("Cota,Área (km2),Volumen\n802,1,1\n804,2,3\n806,3,5\n808,4,7", "that of one layer"),
        ("Cota,Volumen,Suma\n800,0,0\n810,5,5\n820,15,20", '"Suma" adds up the volumes'),
        ("Tabla de áreas\nCota,0.0,0.2,0.4,0.6,0.8\n800,0,1,2,3,4", "not total volumes"),
    ],
    ids=short,
)
def test_surveys_that_would_be_misread(content, cause):
    assert cause in refused(content, "bathymetry")


def test_two_layers_that_agree_by_chance_do_not_refuse_a_survey():
    # The areas give layers of 3, 5 and 7 hm³, and the first of them is not 1.5.
    data = read("Cota,Área (km2),Volumen (hm3)\n800,1,1\n802,2,1.5\n804,3,5\n806,4,7", "bathymetry")
    assert list(data.frame["volume_hm3"]) == [1, 1.5, 5, 7]


def test_the_layout_that_the_docs_add(monkeypatch):
    """It holds whether or not a reader of that page has saved the layout."""
    page = (ROOT / "docs" / "dev" / "adding-a-layout.md").read_text(encoding="utf-8")
    table, code = (re.search(rf"(?s)```{language}\n(.*?)```", page)[1] for language in ("text", "python"))
    known = [layout for layout in layouts.layouts() if layout.name != "gauge_logger"]
    monkeypatch.setattr(layouts, "layouts", lambda: known)
    assert "No header row" in refused(table, "flows_as_given")
    exec(code, module := {})
    known.insert(0, module["GaugeLogger"]())
    data = read(table, "flows_as_given")
    assert rows(data) == [("2024-03-01", 1.25), ("2024-03-03", 1.4)]
    assert (data.readings[0].layout, data.doubts) == ("gauge_logger", ())
    assert "It holds water levels" in refused(f"Nivel (m)\n{table}", "flows_as_given")
