"""The edited copy of a YAML submission differs only where a declared value changed."""

import pytest

from compliance import load
from compliance.core.files import open_files
from compliance.formats.editing import with_declared
from compliance.formats.loading import read_submission

HEAD = "# Año hidrológico\nformat: 1\nagent: {name: Ficticia}\ndeclared_on: 2025-12-10\n"
CAPACITY = {"a": {"net_capacity_mw": 74.0}}


def edited(folder, content, changes):
    (folder / "submission.yaml").write_bytes(content)
    files = open_files(folder)
    read_submission(files)
    return with_declared(files, changes)["submission.yaml"]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "- id: a\n  declared:\n    net_capacity_mw:   80  # MW\n",
            "- id: a\n  declared:\n    net_capacity_mw:   74  # MW\n",
        ),
        ("- id: a  # uno\n# fin\n", "- id: a  # uno\n  declared:\n    net_capacity_mw: 74\n# fin\n"),
        ("- id: a", "- id: a\n  declared:\n    net_capacity_mw: 74"),
        (
            "- id: a\n  declared:  # falta\n  name: A\n",
            "- id: a\n  declared:  # falta\n    net_capacity_mw: 74\n  name: A\n",
        ),
        (
            "- id: a\n  declared:\n    net_capacity_mw:  # MW\n\n- id: b\n",
            "- id: a\n  declared:\n    net_capacity_mw: 74  # MW\n\n- id: b\n",
        ),
        (
            "- id: a\n  declared:\n       generation_arc_m3s:\t\n- id: b\n",
            "- id: a\n  declared:\n       generation_arc_m3s:\t\n       net_capacity_mw: 74\n- id: b\n",
        ),
        ("- {id: a, declared: ~}\n", "- {id: a, declared: {net_capacity_mw: 74}}\n"),
        ("- {id: a, declared: {}}\n", "- {id: a, declared: {net_capacity_mw: 74}}\n"),
        ("- {id: a, declared}\n", "- {id: a, declared: {net_capacity_mw: 74}}\n"),
        ("- {id: a, name: }\n", "- {id: a, name: , declared: {net_capacity_mw: 74} }\n"),
        ("- {id: a,}\n", "- {id: a, declared: {net_capacity_mw: 74},}\n"),
        ("  [id: a]\n", "  [{id: a, declared: {net_capacity_mw: 74}}]\n"),
        (
            "- id: a\n  name: |\n    Alto\n\n- id: b\n",
            "- id: a\n  name: |\n    Alto\n  declared:\n    net_capacity_mw: 74\n\n- id: b\n",
        ),
        (
            "- {id: b, declared: &d {generation_arc_m3s: 3}}\n- {id: a, declared: *d}\n",
            "- {id: b, declared: &d {generation_arc_m3s: 3}}\n"
            "- {id: a, declared: {generation_arc_m3s: 3, net_capacity_mw: 74}}\n",
        ),
        (
            "- id: a\n  declared: &d\n    generation_arc_m3s: 3 # x\n- {id: b, declared: *d}\n",
            "- id: a\n  declared: &d\n    generation_arc_m3s: 3 # x\n    net_capacity_mw: 74\n"
            "- {id: b, declared: {generation_arc_m3s: 3}}\n",
        ),
        (
            "- {id: a, declared: {net_capacity_mw: &c 80}, connection_contract_mw: *c}\n",
            "- {id: a, declared: {net_capacity_mw: 74}, connection_contract_mw: 80}\n",
        ),
        (
            "- &p {id: a, declared: {net_capacity_mw: 80}}\n- {<<: *p, id: b, declared: {}}\n",
            "- &p {id: a, declared: {net_capacity_mw: 74}}\n- {<<: *p, id: b, declared: {}}\n",
        ),
        (
            "- &p {id: a, efficiency: 0.9}\n- {<<: *p, id: b}\n",
            "- &p {id: a, efficiency: 0.9, declared: {net_capacity_mw: 74}}\n"
            "- {<<: {id: a, efficiency: 0.9}, id: b}\n",
        ),
        (
            "- &p {id: b, declared: {generation_arc_m3s: 3}}\n- {<<: *p, id: a}\n",
            "- &p {id: b, declared: {generation_arc_m3s: 3}}\n"
            "- {<<: *p, id: a, declared: {generation_arc_m3s: 3, net_capacity_mw: 74}}\n",
        ),
    ],
)
def test_only_the_value_changes(tmp_path, before, after):
    assert (
        edited(tmp_path, f"{HEAD}plants:\n{before}".encode(), CAPACITY).decode() == f"{HEAD}plants:\n{after}"
    )


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"), ("\ufeff", "utf-16-be"), ("", "cp1252")],
)
def test_the_encoding_and_line_ends_are_kept(tmp_path, mark, encoding, newline):
    def saved(text):
        return f"{mark}{HEAD}plants:\n- id: a\n{text}".replace("\n", newline).encode(encoding)

    assert edited(tmp_path, saved(""), CAPACITY) == saved("  declared:\n    net_capacity_mw: 74\n")


def test_months_keep_their_comments_and_equal_months_stay_one_number(tmp_path):
    months = "".join(f"    - 1  # mes {month}\n" for month in range(12))
    text = f"{HEAD}reservoirs:\n- id: a\n  declared:\n    flood_volume_hm3:\n{months}"
    text += "    min_guide_curve_hm3: 1\n"
    changes = {
        "flood_volume_hm3": 2.0,
        "min_guide_curve_hm3": (3.0,) * 12,
        "max_guide_curve_hm3": (4.5,) * 11 + (5.0,),
    }
    expected = text.replace("- 1 ", "- 2 ").replace("curve_hm3: 1", "curve_hm3: 3")
    expected += f"    max_guide_curve_hm3: [{'4.5, ' * 11}5]\n"
    assert edited(tmp_path, text.encode(), {"a": changes}).decode() == expected


def test_the_copy_holds_the_tables_and_loads(tmp_path):
    survey = b"level_m,volume_hm3\n100,0\n110,5\n"
    (tmp_path / "survey.csv").write_bytes(survey)
    (tmp_path / "unused.txt").write_bytes(b"x")
    (tmp_path / "submission.yaml").write_bytes(
        f"{HEAD}reservoirs: [{{id: a, bathymetry: survey.csv}}]".encode()
    )
    files = open_files(tmp_path)
    read_submission(files)
    copy = with_declared(files, {"a": {"dead_volume_hm3": 0.00001}})
    assert list(copy) == ["submission.yaml", "survey.csv"]
    assert copy["survey.csv"] == survey
    (tmp_path / "submission.yaml").write_bytes(copy["submission.yaml"])
    assert load(tmp_path).reservoirs[0].declared.dead_volume_hm3 == 0.00001
