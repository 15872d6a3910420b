"""Reading X.509 certificates, and what they say.

asn1crypto reads them, because cryptography refuses names that authorities do issue: a T61String in
Latin-1, or a PrintableString with `&`.
"""

import re
from base64 import b64decode
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from asn1crypto import cms, core, pem, x509

from compliance.core.text import decode, read_bytes
from compliance.language import tr
from compliance.problems import InputError

MAX_KEY_BYTES = 2**20
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)  # asn1crypto's complaints
_PEM = re.compile(r"-----BEGIN (CERTIFICATE|PKCS7)-----([^-]*)-----END \1-----")


@dataclass(frozen=True)
class Certificate:
    der: bytes = field(repr=False)
    name: str
    issuer: str
    self_signed: bool
    fingerprint: str  # SHA-256
    valid_from: datetime
    valid_until: datetime
    is_authority: bool
    may_sign: bool

    @property
    def pem(self) -> bytes:
        return bytes(pem.armor("CERTIFICATE", self.der))

    @property
    def asn1(self) -> x509.Certificate:
        return x509.Certificate.load(self.der)

    def in_date(self, moment: datetime) -> bool:
        return self.valid_from <= moment <= self.valid_until


def load_certificate(der: bytes) -> Certificate:
    """Raises one of MALFORMED."""
    parsed = x509.Certificate.load(der, strict=True)
    uses = parsed.key_usage_value  # a certificate that names no uses allows them all
    if not (parsed.not_valid_before.tzinfo and parsed.not_valid_after.tzinfo):
        raise ValueError("a date without its time zone")
    return Certificate(
        der,
        name=_common_name(parsed.subject),
        issuer=_common_name(parsed.issuer),
        self_signed=parsed.subject.dump() == parsed.issuer.dump(),
        fingerprint=parsed.sha256.hex(),
        valid_from=parsed.not_valid_before,
        valid_until=parsed.not_valid_after,
        is_authority=bool(parsed.ca),
        may_sign=uses is None or bool(uses.native & {"digital_signature", "non_repudiation"}),
    )


def read_certificates(path: Path) -> list[Certificate]:
    """Every certificate in a .pem, .cer, .crt or .p7b file."""
    content = read_bytes(path, limit_bytes=MAX_KEY_BYTES)
    blocks = [content]
    with suppress(InputError, ValueError):  # not text, so DER
        text = decode(content, str(path))[0]
        blocks = [b64decode("".join(body.split())) for _, body in _PEM.findall(text)] or blocks
    with suppress(*MALFORMED):
        if certificates := [certificate for block in blocks for certificate in _from_der(block)]:
            return certificates
    message = tr("This is not a certificate. Give the signer's .pem file, or their authority's.")
    raise InputError.at(path, message)


def _from_der(block: bytes) -> list[Certificate]:
    with suppress(*MALFORMED):
        return [load_certificate(block)]
    bundle = cms.ContentInfo.load(block)["content"]["certificates"]
    return [load_certificate(choice.chosen.dump()) for choice in bundle]


def _common_name(name: x509.Name) -> str:
    """Or, for want of one, all its parts."""
    parts = [(part["type"].native, _text(part["value"])) for group in name.chosen for part in group]
    common = [text for kind, text in parts if kind == "common_name"]
    return common[-1] if common else ", ".join(text for _, text in parts)


def _text(value: core.Asn1Value) -> str:
    value = value.chosen if isinstance(value, core.Choice) else value
    if isinstance(value, core.TeletexString | core.PrintableString):
        with suppress(UnicodeDecodeError):  # whatever the type says, authorities put UTF-8 or Latin-1 in it
            return str(value.contents.decode())
        return str(value.contents.decode("cp1252", errors="replace"))
    return str(value.native)
