"""The method, point by point, against hand calculations. At a factor of 1, 1 m³/s gives 24,000 kWh a day."""

import pytest

from compliance import InputError
from compliance.kit.firm_energy import enficc, ihf_pct
from compliance.model.plant import Availability
from tests.studies.enficc.cascades import conduit, loaded, plant, pump, record, reservoir, withdrawal

STEADY = {"river": record([10] * 24)}
TO_LAKE = [{"id": "river", "flows_to": "lake"}]
TO_PLANT = [{"id": "river", "flows_to": "plant"}]


def kwh(flow_m3s, stored_hm3=0, days=365):
    """A day's energy from a steady flow, and from storage spent evenly over some days."""
    return round(24000 * (flow_m3s + stored_hm3 * 1e6 / (days * 86400)))


@pytest.fixture
def years(tmp_path):
    def of(flows=STEADY, id="plant", **blocks):
        return list(enficc(loaded(tmp_path, flows, **blocks), id).years.values())

    return of


@pytest.fixture
def lake(years):
    """The years of one plant on one reservoir, from 10 to 110 hm³, with these declared figures."""

    def of(flows=STEADY, turbines=None, more=(), **declared):
        plants = [plant(draws_from="lake", declared={"generation_arc_m3s": turbines})]
        lakes = [reservoir(declared=declared)]
        return years(flows, rivers=TO_LAKE, reservoirs=lakes, plants=plants, **dict(more))

    return of


def test_the_first_year_starts_half_full_and_the_next_where_it_ended(lake):
    assert lake() == [278_052, 240_000] == [kwh(10, 50), kwh(10)]


def test_a_leap_year_has_its_day_and_the_simulators_settings_count_for_nothing(lake):
    settings = {"simulation": {"start": "2004-01", "end": "2004-06"}}
    assert lake({"river": record([10] * 24, 2003)}, more=settings) == [kwh(10, 50, 366), kwh(10)]


def test_the_years_are_those_that_every_river_upstream_shares(tmp_path):
    flows = {"river": record([10] * 70, 2000, 1), "creek": record([1] * 40, 2002, 6), "far": record([1] * 9)}
    del flows["river"][2001, 3]  # before the shared years, so of no account
    rivers = [*TO_PLANT, {"id": "creek", "flows_to": "river"}, {"id": "far", "flows_to": "other"}]
    submission = loaded(tmp_path, flows, rivers=rivers, plants=[plant(), {"id": "other"}])
    assert enficc(submission, "plant").years == {2003: kwh(11), 2004: kwh(11)}


def test_a_plant_with_no_reservoir_gives_its_driest_month(years):
    flows = {"river": record([9, 8, 3.5, *[9] * 9, *[7] * 11, 0])}
    assert years(flows, rivers=TO_PLANT, plants=[plant(factor=2)]) == [kwh(7), 0]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"declared": {"generation_arc_m3s": 4}}, kwh(8)),
        ({"capacity_mw": 10, "declared": {"ihf_pct": 5}}, 228_000),
        ({"penstock_flows_m3s": [1, 2]}, kwh(6)),
        ({"capacity_mw": 0}, 0),
    ],
)
def test_the_turbines_pass_the_arc_or_the_available_capacity(years, keys, expected):
    assert years(rivers=TO_PLANT, plants=[plant(factor=2, **keys)]) == [expected] * 2


@pytest.mark.parametrize(("declared_pct", "expected"), [(None, 204_000), (0, 240_000)])
def test_the_declared_ihf_comes_before_the_computed(years, declared_pct, expected):
    hours = {"operating_h": 900, "forced_outage_h": 100, "derated_h": 50}
    plants = [plant(capacity_mw=10, declared={"ihf_pct": declared_pct}, availability=hours)]
    assert years(rivers=TO_PLANT, plants=plants)[0] == expected


def test_the_ihf_is_undefined_without_hours_or_derated_hours():
    assert ihf_pct(Availability(operating_h=900, forced_outage_h=100, derated_h=50)) == 15
    assert ihf_pct(Availability(operating_h=900, forced_outage_h=100)) is None
    assert ihf_pct(Availability(operating_h=0, forced_outage_h=0, derated_h=0)) is None
    assert ihf_pct(None) is None


def test_withdrawals_and_seepage_come_off_the_inflow(lake):
    assert lake(seepage_m3s=1, more={"withdrawals": [withdrawal("lake", 2)]}) == [kwh(7, 50), kwh(7)]


def test_the_minimum_guide_curve_is_kept(lake):
    assert lake(min_guide_curve_hm3=40) == [kwh(10, 20), kwh(10)]


def test_a_year_that_cannot_reach_the_curve_gives_nothing(lake):
    # May brings 26.8 hm³ to the 60 in store. The year's water then fills the lake: 20 hm³ over the curve.
    assert lake(min_guide_curve_hm3=90) == [0, kwh(10, 20)]


def test_withdrawals_stop_at_the_minimum_technical_volume(lake):
    flows = {"river": record([0] * 12 + [10] * 12)}
    assert lake(flows, more={"withdrawals": [withdrawal("lake", 4)]}) == [0, kwh(6)]


@pytest.mark.parametrize("ceiling", [{"max_guide_curve_hm3": 80}, {"flood_volume_hm3": 30}])
def test_storage_passes_the_ceiling_only_at_full_flow(lake, ceiling):
    flows = {"river": record([1] * 6 + [30] * 6 + [0] * 12)}
    assert lake(flows, turbines=30, **ceiling)[1] == kwh(0, 70)
    # With less it ends the year full, and must then spend May at full flow: 26.784 hm³.
    assert lake(flows, turbines=10, **ceiling)[1] == kwh(0, 100 - 26.784, 334)


def test_a_cascade_passes_on_what_is_turbined_spilled_and_returned(years):
    plants = [plant("upper", 4, discharges_to="plant", spills_to="sea"), plant()]
    blocks = {"plants": plants, "withdrawals": [withdrawal("upper", 2, 50, returns_to="plant")]}
    rivers = [{"id": "river", "flows_to": "upper"}, {"id": "sea"}]
    assert years(rivers=rivers, **blocks) == [kwh(4 + 1)] * 2
    del plants[0]["spills_to"]
    assert years(rivers=rivers, **blocks) == [kwh(8 + 1)] * 2


@pytest.mark.parametrize(
    ("arcs", "expected"),
    [
        ({"conduits": [conduit("c", "lake", "plant", 50)]}, [kwh(10, 50), kwh(10)]),
        ({"pumps": [pump("p", "lake", "plant", 6)]}, [kwh(6), kwh(6)]),
    ],
)
def test_a_reservoir_with_no_plant_is_operated_for_the_plant_below(years, arcs, expected):
    assert years(rivers=TO_LAKE, reservoirs=[reservoir()], plants=[plant()], **arcs) == expected


def test_a_year_gives_nothing_if_a_reservoir_above_cannot_reach_its_curve(years):
    # As for the plant's own: 86.8 hm³ at the end of May, and full by the year's end.
    blocks = {"reservoirs": [reservoir(declared={"min_guide_curve_hm3": 90})], "plants": [plant()]}
    blocks["rivers"] = [*TO_LAKE, {"id": "creek", "flows_to": "plant"}]
    flows = STEADY | {"creek": record([3] * 24)}
    assert years(flows, conduits=[conduit("c", "lake", "plant", 50)], **blocks) == [0, kwh(13, 20)]


def test_the_solvers_tolerance_costs_no_kwh(years):
    plants = [plant("upper", 30, 10, discharges_to="plant"), plant(factor=10)]
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir(useful_hm3=5000)], "plants": plants}
    blocks["conduits"] = [conduit("c", "lake", "upper", 50)]
    assert years(id="upper", **blocks) == years(**blocks) == [720_000] * 2


def test_a_plant_of_no_capacity_with_nothing_to_store_gives_nothing(years):
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir(useful_hm3=0, spills_to="plant")]}
    assert years(plants=[plant(capacity_mw=0)], **blocks) == [0, 0]


def test_a_reservoir_with_no_outlet_spills_only_when_full(years):
    assert years(rivers=TO_LAKE, reservoirs=[reservoir(spills_to="plant")], plants=[plant()]) == [0, kwh(10)]


def test_among_equal_optima_the_water_is_kept_upstream(tmp_path):
    submission = loaded(
        tmp_path,
        {"river": record([0] * 24)},
        rivers=TO_LAKE,
        reservoirs=[reservoir("dam"), reservoir()],
        conduits=[conduit("c", "dam", "lake", 50)],
        plants=[plant(capacity_mw=1, draws_from="lake")],
    )
    ends = {id: volumes[-1] for id, _, volumes in enficc(submission, "plant").reservoirs(2001)}
    assert ends == pytest.approx({"dam": 60, "lake": 60 - 31.536}, abs=1e-5)


def test_a_river_is_shared_out_once(years):
    plants, conduits = [plant(), {"id": "other"}], [conduit("c", "river", "other", 3)]
    assert years(rivers=TO_PLANT, plants=plants, conduits=conduits)[0] == kwh(7)
    plants = [{"id": "plant"}, plant("other")]
    assert years(id="other", rivers=TO_PLANT, plants=plants, conduits=conduits)[0] == kwh(3)


def test_a_bypass_is_used_when_it_helps(years):
    # Through the dam only 2 m³/s get out before it fills.
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir(useful_hm3=1000)], "plants": [plant()]}
    conduits = [conduit("outlet", "lake", "plant", 2), conduit("bypass", "river", "plant", 5)]
    assert years(conduits=conduits, **blocks)[0] == kwh(7)


def test_plants_on_one_reservoir_do_not_count_its_water_twice(years):
    plants = [plant("a", 30, draws_from="lake"), plant("b", 10, draws_from="lake")]
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir()], "plants": plants}
    assert [years(id=id, **blocks)[1] for id in "ab"] == [kwh(7.5), kwh(2.5)]


def test_a_conduit_on_a_plant_takes_from_its_tailrace(years):
    plants = [plant("upper", 6, draws_from="lake"), plant()]
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir()], "plants": plants}
    assert years(conduits=[conduit("c", "upper", "plant", 9)], **blocks) == [kwh(6)] * 2


def test_a_pump_back_to_an_earlier_plant_is_left_out(years):
    plants = [plant(discharges_to="lake"), plant("lower", draws_from="lake")]
    blocks = {"rivers": TO_PLANT, "reservoirs": [reservoir()], "plants": plants}
    assert years(pumps=[pump("p", "lake", "plant", 5)], **blocks) == [kwh(10)] * 2


def test_a_pump_back_to_the_same_plant_counts_even_in_a_year_that_spills(years):
    """The turbines pass 18 m³/s. The river gives 10 and then 30, and the pump adds 5."""
    blocks = {"rivers": TO_PLANT, "plants": [plant(declared={"generation_arc_m3s": 18})]}
    flows = {"river": record([10] * 12 + [30] * 12)}
    assert years(flows, pumps=[pump("p", "plant", "river", 5)], **blocks) == [kwh(15), kwh(18)]


def test_a_minor_series_follows_its_factors(years):
    minor = {"id": "m", "principal": "river", "method": "area_ratio", "flows_to": "plant"}
    series = [minor | {"declared": {"factors": 0.25}}]
    assert years(rivers=TO_PLANT, minor_series=series, plants=[plant()])[0] == kwh(12.5)


def test_a_daily_pond_needs_no_minimum_volume(years):
    pond = {"id": "lake", "regulation_over_one_day": False, "declared": {"max_technical_volume_hm3": 2}}
    assert years(rivers=TO_LAKE, reservoirs=[pond], plants=[plant(draws_from="lake")])[0] == kwh(10, 1)


@pytest.mark.parametrize("own", [{}, {"min_technical_volume_hm3": 20, "max_technical_volume_hm3": 220}])
def test_an_aggregate_keeps_its_members_curves_and_flood_space(years, own):
    members = [
        reservoir("a", declared={"min_guide_curve_hm3": 40}),
        reservoir("b", declared={"flood_volume_hm3": 25}),
    ]
    lakes = [*members, {"id": "lake", "aggregate_of": ["a", "b"], "declared": own}]
    blocks = {"rivers": TO_LAKE, "reservoirs": lakes, "plants": [plant(draws_from="lake")]}
    flows = {"river": record([0] * 6 + [99] * 6 + [0] * 12)}
    assert years(flows, **blocks) == [kwh(0, 100 - 30, 184), kwh(0, 200 - 30 - 25)]


@pytest.mark.parametrize(("pss_pct", "rank"), [(100, 1), (87.5, 1), (87.4, 2), (50, 3), (12.5, 4), (0, 5)])
def test_pss_takes_the_nearest_year_and_the_lower_on_a_tie(tmp_path, pss_pct, rank):
    flows = {"river": record([flow for flow in (3, 1, 5, 2, 4) for _ in range(12)])}
    found = enficc(loaded(tmp_path, flows, rivers=TO_PLANT, plants=[plant()]), "plant")
    assert (found.pss_kwh_per_day(pss_pct), found.base_kwh_per_day) == (kwh(rank), kwh(1))


def with_gap():
    flows = record([10] * 60)
    del flows[2002, 1], flows[2002, 2]
    return {"river": flows}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"flows": with_gap()}, "river lacks 2002-01 to 2002-02"),
        ({"flows": {"river": record([10] * 34, month=6)}}, "two whole years"),
        ({"flows": {}}, "give river its flows"),
        ({"rivers": [{"id": "river"}]}, "No inflow record reaches plant"),
        ({"plants": [plant(factor=None, draws_from="lake")]}, "conversion_factor_mw_per_m3s"),
        ({"plants": [plant(capacity_mw=None, draws_from="lake")]}, "declared.net_capacity_mw"),
        ({"plants": [plant(declared={"ihf_pct": None}, draws_from="lake")]}, "ihf_pct or availability"),
        ({"plants": [plant(declared={"ihf_pct": -1}, draws_from="lake")]}, "ihf_pct = -1"),
        ({"reservoirs": [reservoir(declared={"min_technical_volume_hm3": None})]}, "min_technical_volume"),
        ({"reservoirs": [reservoir(useful_hm3=-1)]}, "above its maximum"),
        ({"reservoirs": [reservoir(declared={"min_guide_curve_hm3": [10] * 11 + [111]})]}, "In Dec the"),
        (
            {
                "reservoirs": [
                    reservoir(),
                    reservoir("pond"),
                    {"id": "both", "aggregate_of": ["lake", "pond"]},
                ],
                "plants": [plant(draws_from="both", discharges_to="pond")],
            },
            "Water comes back to both",
        ),
        ({"withdrawals": [withdrawal("lake", None)]}, "declared.demand_m3s"),
        ({"conduits": [conduit("c", "river", "lake", None)]}, "declared.discharge_arc_m3s"),
    ],
)
def test_bad_input_is_named_with_its_place(years, changes, words):
    blocks = {"rivers": TO_LAKE, "reservoirs": [reservoir()], "plants": [plant(draws_from="lake")]}
    with pytest.raises(InputError, match=words) as raised:
        years(**blocks | changes)
    assert all(problem.source.startswith("submission.yaml:") for problem in raised.value.problems)
