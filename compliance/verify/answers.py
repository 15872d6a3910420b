"""A verification in words and as JSON, for the terminal and for a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from compliance.engine.report import with_solver
from compliance.language import later, tr
from compliance.reports.wording import verdict_name
from compliance.signing.seal import Additions, Signer
from compliance.signing.trust import Standing
from compliance.verify.recheck import Recheck
from compliance.verify.stored import StoredReport
from compliance.verify.verification import Verification
from compliance.version import VERSION

Tone = Literal["good", "doubt", "bad"]
_INTEGRITY = {
    "intact": later("Yes. Nothing has changed since it was signed."),
    "altered": later("No. It was changed after it was signed."),
    "extended": later(
        "No. Something was added after it was signed, which could replace any page. "
        "A comment does this too, and so does a signature's stamp over text. Ask for the original."
    ),
    "damaged": later("No. The file or its signature is damaged."),
    "unsigned": later(
        "Unknown. It has no signature: it was never signed, or the signature was removed. "
        "A JSON report needs its signature beside it, under its own name plus .p7s."
    ),
}
_STANDING = {
    "certificate": later("Yes. You gave this very certificate."),
    "authority": later("Yes. The certificate comes from an authority that you gave."),
    "nobody_named": later("No. Give the certificate or the authority that you trust."),
    "unknown": later("No. The certificate is none of those that you gave, and no valid chain leads to one."),
    "out_of_date": later("No. The certificate was not valid at the time of signing."),
    "not_for_signing": later("No. The certificate is not for signing."),
    "weak": later(
        "No. The signature or its chain rests on SHA-1, MD5 or a short key, which can be forged. "
        "Ask for a newer certificate, or confirm the signer's own and trust that one."
    ),
}
_RESULTS = {
    "same": later("Yes. Checking again gives the same results."),
    "different": later("No. Checking again does not give the report's results."),
    "inconclusive": later("Unknown. They differ, but the tool or the rules have changed too."),
}
_OUTCOMES: dict[str, tuple[str, Tone]] = {
    "verified": (later("The report verifies."), "good"),
    "rejected": (later("The report does not verify. Do not rely on it."), "bad"),
    "mismatched": (later("The report is intact, but does not match this submission."), "bad"),
    "untrusted": (later("The report is intact, but its signer is not trusted."), "doubt"),
    "inconclusive": (later("The report is intact and trusted, but its results were not confirmed."), "doubt"),
    "cosigned": (later("The report is intact and trusted, but was signed again afterwards."), "doubt"),
}


@dataclass(frozen=True)
class Answer:
    question: str
    text: str
    details: Sequence[str] = ()


def answers(verification: Verification) -> Iterator[Answer]:
    """One for each question that can be answered, in the active language."""
    seal = verification.seal
    if seal.additions == Additions():
        yield Answer(tr("Intact?"), tr(_INTEGRITY[seal.integrity]))
    else:
        text = tr("Yes. What was signed has not changed. This was added afterwards:")
        yield Answer(tr("Intact?"), text, list(_added(seal.additions)))
    if seal.signer and verification.standing:
        yield from _signer_answers(tr("Signed by"), seal.signer, verification.standing)
    for signer, standing in zip(seal.additions.signers, verification.later_standings, strict=True):
        yield from _signer_answers(tr("Then by"), signer, standing)
    if verification.recheck and verification.report:
        yield from _recheck_answers(verification.recheck, verification.report)


def claims(report: StoredReport) -> tuple[str, list[str]]:
    """What the report itself says: its verdict, and its caveats."""
    heading = tr(
        "The report says of {agent}, declared on {date}: {verdict}",
        agent=report.submission.agent,
        date=report.submission.declared_on,
        verdict=verdict_name(report.verdict, (caveat.code for caveat in report.caveats)),
    )
    return heading, [f"{c.subject}: {c.message}" if c.subject else c.message for c in report.caveats]


def conclusion(verification: Verification) -> tuple[str, Tone]:
    mismatched = verification.outcome == "rejected" and verification.seal.integrity == "intact"
    text, tone = _OUTCOMES["mismatched" if mismatched else verification.outcome]
    return tr(text), tone


def verification_data(verification: Verification) -> dict[str, object]:
    signer, report, again = verification.seal.signer, verification.report, verification.recheck
    return {
        "format": 1,
        "outcome": verification.outcome,
        "intact": verification.seal.integrity == "intact",
        "integrity": verification.seal.integrity,
        "signer": signer and _signer_data(signer),
        "trusted": verification.trusted,
        "trust": verification.standing,
        "additions": signer and _additions_data(verification),
        "submission": again
        and {
            "same_files": not again.changed_files,
            "results": again.results,
            "differences": [*again.changed_files, *again.differences],
            "same_tool": again.same_tool,
        },
        "report": report
        and report.submission.model_dump(exclude={"files"})
        | report.model_dump(include={"verdict", "caveats"}),
    }


def _signer_data(signer: Signer) -> dict[str, object]:
    certificate = signer.certificate
    return {
        "name": certificate.name,
        "issuer": certificate.issuer,
        "self_signed": certificate.self_signed,
        "sha256": certificate.fingerprint,
        "claimed_time": signer.claimed_time and signer.claimed_time.isoformat(),
        "valid_until": certificate.valid_until.date().isoformat(),
        "expired": certificate.valid_until < datetime.now(UTC),
    }


def _additions_data(verification: Verification) -> dict[str, object]:
    additions = verification.seal.additions
    later_signers = zip(additions.signers, verification.later_standings, strict=True)
    return {
        "signers": [_signer_data(signer) | {"trust": standing} for signer, standing in later_signers],
        "timestamps": [_signer_data(service) for service in additions.timestamps],
        "validation_data": additions.validation_data,
        "stamped_pages": list(additions.stamped_pages),
    }


def _added(additions: Additions) -> Iterator[str]:
    for signer in additions.signers:
        yield tr("A signature in the name of {name}.", name=signer.certificate.name)
    for page in additions.stamped_pages:
        yield tr(
            "A signature's stamp on page {page}. It is on blank paper, and is no part of the report.",
            page=page,
        )
    for service in additions.timestamps:
        yield tr(
            "A timestamp of {time} UTC in the name of {name}. Whether to trust it has not been checked.",
            time=f"{service.claimed_time:%Y-%m-%d %H:%M}",
            name=service.certificate.name,
        )
    if additions.validation_data:
        yield tr("Validation data: certificates or revocation records, which have not been used.")


def _signer_answers(question: str, signer: Signer, standing: Standing) -> Iterator[Answer]:
    yield Answer(question, signer.certificate.name, list(_credentials(signer)))
    yield Answer(tr("Trusted?"), tr(_STANDING[standing]), list(_limits_of_trust(signer)))


def _credentials(signer: Signer) -> Iterator[str]:
    certificate = signer.certificate
    if signer.claimed_time:
        yield tr("On {time} UTC, as the signer claims.", time=f"{signer.claimed_time:%Y-%m-%d %H:%M}")
    if not certificate.self_signed:
        yield tr("The certificate names {issuer} as its issuer.", issuer=certificate.issuer)
    yield tr("SHA-256 fingerprint of the certificate:")
    yield certificate.fingerprint


def _limits_of_trust(signer: Signer) -> Iterator[str]:
    certificate = signer.certificate
    if certificate.self_signed:
        yield tr("A self-signed key proves identity only to someone who already trusts its certificate.")
    else:
        yield tr("Whether the certificate was revoked has not been checked.")
    if certificate.valid_until < datetime.now(UTC):
        yield tr(
            "The certificate expired on {date}. That the report was signed before then rests on "
            "the signer's word, or on your own record of receiving it.",
            date=certificate.valid_until.date(),
        )


def _recheck_answers(again: Recheck, report: StoredReport) -> Iterator[Answer]:
    if again.changed_files:
        yield Answer(
            tr("Same files?"), tr("No. These are not the files that were checked."), again.changed_files
        )
    else:
        yield Answer(tr("Same files?"), tr("Yes. These are the files that were checked."))
    versions = tr(
        "The report comes from another version or other rules: compliance {then}, and this is {now}.",
        then=with_solver(report.tool.version, report.tool.solver),
        now=with_solver(VERSION, again.solver),
    )
    details = again.differences if again.same_tool else [versions, *again.differences]
    yield Answer(tr("Same results?"), tr(_RESULTS[again.results]), details)
