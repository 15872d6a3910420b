"""The fast path for large sheets gives what the general reader gives, or hands over to it."""

import datetime as dt
import gc
import io
import pickle
import random
import sys
import weakref
import zipfile
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from compliance.core import sheets
from compliance.core.sheets import bulk, read_sheets, xlsx
from compliance.problems import InputError
from compliance.tables import MeteringRecord
from tests.core.sheets.random_sheets import (
    compare,
    damaged_xml,
    fast,
    general,
    listed,
    sheet_xml,
    sound_xml,
    workbook,
)
from tests.tables.helpers import read, refused

ONE = b'<row r="1"><c r="A1"><v>1</v></c></row>'


@pytest.fixture
def all_large(monkeypatch):
    monkeypatch.setattr(bulk, "is_large", lambda *_: True)


@pytest.fixture
def only_fast(all_large, monkeypatch):
    monkeypatch.setattr(sheets._Workbook, "rows", lambda *_: pytest.fail("it was handed over"))


def test_sound_sheets_are_read_alike():
    for chance in map(random.Random, range(100)):
        assert compare(xml := sound_xml(chance), chance), xml


def test_damaged_sheets_are_read_alike_or_handed_over():
    assert {compare(damaged_xml(chance), chance) for chance in map(random.Random, range(300))} == {
        True,
        False,
    }


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.lists(st.from_regex(r"[0-9]{1,12}(\.[0-9]{0,12})?", fullmatch=True), min_size=1, max_size=40))
def test_a_number_is_the_float_of_its_text(texts):
    rows = "".join(f'<row r="{n}"><c r="A{n}"><v>{text}</v></c></row>' for n, text in enumerate(texts, 1))
    assert fast(workbook(sheet_xml(rows.encode()))) == {n: repr([float(t)]) for n, t in enumerate(texts)}


@pytest.mark.parametrize(
    "rows",
    [
        b'<row r="1"><c r="A2"><v>1</v></c></row>',
        b'<row r="1"><c r="B1"><v>1</v></c><c r="A1"><v>2</v></c></row>',
        b'<row r="1"><c r="A1"><v>1</v></c><c r="A1"/></row>',
        b'<row r="1"><c r="AAA1"><v>1</v></c></row>',
        b'<row r="1"><c><v>1</v></c></row>',
        b'<row r="1"><c r="A1" t="n"><v>1.2.3</v></c></row>',
        b'<row r="1"><c r="A1" t="s"><v>99</v></c></row>',
        b'<row r="1"><c r="A1" s="2"><v>-1e300</v></c></row>',
        b'<row r="999999"><c r="Z999999"><v>1</v></c></row>',
        ONE + ONE,
        b"<!--" + ONE + b"-->",
        ONE.removesuffix(b"</row>"),
        b"",
    ],
)
def test_what_is_handed_over(rows):
    assert fast(workbook(sheet_xml(rows))) is None


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("has_isal", [True, False])
def test_a_wrong_checksum_is_damage(method, has_isal, all_large, monkeypatch):
    if not has_isal:
        monkeypatch.setitem(sys.modules, "isal", None)
    content = workbook(xml := sheet_xml(ONE), method)
    assert fast(content, 50) == {0: "[1.0]"}
    checksum = zipfile.crc32(xml).to_bytes(4, "little")
    with pytest.raises(InputError, match="damaged"):
        _ = read_sheets(content.replace(checksum, bytes(4)), "t.xlsx")[0].packed


def test_the_limit_on_repeated_text_holds(all_large, monkeypatch):
    rows = b"".join(b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>' % (n, n) for n in range(1, 200))
    sheet = read_sheets(workbook(sheet_xml(rows)), "t.xlsx")[0]
    for module in (bulk, xlsx):
        monkeypatch.setattr(module, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="It spans over"):
        _ = sheet.packed


def metering(writer, last=23.5):
    rows = [["Fecha", "Recurso", *map(str, range(24))]]
    for day in (1, 2):
        rows += [
            [dt.date(2024, 3, day), "OTRA", *[7] * 24],
            [dt.date(2024, 3, day), "ALTO", *range(23), last],
        ]
    stream = io.BytesIO()
    if writer == "openpyxl":
        book = openpyxl.Workbook()
        book.active.title = "H"
        for row in rows:
            book.active.append(row)
        book.save(stream)
    else:
        options = {"default_date_format": "dd/mm/yyyy", "constant_memory": writer == "xlsxwriter, inline"}
        with xlsxwriter.Workbook(stream, options) as book:
            sheet = book.add_worksheet("H")
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return stream.getvalue()


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter", "xlsxwriter, inline"])
def test_values_places_and_errors_of_each_writer(writer, only_fast):
    data = read(metering(writer), "metering", "t.xlsx", select="ALTO")
    assert (data.frame["energy_kwh"].tolist(), data.where(47)) == ([*range(23), 23.5] * 2, "t.xlsx:H!Z5")
    found = refused(metering(writer, "=1+1"), "metering", "t.xlsx", select="ALTO")
    assert "t.xlsx:H!Z3: The formula has no saved value" in found


def test_a_record_serves_each_plant_in_another_process(tmp_path, only_fast):
    (path := tmp_path / "t.xlsx").write_bytes(metering("xlsxwriter"))
    record = pickle.loads(pickle.dumps(MeteringRecord([path])))
    assert [record.for_meter(name).frame["energy_kwh"].max() for name in ("ALTO", "OTRA")] == [23.5, 7]


def test_threads_may_read_at_once(only_fast, capfd):
    content = workbook(sheet_xml(ONE))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: listed(read_sheets(content, "t.xlsx")[0].packed), range(12)))
    assert found == [{0: "[1.0]"}] * 12
    with open(2, "w", closefd=False, encoding="ascii") as errors:
        errors.write("heard")
    assert capfd.readouterr().err == "heard"


def test_a_packed_file_is_freed_at_once(only_fast):
    sheet = read_sheets(workbook(sheet_xml(ONE)), "t.xlsx")[0]
    archive = weakref.ref(sheet._book.package.archive)
    gc.disable()
    try:
        assert (sheet.packed.extent, archive()) == ((1, 1), None)
    finally:
        gc.enable()


@pytest.mark.real_data
@pytest.mark.parametrize("name", ["Generacion_Ideal_(kWh)_2000.xlsx", "Aportes_Diario_2000.xlsx"])
def test_real_downloads_take_the_fast_path(real_data, name):
    content = (real_data / "xm" / name).read_bytes()
    assert fast(content) == general(content)
