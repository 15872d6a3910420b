"""Hourly energy in XM's layouts and in a meter's own."""

import datetime as dt
import pickle

import pytest

from compliance.core.files import Files
from compliance.model.table import Table
from compliance.problems import InputError
from compliance.tables import MeteringRecord, TableReader
from tests.support import write_submission
from tests.tables.helpers import HOURS, book, day, notes, read, refused, rows

EXPECTED = [("2024-12-01", 100)] + [(f"2024-12-01 {hour:02}:00", 100 + hour) for hour in range(1, 24)]
SIMEM = "CodigoVariable,Valor,CodigoPlanta,UnidadMedida,CodigoSICAgente,Version,FechaHora,CodigoDuracion\n"
FLEET = (
    f"Generación (kWh)\nFecha,Recurso,Código Recurso,Código Agente,{HOURS},Version\n"
    f"2024-12-01,PEÑÓN,PNN1,AG,{day(100)},TX2\n2024-12-01,BAJO,BAJ1,AG,{day(500)},TX2\n"
    f"2024-12-02,BAJO,BAJ1,AG,{day(600)},TX2\n"
)


def hourly(header, line):
    return header + "".join(line(hour) + "\n" for hour in range(24))


def labels(pattern, start):
    return ",".join(pattern.format(hour + start) for hour in range(24))


def plain(*readings, unit="kWh"):
    return f"timestamp,Generación ({unit})\n" + "".join(
        f"2024-12-01 {time},{value}\n" for time, value in readings
    )


def reader(folder, **files):
    write_submission(folder, {f"{name}.csv": text for name, text in files.items()})
    return TableReader(Files(folder, "submission.yaml"))


@pytest.mark.parametrize(
    "content",
    [
        f"Fecha,{HOURS},Total\n2024-12-01,{day(100)},9\n",
        f"Central de 75 MW\nFecha,{labels('{}', 1)}\n2024-12-01,{day(100)}\n",
        f"Fecha,{labels('{:02}:00', 1)}\n2024-12-01,{day(100)}\n",
        f"Día,{labels('H{} (kWh)', 0)}\n2024-12-01,{day(100)}\n",
        f"Date,Id,{labels('Values_Hour{:02}', 1)},Values_code\n2024-12-01,Recurso,{day(100)},PNN1\n",
        hourly(SIMEM, lambda h: f"GReal,{100 + h},PNN1,kWh,AG,TXF,2024-12-01T{h:02}:00:00,PT1H"),
        hourly("Fecha,Hora,kWh\n", lambda h: f"2024-12-01,{h},{100 + h}"),
        hourly("Fecha,Hora,kWh\n", lambda h: f"2024-12-01,{h}:00-{h + 1}:00,{100 + h}"),
        f"Generación en MWh 01/12/2024\nFecha,{HOURS}\n2024-12-01,{labels('0.{}', 100)}\n",
        hourly("Fecha,Periodo,kWh\n", lambda h: f"2024-12-01,{h + 1},{100 + h}"),
        hourly("Año,Mes,Día,Hora,kW\n", lambda h: f"2024,12,1,{h}:00,{100 + h}"),
        hourly("timestamp,energy_kwh\n", lambda h: f"2024-12-01 {h + 1:02}:00,{100 + h}"),
        hourly("timestamp,energy_kwh\n", lambda h: f"2024-12-01T{h:02}:00:00-05:00,{100 + h}"),
        hourly(
            "timestamp,energy_kwh\n", lambda h: f"2024-12-0{1 + (h > 18)}T{(h + 5) % 24:02}:00Z,{100 + h}"
        ),
        hourly("Fecha (UTC),kWh\n", lambda h: f"2024-12-0{1 + (h > 18)} {(h + 5) % 24}:00,{100 + h}"),
        hourly("Fecha;MWh\n", lambda h: f"1-dic-2024 {h % 12 or 12}:00 {'ap'[h > 11]}. m.;0,{100 + h}"),
        hourly("Fecha,kWh\n", lambda h: f"{45627 + h / 24:.5f},{100 + h}"),
        book(H=[["Fecha", "kWh"], *[[dt.datetime(2024, 12, 1, h), 100 + h] for h in range(24)]]),
        book(H=[["Fecha", "Hora", "kWh"], *[[dt.date(2024, 12, 1), dt.time(h), 100 + h] for h in range(24)]]),
        book(H=[["Fecha", *range(24)], [dt.date(2024, 12, 1), *range(100, 124)]]),
    ],
    ids=lambda content: "",
)
def test_every_layout_gives_the_same_hours(content):
    assert rows(read(content, "metering")) == EXPECTED


def test_hour_columns_are_read_by_their_label():
    names = labels("Values_Hour{:02}", 1).split(",")
    content = f"Date,{','.join(names[::-1])}\n2024-12-01,{','.join(day(100).split(',')[::-1])}"
    assert rows(read(content, "metering")) == EXPECTED


def test_a_blank_is_zero_only_in_the_wide_layouts():
    assert rows(read(f"Fecha,{HOURS}\n2024-12-01,,7{',' * 22}", "metering"))[:2] == [
        ("2024-12-01", 0),
        ("2024-12-01 01:00", 7),
    ]
    data = read("timestamp,energy_kwh\n2024-12-01 05:00,7\n2024-12-02 05:00,", "metering")
    assert (rows(data), list(data.days.day)) == ([("2024-12-01 05:00", 7)], [1])


QUARTERS = [("10:00", 10), ("10:15", 20), ("10:30", 30), ("10:45", 40)]


def test_quarter_hours_of_energy_add_up_and_those_of_power_average():
    assert rows(read(plain(*QUARTERS), "metering")) == [("2024-12-01 10:00", 100)]
    assert rows(read(plain(*QUARTERS, unit="kW"), "metering")) == [("2024-12-01 10:00", 25)]
    data = read(plain(*QUARTERS, ("11:00", 80), unit="kW") + "2024-12-02 00:00,80", "metering")
    assert [value for _, value in rows(data)] == [25, 20, 20]
    assert "lack some readings, and count only those given: 2" in notes(data)


@pytest.mark.parametrize("last", ["2024-12-01 24:00", "2024-12-02 00:00"])
def test_quarter_hours_named_by_their_end(last):
    readings = [(f"{q // 4}:{q % 4 * 15:02}", 1 + (q <= 4)) for q in range(1, 96)]
    data = read(plain(*readings) + f"{last},1", "metering")
    assert [value for _, value in rows(data)] == [8] + [4] * 23
    assert "end of its period" in notes(data)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            plain(("09:00", 1), ("10:00", 1), ("10:30", 1), ("11:00", 1), ("12:00", 1), ("13:00", 1)),
            "t.csv:4: This time",
        ),
        (plain(("09:30", 1), ("10:30", 1)), "neither on the hour"),
        (plain(("00:00", 1), ("24:00", 1)), "Both hour 0 and hour 24"),
        (
            plain(("05:00", 1), ("05:00", 2)),
            "t.csv:3: 2024-12-01 05:00 already has a different value at t.csv:2",
        ),
        (plain(*[(f"{hour}:00", 1) for hour in range(0, 24, 2)]), "every 2 hours"),
        ("Fecha,kWh\n2024-12-01,2400", "hourly, not daily"),
        ("Fecha,kWh\n" + "".join(f"2024-12-0{d}T05:00Z,2400\n" for d in "123"), "hourly, not daily"),
        (SIMEM + "GReal,1,PNN1,kWh,AG,TX1,2024-12-01 00:00,P1D", "hourly, not daily"),
        (SIMEM + "GReal,1,PNN1,kWh,AG,TXZ,2024-12-01 00:00,PT1H", "not a settlement version"),
        ("Fecha,Hora,kWh\n2024-12-01,7,1", "from 0 or from 1"),
        ("Fecha hora,Energía\n2024-12-01 07:00,1", "set unit"),
        ("Fecha hora,Energía reactiva (kvarh)\n2024-12-01 07:00,1", "No column here is energy_kwh"),
        (f"Fecha,{HOURS},24\n2024-12-01,{day()},1", "from 0 to 23"),
        (f"Fecha,{HOURS}\n2024-12-01,{day()}\n2024-12-02,1,2", "t.csv:3: The file is damaged or cut short"),
        (
            f"Fecha,Recurso,{HOURS}\n2024-12-01,A,{day()}\n2024-12-02,,{day()}",
            "t.csv:3: The row does not say whose",
        ),
        (f"Generación Alto 2 MWh\nFecha,{HOURS}\n2024-12-01,{day()}", "set unit"),
        (FLEET, "several series: PEÑÓN, BAJO. Set meter_code"),
    ],
    ids=lambda value: value[:20],
)
def test_what_could_be_misread_is_refused(content, cause):
    assert cause in refused(content, "metering")


def test_a_few_chosen_hours_are_not_taken_for_a_coarse_step():
    content = plain(("00:00", 5)) + "".join(f"2024-12-{day:02} 12:00,7\n" for day in range(1, 20))
    data = read(content, "metering")
    assert (len(data.frame), "energy of one hour" in notes(data)) == (20, True)


def simem(*readings):
    return SIMEM + "".join(f"GReal,{kwh},PNN1,kWh,AG,{tx},2024-12-01 {at},PT1H\n" for tx, at, kwh in readings)


@pytest.mark.parametrize("count", range(1, 8))
def test_the_latest_version_counts(count):
    versions = ["TX1", "TX2", "TXR", "TXF", "TX3", "TX4", "TX10"][:count]
    readings = sorted((version, "05:00", 9 - at) for at, version in enumerate(versions))
    assert rows(read(simem(*readings), "metering")) == [("2024-12-01 05:00", 10 - count)]


def test_versions_are_never_added_up_and_each_must_agree_with_itself():
    quarters = [("TX1", at, kwh) for at, kwh in QUARTERS]
    assert rows(read(simem(*quarters, ("TX2", "10:00", 90)), "metering")) == [("2024-12-01 10:00", 90)]
    assert "different value" in refused(
        simem(("TX1", "05:00", 1), ("TX1", "05:00", 2), ("TX2", "05:00", 3)), "metering"
    )
    assert "different value" in refused(simem(("", "05:00", 1), ("TX2", "05:00", 3)), "metering")


def test_only_real_generation_is_read():
    content = simem(("TX1", "05:00", 1)) + "GProg,9,PNN1,kWh,AG,TX2,2024-12-01 05:00,PT1H"
    assert rows(read(content, "metering")) == [("2024-12-01 05:00", 1)]


def test_a_resource_by_code_or_name_and_one_that_is_absent(tmp_path):
    tables = reader(tmp_path, xm=FLEET, own=plain(("05:00", 1)))
    for code in ("pnn1", "Penon"):
        data = tables.read(Table(file="xm.csv"), "metering", "here", code)
        assert (rows(data), data.matched, list(data.days.day)) == (EXPECTED, ("PNN1", "PEÑÓN"), [1, 2])
    absent = tables.read(Table(file="xm.csv"), "metering", "here", "AG")
    assert (list(absent.frame), rows(absent), absent.matched) == (["timestamp", "energy_kwh"], [], ())
    assert absent.resources == ("BAJ1", "BAJO", "PEÑÓN", "PNN1")
    own = tables.read(Table(file="own.csv"), "metering", "here", "PNN1")
    assert (len(own.frame), own.resources, own.matched) == (1, (), ())


def test_many_files_make_one_table(tmp_path):
    older = f"Fecha,Recurso,{HOURS}\n2024-11-30,Peñón,{day()}\n2024-12-01,Peñón,{day(100)}\n"
    data = reader(tmp_path, a=older, b=FLEET).read(Table(file="*.csv"), "metering", "here", "PNN1")
    assert (len(data.frame), rows(data)[24:], data.where(0)) == (48, EXPECTED, "a.csv:2")
    assert "counted once: 24" in notes(data)
    with pytest.raises(InputError, match=r"a\.csv:3: .* different value at b\.csv:3"):
        reader(tmp_path, a=older.replace("123", "5")).read(Table(file="*.csv"), "metering", "here", "PNN1")


def test_a_dot_is_not_taken_for_decimals_beside_a_file_with_commas(tmp_path):
    tables = reader(
        tmp_path, a="Fecha\tkWh\n2024-01-01 05:00\t38,5", b="Fecha\tkWh\n2025-01-01 05:00\t38.500"
    )
    with pytest.raises(InputError, match=r'b\.csv: Nothing shows whether "38\.500"'):
        tables.read(Table(file="*.csv"), "metering", "here")
    data = tables.read(Table(file="*.csv", decimal=","), "metering", "here")
    assert data.frame["energy_kwh"].tolist() == [38.5, 38_500]


def test_a_name_that_two_resources_share_needs_the_code():
    assert "Use the code" in refused(FLEET.replace("BAJO", "PEÑÓN"), "metering", select="peñón")


def test_a_shared_file_is_read_once(tmp_path):
    tables = reader(tmp_path, xm=FLEET)
    tables.read(Table(file="xm.csv"), "metering", "here", "PNN1")
    (tmp_path / "xm.csv").write_bytes(b"changed")
    assert len(tables.read(Table(file="XM.csv"), "metering", "here", "BAJ1").frame) == 48


def test_the_regulators_record(tmp_path):
    reader(tmp_path, xm=FLEET, own=plain(("05:00", 1)))
    sheet = [["Fecha", "Recurso", *range(24)], ["2024-12-03", "BAJO", *range(24)]]
    (tmp_path / "more.xlsx").write_bytes(book(H=sheet))
    pickled = pickle.dumps(MeteringRecord([tmp_path / name for name in ("xm.csv", "own.csv", "more.xlsx")]))
    record = pickle.loads(pickled)
    assert tmp_path.name.encode() not in pickled
    assert [file.path for file in record.files] == ["xm.csv", "own.csv", "more.xlsx"]
    assert rows(record.for_meter("PNN1")) == EXPECTED
    assert pickle.loads(pickle.dumps(record.for_meter("BAJ1"))).where(49) == "more.xlsx:H!D2"
    nameless = MeteringRecord([tmp_path / "own.csv"])
    for data in (
        record.for_meter(None),
        record.for_meter(" "),
        record.for_meter("X"),
        nameless.for_meter("PNN1"),
    ):
        assert (rows(data), data.matched) == ([], ())
