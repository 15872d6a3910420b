"""Numbers and dates as people type them."""

from datetime import date

import pytest

from compliance.core.numbers import read_day, read_number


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
