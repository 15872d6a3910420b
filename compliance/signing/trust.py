"""Whether a signer is one of those that the reader trusts, or holds a certificate from one."""

import asyncio
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Literal

from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import PathError, ValidationError

from compliance.signing.certificates import is_authority, may_sign
from compliance.signing.seal import Signer

# The first two are trusted.
Standing = Literal["certificate", "authority", "nobody_named", "unknown", "out_of_date", "not_for_signing"]


def standing_of(signer: Signer, trusted: Sequence[x509.Certificate]) -> Standing:
    """Judged at the time of signing, so that a stored report outlives its certificate."""
    certificate, moment = signer.certificate, signer.claimed_time or datetime.now(UTC)
    if not _in_date(certificate, moment):
        return "out_of_date"
    if not may_sign(certificate):
        return "not_for_signing"
    if not trusted:
        return "nobody_named"
    if certificate in trusted:
        return "certificate"
    # Trusting someone's own key must not let them vouch for any name they like.
    # The validator checks the dates of every link but the trusted one.
    authorities = [root for root in trusted if is_authority(root) and _in_date(root, moment)]
    return "authority" if authorities and _descends(signer, authorities, moment) else "unknown"


def _in_date(certificate: x509.Certificate, moment: datetime) -> bool:
    return certificate.not_valid_before_utc <= moment <= certificate.not_valid_after_utc


def _descends(signer: Signer, authorities: Sequence[x509.Certificate], moment: datetime) -> bool:
    context = ValidationContext(trust_roots=_as_asn1(authorities), moment=moment, allow_fetching=False)
    own, *chain = _as_asn1([signer.certificate, *signer.chain])
    try:
        asyncio.run(CertificateValidator(own, chain, context).async_validate_path())
    except (PathError, ValidationError, ValueError, LookupError, NotImplementedError):
        return False  # the last three: a link whose key or algorithm cannot be read
    return True


def _as_asn1(certificates: Iterable[x509.Certificate]) -> list[asn1.Certificate]:
    return [asn1.Certificate.load(certificate.public_bytes(Encoding.DER)) for certificate in certificates]
