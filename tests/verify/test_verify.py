"""Intact, signed by whom, and trusted."""

import io
import json
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from compliance.signing.certificates import load_certificate
from compliance.signing.seal import Signer, detached_seal, pdf_seal
from compliance.signing.sign import sign_detached, sign_pdf
from compliance.signing.trust import standing_of
from tests.signing.authority import issue
from tests.support import run


def verify(report, *more):
    result = run("verify", report, "--trust", "key.pem", "--format", "json", *more)
    return result.exit_code, json.loads(result.stdout)


def flipped(content, index):
    return content[:index] + bytes([content[index] ^ 1]) + content[index + 1 :]


def stripped(pdf):
    return pdf[: pdf.index(b"%%EOF") + 5]


def with_a_new_page_content(pdf):
    writer, updated = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    page, _ = writer.find_page_for_modification(0)
    page.get_object()["/Contents"] = writer.add_object(generic.StreamObject(stream_data=b""))
    writer.mark_update(page)
    writer.write(updated)
    return updated.getvalue()


@pytest.mark.parametrize("name", ["report.pdf", "report.json", "report.json.p7s"])
def test_a_signed_report_verifies(workdir, name):
    code, answer = verify(f"out/{name}")
    assert (code, answer["outcome"], answer["intact"], answer["trusted"]) == (0, "verified", True, True)
    assert (answer["signer"]["name"], answer["report"]["verdict"]) == ("Auditoría Ficticia", "compliant")
    assert datetime.now(UTC) - datetime.fromisoformat(answer["signer"]["claimed_time"]) < timedelta(hours=1)


def test_the_text_says_what_a_signature_cannot_prove(workdir):
    result = run("verify", "out/report.pdf")
    said = " ".join(result.stdout.split())
    assert result.exit_code == 3
    assert "as the signer claims" in said
    assert "proves identity only to someone who already trusts its certificate" in said
    assert said.endswith("The report is intact, but its signer is not trusted.")
    assert max(map(len, run("verify", "out/report.pdf", "--lang", "es").stdout.splitlines())) <= 80


@pytest.mark.parametrize(
    ("tamper", "integrity"),
    [
        (lambda pdf: flipped(pdf, pdf.index(b"stream\n") + 12), "altered"),
        (with_a_new_page_content, "extended"),
        (lambda pdf: pdf + b"\n", "extended"),
        (stripped, "unsigned"),
        (lambda pdf: pdf[:-200], "damaged"),
        (lambda pdf: flipped(pdf, 1), "damaged"),
    ],
)
def test_a_tampered_pdf_is_rejected(workdir, tamper, integrity):
    path = workdir / "out/report.pdf"
    path.write_bytes(tamper(path.read_bytes()))
    code, answer = verify(path)
    assert (code, answer["integrity"], answer["signer"], answer["trusted"]) == (1, integrity, None, False)
    assert (answer["report"] is None) == (integrity != "unsigned")


def test_no_flipped_byte_of_the_pdf_goes_unseen(original):
    pdf = (original / "out/report.pdf").read_bytes()
    gap = range(pdf.rindex(b"/Contents <") + 11, pdf.index(b">", pdf.rindex(b"/Contents <")))
    signed = [index for index in range(len(pdf)) if index not in gap]
    places = [*random.Random(1).sample(signed, 10), *signed[-900::60], gap.start - 1, gap[-1], gap.stop]
    assert [index for index in places if pdf_seal(flipped(pdf, index)).integrity == "intact"] == []


def test_no_flipped_byte_of_a_signature_gives_another_signer_or_time():
    root = issue("Raíz", ca=True)
    signature = sign_detached(b"{}", issue("Firmante", root).key())
    true = detached_seal(b"{}", signature).signer
    for index in range(0, len(signature), 11):
        if signer := detached_seal(b"{}", flipped(signature, index)).signer:
            assert replace(signer, chain=true.chain) == true
            assert standing_of(signer, [root.public]) in ("authority", "unknown")


@pytest.mark.parametrize("edit", [(b'"compliant"', b'"incomplete"'), (b"{", b"["), (b"\n", b"\r\n")])
def test_an_edited_json_is_rejected(workdir, edit):
    path = workdir / "out/report.json"
    path.write_bytes(path.read_bytes().replace(*edit))
    code, answer = verify(path)
    assert (code, answer["integrity"], answer["report"]) == (1, "altered", None)


def test_a_json_without_a_sound_signature_is_rejected(workdir):
    (workdir / "out/report.json.p7s").write_bytes(b"")
    assert verify("out/report.json")[1]["integrity"] == "damaged"
    (workdir / "out/report.json.p7s").unlink()
    code, answer = verify("out/report.json")
    assert (code, answer["integrity"]) == (1, "unsigned")


def test_a_namesake_who_signs_again_is_not_trusted(workdir):
    path = workdir / "out/report.pdf"
    path.write_bytes(sign_pdf(stripped(path.read_bytes()), issue("Auditoría Ficticia").key()))
    code, answer = verify(path)
    assert (code, answer["intact"], answer["trust"]) == (3, True, "unknown")


def test_only_an_authority_vouches_for_others():
    root, person = issue("Raíz", ca=True), issue("Persona")
    member = issue("Miembro", root)

    def standing(holder, trusted):
        chain = tuple(map(load_certificate, holder.key().chain))
        return standing_of(Signer(holder.public, chain, None), [trusted.public])

    assert standing(member, root) == "authority"
    assert standing(member, member) == "certificate"
    assert standing(member, issue("Raíz", ca=True)) == "unknown"
    assert standing(issue("Regulador", person), person) == "unknown"
    assert standing(issue("Regulador", member), root) == "unknown"
    assert standing(issue("Cifrado", root, signs=False), root) == "not_for_signing"


def test_an_expired_chain_is_judged_at_the_time_of_signing():
    root = issue("Raíz", ca=True, days=(-40, -5))
    signer = issue("Firmante", root, days=(-30, -10)).public
    standings = [
        standing_of(Signer(signer, (), datetime.now(UTC) - timedelta(days=ago)), [root.public])
        for ago in (35, 20, 7)
    ]
    assert standings == ["out_of_date", "authority", "out_of_date"]


@pytest.mark.parametrize("days", [(-9, -2), (2, 9)])
def test_an_authority_out_of_date_at_signing_vouches_for_nobody(days):
    root = issue("Raíz", ca=True, days=days)
    signer = Signer(issue("Firmante", root).public, (), datetime.now(UTC))
    assert standing_of(signer, [root.public]) == "unknown"


@pytest.mark.parametrize("name", ["out/report.html", "submission/metering.csv", "key.p12", "other.json"])
def test_what_is_not_a_report_is_unusable(workdir, name):
    (workdir / "other.json").write_bytes(b'{"format": 1}')
    (workdir / "other.json.p7s").write_bytes(sign_detached(b'{"format": 1}', issue("Firmante").key()))
    code, answer = verify(name)
    assert code == 2
    assert "not a report" in answer["problems"][0]["message"]


def test_a_newer_format_and_a_key_given_as_a_certificate_are_named(workdir):
    (workdir / "new.json").write_bytes(b'{"format": 2, "tool": {"name": "compliance"}}')
    assert "newer format" in run("verify", "new.json").stderr
    assert "not a certificate" in run("verify", "out/report.pdf", "--trust", "key.p12").stderr
