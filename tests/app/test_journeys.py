"""The generator's and the auditor's journeys in Chromium, by roles and words alone. All data is fictional."""

import json
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.browser import User
from tests.app.support import files_of, running, workbook, xm_file, zipped
from tests.rulings.support import claiming
from tests.signing.authority import PASSWORD, small_submission
from tests.support import run

DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def user(browser, tmp_path):
    """At the end the program must have quit cleanly, and the browser have asked nobody else."""
    with running(tmp_path / "temp") as (process, link):
        user = User(browser, link, tmp_path)
        yield user
        _, errors = process.communicate(timeout=30)
    assert (process.returncode, errors.count("\n"), files_of(tmp_path / "temp")) == (0, 1, {})
    assert (user.faults, [url for url in user.asked if not url.startswith(link.partition("?")[0])]) == (
        [],
        [],
    )


def test_a_generator_goes_from_a_blank_workbook_to_a_signed_report_in_spanish(user, tmp_path):
    page = user.page
    user.press("link", "Español")
    blank = user.download("Descargar libro en blanco")
    assert {"Embalses", "Centrales"} <= set(openpyxl.load_workbook(blank).sheetnames)

    wrong = workbook(tmp_path / "a", metering="Generacion.xlsx", declared_mw=70)  # its contract is for 60
    user.choose("Arrastre aquí sus archivos", {"planta.xlsx": wrong, "Generacion.xlsx": xm_file()})
    user.sees_verdict("No conforme")
    computed = user.download("Libro calculado")
    with page.expect_navigation():
        page.evaluate(DROP, [computed.name, list(computed.read_bytes())])
    user.sees_verdict("Conforme")
    assert (
        openpyxl.load_workbook(user.download("Formatos CREG")).active["A2"].value.startswith("Ficticia S.A.")
    )

    user.press("link", "Crear una clave de firma")
    page.get_by_label("Nombre").fill("Planta ficticia")
    for field in page.get_by_label("contraseña").all():
        field.fill(PASSWORD)
    user.press("button", "Crear la clave")
    user.download("Descargar la clave")
    certificate = user.download("Descargar el certificado")
    user.press("link", "Volver para firmar")
    page.get_by_label("Contraseña").fill(PASSWORD)
    user.press("button", "Firmar el informe")
    pdf = user.download("PDF firmado")
    assert run("verify", pdf, "--trust", certificate).exit_code == 0

    user.press("link", "Inicio")
    user.choose("Arrastre aquí sus archivos", {pdf.name: pdf.read_bytes()})
    user.press("link", "English")
    user.sees("its signer is not trusted")
    user.choose("Certificates that you trust", {certificate.name: certificate.read_bytes()})
    user.sees("The report verifies.")
    user.press("button", "Quit")
    user.press("button", "Quit, and delete the work")
    user.sees("The program has closed")


def test_an_auditor_checks_a_round_rules_and_downloads_it_signed(user, tmp_path, original):
    page = user.page
    small_submission(tmp_path / "round/alto", peak_kwh=42_000)  # only the auditor's metering proves its 50 MW
    claiming(tmp_path / "round/vecina", owners=("Vecina",), agent="Vecina S.A.")
    user.press("button", "Audit a round")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a folder").first.press("Enter")
    with page.expect_navigation():
        chooser.value.set_files(tmp_path / "round")
    user.choose("Metering", {"xm.xlsx": xm_file()})
    user.choose("Last round", {"2024.zip": zipped(files_of(tmp_path / "round/alto", "2024/alto/"))})
    user.press("button", "Start the audit")
    expect(page.get_by_role("progressbar")).to_be_visible()
    user.sees("Round of 2025")
    user.press("link", "alto")
    user.sees("Ficticia S.A.", in_report=True)
    user.press("link", "Back to the round")

    claim = page.get_by_role("group", name="Vecina S.A.")
    claim.get_by_role("radio", name="Reject").press("Space")
    claim.get_by_label("Reason").fill("The plant is the agent's own.")
    page.get_by_label("Auditor's name").fill("Auditoría ficticia")
    user.press("button", "Apply the rulings")
    user.sees("of which 0 await a ruling")
    page.get_by_label("Key file").set_input_files(original / "key.p12")
    page.get_by_label("Password").fill(PASSWORD)
    user.press("button", "Sign the reports")
    user.sees("Signed by")
    zipfile.ZipFile(user.download("Download everything, signed")).extractall(out := tmp_path / "out")
    user.press("button", "Quit")
    user.press("button", "Quit, and delete the work")

    reports = {name: json.loads((out / name / "report.json").read_bytes()) for name in ("alto", "vecina")}
    assert [report["verdict"] for report in reports.values()] == ["compliant", "non_compliant"]
    assert reports["alto"]["settings"]["previous"]
    assert [ruling["reason"] for ruling in reports["vecina"]["rulings"]] == ["The plant is the agent's own."]
    assert run("verify", out / "vecina/report.pdf", "--trust", original / "key.pem").exit_code == 0
