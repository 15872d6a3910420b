"""Reading certificates, and what they say."""

import re
from base64 import b64decode
from contextlib import suppress
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from compliance.core.text import decode, read_bytes
from compliance.language import tr
from compliance.problems import InputError

MAX_KEY_BYTES = 2**20
_PEM = re.compile(r"-----BEGIN (CERTIFICATE|PKCS7)-----([^-]*)-----END \1-----")


def read_certificates(path: Path) -> list[x509.Certificate]:
    """Every certificate in a .pem, .cer, .crt or .p7b file."""
    content = read_bytes(path, limit_bytes=MAX_KEY_BYTES)
    blocks = [content]
    with suppress(InputError, ValueError):  # not text, so DER
        text = decode(content, str(path))[0]
        blocks = [b64decode("".join(body.split())) for _, body in _PEM.findall(text)] or blocks
    try:
        return [certificate for block in blocks for certificate in _from_der(block)]
    except (ValueError, UnsupportedAlgorithm) as error:
        message = tr("This is not a certificate. Give the signer's .pem file, or their authority's.")
        raise InputError.at(path, message) from error


def load_certificate(der: bytes) -> x509.Certificate:
    """Raises ValueError now for a fault in a part that would otherwise be parsed on first use."""
    try:
        certificate = x509.load_der_x509_certificate(der)
        _ = certificate.subject, certificate.issuer, certificate.extensions
    except (x509.InvalidVersion, x509.DuplicateExtension, x509.UnsupportedGeneralNameType) as error:
        raise ValueError(error) from error
    return certificate


def _from_der(block: bytes) -> list[x509.Certificate]:
    try:
        return [load_certificate(block)]
    except ValueError:
        bundle = pkcs7.load_der_pkcs7_certificates(block)
        return [load_certificate(certificate.public_bytes(Encoding.DER)) for certificate in bundle]


def common_name(name: x509.Name) -> str:
    names = name.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return str(names[-1].value) if names else name.rfc4514_string()


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex()


def is_authority(certificate: x509.Certificate) -> bool:
    return any(isinstance(e.value, x509.BasicConstraints) and e.value.ca for e in certificate.extensions)


def may_sign(certificate: x509.Certificate) -> bool:
    """A certificate that names no uses allows them all."""
    uses = [e.value for e in certificate.extensions if isinstance(e.value, x509.KeyUsage)]
    return all(use.digital_signature or use.content_commitment for use in uses)
