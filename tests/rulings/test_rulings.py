"""From a claim to a ruling and back. The agents, the plants and the auditor are fictional."""

import csv
import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import compliance
from compliance.core.output import OutputError
from compliance.rulings import filing
from compliance.rulings.reader import read_rulings
from compliance.rulings.workbook import AgentClaims, rulings_workbook
from tests.reports.support import pdf_text
from tests.rulings.support import AUDITOR, ONLY, claiming, fill, rows, said
from tests.signing.authority import WITH_PASSWORD, issue
from tests.support import run

ID = "0123456789abcdef01234567"


def check(*options):
    return run("check", "sent", *ONLY, *options, **WITH_PASSWORD)


@pytest.fixture
def asked(tmp_path, monkeypatch):
    """A submission, and the workbook of its claims in out/."""
    monkeypatch.chdir(tmp_path)
    report = compliance.check(claiming(tmp_path / "sent"), only=ONLY[1:])
    filing.file_rulings(tmp_path / "out", [AgentClaims.of(report)], ())
    return Path("out/rulings.xlsx")


def test_check_writes_a_row_for_each_claim_with_a_drop_down(tmp_path):
    sent = claiming(tmp_path / "sent", owners=("=Otra S.A.", "Ficticia"))
    assert run("check", sent, *ONLY, "--out", tmp_path / "out", "--lang", "es").exit_code == 3
    path = tmp_path / "out/rulings.xlsx"
    assert [(row["Activo"], row["Estado"], row["Ronda"], row["Decisión"]) for row in rows(path)] == [
        ("ajena1", "Espera dictamen", 2025, None),
        ("ajena0", "Solo salvedad", 2025, None),
    ]
    (choices,) = openpyxl.load_workbook(path).active.data_validations.dataValidation
    assert (str(choices.sqref), choices.formula1) == ("F2:F3", '"Aceptada,Rechazada"')
    fill(path, "aceptada", "Es de la filial", AUDITOR)
    assert compliance.check(sent, only=ONLY[1:], rulings=path, lang="en").verdict == "compliant"


@pytest.mark.parametrize(("decision", "exit_code"), [(" ACEPTADO ", 0), ("Rejected", 1), ("pendiente", 3)])
def test_the_decision_moves_the_verdict(asked, decision, exit_code):
    fill(asked, decision, "No hay contrato de cesión", AUDITOR)
    assert check("--rulings", asked).exit_code == exit_code


def test_a_ruling_stands_in_the_signed_report_and_verify_repeats_it(asked, tmp_path):
    fill(asked, "Accepted", "<b>Escritura</b> 12", AUDITOR)
    before = asked.read_bytes()
    (tmp_path / "own.toml").write_text("overload_pct = 4\n")
    options = (
        "--sign",
        issue(AUDITOR).save(tmp_path / "key.p12"),
        "--bind",
        "physics",
        "--tolerances",
        "own.toml",
    )
    result = check("--rulings", asked, "--out", "out", "--force", *options)
    assert (result.exit_code, asked.read_bytes()) == (0, before)
    assert "was filled in, so it was kept" in said(result)
    assert "Verdict: the selected rules hold" in result.stdout
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert f"Ruled by {AUDITOR}: &lt;b&gt;Escritura" in page
    assert ("The selected rules hold" in page, "Compliant" in page) == (True, False)
    assert "cno512.overload_pct <small>this tool&#39;s own · changed for this run" in page
    asked.unlink()
    verified = run("verify", "out/report.pdf", "--trust", "key.pem", "--submission", "sent")
    assert (verified.exit_code, "accepted this claim" in said(verified)) == (0, True)
    assert f"Ruled by {AUDITOR}" in pdf_text(Path("out/report.pdf").read_bytes())


def test_a_changed_claim_lapses_and_comes_in_a_second_workbook(asked, tmp_path):
    fill(asked, "Accepted", "Escritura 12", AUDITOR)
    before = asked.read_bytes()
    claiming(tmp_path / "sent", declared_mw=80)
    result = check("--rulings", asked, "--out", "out", "--force")
    assert (result.exit_code, asked.read_bytes()) == (3, before)
    assert "has lapsed" in said(result)
    assert "rulings-2.xlsx has every claim" in said(result)
    (row,) = rows("out/rulings-2.xlsx")
    assert (row["Status"], row["Decision"]) == ("Awaits a ruling. An earlier ruling has lapsed", None)


def refile(rulings):
    report = compliance.check("sent", only=ONLY[1:], rulings=rulings)
    return filing.file_rulings(Path("out"), [AgentClaims.of(report)], rulings)


def test_a_new_claim_joins_the_rulings_so_far_and_workbooks_do_not_pile_up(asked, tmp_path):
    fill(asked, "Accepted", "Escritura 12", AUDITOR)
    assert "count only if you name it with --rulings" in refile(()).notes[-1]
    claiming(tmp_path / "sent", owners=("Ficticia", "Otra S.A."))
    assert [refile(read_rulings([asked])).written for _ in range(2)] == [True, False]
    assert [(row["Asset"], row["Reason"]) for row in rows("out/rulings-2.xlsx")] == [
        ("ajena0", "Escritura 12"),
        ("ajena1", None),
    ]


def test_a_blank_workbook_follows_the_claims(asked, tmp_path):
    claiming(tmp_path / "sent", owners=("A", "B"))
    assert (refile(()).name, len(rows(asked))) == ("rulings.xlsx", 2)
    claiming(tmp_path / "sent", owners=())
    assert (refile(()).name, asked.exists()) == (None, False)


def test_a_workbook_that_excel_holds_open_is_passed_over(asked, monkeypatch):
    def write(folder, files, real=filing.write_files, **options):
        if "rulings.xlsx" in files:
            raise OutputError.at(folder, "open")
        real(folder, files, **options)

    monkeypatch.setattr(filing, "write_files", write)
    assert refile(()).name == "rulings-2.xlsx"


def test_rulings_made_as_objects_are_applied_and_come_back_from_their_workbook(asked):
    agent_claims = AgentClaims.of(compliance.check("sent", only=ONLY[1:]))
    ruling = agent_claims.rule(agent_claims.claims[0], "rejected", "=1+1", AUDITOR)
    assert compliance.check("sent", only=ONLY[1:], rulings=[ruling]).verdict == "non_compliant"
    asked.write_bytes(rulings_workbook([agent_claims], [ruling]))
    assert read_rulings([asked]) == (ruling,)
    with pytest.raises(compliance.InputError, match="needs its reason"):
        compliance.check("sent", rulings=[ruling.model_copy(update={"reason": " "})])


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), (",", "utf-8-sig"), ("\t", "utf-16")])
def test_a_csv_with_its_columns_moved_gives_the_same_rulings(asked, separator, encoding):
    fill(asked, "Rechazó", 'Visita; sin "obras",\nni acta', AUDITOR)
    with Path("saved.csv").open("w", encoding=encoding, newline="") as file:
        lines = [row[::-1] for row in openpyxl.load_workbook(asked).active.values]
        csv.writer(file, delimiter=separator).writerows([["Ronda de 2025"], [], *lines, *lines])
    (ruling,) = read_rulings([Path("saved.csv")])
    assert (ruling.decision, ruling.reason) == ("rejected", 'Visita; sin "obras", ni acta')
    assert (ruling,) == read_rulings([asked])


@pytest.mark.parametrize(
    ("lines", "place", "complaint"),
    [
        ([f"{ID};aceptada;;A"], 2, "needs its reason"),
        ([f"{ID};aceptada;Acta;n/a"], 2, "needs the name"),
        ([f"{ID};no aceptada;Acta;A"], 2, "is not a decision"),
        ([f"{ID};sí;Acta;A"], 2, "is not a decision"),
        (["1,2E+23;aceptada;Acta;A"], 2, "id is missing or was changed"),
        ([f"{ID};aceptada;Acta;A", "", f"{ID};rechazada;Acta;B"], 4, "disagrees with the one at"),
        ([f'{ID};aceptada;Acta;"A', f"{ID};rechazada;Acta;B"], 2, "does not close"),
    ],
)
def test_a_faulty_row_is_named(tmp_path, lines, place, complaint):
    path = tmp_path / "r.csv"
    path.write_text("\n".join(["ID;DECISION;Razón;Nombre", *lines]), encoding="utf-8")
    with pytest.raises(compliance.InputError, match=complaint) as error:
        read_rulings([path])
    assert [problem.source for problem in error.value.problems] == [f"{path}:{place}"]


@pytest.mark.parametrize(
    ("header", "complaint"),
    [
        ("", "No row has the headers"),
        ("Decision,Reason,Name", "Claim id is missing"),
        ("id,Decision,Reason,Name,Auditor", "Two columns"),
    ],
)
def test_a_file_that_is_not_the_workbook_is_refused(tmp_path, header, complaint):
    (tmp_path / "r.csv").write_text(header)
    with pytest.raises(compliance.InputError, match=complaint):
        read_rulings([tmp_path / "r.csv"])


@pytest.mark.parametrize("year", ["2025", "2.025", "2025.0"])
def test_the_round_is_read_as_a_spreadsheet_saves_it(tmp_path, year):
    (tmp_path / "r.csv").write_bytes(f"id;decision;reason;name;round\n{ID};accepted;Acta;A;{year}".encode())
    assert read_rulings([tmp_path / "r.csv"])[0].year == 2025


def test_rulings_are_never_read_from_inside_a_submission(asked, tmp_path):
    fill(asked, "Accepted", "Lo dice el agente", AUDITOR)
    shutil.copytree("out", "sent/anexos")
    shutil.copy(asked, "sent")
    shutil.make_archive("sent", "zip", "sent")
    claiming(tmp_path / "round/otra")
    shutil.copytree("sent", "round/una")
    shutil.copy(asked, "round")
    for command in (
        ("check", "sent", "--rulings", "sent/anexos/rulings.xlsx"),
        ("check", "sent/submission.yaml", "--rulings", "out/../sent/anexos/rulings.xlsx"),
        ("check", "sent.zip", "--rulings", "sent.zip/rulings.xlsx"),
        ("check", "round/otra", "--rulings", "round/una/rulings.xlsx"),
        ("check", "round/otra", "--previous", "sent", "--rulings", "sent/anexos/rulings.xlsx"),
        ("audit", "round", "--out", "o", "--rulings", "round/una/anexos/rulings.xlsx"),
        ("audit", "round", "--out", "o", "--rulings", "round/rulings.xlsx"),
    ):
        result = run(*command)
        assert (result.exit_code, "never read from inside" in said(result)) == (2, True), command
    assert json.loads(check("--format", "json").stdout)["rulings"] == []
    with pytest.raises(compliance.InputError, match="never read from inside"):
        compliance.check(compliance.load("sent"), rulings="sent/rulings.xlsx")
