"""The copy of a submission that declares the computed values."""

from collections.abc import Sequence

from compliance.compute.values import Value, changes
from compliance.core.files import Files
from compliance.formats.conversion import as_workbook
from compliance.formats.editing import edited_workbook, with_declared
from compliance.model import Submission


def computed_copy(
    files: Files, submission: Submission, values: Sequence[Value], workbook: str | None = None
) -> dict[str, bytes]:
    """Its files by name, as the user left them but for those values. With `workbook`, one of that name."""
    changed = changes(values)
    if workbook and not files.document.lower().endswith(".xlsx"):
        return {workbook: edited_workbook(as_workbook(submission), workbook, changed)}
    copy = with_declared(files, changed)
    return {workbook or files.document: copy.pop(files.document)} | copy
