"""What archives and second signers append to a signed PDF, and changes hidden among it."""

import io
import json
import re
import subprocess
import zlib
from datetime import UTC, datetime
from functools import cache, partial

import pytest
import typst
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
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore

from compliance.signing import revisions
from compliance.signing.page_content import Box, content_boxes
from compliance.signing.seal import pdf_seal
from compliance.signing.sign import sign_pdf
from tests.signing.authority import issue, program
from tests.support import ROOT, run

FROZEN = ROOT / "tests" / "frozen" / "format1" / "signed"
STAMPED_AT = datetime(2031, 5, 4, 3, 2, tzinfo=UTC)
BOX = (200, 2, 400, 22)  # in the bottom margin


@cache
def party(name):
    # pyHanko's stand-in for a time-stamping service needs RSA, and a short key is quick to load.
    key = issue(name, secret=rsa.generate_private_key(65537, 1024) if "Archivo" in name else None).key()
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


def verify(workdir, pdf, trust=FROZEN / "test_key.pem"):
    (workdir / "later.pdf").write_bytes(pdf)
    command = ("verify", "later.pdf", "--trust", trust)
    result = run(*command, "--format", "json")
    return result.exit_code, json.loads(result.stdout), " ".join(run(*command).stdout.split())


@pytest.fixture
def released():
    """A report signed by the first release."""
    return (FROZEN / "report.pdf").read_bytes()


@pytest.fixture(scope="module")
def pdf():
    """Made as a report is, with so few objects that its updates are quick to analyse."""
    source = b"""#set page("us-letter")
    #set document(title: "Ficticia S.A.")
    #pdf.attach("a.json", bytes("{}" * 99), relationship: "data", mime-type: "text/plain", description: "a")
    Cumple #pagebreak() Anexo"""
    made = typst.compile(source, ignore_system_fonts=True, pdf_standards="a-3b", timestamp=STAMPED_AT)
    return sign_pdf(made, issue("Firmante").key())


@pytest.mark.parametrize("add", [timestamp, validation_data, partial(second_signature, box=BOX)])
def test_additions_with_no_change_among_them_leave_it_intact(pdf, add):
    assert pdf_seal(add(pdf)).integrity == "intact"


def test_an_archived_report_verifies_and_says_what_was_added(workdir, released):
    code, answer, said = verify(workdir, timestamp(validation_data(timestamp(released))))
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
def test_a_report_signed_today_can_be_archived(workdir, add):
    code, answer, _ = verify(workdir, add((workdir / "out/report.pdf").read_bytes()), "key.pem")
    assert (code, answer["additions"]["validation_data"]) == (0, add is validation_data)


@pytest.mark.parametrize(
    ("options", "pages", "trust"),
    [({"box": BOX}, [1], "unknown"), ({"digest": "sha1"}, [], "weak")],
)
def test_a_second_signature_exits_3_and_names_both(workdir, released, options, pages, trust):
    code, answer, said = verify(workdir, timestamp(second_signature(released, **options)))
    assert (code, answer["outcome"], answer["additions"]["stamped_pages"]) == (3, "cosigned", pages)
    assert [(s["name"], s["trust"]) for s in answer["additions"]["signers"]] == [("Revisora Ficticia", trust)]
    assert "Signed by Clave de prueba (ficticia)" in said
    assert "Then by Revisora Ficticia" in said
    assert ("stamp on page 1" in said) == bool(pages)


def test_a_trusted_second_signer_does_not_vouch_for_the_first(workdir, released):
    (workdir / "second.cer").write_bytes(party("Revisora Ficticia")[0].dump())
    code, answer, _ = verify(workdir, second_signature(released), "second.cer")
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


def title(writer):
    writer.document_meta.title = "Otra S.A."


def title_in_xmp_alone(writer):
    packet = writer.root["/Metadata"].data.replace(b"Ficticia S.A.", b"Otra S.A.")
    overwrite(writer, writer.root.raw_get("/Metadata"), packet)
    writer._update_meta = lambda: None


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
        title,
        title_in_xmp_alone,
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
    files = (validation_data(pdf, change), between)
    assert [pdf_seal(file).integrity for file in files] == ["extended"] * 2


def test_a_rejection_withholds_the_signer_and_the_verdict(workdir, released):
    code, answer, _ = verify(workdir, timestamp(released, attachment))
    assert (code, answer["signer"], answer["additions"], answer["report"]) == (1, None, None, None)


@pytest.mark.parametrize(
    ("box", "integrity"),
    [
        ((50, 600, 560, 680), "extended"),  # the verdict
        # By pdftotext, the title spans x from 56 to 160.2 and y from 706 to 730.
        ((162, 712, 300, 724), "intact"),
        ((300, 724, 158, 712), "extended"),
        ((0, 780, 50, 792), "extended"),  # the band along the top
        ((-200, 0, 50, 193), "intact"),  # a tenth of 612 × 792 is 250 × 193.9
        ((-200, 0, 50, 194), "extended"),
    ],
)
def test_a_stamp_must_be_small_and_on_blank_paper(released, box, integrity):
    assert pdf_seal(second_signature(released, box=box)).integrity == integrity


def test_a_stamp_may_not_come_with_a_timestamp_nor_outgrow_its_box(pdf):
    assert pdf_seal(timestamp(pdf, empty_field, "Spare")).integrity == "extended"

    def unzoomed(writer):
        field = writer.root["/AcroForm"]["/Fields"][-1]
        field["/F"] = NumberObject(4 + 8)
        writer.update_container(field)

    assert pdf_seal(written(update(second_signature(pdf, box=BOX), unzoomed))).integrity == "extended"


def test_every_word_of_todays_report_is_known_to_be_inked(original):
    path = original / "out/report.pdf"
    listing = subprocess.run([program("pdftotext"), "-bbox", path, "-"], capture_output=True, check=True)
    pages = PdfFileReader(io.BytesIO(path.read_bytes())).root["/Pages"]["/Kids"]
    for page, text in zip(pages, listing.stdout.split(b"<page ")[1:], strict=True):
        boxes = list(content_boxes(page.get_object()))
        words = re.findall(rb'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)"', text)
        assert words
        for _, top, right, bottom in (map(float, word) for word in words):
            y = 792 - (top + bottom) / 2
            assert any(map(Box(right - 1, y, right, y).meets, boxes))
        assert not any(map(Box.of(BOX).meets, boxes))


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


def xref_only(pdf, entry, end=b"%%EOF\n"):
    """An update of one cross-reference entry, for the first page's content."""
    reader = PdfFileReader(io.BytesIO(pdf))
    content = reader.root["/Pages"]["/Kids"][0].raw_get("/Contents").idnum
    trailer = (reader.trailer["/Size"], reader.root_ref.idnum, reader.trailer.raw_get("/Info").idnum)
    return pdf + (
        b"xref\n0 1\n0000000000 65535 f \n%d 1\n%s \n" % (content, entry)
        + b"trailer\n<< /Size %d /Root %d 0 R /Info %d 0 R" % trailer
        + b" /Prev %d >>\nstartxref\n%d\n%s" % (reader.last_startxref, len(pdf), end)
    )


@pytest.mark.parametrize(
    ("entry", "end"),
    [(b"0000000000 00000 f", b"%%EOF\n"), (b"0000000000 00001 f", b" %%EOF\n")],
    ids=["freed as if never used", "ended where only a viewer looks"],
)
def test_a_page_emptied_by_a_cross_reference_alone_is_rejected(pdf, entry, end):
    assert pdf_seal(xref_only(validation_data(pdf), entry, end)).integrity in ("extended", "damaged")


@pytest.mark.parametrize("key", ["Parent", "V"])
def test_a_stamp_that_borrows_a_signature_is_rejected(pdf, key):
    def stamp(writer):
        first = writer.root["/AcroForm"]["/Fields"].raw_get(0)
        unsigned = DictionaryObject({NameObject("/SubFilter"): NameObject("/None")})
        parent = DictionaryObject({NameObject("/V"): unsigned})
        empty_field(writer, BOX, Parent=first if key == "Parent" else parent)

    assert pdf_seal(validation_data(pdf, stamp)).integrity == "extended"
