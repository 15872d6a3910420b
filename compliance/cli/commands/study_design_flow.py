from typing import Annotated

from compliance.cli import study_options as shared
from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out
from compliance.cli.study_options import option
from compliance.language import tr


@study_app.command("design-flow", help=tr("Size a run-of-river plant: energy and money by design flow."))
def design_flow(
    table: shared.FlowsTable,
    head: Annotated[str, option("--head", "M", tr("Net head, in metres."))],
    flow: Annotated[
        list[str] | None, option("--flow", "M3S", tr("A design flow of your own to show. Repeatable."))
    ] = None,
    min_flow_pct: Annotated[
        str | None,
        option(
            "--min-flow-pct", "PCT", tr("The turbine stops below this share of the design flow. Default: 0.")
        ),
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
    select: shared.Select = None,
    sheet: shared.Sheet = None,
    column: shared.FlowColumn = None,
    unit: shared.Unit = None,
    decimal: shared.Decimal = None,
    date_order: shared.DateOrder = None,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.cli.present import present
    from compliance.studies.flow_record import FlowRecord
    from compliance.studies.run_of_river.assumptions import read_assumptions
    from compliance.studies.run_of_river.design_flow import design_flow
    from compliance.tables import read_standalone

    given = read_assumptions(
        head_m=head,
        design_flows_m3s=flow,
        min_flow_pct=min_flow_pct,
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
    flows = read_standalone(
        table,
        "flows_as_given",
        select=select,
        sheet=sheet,
        column=column,
        unit=unit,
        decimal=decimal,
        date_order=date_order,
    )
    answer = design_flow(FlowRecord.of(flows), given, select or column)
    present("design-flow", *answer, format=format, out=out, force=force)
