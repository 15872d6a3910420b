"""A report put into words once, so that the HTML and the PDF say the same."""

import hashlib
from dataclasses import dataclass

from compliance.engine.report import Report
from compliance.language import later, tr
from compliance.reports.drawing import Picture
from compliance.reports.findings import NAME_EM, Chapter, chapters
from compliance.reports.lettering import shortened
from compliance.reports.overview import ClaimLine, ParameterGroup, claim_lines, parameter_groups
from compliance.reports.pictures.cascade import draw_cascade
from compliance.reports.provenance import Provenance, trace
from compliance.reports.summary import Summary, summarise

_WORDS = {
    "title": later("Verification report on declared technical parameters"),
    "verdict": later("Verdict"),
    "caveats": later("Caveats"),
    "annexes": later("Annex by annex"),
    "advisory": later("Advisory checks, which do not move the verdict"),
    "fixes": later("What to fix"),
    "assumptions": later("Assumed in reading the tables. If one is wrong, the verdict may be too"),
    "claims": later("Claims and rulings"),
    "parameters": later("Declared parameters"),
    "parameter": later("Parameter"),
    "difference": later("Difference"),
    "status": later("Status"),
    "parameters_notice": later(
        "The difference is the declared figure less the computed one, in the month where it is greatest. "
        "Where several rules check a figure, the row is that of the worst binding result or, "
        "among equals, the closest."
    ),
    "constants": later("Parameters of the rules, and where each comes from"),
    "remedy": later("Fix:"),
    "further": later("Also:"),
    "assets": later("Assets"),
    "declared": later("Declared"),
    "computed": later("Computed"),
    "working": later("Working"),
    "skipped": later("Not applicable"),
    "basis": later("Basis of this report"),
    "files": later("Files read, with their SHA-256"),
    "packs": later("Tool and rules"),
    "tolerances": later("Tolerances"),
    "interpretations": later("Interpretations"),
    "interpretations_notice": later(
        "Where the regulation is silent or unclear, these are the readings that this tool takes. "
        "They are its own, not the regulation's."
    ),
    "signature": later("Signature"),
    "disclaimer": later(
        "This report is not an official ruling. It compares the declared figures with the evidence supplied, "
        "under the 2010 text of Acuerdo CNO 512, which later agreements may amend. "
        "Its tolerances and interpretations are this tool's own."
    ),
    "continued": later("continued"),
    "page": later("p."),
}


@dataclass(frozen=True)
class SignatureNote:
    """What a file says of its own signature: in a few words, and in full."""

    signed: bool
    brief: str
    full: str


@dataclass(frozen=True)
class ReportDocument:
    words: dict[str, str]
    agent: str
    running_head: str
    facts: list[tuple[str, str]]
    summary: Summary
    claims: list[ClaimLine]
    parameters: list[ParameterGroup]
    layout: list[Picture]
    chapters: list[Chapter]
    provenance: Provenance
    json_sha256: str


def compose(report: Report, json: bytes) -> ReportDocument:
    submission = report.submission
    facts = [
        (tr("Date of the declaration"), submission.declared_on.isoformat()),
        (tr("Agent's code"), shortened(submission.agent_code or "", 15)),
        (tr("Regulation"), "Acuerdo CNO 512 de 2010"),
    ]
    return ReportDocument(
        words={key: tr(text) for key, text in _WORDS.items()},
        agent=shortened(submission.agent, NAME_EM),
        running_head=f"{shortened(submission.agent, 35)} · {submission.declared_on}",
        facts=[fact for fact in facts if fact[1]],
        summary=summarise(report),
        claims=claim_lines(report),
        parameters=parameter_groups(report),
        layout=draw_cascade(report.checked) if report.checked else [],
        chapters=chapters(report),
        provenance=trace(report),
        json_sha256=hashlib.sha256(json).hexdigest(),
    )


def seal(signer_name: str | None, *, copy: bool) -> SignatureNote:
    """`copy` is for the HTML, which never carries the signature."""
    if signer_name is None:
        full = tr("This report is unsigned. Nothing proves who made it, or that it has not been changed.")
        return SignatureNote(False, tr("Unsigned"), full)
    name = shortened(signer_name, NAME_EM)
    how = tr(
        "A printed name proves nothing: verify the signature with this tool, "
        "or in a PDF reader that validates signatures."
    )
    if copy:
        who = tr(
            "This page is a copy for reading. "
            "The digital signature of {name} is on report.pdf and report.json.",
            name=name,
        )
        return SignatureNote(True, tr("Copy; the PDF and the JSON are signed"), f"{who} {how}")
    who = tr("{name} signs this PDF digitally, with the report.json attached to it.", name=name)
    return SignatureNote(True, tr("Digital, by {name}", name=shortened(name, 30)), f"{who} {how}")
