"""The horizon of ENFICC, and the agent's flows against the regulator's. All the figures are fictional.

The plant has no reservoir and a factor of 2 MW per m³/s, so a m³/s in its driest month is 48,000 kWh a day.
"""

import json

import openpyxl
import pytest

import compliance
from compliance.kit import firm_energy
from tests.support import result_of, run, write_submission

PLANT = {"id": "planta", "conversion_factor_mw_per_m3s": 2}
DECLARED = {"net_capacity_mw": 100, "ihf_pct": 0, "enficc_kwh_per_day": 1000}
DROUGHT = {"2001-02": 4}


def months(first="2000-05", last="2025-04", **others):
    """10 m³/s in every month but those of `changed`."""
    names = (
        f"{year}-{month:02}" for year in range(int(first[:4]), int(last[:4]) + 1) for month in range(1, 13)
    )
    return {name: 10 for name in names if first <= name <= last} | others.get("changed", {})


def plain(flows):
    return "month,flow_m3s\n" + "".join(f"{month},{flow}\n" for month, flow in flows.items())


def named(**rivers):
    rows = (f"{month},{name},{flow}\n" for name, flows in rivers.items() for month, flow in flows.items())
    return "Fecha,Río,Caudal (m3/s)\n" + "".join(rows)


def sent(folder, *records, declared=DECLARED, day="2025-12-10", **river):
    tables = {f"r{at}.csv": plain(flows) for at, flows in enumerate(records)}
    rivers = [{"id": f"r{at}", "flows": name, "flows_to": "planta"} for at, name in enumerate(tables)]
    rivers[0] |= river
    plants = [PLANT | {"declared": declared}]
    return write_submission(folder / "sent", tables, declared_on=day, rivers=rivers, plants=plants)


def codes(report):
    return {caveat.code for caveat in report.caveats} - {"only", "bound_pack"}


@pytest.mark.parametrize(
    ("records", "day", "words"),
    [
        ([months("2005-05")], "2025-12-10", ""),
        ([months("2005-06")], "2025-12-10", "under 20 years: May 2006 to April 2025 (19)"),
        ([months("2025-01")], "2025-12-10", "no whole year"),
        ([months()], "2028-04-30", ""),
        ([months()], "2028-05-01", "ends in April 2025"),
        ([months("1995-05"), months()], "2025-12-10", ""),
        ([months("1994-05"), months()], "2025-12-10", "r1 shortens the horizon of planta: it lacks 6 years"),
        ([months("1990-05"), months(), months()], "2025-12-10", "r2 shortens"),  # neither does so alone
        ([months("2020-05", "2045-04")], "2025-12-10", "May 2020 to April 2025 (5)"),
    ],
)
def test_the_horizon(tmp_path, records, day, words):
    report = compliance.check(sent(tmp_path, *records, day=day), only=["creg071.horizon"], bind="creg071")
    result = result_of(report, "creg071.horizon")
    assert (result.status, "enficc_horizon" in codes(report)) == (
        ("warning", True) if words else ("pass", False)
    )
    assert words in result.message


def test_months_after_the_declaration_are_set_aside_and_remarked(tmp_path):
    folder = sent(tmp_path, months(last="2027-04", changed={"2025-06": 1}))
    found = firm_energy.enficc(compliance.load(folder), "planta")
    assert (max(found.years), found.base_kwh_per_day) == (2024, 480_000)
    report = compliance.check(folder, only=["creg071.horizon"])
    assert "Months set aside: 16." in next(c.message for c in report.caveats if c.code == "future_flows")


def test_a_record_wholly_in_the_future_gives_no_enficc(tmp_path):
    with pytest.raises(compliance.InputError, match="after the declaration"):
        firm_energy.enficc(compliance.load(sent(tmp_path, months("2026-05", "2030-04"))), "planta")


@pytest.mark.parametrize("change", [{"declared": {"net_capacity_mw": 100}}, {"flows_to": None}])
def test_the_horizon_is_of_a_declared_enficc_that_rests_on_flows(tmp_path, change):
    report = compliance.check(sent(tmp_path, months("2023-05"), **change), only=["creg071.horizon"])
    assert result_of(report, "creg071.horizon").status == "not_applicable"


def against(folder, official, name="official.csv", **settings):
    if official:
        (folder.parent / name).write_text(official, encoding="utf-8")
    flows = [folder.parent / name]
    report = compliance.check(folder, only=["creg071.series"], bind="creg071", flows=flows, **settings)
    return report, result_of(report, "creg071.series", "r0")


@pytest.mark.parametrize(
    ("filed", "official", "status", "words"),
    [
        (months(changed={"2010-03": 10.004}), months(), "pass", "480000 kWh/day on the regulator's"),
        (months(changed={"2010-03": 10.005}), months(), "fail", "In 2010-03 it has 10.01 m³/s, against 10"),
        (months(changed={"2010-03": 10.005}), months(changed={"2010-03": 10.0045}), "pass", ""),
        (months(changed={"2010-03": 10.005}), months(changed={"2010-03": 10.0044}), "fail", "10.01"),
        (months(changed=DROUGHT), months(), "pass", "192000 kWh/day on the agent's"),
        (months(), months(changed=DROUGHT), "fail", "192000 kWh/day on the regulator's record, and 480000"),
        (months("2001-05"), months(changed=DROUGHT), "warning", "has: 2000-05:2001-04. The base ENFICC"),
        (months(), months("2000-01", "2025-11"), "pass", ""),  # loose months make no year
        (months(), months(last="2027-04"), "pass", ""),  # nor could the agent have known these
        (months(), months("2010-05"), "warning", "lacks 2000-05:2010-04, so those were not checked"),
        (months(), months("1980-05", "1990-04"), "not_evaluated", "none of its months"),
    ],
)
def test_the_series(tmp_path, filed, official, status, words):
    report, result = against(sent(tmp_path, filed), named(Otro=months(), R0=official))
    assert result.status == status
    assert words in result.message.replace(",000", "000")
    assert codes(report) == {"fail": {"creg071_discrepancy"}, "warning": {"official_series"}}.get(
        status, set()
    )


def test_without_the_regulators_record_it_does_not_apply(tmp_path):
    report = compliance.check(sent(tmp_path, months()), only=["creg071.series"])
    assert result_of(report, "creg071.series").status == "not_applicable"


DRY = months(changed=DROUGHT)
BY_YEAR = "Año,Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Sep,Oct,Nov,Dic\n2001,10,4,10,10,10,10,10,10,10,10,10,10\n"


@pytest.mark.parametrize(
    ("official", "file", "status"),
    [
        (named(CAUCA=DRY, R0=months()), "x.csv", "fail"),  # the name comes before the id
        ("mes;Nare (m3/s);Caudal Cáuca (m3/s)\n2001-02;50;4\n2001-03;50;10\n", "x.csv", "fail"),
        ("fecha,Nare,Cauca\n2001-02,50,4\n2001-03,50,10\n", "x.csv", "fail"),
        ("Río: Cauca\nCaudales (m3/s)\n" + BY_YEAR, "x.csv", "fail"),
        (plain(DRY), "cauca.csv", "fail"),
        (plain(DRY), "x.csv", "not_evaluated"),
        (named(Caucasia=DRY), "cauca.csv", "not_evaluated"),
        ("mes,Nare (m3/s),Alto Cauca (m3/s)\n2001-02,50,4\n2001-03,50,10\n", "x.csv", "not_evaluated"),
    ],
)
def test_a_river_is_found_by_its_very_name_in_any_layout(tmp_path, official, file, status):
    assert against(sent(tmp_path, months(), name="Cauca"), official, file)[1].status == status


@pytest.mark.parametrize(
    ("name", "rivers", "status"),
    [
        ("Alto Cáuca", ["ALTOCAUCA"], "fail"),
        ("cauca_cp", ["CAUCA CP", "CAUCA"], "fail"),
        ("cauca_cp", ["CAUCA CP", "CAUCACP"], "not_evaluated"),
    ],
)
def test_spaces_do_not_count_where_one_river_alone_fits(tmp_path, name, rivers, status):
    official = named(**dict.fromkeys(rivers, DRY))
    assert against(sent(tmp_path, months(), name=name), official)[1].status == status


def test_a_workbook_may_have_a_sheet_for_each_river(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Serie oficial"])
    for name, flows in (("Nare", months()), ("Cauca", DRY)):
        sheet = book.create_sheet(name)
        for row in [("mes", "caudal (m3/s)"), *flows.items()]:
            sheet.append(row)
    book.save(tmp_path / "x.xlsx")
    assert against(sent(tmp_path, months(), name="Cauca"), None, "x.xlsx")[1].status == "fail"


def test_select_comes_before_the_name(tmp_path):
    folder = sent(tmp_path, months(), name="Nare", flows={"file": "all.csv", "select": "Cauca"})
    (folder / "all.csv").write_text(named(Cauca=months(), Nare=months()), encoding="utf-8")
    assert against(folder, named(Cauca=DRY, Nare=months()))[1].status == "fail"


def test_calling_a_river_anothers_does_not_excuse_its_flows(tmp_path):
    assert against(sent(tmp_path, months(), owner="Otra S.A."), named(R0=DRY))[1].status == "fail"


def test_one_official_series_cannot_stand_for_two_rivers(tmp_path):
    _, result = against(sent(tmp_path, months(), months(), name="R1"), named(R1=months()))
    assert (result.status, "also stands for r1" in result.message) == ("not_evaluated", True)


@pytest.mark.parametrize("official", ["nothing,here\n", named(R0={"2001-02": "seco"})])
def test_a_fault_in_the_record_is_not_the_agents(tmp_path, official):
    with pytest.raises(compliance.InputError, match=r"--flows: official\.csv") as error:
        against(sent(tmp_path, months()), official)
    assert type(error.value) is compliance.InputError


def test_check_audit_and_verify_take_the_record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sent(tmp_path / "round", months())
    (tmp_path / "xm").mkdir()
    (tmp_path / "xm/a.csv").write_text(named(R0=DRY), encoding="utf-8")
    rules = ("--only", "creg071.series", "--bind", "creg071")
    checked = run("check", "round/sent", *rules, "--flows", "xm/*.csv", "--format", "json")
    assert (checked.exit_code, run("audit", "round", *rules, "--flows", "xm", "--out", "o").exit_code) == (
        1,
        1,
    )
    assert json.loads(checked.stdout) == json.loads((tmp_path / "o/sent/report.json").read_bytes())

    def verify(*options):
        result = run("verify", "o/sent/report.json", "--submission", "round/sent", *options)
        return " ".join(result.output.split())

    assert "made with this option (a.csv)" in verify()
    assert "has changed" not in verify("--flows", "xm")
    (tmp_path / "xm/a.csv").write_text(named(R0=months()), encoding="utf-8")
    assert "--flows: a.csv is missing, or has changed" in verify("--flows", "xm")
