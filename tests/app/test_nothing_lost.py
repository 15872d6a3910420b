"""In Chromium: nothing is replaced, trusted, signed or lost in silence. All data is fictional."""

import io
import os
import sys
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.browser import User
from tests.app.support import SLOW_APP, files_of, running, saved, workbook, xm_file
from tests.rulings.support import claiming
from tests.signing.authority import PASSWORD

pytestmark = pytest.mark.xdist_group("page")
HOME_BOX, CORRECTION_BOX, ROUND_BOX = "Drop your files here", "Drop the corrected", "The round's submissions"


@pytest.fixture
def user(browser, link, tmp_path):
    return User(browser, link, tmp_path)


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return workbook(tmp_path_factory.mktemp("book"))


def sign(user, original, button="Sign the report"):
    user.page.get_by_label("Key file").set_input_files(original / "key.p12")
    user.page.get_by_label("Password").fill(PASSWORD)
    user.press("button", button)


def type_ruling(user, decision, reason):
    user.page.get_by_role("radio", name=decision).press("Space")
    user.page.get_by_label("Reason").fill(reason)
    user.page.get_by_label("Auditor's name").fill("Auditoría ficticia")


def test_a_ruling_is_bound_to_what_was_shown_and_no_later_file_overturns_it(user, tmp_path, original):
    user.press("button", "Audit a round")
    user.choose(ROUND_BOX, files_of(claiming(tmp_path / "a")))
    user.press("button", "Start the audit")
    user.sees("of which 1 await a ruling")
    stale, stale_signer = user.second_tab(), user.second_tab()
    type_ruling(user, "Reject", "The plant is the agent's own.")
    user.press("button", "Apply the rulings")
    user.sees("Non-compliant")
    rulings = zipfile.ZipFile(user.download("Download everything")).read("rulings.xlsx")

    sign(stale_signer, original, "Sign the reports")
    stale_signer.sees("The results changed after that tab showed them")
    stale_signer.sees("The reports are not signed.")
    type_ruling(stale, "Accept", "It is another's.")
    stale.press("button", "Apply the rulings")
    for text in ("The results changed after that tab", "Non-compliant", "Typed below, and not yet applied"):
        stale.sees(text)

    contrary = openpyxl.load_workbook(io.BytesIO(rulings))
    (cell,) = [cell for cell in contrary.active[2] if cell.value == "Rejected" and cell.column_letter == "F"]
    cell.value = "Accepted"
    user.press("link", "Change the files")
    user.page.get_by_text("Rulings so far: 1").click()
    user.choose("Earlier rulings", {"second.xlsx": saved(contrary)})
    user.sees("This ruling disagrees with the one at")
    user.sees("Non-compliant")


def test_agents_files_of_one_name_are_all_kept_and_listed_by_agent(user, tmp_path):
    user.press("button", "Audit a round")
    agents = ("Alfa S.A.", "Beta S.A.", "Gama S.A.")
    for agent in agents:
        user.choose(ROUND_BOX, {"declaracion.xlsx": workbook(tmp_path / agent[:4], agent=agent)})
    expect(user.page.get_by_role("listitem").locator("b")).to_have_text(list(agents))


def test_a_backup_makes_no_round_and_another_agents_workbook_corrects_nothing(user, book, tmp_path):
    user.choose(HOME_BOX, {"declaracion.xlsx": book, "declaracion - copia.xlsx": book})
    user.sees_verdict("Compliant")
    user.sees("does not name them: declaracion - copia.xlsx.")
    first = user.page.url
    user.choose(CORRECTION_BOX, {"declaracion.xlsx": workbook(tmp_path / "b", agent="Beta S.A.")})
    user.sees("it was opened apart. Ficticia S.A. is still on Home.")
    user.page.goto(first)
    expect(user.page.get_by_role("heading", level=1)).to_have_text("Ficticia S.A.")


def test_a_stale_tab_neither_signs_nor_downloads_a_report_that_it_never_showed(
    user, book, tmp_path, original
):
    user.choose(HOME_BOX, {"planta.xlsx": book})
    user.sees_verdict("Compliant")
    signer, downloader = user.second_tab(), user.second_tab()
    user.choose(CORRECTION_BOX, {"planta (1).xlsx": workbook(tmp_path / "a", declared_mw=70)})
    user.sees_verdict("Non-compliant")
    user.sees("planta (1).xlsx took the place of planta.xlsx.")
    sign(signer, original)
    downloader.press("link", "Download what is filed")
    for stale in (signer, downloader):
        stale.sees("The results changed after that tab showed them")
        stale.sees_verdict("Non-compliant")
        stale.misses("Signed by")


def test_trust_is_a_step_of_its_own(user, original):
    report = {"report.pdf": (original / "out/report.pdf").read_bytes()}
    certificate = {"key.pem": (original / "key.pem").read_bytes()}
    user.choose(HOME_BOX, report | certificate)
    user.sees("its signer is not trusted")
    user.sees("earns no trust: key.pem.")
    user.choose("Certificates that you trust", report | certificate)
    user.sees("Give only certificates here")
    user.sees("its signer is not trusted")
    user.choose("Certificates that you trust", certificate)
    user.sees("The report verifies.")


def test_work_survives_a_kill_and_a_slow_check_blocks_nothing(browser, book, tmp_path, original):
    state = tmp_path / "state"
    with running(state, *SLOW_APP) as (process, link):
        user = User(browser, link, tmp_path)
        user.sees(str(state / "compliance" / "work"))
        user.choose(HOME_BOX, {"planta.xlsx": book, "clave.p12": (original / "key.p12").read_bytes()})
        user.sees("clave.p12 is a signing key, so it was left out.")
        sign(user, original)
        user.sees("Signed by")
        user.press("link", "Home")
        user.choose(HOME_BOX, {"endless.xlsx": book, "xm.xlsx": xm_file()})
        user.sees("Checking the submission")
        process.kill()
        process.communicate(timeout=60)  # the pipes close only once its busy worker has ended too
    kept = files_of(state)
    assert [name for name, content in kept.items() if ".p12" in name or PASSWORD.encode() in content] == []
    assert sys.platform == "win32" or os.stat(state / "compliance/work").st_mode & 0o077 == 0  # noqa: PTH116

    with running(state, *SLOW_APP) as (process, link):
        user = User(browser, link, tmp_path)
        user.press("link", "Report: endless.xlsx, xm.xlsx")
        user.sees("Checking the submission")
        other = User(browser, link, tmp_path)
        other.press("link", "Report: Ficticia S.A.")
        other.sees("Signed by")
        user.press("button", "Stop")
        user.sees("It was stopped")
        user.press("button", "Check again")

        other.press("link", "Home")
        other.press("link", "Discard Ficticia S.A.")
        other.sees("It holds a signed report.")
        other.press("button", "Discard")
        other.misses("Ficticia S.A.")
        other.sees("It is running.")
        other.press("button", "Quit")
        other.press("button", "Quit, and delete the work")
        assert process.wait(60) == 0
    assert files_of(state) == {}
