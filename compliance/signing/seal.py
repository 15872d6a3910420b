"""Whether a file is as it was signed, and by whom. Whether to trust them is another question."""

import hashlib
import io
import zlib
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Literal

from asn1crypto import cms
from cryptography import x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation.generic_cms import extract_self_reported_ts, validate_sig_integrity
from pyhanko.sign.validation.pdf_embedded import EmbeddedPdfSignature

from compliance.core.text import MAX_FILE_BYTES
from compliance.signing.certificates import load_certificate

Integrity = Literal["intact", "altered", "extended", "damaged", "unsigned"]
_STRONG_DIGESTS = ("sha256", "sha384", "sha512")


@dataclass(frozen=True)
class Signer:
    certificate: x509.Certificate
    chain: tuple[x509.Certificate, ...]
    claimed_time: datetime | None


@dataclass(frozen=True)
class Seal:
    integrity: Integrity
    signer: Signer | None = None  # only of an intact file: of any other, a name would mislead


# The parsers below raise all manner of errors on broken bytes, and each means the same: damaged.


def detached_seal(content: bytes, signature: bytes) -> Seal:
    try:
        return _seal(content, cms.ContentInfo.load(signature, strict=True))
    except Exception:
        return Seal("damaged")


def pdf_seal(pdf: bytes) -> Seal:
    """The first signature decides, and it must cover every byte of the file but its own."""
    try:
        signatures = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures
        return _embedded_seal(pdf, signatures[0]) if signatures else Seal("unsigned")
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


def _embedded_seal(pdf: bytes, signature: EmbeddedPdfSignature) -> Seal:
    start, gap_start, gap_end, length = map(int, signature.byte_range)
    message = cms.ContentInfo.load(signature.pkcs7_content)
    bare_gap = f"<{message.dump().hex().ljust(len(signature.pkcs7_content) * 2, '0')}>"
    if start != 0 or pdf[gap_start:gap_end].lower() != bare_gap.encode():
        return Seal("altered")
    seal = _seal(pdf[:gap_start] + pdf[gap_end : gap_end + length], message)
    if seal.signer is None:
        return seal
    if gap_end + length != len(pdf):  # an appended update can replace any page
        return Seal("extended")
    return Seal("intact", replace(seal.signer, claimed_time=_in_utc(signature.self_reported_timestamp)))


def _seal(content: bytes, message: cms.ContentInfo) -> Seal:
    info, certificates = extract_signer_info(message["content"]), extract_certificate_info(message["content"])
    algorithm = info["digest_algorithm"]["algorithm"].native
    if algorithm not in _STRONG_DIGESTS:
        return Seal("damaged")
    digest = hashlib.new(algorithm, content).digest()
    if not all(validate_sig_integrity(info, certificates.signer_cert, "data", digest)):
        return Seal("altered")
    own, *chain = (
        load_certificate(certificate.dump())
        for certificate in (certificates.signer_cert, *certificates.other_certs)
    )
    return Seal("intact", Signer(own, tuple(chain), _in_utc(extract_self_reported_ts(info))))


def _in_utc(time: datetime | None) -> datetime | None:
    return time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC) if time else None
