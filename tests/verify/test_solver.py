"""A report whose results rest on the solver."""

import shutil
import sysconfig

import highspy
import pytest

from tests.simulator.test_search import on_its_head
from tests.verify.test_recheck import misreport, sign_again, verify


def halve_the_firm_energy(report):
    (result,) = [result for result in report["results"] if result["rule"] == "operation.firm_energy"]
    result["computed"] /= 2


ON_ANOTHER_SYSTEM = f"HiGHS {highspy.Highs().version()}, aix-ppc64"


@pytest.mark.parametrize(
    "other", [{"solver": "HiGHS 1.8.0"}, {"solver": None}, {"solver": ON_ANOTHER_SYSTEM}]
)
def test_another_solver_is_never_taken_for_tampering(workdir, other):
    shutil.rmtree(workdir / "submission")
    on_its_head(workdir / "submission", declared={"firm_energy_mwh_per_year": 1})
    sign_again("--only", "operation")
    signed = {path: path.read_bytes() for path in (workdir / "out").glob("report.json*")}
    named = f"(HiGHS {highspy.Highs().version()}, {sysconfig.get_platform()})"
    assert named in (workdir / "out/report.html").read_text(encoding="utf-8")
    misreport(workdir, halve_the_firm_energy)
    assert verify()[1]["results"] == "different"
    for path, content in signed.items():
        path.write_bytes(content)
    misreport(workdir, lambda report: report["tool"].update(other))
    assert verify()[0] == 0
    misreport(workdir, halve_the_firm_energy)
    code, answer = verify()
    assert (code, answer["results"]) == (3, "inconclusive")
