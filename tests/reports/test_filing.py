"""What `check --out --sign` leaves in the folder, and what other programs make of it."""

import socket
import subprocess
import sys
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from compliance.core import output
from compliance.signing.seal import pdf_attachment
from tests.signing.authority import WITH_PASSWORD, issue, program
from tests.support import run

CHECK = ("check", "submission", "--out")
KEYS = {
    "rsa": lambda: rsa.generate_private_key(65537, 2048),
    "ec": lambda: ec.generate_private_key(ec.SECP384R1()),
}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(params=["self-signed", *KEYS])
def anchor(request, workdir):
    """The certificate to trust for the report in out/."""
    if request.param == "self-signed":
        return "key.pem"
    root = issue("Raíz Ficticia", ca=True, secret=KEYS[request.param]())
    root.save(workdir / "root.p12")
    signer = issue("Firmante", issue("Intermedia", root, ca=True), secret=KEYS[request.param]())
    key = signer.save(workdir / "issued.p12")
    assert run(*CHECK, "out", "--force", "--sign", key, **WITH_PASSWORD).exit_code == 0
    return "root.pem"


def test_pdfsig_accepts_the_signature(anchor):
    command = [program("pdfsig"), "-no-ocsp", "-nocert", "out/report.pdf"]
    said = subprocess.run(command, capture_output=True, check=True).stdout  # it exits 0 on a mismatch too
    for phrase in (b"ETSI.CAdES.detached", b"Total document signed", b"Signature is Valid"):
        assert phrase in said


def test_openssl_accepts_the_signature_and_its_chain(anchor, workdir):
    command = [program("openssl"), "cms", "-verify", "-binary", "-inform", "DER", "-CAfile", anchor]
    command += ["-in", "out/report.json.p7s", "-content", "out/report.json"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    (workdir / "out/report.json").write_bytes(b"{}")
    assert subprocess.run(command, capture_output=True).returncode != 0


def test_we_trust_it_without_the_network(anchor, monkeypatch):
    looked_up = []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *address, **_: looked_up.append(address))
    for name in ("report.pdf", "report.json"):
        assert run("verify", f"out/{name}", "--trust", anchor).exit_code == 0
        assert run("verify", f"out/{name}").exit_code == 3
    assert looked_up == []


def test_the_signed_pdf_carries_the_json_and_stays_an_archive(workdir):
    files = contents("out")
    assert sorted(files) == ["report.html", "report.json", "report.json.p7s", "report.pdf"]
    assert pdf_attachment(files["report.pdf"], "report.json") == files["report.json"]
    assert files["report.pdf"].startswith(b"%PDF-1.7")
    assert b"/Version /2.0" not in files["report.pdf"]


def test_a_signed_report_is_replaced_only_by_force_and_its_signature_goes_with_it(workdir):
    before = contents("out")
    for more in ((), ("--sign", "key.p12")):
        refused = run(*CHECK, "out", *more, **WITH_PASSWORD)
        assert (refused.exit_code, contents("out")) == (2, before)
        assert "holds a signed report" in refused.stderr
    assert run(*CHECK, "out", "--force").exit_code == 0
    assert sorted(contents("out")) == ["report.html", "report.json", "report.pdf"]
    assert run(*CHECK, "out", "--sign", "key.p12", **WITH_PASSWORD).exit_code == 0  # over an unsigned one


def test_a_full_disk_leaves_the_signed_report_as_it_was(workdir, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    before = contents("out")
    monkeypatch.setattr(output, "_write", full)
    assert (run(*CHECK, "out", "--force").exit_code, contents("out")) == (2, before)


def test_a_wrong_password_writes_nothing(workdir):
    result = run(*CHECK, "new", "--sign", "key.p12", env={"COMPLIANCE_KEY_PASSWORD": "wrong"})
    assert (result.exit_code, (workdir / "new").exists()) == (2, False)


def test_an_unsigned_report_does_not_wait_for_the_signing_library():
    code = "import sys, compliance.reports.filing; sys.exit('pyhanko' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
