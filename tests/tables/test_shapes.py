"""Ordinary forms that are not a header over rows of separated cells, and a spreadsheet's residue."""

import datetime as dt

import pandas as pd
import pytest

from compliance.problems import InputError
from tests.tables.helpers import MONTHS, book, notes, read, refused, rows

FLOWS = [("2012-01-01", 19.9), ("2012-02-01", 23.3), ("2012-03-01", 128.9)]
SURVEY = [(612, 2.5), (615, 4), (618, 7.125)]
DATES = [dt.datetime(2012, month, 1) for month in (1, 2, 3)]
FRAME = pd.DataFrame({"Fecha": DATES, "Caudal (m3/s)": [19.9, 23.3, 128.9]})
SERIES = pd.Series([19.9, 23.3, 128.9], DATES, name="Caudal (m3/s)")


def short(value):
    return value[:24] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("Mes,2012-01,2012-02,2012-03\nCaudal (m3/s),19.9,23.3,128.9", {}),
        (book(H=[["Río Ficticio"], [None, "Fecha", *DATES], [None, "Caudal", 19.9, 23.3, 128.9]]), {}),
        ("Caudales\nRío;ene-12;feb-12;mar-12\nAlto;1;2;3\nBajo;19,9;23,3;128,9", {"select": "Bajo"}),
        ("Año,2012,2012,2012\nMes,1,2,3\nCaudal,19.9,23.3,128.9", {}),
        (
            "Fecha        Caudal medio (m3/s)\n-------  -----\n"
            "2012-01       19,9\n2012-02       23,3\n2012-03      128,9",
            {},
        ),
        ("Año,2011,2012,,\nMes,Dic,Ene,Feb,Mar\nCaudal,,19.9,23.3,128.9", {}),
        ("Mes      Caudal\nene-12     19.9\nfeb-12     23.3\nmar-12    128.9", {}),
        ("Año Mes Caudal (m3/s)\n2012 1 19.9\n2012 02 23.3\n2012 3 128.9", {}),
        ("# Caudal medio\n$DateFormat=yyyy-mm-dd\n2012-01-01,19.9\n2012-02-01,23.3\n2012-03-01,128.9", {}),
        ("# Caudal\n2011-12-01,,\n2012-01-01,19.9,\n2012-02-01,23.3,\n2012-03-01,128.9,", {}),
        ("; Caudal\n2012,1,19.9\n2012,2,23.3\n2012,3,128.9\n2012,4,-9999", {}),
        ("#Caudal\n$ListSeparator = ;\n$DecimalSymbol = ,\n2012;1;19,9\n2012;2;23,3\n2012;3;128,900", {}),
        *(
            (
                ";Caudales,,,\n;Year,Month,Rio Uno,Rio Dos\n$Columns=Year,,RUNO,RDOS\n"
                "2012,1,19.9,1\n2012,2,23.3,1\n2012,3,128.9,1",
                {"column": column},
            )
            for column in ("Rio Uno", "RUNO")
        ),
        *(
            (FRAME.to_json(orient=way, date_format="iso"), {})
            for way in ("columns", "index", "split", "table")
        ),
        (FRAME.to_json(orient="records", lines=True, date_format="iso"), {}),
        (SERIES.to_json(orient="split", date_format="iso"), {}),
        (SERIES.to_json(date_format="iso"), {"unit": "m3/s", "name": "caudales.json"}),
        (SERIES.to_frame().to_json(orient="table"), {}),
        ("# Caudales\n2011-12-01,n/a\n2012-01-01,19.9\n2012-02-01,23.3\n2012-03-01,128.9", {}),
        ('{"Caudal": {"1325376000000": 19.9, "1328054400000": 23.3, "1330560000000": 128.9}}', {}),
        (
            '{"Fecha": {"0": 1325376000000, "1": 1328054400000, "2": 1330560000000},'
            ' "Caudal": {"0": 19.9, "1": 23.3, "2": 128.9}}',
            {},
        ),
    ],
    ids=short,
)
def test_flows_in_other_shapes(content, settings):
    data = read(content, "flows", **settings)
    assert (rows(data), data.doubts) == (FLOWS, ())


@pytest.mark.parametrize(
    "content",
    [
        book(H=[["Cota (msnm)", 612, 615, 618], ["Volumen (hm3)", 2.5, 4, 7.125]]),
        "Embalse Ficticio\nCota;612;615;618\nVolumen (hm3);2,5;4;7,125",
        "  Cota   Volumen\n  (msnm)   (hm3)\n   612     2.5\n   615     4\n   618     7.125",
        book(
            H=[["Cota", "Volumen"], [612.00000000029, 2.5], [615, 3.9999999999996], [617.99999999971, 7.125]]
        ),
    ],
    ids=short,
)
def test_surveys_in_other_shapes(content):
    assert rows(read(content, "bathymetry")) == SURVEY


def test_a_fault_across_a_row_is_at_its_own_cell():
    content = book(H=[["Curva"], ["Cota", 612, 615, 618], ["Volumen (hm3)", 2.5, "x", 7]])
    assert 'H!C3: "x" is not' in refused(content, "bathymetry")


def test_a_summary_across_a_row_is_no_rival_to_the_survey():
    summary = [["Cota", 612, 618], ["Volumen (hm3)", 2.5, 7.125]]
    assert rows(read(book(Resumen=summary, Curva=[["Cota", "Volumen"], *SURVEY]), "bathymetry")) == SURVEY


def test_a_gap_in_fixed_columns_shifts_no_month():
    lines = [
        ["AÑO", *MONTHS.split(",")],
        [2012, *range(1, 13)],
        [2013, 1, "", *range(3, 13)],
        [2014, *[""] * 11, 12],
        ["MEDIA", *range(1, 13)],
    ]
    content = "   CAUDALES (m3/s)   RIO FICTICIO\n\n" + "\n".join(
        ("{:>6}" * 13).format(*line) for line in lines
    )
    found = rows(read(content, "flows"))
    assert (len(found), all(int(month[5:7]) == flow for month, flow in found)) == (24, True)
    assert refused("Año Mes Caudal\n2012 1 19.9\n2012 23.3\n2012 11 128.9", "flows")


def test_a_date_format_is_obeyed_under_any_header():
    days = "".join(f"1/{day}/{year},5\n" for year in (2022, 2023) for day in range(1, 13))
    assert "No month has even half" in refused(f"$DateFormat=mm/dd/yyyy\nDate,Caudal\n{days}", "flows")


def test_daily_levels_give_each_months_last_day():
    days = pd.date_range("2024-01-01", "2024-03-20")
    data = read("Fecha,Cota\n" + "".join(f"{d:%Y-%m-%d},{600 + d.day}\n" for d in days), "recorded_levels")
    assert rows(data) == [("2024-01-01", 631), ("2024-02-01", 629)]
    assert "lacking their last day: 2024-03" in notes(data)
    grid = (
        f"Cotas\nAño,Mes,{','.join(map(str, range(1, 32)))}\n2024,2,{','.join(map(str, range(601, 630)))},,"
    )
    assert rows(read(grid, "recorded_levels")) == [("2024-02-01", 629)]


@pytest.mark.parametrize("drift_ms", [-5, 5, -400])
def test_times_that_drift_are_read_to_the_minute(drift_ms):
    start = dt.datetime(2025, 3, 1)
    times = [start + at * dt.timedelta(hours=1, milliseconds=drift_ms) for at in range(24)]
    for sheet in (
        [["Fecha", "kWh"], *([time, 7] for time in times)],
        [["Fecha", "Hora", "kWh"], *([start, time.time(), 7] for time in times)],
    ):
        found = read(book(H=sheet), "metering").frame["timestamp"]
        assert found.tolist() == pd.date_range(start, periods=24, freq="h").tolist()


@pytest.mark.parametrize("count", [6, 300])
@pytest.mark.parametrize(
    ("line", "kind", "column"),
    [
        ("{:%Y-%m-%d},07:00,5 m3", "flows", "Valor"),
        ("día {:%j},07:00,5", "flows", "Fecha"),
        ("{:%Y-%m-%d},mañana,5", "metering", "Hora"),
        ("{:%Y-%m-%d},07:20,5", "metering", "Hora"),
    ],
)
def test_a_fault_on_every_row_is_one_problem_at_its_column(line, kind, column, count):
    content = "Fecha,Hora,Valor\n" + "\n".join(map(line.format, pd.date_range("2024-01-01", periods=count)))
    with pytest.raises(InputError) as caught:
        read(content, kind, unit="kWh" if kind == "metering" else None)
    (problem,) = caught.value.problems
    assert (problem.source, f'all down the column "{column}"' in problem.message) == ("t.csv:2", True)
