"""Putting a report's files in a folder, signed if there is a key."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from compliance.engine.report import Report
from compliance.language import tr
from compliance.output import write_files
from compliance.problems import InputError
from compliance.reports.files import is_unsigned_report, report_files

if TYPE_CHECKING:
    from compliance.signing.keys import Key

SIGNATURE = "report.json.p7s"


def file_report(report: Report, folder: Path, key: "Key | None", force: bool) -> list[str]:
    """Write all of the report's files or none, and give their names."""
    if not force:
        refuse_signed(folder)
    files = dict(report_files(report, key.name if key else None))
    if key:
        from compliance.signing.sign import sign_detached, sign_pdf

        files["report.pdf"] = sign_pdf(files["report.pdf"], key)
        files[SIGNATURE] = sign_detached(files["report.json"], key)
    with _without(folder / SIGNATURE):
        write_files(folder, files, force=force, replaceable=is_unsigned_report)
    return list(files)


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
        reason=error.strerror or error,
    )
    return InputError.at(path, message)
