"""Tables that look like what was asked for and are not, and ordinary ones that look odd."""

import datetime as dt

import pytest

from tests.tables.helpers import HOURS, MONTHS, book, day, notes, read, refused, rows

SURVEY = [(1000, 0), (1010, 5), (1020, 12)]
POINTS = "Punto;Cota;Volumen (hm³)\n1;1000;0\n2;1010;5\n"
YEAR = f"Año,{MONTHS}\n1990{',5' * 12}"


def series(header, values, step_h=1, first_hour=0):
    start = dt.datetime(2024, 3, 1, first_hour)
    times = (start + dt.timedelta(hours=step_h * at) for at in range(len(values)))
    return f"Fecha,{header}\n" + "".join(f"{t},{value}\n" for t, value in zip(times, values, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        "Cota;Volumen\n1000;0\n1010;5\n1020;12",
        "Cota (IGAC);Volumen (1)\n1000;0\n1010;5\n1020;12",
        "Nivel;Cota (msnm);Altura (m);Volumen (hm³)\nFondo;1000;0;0\n;1010;10;5\nMáximo;1020;20;12",
        "Cota;Volumen (hm³);\n(msnm);Parcial;Acumulado\n1000;0;0\n1010;5;5\n1020;7;12",
        POINTS + "3;1020;12\nTOTAL;3030;17\nPromedio;1010;5,67",
        POINTS + "Máximo;1020;12",
        "Precisión;Cota;Volumen (hm³)\nMedia;1000;0\nAlta;1010;5\nMedia;1020;12",
    ],
    ids=lambda content: "",
)
def test_ordinary_surveys(content):
    assert rows(read(content, "bathymetry")) == SURVEY


def test_a_bare_volume_is_in_hm3_unless_anything_suggests_otherwise():
    assert "hm³ was assumed" in notes(read("Cota,Volumen\n1,0\n2,3", "bathymetry"))
    assert "set unit" in refused("Cota,Volumen\n1,0\n2,10001", "bathymetry")
    assert "as energy" in refused("Reservas en GWh\nCota,Volumen\n1,0\n2,3", "bathymetry")
    assert "set unit" in refused("Cifras en miles\nCota,Volumen\n1,0\n2,3", "bathymetry")
    assert "set unit" in refused("Cota,Volumen\n1,0\n2,3", "bathymetry", "curva_m3.csv")


@pytest.mark.parametrize(
    ("content", "kind", "cause"),
    [
        (POINTS + "Máximo físico;#REF!;12", "bathymetry", "t.csv:4: The cell holds the error #REF!"),
        (POINTS + "Máximo físico;1020 m;12", "bathymetry", 't.csv:4: "1020 m" is not a number'),
        ("Cota;Volumen (hm³)\n995.125;0,1\n996.250;20,5", "bathymetry", "above any mountain"),
        ("Tipo,Mes,Q\nMedia diaria,2024-01,1\nMedia diaria,2024-13,1", "flows", "not a valid date"),
        ("Año,Mes,Q\n2024,enero,1\n,febrero,1", "flows", "t.csv:3: The row has no date"),
        ("Caudales m3/día\nMes,Q\n2024-01,1", "flows", "set unit"),
        (f"Precipitación total mensual\n{YEAR}", "flows", "not mean flow"),
        (f"VALORES MÁXIMOS MENSUALES DE CAUDALES (m3/seg)\n{YEAR}", "flows", "not mean flow"),
        (book(**{"Caudal (lps)": [["Mes", "Q"], ["2024-01", 1]]}), "flows", "set unit"),
        (book(MW=[["Fecha", *range(24)], ["2024-01-01", *range(24)]]), "metering", "set unit"),
        (series("kWh", [900] * 12, 24, 7), "metering", "every 24 hours"),
        (series("kWh", [900] * 12, 24).replace("00:00:00", "24:00"), "metering", "every 24 hours"),
        (series("Energía (kWh/día)", [900], 24, 12), "metering", "speaks of days"),
        (series("Generación diaria (kWh)", [900] * 2, 24, 12), "metering", "speaks of days"),
        (series("kWh", range(5000, 9000, 100)), "metering", "running total"),
        (series("Lectura (kWh)", [5000, 5100, 5100, 5200]), "metering", "running total"),
        (series("Generación bruta (kWh)", [5]), "metering", "No column here is energy_kwh"),
        (series("kWh recibidos", [5]), "metering", "No column here is energy_kwh"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_would_be_misread_is_refused(content, kind, cause):
    assert cause in refused(content, kind)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (series("kWh", [7] * 12, 24, 19), [7] * 12),
        (series("Lectura (kWh)", [5, 6, 7, 4]), [5, 6, 7, 4]),
        (series("Generación bruta (kWh),Generación neta (kWh)", ["9,8"]), [8]),
        (series("kWh recibidos,kWh entregados", ["1,8"]), [8]),
        ("Concepto,Fecha,kWh\n,2024-03-01 19:00,7\nTOTAL,2024-03-01 20:00,900", [7]),
        ("Fecha,Hora del día,kWh\n2024-03-01,19:00,7\n2024-03-01,Total,900\n2024-03-02,19:00,8", [7, 8]),
        ("Fecha,Hora,kWh\n2024-03-01,01:00,1\n2024-03-01,23:00,23\n2024-03-01,00:00,24", [1, 23, 24]),
        ("Fecha,Hora,kWh\n2024-03-01,23:00,23\n2024-03-02,00:00,0\n2024-03-02,01:00,1", [23, 0, 1]),
    ],
    ids=lambda value: "",
)
def test_ordinary_metering(content, expected):
    assert read(content, "metering").frame["energy_kwh"].tolist() == expected


def test_a_plants_size_in_the_files_name_is_no_unit():
    assert rows(read(f"Fecha,{HOURS}\n2024-03-01,{day(5)}", "metering", "Central 75 MW.csv"))[0][1] == 5


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (f"Lluvia mensual, estación La Descarga\n{YEAR}", "rain"),
        (f"Nivel del embalse\n{YEAR}", "water levels"),
        (f"Generación mensual\n{YEAR}", "generation"),
        (f"Máximos caudales mensuales\n{YEAR}", "maximum flows"),
        ("Fecha,Caudal pico (m3/s)\n2021-01-01,10", "maximum flows"),
        ("Fecha,Valor,Etiqueta\n2021-01-01,10,Q_MX_M", "maximum flows"),
        ("CodigoEstacion,Parametro,Fecha,Valor\n1,Caudal mínimo medio mensual,2021-01-01,1", "minimum flows"),
        ("CodigoEstacion,Parametro,Fecha,Valor\n1,Caudal medio máximo mensual,2021-01-01,1", "maximum flows"),
        ("Export - Discharge.Daily Max@1\nTimestamp (UTC-05:00),Value\n2021-01-01,1", "maximum flows"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_mean_flow_is_named(content, what):
    assert f"It holds {what} (" in refused(content, "flows")


@pytest.mark.parametrize(
    "content",
    [
        f"Río Las Lluvias\nMinisterio de Transporte\n900 sobre el nivel medio del mar\n{YEAR}",
        f"Año,Estadístico,{MONTHS}\n1990,Medio{',5' * 12}\n1991,Máximo{',50' * 12}",
        f"Año,1,2,3,4,5,6,7,8,9,10,11,12\n1990{',5' * 12}",
        f"Año,E,F,M,A,M,J,J,A,S,O,N,D\n1990{',5' * 12}",
        "Mes,Qmax,Qmed,Qmin\n" + "".join(f"1990-{month},9,5,1\n" for month in range(1, 13)),
        "Mes,1990,1991\n" + "".join(f"{month},5,\n" for month in MONTHS.split(",")) + "Anual,60,",
    ],
    ids=lambda content: "",
)
def test_ordinary_flows(content):
    assert rows(read(content, "flows")) == [(f"1990-{month:02}-01", 5) for month in range(1, 13)]


def test_days_with_no_year_beside_years_across():
    found = rows(read("Fecha,2020,2021\n28-feb,1,4\n29-feb,2,\n1 de marzo,3,5", "flows_as_given"))
    days = ["2020-02-28", "2020-02-29", "2020-03-01", "2021-02-28", "2021-03-01"]
    assert found == list(zip(days, range(1, 6), strict=True))


@pytest.mark.parametrize("header", ["ΔV", "∆ Volumen", "Volumen entre curvas", "Volumen por franja"])
def test_increments_alone_are_no_survey(header):
    assert "No column here is volume_hm3" in refused(f"Cota,{header} (hm3)\n1,0\n2,1\n3,2", "bathymetry")


def test_nines_are_a_code_only_far_above_the_rest():
    assert "code for no data" in refused("Mes,Q\n2020-01,10\n2020-02,9999", "flows")
    assert rows(read("Mes,Q\n2020-01,700\n2020-02,999", "flows"))[1][1] == 999
