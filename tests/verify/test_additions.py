"""What archives and second signers append to a signed PDF, and changes hidden among it."""

import io
import json
import zlib
from datetime import UTC, datetime
from functools import cache

import pytest
from asn1crypto import keys, x509
from cryptography.hazmat.primitives.asymmetric import rsa
from pyhanko.pdf_utils.generic import (
    ArrayObject,
    DictionaryObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore

from compliance.signing import revisions
from compliance.signing.seal import pdf_seal
from tests.signing.authority import issue
from tests.support import ROOT, run

FROZEN = ROOT / "tests" / "frozen" / "format1" / "signed"
STAMPED_AT = datetime(2031, 5, 4, 3, 2, tzinfo=UTC)
BOX = (400, 20, 580, 70)


@cache
def party(name):
    key = issue(name, secret=rsa.generate_private_key(65537, 2048)).key()
    return x509.Certificate.load(key.certificate), keys.PrivateKeyInfo.load(key.secret)


def update(pdf, change=None):
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    if change:
        change(writer)
    return writer


def written(writer):
    writer.write(output := io.BytesIO())
    return output.getvalue()


def timestamp(pdf, change=None, name=None):
    service = DummyTimeStamper(*party("Archivo Ficticio"), fixed_dt=STAMPED_AT)
    return signers.PdfTimeStamper(service, name).timestamp_pdf(update(pdf, change), "sha256").getvalue()


def validation_data(pdf, change=None):
    writer = update(pdf, change)
    DocumentSecurityStore.supply_dss_in_writer(writer, b"signature", certs=[party("Archivo Ficticio")[0]])
    return written(writer)


def second_signature(pdf, change=None, box=None, digest="sha256"):
    signer = signers.SimpleSigner(*party("Revisora Ficticia"), None)
    metadata = signers.PdfSignatureMetadata("Second", md_algorithm=digest)
    field = fields.SigFieldSpec("Second", box=box)
    return signers.sign_pdf(update(pdf, change), metadata, signer, new_field_spec=field).getvalue()


def verify(desk, pdf, trust=FROZEN / "test_key.pem"):
    (desk / "later.pdf").write_bytes(pdf)
    command = ("verify", "later.pdf", "--trust", trust)
    result = run(*command, "--format", "json")
    return result.exit_code, json.loads(result.stdout), " ".join(run(*command).stdout.split())


@pytest.fixture
def pdf():
    """Signed by the first release, and short."""
    return (FROZEN / "report.pdf").read_bytes()


def test_an_archived_report_verifies_and_says_what_was_added(desk, pdf):
    code, answer, said = verify(desk, timestamp(validation_data(timestamp(pdf))))
    assert (code, answer["outcome"], answer["signer"]["name"]) == (
        0,
        "verified",
        "Clave de prueba (ficticia)",
    )
    stamps = [(stamp["name"], stamp["claimed_time"]) for stamp in answer["additions"]["timestamps"]]
    assert stamps == [("Archivo Ficticio", "2031-05-04T03:02:00+00:00")] * 2
    assert "A timestamp of 2031-05-04 03:02 UTC in the name of Archivo Ficticio" in said
    assert "Validation data" in said


@pytest.mark.parametrize("add", [timestamp, validation_data])
def test_a_report_signed_today_can_be_archived(desk, add):
    code, answer, _ = verify(desk, add((desk / "out/report.pdf").read_bytes()), "key.pem")
    assert (code, answer["additions"]["validation_data"]) == (0, add is validation_data)


@pytest.mark.parametrize(
    ("options", "pages", "trust"),
    [({}, [], "unknown"), ({"box": BOX}, [1], "unknown"), ({"digest": "sha1"}, [], "weak")],
)
def test_a_second_signature_exits_3_and_names_both(desk, pdf, options, pages, trust):
    code, answer, said = verify(desk, timestamp(second_signature(pdf, **options)))
    assert (code, answer["outcome"], answer["additions"]["stamped_pages"]) == (3, "cosigned", pages)
    assert [(s["name"], s["trust"]) for s in answer["additions"]["signers"]] == [("Revisora Ficticia", trust)]
    assert "Signed by Clave de prueba (ficticia)" in said
    assert "Then by Revisora Ficticia" in said
    assert ("stamp on page 1" in said) == bool(pages)


def test_a_trusted_second_signer_does_not_vouch_for_the_first(desk, pdf):
    (desk / "second.cer").write_bytes(party("Revisora Ficticia")[0].dump())
    code, answer, _ = verify(desk, second_signature(pdf), "second.cer")
    assert (code, answer["outcome"]) == (3, "untrusted")
    assert answer["additions"]["signers"][0]["trust"] == "certificate"


def numbers(*values):
    return ArrayObject(map(NumberObject, values))


def first_page(writer):
    page, _ = writer.find_page_for_modification(0)
    writer.mark_update(page)
    return page.get_object()


def overwrite(writer, link, content):
    writer.objects[link.generation, link.idnum] = StreamObject(stream_data=content)


def page_content(writer):
    overwrite(writer, first_page(writer).raw_get("/Contents"), b"")


def page_content_passed_off_as_a_certificate(writer):
    overwrite(writer, first_page(writer).raw_get("/Contents"), party("Archivo Ficticio")[0].dump())
    certificates = ArrayObject([first_page(writer).raw_get("/Contents")])
    writer.root["/DSS"] = writer.add_object(DictionaryObject({NameObject("/Certs"): certificates}))
    writer.update_root()


def page_cropped(writer):
    first_page(writer)["/CropBox"] = numbers(0, 0, 612, 300)


def page_dropped(writer):
    writer.root["/Pages"]["/Kids"].pop()
    writer.mark_update(writer.root.raw_get("/Pages"))


def attachment(writer):
    link = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][1]["/EF"].raw_get("/F")
    overwrite(writer, link, zlib.decompress(link.get_object().encoded_data) + b" ")


def attachment_removed(writer):
    writer.root["/Names"] = DictionaryObject()
    writer.update_root()


def comment(writer):
    note = {NameObject("/Subtype"): NameObject("/FreeText"), NameObject("/Rect"): numbers(*BOX)}
    first_page(writer)["/Annots"].append(writer.add_object(DictionaryObject(note)))


def empty_field(writer, box=BOX, **entries):
    fields.append_signature_field(writer, fields.SigFieldSpec("Spare", box=box))
    widget = writer.root["/AcroForm"]["/Fields"][-1]
    widget.update({NameObject(f"/{key}"): value for key, value in entries.items()})


def drawing_passed_off_as_a_field(writer):
    empty_field(writer, None, Subtype=NameObject("/Line"))


def field_with_a_script(writer):
    empty_field(writer, None, AA=DictionaryObject({NameObject("/JS"): TextStringObject("print()")}))


def field_that_draws_with_no_size(writer):
    paint = StreamObject({NameObject("/BBox"): numbers(*BOX)}, stream_data=b"0 0 612 792 re f")
    empty_field(writer, None, AP=DictionaryObject({NameObject("/N"): writer.add_object(paint)}))


def page_content_passed_off_as_an_appearance(writer):
    page_content(writer)
    empty_field(
        writer, None, AP=DictionaryObject({NameObject("/N"): first_page(writer).raw_get("/Contents")})
    )


@pytest.mark.parametrize(
    "change",
    [
        page_content,
        page_content_passed_off_as_a_certificate,
        page_content_passed_off_as_an_appearance,
        page_cropped,
        page_dropped,
        attachment,
        attachment_removed,
        comment,
        empty_field,
        drawing_passed_off_as_a_field,
        field_with_a_script,
        field_that_draws_with_no_size,
    ],
)
def test_a_change_hidden_among_additions_is_rejected(pdf, change):
    assert [pdf_seal(add(pdf, change)).integrity for add in (timestamp, second_signature)] == ["extended"] * 2


@pytest.mark.parametrize("change", [page_content, attachment])
def test_a_change_within_validation_data_or_between_additions_is_rejected(pdf, change):
    between = timestamp(written(update(validation_data(pdf), change)))
    assert [pdf_seal(file).integrity for file in (validation_data(pdf, change), between)] == ["extended"] * 2


def test_a_rejection_withholds_the_signer_and_the_verdict(desk, pdf):
    code, answer, _ = verify(desk, timestamp(pdf, attachment))
    assert (code, answer["signer"], answer["additions"], answer["report"]) == (1, None, None, None)


def test_a_stamp_may_not_hide_the_page_nor_come_with_a_timestamp(pdf):
    assert pdf_seal(second_signature(pdf, box=(0, 0, 612, 79))).integrity == "intact"  # the page is 792 high
    assert pdf_seal(second_signature(pdf, box=(0, 0, 612, 80))).integrity == "extended"
    assert pdf_seal(timestamp(pdf, empty_field, "Spare")).integrity == "extended"


def test_bytes_that_no_update_accounts_for_are_rejected(pdf):
    unlisted = b"1 0 obj\n<< /Type /Pages /Kids [] /Count 0 >>\nendobj\n"
    before = validation_data(pdf + unlisted + pdf[pdf.rindex(b"startxref") :])
    assert [pdf_seal(file).integrity for file in (before, timestamp(pdf) + b"more")] == ["extended"] * 2


@pytest.mark.parametrize("add", [timestamp, second_signature])
def test_an_addition_that_does_not_hold_is_rejected(pdf, add):
    tail = add(pdf)[len(pdf) :]
    for old, new in ((b"/F 132", b"/F 133"), (b"/SubFilter /", b"/SubFilter/x")):
        assert old in tail
        assert pdf_seal(pdf + tail.replace(old, new)).integrity == "extended"


def test_too_many_updates_are_rejected(pdf, monkeypatch):
    monkeypatch.setattr(revisions, "MAX_UPDATES", 1)
    assert pdf_seal(timestamp(timestamp(pdf))).integrity == "extended"
