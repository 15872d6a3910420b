"""The pandera schema of each kind of table. Columns are in their plain order, and rows are sorted."""

from collections.abc import Iterator
from functools import cache

import pandas as pd
import pandera.pandas as pa

from compliance.language import later, tr

TIMES = ("timestamp", "date", "month")

# Each check's `error` is the message that a failing row gets.
_FINITE = pa.Check(lambda values: values.abs() < 1e15, error=later("{column} is too large. Correct it."))
_NOT_NEGATIVE = pa.Check.ge(0, error=later("{column} cannot be negative. Correct it."))
_POSITIVE = pa.Check.gt(0, error=later("{column} must be above zero. Correct it."))
_ON_EARTH = pa.Check.le(
    9000, error=later("{column} is above any mountain. Check its unit and its decimal mark.")
)
_RISING = pa.Check(
    lambda values: (
        ~(values.diff() < 0) & ((values.index < len(values) - 1) | (values.nunique() > 1) | (len(values) < 2))
    ),
    error=later("The volume must rise with the level. Correct this row or the one at the level below."),
)
_TWO_ROWS = pa.Check(
    lambda values: len(values) > 1, error=later("A survey needs at least two rows. Add more.")
)


def _number(*checks: pa.Check, required: bool = True, nullable: bool = False) -> pa.Column:
    return pa.Column(float, [_FINITE, *checks], required=required, nullable=nullable)


def _time(required: bool = True) -> pa.Column:
    return pa.Column("datetime64[us]", required=required)


@cache
def schema(kind: str) -> pa.DataFrameSchema:
    volume, level = _number(_NOT_NEGATIVE), _number(_ON_EARTH)
    columns = {
        "bathymetry": {
            "level_m": _number(_TWO_ROWS, _ON_EARTH),
            "volume_hm3": _number(_NOT_NEGATIVE, _RISING),
            "area_km2": _number(_NOT_NEGATIVE, required=False),
        },
        "metering": {"timestamp": _time(), "energy_kwh": _number()},  # net energy is negative at rest
        "flows": {"month": _time(), "flow_m3s": _number()},  # and so may a local inflow be
        "daily_volumes": {
            "date": _time(),
            "level_m": _number(_ON_EARTH, required=False),
            "useful_volume_hm3": _number(),
            "total_volume_hm3": _number(required=False, nullable=True),
        },
        "seepage_curve": {"volume_hm3": volume, "flow_m3s": _number(_NOT_NEGATIVE)},
        "area_curve": {"volume_hm3": volume, "area_km2": _number(_NOT_NEGATIVE)},
        "conversion_factor_curve": {"volume_hm3": volume, "factor_mw_per_m3s": _number(_POSITIVE)},
        "tailwater_curve": {"flow_m3s": _number(_NOT_NEGATIVE), "level_m": level},
        "recorded_levels": {"month": _time(), "level_m": level},
        "energy": {"month": _time(), "energy_mwh": _number(_NOT_NEGATIVE)},
        "flows_as_given": {"date": _time(False), "month": _time(False), "flow_m3s": _number()},
        "climate": {
            "date": _time(),
            "rain_mm": _number(_NOT_NEGATIVE),
            "pet_mm": _number(_NOT_NEGATIVE),
            "runoff_mm": _number(_NOT_NEGATIVE, required=False, nullable=True),
        },
        "sites": {
            "name": pa.Column(str, required=False),
            "head_m": _number(_POSITIVE),
            "flow_m3s": _number(_NOT_NEGATIVE),
        },
    }
    return pa.DataFrameSchema(columns[kind], strict=True, name=kind)


def faults(frame: pd.DataFrame, kind: str) -> Iterator[tuple[int, str, str]]:
    """The row, column and message of each breach of the schema."""
    try:
        schema(kind).validate(frame, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        for error in errors.schema_errors:
            column, cases = str(error.schema.name), error.failure_cases
            message = tr(getattr(error.check, "error", None) or str(error), column=column)
            for row in cases["index"] if isinstance(cases, pd.DataFrame) else [0]:
                yield int(row), column, message
