"""A fictional certificate authority, and a small submission to sign reports on."""

import os
import shutil
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)

from compliance.signing.certificates import load_certificate
from compliance.signing.keys import Key
from tests.support import write_submission

PASSWORD = "contraseña de prueba"
WITH_PASSWORD = {"env": {"COMPLIANCE_KEY_PASSWORD": PASSWORD}}


@dataclass
class Holder:
    secret: object
    certificate: x509.Certificate
    chain: list

    def key(self):
        """The opened key, whether or not it is fit to sign."""
        secret = self.secret.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        own, *chain = (link.public_bytes(Encoding.DER) for link in (self.certificate, *self.chain))
        return Key("", own, tuple(chain), secret)

    @property
    def public(self):
        """The certificate as the product holds it."""
        return load_certificate(self.key().certificate)

    def save(self, path):
        """Write the key at `path`, and its certificate beside it."""
        encryption = BestAvailableEncryption(PASSWORD.encode())
        path.write_bytes(
            pkcs12.serialize_key_and_certificates(None, self.secret, self.certificate, self.chain, encryption)
        )
        path.with_suffix(".pem").write_bytes(self.certificate.public_bytes(Encoding.PEM))
        return path


def issue(name, by=None, *, ca=False, secret=None, days=(-1, 30), signs=True):
    """A certificate valid over `days` from now. An issued one names a revocation list, never fetched."""
    secret = secret or ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    start, end = (datetime.now(UTC) + timedelta(days=count) for count in days)
    usage = x509.KeyUsage(signs, False, False, False, not signs, ca, ca, False, False)
    issuer = by.certificate.subject if by else subject
    builder = (
        x509.CertificateBuilder(issuer, subject, secret.public_key(), x509.random_serial_number(), start, end)
        .add_extension(x509.BasicConstraints(ca=ca, path_length=None), critical=True)
        .add_extension(usage, critical=True)
    )
    if by:
        point = x509.DistributionPoint(
            [x509.UniformResourceIdentifier("http://crl.invalid/")], None, None, None
        )
        builder = builder.add_extension(x509.CRLDistributionPoints([point]), critical=False)
    certificate = builder.sign(by.secret if by else secret, hashes.SHA256())
    return Holder(secret, certificate, [by.certificate, *by.chain] if by else [])


def small_submission(folder, declared_mw=50, code="ALTO", agent="Ficticia S.A.", peak_kwh=50_500):
    """One plant that reached 50.5 MW under a contract for 60. Its arc is 50 MW at 2 MW for each m³/s."""
    plant = {
        "id": "alto",
        "connection_contract_mw": 60,
        "meter_code": code,
        "metering": "metering.csv",
        "conversion_factor_mw_per_m3s": 2,
        "declared": {"net_capacity_mw": declared_mw, "generation_arc_m3s": 25},
    }
    tables = {"metering.csv": f"timestamp,energy_kwh\n2025-03-01 10:00,{peak_kwh}\n2025-03-01 11:00,41000\n"}
    return write_submission(folder, tables, agent={"name": agent}, plants=[plant])


def program(name):
    if not shutil.which(name) and os.environ.get("CI") != "true":
        pytest.skip(f"{name} is not installed")
    return name
