"""Unusable input gives exit 2 and every problem, each with its place."""

import errno
import json

import pytest

import compliance
from tests.rules.world import AGGREGATE, ASSETS, CHAIN, build, wide
from tests.support import run

HEAD = "format: 1\nagent: {name: Ficticia}\ndeclared_on: 2025-12-10\n"


def problems(path):
    result = run("check", path, "--format", "json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["verdict"]) == (2, "invalid")
    return [(problem["source"], problem["message"]) for problem in answer["problems"]]


def document(folder, text, encoding="utf-8"):
    (folder / "submission.yaml").write_bytes(text.encode(encoding))
    return folder


def test_all_problems_come_at_once_in_order(tmp_path):
    (tmp_path / "survey.csv").write_text("level_m,volume_hm3\n1,1\n2,5\n3,4\n4,9\n", encoding="utf-8")
    text = """reservoirs:
  - id: lake
    bathymetry: survey.csv
    spil_level_m: 3
    spills_to: plant
    declared: {dead_volume_hm3: .nan}
plants:
  - id: plant
    draws_from: laek
    discharges_to: lake
    metering: gone.csv
"""
    found = problems(document(tmp_path, HEAD + text))
    for place, words in [
        ("submission.yaml:7", "Did you mean spill_level_m"),
        ("submission.yaml:9", "Write a number"),
        ("submission.yaml:12", "Did you mean lake"),
        ("submission.yaml:14", "gone.csv"),
        ("submission.yaml:", "loop"),
        ("survey.csv:4", ""),
    ]:
        assert any(source.startswith(place) and words in message for source, message in found), (place, found)
    assert len(found) == 6


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "not a submission"),
        ("- a\n", 1, "not a submission"),
        (HEAD.replace("format: 1", "format: 2"), 1, "upgrade"),
        (HEAD.replace("2025-12-10", "10/12/2025"), 3, "ambiguous"),
        (HEAD.replace("2025-12-10", "2025-02-30"), 3, "YYYY-MM-DD"),
        (HEAD.replace("agent: {name: Ficticia}\n", ""), 1, "agent: It is required"),
        (HEAD + "declared_on: 2025-12-11\n", 4, "already given"),
        (HEAD + "plants:\n\t- id: a\n", 5, "tabs"),
        (HEAD + "plants: [\n", 5, "breaks here"),
        (HEAD + "plants: {id: a}\n", 4, "list"),
        (HEAD + "plants: !!python/object/apply:os.getcwd []\n", 4, "Tags"),
        (HEAD + "plants: *nothing\n", 4, "refers to nothing"),
        (HEAD + "---\nformat: 1\n", 4, "second document"),
        (HEAD + "plants: " + "[" * 30 + "]" * 30, 4, "levels deep"),
        (HEAD + "plants:\n- id: a\n  net_capacity_mw: 3\n", 6, "under declared"),
        (HEAD + "plants:\n- id: a\n  connection_contract_mw: 1,240\n", 6, "Write 1240 or 1.240"),
        (HEAD + "plants:\n- id: a\n  connection_contract_mw: 75 MW\n", 6, "number alone"),
        (HEAD + "plants:\n- id: a\n  connection_contract_mw: 0\n", 6, "above 0"),
        (HEAD + "plants:\n- id: a\n  efficiency: 88\n", 6, "at most 1"),
        (HEAD + "plants:\n- id: a\n  penstock_flows_m3s: [1,5, 2,5]\n", 6, "decimals with a dot"),
        (HEAD + "plants:\n- id: a\n  declared: {net_capacity_mw: 7,5}\n", 6, "decimals with a dot"),
        (HEAD + "plants:\n- id: a\nrivers:\n- id: a\n", 7, "already used"),
        (HEAD + "reservoirs:\n- id: a\n  evaporation_mm: [1, 2]\n", 6, "there are 2"),
        (HEAD + "reservoirs:\n- id: a\n  flood_control: maybe\n", 6, "yes or no"),
        (HEAD + "reservoirs:\n- id: a\n  licence_requires: flood\n", 6, "flood_volume"),
    ],
)
def test_a_faulty_document(tmp_path, text, line, words):
    ((source, message),) = problems(document(tmp_path, text))
    assert source == f"submission.yaml:{line}"
    assert words in message


def test_aliases_cannot_blow_up(tmp_path):
    levels = "".join(f"k{i + 1}: &k{i + 1} [{', '.join([f'*k{i}'] * 9)}]\n" for i in range(12))
    assert "Aliases" in problems(document(tmp_path, HEAD + "k0: &k0 [x]\n" + levels))[0][1]


TWIN = ASSETS["plant"] | {"meter_code": "TWIN", "metering": None}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"twin": TWIN | {"meter_code": "plnt"}}, "also claimed"),
        ({"twin": TWIN | {"metering": "meter.csv"}}, "same metering"),
        (
            {
                "meter.csv": wide(("2024-05-06", "PLANTA", "PLNT", 73), ("2024-05-07", "PLANTA", "PLNT", 9)),
                "cut.csv": wide(("2024-05-06", "PLANTA", "PLNT", 73)),
                "twin": TWIN | {"meter_code": None, "metering": {"file": "cut.csv", "select": "planta"}},
            },
            "same metering",
        ),
        (CHAIN | {"chain.plants": ["plant"]}, "two plants or more"),
        (CHAIN | {"chain.plants": ["plant", "plant"]}, "once"),
        (AGGREGATE | {"both.aggregate_of": ["lake", "lake"]}, "twice"),
        (AGGREGATE | {"both.aggregate_of": ["both"]}, "holds itself"),
        (AGGREGATE | {"both.spill_level_m": 3}, "An aggregate has no spill_level_m"),
        ({"lake.intakes.0.diameter_m": 4, "lake.intakes.0.width_m": None}, "not both"),
        ({"lake.intakes.0.submergence_m": 1}, "own_study"),
        ({"lake.intakes.0.units": "u3"}, "no unit u3"),
        (AGGREGATE | {"plant.draws_from": "pond"}, "Name a plant that this intake feeds"),
        ({"plant.outages": [{"units": "u1", "start": "2024-02-01", "end": "2024-01-31"}]}, "ends before"),
        ({"creek.principal": "lake"}, "among rivers"),
    ],
)
def test_claims_that_contradict_each_other(tmp_path, changes, words):
    ((source, message),) = problems(build(tmp_path, changes))
    assert source.startswith("submission.yaml:")
    assert words in message


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_document_as_windows_saves_it_and_people_type_it(tmp_path, encoding):
    text = """format: 1
agent: {name: Compañía, code: 010}
declared_on: 25/12/2025
reservoirs:
  - id: NO
    flood_control: Sí
    spill_level_m: 1.055,5
    bathymetry:
"""
    submission = compliance.load(document(tmp_path, text.replace("\n", "\r\n"), encoding))
    (lake,) = submission.reservoirs
    assert (submission.agent.name, submission.agent.code, str(submission.declared_on)) == (
        "Compañía",
        "010",
        "2025-12-25",
    )
    assert (lake.id, lake.flood_control, lake.spill_level_m, lake.bathymetry) == ("NO", True, 1055.5, None)


def test_a_missing_submission_is_named_on_standard_error(tmp_path):
    result = run("check", tmp_path / "gone", "--lang", "es")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "gone" in result.stderr.replace("\n", "")
    assert "Archivos con errores" in result.stderr


def test_a_fault_in_the_previous_declaration_is_not_laid_on_this_one(tmp_path):
    result = run("check", build(tmp_path / "now"), "--previous", document(tmp_path, HEAD + "plants: 3\n"))
    assert result.stderr.startswith("--previous: submission.yaml:4\n")


def test_a_folder_that_may_not_be_read_is_not_taken_for_an_empty_one(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Permission denied")

    build(tmp_path)
    monkeypatch.setattr("compliance.core.files.os.scandir", refuse)
    assert "permission denied" in problems(tmp_path)[0][1]
