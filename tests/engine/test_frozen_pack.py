"""Regulators copy `rules/cno512` to adapt it, so a copy of each release's must keep loading and judging."""

import compliance
from tests.support import ROOT, SAMPLES

PACK = ROOT / "tests" / "frozen" / "format1" / "cno512"


def checked(sample):
    return compliance.check(
        SAMPLES / sample, rules=PACK, only=["cno512"], previous=SAMPLES / sample, lang="es"
    )


def test_it_passes_the_compliant_sample():
    assert checked("compliant").verdict == "compliant"


def test_it_finds_the_faulty_samples_volume_in_its_own_spanish():
    (result,) = [r for r in checked("faulty").results if r.rule == "cno512.a3.max_technical_volume"]
    assert (result.status, result.declared, result.computed) == ("fail", 303, 289.5)
    assert "volumen" in result.title
