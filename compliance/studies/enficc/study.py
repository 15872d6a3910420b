"""`study enficc`: each plant's ENFICC, and what each figure that `compute` would change is worth."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from compliance.engine.report import Result
from compliance.language import tr
from compliance.model import Asset, Chain, Plant, Submission
from compliance.problems import InputError, nearest
from compliance.simulator.assets import declared
from compliance.studies.enficc.cascade import enficc_of, layout_of
from compliance.studies.enficc.judged import ENFICC, replaced_by_the_base, without_evidence
from compliance.studies.enficc.minor import MinorEnficc
from compliance.studies.enficc.resource import Resource
from compliance.studies.enficc.result import Enficc

Figure = float | tuple[float, ...]
Changes = Mapping[str, Mapping[str, Figure]]  # by asset and key


@dataclass(frozen=True)
class Worth:
    """The bases with some figures changed, or why they cannot be worked out."""

    changes: Changes
    bases_kwh_per_day: Mapping[str, int]
    problem: str | None = None


@dataclass(frozen=True)
class Study:
    submission: Submission
    plants: Mapping[str, Enficc | MinorEnficc]  # from upstream
    pss_pct: float | None
    figures: Sequence[Worth] = ()  # each changed alone
    together: Worth | None = None

    @property
    def balanced(self) -> dict[str, Enficc]:
        """The plants whose ENFICC comes from a water balance."""
        return {id: enficc for id, enficc in self.plants.items() if isinstance(enficc, Enficc)}

    @property
    def chains(self) -> dict[str, int]:
        """The base of each chain whose plants were all studied."""
        whole = (chain for chain in self.submission.chains if set(chain.plants) <= self.plants.keys())
        return {chain.id: self.resource(chain.id).base_kwh_per_day for chain in whole}

    @cached_property
    def replaced(self) -> frozenset[str]:
        """The plants and chains whose declared ENFICC gives way to the base."""
        assets = (self.submission.get(Asset, id) for id in (*self.plants, *self.chains))
        return replaced_by_the_base(assets, self.submission)

    @cached_property
    def unsupported(self) -> list[Result]:
        """The figures that bear on these plants, and that no evidence could check."""
        assets = {asset.id: asset for asset in layout_of(self.submission).assets_deciding(self.balanced)}
        assets |= {id: self.submission.get(Asset, id) for id in (*self.plants, *self.chains)}
        return without_evidence(assets.values(), self.submission)

    def resource(self, id: str) -> Resource:
        """A plant or a chain, as is `id` in the methods that follow."""
        chain = self.submission.find(Chain, id)
        ids = chain.plants if chain else (id,)
        return Resource(tuple(enficc for plant, enficc in self.plants.items() if plant in ids))

    def pss_kwh_per_day(self, id: str) -> int | None:
        return None if self.pss_pct is None else self.resource(id).pss_kwh_per_day(self.pss_pct)

    def declared_kwh_per_day(self, id: str) -> float | None:
        figure: float | None = declared(self.submission.get(Asset, id), ENFICC)
        return figure

    def firm_kwh_per_day(self, id: str) -> float:
        """The figure that counts: the declared one, unless there is none or the base replaces it."""
        figure = self.declared_kwh_per_day(id)
        return self.resource(id).base_kwh_per_day if figure is None or id in self.replaced else figure

    def yearly_kwh(self, id: str, days: int = 365) -> float:
        """§3.1.7: the figure that counts, over the days of a year."""
        return self.firm_kwh_per_day(id) * days

    def unit_kwh_per_day(self, id: str) -> float | None:
        """§3.1.7: a plant's figure in equal parts, whatever the size of its units. None if it lists none."""
        plant = self.submission.find(Plant, id)
        return round(self.firm_kwh_per_day(id) / len(plant.units), 2) if plant and plant.units else None

    def additional_kwh_per_day(self, id: str) -> dict[str, int]:
        """Art. 42, by month. It is empty for a plant that is not centrally dispatched."""
        return self.resource(id).additional_kwh_per_day(self.firm_kwh_per_day(id))

    def gains_kwh_per_day(self, worth: Worth) -> dict[str, int]:
        """Each plant's base as declared, less its base with the changed figures."""
        return {id: self.plants[id].base_kwh_per_day - base for id, base in worth.bases_kwh_per_day.items()}

    def stated(self, id: str, key: str) -> Figure | None:
        values = dict(self.submission.get(Asset, id))
        figure: Figure | None = (values | dict(values["declared"]))[key]
        return figure


def study(
    submission: Submission,
    plant: str | None = None,
    pss_pct: float | None = None,
    changes: Callable[[], Changes] = dict,
    tick: Callable[[], object] = lambda: None,
) -> Study:
    """Of one plant or chain, or of all the agent's own. `changes` is called once they have an answer."""
    layout = layout_of(submission)
    order = {home: place for place, home in enumerate(layout.stages)}
    ids = sorted(_chosen(submission, plant), key=lambda id: (order[layout.homes[id]], id))
    plants = enficc_of(submission, ids, tick)
    deciding = {id: {asset.id for asset in layout.assets_deciding([id])} for id in ids}

    def worth_of(changed: Changes) -> Worth:
        copy = submission
        for id, values in changed.items():
            copy = copy.declaring(id, values)
        try:
            again = enficc_of(copy, [id for id in ids if deciding[id] & changed.keys()], tick)
        except InputError as error:
            return Worth(changed, {}, error.problems[0].message)
        return Worth(changed, {id: enficc.base_kwh_per_day for id, enficc in (plants | again).items()})

    parameters = {
        id: {key: value for key, value in values.items() if key != ENFICC}
        for id, values in changes().items()
        if plant is None or any(id in assets for assets in deciding.values())
    }
    figures = [worth_of({id: {key: value}}) for id, own in parameters.items() for key, value in own.items()]
    return Study(submission, plants, pss_pct, figures, worth_of(parameters) if figures else None)


def _chosen(submission: Submission, id: str | None) -> Sequence[str]:
    if id is None:
        if own := [plant.id for plant in submission.plants if not plant.owner]:
            return own
        raise InputError.at(submission.where("plants"), tr("There is no plant of this agent. Add one."))
    if chain := submission.find(Chain, id):
        return chain.plants
    if submission.find(Plant, id):
        return [id]
    known = nearest(id, [asset.id for asset in (*submission.plants, *submission.chains)])
    raise InputError.at("--plant", f"{tr('The submission has no {id} of this kind.', id=id)} {known}")
