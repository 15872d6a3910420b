"""Numbers and dates as people type them."""

from datetime import date

import pytest

from compliance.core.numbers import read_day, read_number
from compliance.language import tr, typeable, using_language


@pytest.mark.parametrize("text", ["1200.5", "1200,5", "1.200,5", "1,200.5", " 1\xa0200,5 ", "1.2005e3"])
def test_either_mark(text):
    assert (read_number(text), read_number(f"−{text.strip()}")) == (1200.5, -1200.5)


@pytest.mark.parametrize("text", ["", "12 m", "1.2.3", "1,20,0", "nan", "١٢", "1_000"])
def test_no_number(text):
    assert read_number(text) is None


def test_three_digits_after_one_mark():
    assert [read_number(text) for text in ("2.500", "0,500", "1234,500", "2.500.000")] == [
        2.5,
        0.5,
        1234.5,
        2.5e6,
    ]
    with pytest.raises(ValueError, match=r"Write 2500 or 2\.500"):
        read_number("2,500")
    with pytest.raises(ValueError, match="Write 2500 or 2,5000"):
        read_number("2.500", point_is_decimal=False)


def test_days():
    assert {read_day(text) for text in ("2024-03-15", "15/03/2024", "3.15.2024")} == {date(2024, 3, 15)}
    assert (read_day("2023-02-29"), read_day("1700-01-01")) == (None, None)
    with pytest.raises(ValueError, match="2024-03-04 or 2024-04-03"):
        read_day("03/04/2024")


@pytest.mark.parametrize(
    ("value", "english", "spanish"),
    [
        (119, "119", "119"),
        (12.345, "12.345", "12,3450"),
        (296_873, "296\xa0873", "296\xa0873"),
        (11_006.125, "11\xa0006.125", "11\xa0006,125"),
        (4_368_371, "4,368,371", "4.368.371"),
    ],
)
def test_a_figure_to_declare_is_grouped_and_reads_back(value, english, spanish):
    for language, text in (("en", english), ("es", spanish)):
        with using_language(language):
            assert typeable(value) == text
        assert read_number(text) == value


def test_a_message_groups_a_large_whole_number_but_not_a_year():
    with using_language("es"):
        assert tr("{low} to {high}", low=2025, high=1_556_587) == "2025 a 1.556.587"
