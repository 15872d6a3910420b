"""The first screen, its list of changes, and what is filed. All data is fictional."""

import html
import io
import re
import zipfile

import openpyxl
import pytest

import compliance
from compliance.formats import starter
from tests.app.browser import User
from tests.app.support import files_of, saved, words, workbook, xm_file
from tests.signing.authority import PASSWORD, small_submission
from tests.support import ROOT, run

EXAMPLE = ROOT / "docs" / "examples" / "enficc"


@pytest.mark.xdist_group("page")
def test_a_laptops_first_screen_has_the_answer_and_signing_comes_last(browser, link, tmp_path):
    user = User(browser, link, tmp_path, 1366, 768)
    user.choose("Drop your files here", files_of(EXAMPLE))
    user.sees("What to change")
    page = user.page
    plants = page.get_by_role("table").first.get_by_role("row")
    change = page.get_by_role("row", name="Median conversion factor").first
    for part in (
        page.get_by_text("with caveats"),
        page.get_by_text("discrepancy").first,
        plants.last,
        change,
    ):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    assert page.get_by_role("heading", level=2).last.inner_text() == "Sign and file"

    # La Palma is far from its capacity in its driest year, so its energy goes with its factor.
    name, base = plants.nth(1).inner_text().split("\t")[:2]
    _, cell, declared, to_declare, effect = (part.strip() for part in change.inner_text().split("\t"))
    assert (name, declared[:5], to_declare[:4]) == ("La Palma", "2.55 ", "2.5 ")
    assert (
        "conversion_factor"
        in (EXAMPLE / "submission.yaml").read_text("utf-8").split("\n")[int(cell[16:]) - 1]
    )
    lost = int(base.replace(",", "")) * (1 - 2.5 / 2.55)
    assert -int(re.sub(r"[^\d-]", "", effect.replace("−", "-"))) == pytest.approx(lost, abs=1)


def test_typing_the_list_into_its_cells_ends_compliant(visitor):
    visitor.workspace.language = "es"  # with decimal commas
    faulty = starter.workbook("faulty")
    page = html.unescape(visitor.drop({"planta.xlsx": faulty}).text)
    assert visitor.get("file/report.json").json["verdict"] == "non_compliant"
    book = openpyxl.load_workbook(io.BytesIO(faulty))
    for sheet, cell, figure in re.findall(r"<td><code>(\w+)!(\w+)</code>.*?<b>(\S+)", page, re.DOTALL):
        book[sheet][cell] = figure
    visitor.drop({"planta.xlsx": saved(book)}, "add/submission")
    assert visitor.get("file/report.json").json["verdict"] == "compliant"


def test_the_list_names_what_no_figure_mends(visitor, tmp_path):
    files = files_of(small_submission(tmp_path / "a"))
    without_contract = files["submission.yaml"].replace(b"  connection_contract_mw: 60", b"")
    page = words(visitor.drop(files | {"submission.yaml": without_contract}))
    assert "What no figure of ours can settle" in page
    assert "No figure needs to change" not in page


def test_cregs_margins_and_the_regulators_flows_are_those_of_check(visitor, tmp_path):
    (record := tmp_path / "Río Palma.csv").write_bytes((EXAMPLE / "flows.csv").read_bytes())
    visitor.drop(files_of(EXAMPLE))
    visitor.drop({record.name: record.read_bytes()}, "add/flows")
    visitor.post("check", creg_binding="on")
    expected = compliance.check(EXAMPLE, bind=["creg071"], flows=[record])
    assert (expected.verdict, len(expected.settings.flows)) == ("non_compliant", 1)
    assert visitor.get("file/report.json").text == expected.to_json()


def test_one_download_holds_what_is_filed_and_can_be_verified(visitor, tmp_path, original):
    book = workbook(tmp_path / "a", metering="*Generacion.xlsx")
    visitor.drop({"planta (3).xlsx": book, "Generacion.xlsx": xm_file(), "notes.txt": b"private"})
    visitor.post("sign", key=(io.BytesIO((original / "key.p12").read_bytes()), "a.p12"), password=PASSWORD)
    answer, name = visitor.get("filing.zip"), "ficticia_s_a-2025-12-10"
    assert f"{name}-filing.zip" in answer.headers["Content-Disposition"]
    (filed := tmp_path / "filed.zip").write_bytes(answer.data)
    reports = [f"{name}-report/{name}-{end}" for end in ("report.pdf", "report.html", "report.json")]
    others = [f"{reports[2]}.p7s", f"{name}-report/{name}-creg-forms.xlsx", f"{name}-submission.xlsx"]
    assert set(zipfile.ZipFile(filed).namelist()) == {*reports, *others, "Generacion.xlsx"}

    pdf = zipfile.ZipFile(filed).extract(reports[0], tmp_path)
    assert run("verify", pdf, "--trust", original / "key.pem", "--submission", filed).exit_code == 0
    visitor.post("/new/verification")
    assert words(visitor.drop({"filed.zip": answer.data}, "add/report")).count("gives the same results") == 2
