"""Only metered generation proves a capacity."""

import pytest

from compliance.formats.rows import rows_of
from compliance.formats.yaml.writer import csv_bytes
from compliance.model.table import Table
from compliance.tables import MeteringRecord
from tests.tables.helpers import HOURS, book, day, read

WIDE = f"Fecha,Recurso,{HOURS}\n2024-12-01,ALTO,{day(100)}\n"
RECORD = '{"FechaHora": "2024-12-01 05:00", "Valor": 1, "UnidadMedida": "kWh"}'
SIMEM = "CodigoVariable,Valor,CodigoPlanta,UnidadMedida,FechaHora\n{},1,ALTO,kWh,2024-12-01 05:00"


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("t.csv", f"Generación Ideal (kWh) 2024\n{WIDE}", "ideal generation"),
        ("generacion.csv", f"Disponibilidad de generación (kW)\n{WIDE}", "availability"),
        ("Generacion_Programada_(kWh)_2024.csv", f"Generación\n{WIDE}", "scheduled generation"),
        ("GeneIdea_Recurso.csv", WIDE, "ideal generation"),
        ("ideal_2024.csv", WIDE, "ideal generation"),
        ("GeneProgDesp.csv", WIDE, "scheduled generation"),
        ("DispoDeclarada_Recurso.csv", WIDE, "availability"),
        ("geneidea2024.csv", WIDE, "ideal generation"),
        ("Generacion-Programada.csv", WIDE, "scheduled generation"),
        ("t.csv", f"Generación (kWh) Ideal\n{WIDE}", "ideal generation"),
        ("t.csv", f"{WIDE}Fuente: Generación Ideal de XM", "ideal generation"),
        ("GeneIdea2.csv", WIDE, "ideal generation"),
        ("alto_programada.csv", WIDE, "scheduled generation"),
        ("despacho_2024.csv", WIDE, "scheduled generation"),
        ("t.csv", f"Generación horaria (ideal)\n{WIDE}", "ideal generation"),
        ("t.csv", f"Pronóstico de generación\n{WIDE}", "computed generation"),
        ("t.csv", f"Generación\nDisponibilidad declarada\n{WIDE}", "availability"),
        ("t.csv", f"Generación disponible\n{WIDE}", "availability"),
        ("t.csv", "Fecha,Descripción,kWh\n2024-12-01 05:00,Generación Ideal,1", "ideal generation"),
        (
            "t.json",
            f'{{"result": {{"name": "Generación ideal", "records": [{RECORD}]}}}}',
            "ideal generation",
        ),
        ("t.csv", "Fecha,Capacidad (MW)\n2024-12-01 05:00,1", "capacity"),
        ("Capacidad_Efectiva_Neta_(kW)_2024.csv", WIDE, "capacity"),
        ("DemaCome.csv", WIDE, "demand"),
        ("t.csv", f"Precio de Oferta ($/kWh)\n{WIDE}", "prices"),
        ("t.xlsx", book(Generacion_Ideal=[line.split(",") for line in WIDE.split()]), "ideal generation"),
        ("t.csv", "Fecha,Generación programada (kWh)\n2024-12-01 05:00,1", "scheduled generation"),
        ("t.csv", "Fecha,Recurso,Capacidad Efectiva Neta kW\n2024-12-01,ALTO,1", "capacity"),
        ("t.csv", SIMEM.format("GIdeal"), "ideal generation"),
        ("t.csv", SIMEM.format("XYZ"), "something else"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_it_loads_and_gives_no_rows_even_once_exported(tmp_path, name, content, what):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    own = read(content, "metering", name, select="ALTO")
    exported = rows_of(Table(file=name).holding(own), "ALTO")
    again = read(csv_bytes(exported.frame, exported.titles), "metering")
    for data in (own, MeteringRecord([path]).for_meter("ALTO"), again):
        (sentence,) = data.not_metering
        assert (len(data.frame), len(data.days)) == (0, 0)
        assert sentence.startswith(name)
        assert f"holds {what}, not metered" in sentence


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", f"Central La Ideal, capacidad instalada 75 MW\n{WIDE}"),
        ("t.csv", f"Capacidad efectiva neta\nMedición horaria\n{WIDE}"),
        ("t.csv", f"Incluye una parada programada\n{WIDE}"),
        ("t.csv", f"Generadora Progreso\nDeclaración de capacidad efectiva neta\n{WIDE}"),
        ("prueba_de_capacidad.csv", WIDE),
        ("capacidad.csv", WIDE),
        ("t.csv", "Planta con AGC\nCapacidad efectiva neta (MW): 50\nFecha,kWh\n2024-12-01 05:00,1"),
        ("capacidad_efectiva_neta_2024.csv", "Fecha,Potencia (MW)\n2024-12-01 05:00,1"),
        ("datos_disponibles.csv", f"Sinergox > Oferta > Generación\n{WIDE}"),
        ("central_la_ideal.csv", f"Generación real, no la generación ideal\n{WIDE}"),
        ("t.csv", f"{WIDE}Nota: la planta siguió el despacho programado"),
        ("t.csv", "Fecha,Generación ideal (kWh),Generación (kWh)\n2024-12-01 05:00,9,1"),
        ("soporte_capacidad.csv", f"Generación (kWh)\n{WIDE}"),
        (
            "t.csv",
            "Generación programada y real\n"
            "Fecha,Generación programada kWh,Generación real kWh\n2024-12-01 05:00,9,1",
        ),
    ],
    ids=lambda value: value[:20],
)
def test_a_meter_may_mention_other_things(name, content):
    data = read(content, "metering", name)
    exported = rows_of(Table(file=name).holding(data), None)
    again = read(csv_bytes(exported.frame, exported.titles), "metering")
    assert (data.not_metering, again.not_metering) == ((), ())
    assert len(data.frame) == len(again.frame) > 0


def test_an_export_declares_what_its_rows_cannot_show():
    own = "".join(f"2024-03-{day:02} 07:00,A,{day % 2}\n" for day in range(1, 14))
    source = read(f"timestamp,code,energy_kwh\n{own}2024-04-02 10:00,B,5", "metering", select="A")
    exported = rows_of(Table(file="t.csv").holding(source), "B")
    again = read(csv_bytes(exported.frame, exported.titles), "metering", select="A")
    assert (len(exported.frame), len(again.frame), len(again.days)) == (13, 13, 14)
    assert (again.matched, again.resources) == (("A",), ("A", "B"))


def test_beside_real_generation_it_adds_no_hour_and_no_day(tmp_path):
    (tmp_path / "real.csv").write_text(WIDE)
    (tmp_path / "GeneIdea.csv").write_text(WIDE.replace("12-01", "12-02"))
    data = MeteringRecord(sorted(tmp_path.iterdir())).for_meter("ALTO")
    assert (len(data.frame), list(data.days.day), len(data.not_metering)) == (24, [1], 1)
