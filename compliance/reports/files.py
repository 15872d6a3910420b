"""The three files of a report."""

import json
from pathlib import Path

from compliance.core.text import read_bytes
from compliance.engine.report import Report
from compliance.language import using_language
from compliance.problems import InputError
from compliance.reports.document import compose, seal
from compliance.reports.html import render
from compliance.reports.pdf import report_pdf

# In the HTML's and the PDF's keywords, whatever the language.
_UNSIGNED = "compliance-unsigned-report"
_SIGNED = "compliance-report"


def report_files(report: Report, signer_name: str | None = None) -> dict[str, bytes]:
    """report.json, report.html and report.pdf. With `signer_name` they say who signs; this does not sign."""
    text = report.to_json()
    keyword = _UNSIGNED if signer_name is None else _SIGNED
    with using_language(report.language):
        document = compose(report, text.encode())
        return {
            "report.json": text.encode(),
            "report.html": render(
                "report.html.j2", document=document, seal=seal(signer_name, copy=True), keyword=keyword
            ),
            "report.pdf": report_pdf(
                document, seal(signer_name, copy=False), text, report.submission.declared_on, keyword
            ),
        }


def is_unsigned_report(path: Path) -> bool:
    """Whether `path` is an unsigned report of ours, which running the check again would lose nothing of."""
    if path.with_name("report.json.p7s").exists():
        return False
    try:
        content = read_bytes(path)
        if path.name == "report.json":
            data = json.loads(content)
            return data["tool"]["name"] == "compliance" and "results" in data
    except (InputError, ValueError, LookupError, TypeError, RecursionError):
        return False
    if path.name == "report.html":
        return f'<meta name="keywords" content="{_UNSIGNED}">'.encode() in content[:1000]
    # A signature or a reader's notes, added by any program, leave a byte range or a second end of file.
    untouched = content.count(b"%%EOF") == 1 and b"/ByteRange" not in content
    return path.name == "report.pdf" and untouched and f"<pdf:Keywords>{_UNSIGNED}<".encode() in content
