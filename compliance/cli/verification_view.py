"""What `verify` prints: one answer to each question, then what the report says, then the outcome."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from compliance.cli.console import Screen, Style
from compliance.engine.report import VERDICT_NAMES
from compliance.language import later, tr
from compliance.signing.certificates import common_name, fingerprint
from compliance.signing.seal import Signer
from compliance.verify.recheck import Recheck
from compliance.verify.stored import StoredReport
from compliance.verify.verification import Verification
from compliance.version import VERSION

_MOST_DETAILS = 12
_INTEGRITY = {
    "intact": later("Yes. Nothing has changed since it was signed."),
    "altered": later("No. It was changed after it was signed."),
    "extended": later(
        "No. Something was added after it was signed, which could replace any page. "
        "A comment or a second signature does this too."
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
    "nobody_named": later("No. Name the certificate or the authority that you trust, with --trust."),
    "unknown": later("No. The certificate is none of those that you gave, and no valid chain leads to one."),
    "out_of_date": later("No. The certificate was not valid at the time of signing."),
    "not_for_signing": later("No. The certificate is not for signing."),
}
_RESULTS = {
    "same": later("Yes. Checking again gives the same results."),
    "different": later("No. Checking again does not give the report's results."),
    "inconclusive": later("Unknown. They differ, but the tool or the rules have changed too."),
}
_OUTCOMES: dict[str, tuple[str, Style]] = {
    "verified": (later("The report verifies."), "good"),
    "rejected": (later("The report does not verify. Do not rely on it."), "bad"),
    "mismatched": (later("The report is intact, but does not match this submission."), "bad"),
    "untrusted": (later("The report is intact, but its signer is not trusted."), "doubt"),
    "inconclusive": (later("The report is intact and trusted, but its results were not confirmed."), "doubt"),
}


@dataclass(frozen=True)
class _Answer:
    question: str
    text: str
    details: Sequence[str] = ()


def show_verification(verification: Verification) -> None:
    screen = Screen()
    answers = list(_answers(verification))
    width = max(len(answer.question) for answer in answers) + 2
    for answer in answers:
        screen.say(answer.text, label=answer.question.ljust(width))
        for detail in answer.details[:_MOST_DETAILS]:
            screen.say(detail, indent=width)
        if (more := len(answer.details) - _MOST_DETAILS) > 0:
            screen.say(tr("{count} more are listed under --format json.", count=more), indent=width)
    if verification.report:
        screen.say()
        _show_claims(screen, verification.report)
    screen.say()
    mismatched = verification.outcome == "rejected" and verification.seal.integrity == "intact"
    text, style = _OUTCOMES["mismatched" if mismatched else verification.outcome]
    screen.say(tr(text), style)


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
        "name": common_name(certificate.subject),
        "issuer": common_name(certificate.issuer),
        "self_signed": certificate.subject == certificate.issuer,
        "sha256": fingerprint(certificate),
        "claimed_time": signer.claimed_time and signer.claimed_time.isoformat(),
        "valid_until": certificate.not_valid_after_utc.date().isoformat(),
        "expired": certificate.not_valid_after_utc < datetime.now(UTC),
    }


def _answers(verification: Verification) -> Iterator[_Answer]:
    yield _Answer(tr("Intact?"), tr(_INTEGRITY[verification.seal.integrity]))
    if (signer := verification.seal.signer) and verification.standing:
        yield _Answer(tr("Signed by"), common_name(signer.certificate.subject), list(_credentials(signer)))
        yield _Answer(tr("Trusted?"), tr(_STANDING[verification.standing]), list(_limits_of_trust(signer)))
    if verification.recheck and verification.report:
        yield from _recheck_answers(verification.recheck, verification.report)


def _credentials(signer: Signer) -> Iterator[str]:
    certificate = signer.certificate
    if signer.claimed_time:
        yield tr("On {time} UTC, as the signer claims.", time=f"{signer.claimed_time:%Y-%m-%d %H:%M}")
    if certificate.subject != certificate.issuer:
        yield tr("The certificate names {issuer} as its issuer.", issuer=common_name(certificate.issuer))
    yield tr("SHA-256 fingerprint of the certificate:")
    yield fingerprint(certificate)


def _limits_of_trust(signer: Signer) -> Iterator[str]:
    certificate = signer.certificate
    if certificate.subject == certificate.issuer:
        yield tr("A self-signed key proves identity only to someone who already trusts its certificate.")
    else:
        yield tr("Whether the certificate was revoked has not been checked.")
    if certificate.not_valid_after_utc < datetime.now(UTC):
        yield tr(
            "The certificate expired on {date}. That the report was signed before then rests on "
            "the signer's word, or on your own record of receiving it.",
            date=certificate.not_valid_after_utc.date(),
        )


def _recheck_answers(again: Recheck, report: StoredReport) -> Iterator[_Answer]:
    if again.changed_files:
        yield _Answer(
            tr("Same files?"), tr("No. These are not the files that were checked."), again.changed_files
        )
    else:
        yield _Answer(tr("Same files?"), tr("Yes. These are the files that were checked."))
    versions = tr(
        "The report comes from another version or other rules: compliance {then}, and this is {now}.",
        then=report.tool.version,
        now=VERSION,
    )
    details = again.differences if again.same_tool else [versions, *again.differences]
    yield _Answer(tr("Same results?"), tr(_RESULTS[again.results]), details)


def _show_claims(screen: Screen, report: StoredReport) -> None:
    heading = tr(
        "The report says of {agent}, declared on {date}: {verdict}",
        agent=report.submission.agent,
        date=report.submission.declared_on,
        verdict=tr(VERDICT_NAMES[report.verdict]),
    )
    screen.say(heading, "bold")
    for caveat in report.caveats:
        screen.say(f"{caveat.subject}: {caveat.message}" if caveat.subject else caveat.message, label="- ")
