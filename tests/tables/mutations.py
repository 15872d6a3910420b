"""Small good files of each form, and ways to damage them. The fuzzer in benchmarks/ uses these too."""

import datetime as dt
import io
import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from compliance.core.files import open_files
from compliance.problems import InputError
from tests.tables.helpers import HOURS, MONTHS, book, day, read

TOKENS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"',.;:-+/#%()09eE\xff\xa0"),
    *(
        text.encode()
        for text in (
            "", "24:00", "00:15", "1e999", "-999", "9" * 30, "NaN", "TOTAL", "TX3", "ene",
            "31/12/99", "2024-02", "Version", "(MW)",
            "1.234", "1,234", "#N/A", "Fecha", "Hora", "Año", "Mes", "Día", "Recurso", "Unidad",
            "Z", "²", "٣", "İ", "\u2028", "\u200b", "\x1c", "XFD1048576", "4294967295", "<f>1</f>", 't="e"',
        )
    ),
]  # fmt: skip


@cache
def seeds():
    """Each name's kind and content."""
    simem = "CodigoVariable,Valor,CodigoPlanta,UnidadMedida,Version,FechaHora,CodigoDuracion\n"
    quarters = [f"{q // 4:02}:{q % 4 * 15:02}" for q in range(6)]
    texts = {
        "survey": (
            "bathymetry",
            'Título\nCota;"Volumen";Área\nm;hm³;ha\n1.000;0;0\n1.010;5,5;1\n1.020;9;2\nFin',
        ),
        "wide": (
            "metering",
            f"Fecha,Recurso,{HOURS},Version\n2024-12-01,A,{day()},TX1\n2024-12-01,A,{day(5)},TX2",
        ),
        "simem": (
            "metering",
            simem + "".join(f"GReal,5.5,A,kWh,TX1,2024-12-01T{q}:00,PT15M\n" for q in quarters),
        ),
        "hours": ("metering", "Fecha\tHora\tMW\n13/01/2024\t23\t1.5\n13/01/2024\t24\t2\n14/01/2024\t1\t2"),
        "grid": ("flows", f"Q (l/s)\nAño,{MONTHS}\n1990{',2.850' * 12}\n1991,,1\nPROM,1"),
        "daily": ("flows", "Año,Mes,Día,Río,Q\n" + "".join(f"2024,feb,{d},A,{d}\n" for d in range(1, 17))),
        "energy": ("energy", "Mes;GWh\nene-95;1\nfeb-95;2,5"),
        "climate": ("climate", "date,rain_mm,pet_mm,runoff_mm\n2024-01-01,1,2,\n2024-01-02,0,2,3"),
        "blocks": ("bathymetry", "Cota;Volumen;;Cota;Volumen\n800;0;;802;3\n801;1;;803;4\n801;1,1;;;"),
        "levels": ("bathymetry", "Cota,0,2,4,6,8\n800,0,1,2,3,4\n801,5,6,,,"),
        "days down": ("flows_as_given", f"Año 2023\nDía,{MONTHS}\n1,5,6\n30,7,\nAño 2024\n1,5"),
        "days across": ("flows_as_given", f"Año,Mes,{','.join(map(str, range(1, 32)))}\n2023,2,5,7\n,3,1"),
        "years across": ("flows_as_given", "no data: -1\nMes,Día,2023,2024\n1,1,5,-1\n2,29,,7"),
        "json": (
            "flows_as_given",
            '{"Metric":{"Id":"AporCaudal"},"Items":[{"Date":"2023-01-02",'
            '"DailyEntities":[{"Id":"Rio","Name":"A","Value":"5.5"}]}]}',
        ),
        "declared": (
            "metering",
            "# days_covered: 2024-01-01/2024-01-09\n# resource: A | B\ntimestamp,energy_kwh",
        ),
        "sites": ("sites", "name,head_m,flow_m3s\nA,10,2\nB,5,1.5"),
    }
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        target.writestr("año/submission.yaml", "format: 1")
        target.writestr("año/datos/q.csv", "month,flow_m3s")
    sheet = [["Fecha", "Cota", "Volumen útil (hm3)"], [dt.date(2024, 1, 1), 5, "1,5"], ["2024-01-02", 6.5, 2]]
    return {name: (kind, text.encode()) for name, (kind, text) in texts.items()} | {
        "xlsx": ("daily_volumes", book(H=sheet)),
        "xls": ("bathymetry", (Path(__file__).parent / "survey.xls").read_bytes()),
        "zip": ("zip", archive.getvalue()),
    }


def mutated(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.7:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as source,
            zipfile.ZipFile(stream := io.BytesIO(), "w") as target,
        ):
            names = source.namelist()
            victim = chance.choice(names + [name for name in names if "sheet1" in name] * 8)
            for name in names:
                target.writestr(
                    name, mutated(source.read(name), chance) if name == victim else source.read(name)
                )
        return stream.getvalue()
    if content.startswith((b"PK", b"\xd0\xcf")):
        damaged = bytearray(content)
        for _ in range(chance.randint(1, 8)):
            damaged[chance.randrange(len(damaged))] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
        return bytes(damaged)
    pieces = re.split(rb'([,;\t\n"<>])' if chance.random() < 0.6 else rb"(.)", content)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(pieces) + 1)
        span = chance.choice([0, 1, 1, 1, 2, 8, len(pieces)])
        pieces[at : at + span] = chance.choice([[chance.choice(TOKENS)]] * 3 + [pieces[max(0, at - 8) : at]])
    return b"".join(pieces)


def try_to_read(content, kind):
    """Whether it was read. Anything but an InputError escapes."""
    try:
        if kind == "zip":
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder) / "t.zip").write_bytes(content)
                files = open_files(path)
                return bool([files.read(name) for name in files.match("**/*", "here")])
        data = read(content, kind)
    except InputError:
        return False
    return bool(data.readings) and all(data.where(row) for row in range(len(data.frame)))
