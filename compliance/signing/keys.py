"""Making and opening signing keys, kept as PKCS #12 files."""

import os
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_der_public_key,
    pkcs12,
)

from compliance.core.text import read_bytes
from compliance.language import tr
from compliance.problems import InputError
from compliance.signing.certificates import MALFORMED, MAX_KEY_BYTES, Certificate, load_certificate
from compliance.signing.pkcs12 import WrongPasswordError, unpack

PASSWORD_VARIABLE = "COMPLIANCE_KEY_PASSWORD"
VALID_DAYS = 5 * 365 + 1
MAX_NAME_BYTES = 64  # X.509's bound on a common name
MIN_PASSWORD_LENGTH = 8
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


def check_password(password: str, source: str) -> None:
    """Refuse a password unfit for a new key. `source` is where it came from."""
    if len(password) < MIN_PASSWORD_LENGTH or not password.isprintable():  # a line end could never be typed
        message = tr(
            "Choose a password of {count} characters or more, all printable.", count=MIN_PASSWORD_LENGTH
        )
        raise InputError.at(source, message)


def make_key(name: str, password: str) -> tuple[bytes, Certificate]:
    """A new encrypted key file, and its self-signed certificate."""
    name = check_name(name)
    check_password(password, tr("Password"))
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
    return content, load_certificate(certificate.public_bytes(Encoding.DER))


def open_key(path: Path, password: str) -> Key:
    """The key in a .p12 or .pfx file, if it can sign today."""
    secret, certificates = _unpacked(path, password)
    certificate = next((link for link in certificates if secret and _certifies(link, secret)), None)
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
        certificate.name,
        certificate.der,
        tuple(link.der for link in certificates if link != certificate),
        secret.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption()),
    )


def _unpacked(path: Path, password: str) -> tuple[PrivateKeyTypes | None, list[Certificate]]:
    content = read_bytes(path, limit_bytes=MAX_KEY_BYTES)
    try:
        secret, certificates = unpack(content, password)
        return secret, [load_certificate(der) for der in certificates]
    except WrongPasswordError:
        fault = tr("The password does not open this key. Check it.")
        if password == os.environ.get(PASSWORD_VARIABLE):
            fault += " " + tr("It was taken from {variable}.", variable=PASSWORD_VARIABLE)
    except (NotImplementedError, UnsupportedAlgorithm):
        fault = tr("It uses an algorithm that cannot be read. Export it again, encrypted with AES256-SHA256.")
    except (*MALFORMED, x509.InvalidVersion):
        fault = tr("This is not a key. Give a .p12 or .pfx file, or make a key.")
    raise InputError.at(path, fault)


def _certifies(certificate: Certificate, secret: PrivateKeyTypes) -> bool:
    try:
        return load_der_public_key(certificate.asn1.public_key.dump()) == secret.public_key()
    except (*MALFORMED, UnsupportedAlgorithm):
        return False


def _why_unfit(certificate: Certificate) -> str:
    start, end, now = certificate.valid_from, certificate.valid_until, datetime.now(UTC)
    if now > end:
        return tr("Its certificate expired on {date}. Renew it, or make a new key.", date=end.date())
    if now < start:
        return tr("Its certificate is not valid until {date}. Check this computer's date.", date=start.date())
    if not certificate.may_sign:
        return tr("Its certificate is not for signing. Ask your authority for one that is.")
    return ""
