"""Folder to workbook and back loses nothing."""

import shutil

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compliance import check, load
from compliance.core.numbers import without_residue
from compliance.core.output import write_files
from compliance.formats.conversion import as_folder, as_workbook
from compliance.formats.workbook.tables import sheet_name
from compliance.language import LANGUAGES, using_language
from compliance.model import Node, Submission, Table
from compliance.model.faults import models_in
from tests.formats.workbook.books import SOURCE, Editor, content, edited, saved_by_libreoffice
from tests.support import SAMPLES, run, write_submission

HOURS = ",".join(map(str, range(24)))


def converted(submission, folder, lang="en"):
    """As a workbook, and then as the folder made from that."""
    with using_language(lang):
        write_files(folder, {"book.xlsx": as_workbook(submission)})
        book = load(folder / "book.xlsx")
        write_files(folder / "again", as_folder(book))
    return book, load(folder / "again")


def findings(submission):
    report = check(submission)
    results = [(r.rule, r.subject, r.status, r.declared, r.computed, r.message) for r in report.results]
    return report.verdict, results, report.caveats


def fields_of(model):
    for name, field in model.model_fields.items():
        yield model, name
        for inner in set(models_in(field.annotation)) - {Table}:
            yield from fields_of(inner)


def fields_given(node):
    for name in node.model_fields_set:
        yield type(node), name
        value = getattr(node, name)
        for inner in value if isinstance(value, tuple) else [value]:
            yield from fields_given(inner) if isinstance(inner, Node) else ()


@pytest.fixture
def newer(tmp_path):
    """The keys that SOURCE, which is frozen, came too early for."""
    (tmp_path / "m.csv").write_text("timestamp,energy_kwh\n2025-01-01 10:30,5\n2025-01-01 11:00,7")
    (path := tmp_path / "newer.yaml").write_text(
        """
        format: 1
        agent: {name: Ficticia S.A.}
        declared_on: 2025-12-10
        plants:
          - {id: uno, availability: {guaranteed: true}, declared: {enficc_pss_pct: 98}}
          - {id: dos, centrally_dispatched: false, declared: {availability_pct: 41.5}}
          - {id: medida, metering: {file: m.csv, stamps: end}}
        chains:
          - {id: cadena, plants: [uno, dos], declared: {enficc_kwh_per_day: 480000, enficc_pss_pct: 95}}
        """
    )
    return load(path)


def test_the_sources_of_these_tests_use_every_field(newer):
    assert set(fields_of(Submission)) - {*fields_given(load(SOURCE)), *fields_given(newer)} == set()


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_newer_keys_survive(newer, tmp_path, lang):
    assert [content(copy) for copy in converted(newer, tmp_path, lang)] == [content(newer)] * 2


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_field_and_table_survives(tmp_path, lang):
    source = load(SOURCE)
    assert [content(copy) for copy in converted(source, tmp_path, lang)] == [content(source)] * 2


@pytest.mark.parametrize("name", ["compliant", "faulty", "arenal"])
def test_a_sample_comes_in_every_form_with_the_same_findings(tmp_path, name):
    for target in ("folder", "book.xlsx"):
        assert run("init", tmp_path / target, "--sample", name, "--lang", "es").exit_code == 0
    document = (tmp_path / "folder" / "submission.yaml").read_bytes()
    assert document == (SAMPLES / name / "submission.yaml").read_bytes()
    source, book = load(tmp_path / "folder"), load(tmp_path / "book.xlsx")
    write_files(tmp_path / "again", as_folder(book))
    assert content(book) == content(source)
    assert [findings(book), findings(load(tmp_path / "again"))] == [findings(source)] * 2


def test_workbooks_read_the_same_after_libreoffice_saves_them(tmp_path):
    """One goes as written. The other has formulas, in a field and in a table, for LibreOffice to work out."""
    for lang in LANGUAGES:
        path = tmp_path / f"{lang}.xlsx"
        assert run("export", "xlsx", SOURCE, "--out", path, "--lang", lang).exit_code == 0
    source, book = load(SOURCE), Editor(tmp_path)
    book.book = openpyxl.load_workbook(tmp_path / "en.xlsx")
    survey = book.book[book.cell("Reservoirs", "Survey").value]
    for cell in (book.cell("Plants", "Generation arc (m³/s)"), survey.cell(survey.max_row, 2)):
        cell.value = f"=2*{cell.value / 2}"
    saved = saved_by_libreoffice(tmp_path, book.save(), tmp_path / "es.xlsx")
    assert [content(load(path)) for path in saved] == [content(source)] * 2
    plant = source.plants[0]
    declared = load(edited(saved[0], {plant.id: {"net_capacity_mw": 7.5}})).plants[0].declared
    assert (declared.net_capacity_mw, declared.generation_arc_m3s) == (7.5, plant.declared.generation_arc_m3s)


def test_libreoffice_hides_no_month_that_holds_a_value(tmp_path):
    lake = {"id": "lake", "declared": {"flood_volume_hm3": list(range(1, 13)), "min_guide_curve_hm3": 30}}
    folder = write_submission(tmp_path / "in", reservoirs=[lake])
    assert run("export", "xlsx", folder, "--out", tmp_path / "book.xlsx").exit_code == 0
    (saved,) = saved_by_libreoffice(tmp_path, tmp_path / "book.xlsx")
    sheet = openpyxl.load_workbook(saved)["Reservoirs"]
    shown = [cell.value for cell in sheet["C"] if not sheet.row_dimensions[cell.row].hidden]
    assert [value for value in shown if isinstance(value, int)] == [*range(1, 13), 30]


def test_a_date_too_early_for_a_spreadsheet_survives(tmp_path):
    source = load(write_submission(tmp_path / "in", plants=[{"id": "p", "in_operation_since": "1905-07-18"}]))
    assert [content(copy) for copy in converted(source, tmp_path)] == [content(source)] * 2


TRICKY = [
    "=1+1",
    "<r>a</r>",
    "_x000D_",
    "a\r\nb",
    "010",
    "1e5",
    "null",
    '"a"',
    "a, b",
    "#REF!",
    "'a",
    "{=A1}",
    "\x01a",
]
TEXT = (st.sampled_from(TRICKY) | st.text(max_size=12)).filter(
    lambda text: text.strip(" \u200b\ufeff").strip()
)
# A workbook's cell loses its floating residue, so that 1e-300 or 0.30000000000000004 is not kept.
NUMBER = st.floats(allow_nan=False, allow_infinity=False).filter(lambda x: without_residue(x) == x)
POSITIVE = st.floats(1e-9, 1e12)


@settings(max_examples=25)
@given(
    TEXT, TEXT, NUMBER, st.lists(NUMBER, min_size=12, max_size=12), st.lists(POSITIVE, min_size=1, max_size=3)
)
def test_any_text_and_number_survives(tmp_path_factory, id, text, figure, months, flows):
    folder = tmp_path_factory.mktemp("any")
    rows = "".join(f"2020-0{month},{flow!r}\n" for month, flow in enumerate(flows, 1))
    write_submission(
        folder / "in", {"q.csv": f"month,flow_m3s\n{rows}"}, rivers=[{"id": "r", "flows": "q.csv"}]
    )
    (river,) = load(folder / "in").rivers
    source = Submission(
        format=1,
        agent={"name": text},
        declared_on="2025-12-10",
        rivers=[river.model_copy(update={"id": f"r{id.strip()}".encode("ascii", "ignore").decode().strip()})],
        reservoirs=[
            {
                "id": id,
                "sddp": {f"k{text}": [text]},
                "declared": {"dead_volume_hm3": figure, "flood_volume_hm3": months},
            },
            {"id": "the aggregate", "aggregate_of": [id]},
        ],
        plants=[
            {"id": "the only plant", "draws_from": id, "penstock_flows_m3s": flows, "units": [{"id": text}]}
        ],
    )
    assert [content(copy) for copy in converted(source, folder)] == [content(source)] * 2


def day(date, code, name, energy_kwh):
    return f"{date},{name},{code},{','.join([str(energy_kwh)] * 24)}\n"


DOWNLOAD = (
    f"Generación (MWh)\nFecha,Recurso,Código Recurso,{HOURS}\n"
    + day("2024-01-01", "UNO1", "=ANTES", 7)
    + day("2024-01-02", "DOS2", "VECINA", 9)
    + day("2024-01-04", "UNO1", "DESPUES", 8)
)
LONG = "timestamp,code,energy_kwh\n2024-01-01 05:00,UNO1,7\n2024-01-02 05:00,DOS2,9\n2024-01-03 05:00,TRES,\n"
SPACED = "timestamp,kW\n" + "".join(f"2024-01-01 {hour}:00,7\n" for hour in range(1, 24, 2))


@pytest.mark.parametrize(
    ("table", "code", "select"),
    [
        (DOWNLOAD, "UNO1", None),
        (DOWNLOAD, "despues", None),
        (DOWNLOAD, None, "UNO1"),
        (DOWNLOAD, "UNO2", None),  # not in the file
        (DOWNLOAD, "UNO1", "DOS2"),  # another's meter
        (LONG, "UNO1", None),
        (SPACED, None, None),
        (SPACED.replace("kW", "code,kW").replace(":00,", ":00,UNO1,"), "UNO1", None),
        (LONG, "TRES", None),  # named, with no reading
    ],
    ids=lambda value: str(value)[:8],
)
def test_metering_keeps_its_days_and_whose_it_is(tmp_path, table, code, select):
    plant = {
        "id": "p",
        "meter_code": code,
        "metering": {"file": "m.csv", "select": select},
        "declared": {"net_capacity_mw": 8},
    }
    source = load(write_submission(tmp_path / "in", {"m.csv": table}, plants=[plant]))
    for copy in converted(source, tmp_path, "es"):
        assert content(copy) == content(source)
        assert findings(copy) == findings(source)
    assert b",=" not in (tmp_path / "again" / "metering_p.csv").read_bytes()


def test_a_title_that_marks_flows_as_modelled_goes_with_them(tmp_path):
    title = '=MODELLED flows; "not measured", in l/s'
    quoted = title.replace('"', '""')
    table = f'"{quoted}"\nmonth,flow_m3s\n2020-01,1.5\n'
    source = load(write_submission(tmp_path / "in", {"q.csv": table}, rivers=[{"id": "r", "flows": "q.csv"}]))
    for copy in converted(source, tmp_path, "es"):
        assert content(copy) == content(source)
        assert any(note.endswith(f": {title}") for note in copy.rivers[0].flows.data.readings[0].notes)


def test_tables_of_like_named_assets_stay_apart(tmp_path):
    ids = ["a/b", "A?B", "a_b", "á" * 40, "á" * 41]
    tables = {f"{at}.csv": f"month,flow_m3s\n2020-01,{at}\n" for at in range(5)}
    rivers = [{"id": id, "flows": name} for id, name in zip(ids, tables, strict=True)]
    for copy in converted(load(write_submission(tmp_path / "in", tables, rivers=rivers)), tmp_path):
        assert [river.flows.frame["flow_m3s"][0] for river in copy.rivers] == [0, 1, 2, 3, 4]


def test_long_sheet_names_are_cut_between_words():
    assert sheet_name("Volúmenes útiles diarios", "embalse_turpial", ()) == "Volúmenes embalse_turpial"
    assert sheet_name("Curva del factor de conversión", "central_turpial_1", ()) == "Curva central_turpial_1"


def test_the_workbook_guides_whoever_fills_it_in(tmp_path):
    converted(load(SOURCE), tmp_path, "es")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert book.sheetnames[:4] == ["Instrucciones", "General", "Embalses", "Bocatomas"]
    assert all(sheet.freeze_panes for sheet in book.worksheets[1:])
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    rows = {row[0].value: row for row in book["Embalses"]}
    useful, spill = rows["Volumen útil (Mm³)"], rows["Cota de vertimiento (m)"]
    assert (useful[1].value, useful[2].value) == ("Anexo 13. [useful_volume_hm3]", 130)
    assert useful[2].fill.fgColor != spill[2].fill.fgColor
    lists = [rule.formula1 for rule in book["Bocatomas"].data_validations.dataValidation]
    assert {'"Horizontal,Vertical"', "Embalses!$C$2:$GS$2"} <= set(lists)


def test_xms_own_file_beside_a_workbook_comes_inside_it(tmp_path, real_data):
    shutil.copy(real_data / "xm" / "gene_recurso_2024-12.csv", tmp_path)
    book = Editor(tmp_path)
    for column, code in (("C", "SNCR"), ("D", "GVIO")):
        book.set("Plants", "Metering", "gene_*.csv", column)
        book.set("Plants", "Meter code", code, column)
    source = book.load()
    for copy in converted(source, tmp_path / "out"):
        assert [round(plant.metering.frame["energy_kwh"].max()) for plant in copy.plants] == [
            1_241_729,
            1_240_353,
        ]
        assert findings(copy) == findings(source)
