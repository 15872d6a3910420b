"""What a rule pack needs besides `compliance` itself. The names in `__all__` are public."""

from compliance.core.chart import Chart, Guide, Series
from compliance.core.dates import DAY, MONTH
from compliance.engine.case import months_where
from compliance.engine.rule import Unless
from compliance.language import later, listed

__all__ = ["DAY", "MONTH", "Chart", "Guide", "Series", "Unless", "later", "listed", "months_where"]
