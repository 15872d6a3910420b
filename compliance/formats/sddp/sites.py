"""A submission as SDDP sees it: sites, each one plant with its reservoir, and the links between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise
from typing import Any

from compliance.formats.sddp.columns import name_in
from compliance.formats.sddp.layouts import NAME_WIDTH
from compliance.language import fold, tr
from compliance.model import Asset, Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.model.waterways import Stream
from compliance.problems import InputError
from compliance.simulator.routing import Routes

DEFAULT_SYSTEM = "co"


@dataclass(eq=False)
class SddpSite:
    asset: Plant | Reservoir  # the plant, if there is one
    reservoir: Reservoir | None
    system: str = DEFAULT_SYSTEM
    code: int = 0
    station: int = 0
    name: str = ""
    turbines_to: "SddpSite | None" = None
    spills_to: "SddpSite | None" = None
    shares_with: "SddpSite | None" = None  # it holds the reservoir that this plant also draws from

    @property
    def plant(self) -> Plant | None:
        return self.asset if isinstance(self.asset, Plant) else None

    @property
    def sddp(self) -> dict[str, Any]:
        blocks = (asset.sddp or {} for asset in (self.reservoir, self.asset) if asset)
        return {key: value for block in blocks for key, value in block.items() if value is not None}

    @property
    def is_imported(self) -> bool:
        return "source" in self.sddp

    @property
    def is_anothers(self) -> bool:
        return any(asset.owner for asset in (self.asset, self.reservoir) if asset)

    def given(self, key: str) -> int | None:
        return code_in(self.asset, key) or (code_in(self.reservoir, key) if self.reservoir else None)


def code_in(asset: Asset, key: str) -> int | None:
    """A code in the asset's `sddp` block."""
    value = (asset.sddp or {}).get(key)
    if value is not None and not re.fullmatch(r"[0-9]{1,4}(\.0)?", str(value)):
        message = tr("sddp.{key}: write a whole number from 0 to 9999.", key=key)
        raise InputError.at(asset.where("sddp"), message)
    return None if value is None else int(float(value))


class Sites:
    def __init__(self, submission: Submission) -> None:
        self.submission = submission.replacing(*_daily_ponds(submission))
        self._by_id: dict[str, SddpSite] = {}
        self.all = list(self._gather())
        self._link()
        self._refuse_loops()
        self._number()
        self._name()

    def reached_by(self, id: str | None) -> SddpSite | None:
        """The first site that water sent to this asset comes to."""
        while stream := self.submission.find(Stream, id):
            id = stream.flows_to
        return self._by_id.get(id or "")

    def _gather(self) -> Iterator[SddpSite]:
        submission = self.submission
        for plant in submission.plants:
            first = self._by_id.get(plant.draws_from or "")
            site = SddpSite(
                plant, None if first else submission.find(Reservoir, plant.draws_from), shares_with=first
            )
            self._by_id |= {asset.id: site for asset in (plant, site.reservoir) if asset}
            yield site
        # An aggregate that a plant draws from stands for its members. Any other would count them twice.
        for reservoir in submission.reservoirs:
            if holder := self._by_id.get(reservoir.id):
                for id in members_of(reservoir, submission):
                    self._by_id.setdefault(id, holder)
        for reservoir in submission.reservoirs:
            if reservoir.id not in self._by_id and not reservoir.aggregate_of:
                self._by_id[reservoir.id] = SddpSite(reservoir, reservoir)
                yield self._by_id[reservoir.id]

    def _link(self) -> None:
        groups: dict[SddpSite, list[SddpSite]] = {}
        routes = Routes(self.submission)
        for site in self.all:
            groups.setdefault(site.shares_with or site, []).append(site)
            site.spills_to = self.reached_by(routes.spill(site.asset.id))
            site.turbines_to = self.reached_by(site.plant.discharges_to) if site.plant else site.spills_to
        # A record holds one plant, so those that share a reservoir are chained by the spill link.
        for group in groups.values():
            group[-1].spills_to = group[0].spills_to
            for site, following in pairwise(group):
                site.spills_to = following

    def _refuse_loops(self) -> None:
        try:
            TopologicalSorter({s: filter(None, [s.turbines_to, s.spills_to]) for s in self.all}).prepare()
        except CycleError as error:
            loop = [site.asset for site in reversed(error.args[1])]
            message = tr(
                "In SDDP, which joins each plant to its reservoir, water would flow in a loop: {loop}. "
                "Correct a link.",
                loop=" -> ".join(asset.id for asset in loop),
            )
            raise InputError.at(loop[0].where(), message) from error

    def _number(self) -> None:
        codes = {site.given("code") for site in self.all}
        stations = {site.given("station") for site in self.all}
        stations |= {code_in(river, "station") for river in self.submission.rivers}
        free_codes = (code for code in count(1) if code not in codes)
        free_stations = (code for code in count(1) if code not in stations)
        systems = [_system(site) for site in self.all]
        usual = next(filter(None, systems), DEFAULT_SYSTEM)
        seen: dict[tuple[str, int], SddpSite] = {}
        for site, system in zip(self.all, systems, strict=True):
            site.system = system or usual
            site.code = site.given("code") or next(free_codes)
            site.station = site.given("station") or next(free_stations)
            if (first := seen.setdefault((site.system, site.code), site)) is not site:
                message = tr("sddp.code: {other} has this code too. Give each its own.", other=first.asset.id)
                raise InputError.at(site.asset.where("sddp"), message)

    def _name(self) -> None:
        taken = set()
        for site in self.all:
            site.name = name_in(str(site.sddp.get("name") or site.asset.name or site.asset.id), NAME_WIDTH)
            if fold(site.name) in taken and not site.is_imported:
                ending = f" {site.code}"
                site.name = name_in(site.name, NAME_WIDTH - len(ending)) + ending
            taken.add(fold(site.name))


def _daily_ponds(submission: Submission) -> Iterator[Reservoir]:
    """Each with the minimum technical level and volume that it may leave out: its floor, and zero."""
    for pond in submission.reservoirs:
        declared, floor_m = pond.declared, pond.declared.min_physical_level_m
        has_its_own = declared.min_technical_volume_hm3 or declared.min_technical_level_m not in (
            None,
            floor_m,
        )
        if not (pond.regulation_over_one_day or has_its_own):
            implied = {"min_technical_level_m": floor_m, "min_technical_volume_hm3": 0.0}
            yield pond.declaring(implied)


def _system(site: SddpSite) -> str:
    system = str(site.sddp.get("system", "")).lower()
    if not re.fullmatch(r"[a-z0-9_]{0,2}", system):  # it becomes part of a file's name
        raise InputError.at(site.asset.where("sddp"), tr("sddp.system: write one or two letters or digits."))
    return system
