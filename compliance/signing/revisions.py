"""Whether the incremental updates appended to a signed PDF leave its pages and its attachment alone."""

import re
from collections import Counter
from collections.abc import Iterator

from pyhanko.pdf_utils.generic import DictionaryObject, StreamObject
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import diff_analysis as diff
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

MAX_UPDATES = 100  # an archive adds one or two each time that it renews its timestamp
MAX_STAMPED_SHARE = 0.1  # of a page
_OBJECT = re.compile(rb"(?<!\d)(\d{1,20})[\s\0]+\d{1,20}[\s\0]*obj")
# No actions, scripts or optional content.
_WIDGET_KEY = re.compile(
    "/(AP|BS|Border|DA|DR|F|FT|Ff|H|Lock|M|MK|NM|P|Parent|Q|Rect|SV|StructParent|Subtype|T|TU|Type|V)"
)


def only_signatures_added(pdf: bytes, first: EmbeddedPdfSignature, signed_bytes: int) -> bool:
    """Whether what follows the signed bytes is only signatures, timestamps and validation data.

    pyHanko's difference analysis refuses any object that those do not explain. It lets a signature's
    widget be any annotation, and ignores bytes that no cross-reference lists, so both are checked here.
    """
    reader = first.reader
    updates = range(first.signed_revision + 1, reader.xrefs.total_revisions)
    return (
        0 < len(updates) <= MAX_UPDATES
        and not reader.encrypted
        and first.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_REVISION
        and _all_listed(pdf[signed_bytes:], reader, updates)
        and isinstance(diff.DEFAULT_DIFF_POLICY.review_file(reader, first.signed_revision), diff.DiffResult)
        and all(_is_unobscured(page, widgets) for page, widgets in _new_annotations(first))
    )


def stamped_pages(first: EmbeddedPdfSignature) -> tuple[int, ...]:
    """The pages, from 1, on which a later signature is drawn."""
    pages = enumerate(_new_annotations(first), 1)
    return tuple(number for number, (_, widgets) in pages if any(_area(w["/Rect"]) for w in widgets))


def _all_listed(tail: bytes, reader: PdfFileReader, updates: range) -> bool:
    """A viewer that repairs a file takes each object's last definition, listed or not."""
    listed = Counter(ref.idnum for n in updates for ref in reader.xrefs.explicit_refs_in_revision(n))
    return Counter(map(int, _OBJECT.findall(tail))) <= listed and tail.rstrip().endswith(b"%%EOF")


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


def _is_unobscured(page: DictionaryObject, widgets: list[DictionaryObject]) -> bool:
    stamped = sum(_area(widget["/Rect"]) for widget in widgets)
    return all(map(_is_plain_widget, widgets)) and stamped <= MAX_STAMPED_SHARE * _area(page["/MediaBox"])


def _is_plain_widget(widget: DictionaryObject) -> bool:
    """Only a person's signature may show, since only that is reported as a doubt."""
    if widget["/Subtype"] != "/Widget" or not all(map(_WIDGET_KEY.fullmatch, widget)):
        return False
    left, bottom, right, top = widget["/Rect"]
    if _area(widget["/Rect"]):
        field = widget["/Parent"] if "/V" not in widget and "/Parent" in widget else widget
        return "/V" in field and field["/V"]["/SubFilter"] != "/ETSI.RFC3161"
    appearances = widget["/AP"].values() if "/AP" in widget else ()
    return (left, bottom) == (right, top) and all(_is_blank(link.get_object()) for link in appearances)


def _is_blank(appearance: object) -> bool:
    if not isinstance(appearance, StreamObject):
        return False
    return not _area(appearance["/BBox"]) or appearance.data.strip() in (b"", b"% DSBlank")


def _area(box: list[float]) -> float:
    left, bottom, right, top = map(float, box)
    return abs((right - left) * (top - bottom))
