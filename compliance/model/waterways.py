"""What brings, moves and takes water: rivers, minor series, conduits, pumps and withdrawals."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from compliance.language import later
from compliance.model.base import DOWNSTREAM, SOURCE, About, Asset, Link, Node
from compliance.model.table import TableOf, TableRef
from compliance.model.values import (
    ANY_CASE,
    ONE_OR_MORE,
    Flows,
    Id,
    Month,
    Monthly,
    MonthlyNotNegative,
    NotNegative,
    Number,
    Positive,
    Text,
)


class Stream(Asset):
    flows: Annotated[
        TableRef | None, TableOf("flows"), About("Flows", "Local flow, not counting the rivers upstream.", 12)
    ] = None
    flows_to: Annotated[Id | None, DOWNSTREAM, About("Flows to")] = None
    drainage_area_km2: Annotated[Positive | None, About("Drainage area", annex=12)] = None


class River(Stream):
    block: ClassVar[str] = "rivers"
    noun: ClassVar[str] = later("River")


class MinorSeriesDeclared(Node):
    factors: Annotated[
        Monthly | None, About("Minor series factors", "Minor over principal, to two decimals.", 12)
    ] = None


class MinorSeries(Stream):
    block: ClassVar[str] = "minor_series"
    noun: ClassVar[str] = later("Minor series")

    principal: Annotated[Id, Link(("rivers",)), About("Principal series", annex=12)]
    method: Annotated[Literal["area_ratio", "mean_ratio"], ANY_CASE, About("Method", annex=12)]
    monthly_mean_m3s: Annotated[
        MonthlyNotNegative | None, About("Monthly mean flows", "Where there is no record of flows.", 12)
    ] = None
    declared: Annotated[MinorSeriesDeclared, About("Declared")] = Field(default_factory=MinorSeriesDeclared)


class Transfer(Asset):
    from_: Annotated[Id, SOURCE, About("From")] = Field(alias="from")
    to: Annotated[Id, DOWNSTREAM, About("To")]
    physical_change: Annotated[Text | None, About("Physical change", "The works that changed the arc.")] = (
        None
    )
    min_flow_m3s: Annotated[
        NotNegative | None, About("Minimum flow", "For CREG's forms. Our ENFICC leaves it out.")
    ] = None
    in_service_from: Annotated[
        Month | None,
        About("In service from", "As YYYY-MM. An ENFICC that needs future works awaits an auditor."),
    ] = None
    in_service_until: Annotated[
        Month | None, About("In service until", "As YYYY-MM. Once out of service, it adds nothing to ENFICC.")
    ] = None


class ConduitDeclared(Node):
    discharge_arc_m3s: Annotated[Number | None, About("Discharge arc", annex=8)] = None


class Conduit(Transfer):
    block: ClassVar[str] = "conduits"
    noun: ClassVar[str] = later("Conduit")

    design_flow_m3s: Annotated[
        Positive | None, About("Design flow", "The most it may carry, by design or by a hydraulic study.", 8)
    ] = None
    declared: Annotated[ConduitDeclared, About("Declared")] = Field(default_factory=ConduitDeclared)


class PumpDeclared(Node):
    pumping_arc_m3s: Annotated[Number | None, About("Pumping arc", annex=9)] = None


class Pump(Transfer):
    block: ClassVar[str] = "pumps"
    noun: ClassVar[str] = later("Pumping station")

    nameplate_flows_m3s: Annotated[Flows | None, About("Nameplate flows", "One for each pump.", 9)] = None
    declared: Annotated[PumpDeclared, About("Declared")] = Field(default_factory=PumpDeclared)


class WithdrawalDeclared(Node):
    demand_m3s: Annotated[Monthly | None, About("Water supply and irrigation demand", annex=10)] = None
    return_factor_pct: Annotated[Monthly | None, About("Return factor", "From 0 to 100.", 11)] = None


class Withdrawal(Asset):
    block: ClassVar[str] = "withdrawals"
    noun: ClassVar[str] = later("Withdrawal")

    from_: Annotated[Id, SOURCE, About("From")] = Field(alias="from")
    returns_to: Annotated[Id | None, DOWNSTREAM, About("Returns to", annex=11)] = None
    demand_source: Annotated[
        Text | None, About("Source of the demand", "Who supplied the figure, and when.", 10)
    ] = None
    return_source: Annotated[
        Text | None, About("Source of the return factor", "Who supplied the figure, and when.", 11)
    ] = None
    source_demand_m3s: Annotated[
        MonthlyNotNegative | None, About("Demand in the source", "What the base document states.", 10)
    ] = None
    source_return_factor_pct: Annotated[
        MonthlyNotNegative | None, About("Return factor in the source", "What the base document states.", 11)
    ] = None
    demand_by_year_m3s: Annotated[
        tuple[NotNegative, ...],
        ONE_OR_MORE,
        About("Demand by year", "From the obligation's first year on. ENFICC takes the highest."),
    ] = ()
    declared: Annotated[WithdrawalDeclared, About("Declared")] = Field(default_factory=WithdrawalDeclared)
