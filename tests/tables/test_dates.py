"""Dates, grids of years by months, and daily flows."""

import datetime as dt

import pytest

from tests.tables.helpers import MONTHS, book, notes, read, refused, rows

TWELVE = ",".join(map(str, range(1, 13)))


def volumes(*dates):
    return "date;level_m;useful_volume_hm3\n" + "\n".join(f"{date};1;1" for date in dates)


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-15", "2024/3/15", "15/03/2024", "3/15/2024", "15.03.24", "20240315", "15-mar-24", "45366",
        "15 de marzo de 2024", "viernes, 15 de marzo de 2024", "March 15, 2024", "2024-03-15T00:00:00Z",
        "15/03/2024 12:00:00 a. m.", " 2024-03-15 06:00 ", "2024-03-15 24:00",
    ],
)  # fmt: skip
def test_days(text):
    assert rows(read(volumes(text), "daily_volumes"))[0][0] == "2024-03-15"


@pytest.mark.parametrize(
    "text", ["1995-09", "1995/9", "09/1995", "199509", "sept-95", "Set. 1995", "1995-09-30"]
)
def test_months(text):
    assert rows(read(f"Mes;Cota\n{text};1", "recorded_levels")) == [("1995-09-01", 1)]


@pytest.mark.parametrize(
    "text", ["2023-02-29", "2024-13-01", "31/04/2024", "0024-01-01", "2024-01-01 25:00", "ayer"]
)
def test_impossible_dates(text):
    assert f't.csv:2: "{text}" is not a valid date' in refused(volumes(text, "2024-01-20"), "daily_volumes")


def test_day_against_month():
    content = volumes("01/02/2024", "03/02/2024")
    assert "Set date_order" in refused(content, "daily_volumes")
    assert rows(read(content, "daily_volumes", date_order="dmy"))[1][0] == "2024-02-03"
    assert rows(read(content, "daily_volumes", date_order="mdy"))[1][0] == "2024-03-02"
    assert rows(read(volumes("01/02/2024", "13/02/2024"), "daily_volumes"))[0][0] == "2024-02-01"
    assert "t.csv:4" in refused(volumes("13/02/2024", "14/02/2024", "02/15/2024"), "daily_volumes")


def test_firsts_of_months_settle_the_order_only_where_months_are_meant():
    assert rows(read("Mes,Q\n01/01/2024,1\n01/02/2024,2", "flows"))[1] == ("2024-02-01", 2)
    assert "Set date_order" in refused("Fecha,Q\n01/01/2024,1\n01/02/2024,2", "flows")


def test_dates_that_excel_half_converted_are_refused():
    content = book(H=[["Fecha", "Q"], [dt.date(2024, 12, 1), 1], ["13/01/2024", 2]])
    assert "swapped" in refused(content, "flows_as_given", "t.xlsx")


def test_two_digit_years_cannot_straddle_the_pivot():
    assert "century" in refused("Mes,MWh\ndic-29,1\nene-30,1", "energy")


def test_days_are_not_taken_for_months_nor_months_for_days():
    assert "one value for each month" in refused("date,energy_mwh\n2024-01-01,5\n2024-01-02,5", "energy")
    assert "Give the day" in refused(volumes("2024-01"), "daily_volumes")


def test_year_and_month_in_two_columns_with_a_river_to_choose():
    content = (
        "Año,Mes,Nombre Río,Aportes Energía kWh,Aportes Caudal m3/s,Aportes Media Histórica Caudal m3/s\n"
    )
    content += "2018,ENERO,PEÑA,900,2.5,7\n2018,ENERO,OTRO,900,4,7\n2018,FEBRERO,PEÑA,900,3.5,7\n"
    data = read(content, "flows", select="pena")
    assert (rows(data), data.readings[0].layout) == ([("2018-01-01", 2.5), ("2018-02-01", 3.5)], "xm_inflows")
    assert "several series: PEÑA, OTRO" in refused(content, "flows")
    assert "Did you mean PEÑA?" in refused(content, "flows", select="peñas")
    assert "Remove select" in refused("month,flow_m3s\n2018-01,1", "flows", select="peña")


def test_a_grid_of_years_by_months():
    content = f"CAUDALES (l/s)\nAÑO,{MONTHS},PROM\n1990,{TWELVE},6.5\n1991,,-,3000\nMÁXIMA,{TWELVE},9\n"
    data = read(content, "flows")
    assert rows(data)[10:] == [("1990-11-01", 0.011), ("1990-12-01", 0.012), ("1991-03-01", 3)]
    assert (data.where(12), data.readings[0].layout) == ("t.csv:4", "year_by_month")


def test_a_grids_cell_is_its_place():
    data = read(book(H=[[None, *MONTHS.split(",")], [1990, *range(12)]]), "flows", "t.xlsx")
    assert data.where(2) == "t.xlsx:H!D2"


def test_a_water_year_must_say_which_years_it_spans():
    header = "Año,SEP,OCT,NOV,DIC,ENE,FEB,MAR,ABR,MAY,JUN,JUL,AGO"
    assert rows(read(f"{header}\n1999-00,{TWELVE}", "flows"))[3:5] == [("1999-12-01", 4), ("2000-01-01", 5)]
    assert "1990-91" in refused(f"{header}\n1999,{TWELVE}", "flows")


def test_daily_flows_are_averaged_and_partial_months_are_named():
    days = [("01", 31), ("02", 15), ("03", 15)]  # February 2024 has 29 days
    content = "date,flow_m3s\n" + "".join(
        f"2024-{m}-{d:02},{d}\n" for m, last in days for d in range(1, last + 1)
    )
    data = read(content, "flows")
    assert rows(data) == [("2024-01-01", 16), ("2024-02-01", 8)]
    assert "days that they have: 2024-02." in notes(data)
    assert "under half their days: 2024-03." in notes(data)
    as_given = read(content, "flows_as_given").frame
    assert (list(as_given), len(as_given)) == (["date", "flow_m3s"], 61)
    assert "No month has even half" in refused("date,flow_m3s\n2024-01-05,1\n2024-01-06,1", "flows")


@pytest.mark.parametrize("dates", [("01-01", "02-01"), ("01-31", "02-29"), ("01-15", "02-15")])
def test_one_date_a_month_is_a_monthly_record(dates):
    data = read("date,flow_m3s\n2024-{},1\n2024-{},2".format(*dates), "flows_as_given")
    assert (list(data.frame), rows(data)) == (["month", "flow_m3s"], [("2024-01-01", 1), ("2024-02-01", 2)])
