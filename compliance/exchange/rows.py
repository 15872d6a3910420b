"""A table's rows in the plainest form that reads back the same."""

from typing import Any

import pandas as pd

from compliance.model import Table

# What a file's own form made necessary. The rows no longer need it.
_SPENT = {"file", "sheet", "select", "column", "unit", "decimal", "date_order"}


def rows_of(table: Table) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The rows, and the settings that must go with them."""
    return table.frame, table.model_dump(exclude_unset=True, exclude=_SPENT)
