"""Whether the incremental updates appended to a signed PDF leave its pages and its attachment alone."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils.generic import DictionaryObject, Reference, StreamObject
from pyhanko.pdf_utils.metadata.model import DC_TITLE
from pyhanko.pdf_utils.metadata.xmp_xml import parse_xmp
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import diff_analysis as diff
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from compliance.signing.page_content import Box, content_boxes

MAX_UPDATES = 100  # an archive adds one or two each time that it renews its timestamp
MAX_STAMPED_SHARE = 0.1  # of a page
_OBJECT = re.compile(rb"(?<!\d)(\d{1,20})[\s\0]+\d{1,20}[\s\0]*obj")
_END = re.compile(rb"[\r\n]startxref\s+(\d+)\s+%%EOF\s*\Z")
_NO_ZOOM = 8  # a flag by which a stamp outgrows its box as the page is zoomed out
# No actions, scripts or optional content.
_WIDGET_KEY = re.compile(
    "/(AP|BS|Border|DA|DR|F|FT|Ff|H|Lock|M|MK|NM|P|Parent|Q|Rect|SV|StructParent|Subtype|T|TU|Type|V)"
)


def only_signatures_added(pdf: bytes, first: EmbeddedPdfSignature, signed_bytes: int) -> bool:
    """Whether what follows the signed bytes is only signatures, timestamps and validation data.

    pyHanko's difference analysis refuses any object that those do not explain. It lets a signature's
    widget be any annotation, lets the title change, and ignores bytes that no cross-reference lists,
    so those are checked here.
    """
    reader = first.reader
    updates = range(first.signed_revision + 1, reader.xrefs.total_revisions)
    stamps = set(_signers_widgets(first))
    return (
        0 < len(updates) <= MAX_UPDATES
        and not (reader.encrypted or reader.xrefs.hybrid_xrefs_present)
        and first.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_REVISION
        and _all_listed(pdf, signed_bytes, reader, updates)
        and isinstance(diff.DEFAULT_DIFF_POLICY.review_file(reader, first.signed_revision), diff.DiffResult)
        and _titles(reader) == _titles(PdfFileReader(io.BytesIO(pdf[:signed_bytes])))
        and all(_is_unobscured(page, widgets, stamps) for page, widgets in _new_annotations(first))
    )


def stamped_pages(first: EmbeddedPdfSignature) -> tuple[int, ...]:
    """The pages, from 1, on which a later signature is drawn."""
    pages = enumerate(_new_annotations(first), 1)
    return tuple(number for number, (_, widgets) in pages if any(Box.of(w["/Rect"]).area for w in widgets))


def is_timestamp(signature: EmbeddedPdfSignature) -> bool:
    return bool(signature.sig_object["/SubFilter"] == "/ETSI.RFC3161")


def _all_listed(pdf: bytes, signed_bytes: int, reader: PdfFileReader, updates: range) -> bool:
    """Whether the bytes added hold the objects and trailers that pyHanko read, and no others.

    A viewer starts from the last `startxref`, which pyHanko may skip. One that repairs a file takes
    the last trailer and each object's last definition, listed or not.
    """
    tail, sections = pdf[signed_bytes:], [reader.xrefs.get_xref_data(update) for update in updates]
    placed = [(id, offset) for each in sections for id, (_, offset) in each.standard_xrefs.items()]
    packed = Counter(place.obj_stream_id for each in sections for place in each.xrefs_in_objstm.values())
    added = {id: Reference(id, 0, reader).get_object() for id, _ in placed}
    packs = {id: each for id, each in added.items() if isinstance(each, StreamObject) and "/First" in each}
    end = _END.search(tail[-1024:])
    return (
        end is not None
        and int(end[1]) == reader.last_startxref
        and max(tail.count(b"startxref"), tail.count(b"trailer")) <= len(updates)
        and Counter(map(int, _OBJECT.findall(tail))) == Counter(id for id, _ in placed)
        and all(offset >= signed_bytes for _, offset in placed)
        and all(packed[id] >= pack["/N"] for id, pack in packs.items())
    )


def _titles(reader: PdfFileReader) -> tuple[object, list[list[str]]]:
    """The title in the PDF's properties and in its XMP. A viewer shows one of them above the pages."""
    packet = parse_xmp(io.BytesIO(reader.root["/Metadata"].data))
    titles: list[Any] = [entry.value for part in packet for name, entry in part if name == DC_TITLE]
    return reader.trailer["/Info"]["/Title"], [[each.value for each in t.entries] for t in titles]


def _signers_widgets(first: EmbeddedPdfSignature) -> Iterator[object]:
    """The annotations of the later signatures that people made, which are the only ones allowed to show."""
    for later in first.reader.embedded_signatures:
        if later.signed_revision > first.signed_revision and not is_timestamp(later):
            field = later.sig_field
            yield field.container_ref
            if "/Kids" in field:
                yield from (kid.reference for kid in field["/Kids"])


def _new_annotations(
    first: EmbeddedPdfSignature,
) -> Iterator[tuple[DictionaryObject, list[DictionaryObject]]]:
    signed = first.reader.get_historical_resolver(first.signed_revision)
    for page in _pages(first.reader.root["/Pages"]):
        links = list(page["/Annots"]) if "/Annots" in page else []
        new = [link for link in links if signed.is_ref_unassignable(link.reference)]
        yield page, [link.get_object() for link in new]


def _pages(node: DictionaryObject) -> Iterator[DictionaryObject]:
    if "/Kids" in node:
        for kid in node["/Kids"]:
            yield from _pages(kid.get_object())
    else:
        yield node


def _is_unobscured(page: DictionaryObject, widgets: list[DictionaryObject], stamps: set[object]) -> bool:
    """A stamp can draw anything, so it must keep to blank paper."""
    boxes = [box for widget in widgets if (box := Box.of(widget["/Rect"])).area]
    return (
        all(_is_plain_widget(widget, widget.container_ref in stamps) for widget in widgets)
        and sum(box.area for box in boxes) <= MAX_STAMPED_SHARE * Box.of(page["/MediaBox"]).area
        and not (boxes and any(box.meets(used) for used in content_boxes(page) for box in boxes))
    )


def _is_plain_widget(widget: DictionaryObject, may_show: bool) -> bool:
    if widget["/Subtype"] != "/Widget" or not all(map(_WIDGET_KEY.fullmatch, widget)):
        return False
    if (box := Box.of(widget["/Rect"])).area:
        return may_show and not ("/F" in widget and widget["/F"] & _NO_ZOOM)
    appearances = widget["/AP"].values() if "/AP" in widget else ()
    return box[:2] == box[2:] and all(_is_blank(link.get_object()) for link in appearances)


def _is_blank(appearance: object) -> bool:
    if not isinstance(appearance, StreamObject):
        return False
    return not Box.of(appearance["/BBox"]).area or appearance.data.strip() in (b"", b"% DSBlank")
