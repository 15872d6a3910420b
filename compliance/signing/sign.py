"""Signing: PAdES inside a PDF, and detached CMS beside any other file."""

import asyncio
import io
from datetime import UTC, datetime

from asn1crypto import keys, x509
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.signers.pdf_cms import PdfCMSSignedAttributes
from pyhanko_certvalidator.registry import SimpleCertificateStore

from compliance.signing.keys import Key

_DIGEST = "sha256"


class _ArchiveWriter(IncrementalPdfFileWriter):
    def ensure_output_version(self, version: tuple[int, int]) -> None:
        """Stay at PDF 1.7, as PDF/A-3 requires. For an EC key pyHanko would declare 2.0."""


def sign_pdf(pdf: bytes, key: Key) -> bytes:
    metadata = signers.PdfSignatureMetadata(
        field_name="Signature", md_algorithm=_DIGEST, subfilter=SigSeedSubFilter.PADES
    )
    signed = io.BytesIO()
    signers.sign_pdf(_ArchiveWriter(io.BytesIO(pdf)), metadata, _signer(key), output=signed)
    return signed.getvalue()


def sign_detached(content: bytes, key: Key) -> bytes:
    now = PdfCMSSignedAttributes(signing_time=datetime.now(UTC).replace(microsecond=0))
    signing = _signer(key).async_sign_general_data(content, _DIGEST, signed_attr_settings=now)
    signature: bytes = asyncio.run(signing).dump()
    return signature


def _signer(key: Key) -> signers.SimpleSigner:
    chain = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    chain.register_multiple(map(x509.Certificate.load, key.chain))
    return signers.SimpleSigner(
        x509.Certificate.load(key.certificate), keys.PrivateKeyInfo.load(key.secret), chain
    )
