"""Against the ENFICC that XM verified, in kWh a day, with nothing fitted."""

import pytest

import compliance
from compliance.studies.enficc.study import study
from tests.support import result_of


def test_betania_and_its_additional_energy_in_july(real_data):
    submission = compliance.load(real_data / "xm" / "enficc" / "quimbo_betania")
    declaring = submission.declaring("CHBG", {"enficc_kwh_per_day": 4_368_371})
    result = result_of(compliance.check(declaring, only="creg071.enficc"), "creg071.enficc", "CHBG")
    assert (result.status, result.computed) == ("pass", 4_368_371)
    additional = study(declaring, "CHBG").additional_kwh_per_day("CHBG")
    assert [kwh for month, kwh in additional.items() if month.endswith("-07")] == [2_198_759]


@pytest.mark.parametrize(("kwh_per_day", "status"), [(1_556_587, "pass"), (1_556_588, "fail")])
def test_salvajina_at_95_percent(real_data, kwh_per_day, status):
    submission = compliance.load(real_data / "xm" / "enficc" / "salvajina")
    declaring = submission.declaring("SLVJ", {"enficc_kwh_per_day": kwh_per_day, "enficc_pss_pct": 95})
    report = compliance.check(declaring, only="creg071.enficc", bind="creg071")
    assert result_of(report, "creg071.enficc").status == status


@pytest.mark.parametrize(
    ("folder", "id", "verified"),
    [
        ("quimbo_betania", "QUI1", 4_846_529),
        ("urra", "URA1", 2_127_258),
        ("guavio", "GVIO", 12_093_027),
        ("chivor", "CHVR", 8_021_002),
        ("alban", "ALBG", 2_060_981),
    ],
)
def test_the_bases_of_the_others_are_within_five_percent(real_data, folder, id, verified):
    report = compliance.check(real_data / "xm" / "enficc" / folder, only="creg071.enficc")
    bases = {entry.subject: entry.base_kwh_per_day for entry in report.firm_energy}
    assert bases[id] == pytest.approx(verified, rel=0.05)
