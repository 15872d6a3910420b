"""Headers, units, numbers and the rows around them."""

import datetime as dt
from typing import get_args

import pytest

from compliance.language import using_language
from compliance.model.table import TableKind
from compliance.tables.kinds import KINDS
from tests.tables.helpers import book, notes, read, refused, rows

SURVEY = [(1000, 0), (1010, 5.5), (1020, 1200.25)]


@pytest.mark.parametrize(
    "content",
    [
        "level_m,volume_hm3\n1000,0\n1010,5.5\n1020,1200.25",
        "level_m,volume_hm3\nm,hm3\n1000,0\n1010,5.5\n1020,1200.25",
        "Cota,Volumen\nm,hm3,\n1000,0\n1010,5.5\n1020,1200.25",
        "volume_hm3,level_m\r1200.25,1020\r5.5,1010\r0,1000\r\x1a",
        "sep=;\r\nCOTA (msnm);VOLUMEN (Mm³)\r\n1.000;0\r\n1.010;5,5\r\n1.020;1.200,25\r\n;\r\n".encode(
            "cp1252"
        ),
        "Cota m.s.n.m.\tVolumen [hm3]\n1 000\t0\n1\xa0010\t5,5\n1 020\t1 200,25\n".encode("utf-16"),
        '\ufeff"Cota\n(m)","Volumen\n(hm³)"\n"1,000",0\n"1,010",5.5\n"1,020","1,200.25"\n',
        "Embalse ficticio\n\n;Cota;Volumen\n;(msnm);(miles de m³)\n;1000;0\n;1010;5500\n;1020;1200250\n"
        "TOTAL;;9\n",
        "Volúmenes en millones de m3\nNivel|Volumen\n---|---\n1000|0\n1010|5.5\n1020|1200.25\n"
        "Fuente: ficticia\n",
        "Cota,Volumen parcial (m3),Volumen acumulado (m3)\n1000,0,0\n1010,1,5.5E+06\n1020,2,1200250000\n",
        "Cota;Volumen (m3)\n1000;0\n1010;5'500.000\n1020;1.200.250.000\n",
        "Cota,Volumen\nCota (m),Volumen (10⁶ m³)\n1000,0\n1010,5.5\n1010,5.5\n1020,1200.25\n",
        'Nombre,Cota,Volumen (hm3),Nota\n,1000,0,tubo de 12"\nNAMO,1010,5.5,"a, b"\n,1020,1200.25\n',
        book(
            Notas=[["Ficticio"]],
            Curva=[[], [None, "Cota", "Volumen (hm³)"], *[[None, *row] for row in SURVEY]],
        ),
        book(Curva=[["Cota", "Volumen (hm³)"], [1000, "0"], ["1010", "5,5"], [1020, 1200.25]]),
    ],
    ids=lambda content: "",
)
def test_every_form_of_a_survey_gives_the_same_rows(content):
    assert rows(read(content, "bathymetry")) == SURVEY


@pytest.mark.parametrize("kind", get_args(TableKind))
def test_every_kind_reads_its_plain_columns(kind):
    columns = KINDS[kind].names
    cells = {"timestamp": "2024-01-01 0{}:00", "date": "2024-01-0{}", "month": "2024-0{}"}
    lines = [",".join(cells.get(name, "{}.5").format(row) for name in columns) for row in (2, 1)]
    data = read("\n".join([",".join(columns), *lines]), kind)
    assert (list(data.frame), data.frame.iloc[:, -1].tolist()) == (columns, [1.5, 2.5])
    assert [data.where(0), data.where(1)] == ["t.csv:3", "t.csv:2"]


@pytest.mark.parametrize(
    ("kind", "header", "first", "expected"),
    [
        ("area_curve", "Volumen (hm³),Área (ha)", 1, 2.5),
        ("area_curve", "Volume (hm³),Area (km²)", 1, 250),
        ("area_curve", "Volumen (Mm^3),Superficie m2", 1, 0.00025),
        ("seepage_curve", "Volumen (MMC),Filtración (l/s)", 1, 0.25),
        ("conversion_factor_curve", "Volume (hm³),Factor (MW/(m³/s))", 1, 250),
        ("conversion_factor_curve", "Volumen (hm³),Factor de conversión (kWh/m3)", 1, 900),
        ("tailwater_curve", "Caudal,Nivel de descarga (ft)", 1, 76.2),
        ("flows", "Month,Flow (m³/s)", "2024-01", 250),
        ("area_curve", "VolumenHm3,AreaHa", 1, 2.5),
        ("flows", "Periodo,Q (m3/seg)", "2024-01", 250),
        ("energy", "Mes,Energía (GWh)", "2024-01", 250_000),
        ("energy", "Mes,Generación kWh/mes", "2024-01", 0.25),
        ("recorded_levels", "Mes,Level (m)", "2024-01", 250),
        ("metering", "Date and time,Energy (MWh)", "2024-01-01 05:00", 250_000),
        ("metering", "Fecha y hora,Potencia (MW)", "2024-01-01 05:00", 250_000),
        ("daily_volumes", "Fecha,Cota (m),Volumen útil (hm³)", "2024-01-01,1", 250),
        ("daily_volumes", "Date,Level (m),Useful volume (hm³)", "2024-01-01,1", 250),
    ],
)
def test_units(kind, header, first, expected):
    assert rows(read(f"{header}\n{first},250", kind))[0][-1] == expected


@pytest.mark.parametrize(
    "header",
    [
        "Volumen (hm3),Área",
        "Volumen (acre-ft)",
        "Volumen (M m3)",
        "volume_hm3 (m3)",
        "Volumen (MMm3)",
        "Volumen (cientos de m3)",
    ],
)
def test_a_unit_that_is_absent_or_unknown_is_asked_for(header):
    more = ",4" * header.count(",")
    assert "set unit" in refused(f"Cota,{header}\n1,0{more}\n2,3{more}", "bathymetry")


@pytest.mark.parametrize(
    "head",
    [
        "Mes,Caudal (m3/h)",
        "Mes,Caudal (l/s/km2)",
        "En m3/día\nMes,Q",
    ],
)
def test_a_flow_is_not_assumed_against_the_file(head):
    assert "set unit" in refused(f"{head}\n2024-01,3", "flows")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("Cota,Volumen (%)\n1,0\n2,3", "bathymetry"),
        ("Mes,Aportes (hm3)\n2024-01,3", "flows"),
        ("Aportes en GWh\nMes,Valor\n2024-01,3", "flows"),
        ("Cifras en mm\nMes,Caudal\n2024-01,3", "flows"),
        ("Fecha,Energía,Unidad\n2024-01-01 05:00,3,COP", "metering"),
    ],
)
def test_the_unit_of_another_quantity_asks_for_another_table(content, kind):
    message = refused(content, kind)
    assert ("Use the right table" in message, "set unit" in message) == (True, False)


def test_the_unit_setting_fills_in_but_never_overrules():
    assert rows(read("Cota,Volumen,Área\n1,0,0\n2,3000,50", "bathymetry", unit="miles de m3, ha"))[1] == (
        2,
        3,
        0.5,
    )
    assert "says hm3 and unit says m3" in refused("level_m,volume_hm3\n1,0\n2,3", "bathymetry", unit="m3")
    assert "not a unit for this table" in refused("level_m,volume_hm3\n1,0\n2,3", "bathymetry", unit="kWh")


def test_units_in_a_column_or_a_footnote_count_and_figures_in_a_title_do_not():
    assert rows(read("Mes,Caudal,Unidad\n2024-01,500,l/s", "flows"))[0][1] == 0.5
    assert rows(read("Mes,Caudal\n2024-01,500\nValores en l/s", "flows"))[0][1] == 0.5
    data = read("Estación a 2850 m, cuenca de 50 km2\nMes,Caudal\n2024-01,500", "flows")
    assert (rows(data)[0][1], "m³/s was assumed" in notes(data)) == (500, True)
    assert "set unit" in refused("Caudal ecológico de 50 l/s\nMes,Caudal\n2024-01,500", "flows")


def test_a_conversion_leaves_no_binary_noise():
    assert 1.001 * 1000 != 1001
    assert rows(read("timestamp,MWh\n2024-01-01 05:00,1.001", "metering"))[0][1] == 1001


def flows(separator, *cells):
    return f"month{separator}flow_m3s\n" + "\n".join(
        f"2024-0{at}{separator}{c}" for at, c in enumerate(cells, 1)
    )


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        ("\t", ["2.850", "3.000"], [2.85, 3]),
        (";", ["2,850", "3,000"], [2.85, 3]),
        (",", ["990", "1.010"], [990, 1.01]),
        (";", ["2.850", "0.950"], [2.85, 0.95]),
        (";", ["2.850", "1.000,5"], [2850, 1000.5]),
        ("\t", ["2,850", "1,000.5"], [2850, 1000.5]),
        ("\t", ["−1,5", "+,5"], [-1.5, 0.5]),
    ],
)
def test_the_decimal_mark(separator, cells, expected):
    assert read(flows(separator, *cells), "flows").frame["flow_m3s"].tolist() == expected


@pytest.mark.parametrize(
    ("separator", "cells", "with_dot"),
    [
        ("\t", ["2,850", "3"], 2850),
        (",", ['"2,850"', "3"], 2850),
        (";", ["2.850", "3"], 2.85),
        ("\t", ["1.010", "990"], 1.01),
        ("\t", ["2,850", "3.1"], 2850),
    ],
)
def test_a_mark_that_the_file_cannot_settle_is_asked_for(separator, cells, with_dot):
    assert refused(flows(separator, *cells), "flows").startswith("t.csv:2: Nothing shows whether")
    assert rows(read(flows(separator, *cells), "flows", decimal="."))[0][1] == with_dot


def test_another_rivers_rows_settle_the_mark():
    assert (
        rows(read("Mes\tRío\tCaudal\n2024-01\tA\t2.850\n2024-01\tB\t1,5", "flows", select="a"))[0][1] == 2850
    )


def test_text_among_a_sheets_numbers_is_not_guessed():
    content = book(H=[["Mes", "Caudal"], [dt.date(2024, 1, 1), 5], [dt.date(2024, 2, 1), "2.850"]])
    assert refused(content, "flows", "t.xlsx").startswith("t.xlsx:H!B3: Nothing shows")


def test_every_problem_comes_at_once_with_its_line():
    content = "Título\n\nlevel_m;volume_hm3\n1;0.5\n2;NaN\n3;#¡DIV/0!\n4;\n5;1,5\n6;9.5\n7;8.5\n"
    content += "6;9.6\nx;20\n9;1e999\n"
    found = dict(line.split(": ", 1) for line in reversed(refused(content, "bathymetry").splitlines()))
    causes = {
        5: "not a number",
        6: "#¡DIV/0!",
        7: "no value",
        8: "decimal mark",
        10: "must rise",
        11: "t.csv:9",
    }
    causes |= {12: "not a number", 13: "too large"}
    assert {line: cause in found.pop(f"t.csv:{line}") for line, cause in causes.items()} == dict.fromkeys(
        causes, True
    )
    assert found == {}


@pytest.mark.parametrize(
    ("content", "kind", "cause"),
    [
        ("", "flows", "No header row"),
        ("2024-01,5\n2024-02,6", "flows", "No header row"),
        ("month,flow_m3s\n", "flows", "has no values"),
        ("<html><table>", "flows", "web page"),
        ("month,flow_m3s\n2024-01,5,5", "flows", "t.csv:2: The row has more cells"),
        ("month,flow_m3s,\n2024-01,5,5", "flows", "t.csv:2: The row has more cells"),
        ("month,flow_m3s\n2024-01,-999", "flows", "code for no data"),
        ("month,flow_m3s\n2024-01,5\n,5", "flows", "t.csv:3: The row has no date"),
        ("month,flow_m3s\n2024-01,5\nOtra estación\n2024-02,5", "flows", "t.csv:3"),
        ('month,flow_m3s,x\n2024-01,5,"\n2024-02,6,"\n2024-03,7,', "flows", "t.csv:2: A quotation mark"),
        ("Mes,Caudal A,Caudal B\n2024-01,5,6", "flows", "Set column"),
        ("Mes,Q (l/s),Mes,x\n2024-01,5,2025-01,6", "flows", "appears twice"),
        ("Cota,Volumen útil (hm3)\n1,0\n2,3", "bathymetry", "No column here is volume_hm3"),
        ("Fecha,Cota,Volumen (hm3)\n2024-01-01,2,3", "daily_volumes", "No column here is useful_volume_hm3"),
        ("level_m,volume_hm3\n1,0", "bathymetry", "at least two rows"),
        ("level_m,volume_hm3\n1,0\n2,0", "bathymetry", "t.csv:3: The volume must rise"),
        ("level_m,volume_hm3\n1,-1\n2,0", "bathymetry", "t.csv:2: volume_hm3 cannot be negative"),
        ("date,rain_mm,pet_mm\n2024-01-01,-1,2", "climate", "rain_mm cannot be negative"),
        ("date,rain_mm,pet_mm\n2024-01-01,,2", "climate", "rain_mm has no value"),
        ("head_m,flow_m3s\n0,2", "sites", "head_m must be above zero"),
    ],
)
def test_refusals_name_the_cause(content, kind, cause):
    assert cause in refused(content, kind)


def test_a_column_for_each_river():
    content = "Mes,Río Alto (m3/s),Río Bajo (l/s)\n2024-01,5,600"
    assert rows(read(content, "flows", column="rio bajo")) == rows(read(content, "flows", select="RIO BAJO"))
    assert rows(read(content, "flows", column="Río Bajo (l/s)")) == [("2024-01-01", 0.6)]
    assert "Did you mean" in refused(content, "flows", column="Río Vajo")


def test_the_reading_tells_how_the_file_was_understood():
    content = (
        "Caudales modelados\n\nMes;Caudal (l/s);Obs\n2024-01;-5,5;\n2024-02;s/d;\nPROM;1;\nFuente: ficticia"
    )
    data = read(content.encode("utf-16"), "flows")
    assert rows(data) == [("2024-01-01", -0.0055)]
    assert data.readings[0].model_dump() == {
        "file": "t.csv",
        "sheet": None,
        "layout": "plain",
        "encoding": "utf-16",
        "separator": ";",
        "header_row": 3,
        "decimal": ",",
        "units": {"flow_m3s": "l/s"},
        "selected": None,
        "rows_used": 2,
        "notes": (
            "Title: Caudales modelados",
            "Columns not used: Obs.",
            "Text set aside: Fuente: ficticia",
            "Summary rows set aside: PROM.",
            "Cells with no value, left as gaps: 1, starting with 2024-02.",
        ),
        "assumptions": (),
    }


def test_blank_runoff_stays_missing_and_sites_keep_their_order():
    climate = read(
        "Fecha,Lluvia (mm),ETP (mm),Escorrentía (mm)\n2024-01-01,1,2,\n2024-01-02,0,2,3", "climate"
    )
    assert climate.frame["runoff_mm"].isna().tolist() == [True, False]
    sites = read("Sitio;Caída (m);Caudal (l/s)\nNA;90;500\nMedia Luna;10;20\nTotal;100;520", "sites")
    assert rows(sites) == [("NA", 90, 0.5), ("Media Luna", 10, 0.02)]


def test_messages_come_in_spanish():
    with using_language("es"):
        assert "El volumen debe crecer" in refused("level_m,volume_hm3\n1,5\n2,3", "bathymetry")
