"""A fault hides no other, and causes no other."""

import pytest

from compliance import InputError, check, load
from tests.formats.yaml.test_bad_input import HEAD, document, problems


def test_faults_inside_faulty_blocks_are_found(tmp_path):
    (tmp_path / "caudales.csv").write_text("month,flow_m3s\n2024-01,5\n", encoding="utf-8")
    text = """reservoirs:
  - id: lake
    intakes:
      - {id: a, orientation: sideways, invert_level_m: 1, method: knauss}
      - {id: b, orientation: vertical, invert_level_m: 1, method: knauss, plant: plnt}
      - {id: c, orientation: vertical, invert_level_m: 1, method: knauss, plant: plant, units: u9}
plants:
  - id: plant
    efficiency: 88
    units: [{id: u1}]
    outages:
      - {units: u1, start: someday, end: 2024-01-01}
      - {units: u1, start: 2024-02-01, end: 2024-01-01}
minor_series:
  - name: No id, principal or method
    flows: gone.csv
conduits:
  - {id: tunnel, to: nowhere}
"""
    expected = [
        (7, "sideways is not an option"),
        (8, "There is no plnt"),
        (9, "There is no unit u9"),
        (12, "at most 1"),
        (15, "Write a date"),
        (16, "ends before it starts"),
        (18, "id: It is required"),
        (18, "principal: It is required"),
        (18, "method: It is required"),
        (19, "The files with the submission are: caudales.csv."),
        (21, "from: It is required"),
        (21, "There is no nowhere"),
    ]
    found = problems(document(tmp_path, HEAD + text))
    assert [source for source, _ in found] == [f"submission.yaml:{line}" for line, _ in expected]
    assert all(words in message for (_, message), (_, words) in zip(found, expected, strict=True))


def test_a_fault_against_the_regulators_record_hides_no_other(tmp_path):
    record = tmp_path / "xm.csv"
    record.write_text("timestamp,code,resource,energy_kwh\n2025-01-01 10:00,FIC1,ALTO,5\n", encoding="utf-8")
    text = "plants:\n- {id: a, meter_code: FIC1, efficiency: 88}\n- {id: b, meter_code: ALTO}\n"
    with pytest.raises(InputError, match=r"(?s)at most 1.*same metering"):
        check(document(tmp_path, HEAD + text), metering=record)


def test_each_return_to_the_same_river_is_told_what_to_write(tmp_path):
    text = """rivers: [{id: river, flows_to: lake}]
reservoirs: [{id: lake, spills_to: river}]
plants: [{id: plant, draws_from: lake, discharges_to: river}]
"""
    found = problems(document(tmp_path, HEAD + text))
    assert [source for source, _ in found] == ["submission.yaml:5", "submission.yaml:6"]
    assert all("leave this blank" in message for _, message in found)
    assert load(document(tmp_path, HEAD + text.replace("_to: river", "_to: "))).plants


@pytest.mark.parametrize("typed", ["3 x 22", "[2 x 22, 22]", "22; 22; 22", "3*22"])
def test_a_count_repeats_a_figure(tmp_path, typed):
    text = f"plants:\n- id: a\n  penstock_flows_m3s: {typed}\n"
    assert load(document(tmp_path, HEAD + text)).plants[0].penstock_flows_m3s == (22, 22, 22)


@pytest.mark.parametrize("typed", ["22 x 3", "22,5 x 3", "0 x 22", "3 de 22", "22/22/22"])
def test_several_figures_are_never_told_to_be_one(tmp_path, typed):
    ((_, message),) = problems(document(tmp_path, f"{HEAD}plants:\n- id: a\n  penstock_flows_m3s: {typed}\n"))
    assert "Write one figure for each" in message
