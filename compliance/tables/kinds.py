"""The kinds of table: their columns, the words that name each, its checks, and what a blank means."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa
from numpy.typing import NDArray

from compliance.language import later, tr
from compliance.model.base import unit_of
from compliance.tables.units import PLAIN, MeasureUnit

TIMES = ("timestamp", "date", "month")

Floats = NDArray[np.float64]


class Check(NamedTuple):
    """What a column's values must be, blanks aside, and the message that each failing row gets."""

    fails: Callable[[Floats], NDArray[np.bool_]]
    message: str


def _does_not_rise(values: Floats) -> NDArray[np.bool_]:
    """It may stay level over sediment, but not from the first row to the last."""
    fails = np.diff(values, prepend=values[:1]) < 0
    if len(values) > 1 and (values == values[0]).all():
        fails[-1] = True
    return fails


_FINITE = Check(lambda values: abs(values) >= 1e15, later("{column} is too large. Correct it."))
_NOT_NEGATIVE = Check(lambda values: values < 0, later("{column} cannot be negative. Correct it."))
_POSITIVE = Check(lambda values: values <= 0, later("{column} must be above zero. Correct it."))
_ON_EARTH = Check(
    lambda values: values > 9000,
    later("{column} is above any mountain. Check its unit and its decimal mark."),
)
_FILLED = Check(np.isnan, later("{column} has no value here. Fill it in."))
_RISING = Check(
    _does_not_rise,
    later("The volume must rise with the level. Correct this row or the one at the level below."),
)
_TWO_ROWS = Check(
    lambda values: np.full(len(values), len(values) == 1),
    later("A survey needs at least two rows. Add more."),
)


@dataclass(frozen=True)
class Column:
    """`words` name it in a header, `not_words` show a header to be another's, `preferred` settles a tie."""

    name: str
    words: str
    not_words: str
    checks: tuple[Check, ...] = ()
    preferred: tuple[str, ...] = ()
    assumed_up_to: float = 0  # with no unit and no larger value, the plain unit is assumed
    unsure_words: str = ""  # with these and no unit, none is assumed
    also: tuple[str, ...] = ()  # what else its unit may measure
    required: bool = True
    may_be_blank: bool = False
    needs_unit: bool = False  # a header with no unit is not this column

    @property
    def unit(self) -> MeasureUnit:
        return PLAIN[unit_of(self.name)]

    @property
    def measures(self) -> tuple[str, ...]:
        return self.unit.measures, *self.also

    def failing(self, frame: pd.DataFrame) -> dict[Check, NDArray[np.bool_]]:
        """The rows that fail each check."""
        values = frame[self.name].to_numpy(float)
        known = ~np.isnan(values)
        failing = {check: np.zeros(len(values), bool) for check in (_FINITE, *self.checks)}
        for check, rows in failing.items():
            rows[known] = check.fails(values[known])
        return failing if self.may_be_blank else failing | {_FILLED: _FILLED.fails(values)}

    def for_pandera(self) -> pa.Check:
        """All its checks as one of the whole frame, since each costs more to start than to run."""

        def holds(frame: pd.DataFrame) -> "bool | pd.Series[bool]":
            fails = np.any(list(self.failing(frame).values()), axis=0)
            return pd.Series(~fails, frame.index, dtype=bool) if fails.any() else True

        return pa.Check(holds, name=self.name, ignore_na=False)

    def checked(self, *checks: Check) -> "Column":
        return replace(self, checks=checks)

    def optional(self, may_be_blank: bool = False) -> "Column":
        return replace(self, required=False, may_be_blank=may_be_blank)


_FLOW = r"caudal(es)?|flows?|inflows?|aportes?|discharge|descargas?|gasto|afluencias?|q\w{0,3}"
_ENERGY = r"energia|energy|generacion|generation|potencia|power|gen|greal|produccion"
_PARTIAL = (
    r"parcial|par|parc|partial|incremental|incremento|delta|δ\w*|dv|diferencia|muerto|dead"
    r"|^(?!.*(acu|cumul|total)).*\b(entre|franjas?|tramos?|capas?|layers?)"
)
_STATISTIC = r"historic\w+|pss\d*|max|maxim\w+|min|minim\w+"
_NOT_ENERGY = (
    r"reactiva|reactive|aparente|consum\w+|import\w+|recibid\w+|rec|received|demanda|programada|disponib\w+|capacidad"
    rf"|acum(ulad\w+)?|(ac)?cumul\w+|precio|{_STATISTIC}"
)
_ANY = float("inf")


def _depth(name: str, words: str, not_words: str = _STATISTIC) -> Column:
    return Column(name, words, not_words, (_NOT_NEGATIVE,), assumed_up_to=_ANY)


LEVEL = Column(
    "level_m",
    r"cotas?|nivel(es)?|levels?|elevacion|elevation|elev|altura|altitud|stage|z",
    _STATISTIC,
    (_ON_EARTH,),
    preferred=("^cota$", "m ?s ?n ?m|m ?a ?s ?l"),
    assumed_up_to=_ANY,
)
VOLUME = Column(
    "volume_hm3",
    r"volumen(es)?|volumes?|vol|capacidad|almacenamiento|storage|v|acu(m\w*)?|(ac)?cumul\w+|^total$",
    rf"{_PARTIAL}|util|useful|areas?|superficie|sediment\w+",
    (_NOT_NEGATIVE,),
    preferred=(r"\bacu|cumul|total",),
    assumed_up_to=10_000,  # more than any Colombian reservoir holds
)
USEFUL = Column(
    "useful_volume_hm3", r"util|useful|vu", rf"{_PARTIAL}|{_STATISTIC}|capacidad|^(?!.*(util|useful|vu))"
)
TOTAL = Column(
    "total_volume_hm3", r"^(total )?(volumen|volume|vol)( total)?( diario)?$", _PARTIAL, needs_unit=True
)
AREA = Column(
    "area_km2", r"areas?|superficie|espejo|surface", rf"{_PARTIAL}|media|prom(edio)?|mean", (_NOT_NEGATIVE,)
)
# A local inflow may be negative, and so is net energy at rest. Only net energy proves a capacity.
FLOW = Column(
    "flow_m3s",
    rf"{_FLOW}|filtracion(es)?|seepage",
    rf"{_STATISTIC}|energia|energy|nivel|cota|level",
    assumed_up_to=300_000,  # the Amazon in flood
)
METERED = Column("energy_kwh", _ENERGY, rf"{_NOT_ENERGY}|brut[ao]s?|gross", also=("power",))
ENERGY = Column("energy_mwh", rf"{_ENERGY}|meta|target", _NOT_ENERGY, (_NOT_NEGATIVE,))
FACTOR = Column("factor_mw_per_m3s", r"factor|fc|rendimiento", _STATISTIC, (_POSITIVE,), assumed_up_to=_ANY)
RAIN = _depth("rain_mm", r"rain|rainfall|lluvia|precipitacion|precipitation|precip|prcp|pp?")
PET = _depth("pet_mm", r"pet|etp|eto|et0|evapotranspiracion|evapotranspiration|evaporacion")
RUNOFF = replace(
    _depth("runoff_mm", rf"runoff|escorrentia|escurrimiento|{_FLOW}", r"simul\w+|model\w+"),
    unsure_words=_FLOW,
).optional(may_be_blank=True)
GAUGED = replace(RUNOFF, name="flow_m3s", not_words=rf"{RUNOFF.not_words}|{_STATISTIC}", unsure_words="")
HEAD = Column(
    "head_m", r"head|caida|salto|carga|desnivel|altura|h", r"loss|perdidas?", (_POSITIVE,), ("net",), _ANY
)
_WHAT = {
    METERED.name: later("metered net generation"),
    ENERGY.name: later("generation"),
    USEFUL.name: later("useful volumes"),
    FLOW.name: later("flows"),
    LEVEL.name: later("water levels"),
    AREA.name: later("areas"),
    FACTOR.name: later("conversion factors"),
    RAIN.name: later("rain"),
}


@dataclass(frozen=True, eq=False)
class Kind:
    """Rows are sorted by the time, or else by the first column."""

    columns: tuple[Column, ...]
    time: str | None = None
    has_gaps: bool = False  # a blank is a gap in the record, and no error
    has_labels: bool = False  # rows have a `name`, and keep their order
    main_at: int = -1

    @property
    def required(self) -> list[Column]:
        return [column for column in self.columns if column.required]

    @property
    def main(self) -> Column:
        """The values that the `column` setting points at."""
        return self.required[self.main_at]

    @property
    def what(self) -> str:
        """Its values, in words."""
        if self.is_survey:
            return tr("total volumes")
        return tr("mean flows") if self.is_flows else tr(_WHAT[self.main.name])

    @property
    def names(self) -> list[str]:
        """The plain columns, in order."""
        names = [column.name for column in self.columns]
        if self.time:
            return [self.time, *names]
        return ["name", *names] if self.has_labels else names

    @property
    def is_metering(self) -> bool:
        return self.time == "timestamp"

    @property
    def is_survey(self) -> bool:
        return not self.time and self.columns[0].name == LEVEL.name

    @property
    def is_flows(self) -> bool:
        return self.columns == (FLOW,)

    def faults(self, frame: pd.DataFrame) -> Iterator[tuple[int, str, str]]:
        """The row, column and message of each breach of the checks."""
        columns = {column.name: column for column in self.columns if column.name in frame}
        view = frame.copy(deep=False)  # pandera 0.30 leaves its schema on it, and that cannot be pickled
        try:
            _schema(tuple(columns.values())).validate(view, lazy=True, inplace=True)
        except pa.errors.SchemaErrors as errors:
            yield from _breaches([columns[error.check.name] for error in errors.schema_errors], frame)


@cache
def _schema(columns: tuple[Column, ...]) -> pa.DataFrameSchema:
    return pa.DataFrameSchema(checks=[column.for_pandera() for column in columns])


def _breaches(refused: list[Column], frame: pd.DataFrame) -> Iterator[tuple[int, str, str]]:
    faulty: set[int] = set()
    for column in refused:
        for check, fails in column.failing(frame).items():
            for row in np.flatnonzero(fails).tolist():
                if check is not _RISING or row not in faulty:  # a wrong figure breaks the order too
                    yield row, column.name, tr(check.message, column=column.name)
                faulty.add(row)


KINDS = {
    "bathymetry": Kind(
        (LEVEL.checked(_TWO_ROWS, _ON_EARTH), VOLUME.checked(_NOT_NEGATIVE, _RISING), AREA.optional())
    ),
    "metering": Kind((METERED,), "timestamp", has_gaps=True),
    "flows": Kind((FLOW,), "month", has_gaps=True),
    "flows_as_given": Kind((FLOW,), "date", has_gaps=True),
    "daily_volumes": Kind((LEVEL.optional(), USEFUL, TOTAL.optional(may_be_blank=True)), "date"),
    "seepage_curve": Kind((VOLUME, FLOW.checked(_NOT_NEGATIVE))),
    "area_curve": Kind((VOLUME, AREA)),
    "conversion_factor_curve": Kind((VOLUME, FACTOR)),
    "tailwater_curve": Kind((FLOW.checked(_NOT_NEGATIVE), LEVEL)),
    "recorded_levels": Kind((LEVEL,), "month", has_gaps=True),
    "energy": Kind((ENERGY,), "month", has_gaps=True),
    "climate": Kind((RAIN, PET, RUNOFF, replace(GAUGED, needs_unit=True)), "date", main_at=0),
    "climate_with_flows": Kind((RAIN, PET, GAUGED), "date", main_at=0),  # when `unit` names a flow's
    "sites": Kind((HEAD, FLOW.checked(_NOT_NEGATIVE)), has_labels=True),
}


@dataclass(frozen=True)
class Wanted:
    """A kind of table, and the settings that bear on finding it."""

    name: str
    column: str | None = None
    date_order: str | None = None

    @property
    def kind(self) -> Kind:
        return KINDS[self.name]
