"""The one report object behind the terminal, JSON, HTML and PDF. No clock time, no absolute path."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr

from compliance.core.chart import Chart
from compliance.core.files import InputFile
from compliance.language import later
from compliance.model import Submission
from compliance.model.table import Reading

Status = Literal["pass", "fail", "warning", "not_evaluated", "not_applicable"]
Verdict = Literal["compliant", "non_compliant", "incomplete"]
Decision = Literal["accepted", "rejected"]
Figure = float | tuple[float, ...] | None

# Worst first.
STATUS_NAMES: dict[Status, str] = {
    "fail": later("Fails"),
    "not_evaluated": later("Not evaluated"),
    "warning": later("Warning"),
    "pass": later("Passes"),
    "not_applicable": later("Not applicable"),
}
VERDICT_NAMES: dict[str, str] = {
    "invalid": later("Unusable input"),
    "non_compliant": later("Non-compliant"),
    "incomplete": later("Incomplete"),
    "compliant": later("Compliant"),
}
TOLERANCE_NOTICE = later("The tolerances are this tool's own. The regulation sets none.")


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Step(_Part):
    """One line of the working."""

    label: str
    value: Figure | str = None
    unit: str = ""
    source: str | None = None
    declared: bool = Field(default=False, exclude=True)  # it is the very value that the rule checks


class Result(_Part):
    """What one rule found on one asset."""

    rule: str
    subject: str
    status: Status
    declared: Figure
    computed: Figure
    unit: str
    message: str
    remedy: str
    reference: str
    steps: tuple[Step, ...]
    source: str
    title: str  # what the rule requires
    parameter: str  # the label of the declared value that it checks, or ""
    binding: bool
    checks: str = Field(default="", exclude=True)  # the key of that value
    _charts: tuple[Chart, ...] = PrivateAttr(default=())  # not in the JSON

    @property
    def charts(self) -> tuple[Chart, ...]:
        return self._charts

    def showing(self, charts: Iterable[Chart]) -> Self:
        copy = self.model_copy()
        copy._charts = tuple(charts)
        return copy


class Caveat(_Part):
    code: str
    subject: str | None = None
    message: str


class Claim(_Part):
    """A statement that excuses the agent from a test."""

    id: str  # a fingerprint of the agent, the round, the claim, its figures and its evidence
    subject: str
    kind: str  # also its caveat's code
    item: str  # the intake or tower that it is about, or ""
    statement: str
    doubt: str  # what contradicts it, or why it needs an auditor; "" if it only earns a caveat
    source: str
    decision: Decision | None


class Ruling(_Part):
    """An auditor's decision. It applies to the claim with this id, and to no other."""

    claim: str
    decision: Decision
    reason: str
    name: str
    # These tell whose it is when the id does not match, and must agree with the claim when it does.
    agent: str
    year: int
    subject: str
    kind: str
    item: str = ""
    _place: str = PrivateAttr(default="")  # of its row; not in the JSON

    @property
    def place(self) -> str:
        return self._place

    def written_at(self, place: str) -> Self:
        copy = self.model_copy()
        copy._place = place
        return copy

    def __eq__(self, other: object) -> bool:
        """It is the same ruling in whatever file it stands."""
        return isinstance(other, Ruling) and dict(self) == dict(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


class FirmEnergy(_Part):
    """A plant's or a chain's ENFICC. A chain's base is the sum of its plants', which are listed too."""

    subject: str
    base_kwh_per_day: int | None
    declared_kwh_per_day: float | None
    missing: str = ""  # why there is no base


class Section(_Part):
    """An annex, or a whole pack that has none: its worst status, and a count of each."""

    id: str
    title: str
    binding: bool
    status: Status
    counts: dict[Status, int]


class Interpretation(_Part):
    rule: str  # a rule's id, or a pack's
    message: str


class Tool(_Part):
    name: str
    version: str
    solver: str | None = None  # its name and version, where a result rests on it


class AssetEntry(_Part):
    id: str
    name: str | None
    kind: str  # its block, such as "reservoirs"
    owner: str | None = None  # the other agent that it is said to belong to


class TableEntry(Reading, frozen=True):
    subject: str | None
    table: str


class SubmissionEntry(_Part):
    agent: str
    agent_code: str | None
    declared_on: date
    files: tuple[InputFile, ...]
    assets: tuple[AssetEntry, ...]
    tables: tuple[TableEntry, ...]


class PackEntry(_Part):
    id: str
    sha256: str
    version: str
    title: str
    binding: bool


class ParameterEntry(_Part):
    pack: str
    name: str
    value: float
    cites: str
    ours: bool
    changed: bool  # by the file of tolerances


class Settings(_Part):
    only: tuple[str, ...]
    tolerances: dict[str, float]
    tolerances_notice: str
    metering: tuple[InputFile, ...]  # the regulator's record, where it replaced the agent's
    previous: tuple[InputFile, ...]
    parameters: tuple[ParameterEntry, ...] = ()
    bind: tuple[str, ...] = ()
    year: int | None = None  # the round's, where an audit named it
    flows: tuple[InputFile, ...] = ()  # the regulator's record, which the agent's flows were held against


class Report(_Part):
    """Everything that a check found. `to_json` gives the same bytes for the same inputs."""

    format: Literal[1] = 1
    tool: Tool
    language: str
    submission: SubmissionEntry
    rule_packs: tuple[PackEntry, ...]
    settings: Settings
    verdict: Verdict
    caveats: tuple[Caveat, ...]
    sections: tuple[Section, ...]
    interpretations: tuple[Interpretation, ...]
    claims: tuple[Claim, ...] = ()
    rulings: tuple[Ruling, ...] = ()  # those that were applied, and this agent's that have lapsed
    firm_energy: tuple[FirmEnergy, ...] = ()
    results: tuple[Result, ...] = Field(repr=False)
    _checked: Submission | None = PrivateAttr(default=None)  # for the pictures; not in the JSON

    @property
    def checked(self) -> Submission | None:
        return self._checked

    def about(self, submission: Submission) -> Self:
        copy = self.model_copy()
        copy._checked = submission
        return copy

    def to_json(self) -> str:
        return self.model_dump_json(indent=2) + "\n"


def with_solver(version: str, solver: str | None) -> str:
    return f"{version} ({solver})" if solver else version


def count_statuses(results: Iterable[Result]) -> dict[Status, int]:
    """How many results have each status that occurs, worst first."""
    counts = Counter(result.status for result in results)
    return {status: counts[status] for status in STATUS_NAMES if counts[status]}


def verdict_of(results: Iterable[Result]) -> Verdict:
    statuses = {result.status for result in results if result.binding}
    if "fail" in statuses:
        return "non_compliant"
    return "incomplete" if "not_evaluated" in statuses or statuses <= {"not_applicable"} else "compliant"
