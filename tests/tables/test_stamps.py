"""Half-hours of 15 MWh, but for 25.1 at 19:00 and 25.2 at 19:30.

As starts they make 25.1 + 25.2 = 50.3 MW. As ends the best hour is 25.2 + 15 = 40.2 MW.
"""

import pandas as pd
import pytest

import compliance
from tests.rules.test_claims import ruled
from tests.support import result_of, run, write_submission
from tests.tables.helpers import read, refused, rows

WHOLE_WINDOW = "# days_covered: 2020-12-01/2025-11-30\n"
PEAKS_KWH = {"19:00": 25_100, "19:30": 25_200}


def half_hours(header="Fecha", first="2025-06-17 00:30", last="2025-06-18 00:30", code=""):
    times = pd.date_range(first, last, freq="30min")
    lines = (f"{time},{PEAKS_KWH.get(f'{time:%H:%M}', 15_000)}{code and ','}{code}\n" for time in times)
    return f"{header},Energía (kWh){code and ',Recurso'}\n" + "".join(lines)


def submission(folder, content, declared_mw=50, **settings):
    plant = {"id": "p", "meter_code": "FIC1", "connection_contract_mw": 60}
    plant |= {"metering": {"file": "m.csv", **settings}, "declared": {"net_capacity_mw": declared_mw}}
    return write_submission(folder, {"m.csv": content}, plants=[plant])


def judged(path, **options):
    report = compliance.check(path, only=["cno512.a1.metered"], **options)
    result = result_of(report, "cno512.a1.metered")
    return result.status, result.computed, [claim.kind for claim in report.claims]


@pytest.mark.parametrize(
    ("content", "peak_kwh"),
    [
        (half_hours("Fecha inicio"), 50_300),
        (half_hours("Start of Interval (UTC-05:00)"), 50_300),
        (half_hours(first="2025-06-17 00:00", last="2025-06-17 23:30"), 50_300),
        (half_hours("Fecha fin"), 40_200),
        (half_hours("Interval End"), 40_200),
        (half_hours("End Date/Time"), 40_200),
        ("Fecha,Intervalo,kWh\n2025-06-17,19:00-19:30,25100\n2025-06-17,19:30-20:00,25200", 50_300),
        ("Hora al final del intervalo\n" + half_hours(), 40_200),
        (half_hours(last="2025-06-18 00:00"), 40_200),
        ("Fecha,Hora fin,kWh\n2025-06-17,19:00,25100\n2025-06-17,19:30,25200", 25_200),
        ("Fecha,Desde,Hasta,kWh\n2025-06-17,19:00,19:30,25100\n2025-06-17,19:30,20:00,25200", 50_300),
        (
            "Fecha,Hora desde,Hora hasta,kWh\n2025-06-17,19:00,19:30,25100\n2025-06-17,19:30,20:00,25200",
            50_300,
        ),
        ("Intervalo,kWh\n17/06/2025 19:00 - 19:30,25100\n17/06/2025 19:30 - 20:00,25200", 50_300),
        (
            "Fecha,kWh\n17-06-2025 19:00 a 17-06-2025 19:30,25100\n17-06-2025 19:30 a 17-06-2025 20:00,25200",
            50_300,
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_the_file_says_or_shows_settles_it(content, peak_kwh):
    data = read(content, "metering")
    assert (data.frame["energy_kwh"].max(), data.other_stamps) == (peak_kwh, None)


def test_an_interval_is_read_by_its_start_and_may_not_pass_an_hour():
    content = "Start of Interval,End of Interval,Head(m),Generation(MW)\n2025-02-13 05:00,2025-02-13 {},88,30"
    assert rows(read(content.format("06:00"), "metering")) == [("2025-02-13 05:00", 30_000)]
    assert "lasts over an hour" in refused(content.format("07:00"), "metering")


@pytest.mark.parametrize(
    ("declared_mw", "settings", "expected"),
    [
        (50, {}, ("not_evaluated", 40.2, [])),
        (40, {}, ("pass", 40.2, [])),
        (50, {"stamps": "end"}, ("not_evaluated", 40.2, [])),  # one day disproves nothing
        (50, {"stamps": "start"}, ("not_evaluated", 50.3, ["stamps"])),
        (40, {"stamps": "start"}, ("pass", 50.3, [])),
    ],
)
def test_only_both_readings_prove_a_capacity(tmp_path, declared_mw, settings, expected):
    content = "Fin del periodo: 2025-06-18\n" + half_hours()
    assert judged(submission(tmp_path, content, declared_mw, **settings)) == expected


@pytest.mark.parametrize(
    ("declared_mw", "settings", "status"),
    [(50, {}, "not_evaluated"), (51, {}, "fail"), (50, {"stamps": "end"}, "fail")],
)
def test_only_both_readings_disprove_it(tmp_path, declared_mw, settings, status):
    content = WHOLE_WINDOW + half_hours()
    assert judged(submission(tmp_path, content, declared_mw, **settings))[0] == status


def test_the_agents_setting_does_not_reach_the_regulators_record(tmp_path):
    (record := tmp_path / "record.csv").write_text(half_hours(code="FIC1"), encoding="utf-8")
    folder = submission(tmp_path / "agent", half_hours(), stamps="start")
    assert judged(folder, metering=[record]) == ("not_evaluated", 40.2, [])


@pytest.mark.parametrize(
    ("settings", "expected"), [({}, (40.2, [])), ({"stamps": "start"}, (50.3, ["stamps"]))]
)
def test_a_workbook_keeps_the_doubt_and_the_setting(tmp_path, settings, expected):
    folder = submission(tmp_path / "agent", half_hours(code="FIC1"), **settings)
    assert run("export", "xlsx", folder, "--out", tmp_path / "d.xlsx").exit_code == 0
    assert judged(tmp_path / "d.xlsx") == ("not_evaluated", *expected)


def test_a_doubt_about_a_table_is_a_caveat_and_is_said_once(tmp_path):
    content = "Fecha,Energía bruta (kWh)\n2025-06-17 19:00,50000"
    folder = submission(tmp_path, content, column="Energía bruta")
    (caveat,) = (each for each in compliance.check(folder).caveats if each.code == "doubtful_table")
    assert (caveat.subject, "Energía bruta (kWh)" in caveat.message) == ("p", True)
    assert " ".join(run("check", folder).stdout.split()).count("though the file says") == 1


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("13/02/2023 07:00-08:00", "13/02/2023 08:00-09:00"),
        ("2023-02-13 07:00-05:00", "2023-02-13 08:00-05:00"),
        ("2023-02-13T07:00-05:00", "2023-02-13T10:00-03:00"),
        ("13-02-2023 07:00", "13-02-2023 08:00"),
    ],
)
def test_an_intervals_end_is_told_from_a_zone(first, second):
    data = read(f"Fecha,kWh\n{first},1\n{second},2", "metering")
    assert rows(data) == [("2023-02-13 07:00", 1), ("2023-02-13 08:00", 2)]


@pytest.mark.parametrize(
    "content",
    [
        "Fecha,Hora,kWh\n2023-02-13,00:00-02:00,9\n2023-02-13,02:00-04:00,8",
        "Fecha,kWh\n2023-02-13 00:00 - 02:00,9\n2023-02-13 02:00 - 04:00,8",
    ],
)
def test_an_interval_in_one_cell_may_not_pass_an_hour(content):
    assert "lasts over an hour" in refused(content, "metering")


def both_rules(path, **options):
    rules = ["cno512.a1.metered", "creg071.metered"]
    report = compliance.check(path, only=rules, bind=["creg071"], **options)
    return report, {result_of(report, rule).status for rule in rules}


@pytest.mark.parametrize(("decision", "status"), [("accepted", "pass"), ("rejected", "fail")])
def test_an_auditor_rules_on_the_setting_for_both_packs(tmp_path, decision, status):
    folder = submission(tmp_path, WHOLE_WINDOW + half_hours(), stamps="start")
    report, statuses = both_rules(folder)
    assert statuses == {"not_evaluated"}
    assert both_rules(folder, rulings=ruled(report, decision, "stamps"))[1] == {status}


def exported(folder, tmp_path):
    """The submission, a workbook of it, and a folder of that."""
    book, copy = tmp_path / "d.xlsx", tmp_path / "copy"
    assert run("export", "xlsx", folder, "--out", book).exit_code == 0
    assert run("export", "yaml", book, "--out", copy).exit_code == 0
    return folder, book, copy


def test_rows_set_aside_keep_a_capacity_from_being_disproven(tmp_path):
    content = WHOLE_WINDOW + "Fecha,Código Recurso,Energía (kWh)\n2025-06-17 19:00,FIC1,40000\n"
    assert both_rules(submission(tmp_path / "a", content + "2025-06-18 19:00,FIC2,50000"))[1] == {"fail"}
    for path in exported(submission(tmp_path / "b", content + "2025-06-18 19:00,FIC1.,50000"), tmp_path):
        assert both_rules(path)[1] == {"not_evaluated"}


@pytest.mark.parametrize(
    ("header", "settings", "said"),
    [("Energía bruta (kWh)", {"column": "Energía bruta"}, "bruta"), ("Valor", {"unit": "kWh"}, "Nothing in")],
)
def test_a_copy_keeps_the_doubts_about_its_table(tmp_path, header, settings, said):
    folder = submission(tmp_path / "agent", f"Fecha,{header}\n2025-06-17 19:00,50000", **settings)
    for path in exported(folder, tmp_path):
        (caveat,) = (each for each in compliance.check(path).caveats if each.code == "doubtful_table")
        assert (said in caveat.message, caveat.message.count("m.csv")) == (True, 1)
