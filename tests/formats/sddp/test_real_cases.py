import json
from collections import Counter
from functools import cache

import numpy as np
import pytest

import compliance
from compliance.formats.sddp.exporter import export_sddp
from tests.formats.sddp.cases import answer, cut, lines_of

pytestmark = pytest.mark.xdist_group("sddp")  # one process, so that each case is imported once

# Every number in a record, at the manual's columns.
NUMBERS = [
    *((first, first + 3) for first in (1, 19, 24, 29, 34, 39, 111, *range(452, 528, 5), 540, 561, 566, 579)),
    *((first, first + 3) for first in (592, 605, 620)),
    *(
        (first, first + 6)
        for first in (*range(44, 101, 8), *range(116, 445, 8), 532, 545, 553, 571, 584, 597)
    ),
    *((first, first + 6) for first in (610, *range(627, 700, 8), *range(711, 784, 8), 793, 801)),
    *((first, first) for first in (618, 625, 709, 791)),
]


def test_paratec(real_data, tmp_path):
    answer("import", "paratec", real_data / "xm" / "PARATEC_embalses_2025-05-17.json", "--out", tmp_path)
    submission = compliance.load(tmp_path)
    assert len(submission.reservoirs) == 32
    assert sum(bool(reservoir.aggregate_of) for reservoir in submission.reservoirs) == 3
    assert sum(bool(reservoir.declared.max_guide_curve_hm3) for reservoir in submission.reservoirs) == 7
    report = compliance.check(submission)
    assert report.verdict == "incomplete"
    totals = [r for r in report.results if (r.rule, r.status) == ("physics.total_volume", "warning")]
    assert {r.subject: round(abs(r.declared - r.computed), 2) for r in totals} == {
        "prado": 226.82,
        "muna": 13.72,
    }


@pytest.fixture(scope="session")
def imported(real_data, tmp_path_factory):
    """A case's folder and its submission, by the case's name."""

    @cache
    def case(name):
        source, out = real_data / "sddp" / name, tmp_path_factory.mktemp(name)
        answer("import", "sddp", source, "--out", out)
        return source, compliance.load(out)

    return case


@pytest.mark.parametrize("name", ["brazil", "small"])
def test_a_case_exports_again_with_every_field(imported, name):
    source, submission = imported(name)
    files = {
        name: content.decode("latin-1").splitlines() for name, content in export_sddp(submission)[0].items()
    }
    assert set(files) == {path.name for path in source.glob("*.dat")} - {"sddp.dat"}
    records = [
        pair
        for path in source.glob("chidro*.dat")
        for pair in zip(files[path.name][1:], lines_of(path)[1:], strict=True)
    ]
    assert len(records) == {"brazil": 161, "small": 1}[source.name]
    for ours, theirs in records:
        assert ours[:32] == theirs[:32]
        assert [float(cut(ours, *c) or 0) for c in NUMBERS] == [float(cut(theirs, *c) or 0) for c in NUMBERS]
    for file in ("htopol.dat", "hinflw.dat"):
        assert files[file] == lines_of(source / file)


def simulated(submission, start, end):
    """Two years' results and their inflow in hm³: the whole record takes too long for a test."""
    settings = submission.simulation.model_validate({"start": start, "end": end})
    result = json.loads(compliance.simulate(submission.model_copy(update={"simulation": settings})).to_json())
    assert (result["months"][0], result["months"][-1]) == (start, end)
    records = (river.flows.frame.set_index("month")["flow_m3s"] for river in submission.rivers if river.flows)
    return result, sum(flows[start:end].sum() for flows in records) * 2.63


def test_brazil_has_flows_from_1931_to_2019_and_conserves_water(imported):
    source, submission = imported("brazil")
    assert sum(int((river.flows.frame["flow_m3s"] < 0).sum()) for river in submission.rivers) == 228
    assert (str(submission.simulation.start)[:7], str(submission.simulation.end)[:7]) == (
        "1931-01",
        "2019-12",
    )
    result, inflow_hm3 = simulated(submission, "2018-01", "2019-12")
    records = [text for path in source.glob("chidro*.dat") for text in lines_of(path)[1:]]
    assert len(result["plants"]) == sum(cut(text, 39, 42) != "1" for text in records) == 160  # one is future
    assert abs(result["balance_error_hm3"]) < 1e-9 * inflow_hm3
    assert np.isfinite([plant["energy_mwh"] for plant in result["plants"].values()]).all()


def test_what_check_finds_in_brazil_is_what_its_files_say(imported):
    source, submission = imported("brazil")
    records = [text for path in source.glob("chidro*.dat") for text in lines_of(path)[1:]]
    figures = [[float(cut(text, first, first + 6)) for first in (44, 52, 68)] for text in records]
    failed = Counter(
        r.rule for r in compliance.check(submission, only="cno512").results if r.status == "fail"
    )
    assert failed == {"cno512.a1.whole_mw": 62, "cno512.a7.generation_arc": 133}  # as the docs say
    assert sum(mw == 0 or (mw >= 20 and mw % 1 > 0) for mw, _, _ in figures) == 62
    assert sum(factor > 0 and abs(flow * factor / mw - 1) > 0.005 for mw, factor, flow in figures) == 133


def test_brazil_2026_simulates_without_its_future_plants(imported):
    _, submission = imported("brazil_2026")
    future = {plant.id for plant in submission.plants if plant.sddp.get("future")}
    assert (len(submission.plants), len(future)) == (176, 8)
    result, inflow_hm3 = simulated(submission, "2018-01", "2019-12")
    assert not any(np.any(plant["energy_mwh"]) for id, plant in result["plants"].items() if id in future)
    assert abs(result["balance_error_hm3"]) < 1e-9 * inflow_hm3


def history(folder_files):
    """Each plant's numbers at the start of 2025, and each later change, from the text of the files."""
    states, later = {}, {}
    for name in sorted(name for name in folder_files if name[1:6] == "hidro"):
        day = ""
        for text in folder_files[name][1:]:
            if text.startswith("MOD"):
                day = text[11:15] + text[8:10] + text[5:7]
            elif not text.startswith("!"):
                spans = [span for span in NUMBERS if span[1] <= 791 or not day]
                numbers = {span: float(cut(text, *span)) for span in spans if cut(text, *span)}
                if day > "20250101":
                    later[name, day, text[:4]] = numbers, text[791:].strip()
                else:
                    states.setdefault(text[:4], dict.fromkeys(NUMBERS, 0.0)).update(numbers)
                    states[text[:4]].setdefault("tail", text[807:])
    return states, later


def test_brazil_2026_exports_again_with_every_field_and_later_change(imported):
    source, submission = imported("brazil_2026")
    files = {name: data.decode("latin-1").splitlines() for name, data in export_sddp(submission)[0].items()}
    states, later = history({path.name: lines_of(path) for path in source.glob("*.dat")})
    assert (len(states), len(later)) == (176, 938)
    assert history(files) == (states, later)


def test_real_vesp_files_hold_the_highest_storage_allowed(real_data):
    """Outside the flood season most give the maximum volume, where an empty space would be zero."""
    source, highest = real_data / "sddp" / "brazil_2026", []
    for path in source.glob("vesp*.dat"):
        tops = {
            int(r[:4]): float(cut(r, 84, 90)) for r in lines_of(source / f"chidro{path.stem[-2:]}.dat")[1:]
        }
        for block in "\n".join(lines_of(path)).split("**** Planta:")[1:]:
            name, _, *years = block.strip("\n").split("\n")
            shares = np.array([text.split()[1:] for text in years], float) / tops[int(name[:5])]
            assert shares.min() > 0.5
            highest.append(round(shares.max(), 4))
    assert (len(highest), highest.count(1), max(highest)) == (31, 27, 1)
