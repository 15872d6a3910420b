"""What the simulator refuses, and how."""

import itertools

import pytest

import compliance
from compliance.formats.conversion import as_workbook
from compliance.simulator import arithmetic, dispatch
from tests.simulator.cases import lake, monthly, plant, refusal, system, withdrawal
from tests.support import result_of

BY_HEAD = {"efficiency": 0.9, "energy_target_mwh": 30_000}
RIVER = {"id": "river", "flows": "flows.csv", "flows_to": "lake"}
FAULTS = {
    "gap": ({"flows": [1, None, None, 1, None, 1]}, "river lacks 2021-02 to 2021-03, 2021-05"),
    "past the record": ({"simulation": {"end": "2021-02"}}, "river lacks 2021-02"),
    "no period": ({"simulation": {"start": "2022-01"}}, "start in 2022-01 and end in 2021-01"),
    "gap in a target": (
        {
            "flows": [1, 1],
            "tables": {"t.csv": monthly([5], "energy_mwh")},
            "plants": [plant(energy_target_mwh="t.csv")],
        },
        "plant lacks 2021-02",
    ),
    "high start": ({"reservoirs": [lake(initial_level_m=150.01)]}, "lake cannot start 2021-01 at 150.01 m"),
    "low start": ({"reservoirs": [lake(initial_level_m=109.99)]}, "110 to 150 m"),
    "drowned": (
        {"flows": [0, 0, 0], "plants": [plant(tailwater_level_m=115, **BY_HEAD)]},
        "In 2021-02 the tailwater of plant is at or above the level of lake",
    ),
    "off the survey": ({"reservoirs": [lake(declared={"max_physical_level_m": 201})]}, "outside its survey"),
    "inverted": ({"reservoirs": [lake(declared={"max_physical_level_m": 109})]}, "above its maximum"),
    "no top": (
        {"reservoirs": [lake(declared={"max_physical_level_m": None})]},
        "declared.max_physical_level_m",
    ),
    "no datum": (
        {"reservoirs": [lake(declared={"min_physical_level_m": None, "min_guide_curve_hm3": 5})]},
        "declared.min_physical_level_m or declared.dead_volume_hm3",
    ),
    "no factor": (
        {"plants": [plant(conversion_factor_mw_per_m3s=None, energy_target_mwh=1)]},
        "conversion_factor_mw_per_m3s or efficiency + tailwater_level_m",
    ),
    "negative arc": ({"plants": [plant(declared={"generation_arc_m3s": -1})]}, "generation_arc_m3s = -1"),
    "return": ({"withdrawals": [withdrawal(1, returned=101)]}, "return_factor_pct = 101"),
    "river with no record": ({"rivers": [RIVER, {"id": "other", "flows_to": "lake"}]}, "other, give flows"),
    "spill to its own plant": (
        {"reservoirs": [lake(spills_to="plant")], "plants": [plant()]},
        "comes back to lake",
    ),
    "wild seepage": (
        {"reservoirs": [lake(seepage={"coefficient": 1, "datum_level_m": 0, "exponent": 1000})]},
        "exponent = 1000",
    ),
    "no inflows": ({"rivers": []}, "give a river its flows"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_simulate_names_the_fault_and_check_does_not_evaluate(tmp_path, fault):
    blocks, words = FAULTS[fault]
    folder = system(tmp_path, **{"withdrawals": [withdrawal(0)]} | blocks)
    problem = refusal("simulate", folder)
    assert problem.startswith("submission.yaml:")
    assert words in problem
    result = result_of(compliance.check(folder, only=["operation"]), "operation.demand_met")
    assert result.status == "not_evaluated"
    assert words in result.remedy


def test_all_faults_come_at_once(tmp_path):
    folder = system(
        tmp_path, [1, None, 1], reservoirs=[lake(initial_level_m=1)], withdrawals=[withdrawal(None)]
    )
    with pytest.raises(compliance.InputError) as caught:
        compliance.simulate(folder)
    assert len(caught.value.problems) == 3


def test_no_convergence_names_the_month_and_the_reservoir(tmp_path, monkeypatch):
    monkeypatch.setattr(arithmetic, "MAX_ITERATIONS", 1)
    folder = system(tmp_path, plants=[plant(tailwater_level_m=50, **BY_HEAD)])
    assert "lake does not converge in 2021-01" in refusal("simulate", folder)


def test_no_convergence_of_a_system_target(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "ENERGY_TOLERANCE", -1.0)
    folder = system(tmp_path, plants=[plant()], simulation={"system_energy_target_mwh": 1000})
    assert "from lake down, do not converge in 2021-01" in refusal("simulate", folder)


def test_a_pond_that_plain_iteration_would_swing_around_settles(tmp_path):
    # The seepage changes ten times faster than the storage.
    tables = {"seep.csv": "volume_hm3,flow_m3s\n0,0\n290,0\n310,200\n1000,200\n"}
    folder = system(tmp_path, [100], tables, reservoirs=[lake(seepage_curve="seep.csv")])
    assert compliance.simulate(folder).reservoirs["lake"]["volume_hm3"] == pytest.approx([300])


@pytest.mark.parametrize(
    "inflows",
    [{"rio": [1, 1]}, {"river": [1]}, {"river": [1, float("nan")]}, {"river": [[], []]}, {"river": "x"}],
)
def test_a_callers_own_inflows_are_checked(tmp_path, inflows):
    with pytest.raises(compliance.InputError, match="river"):
        compliance.simulate(system(tmp_path, [1, 1]), inflows=inflows)


@pytest.mark.parametrize("surveyed", [True, False])
def test_no_declared_value_makes_a_rule_raise(tmp_path, surveyed):
    curves = {"min_guide_curve_hm3": 100, "max_guide_curve_hm3": 400, "max_technical_volume_hm3": 450}
    keys = {"recorded_levels": "levels.csv", "outlet_capacity_m3s": 1, "initial_level_m": 130}
    energy = {"recorded_energy": "energy.csv", "tailwater_level_m": 50, "head_loss_s2_per_m5": 0.001}
    creek = {"id": "creek", "principal": "river", "method": "area_ratio", "declared": {"factors": 0.1}}
    submission = compliance.load(
        system(
            tmp_path,
            [20, 90, 0],
            {"levels.csv": monthly([130, 131], "level_m"), "energy.csv": monthly([9, 9, 9], "energy_mwh")},
            reservoirs=[lake(declared=curves, bathymetry="tank.csv" if surveyed else None, **keys)],
            plants=[plant(declared={"firm_energy_mwh_per_year": 1e5}, **energy, **BY_HEAD)],
            minor_series=[creek],
            conduits=[{"id": "canal", "from": "creek", "to": "lake", "design_flow_m3s": 1}],
            pumps=[{"id": "pump", "from": "creek", "to": "lake", "nameplate_flows_m3s": 1}],
            withdrawals=[withdrawal(1)],
        )
    )
    statuses = set()
    for asset in submission.assets:
        declared = getattr(asset, "declared", ())
        for (key, _), value in itertools.product(declared, (None, 0.0, -1.0, 1e-320, 1e12, 1e300, -1e300)):
            twelve = "tuple" in str(type(declared).model_fields[key].annotation) and value is not None
            wrong = declared.model_copy(update={key: (value,) * 12 if twelve else value})
            changed = submission.replacing(asset.model_copy(update={"declared": wrong}))
            statuses |= {result.status for result in compliance.check(changed, only=["operation"]).results}
    assert statuses == {"pass", "warning", "not_evaluated", "not_applicable"}


@pytest.mark.parametrize(
    "command",
    [
        ["simulate"],
        ["study", "firm-energy", "--system"],
        ["study", "recovery", "--reservoir", "lake", "--start", "2021-01", "--level", "120"],
        ["study", "storage-yield", "--plant", "plant", "--energy", "1"],
    ],
    ids=lambda command: command[:2][-1],
)
def test_a_workbooks_user_is_told_the_labels(tmp_path, command):
    plants = [plant(conversion_factor_mw_per_m3s=None, energy_target_mwh=1)]
    (book := tmp_path / "book.xlsx").write_bytes(
        as_workbook(compliance.load(system(tmp_path, plants=plants)))
    )
    assert "” or “Efficiency” + “Tailwater level (m)”." in refusal(*command, book)
