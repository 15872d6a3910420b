"""Typesetting takes most of the time of writing a report, and many tests never open the PDF."""

from unittest.mock import patch

from compliance.reports import files, pdf

_FIRST_PDFS = {}  # by keyword, which tells a PDF that is to be signed from one that is not


def _first_pdf(document, seal, attachment, day, keyword):
    if keyword not in _FIRST_PDFS:
        _FIRST_PDFS[keyword] = pdf.report_pdf(document, seal, attachment, day, keyword)
    return _FIRST_PDFS[keyword]


def unread_pdfs():
    """Within it, each report written by this process has a sound PDF, but of some other report."""
    return patch.object(files, "report_pdf", _first_pdf)
