import json
import re
import shutil
from urllib.parse import unquote

import openpyxl
import pytest

from compliance.audit import run as auditing
from tests.signing.authority import WITH_PASSWORD, issue, small_submission
from tests.support import run

pytestmark = pytest.mark.xdist_group("audit")  # one process, so that the fleet is audited once
HOSTILE = '=HYPERLINK("x") <script>'
PACK = '''
import os
from compliance import Plant, rule

@rule("fragile", on=Plant)
def fragile(plant, case):
    """Some meters bring it down."""
    if plant.meter_code == "DIES":
        os._exit(9)
    if plant.meter_code == "RAISES":
        raise ZeroDivisionError
    return case.passes("It stands.")
'''


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """One signed audit of a fleet with every outcome."""
    root = tmp_path_factory.mktemp("audit")
    fleet = root / "fleet"
    small_submission(fleet / "a buena #1")
    small_submission(fleet / "b_muere", code="DIES")
    small_submission(fleet / "c_falla", code="RAISES")
    small_submission(fleet / "d_excede", declared_mw=61, code="alto", agent=HOSTILE)
    small_submission(fleet / "e_sin_prueba", code="E", peak_kwh=45_000)
    (small_submission(fleet / "f_rota") / "submission.yaml").write_bytes(b"format: [")
    shutil.make_archive(fleet / "g_zip", "zip", small_submission(root / "zipped", code="G"))
    assert (
        run("export", "xlsx", small_submission(root / "h", code="H"), "--out", fleet / "h.xlsx").exit_code
        == 0
    )
    (fleet / "carta.pdf").touch()
    small_submission(root / "before" / "g_zip", code="G")
    small_submission(root / "before" / "retirada", agent="Retirada S.A.")
    (root / "own").mkdir()
    (root / "own" / "fragile.py").write_bytes(PACK.encode())
    options = ["--rules", root / "own", "--previous", root / "before", "--jobs", 2]
    options += ["--sign", issue("Auditoría").save(root / "key.p12")]
    result = run("audit", fleet, "--out", root / "out", *options, **WITH_PASSWORD)
    return root, result, json.loads((root / "out" / "summary.json").read_bytes())


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small_submission(tmp_path / "fleet" / "una")
    return tmp_path


@pytest.fixture
def in_process(monkeypatch):
    """Spares a test the start of a worker."""
    monkeypatch.setattr(auditing, "in_parallel", lambda work, tasks, *_: ((t, work(t)) for t in tasks))


def audit(*options):
    return run("audit", "fleet", "--out", "out", *options, **WITH_PASSWORD)


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def test_each_submission_gets_its_own_outcome_the_worst_first(audited):
    _, result, summary = audited
    assert result.exit_code == 70
    assert [(entry["name"], entry["verdict"]) for entry in summary["submissions"]] == [
        ("b_muere", "error"),
        ("c_falla", "error"),
        ("f_rota", "invalid"),
        ("d_excede", "non_compliant"),
        ("e_sin_prueba", "incomplete"),
        ("a buena #1", "compliant"),
        ("g_zip", "compliant"),
        ("h", "compliant"),
    ]
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_nothing_is_left_out_in_silence(audited):
    _, result, summary = audited
    assert (summary["skipped"], summary["absent"]) == (["carta.pdf"], ["retirada"])
    assert "carta.pdf" in result.stdout
    unpaired = [
        e["name"] for e in summary["submissions"] if any(c["code"] == "no_previous" for c in e["caveats"])
    ]
    assert unpaired == ["d_excede", "e_sin_prueba", "a buena #1", "h"]


def test_every_caveat_of_the_summary_is_in_the_signed_report_which_still_verifies(audited):
    root, _, summary = audited
    for entry in (entry for entry in summary["submissions"] if not entry["problems"]):
        report = json.loads((root / "out" / entry["name"] / "report.json").read_bytes())
        assert report["caveats"] == entry["caveats"]
    inputs = ["--submission", root / "fleet/h.xlsx", "--rules", root / "own"]
    verified = run("verify", root / "out/h/report.pdf", "--trust", root / "key.pem", *inputs)
    assert (verified.exit_code, "No single submission of the previous" in verified.stdout) == (0, True)


def test_a_meter_claimed_twice_is_pointed_out(audited):
    root, result, summary = audited
    claimants = [{"name": "a buena #1", "subject": "alto"}, {"name": "d_excede", "subject": "alto"}]
    assert summary["shared_meters"] == [{"code": "ALTO", "claimed_by": claimants}]
    assert "The meter ALTO is claimed" in result.stdout
    assert b"The meter ALTO is claimed" in (root / "out" / "index.html").read_bytes()


def test_a_report_is_what_check_would_write_and_verifies(audited):
    root, *_ = audited
    inputs = [root / "fleet" / "g_zip.zip", "--rules", root / "own", "--previous", root / "before" / "g_zip"]
    alone = run("check", *inputs, "--format", "json")
    assert json.loads(alone.stdout) == json.loads((root / "out/g_zip/report.json").read_bytes())
    verified = run(
        "verify", root / "out/g_zip/report.pdf", "--trust", root / "key.pem", "--submission", *inputs
    )
    assert verified.exit_code == 0


def test_the_index_links_to_real_files_and_keeps_text_as_text(audited):
    root, *_ = audited
    page = (root / "out" / "index.html").read_text(encoding="utf-8")
    links = re.findall(r'href="([^"#]+)"', page)
    assert len(links) == 1 + 2 * 5 + 1  # the workbook, the reports and a page of problems
    assert all((root / "out" / unquote(link)).is_file() for link in links)
    assert "<script>" not in page
    assert page.index("b_muere") < page.index("e_sin_prueba") < page.index("g_zip")


def test_the_workbook_has_a_row_for_each_finding_and_no_formula(audited):
    root, _, summary = audited
    book = openpyxl.load_workbook(root / "out" / "summary.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    header, *rows = book["Findings"].values
    rows = [dict(zip(header, row, strict=True)) for row in rows]
    (row,) = [row for row in rows if row["Rule"] == "cno512.a1.contract"]
    assert (row["Agent"], row["Status"], row["Declared"], row["Computed"]) == (HOSTILE, "Fails", 61, 60)
    findings = sum(
        len(entry["problems"]) + sum(entry["counts"].get(s, 0) for s in ("fail", "not_evaluated", "warning"))
        for entry in summary["submissions"]
    )
    assert len(rows) == findings + 2  # the two who claim one meter
    assert book["Submissions"].max_row == 1 + 8


def test_the_regulators_metering_and_the_language_reach_the_workers(workdir):
    hours = ",".join(map(str, range(24)))
    (workdir / "xm.csv").write_bytes(f"Fecha,Recurso,{hours}\n2025-03-01,ALTO{',49000' * 24}\n".encode())
    assert audit("--metering", "xm.csv", "--lang", "es").exit_code == 3  # its own metering would pass
    report = json.loads((workdir / "out/una/report.json").read_bytes())
    assert (report["language"], report["settings"]["metering"][0]["path"]) == ("es", "xm.csv")
    assert "Salvedad de todos los veredictos" in (workdir / "out/index.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("in_process")
def test_the_exit_code_is_the_worst_earned(workdir):
    assert audit().exit_code == 0
    small_submission(workdir / "fleet" / "dos", peak_kwh=45_000)
    assert (audit().exit_code, audit("--strict").exit_code) == (3, 1)  # they share a meter
    small_submission(workdir / "fleet" / "dos", declared_mw=61)
    assert audit().exit_code == 1
    (workdir / "fleet" / "tres.rar").touch()
    result = audit()
    assert (result.exit_code, "tres.rar: A submission cannot come" in result.stdout) == (2, True)


@pytest.mark.usefixtures("in_process")
def test_no_old_report_stands_for_a_submission_that_is_now_unusable(workdir):
    audit()
    (workdir / "fleet/una/metering.csv").unlink()
    assert audit().exit_code == 2
    assert files_in(workdir / "out") == ["index.html", "summary.json", "summary.xlsx", "una/problems.html"]


@pytest.mark.usefixtures("in_process")
def test_signed_reports_and_an_edited_workbook_are_replaced_only_by_force(workdir):
    audit("--sign", issue("Auditoría").save(workdir / "key.p12"))
    assert "signed report" in audit().stderr
    assert audit("--force").exit_code == 0
    book = openpyxl.load_workbook("out/summary.xlsx")
    book.active["N2"] = "Llamar al agente"
    book.save("out/summary.xlsx")
    assert audit().exit_code == 2
    assert openpyxl.load_workbook("out/summary.xlsx").active["N2"].value == "Llamar al agente"


@pytest.mark.usefixtures("in_process")
def test_a_fault_in_last_rounds_files_is_not_laid_on_this_rounds(workdir):
    (small_submission(workdir / "before" / "una") / "metering.csv").unlink()
    result = audit("--previous", "before", "--format", "json")
    (entry,) = json.loads(result.stdout)["submissions"]
    assert (result.exit_code, entry["verdict"], entry["problems"][0]["source"][:12]) == (
        2,
        "error",
        "--previous: ",
    )


@pytest.mark.usefixtures("in_process")
def test_an_advisory_gap_is_not_shown_as_a_binding_one(workdir):
    (workdir / "own").mkdir()
    (workdir / "own/gap.py").write_bytes(
        PACK.replace('passes("It stands.")', 'not_evaluated("Gap.", "")').encode()
    )
    assert audit("--rules", "own").exit_code == 0
    header, *rows = openpyxl.load_workbook("out/summary.xlsx")["Findings"].values
    assert [row[header.index("Kind of rule")] for row in rows if "Gap." in row] == ["advisory"]
    assert b"Gap." not in (workdir / "out/index.html").read_bytes()


@pytest.mark.usefixtures("in_process")
def test_a_broken_submission_goes_by_its_name_and_not_by_its_path(workdir):
    (workdir / "fleet/rota.zip").write_bytes(b"PK")
    result = run("audit", workdir / "fleet", "--out", "out", "--format", "json")
    assert json.loads(result.stdout)["submissions"][0]["problems"][0]["source"] == "rota.zip"


def test_ctrl_c_leaves_whole_reports_and_no_stale_summary(workdir, monkeypatch):
    def interrupted(work, tasks, *_):
        yield tasks[0], work(tasks[0])
        raise KeyboardInterrupt

    small_submission(workdir / "fleet" / "zeta", code="Z")
    (workdir / "out").mkdir()
    (workdir / "out" / "index.html").write_bytes(b'<meta name="compliance" content="audit">')
    monkeypatch.setattr(auditing, "in_parallel", interrupted)
    assert audit("--year", 2025).exit_code == 130
    assert files_in(workdir / "out") == ["una/report.html", "una/report.json", "una/report.pdf"]


@pytest.mark.parametrize(
    "options",
    [
        ("--only", "cno5"),
        ("--metering", "no.csv"),
        ("--rules", "fleet/una"),
        ("--out", "fleet/out"),
        ("--jobs", 0),
    ],
)
def test_a_bad_option_stops_the_audit_before_it_starts(workdir, options):
    (workdir / "fleet/una/trap.py").write_bytes(b"open('ran', 'w')")
    before = files_in(workdir)
    assert (audit(*options).exit_code, files_in(workdir)) == (2, before)
