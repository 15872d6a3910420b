"""A cascade simulates the same after a trip through SDDP, or the export says what it lost."""

import json
import os
import random

import numpy as np
import pytest

import compliance
from compliance.formats.creg.topology import topology
from compliance.formats.sddp.exporter import export_sddp
from compliance.simulator.build import build
from compliance.studies.enficc.layout import CascadeLayout
from tests.simulator.cases import monthly
from tests.support import run, write_submission

SEEDS = range(int(os.environ.get("COMPLIANCE_CASCADES", 12)))
VOLUMES = {"min_technical_volume_hm3": 0, "max_technical_volume_hm3": 10}


def plant(id, arc_m3s, **links):
    declared = {"net_capacity_mw": arc_m3s, "generation_arc_m3s": arc_m3s}
    return {"id": id, **links, "conversion_factor_mw_per_m3s": 1, "declared": declared}


def cascade(seed):
    """Lakes with no plant, one or two, and run-of-river plants. A spill is named anywhere, or nowhere."""
    dice = random.Random(seed)
    places = [f"n{n}" for n in dice.sample(range(99), dice.randint(3, 6))]
    blocks, tables = {"rivers": [{"id": "sea"}], "reservoirs": [], "plants": []}, {}
    for index, id in enumerate(places):
        below = [*places[index + 1 : index + 3] * 2, "sea", None, None]
        tables[f"{id}.csv"] = monthly([dice.randint(5, 60) for _ in range(12)])
        blocks["rivers"].append({"id": f"{id}_river", "flows": f"{id}.csv", "flows_to": id})
        to, count = dice.choice(below), dice.choice([None, 0, 1, 2, 2])
        if count is None:
            blocks["plants"].append(plant(id, 20, discharges_to=to, spills_to=dice.choice(below)))
            continue
        spill = dice.choice([*below, *[None] * 5])
        blocks["reservoirs"].append({"id": id, "spills_to": spill, "declared": VOLUMES})
        for n in dice.sample(range(9), count):
            links = {"draws_from": id, "discharges_to": to, "spills_to": dice.choice(below)}
            blocks["plants"].append(plant(f"{id}_p{n}", dice.randint(5, 20), **links))
    blocks["rivers"].append({"id": "brook", "flows": f"{places[0]}.csv", "flows_to": "sea"})
    return blocks, tables


def through_sddp(source, folder):
    files, _ = export_sddp(compliance.load(source))
    (folder / "case").mkdir()
    for name, content in files.items():
        (folder / "case" / name).write_bytes(content)
    result = run("import", "sddp", folder / "case", "--out", folder / "back")
    assert result.exit_code == 0, result.output
    return folder / "back"


def turbined_m3s(folder):
    """By place. Two plants on one lake share its water in another way in SDDP, as the export says."""
    totals = {}
    for id, columns in compliance.simulate(folder).plants.items():
        place = id.replace("-", "_").split("_")[0]
        totals[place] = totals.get(place, 0) + np.asarray(columns["flow_m3s"])
    return totals


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_cascade_simulates_the_same_and_enficc_routes_it_alike(tmp_path, seed):
    blocks, tables = cascade(seed)
    source = write_submission(tmp_path / "in", tables, **blocks)
    before, after = turbined_m3s(source), turbined_m3s(through_sddp(source, tmp_path))
    for place, flows_m3s in before.items():
        assert after[place] == pytest.approx(flows_m3s, abs=1e-6), place
    submission = compliance.load(source)
    sites = CascadeLayout(submission).sites
    assert all(sites[id].to == node.to for id, node in build(submission).network.nodes.items())


def second_plant_spills(folder, lake=None, first=None, **blocks):
    """Of the river's 40 m³/s, a and b turbine 5 each, and only b says that the rest goes to c."""
    plants = [
        plant("a", 5, draws_from="alto") | (first or {}),
        plant("b", 5, draws_from="alto", spills_to="bajo"),
        plant("c", 50, draws_from="bajo"),
    ]
    return write_submission(
        folder,
        {"flows.csv": monthly([40] * 12)},
        rivers=[{"id": "rio", "flows": "flows.csv", "flows_to": "alto"}],
        reservoirs=[{"id": "alto", "declared": VOLUMES, **(lake or {})}, {"id": "bajo", "declared": VOLUMES}],
        plants=plants,
        **blocks,
    )


def test_a_spill_that_only_the_second_plant_names_is_kept_and_its_loss_is_seen(tmp_path):
    source = second_plant_spills(tmp_path / "in")
    back = through_sddp(source, tmp_path)
    assert turbined_m3s(back)["c"][-1] == pytest.approx(30)
    assert next(row for row in topology(compliance.load(source)).rows if row[1] == "alto")[-3] == "bajo"

    def differences():
        return json.loads(run("diff", source, back, "--format", "json").stdout)["differences"]

    assert differences() == []
    document = back / "submission.yaml"
    lines = document.read_text(encoding="utf-8").splitlines(keepends=True)
    document.write_text("".join(line for line in lines if "spills_to: c" not in line), encoding="utf-8")
    assert "spills_to" in json.dumps(differences())


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"lake": {"outlet_capacity_m3s": 0}}, "no place for outlet_capacity_m3s. Affects: alto."),
        ({"first": {"energy_target_mwh": 10}}, "no place for energy_target_mwh. Affects: a."),
        ({"simulation": {"system_energy_target_mwh": 10}}, "no place for system_energy_target_mwh"),
        ({"withdrawals": [{"id": "town", "from": "a", "declared": {"demand_m3s": 1}}]}, "or a tailrace"),
    ],
)
def test_the_export_says_what_it_lost(tmp_path, change, note):
    _, notes = export_sddp(compliance.load(second_plant_spills(tmp_path, **change)))
    assert note in " ".join(notes)
