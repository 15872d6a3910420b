"""Whether a signer is one of those that the reader trusts, or holds a certificate from one."""

import asyncio
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Literal

from pyhanko_certvalidator import CertificateValidator, ValidationContext
from pyhanko_certvalidator.errors import DisallowedAlgorithmError, PathError, ValidationError

from compliance.signing.certificates import MALFORMED, Certificate
from compliance.signing.seal import STRONG_DIGESTS, Signer

# The first two are trusted.
Standing = Literal[
    "certificate", "authority", "nobody_named", "unknown", "out_of_date", "not_for_signing", "weak"
]


def standing_of(signer: Signer, trusted: Sequence[Certificate]) -> Standing:
    """Judged at the time of signing, so that a stored report outlives its certificate."""
    certificate, moment = signer.certificate, signer.claimed_time or datetime.now(UTC)
    if not certificate.in_date(moment):
        return "out_of_date"
    if not certificate.may_sign:
        return "not_for_signing"
    if signer.digest not in STRONG_DIGESTS:
        return "weak"
    if not trusted:
        return "nobody_named"
    if certificate in trusted:
        return "certificate"
    # Trusting someone's own key must not let them vouch for any name they like.
    # The validator checks the dates of every link but the trusted one.
    authorities = [root for root in trusted if root.is_authority and root.in_date(moment)]
    return _standing_of_chain(signer, authorities, moment) if authorities else "unknown"


def _standing_of_chain(signer: Signer, authorities: Sequence[Certificate], moment: datetime) -> Standing:
    try:
        roots, chain = ([link.asn1 for link in links] for links in (authorities, signer.chain))
        context = ValidationContext(trust_roots=roots, moment=moment, allow_fetching=False)
        asyncio.run(CertificateValidator(signer.certificate.asn1, chain, context).async_validate_path())
    except DisallowedAlgorithmError:
        return "weak"
    except (PathError, ValidationError, NotImplementedError, *MALFORMED):
        return "unknown"  # or a link whose key or algorithm cannot be read
    return "authority"
