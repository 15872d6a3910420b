"""A file is believed only as far as it says what it holds."""

import csv

import pytest

from compliance.tables import MeteringRecord
from tests.tables.helpers import HOURS, MONTHS, book, day, read, refused, rows

YEAR = f"Año,{MONTHS}\n1990{',5' * 12}"
VALUES = "Date,Value\n2012-01,312.2\n2012-02,312.6"
SURVEY = "Cota,Volumen (hm3)\n908,0\n912,10"
FRACTIONS = "Nivel,0,0.2,0.4,0.6,0.8\n908,0,1,2,3,4"
HOURLY = "Id,Values_code," + ",".join(f"Values_Hour{hour:02}" for hour in range(1, 25))
HOURLY += f",Date\nRecurso,FICT,{day(100)},2025-03-01"
DAILY = "Id,Name,Value,Date\nRio,ALTO,5,2023-01-01\nRio,ALTO,7,2023-02-01"
RESERVES = "Fecha,CodigoEmbalse,{}\n2025-11-20,FICTICIO,210000000"


def short(value):
    return value[:24] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("content", "kind", "settings", "what"),
    [
        (f"Monthly mean water level (m)\n{VALUES}", "flows", {}, "water levels"),
        (f"Lago Ficticio (msnm)\n{VALUES}", "flows", {"unit": "m3/s"}, "water levels"),
        (f"Cotas de fin de mes\n{YEAR}", "flows", {}, "water levels"),
        (f"Reservoir storage\n{YEAR}", "flows", {"unit": "m3/s"}, "volumes"),
        (f"Aportes (GWh)\n{YEAR}", "flows", {"unit": "m3/s"}, "water counted as energy"),
        ("Mes,Nivel\n2012-01,3", "flows", {"column": "Nivel"}, "water levels"),
        ("Mes,Nivel\n2012-01,3", "flows", {}, "water levels"),
        ("Lake elevation\nMes,Norte,Sur\n2012-01,3,4", "flows", {"column": "Sur"}, "water levels"),
        (f"Caudales, estación X (1250 msnm)\n{YEAR}", "recorded_levels", {}, "flows"),
        (f"Ingresos por ventas\n{VALUES}", "energy", {"unit": "MWh"}, "money"),
        (f"CAPACIDAD VOLUMÉTRICA ÚTIL DEL EMBALSE (hm3)\n{FRACTIONS}", "bathymetry", {}, "useful volumes"),
        (f"Batimetría de 2021\nCurva cota-volumen útil\n{SURVEY}", "bathymetry", {}, "useful volumes"),
        (f"Live storage\n{SURVEY}", "bathymetry", {}, "useful volumes"),
        (f"Volumen útil total del embalse\n{SURVEY}", "bathymetry", {}, "useful volumes"),
        (f"Volúmenes útiles - Río Muerto\n{SURVEY}", "bathymetry", {}, "useful volumes"),
        ("Cota,VolUtil (hm3)\n1,0\n2,3", "bathymetry", {}, "useful volumes"),
        (f"Nivel (m) - estación de aforo de caudal La Vega\n{YEAR}", "flows", {}, "water levels"),
        (f"Central Ficticia: nivel del embalse\n{YEAR}", "flows", {}, "water levels"),
        (f"Lecturas limnimétricas\n{YEAR}", "flows", {}, "water levels"),
        (f"Caudal sólido (ton/día)\n{YEAR}", "flows", {}, "sediment"),
        ("Cota,Volumen útil (hm3)\n1,0\n2,3", "bathymetry", {}, "useful volumes"),
        ("Cota,Volumen útil (hm3)\n1,0\n2,3", "bathymetry", {"column": "Volumen útil"}, "useful volumes"),
        (RESERVES.format("VolumenUtilDiarioEnergia"), "daily_volumes", {}, "water counted as energy"),
        (RESERVES.format("VolumenUtilDiarioEnergia"), "daily_volumes", {"unit": "m3"}, "water counted"),
        (RESERVES.format("VolumenUtilPorcentaje"), "daily_volumes", {"unit": "hm3"}, "percentages"),
    ],
    ids=short,
)
def test_another_quantity_is_refused_and_no_setting_is_advised(content, kind, settings, what):
    message = refused(content, kind, **settings)
    assert f"It holds {what}" in message
    assert "set " not in message.lower()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (f"Caudales, estación X (1250 msnm)\n{VALUES}", "flows"),
        ("Mes,Caudal en El Puente (1250 msnm)\n2012-01,3", "flows"),
        (f"Caudales y niveles\n{YEAR}", "flows"),
        (f"Empresa de Energía Ficticia\nAportes al embalse\n{YEAR}", "flows"),
        ("Niveles del embalse\nMes,Caudal (m3/s)\n2012-01,3", "flows"),
        ("Fecha,Valor,Unidad\n2012-01-01,3,m3/s", "flows"),
        (f"{YEAR}\nCaudales en m3/s", "flows"),
        (book(Caudales=[line.split(",") for line in YEAR.split()]), "flows"),
        ("Río Ficticio\nmonth,flow_m3s\n2012-01,3", "flows"),
        (f"Embalse Ficticio. Volumen útil: 10 hm3\n{SURVEY}", "bathymetry"),
        (f"Embalse con un volumen útil de 10 hm3\n{SURVEY}", "bathymetry"),
        (f"Batimetría para el cálculo del volumen útil\n{SURVEY}", "bathymetry"),
        (f"Estudio de vida útil\n{SURVEY}", "bathymetry"),
        ("Volumen útil\nCota,Volumen (hm3),Volumen útil (hm3)\n1,2,0\n2,5,3", "bathymetry"),
        (f"Volumen total y útil\n{SURVEY}", "bathymetry"),
        ("Central de generación\nZ,V\n1,0\n2,3", "bathymetry"),
        (f"Frontera en nivel de tensión 4\nMedición horaria\nFecha,{HOURS}\n2024-01-01,{day()}", "metering"),
    ],
    ids=short,
)
def test_a_file_that_says_what_it_holds_earns_no_doubt(content, kind):
    data = read(content, kind)
    assert (len(data.frame) > 0, data.doubts) == (True, ())


@pytest.mark.parametrize(
    "content",
    [
        f"Estación 21097070,Caudal (m³/s),1250\n{YEAR}",
        f"Caudal (m³/s) 01/1990 a 12/1990\n{YEAR}",
        f"Año,Caudal (m³/s)\n,{MONTHS}\n1990{',5' * 12}",
    ],
    ids=short,
)
def test_a_grid_whose_title_gives_the_unit_assumes_nothing(content):
    data = read(content, "flows")
    assert (len(data.frame), data.readings[0].assumptions) == (12, ())


@pytest.mark.parametrize(
    ("content", "kind", "settings", "said"),
    [
        (f"Serie 4471\n{VALUES}", "flows", {"unit": "m3/s"}, 'are mean flows. Its title is "Serie 4471".'),
        (f"Estación X. Elevación 1250\n{YEAR}", "flows", {}, 'Its title is "Estación X. Elevación 1250"'),
        ("Mes,Norte,Sur\n2012-01,3,4", "flows", {"column": "Sur"}, "It has no title."),
        (HOURLY, "metering", {}, "Nothing in the file says that its values are metered net generation."),
        (f"Contratos de venta (kWh)\n{HOURLY}", "metering", {}, 'Its title is "Contratos de venta (kWh)"'),
        ("Mes,Qmax\n2012-01,3", "flows", {"column": "Qmax"}, 'though the file says "Qmax"'),
        (f"Caudales (mm)\n{YEAR}", "flows", {"unit": "m3/s"}, 'though the file says "Caudales (mm)"'),
        ("Generación bruta\nFecha,kWh\n2024-01-01 05:00,9", "metering", {}, 'says "Generación bruta"'),
        *(
            (f"Fecha,{header}\n2024-01-01 05:00,9", "metering", {"column": header}, f'says "{header}"')
            for header in ("Energía bruta (kWh)", "Energía acumulada (kWh)", "kWh rec int", "Gross MW")
        ),
    ],
    ids=short,
)
def test_silence_and_an_overruled_label_are_doubts(content, kind, settings, said):
    data = read(content, kind, **settings)
    (doubt,) = data.doubts
    assert said in doubt
    assert doubt.removeprefix("t.csv: ") in data.readings[0].assumptions


@pytest.mark.parametrize(
    "title",
    [
        "Río Ficticio. Cota 1.250 m.s.n.m.",
        "LATITUD 0512 N  ELEVACION 1250 m.s.n.m",
        "Cuenca de 350 km2. Precipitación media anual 2100 mm",
        "Río Grande antes del embalse (volumen 20 hm3)",
        "Proyecto de generación Ficticio",
        "Energía Ficticia S.A. E.S.P.",
        "Río Bogotá en Cota",
        "Municipio: Cota",
        "Vicepresidencia de Generación de Energía",
        "Subgerencia de Generación - Hidrometría",
        "ENFICC 2025 - Serie hidrológica",
        "Declaración de parámetros para energía firme",
        "Serie reconstruida con modelo lluvia-escorrentía",
    ],
    ids=short,
)
def test_what_a_title_says_in_passing_refuses_nothing(title):
    assert title[:12] in read(f"{title}\n{YEAR}", "flows").doubts[0]


def test_the_name_of_a_file_never_speaks_over_its_title():
    assert read(VALUES, "flows", "caudales.csv").doubts == ()
    assert "Serie 4471" in read(f"Serie 4471\n{VALUES}", "flows", "caudales.csv").doubts[0]
    assert "volumen_util" in read(SURVEY, "bathymetry", "volumen_util.csv").doubts[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("DesvMoneda.csv", HOURLY),
        ("xm_indrecmargina2024.csv", HOURLY),
        ("Gene_RecoPosEner.csv", HOURLY),
        ("ENFICC.csv", HOURLY),
        ("generacion.csv", f"DDVContratada\n{HOURLY}"),
        ("t.csv", HOURLY.replace("Recurso", "DesvEner")),
        ("t.csv", f"Energía reactiva (kVArh)\n{HOURLY}"),
        ("t.csv", f"Generación en pesos\n{HOURLY}"),
        ("t.csv", f"Nivel del embalse (msnm)\n{HOURLY}"),
    ],
    ids=short,
)
def test_metering_that_is_named_as_something_else_gives_no_hour(name, content):
    data = read(content, "metering", name)
    assert (rows(data), len(data.not_metering)) == ([], 1)


def test_each_of_xms_metrics_counts_only_as_itself(real_data):
    with (real_data / "xm" / "metrics.csv").open(encoding="utf-8") as file:
        metrics = list(csv.DictReader(file))
    for metric in metrics:
        for name in (metric["metric"], metric["metric"].lower(), metric["name"]):
            if metric["step"] == "HourlyEntities":
                data = read(HOURLY, "metering", f"{name}.csv")
                assert (len(data.frame), data.doubts) == (24 * (metric["metric"] == "Gene"), ()), name
            elif metric["metric"] != "AporCaudal":
                assert "It holds" in refused(DAILY, "flows", f"{name}.csv"), name
            if metric["entity"] == "Embalse" and metric["metric"] != "VoluUtilDiarMasa":
                assert "It holds" in refused(DAILY, "daily_volumes", f"{name}.csv", unit="m3"), name


@pytest.mark.parametrize("other", ["LA FICTICIA,FIC1.", "La Ficticia,FIC2", "FICTICIA,FIC-1"])
def test_rows_that_may_be_the_plants_own_are_named(tmp_path, other):
    content = f"Generación (kWh)\nFecha,Recurso,Código Recurso,{HOURS}\n2025-02-13,LA FICTICIA,FIC1,{day()}\n"
    content += f"2025-02-14,{other},{day(50)}\n2025-02-14,OTRA,FIC11,{day()}"
    (path := tmp_path / "t.csv").write_text(content, encoding="utf-8")
    for data in (read(content, "metering", select="FIC1"), MeteringRecord([path]).for_meter("FIC1")):
        (doubt,) = data.doubts
        assert (len(data.frame), "1, starting at t.csv:4" in doubt) == (24, True)
    assert read(content, "metering", select="OTRA").doubts == ()
