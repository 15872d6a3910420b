import json
import os
import pickle
import stat
import subprocess
import sys

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7, pkcs12

from compliance.cli import password
from compliance.problems import InputError
from compliance.signing.certificates import read_certificates
from compliance.signing.keys import open_key
from tests.signing.authority import PASSWORD, WITH_PASSWORD, issue
from tests.support import run


def test_a_new_key_is_encrypted_and_only_its_owner_reads_it(original):
    with pytest.raises(ValueError, match="password"):
        pkcs12.load_key_and_certificates((original / "key.p12").read_bytes(), None)
    assert os.name == "nt" or stat.S_IMODE((original / "key.p12").stat().st_mode) == 0o600
    assert b"PRIVATE" not in (original / "key.pem").read_bytes()


def test_an_opened_key_travels_to_a_worker_and_never_prints_its_secret(original):
    key = open_key(original / "key.p12", PASSWORD)
    assert pickle.loads(pickle.dumps(key)) == key
    assert repr(key) == "Key(name='Auditoría Ficticia')"


def test_keygen_replaces_a_key_only_when_forced(workdir):
    before = (workdir / "key.p12").read_bytes()
    command = ("keygen", "--name", "Otra", "--out", "key.p12", "--format", "json")
    assert run(*command, **WITH_PASSWORD).exit_code == 2
    assert (workdir / "key.p12").read_bytes() == before
    made = json.loads(run(*command, "--force", **WITH_PASSWORD).stdout)
    assert (
        made["sha256"]
        == x509.load_pem_x509_certificate((workdir / "key.pem").read_bytes())
        .fingerprint(hashes.SHA256())
        .hex()
    )


@pytest.mark.parametrize(
    ("name", "out", "secret", "complaint"),
    [
        (" ", "k.p12", PASSWORD, "Give a name"),
        ("ñ" * 33, "k.p12", PASSWORD, "Give a name"),
        ("a\x1b[2J", "k.p12", PASSWORD, "Give a name"),
        ("A", "k.pem", PASSWORD, "ends in .p12"),
        ("A", "k.p12", "", "8 characters"),
        ("A", "k.p12", "from a batch file\r", "printable"),
        ("A", "k.p12", "contrase\udcf1a", "printable"),  # Latin-1 bytes where UTF-8 is expected
        ("A", "k.p12", None, "needs a password"),
    ],
)
def test_keygen_refuses(tmp_path, name, out, secret, complaint):
    result = run("keygen", "--name", name, "--out", tmp_path / out, env={"COMPLIANCE_KEY_PASSWORD": secret})
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert complaint in result.stderr


def test_no_password_is_awaited_from_the_null_device(tmp_path, monkeypatch):
    monkeypatch.delenv("COMPLIANCE_KEY_PASSWORD", raising=False)
    command = [sys.executable, "-m", "compliance", "keygen", "--name", "A", "--out", tmp_path / "k.p12"]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    assert result.returncode == 2
    assert b"COMPLIANCE_KEY_PASSWORD" in result.stderr


def test_a_typed_password_is_asked_twice(monkeypatch):
    typed = iter(["first try", "first try", "first try", "another"])
    monkeypatch.delenv("COMPLIANCE_KEY_PASSWORD", raising=False)
    monkeypatch.setattr(password, "_has_keyboard", lambda: True)
    monkeypatch.setattr(password, "getpass", lambda _: next(typed))
    assert password.new_password() == "first try"
    with pytest.raises(InputError, match="differ"):
        password.new_password()


@pytest.mark.parametrize(
    ("traits", "complaint"),
    [
        ({"days": (-30, -1)}, "expired on"),
        ({"days": (2, 30)}, "not valid until"),
        ({"signs": False}, "not for signing"),
        ({"secret": rsa.generate_private_key(65537, 1024)}, "RSA key of 2048"),
        ({"secret": ec.generate_private_key(ec.SECP192R1())}, "EC key of 256 bits"),
        ({"secret": ed25519.Ed25519PrivateKey.generate()}, "Use an EC key"),
    ],
)
def test_an_unfit_key_is_refused(tmp_path, traits, complaint):
    path = issue("Firmante", issue("Raíz", ca=True), **traits).save(tmp_path / "k.p12")
    with pytest.raises(InputError, match=complaint):
        open_key(path, PASSWORD)


def test_a_wrong_password_is_told_from_a_wrong_file(tmp_path, monkeypatch):
    path = issue("Firmante").save(tmp_path / "k.p12")
    with pytest.raises(InputError, match="password does not open"):
        open_key(path, "wrong")
    monkeypatch.setenv(password.VARIABLE, "stale")
    with pytest.raises(InputError, match="taken from COMPLIANCE_KEY_PASSWORD"):
        open_key(path, "stale")
    for content in (b"", path.read_bytes()[:300], path.with_suffix(".pem").read_bytes()):
        path.write_bytes(content)
        with pytest.raises(InputError, match="not a key"):
            open_key(path, PASSWORD)


def test_a_certificate_reads_however_it_was_saved(tmp_path):
    certificate = issue("Firmante").certificate
    pem = certificate.public_bytes(Encoding.PEM).decode()
    for content in (
        certificate.public_bytes(Encoding.DER),
        pkcs7.serialize_certificates([certificate], Encoding.DER),
        pkcs7.serialize_certificates([certificate], Encoding.PEM),
        pem.replace("\n", "\r\n").encode("utf-16"),
        f"Certificado de año nuevo\n{pem}".encode("cp1252"),
    ):
        (tmp_path / "c").write_bytes(content)
        assert [read.pem.decode() for read in read_certificates(tmp_path / "c")] == [pem]
