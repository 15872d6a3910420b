"""Random tables in random dialects, and files damaged at random."""

import csv
import datetime as dt
import io
import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from compliance.problems import InputError
from tests.tables.helpers import book, read
from tests.tables.mutations import mutated, seeds, try_to_read

DATES = {"%Y-%m-%d": None, "%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy", "%d.%m.%Y": "dmy", "%Y%m%d": None}
# The kind, its time's header and clock, and its value's header with the size of that unit.
TABLES = [
    ("metering", "timestamp", " %H:%M", "energy_kwh", 1),
    ("metering", "FECHA Y HORA", " %H:%M:%S", "Energía (MWh)", 1000),
    ("flows_as_given", "Fecha", "", "Caudal (m³/s)", 1),
    ("flows_as_given", "date", "", "caudal l/s", Decimal("0.001")),
]


@given(
    table=st.sampled_from(TABLES),
    start=st.dates(dt.date(1950, 1, 1), dt.date(2040, 1, 1)),
    integers=st.lists(st.integers(-900, 10**9), min_size=2, max_size=30),
    decimals=st.integers(0, 4),
    marks=st.sampled_from([".", ".,", ". ", ",", ",.", ",\xa0"]),
    dates=st.sampled_from(list(DATES)),
    separator=st.sampled_from([",", ";", "\t", "|", "xlsx"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    chance=st.randoms(use_true_random=True),
)
def test_the_same_numbers_come_back(
    table, start, integers, decimals, marks, dates, separator, encoding, chance
):
    kind, time_header, clock, value_header, size = table
    step = dt.timedelta(hours=1 if clock else 24)
    times = [dt.datetime.combine(start, dt.time()) + step * at for at in range(len(integers))]
    values = [Decimal(integer).scaleb(-decimals) for integer in integers]
    signs = str.maketrans({".": marks[0], ",": marks[1:]})
    body = [
        [t.strftime(dates + clock), f"{v:,f}".translate(signs)] for t, v in zip(times, values, strict=True)
    ]
    chance.shuffle(body)
    body.insert(chance.randrange(len(body)), ["", ""])
    lines = [[time_header, value_header], *body, *[["TOTAL", "1"]] * chance.randrange(2)]
    order, margin = chance.choice([1, -1]), [""] * chance.randrange(2)
    lines = [["Estación ficticia; año 2024, río"], []][: chance.randrange(3)] + [
        margin + row[::order] for row in lines
    ]
    if separator == "xlsx":
        content = book(H=lines)
    else:
        quoting, ending = (
            chance.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
            chance.choice(["\n", "\r\n", "\r"]),
        )
        csv.writer(
            text := io.StringIO(), delimiter=separator, quoting=quoting, lineterminator=ending
        ).writerows(lines)
        content = text.getvalue().encode(encoding)
    stated = {}
    for _ in range(3):  # as a user would, give each setting that a message asks for
        try:
            data = read(content, kind, **stated)
            break
        except InputError as error:
            stated |= {"decimal": marks[0]} if "Set decimal" in str(error) else {}
            stated |= {"date_order": DATES[dates]} if "Set date_order" in str(error) else {}
    else:
        data = read(content, kind, **stated)
    if data.readings[0].decimal != marks[0] and any("set decimal" in note for note in data.readings[0].notes):
        assert (
            decimals == 0
        )  # whole thousands such as 2.850: the format's stated default, and the notes say so
        data = read(content, kind, **stated | {"decimal": marks[0]})
    assert data.frame.iloc[:, 0].tolist() == times
    assert data.frame.iloc[:, 1].tolist() == [float(value * size) for value in values]


@pytest.mark.parametrize("name", seeds())
def test_a_damaged_file_reads_or_is_refused(name):
    chance = random.Random(name)
    kind, content = seeds()[name]
    assert try_to_read(content, kind)
    assert not all([try_to_read(mutated(content, chance), kind) for _ in range(15)])  # noqa: C419
