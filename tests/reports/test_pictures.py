import random
import re
from dataclasses import replace
from itertools import combinations

import pytest

import compliance
from compliance.reports.drawing import BLUE, RED
from compliance.reports.files import report_files
from compliance.reports.pictures import pictures_of
from compliance.reports.pictures.cascade import draw_cascade
from compliance.reports.pictures.network import arrange
from tests.reports.support import (
    INTAKE,
    RESERVOIR,
    assert_sound,
    cascade,
    labels,
    numbers,
    outlines,
    pdf_pages,
)
from tests.support import write_submission


def pictures(folder, **changes):
    drawn = pictures_of("embalse", compliance.load(cascade(folder, **changes)))
    return {picture.title.split()[0]: picture for picture in drawn}


def test_the_survey_shows_the_surveyed_volumes_not_the_declared_ones(tmp_path):
    picture = pictures(tmp_path, declared={"dead_volume_hm3": 99, "useful_volume_hm3": 1})["Survey"]
    assert {
        "Dead volume: 10 hm³",
        "Minimum technical volume: 20 hm³",
        "Useful volume: 12,000.5 hm³",
        "Maximum technical volume: 12,020.5 hm³",
    } <= labels(picture).keys()
    lines = [numbers(line)[1] for line in outlines(picture, **{"stroke-dasharray": "5 3"})]
    assert lines == [labels(picture)[tick][1] for tick in ("1010", "1020", "1040")]


def test_a_level_outside_the_survey_is_named_and_bounds_no_volume(tmp_path):
    shown = labels(pictures(tmp_path, declared={"max_physical_level_m": 1060})["Survey"])
    assert "1060 m, outside the survey" in shown
    assert [label for label in shown if "volume:" in label] == [
        "Dead volume: 10 hm³",
        "Minimum technical volume: 20 hm³",
    ]


def test_the_survey_shows_a_restriction(tmp_path):
    picture = pictures(tmp_path, reservoir={"restriction": {"level_m": 1030, "source": "ANLA"}})["Survey"]
    (line,) = outlines(picture, stroke=RED, **{"stroke-dasharray": "2 2"})
    assert numbers(line)[1] == labels(picture)["1030"][1]
    assert {"Restricted level", "1030 m"} <= labels(picture).keys()
    assert "as the agent states" in picture.caption


def test_a_phone_loses_no_level_and_no_volume(tmp_path):
    for picture in pictures(tmp_path).values():
        worded = {label for label in labels(picture) if " " in label}
        assert worded <= labels(replace(picture, svg=picture.narrow_svg())).keys()


def test_the_section_gives_every_formula(tmp_path):
    """v = 3 m/s, d = 4 m, Fr = 0.4789. Gordon: 0.5434 and 0.7245 times 6. The others lose d ÷ 2."""
    assert {
        "Top: 1014 m",
        "Invert: 1010 m",
        "1017.26 m, with S = 3.26 m",
        "1018.347 m, with S = 4.347 m (chosen)",
        "1020.406 m, with S = 6.406 m",  # 4 (1 + 2.3 Fr) − 2
        "1017.831 m, with S = 3.831 m",  # 4 (2 Fr + 0.5) − 2
        "Declared: 1020 m",
    } <= labels(pictures(tmp_path)["Section"]).keys()


def test_the_most_demanding_intake_is_the_one_drawn(tmp_path):
    shaft = {"id": "pozo", "orientation": "vertical", "invert_level_m": 1016, "diameter_m": 2}
    shaft |= {"method": "own_study", "submergence_m": 3}
    unknown = INTAKE | {"id": "otra", "design_flow_m3s": None}
    picture = pictures(tmp_path, reservoir={"intakes": [INTAKE, shaft, unknown]})["Section"]
    assert "pozo" in picture.title
    assert "2 of 3" in picture.caption
    assert {"Lip: 1016 m", "1019 m, with S = 3 m (chosen)"} <= labels(picture).keys()


def test_a_tower_is_drawn_as_its_lowest_port_with_the_whole_flow(tmp_path):
    """36 m³/s asks for 4.347 m, as above. The low port's own 12 m³/s would ask for a third of that."""
    high = INTAKE | {"id": "alta", "invert_level_m": 1030, "tower": "torre"}
    low = INTAKE | {"id": "baja", "design_flow_m3s": 12, "tower": "torre"}
    aqueduct = INTAKE | {"id": "acueducto", "invert_level_m": 1035, "for_generation": False}
    picture = pictures(tmp_path, reservoir={"intakes": [high, low, aqueduct]})["Section"]
    assert "baja" in picture.title
    assert "1018.347 m, with S = 4.347 m (chosen)" in labels(picture)
    assert "lowest port of the tower “torre”" in picture.caption
    assert "not to serve generation" in picture.caption
    assert "highest level" not in picture.caption


def test_flood_space_hangs_from_the_maximum_technical_volume(tmp_path):
    declared = {
        "max_technical_volume_hm3": 100,
        "min_guide_curve_hm3": 30,
        "flood_volume_hm3": [0] * 11 + [20],
    }
    picture = pictures(tmp_path, declared=declared)["Guide"]
    (band,) = outlines(picture, fill=BLUE)
    assert set(numbers(band)[1::2]) == {labels(picture)["100"][1], labels(picture)["80"][1]}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"reservoir": {"bathymetry": None}}, ["Section", "Guide"]),
        ({"reservoir": {"intakes": None}}, ["Survey", "Guide"]),
        ({"reservoir": {"intakes": [INTAKE | {"for_generation": False}]}}, ["Survey", "Guide"]),
        ({"reservoir": {"regulation_over_one_day": False}}, ["Survey", "Guide"]),
        ({"declared": dict.fromkeys(RESERVOIR["declared"])}, ["Survey", "Section"]),
    ],
)
def test_a_picture_without_its_data_is_left_out(tmp_path, changes, expected):
    assert list(pictures(tmp_path, **changes)) == expected


@pytest.mark.parametrize("wrong", [-5, 0, 1e-300, 1e300, -1.7e308, 1.7e308, 1049, None])
def test_pictures_survive_wrong_declared_values(tmp_path, wrong):
    submission = compliance.load(cascade(tmp_path))
    (reservoir,) = submission.reservoirs
    wrongs = {
        key: (wrong,) * 12 if isinstance(value, tuple) and wrong is not None else wrong
        for key, value in reservoir.declared
        if value is not None
    }
    for changes in [wrongs, *({key: value} for key, value in wrongs.items())]:
        changed = reservoir.model_copy(update={"declared": reservoir.declared.model_copy(update=changes)})
        for picture in pictures_of("embalse", submission.replacing(changed)):
            assert_sound(picture)


@pytest.mark.parametrize("size_m", [1e-9, 0.01, 1e12])
@pytest.mark.parametrize("orientation", ["horizontal", "vertical"])
def test_the_section_survives_absurd_evidence(tmp_path, size_m, orientation):
    intake = INTAKE | {"height_m": size_m, "width_m": size_m, "orientation": orientation}
    assert_sound(pictures(tmp_path, reservoir={"intakes": [intake]})["Section"])


def test_the_layout_runs_downstream(tmp_path):
    rivers = [{"id": "rio", "flows_to": "embalse"}]
    (picture,) = draw_cascade(compliance.load(cascade(tmp_path, rivers=rivers)))
    at = labels(picture)
    assert at["rio"][1] < at["Embalse Ficticio"][1] < at["central"][1]
    assert "Plant · 74 MW" in at


def test_the_layout_marks_another_agents_asset(tmp_path):
    key = "Stated to be another agent's"
    (own,) = draw_cascade(compliance.load(cascade(tmp_path)))
    assert key not in labels(own)
    (picture,) = draw_cascade(compliance.load(cascade(tmp_path, reservoir={"owner": "Vecina"})))
    at = labels(picture)
    assert key in at
    assert "Reservoir · Belongs to Vecina · 12,000.5 hm³ useful" in at
    (ring,) = outlines(picture, **{"stroke-dasharray": "2 2"})
    assert numbers(ring)[1] == at["Embalse Ficticio"][1]


def test_long_owners_do_not_lengthen_a_full_sheet(tmp_path):
    rivers = [{"id": f"r{n}", "flows_to": "embalse", "owner": "Vecina " * 20} for n in range(30)]
    (picture,) = draw_cascade(compliance.load(cascade(tmp_path, rivers=rivers)))
    assert_sound(picture)


def test_the_pdf_sets_whole_labels_in_a_font_of_its_own(tmp_path):
    pdf = report_files(compliance.check(cascade(tmp_path)))["report.pdf"]
    text = " ".join(pdf_pages(pdf))
    assert "Maximum technical volume: 12,020.5 hm³" in text
    assert "1018.347 m, with S = 4.347 m (chosen)" in text
    assert not re.search(rb"/BaseFont ?/\w+\+(Arial|Helvetica|Liberation|DejaVuSans(?!Mono))", pdf)


def test_a_lone_plant_needs_no_layout(tmp_path):
    assert draw_cascade(compliance.load(write_submission(tmp_path, plants=[{"id": "sola"}]))) == []


def test_a_pump_may_lift_water_back(tmp_path):
    pumps = [{"id": "bomba", "from": "central", "to": "embalse"}]
    network = arrange(compliance.load(cascade(tmp_path, pumps=pumps)))
    assert list(network.rows) == ["bomba", "embalse", "central"]
    assert [(reach.source, reach.target) for reach in network.detours] == [("central", "bomba")]


def test_the_main_stem_keeps_its_lane_past_any_number_of_tributaries(tmp_path):
    """A random basin is too shallow to show it."""
    reservoirs = [{"id": f"r{n}", "spills_to": f"r{n - 1}" if n else None} for n in range(12)]
    rivers = [{"id": f"q{n}", "flows_to": f"r{n}"} for n in range(12)]
    lanes = arrange(compliance.load(write_submission(tmp_path, reservoirs=reservoirs, rivers=rivers))).lanes
    assert ({lanes[f"r{n}"] for n in range(12)}, max(lanes.values())) == ({0}, 1)


def test_160_plants_are_each_drawn_once_with_every_link(tmp_path):
    choose = random.Random(1).randrange
    below = [None, *(f"r{choose(n)}" for n in range(1, 160))]
    submission = compliance.load(
        write_submission(
            tmp_path,
            reservoirs=[{"id": f"r{n}", "spills_to": to} for n, to in enumerate(below)],
            plants=[
                {"id": f"p{n}", "draws_from": f"r{n}", "discharges_to": to} for n, to in enumerate(below)
            ],
        )
    )
    network = arrange(submission)
    assert len(network.trunks) + len(network.detours) == 160 + 2 * 159
    assert all(network.rows[reach.source] < network.rows[reach.target] for reach in network.trunks)
    assert max(network.lanes.values()) <= 8  # log₂ 320
    for (one, lane), (other, other_lane) in combinations(network.detours.items(), 2):
        first, second = sorted([network.rows[r.source], network.rows[r.target]] for r in (one, other))
        assert lane != other_lane or first[1] <= second[0]

    sheets = draw_cascade(submission)
    names = [label for sheet in sheets for label in labels(sheet) if label[1:].isdigit()]
    assert sorted(names) == sorted(asset.id for asset in submission.assets)
    for sheet in sheets:
        assert_sound(sheet)
