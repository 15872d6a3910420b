from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.core.chart import Band, Chart, Guide, Series
from compliance.core.page import Listing, Page
from compliance.language import using_language
from compliance.reports.axes import number_axis
from compliance.reports.charts import draw_chart
from compliance.reports.drawing import BLUE, INK, MID_BLUE, spread
from compliance.reports.page import page_html
from tests.reports.support import AWKWARD_NAMES, Html, assert_sound, labels, numbers, outlines

STYLES = ["line", "step", "bars", "points", "highlight"]


def chart(*series, **more):
    return draw_chart(Chart("Title", "", "MW", series, **more))


def narrow(picture):
    return replace(picture, svg=picture.narrow_svg())


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (0, 74, "0 20 40 60 80"),
        (1012, 1055, "1010 1020 1030 1040 1050 1060"),
        (-0.3, 0.2, "-0.3 -0.2 -0.1 0 0.1 0.2"),
        (0, 25_000, "0 5000 10,000 15,000 20,000 25,000"),
        (100, 100, "94 96 98 100 102 104 106"),
    ],
)
def test_ticks_are_round(low, high, expected):
    assert [label for _, label in number_axis(low, high).ticks] == expected.split()


def test_ticks_follow_the_language():
    with using_language("es"):
        assert {"0,5", "1,5"} <= labels(chart(Series("", [0, 1], [0, 2.5]))).keys()
        assert "ene 2024" in map(
            str.lower, labels(chart(Series("", [date(2024, 1, 1), date(2024, 6, 1)], [1, 2])))
        )


YEARS = {
    "numbers": lambda years: years,
    "names": lambda years: [str(year) for year in years],
    "dates": lambda years: [date(year, 1, 1) for year in years],
}


@pytest.mark.parametrize("kind", YEARS)
@pytest.mark.parametrize(
    ("first", "wide_step", "narrow_step"),
    [(1993, 5, 5), (1963, 10, 10), (1933, 10, 20)],
    ids=["30", "60", "90"],
)
def test_bars_by_year_are_labelled_on_round_years(kind, first, wide_step, narrow_step):
    years = list(range(first, 2023))
    picture = chart(Series("", YEARS[kind](years), [1] * len(years), "bars"))
    for sheet, step in ((picture, wide_step), (narrow(picture), narrow_step)):
        at = {int(label): x for label, (x, _) in labels(sheet).items() if len(label) == 4}
        assert list(at) == [year for year in years if year % step == 0]
        left, _, right, *_ = numbers(outlines(sheet, fill=MID_BLUE)[0].split("Z")[2000 - first])
        assert (left + right) / 2 == pytest.approx(at[2000], abs=0.11)


def test_an_hour_within_five_years_stands_at_its_time():
    """2 July at noon is 182.5 days into 2023: half way."""
    hours = np.array(["2020-12-01T07", "2023-07-02T12", "2025-11-30T23"], "datetime64[h]")
    picture = chart(Series("", hours, [1, 2, 1], "points"), Series("", hours[1:2], [2], "highlight"))
    for sheet in (picture, narrow(picture)):
        at = {label: x for label, (x, _) in labels(sheet).items() if len(label) == 4}
        assert list(at) == ["2021", "2022", "2023", "2024", "2025", "2026"]
        (peak,) = outlines(sheet, fill=INK)
        assert numbers(peak)[0] == pytest.approx((at["2023"] + at["2024"]) / 2, abs=0.11)
    (marks,) = outlines(picture, **{"stroke-width": "0.5"})
    assert marks.count("M") == 63  # each month from November 2020 to January 2026, with the margins


@pytest.mark.parametrize("hours", [2, 5, 23, 30, 100, 500, 1000, 3000, 9000, 15_000, 20_000, 44_000])
def test_any_span_of_hours_has_at_least_two_labels_on_a_phone(hours):
    start = np.datetime64("2021-03-17T05")
    picture = narrow(chart(Series("", [start, start + hours], [0, 1])))
    assert len([label for label in labels(picture) if len(label) > 3]) >= 2


def test_a_line_passes_through_its_values():
    picture = chart(Series("a", [0, 10], [20, 80]))
    at = labels(picture)
    (line,) = outlines(picture, stroke=BLUE)
    assert numbers(line) == pytest.approx([at["0"][0], at["20"][1], at["10"][0], at["80"][1]], abs=0.11)


def test_bars_stand_on_zero():
    picture = chart(Series("a", ["x", "y"], [40, 80], "bars"))
    at = labels(picture)
    left, top, right, base, _ = numbers(outlines(picture, fill=MID_BLUE)[0].split("Z")[0])
    assert ((left + right) / 2, top, base) == pytest.approx((at["x"][0], at["40"][1], at["0"][1]), abs=0.11)


def test_a_gap_breaks_the_line_and_a_lone_value_still_shows():
    picture = chart(Series("a", range(7), [1, 2, np.nan, 3, 4, np.nan, 5]))
    assert outlines(picture, stroke=BLUE)[0].count("M") == 2
    assert outlines(picture, fill=BLUE)[0].count("M") == 1


def test_a_long_record_is_thinned_but_keeps_its_peak():
    flows = np.ones(40_000)
    flows[12_345] = 100
    picture = chart(Series("a", np.datetime64("1900-01-01") + np.arange(40_000), flows))
    assert len(picture.svg) < 30_000
    assert min(numbers(outlines(picture, stroke=BLUE)[0])[1::2]) == labels(picture)["100"][1]
    assert {"1920", "2000"} <= labels(picture).keys()


def test_a_wild_guide_is_named_and_does_not_flatten_the_data():
    shown = labels(chart(Series("a", [0, 1], [60, 70]), guides=[Guide("Near", 80), Guide("Far", 1e300)]))
    assert {"60", "80", "Near", "Far (off the scale)"} <= shown.keys()


def test_a_crowded_legend_says_what_it_leaves_out():
    assert "and 147 more" in labels(chart(*(Series(f"plant {n}", [0, 1], [n, n]) for n in range(160))))


def test_labels_keep_apart_and_in_order():
    assert spread([50, 10, 50, 200], gap=20, low=0, high=150) == [40, 10, 60, 150]


@given(st.data())
def test_any_chart_can_be_drawn(data):
    kind = data.draw(
        st.sampled_from([st.floats(), st.integers(-(10**9), 10**9), st.dates(), st.text(min_size=1)])
    )
    x = data.draw(st.lists(kind, max_size=6))
    y = st.lists(st.floats(), min_size=len(x), max_size=len(x))
    series = [Series(data.draw(st.text()), x, data.draw(y), style) for style in STYLES]
    guides = [Guide("y", data.draw(st.floats())), Guide("x", data.draw(kind), "x")]
    bands = [Band("band", x, data.draw(y), data.draw(y))]
    picture = chart(*data.draw(st.lists(st.sampled_from(series), max_size=3)), guides=guides, bands=bands)
    assert_sound(picture)
    assert_sound(narrow(picture))


@pytest.mark.parametrize("style", STYLES)
def test_figures_whose_difference_overflows_can_be_drawn(style):
    """Random floats seldom put both ends of their range in one series."""
    assert_sound(chart(Series("a", [-1.7e308, 1.7e308], [1.7e308, -1.7e308], style)))


def test_a_page_holds_all_its_parts():
    drawn = Chart("Levels", "", "m", [Series("Lake", [0, 1], [1, 2])], caption="It rises.")
    page = Page(
        "Study", [("Answer", "42 MW")], [Listing("Years", ["Year"], [["1999"]])], ["Assumed."], [drawn]
    )
    with using_language("es"):
        html = Html(page_html(page))
    assert ("lang", "es") in html.attributes
    for text in ("Study", "Answer", "42 MW", "Years", "1999", "Assumed.", "Levels", "Lake", "It rises."):
        assert text in html.text


def test_only_the_leading_short_tables_come_before_the_charts():
    grids = [
        Listing(title, ["x"], [["1"]] * rows) for title, rows in (("Brief", 20), ("Long", 40), ("Last", 1))
    ]
    text = Html(page_html(Page("Study", grids=grids, charts=[Chart("Drawn", "", "", [])]))).text
    assert text.index("Brief") < text.index("Drawn") < text.index("Long") < text.index("Last")


@pytest.mark.parametrize("name", AWKWARD_NAMES.values(), ids=AWKWARD_NAMES)
def test_a_name_stays_text_on_a_page(name):
    drawn = Chart(name, name, name, [Series(name, [name], [1])], [Guide(name, 1)], caption=name)
    assert_sound(draw_chart(drawn))
    html = Html(page_html(Page(name, [(name, name)], [Listing(name, [name], [[name]])], [name], [drawn])))
    assert not html.tags & {"script", "img"}
    assert html.text.isprintable()
