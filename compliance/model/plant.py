"""Plants, and chains of plants behind one meter."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Discriminator, Field, Tag

from compliance.language import later
from compliance.model.base import DOWNSTREAM, About, Asset, Link, Node
from compliance.model.table import Table, TableOf, TableRef
from compliance.model.values import (
    ANY_CASE,
    Day,
    Flag,
    Flows,
    Id,
    Ids,
    Measure,
    MonthlyNotNegative,
    NotNegative,
    Number,
    Positive,
    Share,
    Text,
)


def _numbers_or_table(value: Any) -> str:
    first = value[0] if isinstance(value, list | tuple) and value else value
    is_path = isinstance(first, str) and any(letter.isalpha() and letter not in "eE" for letter in first)
    return "table" if is_path or isinstance(first, dict | Table) else "numbers"


EnergyTarget = Annotated[
    Annotated[MonthlyNotNegative, Tag("numbers")] | Annotated[TableRef, Tag("table")],
    Discriminator(_numbers_or_table),
]


class Unit(Node):
    id: Annotated[Id, About("Id")]
    net_capacity_mw: Annotated[Positive | None, About("Net capacity of the unit", annex=1)] = None
    nameplate_flow_m3s: Annotated[Positive | None, About("Nameplate flow", annex=2)] = None


class Outage(Node):
    units: Annotated[Ids, About("Units out of service", "In a chain, write plant.unit where ids repeat.", 1)]
    start: Annotated[Day, About("First day", annex=1)]
    end: Annotated[Day, About("Last day", annex=1)]


class Commissioning(Node):
    basis: Annotated[Literal["design", "acceptance_test"], ANY_CASE, About("Basis of the power", annex=1)]
    power_mw: Annotated[Positive, About("Design or test power", annex=1)]
    transformer_efficiency: Annotated[
        Share, About("Transformer efficiency", "A fraction, such as 0.99.", 1)
    ] = 1.0
    auxiliaries_mw: Annotated[NotNegative, About("Auxiliary consumption", annex=1)] = 0.0


class FactorTest(Node):
    factor_mw_per_m3s: Annotated[Positive, About("Tested conversion factor", "The result of the last test.")]
    tested_on: Annotated[Day | None, About("Date of the test")] = None
    for_audit: Annotated[Flag, About("Tested for CREG's audit")] = False


class Availability(Node):
    operating_h: Annotated[NotNegative | None, About("Hours in operation", "Over the last 36 months.")] = None
    forced_outage_h: Annotated[
        NotNegative | None, About("Hours of forced outage", "Over the last 36 months.")
    ] = None
    derated_h: Annotated[
        NotNegative | None, About("Hours derated", "As equivalent hours of full outage.")
    ] = None
    guaranteed: Annotated[
        Flag,
        About("IHF backed by a guarantee", "It allows an IHF down to 5 %, once an auditor accepts it."),
    ] = False


NetCapacity = Annotated[Number | None, About("Net effective capacity", annex=1)]
DeclaredEnficc = Annotated[Number | None, About("ENFICC", "The firm energy for the reliability charge.")]
EnficcPss = Annotated[
    Number | None,
    About("PSS of the ENFICC", "The X that CREG set for the auction, if the ENFICC is above the base."),
]


class ChainDeclared(Node):
    net_capacity_mw: NetCapacity = None
    enficc_kwh_per_day: DeclaredEnficc = None
    enficc_pss_pct: EnficcPss = None


class PlantDeclared(Node):
    net_capacity_mw: NetCapacity = None
    generation_arc_m3s: Annotated[Number | None, About("Generation arc", annex=7)] = None
    firm_energy_mwh_per_year: Annotated[
        Number | None, About("Firm energy", "Optional. Not CREG's ENFICC.")
    ] = None
    ihf_pct: Annotated[Number | None, About("IHF", "The index of forced outages, from 0 to 100.")] = None
    enficc_kwh_per_day: DeclaredEnficc = None
    enficc_pss_pct: EnficcPss = None
    availability_pct: Annotated[
        Number | None,
        About("Declared availability", "Of a plant that is not centrally dispatched. If blank, it is 35 %."),
    ] = None


class Metered(Asset):
    """What delivers energy through a commercial meter."""

    connection_contract_mw: Annotated[Positive | None, About("Connection contract", annex=1)] = None
    metering: Annotated[
        TableRef | None, TableOf("metering"), About("Metering", "Five years of hourly energy.", 1)
    ] = None
    meter_code: Annotated[
        Text | None, About("Meter code", "The resource's code or name in XM's files.", 1)
    ] = None
    outages: Annotated[tuple[Outage, ...], About("Outages", annex=1)] = ()


class Plant(Metered):
    block: ClassVar[str] = "plants"
    noun: ClassVar[str] = later("Plant")

    draws_from: Annotated[
        Id | None, Link(("reservoirs",)), About("Draws from", "Leave it out for a run-of-river plant.")
    ] = None
    discharges_to: Annotated[Id | None, DOWNSTREAM, About("Discharges to")] = None
    spills_to: Annotated[Id | None, DOWNSTREAM, About("Spills to")] = None
    in_operation_since: Annotated[
        Day | None,
        About("In commercial operation since", "A day after the declaration makes it a new plant.", 1),
    ] = None
    units: Annotated[tuple[Unit, ...], About("Units", annex=1)] = ()
    commissioning: Annotated[Commissioning | None, About("Commissioning data", "For a new plant.", 1)] = None
    penstock_flows_m3s: Annotated[
        Flows | None, About("Penstock flows", "The most that each one may carry.", 7)
    ] = None
    conversion_factor_mw_per_m3s: Annotated[Positive | None, About("Median conversion factor", annex=7)] = (
        None
    )
    physical_change: Annotated[
        Text | None, About("Physical change", "The works that changed the arc.", 7)
    ] = None
    centrally_dispatched: Annotated[
        Flag, About("Centrally dispatched", "If not, its ENFICC comes from its capacity and availability.")
    ] = True
    factor_test: Annotated[FactorTest | None, About("Test of the conversion factor")] = None
    availability: Annotated[Availability | None, About("Availability")] = None
    min_flow_m3s: Annotated[
        NotNegative | None, About("Minimum flow", "For CREG's forms. Our ENFICC leaves it out.")
    ] = None

    efficiency: Annotated[Share | None, About("Efficiency", "A fraction, such as 0.88.")] = None
    tailwater_level_m: Annotated[Measure | None, About("Tailwater level")] = None
    tailwater_curve: Annotated[TableRef | None, TableOf("tailwater_curve"), About("Tailwater curve")] = None
    conversion_factor_curve: Annotated[
        TableRef | None, TableOf("conversion_factor_curve"), About("Conversion factor curve")
    ] = None
    head_loss_s2_per_m5: Annotated[
        NotNegative | None,
        About("Head loss coefficient", "The loss in metres is this times the flow squared."),
    ] = None
    energy_target_mwh: Annotated[
        EnergyTarget | None,
        TableOf("energy"),
        About("Energy target", "A month's energy: numbers, or a table."),
    ] = None
    recorded_energy: Annotated[TableRef | None, TableOf("energy"), About("Recorded energy")] = None

    declared: Annotated[PlantDeclared, About("Declared")] = Field(default_factory=PlantDeclared)


class Chain(Metered):
    block: ClassVar[str] = "chains"
    noun: ClassVar[str] = later("Chain")

    plants: Annotated[Ids, Link(("plants",)), About("Plants", "Two or more, behind one meter.", 1)]
    declared: Annotated[ChainDeclared, About("Declared")] = Field(default_factory=ChainDeclared)
