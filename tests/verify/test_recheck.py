"""`verify --submission`: the same files, and the same results."""

import json
import shutil

import pytest

from compliance.signing.keys import open_key
from compliance.signing.sign import sign_detached
from compliance.version import VERSION
from tests.reports.unread import unread_pdfs
from tests.signing.authority import PASSWORD, WITH_PASSWORD, small_submission
from tests.support import run

PACK = '''
from compliance import Plant, rule

@rule("named", on=Plant)
def named(plant, case):
    """A plant has an id."""
    return case.passes("It has.")
'''


def verify(*more, submission="submission"):
    command = ("verify", "out/report.json", "--trust", "key.pem", "--submission", submission)
    result = run(*command, "--format", "json", *more)
    answer = json.loads(result.stdout)
    return result.exit_code, answer.get("submission") or answer["problems"]


@unread_pdfs()
def sign_again(*options):
    result = run(
        "check", "submission", "--out", "out", "--force", "--sign", "key.p12", *options, **WITH_PASSWORD
    )
    assert result.exit_code in (0, 1, 3), result.output


def misreport(workdir, edit):
    """The signer changes the report, and then signs it."""
    report = json.loads((workdir / "out/report.json").read_bytes())
    edit(report)
    content = json.dumps(report).encode()
    (workdir / "out/report.json").write_bytes(content)
    (workdir / "out/report.json.p7s").write_bytes(
        sign_detached(content, open_key(workdir / "key.p12", PASSWORD))
    )


def raise_the_peak(report):
    (result,) = [result for result in report["results"] if result["rule"] == "cno512.a1.metered"]
    result["computed"] = 55.0


def test_the_same_submission_agrees_as_a_folder_or_a_zip_in_either_language(workdir):
    same = {"same_files": True, "results": "same", "differences": [], "same_tool": True}
    assert verify() == (0, same)
    assert verify("--lang", "es", submission=shutil.make_archive("sent", "zip", "submission")) == (0, same)


def test_changed_evidence_is_rejected_even_if_the_results_hold(workdir):
    path = workdir / "submission/metering.csv"
    path.write_bytes(path.read_bytes().replace(b"41000", b"41001"))
    code, answer = verify()
    assert (code, answer["differences"], answer["results"]) == (1, ["metering.csv has changed."], "same")
    said = run("verify", "out/report.pdf", "--submission", "submission").stdout
    assert said.endswith("The report is intact, but does not match this submission.\n")


@pytest.mark.parametrize("copied_as", ["medicio\u0301n.csv", "MEDICIÓN.CSV"])
def test_a_copy_that_respells_a_name_holds_the_same_files(workdir, copied_as):
    document = workdir / "submission/submission.yaml"
    document.write_bytes(document.read_bytes().replace(b"metering.csv", "medición.csv".encode()))
    path = (workdir / "submission/metering.csv").rename("submission/medición.csv")
    sign_again()
    path = path.rename(path.with_name(copied_as))
    assert verify()[0] == 0
    path.write_bytes(path.read_bytes() + b"\n")
    assert verify()[1]["same_files"] is False


def test_a_report_of_some_rules_is_not_said_to_comply(workdir):
    sign_again("--only", "cno512.a1")
    said = " ".join(run("verify", "out/report.json", "--trust", "key.pem").stdout.split())
    assert ": The selected rules hold" in said


def test_a_changed_result_is_shown(workdir):
    small_submission(workdir / "submission", peak_kwh=52_000)
    code, answer = verify()
    assert (code, answer["results"]) == (1, "different")
    assert "cno512.a1.metered (alto): Passes [50 / 50.5] → Passes [50 / 52]" in answer["differences"]


def test_missing_evidence_is_rejected(workdir):
    (workdir / "submission/metering.csv").unlink()
    code, answer = verify()
    assert (code, answer["differences"][0]) == (1, "metering.csv is missing, or cannot be read.")


def test_a_file_that_a_pattern_now_takes_in_is_named(workdir):
    document = workdir / "submission/submission.yaml"
    document.write_bytes(document.read_bytes().replace(b"metering.csv", b"meter*.csv"))
    sign_again()
    (workdir / "submission/meter2.csv").write_bytes(b"timestamp,energy_kwh\n2025-04-01 10:00,30000\n")
    code, answer = verify()
    assert (code, answer["differences"]) == (1, ["meter2.csv was not among them."])


@pytest.mark.parametrize(
    "edit",
    [
        raise_the_peak,
        lambda report: report["results"].pop(),
        lambda report: report.update(verdict="incomplete"),
        lambda report: report["submission"].update(agent="Otra S.A."),
        lambda report: report.update(caveats=[]),
    ],
)
def test_a_signer_who_misreports_is_found_out(workdir, edit):
    sign_again("--only", "cno512.a1")
    misreport(workdir, edit)
    code, answer = verify()
    assert (code, answer["same_files"], answer["results"]) == (1, True, "different")


def test_another_version_is_neither_tampering_nor_a_way_to_pass(workdir):
    misreport(workdir, lambda report: (report["tool"].update(version="0.0.1"), report["results"].pop()))
    code, answer = verify()
    assert (code, answer["results"], answer["same_tool"]) == (0, "same", False)  # it had one rule fewer
    misreport(workdir, raise_the_peak)
    code, answer = verify()
    assert (code, answer["results"]) == (3, "inconclusive")


@pytest.mark.parametrize(("version", "results"), [("0.1.9", "same"), (VERSION, "different")])
def test_only_an_earlier_version_may_lack_the_bases_or_leave_a_pass_undecided(workdir, version, results):
    def as_before(report):
        report["tool"]["version"] = version
        del report["firm_energy"]
        (contract,) = [result for result in report["results"] if result["rule"] == "creg071.contract"]
        contract.update(status="not_evaluated", computed=None)

    misreport(workdir, as_before)
    assert verify()[1]["results"] == results


@pytest.mark.parametrize("row_kept", [False, True])
def test_a_base_that_the_signer_made_up_is_found_out(workdir, row_kept):
    def raise_the_base(report):
        first, *others = report["firm_energy"]
        raised = first | {"base_kwh_per_day": (first["base_kwh_per_day"] or 0) + 1}
        report["firm_energy"] = [raised, first, *others] if row_kept else [raised, *others]

    misreport(workdir, raise_the_base)
    assert verify()[1]["results"] == "different"


def test_another_version_does_not_excuse_hiding_that_rules_were_left_out(workdir):
    sign_again("--only", "cno512.a1.whole_mw")
    misreport(workdir, lambda report: (report["tool"].update(version="0.0.1"), report.update(caveats=[])))
    code, answer = verify()
    assert (code, len(answer["differences"])) == (3, 1)
    assert "Only these rules were run" in answer["differences"][0]


def test_the_reports_own_options_are_used_and_its_other_inputs_asked_for(workdir):
    (workdir / "wide.toml").write_bytes(b"capacity_mw = 2.0\n")
    hours = ",".join(f"{hour}" for hour in range(24))
    (workdir / "xm.csv").write_bytes(f"Fecha,Recurso,{hours}\n2025-03-01,ALTO{',49000' * 24}\n".encode())
    (workdir / "own").mkdir()
    (workdir / "own/named.py").write_bytes(PACK.encode())
    small_submission(workdir / "before")
    inputs = ("--metering", "xm.csv", "--previous", "before", "--rules", "own")
    sign_again("--only", "cno512.a1", "--only", "own", "--tolerances", "wide.toml", "--lang", "es", *inputs)

    code, problems = verify()
    assert (code, [problem["source"] for problem in problems]) == (2, list(inputs[::2]))
    assert "xm.csv" in problems[0]["message"]
    assert verify(*inputs)[0] == 0

    small_submission(workdir / "before", declared_mw=49)
    (workdir / "xm.csv").write_bytes((workdir / "xm.csv").read_bytes() + b"\n")
    code, answer = verify(*inputs)
    assert code == 1
    assert {line.split(":")[0] for line in answer["differences"]} == {"--previous", "--metering"}


def test_an_input_that_the_report_did_not_use_is_refused(workdir):
    code, problems = verify("--previous", "submission")
    assert (code, problems[0]["source"]) == (2, "--previous")
    assert run("verify", "out/report.pdf", "--previous", "submission").exit_code == 2


def test_a_later_rule_that_fails_is_no_difference_but_a_first_one_that_was_left_out_is(workdir):
    """Its units make 47 MW of the 50 declared, which the first release did not compare."""
    document = workdir / "submission/submission.yaml"
    units = "- id: alto\n  units: [{id: u1, net_capacity_mw: 47}]\n"
    document.write_text(document.read_text("utf-8").replace("- id: alto\n", units), "utf-8")
    only = [f"--only=cno512.a1.{name}" for name in ("whole_mw", "contract", "units")]
    sign_again(*only)

    def as_released(report):
        assert report["verdict"] != "compliant"
        report["tool"].update(version="0.1.0")
        report.update(results=[r for r in report["results"] if r["status"] != "fail"], verdict="compliant")
        del report["settings"]["tolerances"]["flow_m3s"], report["settings"]["bind"], report["rulings"]

    misreport(workdir, as_released)
    assert verify()[0] == 0
    small_submission(workdir / "submission", declared_mw=61)
    sign_again(*only)
    misreport(workdir, as_released)
    assert verify()[1]["results"] == "inconclusive"
