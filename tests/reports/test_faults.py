"""A wrong figure is told once, on page one and in the terminal, however many packs found it."""

import re

import compliance
from compliance.reports.files import report_files
from compliance.reports.summary import summarise
from tests.reports.support import PLANT, cascade, pdf_pages
from tests.support import SAMPLES, run, write_submission

FAULTY = SAMPLES / "faulty"


def test_two_packs_that_find_one_wrong_figure_make_one_entry():
    report = compliance.check(FAULTY, bind=["creg071"])
    failed = [result for result in report.results if result.status == "fail"]
    fixes = [fix for fix in summarise(report).fixes if fix.badge.status == "fail"]
    assert len(failed) == 7  # the JSON keeps them all
    assert [fix.heading.partition(" · ")[2] for fix in fixes] == [
        "Net effective capacity",
        "Minimum technical level",
        "Minimum technical volume",
        "Maximum technical volume",
    ]
    assert "Acuerdo CNO 512, Anexo 3 §2; Resolución CREG 071, Anexo 6 §6.3" in fixes[-1].origin
    assert fixes[-1].further == []


def test_the_terminal_merges_them_too_unless_verbose():
    shown = run("check", FAULTY).stdout
    assert shown.count("Maximum technical volume.") == 1
    assert "Likewise  creg071.max_technical_volume" in shown
    assert (
        "WARNING  embalse_turpial  creg071.max_technical_volume" in run("check", FAULTY, "--verbose").stdout
    )


def test_the_tightest_limit_leads_and_the_other_is_still_told(tmp_path):
    plant = PLANT | {"units": [{"id": "u1", "net_capacity_mw": 50}]}
    (fix,) = summarise(compliance.check(cascade(tmp_path, plants=[plant]), only=["cno512.a1"])).fixes
    assert "Declared: 74 MW. Computed: 52.5 MW." in fix.message  # the unit's 50 MW, and our 5 %
    assert fix.further == [
        "It exceeds the connection contract by 4 MW. Declare at most 70 MW, or correct the evidence.",
        "Missing: Metering. Give metering for central.",
    ]


def minor_plant(folder, **declared):
    """10 MW at the default 35 % give 10,000 × 0.35 × 24 = 84,000 kWh a day."""
    plant = {"id": "menor", "centrally_dispatched": False, "declared": {"net_capacity_mw": 10} | declared}
    return write_submission(folder, plants=[plant, {"id": "mayor", "declared": {"net_capacity_mw": 50}}])


def test_page_one_gives_each_base_beside_what_was_declared(tmp_path):
    report = compliance.check(minor_plant(tmp_path, enficc_kwh_per_day=90_000), lang="es")
    page = " ".join(pdf_pages(report_files(report)["report.pdf"])[0].split())
    assert "ENFICC), en kWh/día" in page
    assert re.search(r"menor.* 84\.000.* 90\.000.* \+6000", page)
    assert "mayor: sin ENFICC Base." in page


def test_the_terminal_gives_a_base_that_nobody_declared(tmp_path):
    assert re.search(r"menor +84,000 +— +—", run("check", minor_plant(tmp_path)).stdout)
