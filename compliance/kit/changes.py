"""What moved between two declarations, as `diff` finds it. The names in `__all__` are public."""

from compliance.diff.changes import between
from compliance.diff.values import Change

__all__ = ["Change", "between"]
