"""What the first screen makes of each kind of file, and each job from there on. All data is fictional."""

import io
import re
import threading
import zipfile

import pytest

import compliance
from compliance.app import checking
from compliance.app.sorting import kind_of
from tests.app.support import InlineWorker, Visitor, files_of, words, workbook, xm_file, zipped
from tests.reports.unread import unread_pdfs
from tests.rulings.support import claiming
from tests.signing.authority import PASSWORD, small_submission


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """It asks for its metering in a folder, by a pattern."""
    return workbook(tmp_path_factory.mktemp("book"), metering="xm/Generacion*.xlsx")


def verdict(visitor):
    return visitor.get("file/report.json").json["verdict"]


@unread_pdfs()
def audited(visitor, path="audit", **form):
    answer = visitor.post(path, **form)
    for task in visitor.job.tasks.values():
        task.wait()
    return visitor.get() if answer.status_code == 200 else answer


def test_the_kind_of_each_drop(book, original, tmp_path):
    one, report = files_of(original / "submission"), files_of(original / "out")
    drops = {
        "declaration": [
            {"planta.xlsx": book, "Generacion.xlsx": xm_file()},
            {"a.zip": zipped(one | {"study.pdf": b"%PDF"} | files_of(original / "out", "out/"))},
            one | {"old/planta.xlsx": book},
            {"Generacion.xlsx": xm_file()},
        ],
        "round": [
            {"a.xlsx": book, "b.zip": zipped(one)},
            {"r.zip": zipped({"2025/a.xlsx": book} | files_of(original / "submission", "2025/b/"))},
        ],
        "verification": [
            {"informe (1).pdf": report["report.pdf"], "a.xlsx": book},
            {"a.zip": zipped(report)},
        ],
    }
    for kind, cases in drops.items():
        for number, files in enumerate(cases):
            inbox = tmp_path / f"{kind}{number}" / "new"
            zipfile.ZipFile(io.BytesIO(zipped(files))).extractall(inbox)
            assert kind_of(inbox) == kind, list(files)


def test_files_may_come_in_any_order_and_without_their_folder(visitor, book):
    assert "is not among these files" in words(visitor.drop({"notes.csv": b"a"}))
    assert "no file xm/Generacion*.xlsx" in words(visitor.drop({"planta.xlsx": book}, "add/submission"))
    assert visitor.get("file/report.pdf").status_code == 404
    page = visitor.drop({"xm.zip": zipped({"Generacion 2025.xlsx": xm_file()})}, "add/submission")
    assert "does not name them: notes.csv." in words(page)
    assert verdict(visitor) == "compliant"
    visitor.drop({"Generacion 2025.xlsx": xm_file(peak_kwh=42_000)}, "add/submission")
    assert verdict(visitor) != "compliant"  # 42 MW proves no 50
    visitor.post("remove/submission", name="xm/Generacion 2025.xlsx")
    assert visitor.get("file/report.json").status_code == 404


def test_a_correction_replaces_a_zips_workbook_unless_it_is_damaged(visitor, book):
    visitor.drop({"a.zip": zipped({"p/planta.xlsx": book, "p/xm/Generacion.xlsx": xm_file()})})
    page = words(visitor.drop({"planta (1).xlsx": book[:-50]}, "add/submission"))
    assert "planta (1).xlsx: The file is damaged" in page
    assert "The report below is of the files that are here now." in page
    visitor.drop({"planta (2).xlsx": book}, "add/submission")
    assert visitor.job.names("submission") == ["planta (2).xlsx", "xm/Generacion.xlsx"]
    assert verdict(visitor) == "compliant"


def test_the_report_is_that_of_check_in_either_language(visitor, original):
    visitor.drop(files_of(original / "submission"))
    for lang in ("es", "en"):
        visitor.get(lang=lang)
        expected = compliance.check(original / "submission", lang=lang).to_json()
        assert visitor.get("file/report.json", lang=lang).text == expected


def test_a_yaml_submission_gets_a_computed_workbook_too(visitor, tmp_path):
    visitor.drop(files_of(small_submission(tmp_path / "a", declared_mw=70)))
    assert "70 MW 50 MW" in words(visitor.get())
    assert "Do not file these yet" in words(visitor.get("forms"))  # the meter shows 50.5 MW
    (tmp_path / "b.xlsx").write_bytes(visitor.get("computed.xlsx").data)
    assert compliance.load(tmp_path / "b.xlsx").plants[0].declared.net_capacity_mw == 50


def test_our_own_fault_is_not_laid_on_the_files(visitor, original, monkeypatch):
    monkeypatch.setattr(checking, "check_one", lambda *_, **__: 1 / 0)
    answer = visitor.drop(files_of(original / "submission"))
    assert "says nothing about your files" in words(answer)


def test_verifying_trusts_only_a_certificate_given_apart(visitor, original):
    report, certificate = files_of(original / "out"), {"key.pem": (original / "key.pem").read_bytes()}
    page = words(visitor.drop({"a.zip": zipped(report | certificate)}))
    assert page.count("its signer is not trusted") == 2
    assert "earns no trust: key.pem." in page
    assert "were not verified: report.html." in page
    assert words(visitor.drop(certificate, "add/trust")).count("The report verifies.") == 2
    altered = report["report.json"].replace(b"Ficticia", b"Fictisia")
    assert "has no signature" in words(visitor.drop({"report.json": altered}, "add/report"))
    signature = {"report.json.p7s": report["report.json.p7s"]}
    assert "It was changed after it was signed" in words(visitor.drop(signature, "add/report"))


def test_a_report_dropped_with_its_submission_is_checked_again(visitor, original, tmp_path):
    files = {"report.pdf": (original / "out/report.pdf").read_bytes()} | files_of(original / "submission")
    assert "gives the same results" in words(visitor.drop(files))
    other = files_of(small_submission(tmp_path / "a", declared_mw=49))
    assert "does not match this submission" in words(visitor.drop(other, "add/submission"))


def test_nothing_in_a_round_becomes_the_auditors_metering_unasked(visitor, original, book):
    one = zipped(files_of(original / "submission"))
    page = visitor.drop({"r.zip": zipped({"a.zip": one, "b.xlsx": book, "xm.xlsx": xm_file(42_000)})})
    assert "xm.xlsx It does not look like a submission." in words(page)
    visitor.drop({"late.zip": one}, "add/round")
    assert (visitor.job.names("round"), visitor.job.names("metering")) == (
        ["a.zip", "b.xlsx", "late.zip", "xm.xlsx"],
        [],
    )
    for name in ("b.xlsx", "late.zip"):
        visitor.post("remove/round", name=name)
    audited(visitor)
    assert {e.name: e.verdict for e in visitor.job.fleet.entries} == {"a": "compliant", "xm": "invalid"}
    visitor.post("use/metering", name="xm.xlsx")
    assert visitor.get("all").status_code == 404
    audited(visitor)
    assert [e.verdict == "compliant" for e in visitor.job.fleet.entries] == [False]


def test_a_round_may_come_with_its_metering_and_the_last_round_in_one_drop(visitor, book, original):
    now = zipped({"a.xlsx": book, "b.xlsx": book})
    last = zipped(files_of(original / "submission", "2024/a/") | files_of(original / "submission", "2024/c/"))
    visitor.drop({"2025.zip": now, "xm.xlsx": xm_file()})
    assert visitor.job.names("round") == ["a.xlsx", "b.xlsx", "xm.xlsx"]
    page = visitor.drop({"2025.zip": now, "2024.zip": last, "xm.xlsx": xm_file()})
    assert words(page).count("It seems to hold several submissions.") == 2
    uses = {"round": "2025.zip", "previous": "2024.zip", "metering": "xm.xlsx"}
    for slot, name in uses.items():
        visitor.post(f"use/{slot}", name=name)
    assert [visitor.job.names(slot) for slot in uses] == [["a.xlsx", "b.xlsx"], ["a", "c"], ["xm.xlsx"]]


def test_rulings_need_a_reason_and_outlive_the_program_in_their_workbook(visitor, tmp_path):
    files = files_of(claiming(tmp_path / "a"), "a/")
    visitor.post("/new/round")
    visitor.drop(files, "add/round")
    audited(visitor)
    ((_, claim),) = visitor.job.claims()
    form = {f"decision-{claim.id}": "rejected", "name": "Auditoría ficticia"}
    refused = audited(visitor, "rulings", **form)
    assert "Ficticia S.A., ajena0: A decision needs its reason" in words(refused)
    assert 'value="rejected" checked' in refused.text
    audited(visitor, "rulings", **form, **{f"reason-{claim.id}": "It is the agent's own."})
    assert visitor.job.fleet.entries[0].verdict == "non_compliant"  # 70 MW on a contract for 60
    assert "latest rulings" in words(visitor.post("/quit"))
    assert not visitor.workspace.quitting.is_set()
    kept = zipfile.ZipFile(io.BytesIO(visitor.get("all").data)).read("rulings.xlsx")

    visitor.post("/new/round")
    visitor.drop(files, "add/round")
    visitor.drop({"rulings.xlsx": kept}, "add/rulings")
    visitor.post("withdraw", claim=claim.id)
    assert "New rulings read from rulings.xlsx: 1." in words(
        visitor.drop({"rulings.xlsx": kept}, "add/rulings")
    )
    page = words(audited(visitor))
    assert "Rejected Auditoría ficticia" in page
    assert "Fails: ajena0" in page
    assert "Awaits a ruling" in words(audited(visitor, "rulings", **{f"decision-{claim.id}": ""}))


def test_a_running_audit_shows_its_progress_keeps_its_files_and_can_be_stopped(
    visitor, original, monkeypatch
):
    started, killed = threading.Event(), threading.Event()

    def endless(*_, watch):
        watch("Checking submissions", 1, 4)
        started.set()
        killed.wait(60)
        raise EOFError

    monkeypatch.setattr(checking, "audit_fleet", endless)
    monkeypatch.setattr(InlineWorker, "kill", lambda _: killed.set())
    visitor.post("/new/round")
    assert "It is required" in words(visitor.post("audit"))
    visitor.drop(files_of(original / "submission", "a/"), "add/round")
    assert visitor.post("audit", year="25").status_code == 400
    visitor.post("audit")
    assert started.wait(30)
    progress = {"running": True, "stage": "Checking submissions", "done": 1, "total": 4}
    assert visitor.get("progress").json == progress
    assert "It is running" in words(visitor.post("remove/round", name="a"))
    assert "It was stopped" in words(visitor.post("stop"))
    assert (visitor.job.names("round"), visitor.get("all").status_code) == (["a"], 404)


def test_each_agents_evidence_stays_with_its_workbook(visitor, tmp_path):
    visitor.post("/new/round")
    for agent, peak_kwh in (("Alfa", 50_500), ("Beta", 42_000)):  # 42 MW proves no 50
        book = workbook(tmp_path / agent, metering="Generacion.xlsx", agent=agent)
        files = {"declaracion.xlsx": book, "Generacion.xlsx": xm_file(peak_kwh)}
        visitor.drop(files, "add/round")
    assert "was already here, as beta." in words(visitor.drop(files, "add/round"))
    audited(visitor)
    assert {e.agent: e.verdict == "compliant" for e in visitor.job.fleet.entries} == {
        "Alfa": True,
        "Beta": False,
    }


def test_a_workbook_that_misnames_its_evidence_keeps_it_apart_from_other_agents(visitor, tmp_path):
    visitor.post("/new/round")
    for agent in ("Alfa", "Beta"):
        book = workbook(tmp_path / agent, metering="Medida.xlsx", agent=agent)
        visitor.drop({"declaracion.xlsx": book, "Generacion.xlsx": xm_file()}, "add/round")
    assert set(files_of(visitor.job.place("round"))) == {
        f"{agent}/{name}.xlsx" for agent in ("alfa", "beta") for name in ("declaracion", "Generacion")
    }


def test_correcting_the_agents_name_keeps_the_evidence_and_the_earlier_work(visitor, tmp_path):
    typo, right = (workbook(tmp_path / name, "Generacion.xlsx", agent=name) for name in ("Alfs", "Alfa"))
    visitor.drop({"planta.xlsx": typo, "Generacion.xlsx": xm_file()})
    page = words(visitor.drop({"planta.xlsx": right}, "add/submission"))
    assert "those already given are used: Generacion.xlsx." in page
    assert [job.checked.report.verdict for job in visitor.workspace.jobs.values()] == ["compliant"] * 2
    assert re.search(r"Report: Alfs \d{4}-\d\d-\d\d \d\d:\d\d", words(visitor.get("/")))

    visitor.drop({"planta.xlsx": typo, "Generacion.xlsx": xm_file(42_000)}, "add/submission")
    assert verdict(visitor) != "compliant"  # its own evidence is never replaced


def test_no_file_of_a_round_takes_the_place_of_another(visitor, tmp_path):
    visitor.post("/new/round")
    for declared_mw in (50, 49):
        files = files_of(small_submission(tmp_path / str(declared_mw), declared_mw))
        added = visitor.drop({"envio.zip": zipped(files)}, "add/round")
        visitor.drop({"Generacion.xlsx": xm_file(1000 * declared_mw)}, "add/metering")
        answer = visitor.drop({"Generacion.csv": b"%d" % declared_mw}, "add/round")
    assert "Ficticia S.A. has several submissions here." in words(added)
    assert "Another file of this name is already here" in words(answer)
    assert visitor.job.names("round") == ["Generacion.csv", "envio.zip", "ficticia_s_a.zip"]
    assert visitor.job.names("metering") == ["Generacion (2).xlsx", "Generacion.xlsx"]


def test_a_key_inside_a_zip_is_not_kept(visitor, original):
    visitor.post("/new/round")
    files = files_of(original / "submission") | {"key.p12": (original / "key.p12").read_bytes()}
    assert "key.p12 is a signing key" in words(visitor.drop({"a.zip": zipped(files)}, "add/round"))
    assert set(files_of(visitor.job.place("round"))) == {"a/submission.yaml", "a/metering.csv"}


def test_rulings_that_came_with_a_submission_are_refused(visitor, tmp_path):
    files = files_of(claiming(tmp_path / "a"), "a/") | {"a/rulings.csv": b"claim;decision;reason;name"}
    visitor.post("/new/round")
    visitor.drop(files, "add/round")
    refused = visitor.drop({"rulings.csv": files["a/rulings.csv"]}, "add/rulings")
    assert "never read from inside a submission" in words(refused)


def test_typed_rulings_outlive_the_program_and_hold_up_signing(visitor, tmp_path, original):
    visitor.post("/new/round")
    visitor.drop(files_of(claiming(tmp_path / "a"), "a/"), "add/round")
    audited(visitor, year="2025", creg_binding="on")
    ((_, claim),) = visitor.job.claims()
    visitor.post("typed", **{f"decision-{claim.id}": "rejected", f"reason-{claim.id}": "Half a sent"})

    again = Visitor(visitor.workspace.folder)
    assert 'value="Half a sent"' in audited(again).text
    assert again.get("file/a/report.json").json["settings"]["bind"] == ["creg071"]
    key = io.BytesIO((original / "key.p12").read_bytes()), "key.p12"
    assert "Apply them before you sign" in words(again.post("sign", key=key, password=PASSWORD))


def test_a_round_is_not_signed_if_checking_again_gives_other_reports(visitor, original):
    visitor.post("/new/round")
    visitor.drop(files_of(original / "submission", "a/"), "add/round")
    audited(visitor)
    small_submission(visitor.job.place("round") / "a", declared_mw=70)  # behind the page's back
    key = io.BytesIO((original / "key.p12").read_bytes()), "key.p12"
    assert "nothing was signed" in words(audited(visitor, "sign", key=key, password=PASSWORD))
    assert visitor.job.signed_versions() == {}


def test_a_signed_report_is_still_offered_after_a_correction(visitor, original, tmp_path):
    visitor.drop(files_of(original / "submission"))
    visitor.post("sign", key=(io.BytesIO((original / "key.p12").read_bytes()), "a.p12"), password=PASSWORD)
    assert "has already signed this." in words(visitor.post("sign", password=PASSWORD))
    signed, pdf = visitor.job.fingerprint, visitor.get("file/report.pdf").data
    page = words(
        visitor.drop(files_of(small_submission(tmp_path / "a", 49, peak_kwh=49_500)), "add/submission")
    )
    assert "earlier files of their names: metering.csv." in page
    assert "signed an earlier version" in page
    assert "The report is not signed." in page
    assert zipfile.ZipFile(io.BytesIO(visitor.get(f"signed/{signed}").data)).read("report.pdf") == pdf


def test_quitting_deletes_only_the_work_that_it_listed(visitor):
    visitor.post("/new/round")
    (listing,) = set(re.findall(r'name="delete" value="(\w+)"', visitor.post("/quit").text))
    visitor.post("/new/verification")
    asked_again = visitor.post("/quit", delete=listing)
    assert (len(visitor.workspace.jobs), visitor.workspace.quitting.is_set()) == (2, False)
    (listing,) = re.findall(r'name="keep" value="(\w+)"', asked_again.text)
    assert "will offer your work again" in words(visitor.post("/quit", keep=listing))
    assert len(Visitor(visitor.workspace.folder).workspace.jobs) == 2
