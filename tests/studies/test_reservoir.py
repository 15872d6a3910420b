"""The reservoir studies and the commands' output, against hand calculations."""

import json

import pandas as pd
import pytest

import compliance
from compliance.simulator.build import build
from compliance.studies.reservoir.firm_energy import firm_charts, firm_energy
from tests.simulator.cases import FEB, JAN, answer, lake, monthly, plant, refusal, system
from tests.support import SAMPLES, run

YEAR = 31.536  # hm³ for each m³/s
DRY_SUMMER = [90] * 5 + [0, 0, 0] + [90] * 4  # 92 days without water
SUMMER = 92 * 0.0864


def test_firm_energy_empties_the_reservoir_over_the_critical_period(tmp_path):
    folder = system(
        tmp_path, DRY_SUMMER, reservoirs=[lake(declared={"max_physical_level_m": 120})], plants=[plant()]
    )
    found = answer("study", "firm-energy", folder, "--plant", "plant")
    assert found["firm_energy_mwh_per_year"] == pytest.approx(100 / SUMMER * 8760, rel=1e-5)
    assert found["critical_period"] == {"start": "2021-06", "end": "2021-08"}
    assert "not CREG's ENFICC" in run("study", "firm-energy", folder, "--plant", "plant").stdout


@pytest.mark.parametrize("target", [[1, 3, *[0] * 10], "target.csv"])
def test_firm_energy_is_shaped_like_the_target(tmp_path, target):
    tables = {"target.csv": monthly([10, 30], "energy_mwh")}
    folder = system(tmp_path, [90, 90], tables, plants=[plant(energy_target_mwh=target)])
    found = answer("study", "firm-energy", folder, "--plant", "plant")
    assert found["firm_energy_mwh_per_year"] == pytest.approx(
        50 * 672 / 0.75, rel=1e-5
    )  # February, at the arc


def test_the_firm_energy_of_a_cascade(tmp_path):
    folder = system(
        tmp_path,
        DRY_SUMMER,
        reservoirs=[lake(declared={"max_physical_level_m": 120})],
        plants=[
            plant(discharges_to="below"),
            plant("below", draws_from=None, conversion_factor_mw_per_m3s=0.5),
        ],
    )
    assert answer("study", "firm-energy", folder, "--system")["firm_energy_mwh_per_year"] == pytest.approx(
        150 / SUMMER * 8760, rel=1e-5
    )
    below = answer("study", "firm-energy", folder, "--plant", "below")
    assert below["firm_energy_mwh_per_year"] == pytest.approx(50 / SUMMER * 8760, rel=1e-5)
    assert below["critical_period"] == {"start": "2021-06", "end": "2021-08"}
    assert below["operating_rule_mwh_per_year"] == 0  # the plant above has no target, and keeps its water


@pytest.mark.parametrize(("inflow", "turbined"), [(10, 10), (8 + 50 / JAN, 8)])
def test_more_head_upstream_can_lower_the_firm_energy_below(tmp_path, inflow, turbined):
    """The upper plant's 0.981 MW take 100 m³/s ÷ its head, and the lower makes 1 MW of each.

    With 10 m³/s the lake stays at 110 m, for 10 m of head. With more it stores 50 hm³ and rises 5 m, so
    the month's mean head is 12.5 m and only 8 m³/s go down.
    """
    upper = plant(
        declared={"net_capacity_mw": 0.981},
        efficiency=1,
        tailwater_level_m=100,
        energy_target_mwh=0.981 * 744,
        discharges_to="below",
    )
    plants = [upper, plant("below", draws_from=None)]
    folder = system(tmp_path, [inflow], reservoirs=[lake(initial_level_m=110)], plants=plants)
    # The system's year is shaped like the only target: twelve Januaries.
    for options, mwh in (("--plant below", turbined * 8760), ("--system", (turbined + 0.981) * 744 * 12)):
        found = answer("study", "firm-energy", folder, *options.split())
        assert found["firm_energy_mwh_per_year"] == pytest.approx(mwh, rel=1e-5)


def recover(folder, *more, level=110):
    return answer(
        "study", "recovery", folder, "--reservoir", "lake", "--start", "2030-01", "--level", level, *more
    )


def test_recovery_on_mean_inflows_and_on_each_past_year(tmp_path):
    # 400 hm³ take 231 days at 20 m³/s and 154 at 30. A year at 10 leaves 33 days at 30.
    found = recover(system(tmp_path, [10] * 12 + [30] * 12))
    assert (found["months"], found["full_in"]) == (8, "2030-08")
    assert found["past_years"] == [{"year": 2021, "months": 14}, {"year": 2022, "months": 6}]


def test_recovery_that_is_over_or_never_comes(tmp_path):
    folder = system(tmp_path, [10] * 12, plants=[plant(energy_target_mwh=1e5)])
    assert recover(folder, level=150)["months"] == 0
    assert recover(folder)["months"] is None


def test_the_most_energy_that_still_refills_in_time(tmp_path):
    folder = system(tmp_path, [20] * 12, plants=[plant()])
    assert recover(folder, "--by", "2030-12")["energy_mwh_per_year"] == pytest.approx(
        (20 - 400 / YEAR) * 8760, rel=1e-5
    )
    assert recover(folder, "--by", "2030-07")["energy_mwh_per_year"] is None


def points(folder, *options):
    found = answer("study", "storage-yield", folder, "--plant", "plant", *options)
    return [(point["useful_volume_hm3"], point["max_level_m"]) for point in found["points"]]


def test_storage_yield_moves_the_top_but_not_past_the_survey_or_the_arc(tmp_path):
    folder = system(tmp_path, DRY_SUMMER, plants=[plant()])
    found = points(folder, "--energy", 0, "--energy", 87_600, 51 * 8760)
    assert found == [(0, 110), pytest.approx((10 * SUMMER, 110 + SUMMER), rel=1e-5), (None, None)]
    dry = system(tmp_path / "dry", [0] * 12, plants=[plant()])  # the survey ends 900 hm³ above the floor
    found = points(dry, "--energy", 28 * 8760, 29 * 8760)
    assert [volume for volume, _ in found] == [pytest.approx(28 * YEAR, rel=1e-5), None]


def test_storage_yield_of_a_cascade_with_a_flood_space_and_no_survey(tmp_path):
    folder = system(
        tmp_path,
        DRY_SUMMER,
        reservoirs=[{"id": "lake", "declared": {"useful_volume_hm3": 10, "flood_volume_hm3": 7}}],
        plants=[plant(discharges_to="below"), plant("below", draws_from=None)],
    )
    assert points(folder, "--system", "--energy", 87_600) == [(pytest.approx(5 * SUMMER + 7, rel=1e-5), None)]


def test_no_energy_needs_no_storage_and_a_decimal_comma_works(tmp_path):
    folder = system(tmp_path, [1], plants=[plant()])
    found = answer("study", "storage-yield", folder, "--plant", "plant", "--energy", "0", "8760,0")
    assert [tuple(point.values()) for point in found["points"]] == [(0, 0, 110), (8760, 0, 110)]


RECOVERY = ("recovery", "--reservoir", "lake", "--start", "2030-01", "--level", "120")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("firm-energy",), "--plant: Give either"),
        (("firm-energy", "--plant", "plant", "--system"), "--plant: Give either"),
        (("firm-energy", "--plant", "plnt"), "Did you mean plant?"),
        (("firm-energy", "--plant", "unrated"), "give conversion_factor_mw_per_m3s"),
        ((*RECOVERY, "--level", "151"), "--level: lake cannot start 2030-01 at 151 m"),
        ((*RECOVERY, "--level", "nan"), "--level: Write a number"),
        ((*RECOVERY, "--level", "150,5"), "--level: lake cannot start 2030-01 at 150.5 m"),
        ((*RECOVERY, "--start", "2030-13"), "--start: Write a month as YYYY-MM"),
        ((*RECOVERY, "--by", "2029-12"), "--by: Give a month from 2030-01"),
        (RECOVERY, "twelve months of record, and there are 2"),
        (("storage-yield", "--plant", "plant", "--energy", "-5"), "--energy: It must be above 0"),
        (("storage-yield", "--plant", "plant", "--energy", "480.000", "--lang", "es"), "es ambiguo"),
        (("storage-yield", "--plant", "plant", "--energy", "4800,5760"), "with spaces"),
        (("storage-yield", "--plant", "plant", "--energy", "nan"), "--energy: Write a number"),
        (("storage-yield", "--plant", "below", "--energy", "5"), "draws from no reservoir"),
    ],
)
def test_a_study_refuses_what_it_cannot_answer(tmp_path, options, words):
    plants = [
        plant(discharges_to="below"),
        plant("below", draws_from=None),
        plant("unrated", conversion_factor_mw_per_m3s=None),
    ]
    assert words in refusal("study", options[0], system(tmp_path, [1, 1], plants=plants), *options[1:])


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize(
    ("command", "options", "name"),
    [
        (("simulate",), (), "simulation"),
        (("study", "firm-energy"), ("--system",), "firm-energy"),
        (("study", "recovery"), (*RECOVERY[1:], "--by", "2031-01"), "recovery"),
        (("study", "storage-yield"), ("--plant", "plant", "--energy", 1e5, 1e9), "storage-yield"),
    ],
)
def test_each_command_fits_the_terminal_and_writes_a_chart(tmp_path, command, options, name, lang):
    folder = system(tmp_path / "in", DRY_SUMMER, plants=[plant()])
    result = run(*command, folder, *options, "--out", tmp_path / "out", "--lang", lang)
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "<svg" in (tmp_path / "out" / f"{name}.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "out" / f"{name}.json").read_bytes())["format"] == 1


@pytest.mark.parametrize(("lang", "dialect"), [("en", {}), ("es", {"sep": ";", "decimal": ","})])
def test_csv_files_open_in_the_readers_spreadsheet_and_run_nothing(tmp_path, lang, dialect):
    folder = system(tmp_path / "in", [1, 1], plants=[plant("=Peñol()")])
    assert run("simulate", folder, "--out", tmp_path / "out", "--lang", lang).exit_code == 0
    assert pd.read_csv(tmp_path / "out" / "plants.csv", **dialect)["id"].tolist() == ["'=Peñol()"] * 2
    volumes = pd.read_csv(tmp_path / "out" / "reservoirs.csv", **dialect)["volume_hm3"]
    assert volumes.tolist() == pytest.approx([300 + JAN, 300 + JAN + FEB])


def test_the_json_of_the_command_and_of_the_function_are_one():
    found = answer("simulate", SAMPLES / "arenal")
    assert found == json.loads(compliance.simulate(SAMPLES / "arenal").to_json())
    assert {"level_m", "volume_hm3", "inflow_m3s", "spill_m3s", "evaporation_hm3"} <= set(
        found["reservoirs"]["arenal_reservoir"]
    )
    assert (len(found["months"]), found["balance_error_hm3"], found["withdrawals"]) == (156, 0, {})


@pytest.mark.parametrize(
    ("pumps", "flow"),
    [([], 10), ([{"id": "pump", "from": "side", "to": "low", "nameplate_flows_m3s": 3}], 13)],
)
def test_the_operating_rule_counts_only_on_what_those_above_release_for_their_targets(tmp_path, pumps, flow):
    folder = system(
        tmp_path,
        [20, 20],
        rivers=[
            {"id": "river", "flows": "flows.csv", "flows_to": "lake"},
            {"id": "side", "flows": "flows.csv"},
        ],
        reservoirs=[lake(), lake("low", initial_level_m=110)],
        plants=[plant(discharges_to="low", energy_target_mwh=7440), plant("second", draws_from="low")],
        pumps=pumps,
    )
    found = answer("study", "firm-energy", folder, "--plant", "second")
    assert found["operating_rule_mwh_per_year"] == pytest.approx(flow * 8760, rel=1e-5)
    assert found["firm_energy_mwh_per_year"] == pytest.approx(
        50 * 8760, rel=1e-5
    )  # the lake can fill its arc


@pytest.mark.parametrize(
    "options", [("firm-energy", "--system"), RECOVERY, ("storage-yield", "--plant", "plant", "--energy", 1)]
)
def test_a_studys_page_names_its_rivers_and_their_files(tmp_path, options):
    folder = system(tmp_path, DRY_SUMMER, plants=[plant()])
    assert "Inflows: river (flows.csv)" in run("study", options[0], folder, *options[1:]).stdout


def test_a_long_record_is_charted_by_years_and_its_critical_period_by_month(tmp_path):
    flows = [90] * 60 + DRY_SUMMER + [90] * 42  # to 2030-06
    folder = system(
        tmp_path, flows, reservoirs=[lake(declared={"max_physical_level_m": 120})], plants=[plant()]
    )
    _, years, months = firm_charts(firm_energy(build(compliance.load(folder)), "plant"))
    assert len(years.series[0].x) == 10
    assert years.series[0].y[[1, -1]] == pytest.approx([50 * 8760, 50 * 181 * 24])
    assert [str(month) for month in months.series[0].x[[0, -1]]] == ["2025-12", "2027-02"]
    assert [str(guide.value) for guide in months.guides] == ["2026-06", "2026-08"]
