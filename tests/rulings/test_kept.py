"""A decision is never dropped, moved or outlived in silence. The agents and the auditor are fictional."""

import csv
import json
from pathlib import Path

import pytest

import compliance
from compliance.rulings import filing
from compliance.rulings.reader import read_rulings
from compliance.rulings.workbook import AgentClaims
from tests.rules.world import NEW, build, hours
from tests.rulings.support import AUDITOR, ONLY, claiming, fill, rows, said
from tests.support import run


def check(folder, rulings=(), **settings):
    return compliance.check(folder, only=settings.pop("only", ONLY[1:]), rulings=rulings, **settings)


def decide(report, decision):
    agent_claims = AgentClaims.of(report)
    return [agent_claims.rule(claim, decision, "Visita", AUDITOR) for claim in agent_claims.claims]


def caveats(report):
    return " ".join(caveat.message for caveat in report.caveats)


def write_csv(path, rulings):
    with path.open("w", encoding="utf-8", newline="") as file:
        keys = ("agent", "subject", "decision", "reason", "name", "year", "kind", "item", "claim")
        csv.writer(file).writerows([keys, *([getattr(ruling, key) for key in keys] for ruling in rulings)])
    return path


@pytest.mark.parametrize("retyped", ["Ficticia SA", "FICTICIA S. A. E.S.P.", "Ficticia"])
def test_a_ruling_follows_an_agent_whose_name_is_retyped(tmp_path, retyped):
    rulings = decide(check(claiming(tmp_path / "sent", owners=["Otra"])), "rejected")
    report = check(claiming(tmp_path / "sent", owners=["Otra"], agent=retyped), rulings)
    assert (report.verdict, "the agent as “Ficticia S.A.”" in caveats(report)) == ("non_compliant", True)
    # So does the workbook that this run writes, and a ruling made anew on its claim.
    filing.file_rulings(tmp_path, [AgentClaims.of(report)], rulings)
    assert read_rulings([tmp_path / "rulings.xlsx"]) == tuple(rulings)
    assert check(tmp_path / "sent", decide(report, "accepted")).claims[0].decision == "accepted"


def test_a_retyped_agent_is_told_of_a_ruling_that_lapsed(tmp_path):
    rulings = decide(check(claiming(tmp_path)), "rejected")
    assert "has lapsed" in caveats(check(claiming(tmp_path, declared_mw=80, agent="Ficticia SA"), rulings))


def test_a_ruling_that_names_no_agent_is_not_dropped_in_silence(tmp_path):
    (ruling,) = decide(check(claiming(tmp_path)), "rejected")
    nameless = [ruling.model_copy(update={"agent": ""})]
    assert "was not applied" not in caveats(check(claiming(tmp_path), nameless))
    assert f"{ruling.claim} names no agent" in caveats(check(claiming(tmp_path, declared_mw=80), nameless))


def test_under_another_name_a_ruling_is_not_applied_and_the_report_says_so(tmp_path):
    rulings = decide(check(claiming(tmp_path, owners=["Otra"])), "rejected")
    report = check(claiming(tmp_path, owners=["Otra"], agent="Nueva S.A."), rulings)
    assert (report.claims[0].decision, report.rulings) == (None, ())
    assert "under the agent Ficticia S.A." in caveats(report)


@pytest.mark.parametrize(
    "cell", [{"agent": "Otra S.A."}, {"subject": "ajena1"}, {"kind": "tower"}, {"year": 2024}]
)
def test_a_row_that_disagrees_with_its_id_is_refused(tmp_path, cell):
    (ruling,) = decide(check(claiming(tmp_path / "sent")), "accepted")
    path = write_csv(tmp_path / "r.csv", [ruling.model_copy(update=cell)])
    with pytest.raises(compliance.InputError, match="sorted without their ids") as error:
        check(tmp_path / "sent", path)
    assert error.value.problems[0].source == f"{path}:2"


def test_an_audit_refuses_rows_sorted_without_their_ids(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (beta,), (delta,) = (
        decide(check(claiming(tmp_path / "round" / name, agent=name)), "accepted")
        for name in ("beta", "delta")
    )
    swapped = [beta.model_copy(update={"claim": delta.claim}), delta.model_copy(update={"claim": beta.claim})]
    result = run(
        "audit", "round", "--out", "out", *ONLY, "--rulings", write_csv(Path("r.csv"), swapped), "--jobs", 1
    )
    assert (result.exit_code, "r.csv:2" in said(result), "r.csv:3" in said(result)) == (2, True, True)
    assert not list(Path("out").glob("*/report.*"))


def test_an_audit_keeps_one_agents_ruling_out_of_anothers_report(tmp_path):
    beta, _ = (claiming(tmp_path / "round" / name, owners=["Otra"], agent=name) for name in ("beta", "delta"))
    path = write_csv(tmp_path / "r.csv", decide(check(beta), "rejected"))
    run("audit", tmp_path / "round", "--out", tmp_path / "out", *ONLY, "--rulings", path, "--jobs", 1)
    reports = [(tmp_path / "out" / name / "report.json").read_text("utf-8") for name in ("beta", "delta")]
    assert [AUDITOR in report for report in reports] == [True, False]


@pytest.mark.parametrize("declared_mw", [70, 80])  # the claim is as it was, or has changed
def test_a_decision_left_in_an_earlier_workbook_is_named_at_every_run(tmp_path, declared_mw):
    def refile(rulings=()):
        return filing.file_rulings(tmp_path, [AgentClaims.of(check(tmp_path / "sent", rulings))], rulings)

    claiming(tmp_path / "sent")
    fill(tmp_path / refile().name, "Rejected", "Visita", AUDITOR)
    claiming(tmp_path / "sent", declared_mw, owners=("Ficticia", "Otra"))
    second = tmp_path / refile().name
    fill(second, "", "Por ver", "")
    assert [row["Decision"] for row in rows(second)] == [None, None]
    for _ in range(2):
        assert "Not applied: Ficticia S.A. (ajena0, owner: Rejected)" in refile().notes[-1]
    fill(second, "Accepted", "Escritura", AUDITOR)
    assert not any("Not applied" in note for note in refile(read_rulings([second])).notes)


@pytest.mark.parametrize(("decision", "then"), [("accepted", None), ("rejected", "rejected")])
def test_only_a_rejection_outlives_a_second_doubt(tmp_path, decision, then):
    only = ["cno512.a1.metered"]
    running = {"plant.metering": "meter.csv", "meter.csv": hours({"2024-05-06 19:00": 72.6})}
    now, old = build(tmp_path / "now", NEW | running), build(tmp_path / "old", {"declared_on": "2024-12-10"})
    rulings = decide(check(now, only=only), decision)
    report = check(now, rulings, only=only, previous=old)
    (claim,) = report.claims
    assert ("has generation" in claim.doubt, "had it in operation" in claim.doubt) == (True, True)
    assert (claim.decision, "has lapsed" in caveats(report)) == (then, then is None)
    anew = decide(check(now, only=only, previous=old), "accepted")
    assert check(now, anew, only=only, previous=old).claims[0].decision == "accepted"


@pytest.mark.parametrize(("pack", "only_warns"), [("hydrology", True), ("history", True), ("creg071", False)])
def test_binding_a_pack_that_can_only_warn_says_so(tmp_path, pack, only_warns):
    result = run("check", claiming(tmp_path), *ONLY, "--bind", pack, "--format", "json")
    (caveat,) = [each for each in json.loads(result.stdout)["caveats"] if each["code"] == "bound_pack"]
    assert ("can only warn" in caveat["message"]) == only_warns
