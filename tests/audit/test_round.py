"""What an audit sees across submissions, and whose fault a fault is. All the data is fictional."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import openpyxl
import pytest

from compliance import api
from compliance.audit import run as auditing
from compliance.audit.headings import Heading, commonest_year
from compliance.audit.options import CheckOptions
from compliance.audit.workers import Died
from compliance.core.output import OutputError
from tests.reports.unread import unread_pdfs
from tests.rulings.support import AUDITOR, ONLY, claiming, fill, rows, said
from tests.signing.authority import WITH_PASSWORD, issue, small_submission
from tests.support import run, write_submission

HOURS = "Fecha,Recurso," + ",".join(map(str, range(24)))
ADVICE = '''
from compliance import Plant, rule

@rule("wary", on=Plant, checks="net_capacity_mw")
def wary(plant, case):
    """Nothing is quite right."""
    return case.warns("Look again.", "")
'''


@pytest.fixture(autouse=True)
def workdir(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(auditing, "in_parallel", lambda work, tasks, *_: ((t, work(t)) for t in tasks))


def audit(*options):
    with nullcontext() if "--sign" in options else unread_pdfs():
        result = run("audit", "fleet", "--out", "out", *options, **WITH_PASSWORD)
    return result, json.loads(Path("out/summary.json").read_bytes())


def index():
    return Path("out/index.html").read_text(encoding="utf-8")


def test_the_round_is_the_commonest_year_and_the_later_on_a_tie():
    def year(*years):
        return commonest_year([None, *(Heading("A", None, year, frozenset()) for year in years)])

    assert (year(2024, 2024, 2025), year(2025, 2024), year()) == (2024, 2025, None)


def test_a_submission_of_another_year_is_marked_and_its_report_verifies(tmp_path):
    write_submission(Path("fleet/vieja"), declared_on="2024-12-10")
    write_submission(Path("fleet/nueva"))
    result, summary = audit("--sign", issue(AUDITOR).save(tmp_path / "key.p12"))
    codes = {entry["name"]: [c["code"] for c in entry["caveats"]] for entry in summary["submissions"]}
    assert (summary["year"], codes) == (2025, {"nueva": [], "vieja": ["other_year"]})
    assert all("window: vieja (2024-12-10)" in text for text in (said(result), index()))
    assert (
        run("verify", "out/vieja/report.pdf", "--trust", "key.pem", "--submission", "fleet/vieja").exit_code
        == 0
    )
    assert "window: nueva (2025-12-10)" in said(audit("--year", 2024, "--force")[0])


def test_one_workbook_rules_the_round_and_a_ruling_holds_for_one_agent():
    claiming(Path("fleet/a"), owners=("propia",))
    claiming(Path("fleet/b"), owners=("propia",), agent="Otra S.A.")
    assert audit(*ONLY)[0].exit_code == 3
    assert [row["Agent"] for row in rows("out/rulings.xlsx")] == ["Ficticia S.A.", "Otra S.A."]
    fill("out/rulings.xlsx", "Accepted", "Escritura 12", AUDITOR)
    result, summary = audit(*ONLY, "--rulings", "out/rulings.xlsx")
    assert [(e["name"], e["verdict"], e["awaiting_rulings"]) for e in summary["submissions"]] == [
        ("b", "incomplete", 1),
        ("a", "compliant", 0),
    ]
    verdicts = [row[2] for row in openpyxl.load_workbook("out/summary.xlsx")["Submissions"].values]
    for text in (result.stdout, index(), " ".join(verdicts)):
        assert ("The selected rules hold" in text, "Compliant" in text) == (True, False)
    Path("fleet/a/submission.yaml").write_text("format: [", encoding="utf-8")
    assert "met no claim in this run" in said(audit(*ONLY, "--rulings", "out/rulings.xlsx")[0])


def test_anothers_asset_that_its_owner_does_not_declare_is_listed():
    def plants(**owners):
        return [{"id": id, "meter_code": id} | ({"owner": who} if who else {}) for id, who in owners.items()]

    write_submission(Path("fleet/a"), plants=plants(alta="OTRA SA ESP", baja="Otra", media="Tercera"))
    write_submission(Path("fleet/b"), agent={"name": "Otra S.A."}, plants=plants(alta=None, media=None))
    result, summary = audit(*ONLY)
    assert [(each["subject"], each["declared_by"]) for each in summary["undeclared"]] == [
        ("baja", []),
        ("media", ["b"]),
    ]
    assert all("baja belongs to Otra, and nobody in the round" in text for text in (said(result), index()))
    assert summary["shared_meters"] == []  # listing another's plant takes no meter from it


def test_one_resource_read_under_two_codes_is_a_shared_meter():
    for name in "ab":
        plant = {"id": name, "meter_code": name, "metering": {"file": "xm.csv", "select": "ALTO"}}
        write_submission(
            Path("fleet", name), {"xm.csv": f"{HOURS}\n2025-03-01,ALTO{',49000' * 24}\n"}, plants=[plant]
        )
    assert [meter["code"] for meter in audit(*ONLY)[1]["shared_meters"]] == ["ALTO"]


def test_the_summary_has_passing_parameters_and_counts_advice_apart():
    small_submission(Path("fleet/una"))
    Path("own").mkdir()
    Path("own/advice.py").write_text(ADVICE, encoding="utf-8")
    (entry,) = audit("--rules", "own", "--only", "cno512", "--only", "own")[1]["submissions"]
    assert ("warning" in entry["binding_counts"], entry["advice_counts"]) == (False, {"warning": 1})
    assert "<b>Advice:</b> warning 1" in index()
    header, *body = openpyxl.load_workbook("out/summary.xlsx")["Parameters"].values
    at = [header.index(title) for title in ("Declared", "Computed", "Difference", "Status")]
    assert [[row[i] for i in at] for row in body][:2] == [[50, 50.5, -0.5, "Passes"], [25, 25, 0, "Passes"]]


def test_rounds_are_paired_by_agent():
    small_submission(Path("fleet/2025"), agent="Ficticia S.A. E.S.P.")
    small_submission(Path("before/2024"), agent="FICTICIA SA")
    _, summary = audit(*ONLY, "--previous", "before")
    assert summary["absent"] == []
    assert json.loads(Path("out/2025/report.json").read_bytes())["settings"]["previous"]


@pytest.mark.parametrize("given", ["xm", "xm/**/g*.csv"])
def test_metering_may_be_a_folder_or_a_pattern(given):
    Path("xm/2025").mkdir(parents=True)
    for name in ("g1.csv", "2025/g2.csv", "~$g1.csv", ".g3.csv", "léame.pdf"):
        Path("xm", name).write_text(
            f"{HOURS}\n2025-03-0{len(name) % 9 + 1},ALTO{',49000' * 24}\n", encoding="utf-8"
        )
    report = api.check(small_submission(Path("una")), metering=given, only=ONLY[1:])
    assert sorted(file.path for file in report.settings.metering) == ["g1.csv", "g2.csv"]


def test_a_report_that_cannot_be_written_leaves_the_agent_its_verdict(monkeypatch):
    def held_open(folder, *_):
        raise OutputError.at(folder / "report.pdf", "Close the viewer.")

    small_submission(Path("fleet/una"))
    monkeypatch.setattr(auditing, "store_files", held_open)
    result, summary = audit()
    assert (result.exit_code, summary["submissions"][0]["verdict"]) == (70, "compliant")
    assert ("Close the viewer." in index(), "report.html" in index()) == (True, False)


def test_a_fault_in_the_auditors_metering_is_not_the_agents():
    small_submission(Path("fleet/una"))
    Path("xm.csv").write_text(f"{HOURS}\n2025-03-01,ALTO,mucho{',49000' * 23}\n", encoding="utf-8")
    assert audit("--metering", "xm.csv")[1]["submissions"][0]["verdict"] == "error"
    assert not Path("out/una").exists()


def test_a_file_that_this_machine_locks_is_not_the_agents_fault(monkeypatch):
    def locked(path, *more, real=Path.open, **options):
        if path.name == "metering.csv":
            raise PermissionError(13, "in use")
        return real(path, *more, **options)

    small_submission(Path("fleet/una"))
    monkeypatch.setattr(Path, "open", locked)
    assert audit()[1]["submissions"][0]["verdict"] == "error"


def test_a_check_that_is_stopped_states_the_limit(monkeypatch):
    small_submission(Path("fleet/una"))
    monkeypatch.setattr(auditing, "in_parallel", lambda _, tasks, *__: ((t, Died(None, True)) for t in tasks))
    result, _ = audit("--timeout", 7)
    assert (result.exit_code, "the time limit of 7 s" in said(result)) == (70, True)


def test_a_thread_can_run_an_audit_and_watch_it():
    write_submission(Path("fleet/una"))
    seen = []
    with ThreadPoolExecutor() as pool:
        job = pool.submit(
            auditing.audit_fleet,
            Path("fleet"),
            Path("out"),
            CheckOptions(),
            watch=lambda *at: seen.append(at),
        )
    assert [entry.page for entry in job.result().entries] == ["report.html"]
    assert seen[-2:] == [("Checking submissions", 0, 1), ("Checking submissions", 1, 1)]
