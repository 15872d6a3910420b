"""`study enficc`: each plant's ENFICC, and what each figure that `compute` would change is worth."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from compliance.language import tr
from compliance.model import Asset, Chain, Plant, Submission
from compliance.problems import InputError, nearest
from compliance.simulator.assets import declared
from compliance.studies.enficc.cascade import enficc_of
from compliance.studies.enficc.layout import Layout
from compliance.studies.enficc.result import Enficc

Figure = float | tuple[float, ...]
Changes = Mapping[str, Mapping[str, Figure]]  # by asset and key
ENFICC = "enficc_kwh_per_day"


@dataclass(frozen=True)
class Worth:
    """The bases with some figures changed, or why they cannot be worked out."""

    changes: Changes
    bases_kwh_per_day: Mapping[str, int]
    problem: str | None = None


@dataclass(frozen=True)
class Study:
    submission: Submission
    plants: Mapping[str, Enficc]  # from upstream
    pss_pct: float | None
    figures: Sequence[Worth] = ()  # each changed alone
    together: Worth | None = None

    @property
    def chains(self) -> dict[str, int]:
        """The base of each chain whose plants were all studied."""
        whole = (chain for chain in self.submission.chains if set(chain.plants) <= self.plants.keys())
        return {chain.id: sum(self.plants[id].base_kwh_per_day for id in chain.plants) for chain in whole}

    def pss_kwh_per_day(self, id: str) -> int | None:
        return None if self.pss_pct is None else self.plants[id].pss_kwh_per_day(self.pss_pct)

    def declared_kwh_per_day(self, id: str) -> float | None:
        figure: float | None = declared(self.submission.get(Plant, id), ENFICC)
        return figure

    def additional_kwh_per_day(self, id: str) -> dict[str, int]:
        """Art. 42: by month of the critical year, what exceeds the declared ENFICC, or else the base."""
        enficc, firm = self.plants[id], self.declared_kwh_per_day(id)
        firm = enficc.base_kwh_per_day if firm is None else firm
        generated = enficc.generated_kwh_per_day(enficc.critical_year)
        return {month: max(int(energy - firm), 0) for month, energy in generated.items()}

    def gains_kwh_per_day(self, worth: Worth) -> dict[str, int]:
        """What each plant owes to the figures as declared. It is negative where they undersell it."""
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
    layout = Layout(submission)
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
