"""The report's last part: what was read and how, by which rules, and on what assumptions of ours."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from compliance.core.files import InputFile
from compliance.engine.report import ParameterEntry, Report, TableEntry, with_solver
from compliance.language import later, listed, number, tr
from compliance.model.base import Node, unit_of, unit_shown
from compliance.model.submission import KINDS, SimulationSettings
from compliance.reports.findings import Row, dotted
from compliance.tables.layouts import title_of

_OWNERS: tuple[type[Node], ...] = (*KINDS, SimulationSettings)
_TOLERANCES = {
    "level_m": later("Levels"),
    "volume_hm3": later("Volumes, at least"),
    "volume_pct": later("Volumes, if greater"),
    "flow_m3s": later("Flows, at least"),
    "flow_pct": later("Flows, if greater"),
    "capacity_mw": later("Capacity"),
}


@dataclass(frozen=True)
class InputSource:
    """A file or a rule pack, with its fingerprint."""

    name: str
    about: str
    sha256: str
    details: list[str]


@dataclass(frozen=True)
class Provenance:
    files: list[InputSource]
    metering: str
    tool: str
    packs: list[InputSource]
    tolerances: list[tuple[str, str]]
    tolerances_notice: str
    constants: list[Row]  # the rules' parameters, each with its source
    interpretations: list[tuple[str, str, str]]  # its topic, the reading, and the rule or pack


def trace(report: Report) -> Provenance:
    settings, tables = report.settings, report.submission.tables
    readings: dict[str, list[str]] = defaultdict(list)
    for table in tables:
        readings[table.file].append(_reading(table))

    def sources(files: Iterable[InputFile], about: str, read: bool = True) -> list[InputSource]:
        return [InputSource(f.path, about, f.sha256, readings.pop(f.path, []) if read else []) for f in files]

    files = sources(report.submission.files, "")
    files += sources(settings.metering, tr("The regulator's metering record"))
    files += sources(settings.flows, tr("The regulator's record of flows"), read=False)
    files += sources(settings.previous, tr("The previous submission"), read=False)
    return Provenance(
        files=files + [InputSource(name, "", "", details) for name, details in readings.items()],
        metering=_metering(table.file for table in tables if table.table == "metering"),
        tool=f"{report.tool.name} {with_solver(report.tool.version, report.tool.solver)}",
        packs=[
            InputSource(
                pack.id,
                dotted(
                    pack.title,
                    tr("version {version}", version=pack.version),
                    tr("binding") if pack.binding else tr("advisory"),
                ),
                pack.sha256,
                [],
            )
            for pack in report.rule_packs
        ],
        tolerances=[
            (tr(_TOLERANCES.get(key, key)), f"{number(value, 9)} {unit_shown(unit_of(key))}")
            for key, value in settings.tolerances.items()
        ],
        tolerances_notice=settings.tolerances_notice,
        constants=list(map(_constant, settings.parameters)),
        interpretations=_interpretations(report),
    )


def _constant(parameter: ParameterEntry) -> Row:
    source = dotted(
        parameter.cites,
        tr("this tool's own") if parameter.ours else "",
        tr("changed for this run") if parameter.changed else "",
    )
    return f"{parameter.pack}.{parameter.name}", source, number(parameter.value, 9)


def _interpretations(report: Report) -> list[tuple[str, str, str]]:
    topics = {result.rule: result.parameter or result.title for result in report.results}
    topics |= {pack.id: pack.title for pack in report.rule_packs}
    return [
        (f"{topics[entry.rule].rstrip('.')}.", entry.message, entry.rule) for entry in report.interpretations
    ]


def _metering(files: Iterable[str]) -> str:
    if not (names := listed(dict.fromkeys(files))):
        return ""
    return tr(
        "Metering was read from {files}. XM's public downloads are not the official ASIC record, "
        "and this tool cannot tell where a file came from.",
        files=names,
    )


def _reading(table: TableEntry) -> str:
    owner = next((kind for kind in _OWNERS if table.table in kind.model_fields), None)
    what = owner.label(table.table) if owner else table.table
    how = [
        title_of(table.layout),
        table.sheet and tr("sheet {name}", name=table.sheet),
        table.encoding,
        table.separator and tr("separator “{mark}”", mark=table.separator.replace("\t", "Tab")),
        tr("header on row {row}", row=table.header_row),
        tr("decimal comma") if table.decimal == "," else tr("decimal point"),
        table.units and tr("units: {units}", units=", ".join(map(unit_shown, table.units.values()))),
        table.selected and tr("selection: {name}", name=table.selected),
        tr("rows used: {count}", count=number(table.rows_used)),
    ]
    subject = f" ({table.subject})" if table.subject else ""
    return " ".join([f"{what}{subject}: {'; '.join(str(part) for part in how if part)}.", *table.notes])
