"""A declaration and a planning model on common ground: which sites are the same, and what each holds."""

from collections.abc import Callable, Hashable
from functools import cached_property

import numpy as np
import pandas as pd

from compliance.core.notes import Notes
from compliance.core.text import slug
from compliance.diff.values import ComparedValue, is_figures, values_of
from compliance.formats.sddp.case import SddpCase
from compliance.formats.sddp.columns import name_in, rounding
from compliance.formats.sddp.export_flows import add_stations, stream_flows_m3s
from compliance.formats.sddp.export_limits import net_withdrawals_m3s
from compliance.formats.sddp.layouts import NAME_WIDTH, NUMBER_WIDTH, TABLES
from compliance.formats.sddp.sites import SddpSite, Sites, code_in
from compliance.hydraulics.curve import Curve
from compliance.language import tr
from compliance.model import Plant, Submission, Table

NET_WITHDRAWAL = "declared.net_withdrawal_m3s"
LINKS = ("discharges_to", "spills_to")
# Names and links are matched site by site, and curves point by point. A start is a state, not a parameter.
# SDDP has no field for a day's regulation, so a model has only the default.
_APART = {
    *("id", "name", "draws_from", "initial_level_m", "regulation_over_one_day", "centrally_dispatched"),
    *LINKS,
    *(field for field, _, _ in TABLES.values()),
}


class Side:
    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.sites = Sites(submission)
        self.withdrawals_m3s = net_withdrawals_m3s(self.sites, Notes())

    def values(self, site: SddpSite) -> dict[str, ComparedValue]:
        """Those of its plant and its reservoir together, with what SDDP works out from other assets."""
        asset, reservoir = site.asset, site.reservoir
        values = (values_of(reservoir, reservoir) if reservoir else {}) | values_of(asset, asset)
        values = {key: value for key, value in values.items() if key not in _APART and "seepage." not in key}
        for key, target in zip(LINKS, (site.turbines_to, site.spills_to), strict=True):
            owner = (reservoir or asset) if key == "spills_to" else asset
            if target and (site.plant or key == "spills_to"):
                values[key] = ComparedValue(
                    owner, key, Plant.label(key), target.asset.id, owner.where(key), True
                )
        if months := self.withdrawals_m3s.get(site):
            owner = reservoir or asset
            net_m3s = tuple(round(flow_m3s, 9) for flow_m3s in months)
            label = tr("Withdrawals net of returns")
            taken = (w for w in self.submission.withdrawals if self.sites.reached_by(w.from_) is site)
            source = next(taken, owner).where_declared("demand_m3s")
            values[NET_WITHDRAWAL] = ComparedValue(owner, NET_WITHDRAWAL, label, net_m3s, source)
        if units := len(site.plant.units if site.plant else ()) or site.sddp.get("units"):
            values["sddp.units"] = ComparedValue(
                asset, "sddp.units", tr("Number of units"), units, asset.where("units")
            )
        return values

    def inflow_m3s(self, site: SddpSite) -> "pd.Series[float]":
        """The local flow that reaches the site, in the months that all its rivers have."""
        if site in self._inflows_m3s:
            return self._inflows_m3s[site]
        return pd.Series(index=pd.DatetimeIndex([]), dtype=float)

    def modelled_inflow_m3s(self, site: SddpSite) -> "pd.Series[float]":
        """A model gives none to a plant whose station is marked *, or feeds a plant above it."""
        if site not in self._inflows_m3s and site.station in self._records:
            return pd.Series(0.0, pd.DatetimeIndex(self._records[site.station].frame["month"]))
        return self.inflow_m3s(site)

    @cached_property
    def _records(self) -> dict[int | None, Table]:
        """The flows of the first river at each station."""
        rivers = reversed(self.submission.rivers)
        return {code_in(river, "station"): river.flows for river in rivers if river.flows}

    @cached_property
    def _inflows_m3s(self) -> "dict[SddpSite, pd.Series[float]]":
        sums: dict[SddpSite, pd.Series[float]] = {}
        for stream, flows in stream_flows_m3s(self.submission):
            if site := self.sites.reached_by(stream.flows_to):
                sums[site] = (sums[site] + flows).dropna() if site in sums else flows
        return sums

    @cached_property
    def _stations(self) -> tuple[pd.DataFrame, dict[int, list[int]]]:
        case = SddpCase()
        add_stations(case, self.sites, Notes())
        return case.total_flows_m3s, case.upstream()

    def inflow_rounding_m3s(self, site: SddpSite, months: pd.Index) -> np.ndarray:
        """A local flow is a difference of printed totals, and carries the rounding of each."""
        totals, upstream = self._stations
        codes = [site.station, *upstream[site.station]]
        parts = np.zeros((len(codes), len(months)))
        for part, code in zip(parts, codes, strict=True):
            if code in totals:
                part[:] = totals[code].reindex(months).to_numpy(float)
        return np.asarray(rounding(np.nan_to_num(parts), NUMBER_WIDTH).sum(axis=0))


def pair_sites(declaration: Side, model: Side) -> dict[SddpSite, SddpSite]:
    """Matches each declared site with one of the model, by code, id or name.

    `counterpart` cannot do this, because SDDP holds a plant and its reservoir as one record with a short
    name.
    """
    pairs: dict[SddpSite, SddpSite] = {}

    def match(ours: Callable[[SddpSite], Hashable], theirs: Callable[[SddpSite], Hashable]) -> None:
        taken = set(pairs.values())
        groups: dict[Hashable, tuple[list[SddpSite], list[SddpSite]]] = {}
        for side, (sites, key) in enumerate(((declaration.sites.all, ours), (model.sites.all, theirs))):
            for site in sites:
                if site not in pairs and site not in taken and key(site):
                    groups.setdefault(key(site), ([], []))[side].append(site)
        pairs.update({one[0]: other[0] for one, other in groups.values() if len(one) == len(other) == 1})

    match(lambda site: "system" in site.sddp and _given_code(site), _given_code)
    match(lambda site: site.asset.id, lambda site: site.asset.id)
    match(_short_name, _short_name)
    match(_given_code, _given_code)
    match(lambda site: "system" not in site.sddp and site.given("code"), lambda site: site.code)
    match(_reservoir_name, _short_name)
    return pairs


def _given_code(site: SddpSite) -> tuple[str, int] | None:
    return (site.system, site.code) if site.given("code") else None


def _short_name(site: SddpSite) -> str:
    return slug(site.name)


def _reservoir_name(site: SddpSite) -> str | None:
    return slug(name_in(site.reservoir.name or site.reservoir.id, NAME_WIDTH)) if site.reservoir else None


def tables_left(site: SddpSite) -> dict[str, Curve]:
    """The tables that the import left in the `sddp` block, as curves to compare."""
    curves = {}
    for key in TABLES:
        figures = site.sddp.get(key)
        if isinstance(figures, list) and is_figures(figures) and not len(figures) % 2:
            points = {x: y for x, y in zip(figures[1::2], figures[::2], strict=True) if x or y}
            if points:
                curves[key] = Curve(*np.array(sorted(points.items()), dtype=float).T)
    return curves


def curve_value(site: SddpSite, field: str) -> ComparedValue:
    owner = site.reservoir if site.reservoir and hasattr(site.reservoir, field) else site.asset
    label = owner.label(field) if hasattr(owner, field) else field
    return ComparedValue(owner, field, label, getattr(owner, field, None), owner.where(field))


def inflow_value(site: SddpSite, months: "pd.Series[float] | None" = None) -> ComparedValue:
    """The site's local inflow, or the part of it in these months."""
    owner, label = site.reservoir or site.asset, tr("Local inflow")
    if months is not None:
        first = f"{months.index[0]:%Y-%m}"
        label = tr("Local inflow (months: {count}, from {first})", count=len(months), first=first)
    return ComparedValue(owner, "flows", label, None, owner.where())
