"""Options of the studies that read one table. Figures come as text, so that a decimal comma works."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from compliance.language import tr


def option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, show_default=False)


FlowsTable = Annotated[
    Path, typer.Argument(metavar="TABLE", help=tr("Daily or monthly flows, as CSV or a workbook."))
]
Select = Annotated[str | None, option("--select", "NAME", tr("The river to take from a file of many."))]
Sheet = Annotated[str | None, option("--sheet", "NAME", tr("The sheet of a workbook."))]
FlowColumn = Annotated[str | None, option("--column", "HEADER", tr("The column that holds the flows."))]
Unit = Annotated[
    str | None, option("--unit", "UNIT", tr("The unit of the flows, if the file does not give it."))
]
Decimal = Annotated[Literal[".", ","] | None, typer.Option("--decimal", help=tr("The table's decimal mark."))]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--date-order", help=tr("The order of day and month in its dates.")),
]

Efficiency = Annotated[
    str | None, option("--efficiency", "SHARE", tr("From water to wire, up to 1. Default: 0.85."))
]
EcologicalFlow = Annotated[
    str | None, option("--ecological-flow", "M3S", tr("The flow that stays in the river. Default: 0."))
]
EcologicalFlowPct = Annotated[
    str | None,
    option("--ecological-flow-pct", "PCT", tr("The same, as a percentage of the mean flow or the site's.")),
]
Hours = Annotated[str | None, option("--hours", "HOURS", tr("Hours in service a year. Default: 8760."))]
CostPerKw = Annotated[str | None, option("--cost-per-kw", "MONEY", tr("Investment for each kW installed."))]
CostLaw = Annotated[
    tuple[str, str, str] | None, option("--cost-law", "A B C", tr("Investment as A * kW^B * head^C."))
]
Price = Annotated[str | None, option("--price", "MONEY", tr("What a kWh sells for."))]
UpkeepPct = Annotated[
    str | None, option("--upkeep-pct", "PCT", tr("Upkeep a year, as a percentage of the investment."))
]
RatePct = Annotated[str | None, option("--rate-pct", "PCT", tr("Discount rate a year, as a percentage."))]
Life = Annotated[int | None, option("--life", "YEARS", tr("Years over which the plant earns."))]
