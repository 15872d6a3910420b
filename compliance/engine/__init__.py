"""Declaring rules, running packs of them, and their report. No particular rule is known here."""

from compliance.engine.case import Case, Outcome
from compliance.engine.report import Report, Result
from compliance.engine.rule import rule

__all__ = ["Case", "Outcome", "Report", "Result", "rule"]
