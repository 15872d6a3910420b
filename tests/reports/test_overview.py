"""The table of declared parameters, and what the report says of advice and assumptions."""

import compliance
from compliance.reports.document import compose
from compliance.reports.files import report_files
from compliance.reports.parameters import declared_parameters
from tests.reports.support import PLANT, cascade, pdf_text
from tests.reports.unread import unread_pdfs
from tests.support import run


def test_each_declared_figure_has_one_row_with_its_worst_binding_result(tmp_path):
    report = compliance.check(cascade(tmp_path, {"dead_volume_hm3": 12}), only=["cno512.a1", "cno512.a14"])
    rows = {row.declared: (row.computed, row.difference, row.status) for row in declared_parameters(report)}
    assert rows[12] == (10, 2, "fail")  # the survey has 10 hm³ at the minimum physical level
    assert rows[74] == (70, 4, "fail")  # the contract, though the meter was not evaluated
    assert rows[12000.5] == (None, None, None)  # no rule that was run checks it
    assert len(declared_parameters(report)) == 10


def test_a_gap_hides_no_computed_figure_and_is_never_shown_as_a_pass(tmp_path):
    report = compliance.check(cascade(tmp_path, plants=[PLANT | {"declared": {"net_capacity_mw": 65}}]))
    rows = {row.label: row for row in declared_parameters(report)}
    capacity = next(row for row in rows.values() if row.unit == "MW")
    assert (capacity.status, capacity.computed, capacity.computed_by) == (
        "not_evaluated",
        70,
        "cno512.a1.contract",
    )
    assert (rows["Flood volume"].status, rows["Flood volume"].rule) == ("not_evaluated", "cno512.a4.study")


def test_advice_that_lacked_its_data_is_counted_and_not_set_out(tmp_path):
    report = compliance.check(cascade(tmp_path), only=["creg071"])
    gaps = sum(result.status == "not_evaluated" for result in report.results)
    chapters = compose(report, b"").chapters
    assert gaps == sum(len(rules.split(", ")) for chapter in chapters for rules, _ in chapter.gaps) > 0
    assert "not_evaluated" not in {finding.badge.status for c in chapters for finding in c.findings}
    shown = run("check", tmp_path, "--only", "creg071").stdout
    assert (f"creg071 {gaps}\n" in shown, "NOT EVALUATED" in shown) == (True, False)
    assert "NOT EVALUATED" in run("check", tmp_path, "--only", "creg071", "--bind", "creg071").stdout


def test_the_terminal_asks_once_for_what_holds_up_several_rules(tmp_path):
    shown = run("check", cascade(tmp_path, reservoir={"owner": "Otra S.A."}), "--only", "cno512").stdout
    assert (shown.count("NOT EVALUATED  embalse"), "cno512.a14.dead_volume" in shown) == (1, True)


def test_an_assumption_shows_beside_the_verdict(tmp_path):
    (cascade(tmp_path) / "survey.csv").write_text("Cota,Volumen\n1000,0\n1010,10\n1050,200\n")
    report = compliance.check(tmp_path, only=["cno512.a14"])
    assumption = report.submission.tables[0].assumptions[0]
    assert f"Assumed: survey.csv: {assumption}" in " ".join(
        run("check", tmp_path, "--only", "cno512.a14").stdout.split()
    )
    with unread_pdfs():
        assert "Assumed in reading" in report_files(report)["report.html"].decode().partition("<h2>")[0]


def test_an_asset_that_only_the_previous_declaration_has_is_shown(tmp_path):
    before = cascade(tmp_path / "before", plants=[PLANT, PLANT | {"id": "retirada"}])
    report = compliance.check(cascade(tmp_path / "now"), previous=before, only=["history"])
    chapter = compose(report, b"").chapters[-1]
    assert (chapter.name, chapter.about, chapter.badge.status) == (
        "retirada",
        "Of the previous declaration",
        "warning",
    )
    assert "Of the previous declaration" in pdf_text(report_files(report)["report.pdf"])
