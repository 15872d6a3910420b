"""Where each field stands in each file. The numbers are those of PSR's file manual for SDDP 16."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from compliance.formats.sddp.columns import FixedColumn, LineLayout

YEARS = range(1800, 2201)
MISSING_FLOW = -99.0
NO_FLOW_LIMIT = 99999.9
NAME_WIDTH = 12
NUMBER_WIDTH = 7
POINTS = 5
# Values of `factor_mode`: how SDDP's final simulation finds the conversion factor.
CONSTANT, BY_FACTOR_TABLE, BY_TAILWATER_TABLE = -1, 0, 2
# A table's field in the submission, and the names of its x and y there.
TABLES = {
    "level_table": ("bathymetry", "volume_hm3", "level_m"),
    "area_table": ("area_curve", "volume_hm3", "area_km2"),
    "seepage_table": ("seepage_curve", "volume_hm3", "flow_m3s"),
    "factor_table": ("conversion_factor_curve", "volume_hm3", "factor_mw_per_m3s"),
    "tailwater_table": ("tailwater_curve", "flow_m3s", "level_m"),
}


def _number(field: int, key: str, first: int, label: str, unused: int | None = None) -> FixedColumn:
    return FixedColumn(field, key, first, NUMBER_WIDTH, "F", label, unused, lead="0")


def _whole(field: int, key: str, first: int, label: str, unused: int | None = None) -> FixedColumn:
    return FixedColumn(field, key, first, 4, "I", label, unused)


def _table(field: int, key: str, first: int, y: str, x: str) -> Iterator[FixedColumn]:
    """Five points, each a value and then the volume or flow at which it holds."""
    for index in range(2 * POINTS):
        point, is_x = divmod(index, 2)
        label = f"{x if is_x else y}{point + 1}"
        yield FixedColumn(field + index, key, first + 8 * index, NUMBER_WIDTH, "F", label, 0, True, lead="0")


def _run(
    field: int, key: str, first: int, width: int, kind: Literal["I", "F"], count: int
) -> list[FixedColumn]:
    """Fields with no blank between them."""
    return [
        FixedColumn(field + i, key, first + width * i, width, kind, str(i + 1), None, True)
        for i in range(count)
    ]


SYSTEM = LineLayout(
    [
        _whole(1, "system_number", 1, "NUM"),
        FixedColumn(2, "system_name", 6, NAME_WIDTH, "A", "Nombre"),
        FixedColumn(3, "system", 27, 2, "A", "ID"),
        FixedColumn(4, "currency", 30, 3, "A", "UM"),
    ],
    free=[*range(18, 26), *range(33, 81)],
)

PLANT = LineLayout(
    [
        _whole(1, "code", 1, "NUM"),
        FixedColumn(2, "name", 6, NAME_WIDTH, "A", "Nombre"),
        _whole(3, "station", 19, "PV"),
        _whole(4, "spill_code", 24, "VAA"),
        _whole(5, "turbine_code", 29, "TAA"),
        _whole(6, "units", 34, "#Uni"),
        _whole(7, "future", 39, "Tipo", 0),
        _number(8, "capacity_mw", 44, "Pot"),
        FixedColumn(9, "factor_mw_per_m3s", 52, NUMBER_WIDTH, "F", "FPMed", lead="-0123456789"),
        _number(10, "min_flow_m3s", 60, "QMin", 0),
        _number(11, "max_flow_m3s", 68, "QMax"),
        _number(12, "min_volume_hm3", 76, "VMin"),
        _number(13, "max_volume_hm3", 84, "VMax"),
        _number(14, "start", 92, "VInic"),
        _number(15, "min_outflow_m3s", 100, "MinV+T", 0),
        _whole(16, "free_spill", 111, "VNC", 0),
        _number(17, "forced_outage_pct", 116, "ICP"),
        _number(18, "total_outage_pct", 124, "IH"),
        *_table(19, "factor_table", 132, "FP", "Vol"),
        *_table(29, "area_table", 212, "Area", "Vol"),
        *_table(39, "seepage_table", 292, "Filt", "Vol"),
        *_table(49, "level_table", 372, "Cota", "Vol"),
        *(
            FixedColumn(59 + i, "evaporation_mm", 452 + 5 * i, 4, "F", f"Ev{i + 1}", 0, True)
            for i in range(12)
        ),
        _whole(71, "start_is_level", 512, "tini", 0),
        _whole(72, "seepage_mode", 517, "tfil", 0),
        _whole(73, "seepage_code", 522, "faa"),
        _whole(74, "area_mode", 527, "tare", 0),
        _number(75, "fixed_area_km2", 532, "varea"),
        _whole(76, "fixed_seepage_mode", 540, "tfil", 0),
        _number(77, "fixed_seepage_m3s", 545, "vfiltr"),
        _number(78, "regulation_factor", 553, "FReg"),
        _whole(79, "policy_factor_mode", 561, "pVar", 0),
        _whole(80, "spill_cost_mode", 566, "ICV", 0),
        _number(81, "spill_cost", 571, "CVert"),
        _whole(82, "sample_outages", 579, "sfal", 0),
        _number(83, "upkeep_cost", 584, "CosO&M"),
        _whole(84, "factor_mode", 592, "Irxh"),
        _number(85, "efficiency", 597, "Rend"),
        _whole(86, "reservoir_code", 605, "EA"),
        _number(87, "tailwater_level_m", 610, "NivJus"),
        FixedColumn(88, "stored_energy_mode", 618, 1, "I", "I", 0),
        _whole(89, "stored_energy_code", 620, "JuAr"),
        FixedColumn(90, "use_turbine_table", 625, 1, "I", "I", 0),
        *_table(91, "turbine_table", 627, "TurIn", "TotIn"),
        FixedColumn(0, "column_707", 707, 1, "A", "H"),  # real headers have it; the manual does not
        FixedColumn(101, "spill_lifts_tailwater", 709, 1, "I", "V", 0),
        *_table(102, "tailwater_table", 711, "CFuga", "Def"),
        FixedColumn(112, "outside_energy", 791, 1, "I", "E", 0),
        _number(114, "turbine_loss", 793, "PHidTur"),
        _number(115, "spill_loss", 801, "PHidVer"),
    ],
    length=791,
    has_tail=True,
)

# A record of `mhidro`. A blank is no change, and its columns after field 112 are not those of `chidro`.
CHANGE = LineLayout(
    [replace(column, unused=None) for column in PLANT.columns if column.last <= PLANT.length], has_tail=True
)

# Real codes run to four digits, one column to the left of the manual's three.
STATION = LineLayout(
    [
        FixedColumn(1, "number", 1, 5, "I"),
        FixedColumn(2, "station", 12, 4, "I"),
        FixedColumn(3, "name", 21, 15, "A"),
        FixedColumn(4, "downstream_station", 52, 4, "I", unused=0),
        FixedColumn(5, "no_local_flow", 56, 1, "A"),
        FixedColumn(6, "updated", 62, 9, "A"),
    ],
    length=55,
    free=range(36, 51),
)


def flows_layout(stations: int, kind: Literal["I", "F"]) -> LineLayout:
    """The line of station codes (I), or a month's line of flows (F)."""
    date = [FixedColumn(1, "month", 1, 2, "I"), FixedColumn(2, "year", 4, 4, "I")]
    slash = FixedColumn(1, "slash", 3, 1, "A")
    return LineLayout([*date, slash, *_run(3, "stations", 8, NUMBER_WIDTH, kind, stations)], 7 + 7 * stations)


class MonthlyFile:
    """A file of monthly values: for each plant a line that names it, a header, and a line a year."""

    def __init__(self, key: str, mark: str, plant: LineLayout, header: str, width: int) -> None:
        self.key = key
        self.mark = mark  # how the plant's line starts
        self.plant = plant
        self.width = width
        self.year = LineLayout(
            [FixedColumn(1, "year", 1, 4, "I", header), *_run(2, "months", 5, width, "F", 12)]
        )

    def file(self, system: str) -> str:
        return f"{self.key}me{system}.dat"


_LIMIT = LineLayout(
    [
        _whole(1, "code", 14, ""),
        FixedColumn(2, "name", 19, NAME_WIDTH, "A"),
        FixedColumn(3, "penalty", 41, 10, "F"),
    ],
    free=[*range(1, 13), *range(31, 41), *range(51, 121)],
)
_IRRIGATION = LineLayout(
    [
        _whole(2, "code", 5, ""),
        FixedColumn(3, "name", 10, NAME_WIDTH, "A"),
        FixedColumn(4, "priority", 39, 1, "I", unused=0),
        FixedColumn(5, "penalty", 41, 10, "F"),
    ],
    free=[*range(1, 5), *range(22, 39), *range(51, 121)],
)
SCHEDULES = {
    schedule.key: schedule
    for schedule in (
        *(MonthlyFile(key, "**** Planta:", _LIMIT, "A~NO", 8) for key in ("vmin", "vmxo", "vesp", "mnto")),
        MonthlyFile("rieg", "NUM:", _IRRIGATION, "AÑO ", 6),
    )
}
