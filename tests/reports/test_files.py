import hashlib
import io
import re
from functools import cache

import pytest
from pyhanko.pdf_utils.reader import PdfFileReader

import compliance
from compliance.engine.report import Report, Step
from compliance.reports.files import is_unsigned_report, report_files
from compliance.reports.findings import chapters
from compliance.reports.pdf import LETTERS
from tests.reports.support import AWKWARD_NAMES, INTAKE, PLANT, SURVEY, Html, cascade, named, pdf_pages
from tests.support import ROOT, SAMPLES, result_of, write_submission


@cache
def sample(name, lang):
    report = compliance.check(SAMPLES / name, lang=lang)
    return report, report_files(report)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """One failure: 74 MW declared on a contract of 70."""
    return compliance.check(cascade(tmp_path_factory.mktemp("cascade")))


@pytest.fixture(scope="module")
def files(report):
    return report_files(report)


@pytest.fixture(params=["report.html", "report.pdf"])
def read(request):
    """The text of one of the two documents."""

    def text(files):
        content = files[request.param]
        return Html(content).text if request.param == "report.html" else " ".join(pdf_pages(content))

    return text


def test_the_pdf_is_pdf_a_3_and_carries_the_json(report, files):
    assert files["report.json"] == report.to_json().encode()
    root = PdfFileReader(io.BytesIO(files["report.pdf"])).root
    name, attachment = root["/Names"]["/EmbeddedFiles"]["/Names"]
    assert name == "report.json"
    assert attachment.get_object()["/EF"]["/F"].data == files["report.json"]
    assert b"<pdfaid:part>3<" in root["/Metadata"].data


def test_the_same_inputs_give_the_same_bytes(tmp_path, files):
    assert report_files(compliance.check(cascade(tmp_path))) == files


def test_page_one_has_the_verdict_every_annex_and_what_to_fix(files):
    page = pdf_pages(files["report.pdf"])[0]
    for text in ("Ficticia S.A.", "2025-12-10", "Non-compliant", "Unsigned", "not an official ruling"):
        assert text in page
    fixes, _, annexes = page.partition("What to fix")[2].partition("Annex by annex")
    assert sorted(map(int, re.findall(r"Annex (\d+)\.", annexes))) == list(range(1, 15))
    assert "Declared: 74 MW. Computed: 70 MW." in fixes
    assert annexes.count("Not applicable") == 1
    assert not re.search(r"(cno512|creg071|physics)\.\w", page)


def test_caveats_stand_beside_the_verdict(tmp_path, read):
    folder = cascade(tmp_path, reservoir={"intakes": [INTAKE | {"tower": "Torre"}]})
    report = compliance.check(folder, only=["cno512.a2"])
    top, _, rest = read(report_files(report)).partition("Annex by annex")
    assert [caveat.code for caveat in report.caveats] == [
        "only",
        "tower",
        "not_cross_checked",
        "no_dead_storage",
    ]
    assert all(caveat.message in top for caveat in report.caveats)
    assert "The selected rules hold, with caveats" in top + rest  # in the title or the foot of each page
    assert "Left out of this run" in rest


def test_a_caveat_names_its_asset_even_if_its_words_hold_the_name(tmp_path):
    plant = {"id": "level", "declared": {"net_capacity_mw": 50}}
    text = Html(
        report_files(compliance.check(write_submission(tmp_path, plants=[plant])))["report.html"]
    ).text
    assert "level: No reservoir is declared, so no level" in text


def test_an_unmet_rule_is_not_stated_as_a_fact(report, files, read):
    (failed,) = [result for result in report.results if result.status == "fail"]
    assert f"Criterion: {failed.title}" in read(files)


def test_the_working_leaves_out_the_declared_value_alone_whatever_its_wording(report):
    result = result_of(report, "cno512.a1.contract")
    own, twin = (
        Step(label=label, value=74.0, unit="MW", source=result.source, declared=declared)
        for label, declared in (("The agent's figure", True), (f"Another {result.parameter}", False))
    )
    results = (result.model_copy(update={"steps": (own, twin)}),)
    (chapter,) = chapters(report.model_copy(update={"results": results}))
    assert [label for label, *_ in chapter.findings[0].steps] == [twin.label]


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("name", ["compliant", "faulty", "arenal"])
def test_no_label_of_a_samples_pictures_is_cut_short(name, lang):
    assert "…</text>" not in sample(name, lang)[1]["report.html"].decode()


@pytest.mark.parametrize("lang", ["en", "es"])
def test_rules_that_do_not_apply_stay_on_the_page_of_their_heading(lang):
    report, files = sample("compliant", lang)
    reasons = tuple(result.message for result in report.results if result.status == "not_applicable")
    tops = [re.split(r"\(continu\w+\) ", page)[-1] for page in pdf_pages(files["report.pdf"])]
    assert [top[:60] for top in tops if top.startswith(reasons)] == []


def test_the_basis_names_every_input_pack_and_assumption(report, files, read):
    basis = read(files).partition("Basis of this report")[2]
    for content in (SURVEY.encode(), files["report.json"]):
        assert hashlib.sha256(content).hexdigest() in basis
    assert all(pack.sha256 in basis for pack in report.rule_packs)
    assert all(reading.rule in basis for reading in report.interpretations)
    for text in ("header on row 1", "decimal point", "rows used: 5", "0.015 hm³", "The regulation sets none"):
        assert text in basis


def test_the_metering_file_is_named_with_its_remark(read):
    text = read(sample("faulty", "en")[1])
    assert (
        "Metering was read from metering.csv. XM's public downloads are not the official ASIC record" in text
    )


def test_the_report_speaks_its_own_language_whichever_is_active(tmp_path, read):
    text = read(report_files(compliance.check(cascade(tmp_path), lang="es")))
    for spanish in ("No conforme", "Qué corregir", "12.000,5 Mm³", "Sin firmar", "S = 4,347 m"):
        assert spanish in text
    assert "12,000.5" not in text


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("name", sorted(path.parent.name for path in SAMPLES.glob("*/submission.yaml")))
def test_no_result_is_lost_and_every_link_lands(name, lang):
    report, files = sample(name, lang)
    html = Html(files["report.html"])
    for result in report.results:
        assert result.rule in html.text
        assert " ".join(result.message.split()) in html.text
    assert files["report.html"].count(b"<svg") >= sum(len(result._charts) for result in report.results)
    targets = {f"#{value}" for key, value in html.attributes if key == "id"}
    assert {value for key, value in html.attributes if key == "href"} <= targets


def test_months_that_differ_are_given_in_full(files, read):
    assert "Declared(hm³)" + "0" * 3 + "1000" * 2 + "0" * 7 in read(files).replace(" ", "")


def test_wide_months_are_split_to_fit_the_page(tmp_path):
    curve_hm3 = [11_000.125 + month for month in range(12)]
    files = report_files(compliance.check(cascade(tmp_path, declared={"min_guide_curve_hm3": curve_hm3})))
    text = " ".join(pdf_pages(files["report.pdf"]))
    assert "Jul Aug Sep Oct Nov Dec Declared (hm³) 11,006.125 11,007.125" in text


def test_one_gap_is_asked_for_once(tmp_path):
    report = compliance.check(cascade(tmp_path, reservoir={"bathymetry": None}), only=["cno512"])
    held_up = [result for result in report.results if result.message == "Missing: Survey."]
    text = Html(report_files(report)["report.html"]).text
    assert len(held_up) > 1
    assert text.count("Missing: Survey.") == 2  # on page one, and under the reservoir
    assert all(result.title in text for result in held_up)


def test_a_long_list_of_fixes_names_each_kind_of_fault(tmp_path):
    plants = [PLANT | {"id": f"p{n}"} for n in range(40)]
    files = report_files(compliance.check(cascade(tmp_path, declared={"dead_volume_hm3": 99}, plants=plants)))
    fixes = Html(files["report.html"]).text.partition("What to fix")[2].partition("Assets")[0]
    assert "p0, p1, p2 and 37 more · Net effective capacity" in fixes
    assert "Embalse Ficticio · Dead volume" in fixes


def test_an_empty_submission_is_not_called_a_pass(tmp_path, read):
    assert "No binding rule applied" in read(report_files(compliance.check(write_submission(tmp_path))))


def test_each_file_says_whether_it_is_signed(report, files, read):
    assert "This report is unsigned" in read(files)
    signed = report_files(report, "Auditoría Ficticia")
    assert "nsigned" not in read(signed)
    assert "verify the signature with this tool" in read(signed)
    assert "Auditoría Ficticia signs this PDF" in " ".join(pdf_pages(signed["report.pdf"]))
    assert "This page is a copy" in Html(signed["report.html"]).text


@pytest.mark.parametrize(
    ("kind", "shown"),
    [
        ("html", AWKWARD_NAMES["html"]),
        ("typst", AWKWARD_NAMES["typst"]),
        ("controls", r"a\x1b[31mb\x00c\u202ed e\ufffef\xadg\u200bh"),
        ("long", "WWWWWWWWWW…"),
        ("glyphs", r"\ue000 \U000f0000"),
    ],
)
def test_a_name_stays_text(tmp_path, kind, shown):
    name = AWKWARD_NAMES[kind]
    files = report_files(compliance.check(named(tmp_path, name)), name)
    html = Html(files["report.html"])
    assert not html.tags & {"script", "img"}
    assert html.text.isprintable()
    assert shown in html.text
    assert shown.replace(" ", "") in pdf_pages(files["report.pdf"])[0].replace(" ", "")
    # The right margin starts 556 pt from the left edge.
    assert set(pdf_pages(files["report.pdf"], "-x", "562", "-y", "0", "-W", "50", "-H", "792")) == {""}


def test_the_fonts_have_every_letter_that_we_pass_them(report):
    letters = "".join(re.findall(f"[{LETTERS}]", "".join(map(chr, range(0x3000)))))
    result = report.results[0].model_copy(update={"title": letters, "message": letters, "status": "pass"})
    pdf = report_files(report.model_copy(update={"results": (result, *report.results)}))["report.pdf"]
    assert "Ж" in " ".join(pdf_pages(pdf))


def test_only_our_own_unsigned_files_may_be_replaced(tmp_path, report, files):
    def replaceable(contents):
        for name, content in contents.items():
            (tmp_path / name).write_bytes(content)
        return [name for name in contents if is_unsigned_report(tmp_path / name)]

    assert replaceable(files) == list(files)
    assert replaceable({"copy.pdf": files["report.pdf"]}) == []
    assert replaceable({"report.pdf": files["report.pdf"] + b"\n1 0 obj\n%%EOF"}) == []
    for other in (b"", b"[1]", b'{"tool": 1}', b"\xff\x00", b"%PDF-1.7\n%%EOF", b"[" * 100_000):
        assert replaceable(dict.fromkeys(files, other)) == []
    assert replaceable(report_files(report, "compliance-unsigned-report")) == ["report.json"]
    assert replaceable(files | {"report.json.p7s": b"signature"}) == []
    assert not is_unsigned_report(tmp_path / "absent" / "report.pdf")


def test_the_manual_names_every_field_of_the_json():
    schema = Report.model_json_schema(mode="serialization")
    fields = {field for part in (schema, *schema["$defs"].values()) for field in part["properties"]}
    manual = (ROOT / "docs" / "en" / "reports.md").read_text(encoding="utf-8")
    assert {field for field in fields if f"`{field}`" not in manual} == set()


def test_the_run_is_charted_even_where_no_operation_rule_applies(tmp_path):
    lake = {"id": "lake", "declared": {"min_technical_volume_hm3": 1, "max_technical_volume_hm3": 9}}
    river = {"id": "river", "flows": "flows.csv", "flows_to": "lake"}
    tables = {"flows.csv": "month,flow_m3s\n2020-01,1\n2020-02,2\n2020-03,1\n"}
    folder = write_submission(tmp_path, tables, reservoirs=[lake], rivers=[river])
    report = compliance.check(folder, only=["operation"])
    assert {result.status for result in report.results} == {"not_applicable"}
    assert b"Simulated storage of lake" in report_files(report)["report.html"]
