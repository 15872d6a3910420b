"""Certificates as authorities really issue them, and signatures as the standards ask."""

import io
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from asn1crypto import pem, x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from pyhanko.pdf_utils.reader import PdfFileReader

from compliance.problems import InputError
from compliance.signing.certificates import read_certificates
from compliance.signing.keys import Key, make_key, open_key
from compliance.signing.seal import detached_seal, pdf_seal
from compliance.signing.sign import sign_detached, sign_pdf
from compliance.signing.trust import standing_of
from tests.signing.authority import PASSWORD, issue, program
from tests.support import run

T61, PRINTABLE, UTF8, BMP = 0x14, 0x13, 0x0C, 0x1E
COMMON_NAME, UNIT = 3, 11


def reissued(holder, by, edit=lambda der: der, digest=hashes.SHA256):
    """Its certificate with bytes or a digest that cryptography would not issue."""
    certificate = x509.Certificate.load(edit(holder.key().certificate))
    body, algorithm = certificate["tbs_certificate"], {"algorithm": f"{digest.name}_ecdsa"}
    signed = body.dump().replace(body["signature"].dump(), type(body["signature"])(algorithm).dump())
    signed = x509.TbsCertificate(contents=signed[len(body.dump()) - len(body.contents) :]).dump()
    signature = x509.OctetBitString(by.secret.sign(signed, ec.ECDSA(digest()))).dump()
    return x509.Certificate(contents=signed + type(body["signature"])(algorithm).dump() + signature).dump()


def exported(folder, raw, tag, kind=COMMON_NAME, options=()):
    """A key and its authority, both with `raw` in their names, exported by OpenSSL."""
    blank = "#" * len(raw)
    root = issue(blank, ca=True)
    holder = issue(blank, middle := issue("Intermedia", root, ca=True))
    old, new = bytes([COMMON_NAME, UTF8, len(raw)]) + blank.encode(), bytes([kind, tag, len(raw)]) + raw
    links = [
        pem.armor("CERTIFICATE", reissued(link, by, lambda der: der.replace(old, new)))
        for link, by in ((holder, middle), (middle, root), (root, root))
    ]
    (folder / "root.pem").write_bytes(links[-1])
    command = [program("openssl"), "pkcs12", "-export", "-passout", "pass:secret", *options]
    (folder / "all.pem").write_bytes(pem.armor("PRIVATE KEY", holder.key().secret) + b"".join(links))
    subprocess.run([*command, "-in", folder / "all.pem", "-out", folder / "k.p12"], check=True)
    return folder / "k.p12"


@pytest.mark.parametrize(
    ("name", "encoding", "tag", "kind"),
    [
        ("Peña Ávila", "latin-1", T61, COMMON_NAME),
        ("PEÑA ÁVILA", "utf-8", T61, COMMON_NAME),
        ("Agua & Luz", "ascii", PRINTABLE, COMMON_NAME),
        ("Peña & Cía", "latin-1", PRINTABLE, COMMON_NAME),
        ("Peña & Cía", "utf-16-be", BMP, COMMON_NAME),
        ("Auditoría", "utf-8", UTF8, UNIT),
    ],
)
def test_any_encoding_of_a_name_signs_and_is_trusted(original, tmp_path, name, encoding, tag, kind):
    key = open_key(exported(tmp_path, name.encode(encoding), tag, kind), "secret")
    pdf = (original / "out/report.pdf").read_bytes()
    pdf = sign_pdf(pdf[: pdf.index(b"%%EOF") + 5], key)
    for seal in (pdf_seal(pdf), detached_seal(b"{}", sign_detached(b"{}", key))):
        assert key.name == seal.signer.certificate.name == name
        assert standing_of(seal.signer, read_certificates(tmp_path / "root.pem")) == "authority"


@pytest.mark.parametrize("cipher", ["AES-256-CBC", "PBE-SHA1-3DES", "NONE"])
def test_an_ampersand_is_no_wrong_password_under_any_cipher(tmp_path, cipher):
    path = exported(tmp_path, b"A & B", PRINTABLE, options=("-keypbe", cipher, "-certpbe", cipher))
    assert open_key(path, "secret").name == "A & B"
    with pytest.raises(InputError, match="password does not open"):
        open_key(path, "wrong")


def test_an_ampersand_under_a_rare_cipher_gets_its_cure(tmp_path):
    path = exported(tmp_path, b"A & B", PRINTABLE, options=("-certpbe", "PBE-SHA1-2DES"))
    with pytest.raises(InputError, match="AES256-SHA256"):
        open_key(path, "secret")


def test_a_chain_refused_for_sha1_says_so(workdir):
    root = issue("Raíz", ca=True)
    root.save(workdir / "root.p12")
    holder = issue("Firmante", root)
    (workdir / "own.cer").write_bytes(own := reissued(holder, root, digest=hashes.SHA1))
    signature = sign_detached(
        (workdir / "out/report.json").read_bytes(), Key("", own, (), holder.key().secret)
    )
    (workdir / "out/report.json.p7s").write_bytes(signature)
    result = run("verify", "out/report.json", "--trust", "root.pem")
    assert (result.exit_code, "SHA-1" in result.stdout) == (3, True)
    assert run("verify", "out/report.json", "--trust", "own.cer").exit_code == 0


def test_the_signature_keeps_to_pdfa_and_pades(original):
    pdf = (original / "out/report.pdf").read_bytes()
    assert re.findall(rb"%%EOF(.?)", pdf, re.DOTALL) == [b"\n", b"\n"]  # ISO 19005-3 §6.1.9 and §6.1.3
    reader = PdfFileReader(io.BytesIO(pdf))
    assert list(reader.root["/Extensions"]) == ["/ESIC"]  # PAdES over PDF 1.7, and nothing of PDF 2.0
    (signature,) = reader.embedded_signatures
    attributes = {attribute["type"].native for attribute in signature.signer_info["signed_attrs"]}
    assert attributes >= {"content_type", "message_digest", "signing_certificate_v2"}
    assert ("signing_time" in attributes, "/M" in signature.sig_object) == (False, True)


def test_keys_are_made_and_used_in_threads(tmp_path):
    def signer_of(name):
        (tmp_path / name).write_bytes(make_key(name, PASSWORD)[0])
        signature = sign_detached(b"{}", open_key(tmp_path / name, PASSWORD))
        return detached_seal(b"{}", signature).signer.certificate.name

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(signer_of, "ABC")) == ["A", "B", "C"]
    with pytest.raises(InputError, match="8 characters"):
        make_key("A", "short")
