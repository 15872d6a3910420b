"""A report read back from its JSON.

These models are apart from the engine's and ask only for what format 1 promises, so that every later
release can read a stored report, whatever the engine has gained since.
"""

import json
from contextlib import suppress

from pydantic import BaseModel

from compliance.engine.report import Decision, Figure, Verdict
from compliance.language import tr
from compliance.problems import InputError


class StoredFile(BaseModel):
    path: str
    sha256: str


class StoredSubmission(BaseModel):
    agent: str
    declared_on: str
    files: list[StoredFile]


class StoredTool(BaseModel):
    version: str
    solver: str | None = None


class StoredPack(BaseModel):
    id: str
    sha256: str


class StoredParameter(BaseModel):
    pack: str
    name: str
    value: float
    changed: bool


class StoredSettings(BaseModel):
    only: list[str]
    tolerances: dict[str, float]
    metering: list[StoredFile]
    previous: list[StoredFile]
    parameters: list[StoredParameter] = []
    bind: list[str] = []
    year: int | None = None
    flows: list[StoredFile] = []


class StoredCaveat(BaseModel):
    code: str
    subject: str | None
    message: str


class StoredResult(BaseModel):
    rule: str
    subject: str
    status: str
    declared: Figure
    computed: Figure


class StoredRuling(BaseModel):
    claim: str
    decision: Decision
    reason: str
    name: str
    agent: str
    year: int
    subject: str
    kind: str
    item: str


class StoredFirmEnergy(BaseModel):
    subject: str
    base_kwh_per_day: float | None
    declared_kwh_per_day: float | None


class StoredReport(BaseModel):
    tool: StoredTool
    submission: StoredSubmission
    rule_packs: list[StoredPack]
    settings: StoredSettings
    verdict: Verdict
    caveats: list[StoredCaveat]
    results: list[StoredResult]
    rulings: list[StoredRuling] = []
    firm_energy: list[StoredFirmEnergy] = []


def read_stored(content: bytes | str | None, name: str) -> StoredReport:
    with suppress(ValueError, TypeError, LookupError, RecursionError):
        data = json.loads(content or "")
        if data["format"] == 1:
            return StoredReport.model_validate(data)
        if data["format"] > 1 and data["tool"]["name"] == "compliance":
            raise InputError.at(name, tr("This report is in a newer format. Upgrade compliance to read it."))
    message = tr("This is not a report, or not a whole one. Give the report.pdf or report.json of a check.")
    raise InputError.at(name, message)
