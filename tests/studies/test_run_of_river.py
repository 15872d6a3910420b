"""The duration curve, design flow and sites."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.hydrology.economics import annuity_factor, internal_rate
from compliance.hydrology.run_of_river import candidate_flows_m3s, mean_turbined_m3s
from compliance.studies.flow_record import FlowRecord
from compliance.studies.run_of_river.assumptions import Assumptions
from compliance.studies.run_of_river.design_flow import design_flow
from compliance.tables import read_standalone
from tests.hydrology.builders import EXAMPLES, flows_csv, refusal, shown, study, written

CORANCHAY = EXAMPLES / "coranchay.csv"
MONEY = "--cost-per-kw 1000 --upkeep-pct 0 --rate-pct 0 --life 10"


def assert_is_coranchay(answer):
    assert (answer["count"], answer["step"]) == (669, "month")
    assert answer["mean_m3s"] == pytest.approx(1.7867, abs=5e-5)
    assert [answer[f"q{pct}_m3s"] for pct in (50, 90, 95)] == pytest.approx([1.466, 1.204, 1.163], abs=5e-4)


def test_coranchays_duration_curve():
    assert_is_coranchay(study("flow-duration", CORANCHAY))


def test_coranchay_as_its_office_keeps_it(real_data):
    assert_is_coranchay(study("flow-duration", real_data / "aricota" / "coranchay.tsv"))


def test_daily_flows_stay_daily_and_gaps_are_not_zeros(tmp_path):
    """Of the flows 1 to 99, the m-th highest is 100 − m and is reached m % of the time."""
    table = written(tmp_path, flows_csv([*range(1, 50), np.nan, *range(50, 100)], "2020-01-01"))
    answer = study("flow-duration", table)
    assert [answer[key] for key in ("step", "count", "mean_m3s", "q90_m3s", "q95_m3s")] == [
        "day",
        99,
        50,
        10,
        5,
    ]
    text = shown("flow-duration", table)
    assert "and left out: 1." in text
    assert "no flow for May, Jun" in text


def test_months_dated_by_their_last_day_are_months(tmp_path):
    ends = np.arange("2020-02", "2021-02", dtype="datetime64[M]").astype("datetime64[D]") - np.timedelta64(
        1, "D"
    )
    table = written(tmp_path, "date,flow_m3s\n" + "".join(f"{day},2\n" for day in ends))
    assert study("flow-duration", table)["step"] == "month"


def test_short_records(tmp_path):
    assert "at least 12 flows" in refusal("flow-duration", written(tmp_path, flows_csv(range(11))))
    assert "Add some for Dec" in refusal("design-flow", tmp_path / "table.csv", "--head 10")
    assert "too short to give Q5" in shown("flow-duration", written(tmp_path, flows_csv(range(18))))
    assert "too short" not in shown("flow-duration", written(tmp_path, flows_csv(range(19))))


def test_aricota_iii(tmp_path):
    """Escalante Varona (2016). The thesis rounds 7,212 kW to 7,200. 8,723 hours give its printed energy."""
    table = written(tmp_path, "name,head_m,flow_m3s\nAricota III,480.5,1.70\n")
    flags = "--cost-law 6094 0.9 0 --upkeep-pct 5 --rate-pct 12 --life 20 --hours 8723 --efficiency"
    (site,) = study("sites", table, flags, 0.9)["sites"]
    assert round(site["power_kw"] / 1000, 1) == 7.2
    assert 1 / annuity_factor(0.12, 20) == pytest.approx(0.13388, abs=5e-6)
    efficiency = 7200 / (9.81 * 480.5 * 1.7)
    (site,) = study("sites", table, flags, efficiency)["sites"]
    assert site["cost"] == pytest.approx(18.05e6, abs=5e3)
    assert site["annual_cost"] == pytest.approx(3_319_691, rel=2e-4)
    assert round(site["levelised_cost_per_kwh"], 3) == 0.053
    river = written(tmp_path, flows_csv([1.7] * 12))
    assert (
        study("design-flow", river, f"--head 480.5 {flags}", efficiency)["best"]["energy"].items()
        <= site.items()
    )


def test_amacuzac(tmp_path):
    """Meza Prieto (2015): 49,227 kW gross. Its sites' energies add up to 340,257 MWh."""
    answer = study("sites", EXAMPLES / "amacuzac.csv", "--efficiency 0.8 --hours 8640 --out", tmp_path)
    assert answer["count"] == 578
    assert answer["gross_power_kw"] == pytest.approx(49_227, rel=1e-3)
    assert answer["energy_mwh_per_year"] == pytest.approx(340_257, rel=1e-3)
    energies = [site["energy_mwh_per_year"] for site in answer["sites"]]
    assert energies == sorted(energies, reverse=True)
    assert len((tmp_path / "sites.csv").read_bytes().splitlines()) == 579


def test_the_income_of_amacuzacs_first_site(tmp_path):
    """The thesis prices its 203.2 gross kW at 48,484 each, which is 60,605 for each kW at 0.8."""
    flags = "--efficiency 0.8 --hours 8640 --cost-per-kw 60605 --upkeep-pct 3.5 "
    flags += "--price 1.65 --rate-pct 10 --life 25"
    (site,) = study("sites", written(tmp_path, "head_m,flow_m3s\n82.8,0.25\n"), flags)["sites"]
    assert (site["cost"], site["net_income_per_year"]) == pytest.approx((9_849_991, 1_972_248), rel=1e-3)


def test_amacuzac_as_the_thesis_lists_it(real_data):
    table = real_data / "amacuzac" / "sites.csv"
    assert study("sites", table)["gross_power_kw"] == pytest.approx(49_227, rel=1e-3)


def test_how_far_the_manuals_cost_law_is_from_the_thesis(real_data):
    table = real_data / "amacuzac" / "sites.csv"
    flags = "--efficiency 0.8 --cost-law 94000 0.94 -0.05 --upkeep-pct 3.5 --rate-pct 10 --life 25"
    listed = {
        row["site"]: float(row["cost"]) for row in csv.DictReader(table.read_text("utf-8").splitlines())
    }
    misses = [abs(site["cost"] / listed[site["name"]] - 1) for site in study("sites", table, flags)["sites"]]
    assert (sum(miss > 0.1 for miss in misses), round(max(misses), 2)) == (116, 0.61)


@pytest.mark.parametrize(
    ("payback", "years", "rate"), [(7.4694, 20, 0.12), (6.1446, 10, 0.1), (10, 10, 0), (6, 2, -0.5)]
)
def test_internal_rate_against_annuity_tables(payback, years, rate):
    assert internal_rate(np.array([float(payback)]), years) == pytest.approx(rate, abs=1e-5)


@given(st.lists(st.integers(0, 50), min_size=1, max_size=30).filter(any), st.sampled_from([0, 0.25, 0.7, 1]))
def test_turbined_flow_is_the_step_by_step_sum_and_no_flow_beats_the_candidates(flows, min_share):
    river, weights = np.array(flows, float), np.full(len(flows), 1 / len(flows))
    last_to_run = river[river > 0] / (min_share or 1) * (1 - 1e-9)  # the energy peaks just before it drops
    designs = np.append(np.linspace(0.013, 60.013, 400), last_to_run)
    expected = [np.where(river >= min_share * d, np.minimum(river, d), 0).mean() for d in designs]
    assert mean_turbined_m3s(river, weights, designs, min_share) == pytest.approx(expected, abs=1e-9)
    best = mean_turbined_m3s(river, weights, candidate_flows_m3s(river, min_share), min_share).max()
    assert best >= max(expected) - 1e-9


@pytest.fixture
def two_seasons(tmp_path):
    """3 m³/s from January to June and 11 after. The second year lacks its wet half."""
    return written(tmp_path, flows_csv([3] * 6 + [11] * 6 + [3] * 6))


WET = 184 / 365.25
PLANT = "--head 100 --efficiency 1 --ecological-flow 1"  # 981 kW for each m³/s, of 2 or 10


def test_the_best_design_flows_by_hand(two_seasons):
    """Over ten years at 0.02 a kWh, a kW that costs 1,000 pays if it runs 57 % of the time."""
    best = study("design-flow", two_seasons, f"{PLANT} {MONEY} --price 0.02")["best"]
    flows = {name: plant["design_flow_m3s"] for name, plant in best.items()}
    assert flows == {"npv": 2, "irr": 2, "payback": 2, "levelised_cost": 2, "energy": 10}
    assert best["energy"]["energy_mwh_per_year"] == pytest.approx(0.981 * 8760 * (2 + 8 * WET))
    assert best["npv"]["npv"] == pytest.approx(1962 * (1752 - 1000))
    assert best["npv"]["payback_years"] == pytest.approx(1000 / 175.2)
    assert best["npv"]["levelised_cost_per_kwh"] == pytest.approx(100 / 8760)
    assert (
        study("design-flow", two_seasons, f"{PLANT} {MONEY} --price 0.03")["best"]["npv"]["power_kw"] == 9810
    )


def test_the_turbine_stops_below_its_minimum(two_seasons):
    points = study("design-flow", two_seasons, f"{PLANT} --min-flow-pct 40 --flow 5 --flow 5,5")["points"]
    assert [point["energy_mwh_per_year"] / (0.981 * 8760) for point in points[:2]] == pytest.approx(
        [2 + 3 * WET, 5.5 * WET]
    )


def test_the_ecological_flow_as_a_share_of_the_mean(two_seasons):
    answer = study("design-flow", two_seasons, "--head 100 --ecological-flow-pct 10")
    assert answer["assumptions"]["ecological_flow_m3s"] == pytest.approx(0.1 * (3 + 8 * WET))


def test_no_money_is_assumed_and_every_assumption_is_shown(two_seasons):
    answer = study("design-flow", two_seasons, "--head 100")
    assert list(answer["best"]) == ["energy"]
    assert {answer["best"]["energy"][key] for key in ("cost", "npv", "levelised_cost_per_kwh")} == {None}
    text = shown(
        "design-flow",
        two_seasons,
        "--head 100 --cost-law 900 0.9 -0.1 --upkeep-pct 2 --rate-pct 0.12 --life 30 --price 0.05",
    )
    for assumption in (
        "Net head 100 m Efficiency 0.85 Ecological flow 0 m³/s",
        "design flow 0 % Hours in service a year 8760 Investment 900 × kW^0.9 × H^-0.1",
        "investment 2 % Discount rate 0.12 % Life (years) 30 Price per kWh 0.05",
        "--rate-pct is a percentage",
    ):
        assert assumption in text


def test_a_plant_that_never_earns_has_no_rate_of_return(two_seasons, tmp_path):
    flags = f"{PLANT} --cost-per-kw 1000 --upkeep-pct 50 --rate-pct 10 --life 10 --price 0.001"
    best = study("design-flow", two_seasons, flags, "--out", tmp_path / "out")["best"]
    assert (best["irr"], best["payback"], best["npv"]["irr_pct"]) == (None, None, None)
    assert "No design flow pays" in shown("design-flow", two_seasons, flags)


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--head nan", "--head: Write a number"),
        ("--head 1.200 --lang es", "--head: '1.200' es ambiguo. Escriba 1200 o 1,2000."),
        ("--head 9 --hours 8.760 --lang es", "--hours: '8.760' es ambiguo"),
        ("--head 9 --cost-per-kw 2.500 --lang es", "--cost-per-kw: '2.500' es ambiguo"),
        ("--head 9 --cost-law 94.000 1 0 --lang es", "--cost-law: '94.000' es ambiguo"),
        ("--head 9 --price 1,650 --lang es", "--price: '1,650' es ambiguo. Escriba 1650 o 1,6500."),
        ("--head 3001", "--head: It must be at most 3000"),
        ("--head 0", "--head: It must be above 0"),
        ("--head 9 --efficiency 85", "--efficiency: It must be at most 1"),
        ("--head 9 --min-flow-pct 101", "--min-flow-pct: It must be at most 100"),
        ("--head 9 --flow -1", "--flow: It must be above 0"),
        ("--head 9 --cost-per-kw 1,500", "ambiguous"),
        ("--head 9 --cost-per-kw 15", "--life: A cost needs this too"),
        ("--head 9 --price 1", "--cost-per-kw: The money figures need a cost"),
        (f"--head 9 {MONEY} --cost-law 1 1 0", "not both"),
        ("--head 9 --cost-law 1 900 0", "--cost-law: It must be at most 2"),
        ("--head 9 --ecological-flow 11", "never carries more than the ecological flow"),
    ],
)
def test_unusable_assumptions(two_seasons, flags, expected):
    assert expected in refusal("design-flow", two_seasons, flags)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_figures_that_overflow_have_no_value(tmp_path):
    table = written(tmp_path, "head_m,flow_m3s\n1e-200,1\n")
    (site,) = study("sites", table, "--cost-law 1 -2 0 --upkeep-pct 0 --rate-pct 0 --life 1")["sites"]
    assert site["cost"] is None


def test_sites_rank_by_the_chosen_figure(tmp_path):
    """The cost is 10,000 × kW ÷ √H: 500 a kW at 400 m, and 1,000 at 100 m."""
    table = written(tmp_path, "name,head_m,flow_m3s\ndry,50,0.5\n=1+1,100,21\n<b>high</b>,400,2\n")
    flags = "--efficiency 1 --ecological-flow 1 --cost-law 10000 1 -0.5 --upkeep-pct 0 --rate-pct 0 --life 10"

    def order(more):
        return [(site["name"], site["cost"]) for site in study("sites", table, f"{flags} {more}")["sites"]]

    big, high, dry = ("=1+1", 19_620_000), ("<b>high</b>", 1_962_000), ("dry", None)
    assert order("--price 0.05") == order("--rank-by energy") == [big, high, dry]
    assert order("") == order("--price 0.05 --rank-by irr") == [high, big, dry]
    assert "add --price" in refusal("sites", table, f"{flags} --rank-by npv")
    study("sites", table, flags, "--out", tmp_path)
    rows = csv.DictReader((tmp_path / "sites.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [row["name"] for row in rows] == ["<b>high</b>", "'=1+1", "dry"]
    assert "<b>high" not in (tmp_path / "sites.html").read_text(encoding="utf-8")


def test_pages_in_spanish(tmp_path):
    assert "Q95: 1,163 m³/s" in shown("flow-duration", CORANCHAY, "--lang es --out", tmp_path)
    pesos = "--head 480,5 --cost-per-kw 9000000 --upkeep-pct 2 --rate-pct 10 --life 30 --price 300"
    assert "Mayor VPN" in shown("design-flow", CORANCHAY, f"{pesos} --lang es --out", tmp_path)
    # 9.81 × 0.85 × 480.5 kW at nine million pesos each
    assert "Propio 36.059,8" in shown("design-flow", CORANCHAY, f"{pesos} --lang es --flow 1")
    for name in ("flow-duration", "design-flow"):
        assert "<svg" in (tmp_path / f"{name}.html").read_text(encoding="utf-8")


def test_figures_that_can_be_read_only_one_way(two_seasons):
    flags = "--head 1,2000 --cost-per-kw 9.000.000 --upkeep-pct 0 --rate-pct 0 --life 1 --price 0.075"
    given = study("design-flow", two_seasons, f"{flags} --lang es")["assumptions"]
    assert [given[key] for key in ("head_m", "cost_per_kw", "price_per_kwh")] == [1.2, 9e6, 0.075]
    assert study("design-flow", two_seasons, "--head 120.125")["assumptions"]["head_m"] == 120.125


def test_each_chart_marks_its_own_best_flow(two_seasons):
    money = {"cost_per_kw": 1000, "upkeep_pct": 0, "rate_pct": 0, "life_years": 10, "price_per_kwh": 0.03}
    record = FlowRecord.of(read_standalone(two_seasons, "flows_as_given"))
    page, _ = design_flow(record, Assumptions(head_m=100, efficiency=1, ecological_flow_m3s=1, **money))
    marks = [(guide.label, guide.value) for chart in page.charts[:2] for guide in chart.guides]
    assert marks == [("Highest NPV", 10), ("Highest IRR", 2)]


def test_a_head_that_no_plant_has_is_refused(tmp_path):
    table = written(tmp_path, "head_m,flow_m3s\n3000,1\n12500,1\n")
    assert refusal("sites", table).startswith("table.csv:3: The head is over 3000 m.")


def test_the_list_of_sites_opens_in_a_spanish_excel(tmp_path):
    table = written(tmp_path, "name,head_m,flow_m3s\nEl Ñame 1.2,100,0.5\n")
    study("sites", table, "--lang es --out", tmp_path)
    lines = (tmp_path / "sites.csv").read_text(encoding="utf-8-sig").splitlines()
    (row,) = csv.DictReader(lines, delimiter=";")
    assert (row["name"], row["gross_power_kw"], row["npv"]) == ("El Ñame 1.2", "490,5", "")
