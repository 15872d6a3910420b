"""Making and opening signing keys, kept as PKCS #12 files."""

import warnings
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from asn1crypto.pkcs12 import Pfx
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)

from compliance.core.text import read_bytes
from compliance.language import tr
from compliance.problems import InputError
from compliance.signing.certificates import MAX_KEY_BYTES, common_name, may_sign

VALID_DAYS = 5 * 365 + 1
MAX_NAME_BYTES = 64  # X.509's bound on a common name
_MIN_EC_BITS, _MIN_RSA_BITS = 256, 2048


@dataclass(frozen=True)
class Key:
    """An opened key. Its parts are DER, so that it can be handed to another process."""

    name: str
    certificate: bytes = field(repr=False)
    chain: tuple[bytes, ...] = field(repr=False)
    secret: bytes = field(repr=False)


def check_name(name: str) -> str:
    """A signer's name with single spaces, if a certificate can hold it."""
    name = " ".join(name.split())
    if not (name.isprintable() and 0 < len(name.encode()) <= MAX_NAME_BYTES):
        message = tr(
            "Give a name of 1 to {most} printable characters. An accented letter counts as two.",
            most=MAX_NAME_BYTES,
        )
        raise InputError.at("--name", message)
    return name


def make_key(name: str, password: str) -> tuple[bytes, x509.Certificate]:
    """A new encrypted key file, and its self-signed certificate."""
    secret = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    now = datetime.now(UTC)
    only_signing = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(subject, subject, secret.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # another machine's clock may be behind
        .not_valid_after(now + timedelta(days=VALID_DAYS))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(only_signing, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(secret.public_key()), critical=False)
        .sign(secret, hashes.SHA256())
    )
    encryption = BestAvailableEncryption(password.encode())
    content = pkcs12.serialize_key_and_certificates(name.encode(), secret, certificate, None, encryption)
    return content, certificate


def open_key(path: Path, password: str) -> Key:
    """The key in a .p12 or .pfx file, if it can sign today."""
    content = read_bytes(path, limit_bytes=MAX_KEY_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):  # authorities often export BER, which reads well
            secret, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except (ValueError, UnsupportedAlgorithm) as error:
        raise InputError.at(path, _why_shut(content)) from error
    if secret is None or certificate is None:
        message = tr("It lacks the private key or its certificate. Export it again with both.")
        raise InputError.at(path, message)
    strong_rsa = isinstance(secret, rsa.RSAPrivateKey) and secret.key_size >= _MIN_RSA_BITS
    strong_ec = isinstance(secret, ec.EllipticCurvePrivateKey) and secret.key_size >= _MIN_EC_BITS
    if not (strong_rsa or strong_ec):
        message = tr(
            "Use an EC key of {ec} bits or more, or an RSA key of {rsa} or more.",
            ec=_MIN_EC_BITS,
            rsa=_MIN_RSA_BITS,
        )
        raise InputError.at(path, message)
    if fault := _why_unfit(certificate):
        raise InputError.at(path, fault)
    return Key(
        common_name(certificate.subject),
        certificate.public_bytes(Encoding.DER),
        tuple(link.public_bytes(Encoding.DER) for link in chain),
        secret.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()),
    )


def _why_shut(content: bytes) -> str:
    try:
        is_key_file = Pfx.load(content)["version"].native == "v3"
    except (ValueError, TypeError):
        is_key_file = False
    if is_key_file:
        return tr("The password does not open this key. Check it, and COMPLIANCE_KEY_PASSWORD if it is set.")
    return tr("This is not a key. Give a .p12 or .pfx file, such as the one that compliance keygen makes.")


def _why_unfit(certificate: x509.Certificate) -> str:
    start, end, now = certificate.not_valid_before_utc, certificate.not_valid_after_utc, datetime.now(UTC)
    if now > end:
        return tr("Its certificate expired on {date}. Renew it, or make a new key.", date=end.date())
    if now < start:
        return tr("Its certificate is not valid until {date}. Check this computer's date.", date=start.date())
    if not may_sign(certificate):
        return tr("Its certificate is not for signing. Ask your authority for one that is.")
    return ""
