"""Whether a file is as it was signed, and by whom. Whether to trust them is another question."""

import hashlib
import io
import zlib
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal

from asn1crypto import cms
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation import SignatureCoverageLevel
from pyhanko.sign.validation.generic_cms import extract_self_reported_ts, validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from compliance.core.text import MAX_FILE_BYTES
from compliance.signing.certificates import Certificate, load_certificate
from compliance.signing.revisions import is_timestamp, only_signatures_added, stamped_pages

Integrity = Literal["intact", "altered", "extended", "damaged", "unsigned"]
STRONG_DIGESTS = ("sha256", "sha384", "sha512")


@dataclass(frozen=True)
class Signer:
    certificate: Certificate
    chain: tuple[Certificate, ...]
    claimed_time: datetime | None
    digest: str = "sha256"


@dataclass(frozen=True)
class Additions:
    """What was appended to a PDF after its first signature, leaving its pages and attachment as they were."""

    signers: tuple[Signer, ...] = ()
    timestamps: tuple[Signer, ...] = ()  # each with the time that its service states
    validation_data: bool = False
    stamped_pages: tuple[int, ...] = ()


@dataclass(frozen=True)
class Seal:
    integrity: Integrity
    signer: Signer | None = None  # only of an intact file: of any other, a name would mislead
    additions: Additions = Additions()


# The parsers below raise all manner of errors on broken bytes, and each means the same: damaged.


def detached_seal(content: bytes, signature: bytes) -> Seal:
    try:
        return _seal(_signer(content, cms.ContentInfo.load(signature, strict=True)))
    except Exception:
        return Seal("damaged")


def pdf_seal(pdf: bytes) -> Seal:
    """The first signature decides. Only signatures, timestamps and validation data may follow it."""
    try:
        signatures = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures
        if not signatures:
            return Seal("unsigned")
        seal = _seal(_embedded_signer(pdf, signatures[0]))
        if seal.signer is None or _signed_bytes(signatures[0]) == len(pdf):
            return seal
        additions = _additions(pdf, signatures[0])
        return replace(seal, additions=additions) if additions else Seal("extended")
    except Exception:
        return Seal("damaged")


def pdf_attachment(pdf: bytes, name: str) -> bytes | None:
    try:
        names = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
        files = {names[index]: names[index + 1] for index in range(0, len(names), 2)}
        stream = files[name]["/EF"]["/F"]
        packed = bytes(stream.encoded_data)
        return zlib.decompressobj().decompress(packed, MAX_FILE_BYTES) if "/Filter" in stream else packed
    except Exception:
        return None


def _seal(signer: Signer | None) -> Seal:
    if signer is None:
        return Seal("altered")
    return Seal("intact", signer) if signer.digest in STRONG_DIGESTS else Seal("damaged")


def _additions(pdf: bytes, first: EmbeddedPdfSignature) -> Additions | None:
    """None unless all that follows the signed bytes is explained, and each later signature holds."""
    reader = first.reader
    if not only_signatures_added(pdf, first, _signed_bytes(first)):
        return None
    if len(reader.embedded_signatures) != len(list(enumerate_sig_fields(reader, filled_status=True))):
        return None  # one is of a kind that pyHanko skips
    signers: list[Signer] = []
    timestamps: list[Signer] = []
    for later in (s for s in reader.embedded_signatures if s.signed_revision > first.signed_revision):
        signer = _embedded_signer(pdf, later)
        if signer is None or later.evaluate_signature_coverage() < SignatureCoverageLevel.ENTIRE_REVISION:
            return None
        (timestamps if is_timestamp(later) else signers).append(signer)
    additions = Additions(tuple(signers), tuple(timestamps), "/DSS" in reader.root, stamped_pages(first))
    return additions if additions != Additions() else None


def _signed_bytes(signature: EmbeddedPdfSignature) -> int:
    *_, gap_end, length = map(int, signature.byte_range)
    return gap_end + length


def _embedded_signer(pdf: bytes, signature: EmbeddedPdfSignature) -> Signer | None:
    """None unless it covers every byte up to its end but its own, and they are unchanged."""
    start, gap_start, gap_end, length = map(int, signature.byte_range)
    message = cms.ContentInfo.load(signature.pkcs7_content)
    bare_gap = f"<{message.dump().hex().ljust(len(signature.pkcs7_content) * 2, '0')}>"
    if start != 0 or pdf[gap_start:gap_end].lower() != bare_gap.encode():
        return None
    content = pdf[:gap_start] + pdf[gap_end : gap_end + length]
    if is_timestamp(signature):
        return _time_stamper(content, message)
    signer = _signer(content, message)
    return signer and replace(signer, claimed_time=_in_utc(signature.self_reported_timestamp))


def _time_stamper(content: bytes, message: cms.ContentInfo) -> Signer | None:
    """An RFC 3161 token signs a statement of the time and of the content's digest."""
    statement = message["content"]["encap_content_info"]["content"]
    service, imprint = _signer(bytes(statement), message, "tst_info"), statement.parsed["message_imprint"]
    digest = hashlib.new(imprint["hash_algorithm"]["algorithm"].native, content).digest()
    if service is None or digest != imprint["hashed_message"].native:
        return None
    return replace(service, claimed_time=_in_utc(statement.parsed["gen_time"].native))


def _signer(content: bytes, message: cms.ContentInfo, content_type: str = "data") -> Signer | None:
    info, certificates = extract_signer_info(message["content"]), extract_certificate_info(message["content"])
    algorithm = info["digest_algorithm"]["algorithm"].native
    digest = hashlib.new(algorithm, content).digest()
    if not all(validate_sig_integrity(info, certificates.signer_cert, content_type, digest)):
        return None
    own, *chain = (
        load_certificate(certificate.dump())
        for certificate in (certificates.signer_cert, *certificates.other_certs)
    )
    return Signer(own, tuple(chain), _in_utc(extract_self_reported_ts(info)), algorithm)


def _in_utc(time: datetime | None) -> datetime | None:
    return time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC) if time else None
