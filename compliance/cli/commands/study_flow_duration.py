from compliance.cli import study_options as shared
from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out
from compliance.language import tr


@study_app.command("flow-duration", help=tr("The duration curve of a river's flows: Q50, Q90, Q95."))
def flow_duration(
    table: shared.FlowsTable,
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
    from compliance.studies.run_of_river.flow_duration import flow_duration
    from compliance.tables import read_standalone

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
    answer = flow_duration(FlowRecord.of(flows), select or column)
    present("flow-duration", *answer, format=format, out=out, force=force)
