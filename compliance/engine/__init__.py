"""How a rule is declared, how packs load and run, and the report they give. It names no rule."""

from compliance.engine.case import Case, Outcome
from compliance.engine.report import Report, Result
from compliance.engine.rule import rule

__all__ = ["Case", "Outcome", "Report", "Result", "rule"]
