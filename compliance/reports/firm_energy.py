"""Each plant's base and declared ENFICC in words, for page one, the terminal and a round's summary."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from compliance.engine.report import FirmEnergy
from compliance.language import listed, number, tr


@dataclass(frozen=True)
class FirmEnergyTable:
    title: str
    header: list[str]
    rows: list[list[str]]  # of the plants and chains that have either figure
    notes: list[str]  # why some have no base


def firm_energy_table(entries: Sequence[FirmEnergy], names: Mapping[str, str]) -> FirmEnergyTable:
    rows = []
    without_base: dict[str, list[str]] = defaultdict(list)
    for entry in entries:
        name = names.get(entry.subject, entry.subject)
        base, declared = entry.base_kwh_per_day, entry.declared_kwh_per_day
        if base is not None or declared is not None:
            rows.append([name, _shown(base), _shown(declared), _excess(declared, base)])
        if base is None:
            without_base[entry.missing].append(name)
    return FirmEnergyTable(
        title=tr("Firm energy (ENFICC), in kWh a day"),
        header=[tr("Plant or chain"), tr("Base ENFICC"), tr("Declared ENFICC"), tr("Difference")],
        rows=rows,
        notes=[
            tr("{names}: no base ENFICC. {reason}", names=listed(whose), reason=reason)
            for reason, whose in without_base.items()
        ],
    )


def _shown(kwh_per_day: float | None) -> str:
    return "—" if kwh_per_day is None else number(kwh_per_day)


def _excess(declared: float | None, base: int | None) -> str:
    if declared is None or base is None:
        return "—"
    return f"+{number(declared - base)}" if declared > base else number(declared - base)
