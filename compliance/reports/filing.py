"""Putting a report's files in a folder, signed if there is a key."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from compliance.core.output import OutputError, write_files
from compliance.engine.report import Report
from compliance.language import tr
from compliance.reports.files import is_unsigned_report, report_files

if TYPE_CHECKING:
    from compliance.signing.keys import Key

SIGNATURE = "report.json.p7s"


def file_report(report: Report, folder: Path, key: "Key | None", force: bool) -> list[str]:
    """Write all of the report's files or none, and give their names."""
    files = finished_files(report, key)
    store_files(folder, files, force)
    return list(files)


def finished_files(report: Report, key: "Key | None") -> dict[str, bytes]:
    files = dict(report_files(report, key.name if key else None))
    if key:
        from compliance.signing.sign import sign_detached, sign_pdf

        files["report.pdf"] = sign_pdf(files["report.pdf"], key)
        files[SIGNATURE] = sign_detached(files["report.json"], key)
    return files


def store_files(folder: Path, files: dict[str, bytes], force: bool) -> None:
    if not force:
        refuse_signed(folder)
    write_files(folder, files, force=force, replaceable=is_unsigned_report, stale=[SIGNATURE])


def withdraw_report(folder: Path, force: bool) -> None:
    """Remove an earlier report that a new one would have replaced, lest it be taken for the new one."""
    names = (SIGNATURE, "report.pdf", "report.html", "report.json")
    write_files(folder, {}, force=force, replaceable=is_unsigned_report, stale=names)
    with suppress(OSError):  # if it is empty
        folder.rmdir()


def refuse_signed(folder: Path) -> None:
    if _is_file(folder / SIGNATURE):
        message = tr("It holds a signed report. Choose another folder, or add --force to replace it.")
        raise OutputError.at(folder, message)


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # a folder that we may not enter is reported on writing
        return path.is_file()
    return False
