"""The months that a finding names."""

import numpy as np
from numpy.typing import NDArray

from compliance import Case, tr
from compliance.kit import cascade


def when(months: NDArray[np.datetime64], case: Case) -> str:
    """These months in words. Their number goes in the working."""
    case.step(tr("Months affected"), float(len(months)))
    return cascade.spans(months)
