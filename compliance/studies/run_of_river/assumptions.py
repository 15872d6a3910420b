"""What a run-of-river study takes as given. Each field is the flag of its name. Money has no default."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from compliance.language import number, tr
from compliance.model.faults import explain
from compliance.model.values import NotNegative, Number, Positive, Share
from compliance.problems import InputError, Problem
from compliance.studies.figures import Large

MAX_HEAD_M = 3000  # well above any plant's: more is an elevation, or another unit


Percent = Annotated[NotNegative, Field(le=100)]
Exponent = Annotated[Number, Field(ge=-2, le=2)]
Criterion = Literal["npv", "irr", "payback", "levelised-cost", "energy"]


class Assumptions(BaseModel, frozen=True, extra="forbid"):
    head_m: Annotated[Large, Field(le=MAX_HEAD_M)] | None = None  # sites bring their own
    efficiency: Share = 0.85
    ecological_flow_m3s: NotNegative = 0.0
    ecological_flow_pct: Percent = 0.0
    min_flow_pct: Percent = 0.0
    hours_per_year: Annotated[Large, Field(le=8784)] = 8760.0
    cost_per_kw: Large | None = None
    cost_law: tuple[Large, Exponent, Exponent] | None = None
    price_per_kwh: Large | None = None
    upkeep_pct: Percent | None = None
    rate_pct: Percent | None = None
    life_years: Annotated[int, Field(ge=1, le=200)] | None = None
    design_flows_m3s: tuple[Positive, ...] = ()

    @property
    def law(self) -> tuple[float, float, float] | None:
        """a, b and c of the cost a × kW^b × H^c."""
        return (self.cost_per_kw, 1.0, 0.0) if self.cost_per_kw else self.cost_law

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        """What these assumptions can rank by, the most telling first."""
        if self.price_per_kwh:
            return "npv", "irr", "payback", "levelised-cost", "energy"
        return ("levelised-cost", "energy") if self.law else ("energy",)

    def as_data(self) -> dict[str, object]:
        unused = {"design_flows_m3s"} if self.head_m else {"design_flows_m3s", "head_m", "min_flow_pct"}
        return self.model_dump(exclude=unused)

    def rows(self) -> Iterator[tuple[str, str]]:
        """Every assumption in words, defaults included."""
        if self.head_m:
            yield tr("Net head"), f"{number(self.head_m)} m"
        yield tr("Efficiency"), number(self.efficiency, 6)
        if share := self.ecological_flow_pct:
            mean, own = (
                tr("{share} % of the mean flow", share=share),
                tr("{share} % of the site's flow", share=share),
            )
            yield tr("Ecological flow"), mean if self.head_m else own
        else:
            yield tr("Ecological flow"), f"{number(self.ecological_flow_m3s, 6)} m³/s"
        if self.head_m:
            yield tr("Minimum turbine flow, as a share of the design flow"), f"{number(self.min_flow_pct)} %"
        yield tr("Hours in service a year"), number(self.hours_per_year)
        if self.cost_per_kw:
            yield tr("Cost per kW"), number(self.cost_per_kw, 6)
        if self.cost_law:
            yield tr("Investment"), "{} × kW^{} × H^{}".format(*(number(term, 6) for term in self.cost_law))
        if self.law:
            yield tr("Upkeep a year, as a share of the investment"), f"{number(self.upkeep_pct or 0.0)} %"
            yield tr("Discount rate"), f"{number(self.rate_pct or 0.0)} %"
            yield tr("Life (years)"), str(self.life_years)
        if self.price_per_kwh:
            yield tr("Price per kWh"), number(self.price_per_kwh, 6)

    def notes(self) -> Iterator[str]:
        yield tr("Power in kW is 9.81 × efficiency × flow × head, at a constant head and efficiency.")
        if not self.ecological_flow_m3s and not self.ecological_flow_pct:
            yield tr("No water is left in the river. Give the licence's figure with --ecological-flow.")
        if not self.law:
            yield tr("For costs, add --cost-per-kw or --cost-law, with --upkeep-pct, --rate-pct and --life.")
            return
        yield tr(
            "Money is in the currency of your figures, at constant prices and before tax. "
            "The investment falls at the start, and income and upkeep at each year's end. "
            "Payback is not discounted."
        )
        if not self.price_per_kwh:
            yield tr("For NPV, IRR and payback, add --price.")
        for name, value in self:
            if name.endswith("_pct") and 0 < (value or 0) < 1:
                yield tr("{flag} is a percentage: it was taken as {value} %.", flag=flag(name), value=value)


def flag(name: str) -> str:
    irregular = {"design_flows_m3s": "flow", "price_per_kwh": "price", "hours_per_year": "hours"}
    stem = irregular.get(name, name).removesuffix("_m").removesuffix("_m3s").removesuffix("_years")
    return "--" + stem.replace("_", "-")


def read_assumptions(**typed: object) -> Assumptions:
    """From the flags as typed, None where absent. All the faults are given at once."""
    given = {name: value for name, value in typed.items() if value is not None}
    problems = list(_clashes(set(given)))
    try:
        assumptions = Assumptions.model_validate(given)
    except ValidationError as error:
        problems += [
            Problem(flag(str(fault["loc"][0])), explain(Assumptions, {**fault, "loc": ()}))
            for fault in error.errors()
        ]
    if problems:
        raise InputError(problems)
    return assumptions


def _clashes(given: set[str]) -> Iterator[Problem]:
    for one, other in (("cost_per_kw", "cost_law"), ("ecological_flow_m3s", "ecological_flow_pct")):
        if {one, other} <= given:
            yield Problem(flag(one), tr("Give this or {flag}, not both.", flag=flag(other)))
    finance = ("upkeep_pct", "rate_pct", "life_years")
    if given & {"cost_per_kw", "cost_law"}:
        for name in finance:
            if name not in given:
                yield Problem(flag(name), tr("A cost needs this too, and it has no default. Add it."))
    elif given & {*finance, "price_per_kwh"}:
        yield Problem("--cost-per-kw", tr("The money figures need a cost. Add this, or --cost-law."))
