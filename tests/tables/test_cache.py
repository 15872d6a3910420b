"""A process that keeps its readings parses each file once, and answers as a fresh one would."""

import pickle

import pytest

from compliance import InputError, check
from compliance.tables import cache, document, keep_readings
from tests.support import write_submission
from tests.tables.helpers import HOURS, book, day, read

METERING = f"Fecha,Recurso,{HOURS}\n2025-03-01,ALTO,{day(1000)}\n2025-03-01,BAJO,{day(2000)}\n"
FLOWS = book(Notas=[["x"]], Datos=[["month", "Caudal"], ["2024-01", 5], ["2024-02", 7]])


@pytest.fixture
def parsed(monkeypatch):
    """The name of each file, as it is parsed."""
    names = []

    def counting(content, name, budget):
        names.append(name)
        return document.Document(content, name, budget)

    monkeypatch.setattr(cache, "Document", counting)
    yield names
    keep_readings(0)


def answer(folder, lang="en", code="ALTO", metering=METERING, **settings):
    plant = {"id": "p", "metering": "m.csv", "meter_code": code, "declared": {"net_capacity_mw": 1}}
    river = {"id": "r", "flows": {"file": "q.xlsx"} | settings}
    write_submission(folder, {"m.csv": metering, "q.xlsx": FLOWS}, plants=[plant], rivers=[river])
    try:
        return check(folder, only=["cno512.a1", "hydrology"], lang=lang).to_json()
    except InputError as error:
        return str(error)


def test_each_answer_is_that_of_a_fresh_check(tmp_path, parsed):
    corrections = [
        {},
        {"sheet": "Datos"},
        {"unit": "l/s"},
        {"code": "BAJO"},
        {"column": "Nada"},
        {"lang": "es", "column": "Nada"},
        {"lang": "es"},
        {"metering": METERING.replace("1023", "1099")},
    ]
    fresh = [answer(tmp_path, **each) for each in corrections]
    assert len(set(fresh)) == len(corrections)
    keep_readings()
    parsed.clear()
    assert [answer(tmp_path, **each) for each in corrections * 2] == fresh * 2
    assert sorted(parsed) == ["m.csv"] * 3 + ["q.xlsx"] * 2  # once for each content and language


@pytest.mark.parametrize(("limit_bytes", "count"), [(0, 4), (1000, 4), (10**7, 2)])
def test_only_what_fits_is_kept(tmp_path, parsed, limit_bytes, count):
    keep_readings(limit_bytes)
    assert answer(tmp_path) == answer(tmp_path)
    assert len(parsed) == count


def test_kept_files_count_towards_the_limit_on_rows(tmp_path, parsed, monkeypatch):
    keep_readings()
    sound = answer(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(document, "MAX_HELD_ROWS", 5)
        refusals = [answer(tmp_path), answer(tmp_path)]
    assert all(refusal.startswith("q.xlsx: With this file the tables pass") for refusal in refusals)
    assert answer(tmp_path) == sound


def test_a_table_that_was_read_can_go_to_another_process():
    data = read("level_m,volume_hm3\n1,0\n2,3", "bathymetry")
    assert pickle.loads(pickle.dumps(data)).frame.to_numpy().tolist() == [[1, 0], [2, 3]]
