from pathlib import Path
from typing import Annotated, Literal

import typer

from compliance.cli import study_options as shared
from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out
from compliance.language import tr


@study_app.command("sites", help=tr("Rank run-of-river sites from their head and flow."))
def sites(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help=tr("A row for each site, with name, head_m and flow_m3s."))
    ],
    rank_by: Annotated[
        Literal["npv", "irr", "payback", "levelised-cost", "energy"] | None,
        typer.Option("--rank-by", help=tr("Default: the first of these that your figures allow.")),
    ] = None,
    efficiency: shared.Efficiency = None,
    ecological_flow: shared.EcologicalFlow = None,
    ecological_flow_pct: shared.EcologicalFlowPct = None,
    hours: shared.Hours = None,
    cost_per_kw: shared.CostPerKw = None,
    cost_law: shared.CostLaw = None,
    upkeep_pct: shared.UpkeepPct = None,
    rate_pct: shared.RatePct = None,
    life: shared.Life = None,
    price: shared.Price = None,
    sheet: shared.Sheet = None,
    column: shared.FlowColumn = None,
    unit: shared.Unit = None,
    decimal: shared.Decimal = None,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.cli.present import present
    from compliance.studies.run_of_river.assumptions import read_assumptions
    from compliance.studies.run_of_river.sites import rank_sites, sites_table
    from compliance.tables import read_standalone

    given = read_assumptions(
        efficiency=efficiency,
        ecological_flow_m3s=ecological_flow,
        ecological_flow_pct=ecological_flow_pct,
        hours_per_year=hours,
        cost_per_kw=cost_per_kw,
        cost_law=cost_law,
        upkeep_pct=upkeep_pct,
        rate_pct=rate_pct,
        life_years=life,
        price_per_kwh=price,
    )
    rows = read_standalone(table, "sites", sheet=sheet, column=column, unit=unit, decimal=decimal)
    page, data, ranked = rank_sites(rows, given, rank_by)
    present(
        "sites",
        page,
        data,
        format=format,
        out=out,
        force=force,
        more_files=lambda: {"sites.csv": sites_table(ranked)},
    )
