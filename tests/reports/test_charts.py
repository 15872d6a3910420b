from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.core.chart import Band, Chart, Guide, Series
from compliance.core.page import Listing, Page
from compliance.language import speaking
from compliance.reports import drawing as ink
from compliance.reports.axes import number_axis
from compliance.reports.charts import draw_chart
from compliance.reports.drawing import spread
from compliance.reports.page import page_html
from tests.reports.support import AWKWARD_NAMES, Html, assert_sound, labels, numbers, outlines

STYLES = ["line", "step", "bars", "points", "highlight"]


def chart(*series, **more):
    return draw_chart(Chart("Title", "", "MW", series, **more))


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
    with speaking("es"):
        assert {"0,5", "1,5"} <= labels(chart(Series("", [0, 1], [0, 2.5]))).keys()
        assert "ene 2024" in map(
            str.lower, labels(chart(Series("", [date(2024, 1, 1), date(2024, 6, 1)], [1, 2])))
        )


def test_a_line_passes_through_its_values():
    picture = chart(Series("a", [0, 10], [20, 80]))
    at = labels(picture)
    (line,) = outlines(picture, stroke=ink.BLUE)
    assert numbers(line) == pytest.approx([at["0"][0], at["20"][1], at["10"][0], at["80"][1]], abs=0.11)


def test_bars_stand_on_zero():
    picture = chart(Series("a", ["x", "y"], [40, 80], "bars"))
    at = labels(picture)
    left, top, right, base, _ = numbers(outlines(picture, fill=ink.MID_BLUE)[0].split("Z")[0])
    assert ((left + right) / 2, top, base) == pytest.approx((at["x"][0], at["40"][1], at["0"][1]), abs=0.11)


def test_a_gap_breaks_the_line_and_a_lone_value_still_shows():
    picture = chart(Series("a", range(7), [1, 2, np.nan, 3, 4, np.nan, 5]))
    assert outlines(picture, stroke=ink.BLUE)[0].count("M") == 2
    assert outlines(picture, fill=ink.BLUE)[0].count("M") == 1


def test_a_long_record_is_thinned_but_keeps_its_peak():
    flows = np.ones(40_000)
    flows[12_345] = 100
    picture = chart(Series("a", np.datetime64("1900-01-01") + np.arange(40_000), flows))
    assert len(picture.svg) < 30_000
    assert min(numbers(outlines(picture, stroke=ink.BLUE)[0])[1::2]) == labels(picture)["100"][1]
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
    assert_sound(chart(*data.draw(st.lists(st.sampled_from(series), max_size=3)), guides=guides, bands=bands))


def test_a_page_holds_all_its_parts():
    drawn = Chart("Levels", "", "m", [Series("Lake", [0, 1], [1, 2])], caption="It rises.")
    page = Page(
        "Study", [("Answer", "42 MW")], [Listing("Years", ["Year"], [["1999"]])], ["Assumed."], [drawn]
    )
    with speaking("es"):
        html = Html(page_html(page))
    assert ("lang", "es") in html.attributes
    for text in ("Study", "Answer", "42 MW", "Years", "1999", "Assumed.", "Levels", "Lake", "It rises."):
        assert text in html.text


@pytest.mark.parametrize("name", AWKWARD_NAMES.values(), ids=AWKWARD_NAMES)
def test_a_name_stays_text_on_a_page(name):
    drawn = Chart(name, name, name, [Series(name, [name], [1])], [Guide(name, 1)], caption=name)
    assert_sound(draw_chart(drawn))
    html = Html(page_html(Page(name, [(name, name)], [Listing(name, [name], [[name]])], [name], [drawn])))
    assert not html.tags & {"script", "img"}
    assert html.text.isprintable()
