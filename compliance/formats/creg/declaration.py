"""The two tables of Anexo 4: each resource's ENFICC, and its additional energy by month."""

from collections.abc import Iterator
from dataclasses import dataclass

from compliance.formats.creg.form import Cell, CregForm, FormColumn, Gap, figure, names_in
from compliance.language import number, tr
from compliance.model import Chain, Plant, Submission
from compliance.model.links import plants_of
from compliance.problems import InputError
from compliance.studies.enficc.judged import ENFICC
from compliance.studies.enficc.study import study

_PERIOD = "Período de Vigencia de la Obligación"
_FIRM_COLUMNS = (
    FormColumn("Planta y/o Unidad de Generación"),
    FormColumn("ENFICC (kWh/día)", 0, marks_thousands=True),
    FormColumn("Fecha de inicio (mes, año)", group=_PERIOD),
    FormColumn("Fecha de finalización (mes, año)", group=_PERIOD),
)
_ADDITIONAL_COLUMNS = (
    FormColumn("Planta de Generación Hidráulica"),
    FormColumn("Energía Disponible Adicional (kWh/día)", 0, marks_thousands=True),
    FormColumn("Mes", 0),
)


@dataclass(frozen=True)
class _Additional:
    rows: list[list[Cell]]
    note: str = ""


def declaration(submission: Submission) -> list[CregForm]:
    names, resources = names_in(submission), list(_resources(submission))
    period = tr("Write the obligation's period by hand: a submission does not hold it.")
    firm: list[list[Cell]] = [
        [names[each.id], figure(each, ENFICC, 0), Gap(period, each.id), Gap(period, each.id)]
        for each in resources
    ]
    additional = [_additional(each, names[each.id], submission) for each in resources]
    rows = [row for each in additional for row in each.rows]
    notes = [tr("The additional energy is the most that our model gives (art. 42). You may offer less.")]
    notes += [each.note for each in additional if each.note]
    return [
        CregForm(1, "ENFICC", _FIRM_COLUMNS, firm, annex=4),
        CregForm(2, "Energía Disponible Adicional", _ADDITIONAL_COLUMNS, rows, notes, annex=4),
    ]


def _resources(submission: Submission) -> Iterator[Plant | Chain]:
    """A chain stands for its plants, unless they declare their own ENFICC or one is another agent's."""
    in_chains: set[str] = set()
    for chain in submission.chains:
        plants = plants_of(chain, submission)
        apart = any(plant.owner or plant.declared.enficc_kwh_per_day is not None for plant in plants)
        if not chain.owner and (chain.declared.enficc_kwh_per_day is not None or not apart):
            in_chains.update(chain.plants)
            yield chain
    yield from (plant for plant in submission.plants if not plant.owner and plant.id not in in_chains)


def _additional(resource: Plant | Chain, name: str, submission: Submission) -> _Additional:
    if not any(plant.centrally_dispatched for plant in plants_of(resource, submission)):
        return _Additional([])
    try:
        found = study(submission, resource.id)
    except InputError as error:
        gap = Gap(error.problems[0].message, resource.id)
        return _Additional([[name, gap, None]])
    rows: list[list[Cell]] = [
        [name, float(energy), int(month[-2:])]
        for month, energy in found.additional_kwh_per_day(resource.id).items()
    ]
    said = {"name": name, "base": number(found.resource(resource.id).base_kwh_per_day)}
    if resource.declared.enficc_kwh_per_day is None:
        note = tr(
            "{name} declares no ENFICC. Its additional energy is over its base, {base} kWh a day.", **said
        )
        return _Additional(rows, note)
    if resource.id in found.replaced:
        note = tr(
            "The ENFICC of {name} will be replaced by its base, {base} kWh a day. "
            "Its additional energy is over that base.",
            **said,
        )
        return _Additional(rows, note)
    return _Additional(rows)
