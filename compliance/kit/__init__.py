"""What a rule pack needs besides `compliance` itself.

The names in `__all__` are public, and so are those of the modules in this folder.
"""

from compliance.core.chart import Chart, Guide, Series
from compliance.core.dates import DAY, MONTH
from compliance.core.rounding import half_up
from compliance.engine.figures import beyond_limit, months_where, quantity
from compliance.engine.rule import Unless, as_computed
from compliance.engine.texts import is_stated
from compliance.engine.tolerances import EXACT, Tolerance
from compliance.hydraulics.curve import Curve
from compliance.hydraulics.power import net_head_m, power_mw
from compliance.language import fold, later, listed, typeable
from compliance.model import Asset, Intake
from compliance.model.links import members_of, plants_of, unit_names
from compliance.model.pairing import counterpart
from compliance.model.plant import Unit
from compliance.model.table import TableData
from compliance.problems import nearest

__all__ = [
    "DAY",
    "EXACT",
    "MONTH",
    "Asset",
    "Chart",
    "Curve",
    "Guide",
    "Intake",
    "Series",
    "TableData",
    "Tolerance",
    "Unit",
    "Unless",
    "as_computed",
    "beyond_limit",
    "counterpart",
    "fold",
    "half_up",
    "is_stated",
    "later",
    "listed",
    "members_of",
    "months_where",
    "nearest",
    "net_head_m",
    "plants_of",
    "power_mw",
    "quantity",
    "typeable",
    "unit_names",
]
