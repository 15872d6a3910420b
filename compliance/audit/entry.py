"""What an audit keeps of each submission."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from compliance.engine.report import (
    VERDICT_NAMES,
    AssetEntry,
    Caveat,
    Figure,
    FirmEnergy,
    Report,
    Result,
    Status,
    count_statuses,
)
from compliance.language import later, tr
from compliance.problems import Problem
from compliance.reports.faults import faults
from compliance.reports.findings import figure_text
from compliance.reports.firm_energy import FirmEnergyTable, firm_energy_table
from compliance.reports.parameters import ParameterRow, declared_parameters
from compliance.reports.wording import assumptions, awaits_a_ruling, verdict_name
from compliance.rulings.workbook import AgentClaims

if TYPE_CHECKING:
    import pandas as pd

_FAULT = later("Fault in the tool or in the auditor's files")
OUTCOMES = ("error", *VERDICT_NAMES)  # worst first
FINDING_STATUSES: tuple[Status, ...] = ("fail", "not_evaluated", "warning")


@dataclass(frozen=True, slots=True)
class BriefFinding:
    """A result that calls for action, without its working."""

    status: str
    message: str
    source: str = ""
    subject: str = ""
    rule: str = ""
    parameter: str = ""
    declared: Figure = None
    computed: Figure = None
    unit: str = ""
    remedy: str = ""
    reference: str = ""
    binding: bool | None = None  # None where no rule is behind it

    @classmethod
    def of(cls, result: Result) -> "BriefFinding":
        return cls(**result.model_dump(include=set(cls.__slots__)))

    @property
    def in_brief(self) -> str:
        """The asset and its figure, declared beside computed. Lacking either, what was found."""
        topic = ", ".join(filter(None, (self.subject, self.parameter)))
        if self.status != "fail" or self.declared is None or self.computed is None:
            return f"{topic}. {self.message}"
        declared, computed = figure_text(self.declared, self.unit), figure_text(self.computed, self.unit)
        if declared == computed:  # months that differ within one range, or a fault of another kind
            return f"{topic}. {self.message}"
        return tr(
            "{topic}: declared {declared}, computed {computed}.",
            topic=topic,
            declared=declared,
            computed=computed,
        )


@dataclass(frozen=True, slots=True)
class Meter:
    """A meter that a plant or a chain takes for its own."""

    code: str
    subject: str


@dataclass(frozen=True, eq=False)
class MeterSeries:
    """The hours that a plant or a chain gives as its own."""

    meter: Meter
    hours: NDArray[np.int32]  # since 1970
    energy_kwh: NDArray[np.float64]

    @classmethod
    def of(cls, code: str, subject: str, frame: "pd.DataFrame") -> "MeterSeries":
        hours = frame["timestamp"].to_numpy().astype("datetime64[h]").astype(np.int32)
        return cls(Meter(code, subject), hours, frame["energy_kwh"].to_numpy(np.float64))


@dataclass(frozen=True)
class Entry:
    name: str
    verdict: str  # one of OUTCOMES
    problems: tuple[Problem, ...] = ()  # why there is no report
    page: str | None = None  # the file in its folder to open: its report, or its problems
    unfiled: tuple[Problem, ...] = ()  # why its files could not be written, which is not the agent's fault
    agent: str | None = None
    agent_code: str | None = None
    declared_on: str | None = None
    counts: dict[Status, int] = field(default_factory=dict)
    binding_counts: dict[Status, int] = field(default_factory=dict)
    advice_counts: dict[Status, int] = field(default_factory=dict)
    caveats: tuple[Caveat, ...] = ()
    assumptions: tuple[str, ...] = ()
    findings: tuple[BriefFinding, ...] = ()
    faults: tuple[BriefFinding, ...] = ()  # one for each figure that a binding rule fails, then for each gap
    firm_energy: tuple[FirmEnergy, ...] = ()
    parameters: tuple[ParameterRow, ...] = ()
    assets: tuple[AssetEntry, ...] = ()
    meters: tuple[Meter, ...] = ()
    series: tuple[MeterSeries, ...] = ()
    agent_claims: AgentClaims | None = None
    bad_option: bool = False  # an error that lies in the auditor's own files, which is unusable input

    @classmethod
    def of(
        cls, name: str, report: Report, meters: tuple[Meter, ...], series: tuple[MeterSeries, ...] = ()
    ) -> "Entry":
        submission, results = report.submission, report.results
        return cls(
            name,
            report.verdict,
            agent=submission.agent,
            agent_code=submission.agent_code,
            declared_on=submission.declared_on.isoformat(),
            counts=count_statuses(results),
            binding_counts=count_statuses(result for result in results if result.binding),
            advice_counts=count_statuses(result for result in results if not result.binding),
            caveats=report.caveats,
            assumptions=tuple(assumptions(report)),
            findings=tuple(
                BriefFinding.of(result)
                for binding in (True, False)
                for status in FINDING_STATUSES
                for result in results
                if (result.binding, result.status) == (binding, status)
            ),
            faults=tuple(
                BriefFinding.of(fault.lead)
                for fault in faults(results)
                if fault.lead.binding and fault.lead.status != "warning"
            ),
            firm_energy=report.firm_energy,
            parameters=tuple(declared_parameters(report)),
            assets=submission.assets,
            meters=meters,
            series=series,
            agent_claims=AgentClaims.of(report),
        )

    @property
    def outcome_name(self) -> str:
        if self.verdict == "error":
            return tr(_FAULT)
        return verdict_name(self.verdict, [caveat.code for caveat in self.caveats])

    @property
    def failing(self) -> list[BriefFinding]:
        return [fault for fault in self.faults if fault.status == "fail"]

    @property
    def gaps(self) -> list[BriefFinding]:
        return [fault for fault in self.faults if fault.status != "fail"]

    @property
    def firm_energy_table(self) -> FirmEnergyTable:
        return firm_energy_table(self.firm_energy, {})

    @property
    def awaiting(self) -> int:
        """How many of its claims await a ruling."""
        return sum(map(awaits_a_ruling, self.agent_claims.claims)) if self.agent_claims else 0

    def rank(self) -> tuple[int, list[int], int, str]:
        counts = [-self.binding_counts.get(status, 0) for status in FINDING_STATUSES]
        return OUTCOMES.index(self.verdict), counts, -self.advice_counts.get("warning", 0), self.name
