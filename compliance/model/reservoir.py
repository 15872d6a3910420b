"""Reservoirs and their intakes."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from compliance.language import later
from compliance.model.base import DOWNSTREAM, About, Asset, Link, Node
from compliance.model.table import TableOf, TableRef
from compliance.model.values import (
    ANY_CASE,
    ONE_OR_MORE,
    Day,
    Flag,
    Id,
    Ids,
    Measure,
    Monthly,
    MonthlyMeasure,
    MonthlyNotNegative,
    NotNegative,
    Number,
    Positive,
    Text,
)

Method = Literal["gordon_symmetric", "gordon_asymmetric", "hecker", "knauss", "own_study"]
CurveName = Literal["flood_volume", "min_guide_curve", "max_guide_curve"]


class Intake(Node):
    id: Annotated[Id, About("Id")]
    orientation: Annotated[Literal["horizontal", "vertical"], ANY_CASE, About("Orientation", annex=2)]
    invert_level_m: Annotated[
        Measure, About("Invert level", "The bottom of the opening; a vertical intake's lip.", 2)
    ]
    diameter_m: Annotated[Positive | None, About("Diameter", "Of a round opening. Not the radius.", 2)] = None
    height_m: Annotated[Positive | None, About("Height", "Of a rectangular opening, at the gate.", 2)] = None
    width_m: Annotated[Positive | None, About("Width", "Of a rectangular opening, at the gate.", 2)] = None
    design_flow_m3s: Annotated[Positive | None, About("Design flow", "Or name the plant instead.", 2)] = None
    plant: Annotated[
        Id | None,
        Link(("plants",)),
        About("Plant", "Its units' nameplate flows stand in for a design flow.", 2),
    ] = None
    units: Annotated[Ids | None, About("Units served", "Where the plant has several intakes.", 2)] = None
    tower: Annotated[
        Id | None, About("Tower", "A name shared by ports that are alternatives for the same units.", 2)
    ] = None
    for_generation: Annotated[
        Flag, About("Serves generation", "Not so for an aqueduct's port or a bottom outlet.", 2)
    ] = True
    method: Annotated[Method, ANY_CASE, About("Submergence method", annex=2)]
    submergence_m: Annotated[
        Positive | None, About("Submergence", "For own_study, above the intake's top.", 2)
    ] = None
    study: Annotated[Text | None, About("Study", "For own_study: its title and date.", 2)] = None


class Studies(Node):
    flood_volume: Annotated[Text | None, About("Study of the flood volume", annex=4)] = None
    min_guide_curve: Annotated[Text | None, About("Study of the minimum guide curve", annex=5)] = None
    max_guide_curve: Annotated[Text | None, About("Study of the maximum guide curve", annex=6)] = None


class Restriction(Node):
    level_m: Annotated[Measure, About("Restricted level", "The most allowed, below the spill level.", 3)]
    source: Annotated[Text | None, About("Source of the restriction", "Who imposed it, and when.", 3)] = None


class Seepage(Node):
    """Flow in m³/s is coefficient × (level − datum) ^ exponent."""

    coefficient: Annotated[NotNegative, About("Seepage coefficient")]
    datum_level_m: Annotated[Measure, About("Seepage datum level")]
    exponent: Annotated[Positive, About("Seepage exponent")]


class ReservoirDeclared(Node):
    min_physical_level_m: Annotated[Number | None, About("Minimum physical level", annex=2)] = None
    min_technical_level_m: Annotated[Number | None, About("Minimum technical level", annex=2)] = None
    max_physical_level_m: Annotated[Number | None, About("Maximum physical level", annex=3)] = None
    dead_volume_hm3: Annotated[
        Number | None, About("Dead volume", "Below the minimum physical level.", 14)
    ] = None
    min_technical_volume_hm3: Annotated[
        Number | None, About("Minimum technical volume", "Counted from the minimum physical level.", 2)
    ] = None
    max_technical_volume_hm3: Annotated[
        Number | None, About("Maximum technical volume", "Counted from the minimum physical level.", 3)
    ] = None
    useful_volume_hm3: Annotated[Number | None, About("Useful volume", annex=13)] = None
    total_volume_hm3: Annotated[
        Number | None, About("Total volume", "Counted from the reservoir's floor.")
    ] = None
    flood_volume_hm3: Annotated[
        Monthly | None, About("Flood volume", "The empty space below the maximum physical level.", 4)
    ] = None
    min_guide_curve_hm3: Annotated[
        Monthly | None, About("Minimum guide curve", "Counted from the minimum physical level.", 5)
    ] = None
    max_guide_curve_hm3: Annotated[
        Monthly | None, About("Maximum guide curve", "Counted from the minimum physical level.", 6)
    ] = None
    seepage_m3s: Annotated[Number | None, About("Seepage flow", "As filed with CREG.")] = None
    useful_energy_gwh: Annotated[
        Number | None, About("Useful energy", "What the useful volume yields in all the plants below.")
    ] = None


class Reservoir(Asset):
    block: ClassVar[str] = "reservoirs"
    noun: ClassVar[str] = later("Reservoir")

    bathymetry: Annotated[
        TableRef | None,
        TableOf("bathymetry"),
        About("Survey", "Volume from the floor against level. A new reservoir gives its design curve.", 3),
    ] = None
    surveyed_on: Annotated[Day | None, About("Date of the survey", annex=3)] = None
    spill_level_m: Annotated[
        Measure | None, About("Spill level", "The crest, or the top of the gates.", 3)
    ] = None
    restriction: Annotated[Restriction | None, About("Restriction", annex=3)] = None
    intakes: Annotated[tuple[Intake, ...], About("Intakes", annex=2)] = ()
    regulation_over_one_day: Annotated[Flag, About("Regulates over one day", annex=2)] = True
    aggregate_of: Annotated[
        Ids, Link(("reservoirs",)), About("Aggregate of", "The reservoirs that this entry adds up.")
    ] = ()
    flood_control: Annotated[Flag | None, About("Built for flood control", annex=4)] = None
    other_uses: Annotated[Flag | None, About("Built for other uses of water", annex=5)] = None
    licence_requires: Annotated[
        tuple[Annotated[CurveName, ANY_CASE], ...],
        ONE_OR_MORE,
        About("The licence requires", "Curves that the environmental authority imposes.", 4),
    ] = ()
    studies: Annotated[Studies, About("Studies")] = Field(default_factory=Studies)
    flood_levels_m: Annotated[MonthlyMeasure | None, About("Flood levels", annex=4)] = None
    daily_volumes: Annotated[
        TableRef | None, TableOf("daily_volumes"), About("Daily useful volumes", annex=13)
    ] = None
    source_seepage_m3s: Annotated[
        NotNegative | None, About("Seepage in the source", "What the base document states.")
    ] = None
    conversion_factor_gwh_per_hm3: Annotated[
        NotNegative | None, About("Cascade's conversion factor", "For all the plants below, as in PARATEC.")
    ] = None

    spills_to: Annotated[Id | None, DOWNSTREAM, About("Spills to")] = None
    evaporation_mm: Annotated[
        MonthlyMeasure | None, About("Evaporation", "A month's depth, net of rain.")
    ] = None
    seepage: Annotated[Seepage | None, About("Seepage")] = None
    seepage_curve: Annotated[TableRef | None, TableOf("seepage_curve"), About("Seepage curve")] = None
    area_curve: Annotated[
        TableRef | None, TableOf("area_curve"), About("Area curve", "Where there is no survey.")
    ] = None
    min_outflow_m3s: Annotated[MonthlyNotNegative | None, About("Minimum outflow")] = None
    outlet_capacity_m3s: Annotated[
        NotNegative | None, About("Outlet capacity", "Gates and bottom outlets.")
    ] = None
    initial_level_m: Annotated[Measure | None, About("Initial level", "Where the simulation starts.")] = None
    recorded_levels: Annotated[
        TableRef | None, TableOf("recorded_levels"), About("Recorded levels", "At each month's end.")
    ] = None

    declared: Annotated[ReservoirDeclared, About("Declared")] = Field(default_factory=ReservoirDeclared)
