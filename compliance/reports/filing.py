"""Putting a report's files in a folder, signed if there is a key."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from compliance.core.output import write_files
from compliance.engine.report import Report
from compliance.language import tr
from compliance.problems import InputError, reason_of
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
    with _without(folder / SIGNATURE):
        write_files(folder, files, force=force, replaceable=is_unsigned_report)


def withdraw_report(folder: Path, force: bool) -> None:
    """Remove an earlier report that a new one would have replaced, lest it be taken for the new one."""
    for path in (folder / name for name in (SIGNATURE, "report.pdf", "report.html", "report.json")):
        try:
            if _is_file(path) and (force or is_unsigned_report(path)):
                path.unlink()
        except OSError as error:
            raise _cannot_remove(path, error) from error
    with suppress(OSError):  # if it is empty
        folder.rmdir()


def refuse_signed(folder: Path) -> None:
    if _is_file(folder / SIGNATURE):
        message = tr("It holds a signed report. Choose another folder, or add --force to replace it.")
        raise InputError.at(folder, message)


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # a folder that we may not enter is reported on writing
        return path.is_file()
    return False


@contextmanager
def _without(signature: Path) -> Iterator[None]:
    """Take an earlier signature away, so that it never stands beside a new report. On a fault it returns."""
    if not _is_file(signature):
        yield
        return
    aside = signature.with_name(f".{signature.name}.old")
    try:
        signature.replace(aside)
    except OSError as error:
        raise _cannot_remove(signature, error) from error
    try:
        yield
    except BaseException:
        aside.replace(signature)
        raise
    aside.unlink()


def _cannot_remove(path: Path, error: OSError) -> InputError:
    message = tr(
        "Cannot replace it ({reason}). Close any program that has it open, or choose another folder.",
        reason=reason_of(error),
    )
    return InputError.at(path, message)
