"""Signing: PAdES inside a PDF, and detached CMS beside any other file."""

import asyncio
import io
from datetime import UTC, datetime

from asn1crypto import keys, x509
from pyhanko.pdf_utils.extensions import DeveloperExtension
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

    def register_extension(self, ext: DeveloperExtension) -> None:
        if ext.base_version != "/2.0":  # no extension may rest on a later version than the file's
            super().register_extension(ext)


class _Signer(signers.SimpleSigner):
    @property
    def subject_name(self) -> None:
        """Only a visible stamp needs it, and pyHanko fails on a subject with no name or organisation."""


def sign_pdf(pdf: bytes, key: Key) -> bytes:
    metadata = signers.PdfSignatureMetadata(
        field_name="Signature", md_algorithm=_DIGEST, subfilter=SigSeedSubFilter.PADES
    )
    pdf = pdf if pdf.endswith(b"\n") else pdf + b"\n"  # in PDF/A, each object starts on a line of its own
    signed = io.BytesIO()
    signers.sign_pdf(_ArchiveWriter(io.BytesIO(pdf)), metadata, _signer(key), output=signed)
    return signed.getvalue()


def sign_detached(content: bytes, key: Key) -> bytes:
    now = PdfCMSSignedAttributes(signing_time=datetime.now(UTC).replace(microsecond=0))
    signing = _signer(key).async_sign_general_data(content, _DIGEST, signed_attr_settings=now)
    signature: bytes = asyncio.run(signing).dump()
    return signature


def _signer(key: Key) -> _Signer:
    chain = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    chain.register_multiple(map(x509.Certificate.load, key.chain))
    return _Signer(x509.Certificate.load(key.certificate), keys.PrivateKeyInfo.load(key.secret), chain)
