"""What leaves the page: the fingerprint that binds it to what was shown, and the zip that is filed."""

import hashlib
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from compliance.app.uploads import names_in
from compliance.core.output import write_files
from compliance.core.text import slug
from compliance.engine.report import Report
from compliance.language import tr, using_language

SIGNER = ".signer"  # written last among signed files, so it also says that they are whole


def fingerprint_of(folder: Path) -> str:
    """A hash of the reports in a folder. Their JSON holds all that they say, and is the same once signed."""
    digest = hashlib.sha256()
    for name in names_in(folder):
        if name.rpartition("/")[2] == "report.json":
            digest.update(name.encode() + hashlib.sha256((folder / name).read_bytes()).digest())
    return digest.hexdigest()[:20]


def mark_signed(folder: Path, signer: str) -> None:
    write_files(folder, {SIGNER: signer.encode()}, force=True)


def name_for(report: Report, what: str) -> str:
    """Such as ficticia_s_a-2025-12-10-informe.pdf, for "informe.pdf"."""
    return f"{slug(report.submission.agent, 40)}-{report.submission.declared_on}-{what}"


def report_file_name(report: Report, name: str) -> str:
    """The name under which report.pdf, report.html or report.json is downloaded."""
    return name_for(report, name.replace("report", tr("report"), 1))


def files_to_file(report: Report, reports: Path, submission: Path, forms: bytes | None) -> dict[str, bytes]:
    """The report, the forms, the workbook and its evidence. Together they can be checked again.

    The evidence keeps its names, since the workbook calls it by them.
    """
    document, *evidence = (file.path for file in report.submission.files)
    ending = ".xlsx" if document.lower().endswith(".xlsx") else ".yaml"
    with using_language(report.language):
        files = {name_for(report, tr("submission") + ending): (submission / document).read_bytes()}
        files |= {name: (submission / name).read_bytes() for name in evidence}
        # In a folder, so that no pattern of the workbook's, such as *.xlsx, takes them for evidence.
        folder = name_for(report, tr("report"))
        for name in names_in(reports):
            if name.startswith("report."):
                files[f"{folder}/{report_file_name(report, name)}"] = (reports / name).read_bytes()
        if forms:
            files[f"{folder}/{name_for(report, tr('creg-forms'))}.xlsx"] = forms
    return files


def files_in(folder: Path) -> dict[str, bytes]:
    return {name: (folder / name).read_bytes() for name in names_in(folder)}


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
